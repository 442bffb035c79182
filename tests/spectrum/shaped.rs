//! Sums of lines with shapes and negative strengths, against one scalar `hartmann_tran` at a time.

use fastrand::Rng;
use rayon::prelude::*;
use voigt_gpu::spectrum::{Device, Grid, Line, Method, Options, Precision, Shape, Sum, Wing};
use voigt_gpu::{Complex64, Error, HartmannTran, hartmann_tran};

use crate::Setup;
use crate::support::contract::assert_worst;

pub type Lines = (Vec<Line>, Vec<Shape>);

/// The sum at `x`, and the sum of its terms' magnitudes.
fn exact((lines, shapes): &Lines, x: f64, options: &Options) -> [f64; 2] {
    let mut sums = [0.0; 2];
    let counted = lines.iter().zip(shapes).filter(|(line, _)| line.strength != 0.0);
    for (line, &Shape { gamma2, shift2, nu_vc, eta, mixing }) in counted {
        let Line { centre, strength, sigma, gamma, shift, .. } = *line;
        let profile = HartmannTran { sigma, gamma, gamma2, shift, shift2, nu_vc, eta };
        let terms = |x: f64| {
            let value = hartmann_tran(x, &profile) * strength;
            [value.re + mixing * value.im, value.re.abs() + (mixing * value.im).abs()]
        };
        let (reach, from_peak) = (options.wing.reach(line), x - centre - shift);
        if !(centre - reach < x && x <= centre + reach) {
            continue;
        }
        let [mut value, mut size] = terms(x - centre);
        if options.remove_pedestal {
            let ([below, lower], [above, upper]) = (terms(shift - reach), terms(shift + reach));
            let pedestal = below + (above - below) * 0.5 * (1.0 + from_peak / reach);
            value = if from_peak.abs() < reach { value - pedestal } else { 0.0 };
            size += lower.max(upper);
        }
        sums = [sums[0] + value, sums[1] + size];
    }
    sums
}

impl Setup {
    fn shaped_sum(&self, (lines, shapes): &Lines, grid: &Grid) -> Vec<f64> {
        let mut sum = Sum::new(grid, &self.options, &self.device).unwrap();
        sum.add_shaped(lines, shapes).unwrap();
        sum.finish().unwrap()
    }

    /// Asserts the bound at about so many points.
    #[track_caller]
    pub fn assert_shaped(
        &self,
        what: &str,
        found: &[f64],
        lines: &Lines,
        grid: &Grid,
        points: usize,
    ) {
        let indices = (0..grid.len()).into_par_iter().step_by((grid.len() / points) | 1);
        let expected: Vec<_> =
            indices.map(|i| (i, exact(lines, grid.points()[i], &self.options))).collect();
        let floor =
            1e-12 * expected.iter().map(|(_, [_, size])| *size).fold(f64::MIN_POSITIVE, f64::max);
        let errors = expected.iter().map(|&(i, [value, size])| {
            ((found[i] - value).abs() / size.max(floor), (grid.points()[i], found[i], value))
        });
        let tolerance = if self.options.precision == Precision::F32 { 5e-5 } else { 1e-8 };
        let Options { wing, remove_pedestal, .. } = self.options;
        assert_worst(&format!("{} {what}, {wing} {remove_pedestal}", self.name), tolerance, errors);
    }

    #[track_caller]
    fn check_shaped(&self, what: &str, lines: &Lines, grid: &Grid, points: usize) {
        self.assert_shaped(what, &self.shaped_sum(lines, grid), lines, grid, points);
    }
}

fn decades(rng: &mut Rng, low: f64, high: f64) -> f64 {
    10_f64.powf(low + (high - low) * rng.f64())
}

