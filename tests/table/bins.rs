//! Means and k-coefficients, against closed forms and far finer grids.

use std::f64::consts::{PI, SQRT_2};

use errorfunctions::RealErrorFunctions;
use voigt_gpu::absorption::Source;
use voigt_gpu::linelist::{Conditions, LineList};
use voigt_gpu::spectrum::{Grid, Line, Wing};
use voigt_gpu::table::{Quadrature, Sampling};

use crate::fixtures::{Folder, band};
use crate::{assert_close, assert_refused, request, samples, table, values};

/// The area of a pure Gaussian or a pure Lorentzian between two points.
fn area(line: &Line, wing: Wing, low: f64, high: f64) -> f64 {
    let reach = wing.reach(line);
    let (low, high) = ((low - line.centre).max(-reach), (high - line.centre).min(reach));
    let beyond = |x: f64| match line.gamma {
        0.0 => RealErrorFunctions::erfc(x / (SQRT_2 * line.sigma)) / 2.0,
        gamma => gamma.atan2(x) / PI,
    };
    match (low, high) {
        _ if low >= high => 0.0,
        (_, ..0.0) => line.strength * (beyond(-high) - beyond(-low)),
        _ => line.strength * (beyond(low) - beyond(high)),
    }
}

#[track_caller]
fn check_means(lines: &[Line], edges: &Grid, wing: &str) {
    let request = request(edges, wing);
    let mean = |ends: &[f64]| {
        let areas = lines.iter().map(|line| area(line, request.options.wing, ends[0], ends[1]));
        areas.sum::<f64>() / (ends[1] - ends[0])
    };
    let expected: Vec<f64> = edges.points().windows(2).map(mean).collect();
    let found = values(Source::Lines(lines), &request, &Sampling::Mean);
    assert_eq!(found.len(), expected.len());
    // The sum itself promises nothing below 1e-12 of its peak.
    let floor = 1e-12 * expected.iter().copied().fold(0.0, f64::max);
    for (i, (found, right)) in found.iter().zip(&expected).enumerate() {
        let around = &expected[i.saturating_sub(1)..expected.len().min(i + 2)];
        let scale = around.iter().copied().fold(floor, f64::max);
        assert!((found - right).abs() <= 1e-4 * scale, "wing {wing}, bin {i}: {found} for {right}");
    }
}

#[test]
fn means_hold_for_lines_of_any_width_and_any_cut() {
    for (seed, count) in [(1, 3), (2, 40), (3, 2000)] {
        let mut random = fastrand::Rng::with_seed(seed);
        let line = |i: usize| {
            let mut decades = |span: f64| 10_f64.powf(span * random.f64());
            let (strength, width) = (decades(-6.0), decades(-7.0));
            let (sigma, gamma) = if i.is_multiple_of(2) { (width, 0.0) } else { (0.0, width) };
            Line::new(95.0 + 30.0 * random.f64(), strength, sigma, gamma)
        };
        let lines: Vec<_> = (0..count).map(line).collect();
        for wing in ["none", "2.5", "0.01", "50hw", "1hw"] {
            check_means(&lines, &Grid::with_resolution(100.0, 120.0, 400.0).unwrap(), wing);
        }
        check_means(&lines, &Grid::from_points(vec![99.0, 99.001, 110.0, 130.0]).unwrap(), "none");
    }
}

#[test]
fn means_hold_for_lines_too_narrow_for_f64_and_on_an_edge() {
    let lines = [Line::new(2000.3, 1.0, 1e-20, 0.0), Line::new(2003.0, 2.0, 0.0, 1e-15)];
    for wing in ["none", "3hw"] {
        check_means(&lines, &Grid::uniform(1998.0, 2006.0, 1.0).unwrap(), wing);
    }
}

#[test]
fn means_see_the_gap_between_two_equal_cuts() {
    let lines = [Line::new(0.27, 1.0, 0.0, 1.0), Line::new(50.28, 1.0, 0.0, 1.0)];
    check_means(&lines, &Grid::uniform(20.0, 30.0, 1.0).unwrap(), "25");
}

