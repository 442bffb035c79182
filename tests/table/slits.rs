//! Instrument functions, against closed forms and plain sums.

use std::f64::consts::{LN_2, PI};

use voigt_gpu::absorption::{Quantity, Source};
use voigt_gpu::linelist::{Conditions, LineList, Mixture};
use voigt_gpu::spectrum::{Grid, Line};
use voigt_gpu::table::{Sampling, Slit};

use crate::fixtures::{Folder, band};
use crate::{assert_close, assert_refused, request, samples, values};

fn slit(text: &str) -> Sampling {
    Sampling::Slit(text.parse().unwrap())
}

#[test]
fn a_gaussian_slit_widens_each_line_up_to_the_ranges_ends() {
    let line = |(centre, sigma, gamma)| Line::new(centre, 1.0, sigma, gamma);
    let lines =
        [(99.9, 1e-5, 1e-6), (100.7, 0.3, 0.01), (103.0, 0.0, 1e-3), (105.2, 1e-3, 0.0)].map(line);
    let request = request(&Grid::with_resolution(100.0, 105.0, 3000.0).unwrap(), "none");
    for width in [1e-3, 0.4, 30.0] {
        let sigma = width / (8.0 * LN_2).sqrt();
        let wider =
            lines.map(|line| Line::new(line.centre, 1.0, line.sigma.hypot(sigma), line.gamma));
        let found = values(Source::Lines(&lines), &request, &slit(&format!("gaussian:{width}")));
        assert_close(&found, &samples(Source::Lines(&wider), &request), 1e-4);
    }
}

#[test]
fn each_slit_has_its_full_width_and_unit_area() {
    let lines = [Line::new(500.0, 1.0, 1e-6, 0.0)];
    let request = request(&Grid::uniform(470.0, 530.0, 0.0125).unwrap(), "none");
    for shape in ["gaussian", "triangular", "sinc"] {
        let seen = values(Source::Lines(&lines), &request, &slit(&format!("{shape}:0.5")));
        assert_close(&[seen[2380], seen[2420]], &[seen[2400] / 2.0; 2], 1e-4);
        assert_close(&[0.0125 * seen.iter().sum::<f64>()], &[1.0], 1e-4);
    }
}

#[test]
fn the_slit_acts_on_the_transmittance_and_not_on_the_depth() {
    const STEP: f64 = 2e-4;
    let list = LineList::open(Folder::new().write("co.par", band(3000))).unwrap();
    let points = Grid::uniform(2100.0, 2103.0, 0.1).unwrap();
    let mut request = request(&points, "25");
    request.conditions = vec![Conditions::new(250.0, 0.01)];
    request.conditions[0].mixture = Mixture::Fraction(0.5);
    (request.quantity, request.path_length) = (Quantity::Transmittance, Some(1e5));
    let seen = ["triangular:0.3", "sinc:0.3"]
        .map(|text| values(Source::List(&list), &request, &slit(text)));

    let fine = Grid::uniform(2080.0, 2123.0, STEP).unwrap();
    request.grid = Some(fine.clone());
    let transmittance = samples(Source::List(&list), &request);
    assert!(transmittance.iter().any(|&value| value < 1e-6));
    let shapes: [fn(f64) -> f64; 2] = [
        |x| (1.0 - x.abs()).max(0.0),
        |x| {
            let u = (2.0 * 1.895_494_267 * x).abs().max(1e-9);
            if u < 64.0 * PI { u.sin() / u } else { 0.0 }
        },
    ];
    for (seen, shape) in seen.iter().zip(shapes) {
        for (point, seen) in points.points().iter().zip(seen) {
            let weights = || fine.points().iter().map(|x| shape((x - point) / 0.3));
            let sum: f64 =
                weights().zip(&transmittance).map(|(weight, value)| weight * value).sum();
            assert!((seen - sum / weights().sum::<f64>()).abs() < 1e-5, "{point}: {seen}");
        }
    }
}

#[test]
fn a_slit_needs_a_shape_and_a_width() {
    assert_refused("0.5".parse::<Slit>(), "as in gaussian:0.5");
    assert_refused("sinc:-1".parse::<Slit>(), "positive");
}

#[test]
fn a_negative_line_stays_negative() {
    let lines = [Line::new(10.0, -1.0, 0.3, 0.1)];
    let request = request(&Grid::uniform(9.0, 11.0, 0.5).unwrap(), "none");
    let found = values(Source::Lines(&lines), &request, &slit("gaussian:0.5"));
    let sigma = 0.3_f64.hypot(0.5 / (8.0 * LN_2).sqrt());
    let expected = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|x| -voigt_gpu::voigt_profile(x, sigma, 0.1));
    assert_close(&found, &expected, 1e-4);
}
