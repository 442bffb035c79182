//! The accuracy contract, on one device in one precision.

use fastrand::Rng;
use voigt_gpu::spectrum::{Grid, Line, Method, Wing};

use crate::Setup;
use crate::cases::{Recipe, band, usual_grid};
use crate::oracle::Expected;
use crate::support::points::log_uniform;

/// Both methods against the oracle, at every point.
fn assert_both_methods(what: &str, setup: &Setup, lines: &[Line], grid: &Grid) {
    let expected = Expected::new(lines, grid.points(), &setup.options, 1);
    let (wing, pedestal) = (setup.options.wing, setup.options.remove_pedestal);
    for method in [Method::Fast, Method::Direct] {
        let found = setup.by(method).sum(lines, grid);
        assert_eq!(found.len(), grid.len());
        let what = format!("{} {method:?} {what}, wing {wing}, pedestal {pedestal}", setup.name);
        expected.assert_met(&what, &found, setup.options.precision);
    }
}

pub fn with_every_wing(name: &str, recipe: Recipe, setup: &Setup) {
    let case = recipe(&mut Rng::with_seed(1));
    assert_both_methods(name, setup, &case.lines, &case.grid);
    for wing in [Wing::Distance(case.cut), Wing::HalfWidths(50.0)] {
        for pedestal in [false, true] {
            assert_both_methods(name, &setup.cut(wing, pedestal), &case.lines, &case.grid);
        }
    }
}

/// No other line hides the errors of a lone one, so this is the sharpest test of the budget.
pub fn lone_lines(setup: &Setup) {
    let mut rng = Rng::with_seed(2);
    let grid = Grid::uniform(0.0, 3000.0, 1.0).unwrap();
    for round in 0..400 {
        let sigma = log_uniform(&mut rng, 0.01, 300.0);
        let least_y = if round % 2 == 0 { 1e-9 } else { 0.01 };
        let gamma = sigma * log_uniform(&mut rng, least_y, 30.0);
        let line = Line::new(3400.0 * rng.f64() - 200.0, 1.0, sigma, gamma);
        let wing = Wing::HalfWidths(log_uniform(&mut rng, 0.1, 1000.0));
        let setup = if round % 3 == 0 { setup.cut(wing, rng.bool()) } else { setup.clone() };
        assert_both_methods(&format!("{line:?}"), &setup, &[line], &grid);
    }
}

/// The worst place for the moments: a line at the edge of the narrowest cell that may hold it.
pub fn lines_that_fill_their_cells(setup: &Setup) {
    let grid = Grid::uniform(0.0, 255.0, 1.0).unwrap();
    for core_radius in [6.0, 7.0] {
        for step in 0..16 {
            let (sin, cos) = (0.001 + 0.1046 * f64::from(step)).sin_cos();
            let (sigma, gamma) = (15.999 * cos / (core_radius * 2f64.sqrt()), 15.999 * sin / 2.0);
            let line = Line::new(127.499, 1.0, sigma, gamma);
            assert_both_methods(&format!("{line:?}"), setup, &[line], &grid);
        }
    }
}

pub fn a_million_lines_in_one_block(setup: &Setup) {
    const COPIES: usize = 20_000;
    let mut head = band(&mut Rng::with_seed(3), 50, 2006.02..2006.04, 3e-3..4e-3, 1e-3..4e-3);
    // Equal terms round the same way every time, which is the worst case for a long sum.
    head.iter_mut().for_each(|line| line.strength = 0.1);
    let grid = usual_grid();
    let found = setup.sum(&head.repeat(COPIES), &grid);
    head.iter_mut().for_each(|line| line.strength *= COPIES as f64);
    let expected = Expected::new(&head, grid.points(), &setup.options, 1);
    expected.assert_met(&format!("{} band head", setup.name), &found, setup.options.precision);
}