/// A line of one of six kinds, whose γ is about `y` times its σ.
fn random_line(rng: &mut Rng, kind: usize, centre: f64, y: f64) -> (Line, Shape) {
    let sigma = 0.005 * (1.0 + 0.2 * rng.f64());
    let gamma = y * sigma * (0.6 + rng.f64());
    let mut signed = |size: f64| size * (2.0 * rng.f64() - 1.0);
    let line = Line::new(centre, 1.0, sigma, gamma).with_shift(signed(0.3 * gamma));
    let gamma2 = gamma * (0.15 + signed(0.15));
    let sdv = Shape { gamma2, shift2: signed(0.3 * gamma2), ..Shape::default() };
    let nu_vc = Complex64::new(1.0, signed(0.5)) * gamma * 10_f64.powf(signed(1.5));
    let eta = 0.25 + signed(0.25);
    let shape = match kind % 6 {
        0 => sdv,
        1 => Shape { mixing: signed(0.1) * gamma.min(1.0), ..sdv },
        2 => Shape { nu_vc, ..sdv },
        3 => Shape { nu_vc: (gamma * (eta + 0.5 + signed(0.5))).into(), eta: eta.into(), ..sdv },
        4 => Shape {
            gamma2: gamma * (1.0 + signed(1.0)) / 3.0,
            shift2: signed(1.2 * gamma),
            nu_vc,
            ..sdv
        },
        _ => Shape { gamma2: gamma * (2.0 / 3.0), ..sdv },
    };
    (line, shape)
}

/// Strengths of either sign over eight decades, with some Voigt lines among the rest.
fn band(count: usize, span: f64, y: f64) -> Lines {
    let rng = &mut Rng::with_seed(count as u64);
    let line = |i| {
        let centre = 6000.0 + span * rng.f64();
        let (mut line, shape) = random_line(rng, i, centre, y);
        line.strength = decades(rng, -30.0, -22.0) * if i % 5 == 0 { -1.0 } else { 1.0 };
        (line, if i % 7 == 0 { Shape::default() } else { shape })
    };
    (0..count).map(line).unzip()
}

/// Nothing else hides a lone line's error, from its core to its far wings.
pub fn lone_lines(setup: &Setup) {
    let rng = &mut Rng::with_seed(1);
    for case in 0..72 {
        let y = 10_f64.powi(case as i32 / 6 - 7) * (1.0 + 3.0 * rng.f64());
        let (line, shape) = random_line(rng, case, 100.0, y);
        let step = (line.sigma + line.gamma) * decades(rng, -2.5, -1.0);
        let points = (-600..900).map(|i| 100.0 + step * 100.0 * (f64::from(i) / 100.0).sinh());
        let grid = Grid::from_points(points.collect()).unwrap();
        setup.check_shaped(&format!("{line:?} {shape:?}"), &(vec![line], vec![shape]), &grid, 1500);
    }
}

pub fn bands_with_every_wing(setup: &Setup) {
    let grid = Grid::uniform(5999.0, 6021.0, 0.002).unwrap();
    let wings = [Wing::Distance(4.0), Wing::Distance(0.03), Wing::HalfWidths(50.0)];
    let cuts = wings.into_iter().flat_map(|wing| [(wing, false), (wing, true)]);
    for (wing, is_lowered) in cuts.chain([(Wing::None, false)]) {
        for y in [1e-3, 1.0, 15.0] {
            setup.cut(wing, is_lowered).check_shaped(
                &format!("y = {y}"),
                &band(150, 20.0, y),
                &grid,
                300,
            );
        }
    }
}

/// More than one batch, most of it off the grid, with widths that differ a thousandfold.
pub fn a_crowd_on_a_coarse_grid(setup: &Setup) {
    let ((mut lines, mut shapes), wide) = (band(17_000, 400.0, 0.1), band(300, 400.0, 100.0));
    lines.extend(wide.0);
    shapes.extend(wide.1);
    let grid = Grid::uniform(6100.0, 6130.0, 0.25).unwrap();
    setup.check_shaped("a crowd", &(lines, shapes), &grid, 12);
}

