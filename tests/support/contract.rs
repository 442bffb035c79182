//! The accuracy contract: every tolerance, and how each error is measured.

use num_complex::{Complex, Complex64};

/// A floating-point type and what is promised in it.
pub trait Precision: Copy + Default + Into<f64> + std::fmt::Debug + 'static {
    const NAME: &str;
    /// For [`w_error`] and [`voigt_error`].
    const TOLERANCE: f64;
    /// For [`vector_error`] in a derivative or a gradient.
    const DERIVATIVE_TOLERANCE: f64 = 100.0 * Self::TOLERANCE;
    /// For a spectrum, over max(value, 10⁻¹² of the peak).
    const SPECTRUM_TOLERANCE: f64;
    /// The absolute error that underflow may add.
    const UNDERFLOW: f64;
    /// Half the spacing of the numbers above 1.
    const ROUNDOFF: f64;
    const LARGEST: f64;

    fn nearest(value: f64) -> Self;

    /// Whether this type holds `value` exactly.
    fn holds(value: f64) -> bool {
        value.is_nan() || Self::nearest(value).into() == value
    }
}

macro_rules! precision {
    ($type:ident, $tolerance:expr, $spectrum:expr) => {
        impl Precision for $type {
            const NAME: &str = stringify!($type);
            const TOLERANCE: f64 = $tolerance;
            const SPECTRUM_TOLERANCE: f64 = $spectrum;
            const UNDERFLOW: f64 = 2.0 * $type::MIN_POSITIVE as f64;
            const ROUNDOFF: f64 = $type::EPSILON as f64 / 2.0;
            const LARGEST: f64 = $type::MAX as f64;

            fn nearest(value: f64) -> Self {
                value as $type
            }
        }
    };
}

precision!(f32, 1e-6, 1e-5);
precision!(f64, 2e-15, 1e-8);

/// For [`unrounded_error`] in Im w on the real axis and in real erfcx, in f64.
pub const AXIS_TOLERANCE: f64 = 4e-16;

pub fn widen<T: Precision>(z: Complex<T>) -> Complex64 {
    Complex64::new(z.re.into(), z.im.into())
}

/// |found − expected|, less `allowance`, over `scale`. A NaN is infinitely wrong.
fn excess(found: f64, expected: f64, allowance: f64, scale: f64) -> f64 {
    let distance = if found == expected { 0.0 } else { (found - expected).abs() };
    let error = if distance <= allowance { 0.0 } else { (distance - allowance) / scale };
    if error.is_nan() { f64::INFINITY } else { error }
}

/// The relative error of one component, beyond what underflow explains.
pub fn component_error<T: Precision>(found: f64, expected: f64) -> f64 {
    excess(found, expected, T::UNDERFLOW, expected.abs())
}

/// The relative error against `high + low`, a value that rounding has not moved.
pub fn unrounded_error(found: f64, [high, low]: [f64; 2]) -> f64 {
    excess(found - high, low, 0.0, high.abs())
}

/// The error in w(z): that of the worse component for y ≥ 0, and over w's conditioning below.
pub fn w_error<T: Precision>(z: Complex64, found: Complex64, expected: Complex64) -> f64 {
    if z.im >= 0.0 {
        return component_error::<T>(found.re, expected.re)
            .max(component_error::<T>(found.im, expected.im));
    }
    let gaussian = 2.0 * ((z.im - z.re) * (z.im + z.re)).exp();
    let scale = expected.norm().max(gaussian) * (1.0 + 2.0 * z.norm_sqr());
    excess((found - expected).norm(), 0.0, T::UNDERFLOW, scale)
}

/// The relative error in V(x, σ, γ), beyond what the docs allow for underflow and for the three
/// roundings of x/(σ√2) in the Gaussian tail.
pub fn voigt_error<T: Precision>([x, sigma, _]: [f64; 3], found: f64, expected: f64) -> f64 {
    let spread = (x / sigma).powi(2);
    let gaussian = (-spread / 2.0).exp() / (sigma * std::f64::consts::TAU.sqrt());
    let tail =
        if gaussian > 0.0 { 3.0 * T::ROUNDOFF * spread * gaussian.min(expected) } else { 0.0 };
    let underflow = T::UNDERFLOW * (1.0 / sigma.max(x.abs() / 40.0)).clamp(1.0, T::LARGEST);
    excess(found, expected, tail + underflow, expected)
}

/// The length of the difference of two vectors, over the length of the expected one.
pub fn vector_error<T: Precision>(found: &[f64], expected: &[f64]) -> f64 {
    let distance = found.iter().zip(expected).map(|(f, e)| f - e).fold(0.0, f64::hypot);
    excess(distance, 0.0, T::UNDERFLOW, expected.iter().copied().fold(0.0, f64::hypot))
}

/// Whether a result is scipy's: the same NaN, infinity or signed zero, or else a nearby number.
pub fn same_kind<T: Precision>(found: f64, expected: f64) -> bool {
    let expected: f64 = T::nearest(expected).into();
    if expected.is_nan() {
        found.is_nan()
    } else if expected == 0.0 || expected.is_infinite() {
        found.to_bits() == expected.to_bits()
    } else {
        component_error::<T>(found, expected) < 1e-3
    }
}

/// Panics if the worst of the errors is past `tolerance`. With `VOIGT_TEST_REPORT` set, prints it.
#[track_caller]
pub fn assert_worst<P: std::fmt::Debug>(
    what: &str,
    tolerance: f64,
    errors: impl IntoIterator<Item = (f64, P)>,
) {
    let worst = errors.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
    let (error, at) = worst.unwrap_or_else(|| panic!("{what}: nothing was compared"));
    if std::env::var_os("VOIGT_TEST_REPORT").is_some() {
        println!("{what}: {error:.2e} at {at:?}");
    }
    assert!(error <= tolerance, "{what}: {error:.2e} at {at:?} is past {tolerance:.0e}");
}
