//! The accuracy contract: its tolerances, and how it measures an error.

use std::f64::consts::TAU;

use crate::{Complex64, Real};

/// A floating-point type and its accuracy contract.
pub(super) trait Contract: Real {
    const TOLERANCE: f64;
    const EPSILON: f64;
    const SMALLEST: f64;
    const LARGEST: f64;
}

macro_rules! contract {
    ($type:ident, $tolerance:expr) => {
        impl Contract for $type {
            const TOLERANCE: f64 = $tolerance;
            const EPSILON: f64 = $type::EPSILON as f64;
            const SMALLEST: f64 = $type::MIN_POSITIVE as f64;
            const LARGEST: f64 = $type::MAX as f64;
        }
    };
}
contract!(f32, 1e-6);
contract!(f64, 2e-15);

/// The error as the contract measures it. Zeros, infinities and NaN must match.
pub(super) fn w_error<T: Contract>(z: Complex64, found: Complex64) -> f64 {
    let expected = crate::w(z);
    let component = |found: f64, expected: f64| {
        let rounded = T::narrow(expected).widen();
        if rounded.is_finite() && !(expected == 0.0 && (z.re == 0.0 || !z.is_finite())) {
            relative::<T>((found - expected).abs(), expected.abs())
        } else if found.to_bits() == rounded.to_bits() || (found.is_nan() && rounded.is_nan()) {
            0.0
        } else {
            f64::INFINITY
        }
    };
    if z.im < 0.0 && z.is_finite() && expected.norm() < T::LARGEST {
        let size = expected.norm().max(2.0 * (-z * z).re.exp());
        relative::<T>((found - expected).norm(), size * (1.0 + 2.0 * z.norm_sqr()))
    } else {
        component(found.re, expected.re).max(component(found.im, expected.im))
    }
}

/// The error in V, beyond what the contract allows for underflow and in the Gaussian tail.
pub(super) fn profile_error<T: Contract>([x, sigma, gamma]: [f64; 3], found: f64) -> f64 {
    let (expected, spread) = (crate::voigt_profile(x, sigma, gamma), (x / sigma).powi(2));
    let gaussian = (-spread / 2.0).exp() / (sigma * TAU.sqrt());
    let tail = 1.5 * T::EPSILON * spread * gaussian.min(expected);
    let underflow = 2.0 * T::SMALLEST * (1.0 / sigma - 1.0).max(0.0);
    relative::<T>((found - expected).abs() - tail - underflow, expected)
}

/// The distance between two vectors, over the length of the expected one.
pub(super) fn distance<T: Contract>(found: &[T], expected: &[f64]) -> f64 {
    let gap = found.iter().zip(expected).map(|(&f, e)| f.widen() - e).fold(0.0, f64::hypot);
    relative::<T>(gap, expected.iter().copied().fold(0.0, f64::hypot))
}

/// `gap` over `scale`, beyond what underflow explains. NaN is infinitely wrong.
fn relative<T: Contract>(gap: f64, scale: f64) -> f64 {
    match gap - 2.0 * T::SMALLEST {
        excess if excess.is_nan() => f64::INFINITY,
        excess if excess <= 0.0 => 0.0,
        excess => excess / scale,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_results_break_the_contract() {
        type Spoil = fn(Complex64) -> Complex64;
        let cases: [(f64, f64, Spoil); 6] = [
            (5.0, 1e-9, |w| Complex64::new(w.re * 1.000_01, w.im)),
            (1.0, 1.0, |w| Complex64::new(w.re, f64::NAN)),
            (1.0, -1.0, |w| w * 1.001),
            (-0.0, 1.0, |w| Complex64::new(w.re, 0.0)),
            (1.0, -30.0, |w| -w),
            (f64::NAN, 1.0, |_| Complex64::ZERO),
        ];
        for (x, y, spoil) in cases {
            let z = Complex64::new(x, y);
            assert_eq!(w_error::<f32>(z, crate::w(z)), 0.0, "{z}");
            assert!(w_error::<f32>(z, spoil(crate::w(z))) > f32::TOLERANCE, "{z}");
        }
    }
}