/// More cells than are kept at once, and more jobs than fit in a dispatch.
pub fn a_sparse_list_on_a_long_grid(setup: &Setup) {
    let lines = band(&mut Rng::with_seed(4), 140_000, 1000.0..5000.0, 1e-3..3e-3, 1e-3..4e-3);
    let grid = Grid::uniform(1000.0, 5000.0, 0.002).unwrap();
    let expected = Expected::new(&lines, grid.points(), &setup.options, 20_011);
    let what = format!("{} long grid", setup.name);
    expected.assert_met(&what, &setup.sum(&lines, &grid), setup.options.precision);
}

pub fn grids_that_straddle_block_edges(setup: &Setup) {
    let mut rng = Rng::with_seed(5);
    for points in [1, 2, 15, 16, 17, 31, 32, 33, 49, 255, 257, 1023, 1024, 1025, 2049] {
        let grid = Grid::from_points((0..points).map(f64::from).collect()).unwrap();
        let lines = band(&mut rng, 33, -20.0..f64::from(points) + 20.0, 0.1..30.0, 0.01..100.0);
        let what = format!("{points} points");
        assert_both_methods(&what, setup, &lines, &grid);
        assert_both_methods(&what, &setup.cut(Wing::Distance(400.0), true), &lines, &grid);
    }
}

pub fn the_ends_of_the_valid_range(setup: &Setup) {
    let mut rng = Rng::with_seed(6);
    for _ in 0..60 {
        let step = log_uniform(&mut rng, 1e-99, 1e96);
        let grid = Grid::from_points((-100..100).map(|i| f64::from(i) * step).collect()).unwrap();
        let mut size =
            || log_uniform(&mut rng, (step * 1e-30).max(1e-100), (step * 1e30).min(1e100));
        let line = Line::new(size(), 1.0, size(), size());
        let lines = [1e-100, 1e100]
            .map(|strength| Line::new(line.centre, strength, line.sigma, line.gamma));
        for line in lines {
            assert_both_methods(&format!("{line:?}, step {step:e}"), setup, &[line], &grid);
        }
    }
}

/// The cut keeps centre − W < x ≤ centre + W, wherever the shift puts the peak.
pub fn the_cut_is_exact(setup: &Setup) {
    let grid = Grid::uniform(0.0, 1000.0, 0.25).unwrap();
    let line = Line::new(500.0, 1.0, 0.1, 0.5).with_shift(-3.0);
    for (wing, first, last) in
        [(Wing::Distance(300.0), 200.25, 800.0), (Wing::HalfWidths(50.0), 475.25, 525.0)]
    {
        for method in [Method::Fast, Method::Direct] {
            let values = setup.cut(wing, false).by(method).sum(&[line], &grid);
            for (x, value) in grid.points().iter().zip(values) {
                assert_eq!(value != 0.0, (first..=last).contains(x), "{method:?}, {wing}, at {x}");
            }
        }
    }
}

/// Closed forms, which owe nothing to this crate's profile.
pub fn closed_forms(setup: &Setup) {
    use std::f64::consts::{PI, TAU};
    let grid = Grid::uniform(-30.0, 30.0, 0.01).unwrap();
    let gaussian = setup.sum(&[Line::new(1.0, 3.0, 5.0, 0.0)], &grid);
    let lorentzian = Line::new(1.0, 3.0, 0.0, 0.5);
    let lowered = setup.cut(Wing::Distance(40.0), true).sum(&[lorentzian], &grid);
    for (i, x) in grid.points().iter().map(|x| x - 1.0).enumerate() {
        let expected = 3.0 * (-x * x / 50.0).exp() / (5.0 * TAU.sqrt());
        approx::assert_relative_eq!(gaussian[i], expected, max_relative = setup.tolerance());
        let expected = 1.5 / PI * (1.0 / (x * x + 0.25) - 1.0 / 1600.25);
        approx::assert_relative_eq!(lowered[i], expected, max_relative = setup.tolerance());
    }
}
