//! The batches give the bits of the scalar functions, which the table checks.

use voigt_gpu::{Error, Real, Result, points};

use crate::real_function;

type Batch<T> = fn(&[T], &mut [T]) -> Result<()>;

fn batches<T: Real>() -> [(&'static str, Batch<T>); 5] {
    [
        ("erf", points::erf),
        ("erfc", points::erfc),
        ("erfcx", points::erfcx),
        ("erfi", points::erfi),
        ("dawson", points::dawson),
    ]
}

fn check<T: Real + Into<f64>>(round: fn(f64) -> T) {
    let mut random = fastrand::Rng::with_seed(7);
    let special = [0.0, -0.0, 1e-310, 1e300, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
    let ordinary = std::iter::repeat_with(|| 30.0 * (2.0 * random.f64() - 1.0).powi(3));
    let x: Vec<T> = special.into_iter().chain(ordinary).map(round).take(40_001).collect();
    for (name, batch) in batches() {
        for len in [0, 1, 1025, x.len()] {
            let mut out = vec![T::default(); len];
            batch(&x[..len], &mut out).unwrap();
            for (&x, found) in x.iter().zip(out) {
                let (found, expected) = (found.into(), round(real_function(name)(x.into())).into());
                let same =
                    found.to_bits() == expected.to_bits() || found.is_nan() && expected.is_nan();
                assert!(same, "{name}({x:?}) is {found}, not {expected}");
            }
        }
    }
}

#[test]
fn batches_equal_the_scalar_functions() {
    check(|x| x);
    check(|x| x as f32);
}

#[test]
fn a_wrong_length_is_refused() {
    for (_, batch) in batches() {
        let mut out = [7.0; 3];
        assert!(matches!(batch(&[1.0; 2], &mut out), Err(Error::LengthMismatch { .. })));
        assert_eq!(out, [7.0; 3]);
    }
}
