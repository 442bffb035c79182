//! The arguments that the kernels mark as not ordinary, one at a time. The values are scipy's.

use num_complex::Complex64;

use super::scalar;

const NAN: f64 = f64::NAN;
const INFINITY: f64 = f64::INFINITY;

/// w where z is not finite, or where y < 0 and exp(−z²) is huge, spins fast or Re w underflows.
#[cold]
pub(crate) fn w([x, y]: [f64; 2]) -> [f64; 2] {
    if x == 0.0 && !y.is_finite() {
        return [if y == INFINITY { 0.0 } else { y.abs() }, x];
    }
    if x.is_nan() || y.is_nan() || y == -INFINITY {
        return [NAN, NAN];
    }
    if y == INFINITY {
        return [0.0, 0.0];
    }
    if x.is_infinite() {
        return [0.0, 0.0_f64.copysign(x)];
    }
    let z = Complex64::new(x, y);
    let value = gaussian_times(z, Complex64::new(2.0, 0.0)) - scalar::w(-z);
    [value.re, if x == 0.0 { x } else { value.im }]
}

/// w′ at the same arguments.
#[cold]
pub(crate) fn w_derivative([x, y]: [f64; 2]) -> [f64; 2] {
    if x.is_nan() || y.is_nan() || y == -INFINITY {
        return if x == 0.0 { [0.0, y.abs()] } else { [NAN, NAN] };
    }
    if x.is_infinite() || y.is_infinite() {
        return [0.0, 0.0];
    }
    let z = Complex64::new(x, y);
    let value = scalar::w_derivative(-z) - gaussian_times(z, z) * 4.0;
    [value.re, value.im]
}

/// `factor`·exp(−z²), each component overflowing only if it must.
fn gaussian_times(z: Complex64, factor: Complex64) -> Complex64 {
    let exponent = (z.im - z.re) * (z.im + z.re);
    let phase = -2.0 * (z.re * z.im);
    let root = (exponent / 4.0).exp();
    if phase.is_infinite() {
        return match exponent {
            INFINITY => Complex64::new(INFINITY, NAN),
            _ if root == 0.0 => Complex64::ZERO,
            _ => Complex64::new(NAN, NAN),
        };
    }
    let direction = factor * Complex64::cis(phase);
    let grown = |part: f64| if part == 0.0 { part } else { part * root * root * root * root };
    Complex64::new(grown(direction.re), grown(direction.im))
}

/// The profile where an argument is not finite, a width is negative, or all three are zero.
#[cold]
pub(crate) fn voigt([x, sigma, gamma]: [f64; 3]) -> [f64; 1] {
    let valid = !x.is_nan() && sigma >= 0.0 && gamma >= 0.0;
    let indeterminate = (sigma == INFINITY && (x.is_infinite() || gamma == INFINITY))
        || (sigma == 0.0 && gamma == INFINITY);
    [if !valid || indeterminate {
        NAN
    } else if [x, sigma, gamma] == [0.0; 3] {
        INFINITY
    } else {
        0.0
    }]
}

/// The gradient at the same arguments: flat where the profile vanishes, otherwise undefined.
#[cold]
pub(crate) fn voigt_gradient(arguments: [f64; 3]) -> [f64; 4] {
    let [value] = voigt(arguments);
    let slope = if value == 0.0 { 0.0 } else { NAN };
    [value, slope, slope, slope]
}