pub fn the_direct_sum_and_odd_lines(setup: &Setup) {
    let (mut lines, mut shapes) = band(20, 1.0, 3.0);
    let mixed = Shape { mixing: 0.01, ..Shape::default() };
    lines.extend([Line::new(6000.5, 1e-22, 0.01, 0.0), Line::new(6000.2, -1e-22, 0.0, 0.01)]);
    lines.extend([Line::new(6000.7, 0.0, 0.0, 0.0), Line::new(-1e40, 1e18, 1e-30, 1e-20)]);
    shapes.extend([mixed, Shape { gamma2: 0.002, ..mixed }, mixed, mixed]);
    let lines = (lines, shapes);
    for count in [1, 16, 17, 500] {
        let grid =
            Grid::from_points((0..count).map(|i| 6000.0 + 0.002 * f64::from(i)).collect()).unwrap();
        for method in [Method::Fast, Method::Direct] {
            setup.by(method).check_shaped(&format!("{method}"), &lines, &grid, 500);
        }
    }
    assert!(setup.shaped_sum(&lines, &Grid::from_points(Vec::new()).unwrap()).is_empty());
}

/// A line and its negative take different ways, and must cancel under any cut.
pub fn a_difference_of_equals_is_zero(setup: &Setup) {
    let (grid, lines) = (Grid::uniform(5999.0, 6006.0, 0.004).unwrap(), band(40, 5.0, 4.0).0);
    let times = |sign: f64| {
        lines.iter().map(move |line| {
            Line::new(line.centre, sign * line.strength.abs(), line.sigma, line.gamma)
                .with_shift(line.shift)
        })
    };
    let size = setup.sum(&Vec::from_iter(times(2.0)), &grid);
    for setup in [setup.clone(), setup.cut(Wing::Distance(1.0), true)] {
        let difference = setup.sum(&Vec::from_iter(times(1.0).chain(times(-1.0))), &grid);
        let errors = difference.iter().zip(&size).map(|(value, size)| (value.abs() / size, value));
        assert_worst(&setup.name, setup.tolerance(), errors);
    }
}

pub fn bits_depend_on_neither_threads_nor_calls() {
    let (all, grid) = (band(18_000, 100.0, 1.0), Grid::uniform(6000.0, 6050.0, 0.01).unwrap());
    let sum = |threads: usize, len: usize| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut sum = Sum::new(&grid, &Options::default(), &Device::Cpu).unwrap();
            for (lines, shapes) in all.0.chunks(len).zip(all.1.chunks(len)) {
                sum.add_shaped(lines, shapes).unwrap();
            }
            sum.finish().unwrap()
        })
    };
    assert!(sum(1, 18_000) == sum(3, 777));
}

pub fn shapes_outside_the_domain_are_refused() {
    let (grid, line) = (Grid::uniform(0.0, 2.0, 0.5).unwrap(), Line::new(1.0, 1.0, 0.1, 0.3));
    let mut sum = Sum::new(&grid, &Options::default(), &Device::Cpu).unwrap();
    let good = Shape { gamma2: 0.1, ..Shape::default() };
    for (bad, cause) in [
        (Shape { mixing: f64::NAN, ..good }, "must be finite"),
        (Shape { gamma2: -0.1, ..good }, "2/3 of gamma"),
        (Shape { gamma2: 0.21, ..good }, "2/3 of gamma"),
        (Shape { eta: 1.5.into(), ..good }, "negative width"),
        (Shape { nu_vc: (-0.2).into(), ..good }, "negative width"),
    ] {
        let error = sum.add_shaped(&[line; 2], &[good, bad]).unwrap_err();
        assert!(
            matches!(error, Error::InvalidLine { index: 1, .. })
                && error.to_string().contains(cause),
            "{error}"
        );
    }
    assert!(matches!(sum.add_shaped(&[line; 2], &[good]), Err(Error::LengthMismatch { .. })));
    assert_eq!(sum.finish().unwrap(), [0.0; 5]);
}
