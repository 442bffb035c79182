//! Bad grids, lines and options get an error that names the cause.

use std::fmt::Debug;

use voigt_gpu::spectrum::{self, Device, Grid, Line, Method, Options, Precision, Sum, Wing};
use voigt_gpu::{Error, Result};

#[track_caller]
fn assert_refused(result: Result<impl Debug>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message:?} does not mention {cause:?}");
}

pub fn uniform_grids_end_at_high() {
    for (low, high, step, count) in [
        (0.0, 0.3, 0.1, 4),
        (2000.0, 2400.0, 0.002, 200_001),
        (13_000.1, 13_000.7, 0.001, 601),
        (0.0, 1.0, 0.35, 3),
        (5.0, 5.0, 1.0, 1),
    ] {
        let grid = Grid::uniform(low, high, step).unwrap();
        assert_eq!(grid.len(), count);
        assert_eq!(grid.points()[count - 1], low + (count - 1) as f64 * step);
    }
}

pub fn grids() {
    assert_refused(Grid::uniform(2.0, 1.0, 0.1), "reversed");
    assert_refused(Grid::uniform(f64::NAN, 1.0, 0.1), "not finite");
    assert_refused(Grid::uniform(0.0, 1.0, 0.0), "positive");
    assert_refused(Grid::uniform(0.0, 1.0, 1e-300), "the limit is 100000000");
    assert_refused(Grid::uniform(1e16, 1e16 + 8.0, 0.5), "must increase");
    assert_refused(Grid::from_points(vec![1.0, 3.0, 2.0]), "point 2 is 2.0");
    assert_refused(Grid::from_points(vec![1.0, f64::INFINITY]), "point 1 is inf");
}

pub fn lines() {
    let (grid, options) = (Grid::uniform(0.0, 2.0, 0.5).unwrap(), Options::default());
    let good = Line::new(1.0, 1.0, 0.1, 0.1);
    let mut sum = Sum::new(&grid, &options, &Device::Cpu).unwrap();
    sum.add(&[good, Line::new(1.0, 0.0, 0.0, 0.0)]).unwrap();
    for (bad, cause) in [
        (Line::new(f64::NAN, 1.0, 0.1, 0.1), "centre and shift"),
        (good.with_shift(f64::INFINITY), "centre and shift"),
        (Line::new(1.0, f64::NAN, 0.1, 0.1), "strength must be finite"),
        (Line::new(1.0, -1.0, 0.0, 0.0), "no width"),
        (Line::new(1.0, 1.0, -0.1, 0.1), "sigma and gamma"),
        (Line::new(1.0, 1.0, 0.1, f64::NAN), "sigma and gamma"),
        (Line::new(1.0, 1.0, 0.0, 0.0), "no width"),
    ] {
        let result = sum.add(&[good, bad, bad]);
        assert!(matches!(result, Err(Error::InvalidLine { index: 3, .. })), "{result:?}");
        assert_refused(result, cause);
    }
    // The refused calls added nothing, and lost nothing.
    assert_eq!(
        sum.finish().unwrap(),
        spectrum::sum(&[good], &grid, &options, &Device::Cpu).unwrap()
    );
}

pub fn options() {
    for (text, wing) in
        [("none", Wing::None), ("25", Wing::Distance(25.0)), ("50hw", Wing::HalfWidths(50.0))]
    {
        assert_eq!(text.to_uppercase().parse::<Wing>().unwrap(), wing);
        assert_eq!(wing.to_string(), text);
    }
    assert_eq!("F32".parse::<Precision>().unwrap(), Precision::F32);
    assert_eq!("direct".parse::<Method>().unwrap(), Method::Direct);
    assert_refused("half".parse::<Precision>(), "`f32` or `f64`");
    assert_refused("wide".parse::<Wing>(), "such as `50hw`");
    assert_refused("-3hw".parse::<Wing>(), "positive");

    let (grid, mut options) = (Grid::uniform(0.0, 1.0, 0.5).unwrap(), Options::default());
    options.remove_pedestal = true;
    assert_refused(Sum::new(&grid, &options, &Device::Cpu), "no pedestal");
    options.wing = Wing::Distance(f64::NAN);
    assert_refused(Sum::new(&grid, &options, &Device::Cpu), "positive and finite");
}

/// A sum that has lost lines must not pass for a whole one.
#[cfg(feature = "gpu")]
pub fn a_lost_device() {
    let gpu = voigt_gpu::Gpu::new().unwrap();
    let (grid, mut options) = (Grid::uniform(0.0, 2.0, 0.01).unwrap(), Options::default());
    options.precision = Precision::F32;
    let mut sum = Sum::new(&grid, &options, &Device::Gpu(gpu.clone())).unwrap();
    gpu.device().destroy();
    let result = sum.add(&vec![Line::new(1.0, 1.0, 0.01, 0.01); 300_000]);
    assert!(matches!(result, Err(Error::DeviceLost { .. })), "{result:?}");
    assert!(matches!(sum.finish(), Err(Error::SumAbandoned)));
}
