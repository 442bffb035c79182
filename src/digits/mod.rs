//! w(z) to any number of digits: the paper's equations, cut where the request needs them to be.

mod plan;

use dashu_int::IBig;
use num_complex::Complex;

use crate::paper::BigFloat;
use crate::paper::decimal::Decimal;
use crate::paper::float::Arithmetic;
use crate::paper::fractions::{dawson_fraction, laplace_fraction};
use crate::paper::series::Series;
use crate::{Error, Result};
use plan::{Method, Plan};

const MAX_DIGITS: usize = 1000;

/// On the real axis |x| is below ten to this power. The exponent of exp(−x²) has twice as many
/// digits, and every one of them is printed.
const AXIS_DECADES: isize = 1000;

/// The Faddeeva function w(x + iy) to `digits` significant digits, for real x and 0 ≤ y ≤ 0.1.
///
/// The arguments are read as exact decimals, so `"0.1"` is one tenth. Each component comes back in
/// scientific notation, correct to its last digit or one unit off, however small it is beside the
/// other. A component that is exactly zero comes back as `"0"`.
///
/// ```
/// let w = voigt_gpu::w_digits("3", "1e-4", 30)?;
/// assert_eq!(w.re, "1.31266256603324993223004003888e-4");
///
/// let w = voigt_gpu::w_digits("-200", "1e-5000", 5)?;
/// assert_eq!((w.re.as_str(), w.im.as_str()), ("1.4105e-5005", "-2.8210e-3"));
/// # Ok::<(), voigt_gpu::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::OutOfDomain`] if an argument is not a finite decimal number, its power of ten is beyond
/// ±100,000,000, y is outside [0, 0.1], y = 0 and |x| ≥ 1e1000, or `digits` is not from 1 to 1,000.
pub fn w_digits(x: &str, y: &str, digits: usize) -> Result<Complex<String>> {
    let (x, y) = read_request(x, y, digits)?;
    let plan = Plan::new(&x, &y, digits);
    let [x, y] = [x, y].map(|part| BigFloat::from_decimal(&part, plan.working_digits));

    let (w, real_shift) = match plan.method {
        Method::Series { order, dawson_depth } => {
            (Series::new(&y, order).w(&x, dawson_depth), IBig::ZERO)
        }
        Method::Laplace { depth } => (laplace_fraction(&x, &y, depth), IBig::ZERO),
        // Eq. A-1, beside a Gaussian that may be too small for any float.
        Method::Axis { dawson_depth } => {
            let (gaussian, shift) = (x.clone() * &x).exp_minus_scaled();
            let l = x.whole(2) * dawson_fraction(&x, dawson_depth) / x.sqrt_pi();
            (Complex::new(gaussian, l), shift)
        }
    };
    Ok(Complex::new(w.re.scientific(digits, real_shift), w.im.scientific(digits, IBig::ZERO)))
}

fn read_request(x_text: &str, y_text: &str, digits: usize) -> Result<(Decimal, Decimal)> {
    if !(1..=MAX_DIGITS).contains(&digits) {
        return Err(Error::out_of_domain("digits", digits, format!("from 1 to {MAX_DIGITS}")));
    }
    let (x, y) = (Decimal::parse("x", x_text)?, Decimal::parse("y", y_text)?);
    let up_to_a_tenth = y.is_zero() || y.exponent < -1 || (y.exponent == -1 && y.digits == "1");
    if y.negative || !up_to_a_tenth {
        let valid = "from 0 to 0.1 when a number of digits is asked for";
        return Err(Error::out_of_domain("y", y_text, valid));
    }
    if y.is_zero() && x.exponent >= AXIS_DECADES {
        let valid = format!("below 1e{AXIS_DECADES} in size at y = 0, for exp(−x²) to be printed");
        return Err(Error::out_of_domain("x", x_text, valid));
    }
    Ok((x, y))
}