/// The windows are far narrower than the panels, and their steps are not the highest in the bin.
#[test]
fn means_of_a_transmittance_see_every_window_between_cut_wings() {
    use voigt_gpu::absorption::Quantity;
    for (seed, wing) in [(1, "1"), (2, "0.8"), (3, "10hw")] {
        let (mut random, mut centre) = (fastrand::Rng::with_seed(seed), 2000.0);
        let reach: f64 = wing.parse().unwrap_or(1.0);
        let next = |_| {
            centre += 2.0 * reach + 0.06 * random.f64() - 0.01;
            centre
        };
        let centres = Vec::from_iter((0..24).map(next));
        let strengths = Vec::from_iter((0..24).map(|_| 10_f64.powf(-20.0 - 6.0 * random.f64())));
        let constants = [
            ("molec_id", 5.0),
            ("local_iso_id", 1.0),
            ("elower", 0.0),
            ("gamma_air", 0.1),
            ("gamma_self", 0.1),
            ("n_air", 0.7),
        ];
        let constants = constants.map(|(name, value)| (name, vec![value; 24]));
        let mut columns =
            Vec::from_iter(constants.iter().map(|(name, values)| (*name, &values[..])));
        columns.extend([("nu", &centres[..]), ("sw", &strengths[..])]);
        let list = LineList::from_columns(&columns, &Default::default()).unwrap();

        let mut conditions = Conditions::default();
        conditions.mixture = "1e-9".parse().unwrap();
        let on = |grid: Grid| {
            let mut request = request(&grid, wing);
            (request.quantity, request.path_length) = (Quantity::Transmittance, Some(1e19));
            request.conditions = vec![conditions.clone()];
            request
        };
        let found = values(
            Source::List(&list),
            &on(Grid::uniform(2002.0, 2036.0, 34.0).unwrap()),
            &Sampling::Mean,
        );
        let fine =
            samples(Source::List(&list), &on(Grid::uniform(2_002.000_005, 2036.0, 1e-5).unwrap()));
        let expected = fine.iter().sum::<f64>() / fine.len() as f64;
        assert!(
            expected > 5e-3 && (found[0] - expected).abs() < 1e-5,
            "wing {wing}: {found:?} for {expected}"
        );
    }
}

#[test]
fn k_of_one_line_is_its_profile_from_the_edge_inwards() {
    let (rule, edges) = (Quadrature::default(), Grid::uniform(999.0, 1001.0, 2.0).unwrap());
    for gamma in [1e-7, 1e-3, 0.5, 100.0] {
        let lines = [Line::new(1000.0, 1.0, 0.0, gamma)];
        let found =
            values(Source::Lines(&lines), &request(&edges, "0.7"), &Sampling::K(rule.clone()));
        let profile = |x: f64| if x > 0.7 { 0.0 } else { gamma / PI / (x * x + gamma * gamma) };
        assert_close(
            &found,
            &Vec::from_iter(rule.samples().iter().map(|g| profile(1.0 - g))),
            0.01,
        );
    }
}

#[test]
fn k_agrees_with_a_far_finer_grid() {
    const FINE: usize = 400_000;
    let list = LineList::open(Folder::new().write("co.par", band(3000))).unwrap();
    let (rule, edges) = (Quadrature::default(), Grid::uniform(2100.0, 2106.0, 2.0).unwrap());
    let cases =
        [(100.0, 1e-5, "none"), (1500.0, 1e-3, "25"), (296.0, 0.1, "3"), (800.0, 50.0, "none")];
    for (kelvin, atm, wing) in cases {
        let mut request = request(&edges, wing);
        request.conditions = vec![Conditions::new(kelvin, atm)];
        request.options.remove_pedestal = wing == "3";
        let found = values(Source::List(&list), &request, &Sampling::K(rule.clone()));

        let middles = (0..3 * FINE).map(|i| 2100.0 + 2.0 * (i as f64 + 0.5) / FINE as f64);
        request.grid = Some(Grid::from_points(middles.collect()).unwrap());
        let mut expected = Vec::new();
        for bin in samples(Source::List(&list), &request).chunks_mut(FINE) {
            bin.sort_unstable_by(f64::total_cmp);
            expected.extend(rule.samples().iter().map(|g| bin[(g * FINE as f64) as usize]));
        }
        assert_close(&found, &expected, 0.01);
    }
}

#[test]
fn the_rules_are_petitradtranss_and_gausss() {
    let usual = Quadrature::default();
    assert_eq!(usual.samples().len(), 16);
    assert_close(&[usual.samples()[0], usual.weights()[0]], &[0.017_869_56, 0.045_552_84], 3e-7);
    for count in [1, 2, 7, 256] {
        let rule = Quadrature::gauss_legendre(count).unwrap();
        let degree = 2 * count as i32 - 1;
        let terms = rule.samples().iter().zip(rule.weights()).map(|(g, w)| w * g.powi(degree));
        assert_close(&[terms.sum()], &[1.0 / f64::from(degree + 1)], 1e-11);
    }
}

#[test]
fn bins_need_edges() {
    let (lines, one_point) =
        ([Line::new(0.0, 1.0, 1.0, 1.0)], Grid::uniform(1.0, 1.0, 1.0).unwrap());
    let mut request = request(&one_point, "none");
    assert_refused(table(Source::Lines(&lines), &request, &Sampling::Mean), "two points");
    request.grid = None;
    assert_refused(table(Source::Lines(&lines), &request, &Sampling::Mean), "edges");
    assert_refused(Sampling::bins("k:0"), "1 to 256");
}
