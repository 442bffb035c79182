//! Lists so crowded that their cores are merged.

use fastrand::Rng;
use voigt_gpu::spectrum::{Grid, Line, Wing};

use crate::Setup;
use crate::oracle::Expected;
use crate::support::points::log_uniform;

/// From a Gaussian to a Lorentzian, and closely around the y at which the series changes its form.
const HEIGHTS: [f64; 12] = [1e-14, 1e-8, 1e-5, 1e-3, 0.05, 0.2, 0.28, 0.36, 0.6, 1.5, 5.0, 60.0];

/// Lines of Doppler width near 1 and the given least y, within 3 line widths of zero.
fn crowd(rng: &mut Rng, count: usize, y: f64) -> Vec<Line> {
    let width = y.max(1.0);
    let (gamma_ratio, sigma_ratio) = (1.0 + 1.1 * rng.f64(), 1.0 + 0.02 * rng.f64());
    let line = |_| {
        let sigma = std::f64::consts::FRAC_1_SQRT_2 * if rng.bool() { 1.0 } else { sigma_ratio };
        let gamma = y * if rng.bool() { 1.0 } else { gamma_ratio };
        Line::new(3.0 * width * (2.0 * rng.f64() - 1.0), 1.0, sigma, gamma)
            .with_shift(-0.1 * y * rng.f64())
    };
    (0..count).map(line).collect()
}

pub fn at_every_height(setup: &Setup) {
    let mut rng = Rng::with_seed(9);
    for (round, y) in HEIGHTS.into_iter().enumerate() {
        let mut lines = crowd(&mut rng, 500, y);
        lines.iter_mut().for_each(|line| line.strength = log_uniform(&mut rng, 1e-40, 1e-25));
        let (width, step) = (y.max(1.0), [0.11, 0.47, 2.9][round % 3]);
        let grid = Grid::uniform(-270.0 * width, 270.0 * width, step * width).unwrap();
        let cut = Wing::Distance(250.0 * width);
        for (wing, pedestal) in
            [(Wing::None, false), (cut, false), (cut, true), (Wing::HalfWidths(255.0), true)]
        {
            let setup = setup.cut(wing, pedestal);
            let what =
                format!("{} a crowd at y = {y}, wing {wing}, pedestal {pedestal}", setup.name);
            let expected = Expected::new(&lines, grid.points(), &setup.options, 1);
            expected.assert_met(&what, &setup.sum(&lines, &grid), setup.options.precision);
        }
    }
}

/// The others only shape its piece, so nothing averages its errors away.
pub fn with_one_line_that_shows(setup: &Setup) {
    let mut rng = Rng::with_seed(10);
    for round in 0..8 * HEIGHTS.len() {
        let y = HEIGHTS[round % HEIGHTS.len()] * (0.9 + 0.2 * rng.f64());
        let count = rng.usize(150..600);
        let mut lines = crowd(&mut rng, count, y);
        lines.iter_mut().for_each(|line| line.strength = 1e-80);
        // The first line is at the very edge of its piece.
        lines.sort_by(|a, b| a.centre.total_cmp(&b.centre));
        let shown = if rng.bool() { 0 } else { rng.usize(..count) };
        lines[shown].strength = 1.0;
        let width = y.max(1.0);
        let grid =
            Grid::uniform(-40.0 * width, 40.0 * width, log_uniform(&mut rng, 0.02, 0.5) * width)
                .unwrap();
        let what = format!("{} {:?} in a crowd", setup.name, lines[shown]);
        let expected = Expected::new(&[lines[shown]], grid.points(), &setup.options, 1);
        expected.assert_met(&what, &setup.sum(&lines, &grid), setup.options.precision);
    }
}
