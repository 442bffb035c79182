//! Lists in which neighbouring lines have nothing in common.

use fastrand::Rng;
use voigt_gpu::spectrum::{Grid, Line, Wing};

use crate::Setup;
use crate::oracle::Expected;
use crate::support::points::log_uniform;

#[track_caller]
fn assert_right(what: &str, setup: &Setup, lines: &[Line], grid: &Grid, stride: usize) {
    let what = format!("{} {what}, {:?}", setup.name, setup.options);
    let expected = Expected::new(lines, grid.points(), &setup.options, stride);
    expected.assert_met(&what, &setup.sum(lines, grid), setup.options.precision);
}

/// The errors of a series about the wide lines must not show beside the narrow one.
pub fn a_strong_narrow_line_among_weak_wide_ones(setup: &Setup) {
    let grid =
        Grid::from_points((0..860).map(|i| 1999.96 + 1e-4 * f64::from(i)).collect()).unwrap();
    for ratio in [1.0, 3.0, 100.0, 1e4, 1e8] {
        let line = |i| Line::new(2000.0 + 3e-4 * f64::from(i), 1e-15, 0.002, 1e-5);
        let mut lines = Vec::from_iter((0..20).map(line));
        (lines[19].strength, lines[19].gamma) = (1.0, 1e-5 / ratio);
        assert_right(&format!("a ratio of {ratio}"), setup, &lines, &grid, 1);
    }
}

/// Each of a line's numbers spans from none to many decades, and the lines come in clumps.
fn scattered(rng: &mut Rng, count: usize) -> Vec<Line> {
    let mut spread = |spans: [f64; 4]| 10_f64.powf(spans[rng.usize(..4)]);
    let [strengths, sigmas, gammas, shifts] = [
        [0.0, 3.0, 12.0, 40.0],
        [0.0, 0.003, 0.1, 3.0],
        [0.0, 0.3, 2.0, 9.0],
        [0.0, 1.0, 3.0, 6.0],
    ]
    .map(&mut spread);
    let (gamma, shift) = (log_uniform(rng, 1e-5, 100.0), log_uniform(rng, 1e-6, 1e-3));
    let clumps: Vec<_> =
        (0..rng.usize(1..6)).map(|_| (200.0 * rng.f64(), log_uniform(rng, 0.1, 200.0))).collect();
    let line = |_| {
        let (middle, width) = clumps[rng.usize(..clumps.len())];
        let mut within = |ratio: f64| ratio.powf(rng.f64());
        let (strength, sigma, gamma) =
            (within(strengths), 0.7 / within(sigmas), gamma / within(gammas));
        let shift = shift * within(shifts) * if rng.bool() { 1.0 } else { -1.0 };
        Line::new(1000.0 + middle + width * (rng.f64() - 0.5), strength, sigma, gamma)
            .with_shift(shift)
    };
    (0..count).map(line).collect()
}

pub fn neighbours_differ_by_many_decades(setup: &Setup) {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let lines = scattered(rng, [30, 300, 1200, 6000][seed as usize % 4]);
        let (mut point, step) = (900.0, log_uniform(rng, 0.1, 3.0));
        let next = || {
            point += step * if seed % 3 == 0 { log_uniform(rng, 0.01, 5.0) } else { 1.0 };
            (point < 1300.0).then_some(point)
        };
        let grid = Grid::from_points(std::iter::from_fn(next).collect()).unwrap();
        let (distance, widths) =
            (Wing::Distance(log_uniform(rng, 3.0, 200.0)), Wing::HalfWidths(50.0));
        let (wing, pedestal) = [
            (Wing::None, false),
            (distance, false),
            (distance, true),
            (widths, false),
            (widths, true),
        ][seed as usize % 5];
        let stride = (lines.len() * grid.len() / 500_000) | 1;
        assert_right(&format!("seed {seed}"), &setup.cut(wing, pedestal), &lines, &grid, stride);
    }
}

/// Without a wing, the gaps between the clumps fall to the floor of the contract and below.
pub fn crowded_gaussians(setup: &Setup) {
    for (seed, step) in [(1, 0.3), (2, 1.7), (3, 23.0)] {
        let rng = &mut Rng::with_seed(seed);
        let line = |i: u32| {
            let centre = 1000.0 + 17.0 * f64::from(i % 6) + 3.0 * rng.f64();
            Line::new(centre, log_uniform(rng, 1e-6, 1.0), 0.7, 0.0)
        };
        let lines = Vec::from_iter((0..3000).map(line));
        assert_right("Gaussians", setup, &lines, &Grid::uniform(960.0, 1130.0, step).unwrap(), 1);
    }
}
