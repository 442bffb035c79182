//! Named, seeded lists and grids, each hard in its own way.

use std::ops::Range;

use fastrand::Rng;
use voigt_gpu::spectrum::{Grid, Line};

use crate::support::points::log_uniform;

pub struct Case {
    pub lines: Vec<Line>,
    pub grid: Grid,
    /// A distance at which a cut falls within the grid.
    pub cut: f64,
}

/// Makes a case from a seeded generator.
pub type Recipe = fn(&mut Rng) -> Case;

pub const ALL: [(&str, Recipe); 15] = [
    ("dense_band", |rng| on_the_usual_grid(band(rng, 600, 2004.0..2007.0, 3e-3..4e-3, 2e-3..4e-3))),
    ("one_atmosphere", |rng| {
        on_the_usual_grid(band(rng, 100, 1999.0..2013.0, 2e-3..3e-3, 0.05..0.1))
    }),
    ("cores_narrower_than_a_step", |rng| {
        on_the_usual_grid(on_points(band(rng, 100, 2000.0..2012.0, 1e-11..1e-3, 1e-14..1e-4)))
    }),
    ("wider_than_the_grid", |rng| {
        on_the_usual_grid(band(rng, 40, 1900.0..2100.0, 1e-3..1e3, 10.0..1e15))
    }),
    ("every_width_at_once", |rng| {
        on_the_usual_grid(band(rng, 150, 1995.0..2017.0, 1e-6..3.0, 1e-9..30.0))
    }),
    ("nearly_gaussian", |rng| {
        on_the_usual_grid(band(rng, 12, 2000.0..2012.0, 1e-3..0.2, 1e-20..1e-6))
    }),
    ("gaussian", |rng| {
        let mut lines = band(rng, 8, 2000.0..2012.0, 1e-3..0.3, 1.0..1.0);
        lines.iter_mut().for_each(|line| (line.gamma, line.shift) = (0.0, 0.0));
        on_the_usual_grid(lines)
    }),
    ("only_a_gaussian_tail", |_| on_the_usual_grid(vec![Line::new(1997.0, 1.0, 0.2, 0.0)])),
    ("lorentzian", |rng| {
        let mut lines = band(rng, 40, 2000.0..2012.0, 1.0..1.0, 1e-7..1.0);
        lines.iter_mut().for_each(|line| line.sigma = 0.0);
        on_the_usual_grid(lines)
    }),
    ("two_hundred_decades", |rng| {
        let mut lines = band(rng, 200, 2000.0..2012.0, 2e-3..3e-3, 1e-8..1e-2);
        lines.iter_mut().for_each(|line| line.strength = log_uniform(rng, 1e-245, 1e-45));
        on_the_usual_grid(lines)
    }),
    ("outside_the_grid", |rng| {
        let mut lines = band(rng, 100, 0.0..0.0, 1e-3..1e-2, 1e-3..1e-1);
        for line in &mut lines {
            let distance = log_uniform(rng, 1e-2, 1e9);
            line.centre = if rng.bool() { 2000.0 - distance } else { 2012.0 + distance };
            line.strength = distance.powi(2);
        }
        on_the_usual_grid(lines)
    }),
    ("shifted_past_the_cut", |rng| {
        let mut lines = band(rng, 40, 2000.0..2012.0, 2e-3..3e-3, 1e-3..1e-1);
        lines.iter_mut().for_each(|line| line.shift = 8.0 * (rng.f64() - 0.5));
        on_the_usual_grid(lines)
    }),
    ("geometric_grid", |rng| {
        let points = (0..5000).map(|i| 1e-3 * 1.0035f64.powi(i)).collect();
        let mut lines = band(rng, 100, 0.0..0.0, 1e-6..1e-2, 1e-5..1.0);
        for line in &mut lines {
            line.centre = log_uniform(rng, 1e-4, 1e5);
            line.sigma *= line.centre;
        }
        Case { lines, grid: Grid::from_points(points).unwrap(), cut: 25.0 }
    }),
    ("clustered_grid", |rng| {
        let (mut x, mut step) = (-5.0, 0.0);
        let next = |i| {
            step = if i % 37 == 0 { log_uniform(rng, 1e-10, 0.1) } else { step };
            x += step;
            x
        };
        let points: Vec<f64> = (0..5000).map(next).collect();
        let mut lines = band(rng, 100, 0.0..0.0, 1e-8..1e-1, 1e-9..1e-1);
        lines.iter_mut().for_each(|line| line.centre = points[rng.usize(..points.len())]);
        Case { lines, grid: Grid::from_points(points).unwrap(), cut: 1.5 }
    }),
    ("hertz", |rng| Case {
        lines: band(rng, 60, 4e14..4e14 + 5e3, 0.5..20.0, 0.1..50.0),
        grid: Grid::uniform(4e14, 4e14 + 5e3, 1.0).unwrap(),
        cut: 700.0,
    }),
];

/// Unsorted, slightly shifted lines whose strengths span six decades. Widths are log-uniform.
pub fn band(
    rng: &mut Rng,
    count: usize,
    centres: Range<f64>,
    sigmas: Range<f64>,
    gammas: Range<f64>,
) -> Vec<Line> {
    let line = |_| {
        let centre = centres.start + rng.f64() * (centres.end - centres.start);
        let strength = log_uniform(rng, 1e-26, 1e-20);
        let sigma = log_uniform(rng, sigmas.start, sigmas.end);
        let gamma = log_uniform(rng, gammas.start, gammas.end);
        Line::new(centre, strength, sigma, gamma).with_shift(-0.2 * gamma * rng.f64())
    };
    (0..count).map(line).collect()
}

pub fn usual_grid() -> Grid {
    Grid::uniform(2000.0, 2012.0, 0.002).unwrap()
}

fn on_the_usual_grid(lines: Vec<Line>) -> Case {
    Case { lines, grid: usual_grid(), cut: 2.5 }
}

/// Moves every other line to within its core of a point, where a narrow line shows.
fn on_points(mut lines: Vec<Line>) -> Vec<Line> {
    for (i, line) in lines.iter_mut().enumerate().step_by(2) {
        line.centre = (line.centre / 0.002).round() * 0.002 + line.sigma * (i % 7) as f64;
    }
    lines
}
