//! Reading and printing of `BigFloat`.

use voigt_gpu::paper::BigFloat;

use crate::{assert_refused, number};

#[test]
fn decimals_survive_a_round_trip() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let digits = random.usize(16..200);
        let rest: String = (1..digits).map(|_| random.digit(10)).collect();
        let sign = ["", "-"][random.usize(..2)];
        let exponent = random.i32(-100_000_000..=100_000_000) >> random.u32(..28);
        let text = format!("{sign}{}.{rest}e{exponent}", random.u8(1..=9));
        assert_eq!(BigFloat::parse(&text, digits).unwrap().to_string(), text);
    }
}

#[test]
fn rounding_carries_into_the_exponent() {
    let print = |text| format!("{:.3}", BigFloat::parse(text, 30).unwrap());
    assert_eq!(print("9.9996"), "1.000e1");
    assert_eq!(print("-0.099994"), "-9.999e-2");
    assert_eq!(print("1000"), "1.000e3");
    assert_eq!(print("-0.0"), "0");
}

#[test]
fn conversion_to_f64_rounds_and_saturates() {
    for text in ["0.1", "-1e-100", "5e-324", "1e100000000", "-1e-100000000", "0"] {
        assert_eq!(BigFloat::parse(text, 50).unwrap().to_f64(), number(text));
    }
}

#[test]
fn a_precision_out_of_range_is_refused() {
    for digits in [0, 15, 10_001, usize::MAX] {
        assert_refused(BigFloat::parse("1", digits), "from 16 to 10000");
    }
}
