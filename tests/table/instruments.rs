//! Slits in wavelength, measured slits and pixels, against closed forms.

use std::f64::consts::{LN_2, PI};

use voigt_gpu::absorption::{Curve, MeasuredSlit, Pixels, Sampling, Slit, Source, convolve};
use voigt_gpu::spectrum::{Grid, Line};

use crate::fixtures::Folder;
use crate::{assert_close, assert_refused, request, values};

fn slit(text: &str) -> Sampling {
    Sampling::Slit(text.parse().unwrap())
}

/// What the pixels record of a very narrow line of unit area.
fn image(centre: f64, sampling: &Sampling, pixels: &[f64]) -> Vec<f64> {
    let (lines, pixels) = ([Line::new(centre, 1.0, 1e-6, 0.0)], Pixels::new(pixels).unwrap());
    let values = values(Source::Lines(&lines), &request(pixels.grid(), "none"), sampling);
    pixels.arrange(&values).unwrap()
}

#[test]
fn a_width_may_be_a_wavelength_or_a_resolving_power() {
    let gaussian = |x: f64| (4.0 * LN_2 / PI).sqrt() * (-4.0 * LN_2 * x * x).exp();
    for centre in [2000.0, 13_000.0] {
        let (offsets, nm) = ([31.0, -17.0, 0.0, 31.0, 9.0], 1e7 / centre);
        let pixels = offsets.map(|offset| 1e7 / (nm + offset));
        let expected = offsets.map(|offset| gaussian(offset / 25.0) / 25.0 * nm / centre);
        for text in ["gaussian:25nm", "gaussian:0.025 µm"] {
            assert_close(&image(centre, &slit(text), &pixels), &expected, 1e-5);
        }
        let expected = pixels.map(|x| gaussian(40.0 * (x / centre).ln()) * 40.0 / centre);
        assert_close(&image(centre, &slit("gaussian:R=40"), &pixels), &expected, 1e-5);
    }
    let boxed = image(500.0, &slit("box:0.4"), &[499.79, 499.81, 500.19, 500.21]);
    assert_close(&boxed, &[0.0, 2.5, 2.5, 0.0], 1e-5);
    for text in ["box:0.3nm", "sinc:R=49000", "triangular:0.5"] {
        assert_eq!(text.parse::<Slit>().unwrap().to_string(), text);
    }
    assert_refused("box:R=0".parse::<Slit>(), "resolving power");
    assert_refused("box:-2nm".parse::<Slit>(), "positive");
}

#[test]
fn a_measured_slit_is_the_image_of_a_narrow_line() {
    // A triangle of area 1.2, whose centre of gravity is at 0.2.
    let (positions, signal) = ([0.9, -0.3, 0.0], [0.0, 0.0, 2.0]);
    let (offsets, expected) = ([-0.4, -0.15, 0.45, 0.675], [0.0, 1.0, 1.0, 0.5].map(|y| y / 1.2));
    let measured = Sampling::Measured(MeasuredSlit::new(&positions, &signal).unwrap());
    assert_close(&image(700.0, &measured, &offsets.map(|x| 700.0 + x)), &expected, 1e-5);

    let file = "# a laser\nWavelength (nm);counts\n632,5;0\n632,8;2\n633,7;0\n";
    let folder = Folder::new();
    let measured = Sampling::Measured(MeasuredSlit::read(folder.write("slit.csv", file)).unwrap());
    let found = image(1e4, &measured, &offsets.map(|x| 1e7 / (1000.0 + x - 0.2)));
    assert_close(&found, &expected.map(|y| y * 0.1), 1e-5);

    assert_refused(MeasuredSlit::new(&[0.0, 1.0], &[0.0, 0.0]), "area");
    assert_refused(MeasuredSlit::new(&[0.0, 1.0, 0.0], &[1.0; 3]), "twice");
}

#[test]
fn a_spectrum_of_ones_own_is_convolved_and_doubted() {
    let bell = |x: f64, sigma: f64| (-0.5 * ((x - 50.0) / sigma).powi(2)).exp() / sigma;
    let sampled = |step: f64, sigma| {
        let place = |i: i32| 60.0 - step * (f64::from(i) + 0.3 * f64::from(i).sin());
        let points = Vec::from_iter((0..(20.0 / step) as i32).map(place));
        Curve::new(&points, &Vec::from_iter(points.iter().map(|&x| bell(x, sigma)))).unwrap()
    };
    let (at, gaussian) = ([50.7, 49.0, 50.7, 50.0], slit("gaussian:1"));
    let through = |curve: Curve, at: &[f64]| convolve(&curve, &gaussian, &Pixels::new(at).unwrap());
    let (found, notes) = through(sampled(1e-3, 0.3), &at).unwrap();
    assert_close(&found, &at.map(|x| bell(x, 0.3f64.hypot(1.0 / (8.0 * LN_2).sqrt()))), 1e-5);
    assert_eq!(notes, []);
    let told = |curve, at: &[f64]| format!("{:?}", through(curve, at).unwrap().1);
    assert!(told(sampled(0.9, 3.0), &at).contains("too coarsely for this slit"));
    assert!(told(sampled(0.1, 0.02), &at).contains("too coarsely for its lines"));
    assert!(told(sampled(0.1, 3.0), &[59.9, 50.0]).contains("at 1 pixel the slit reaches past"));
    assert_refused(through(sampled(0.1, 3.0), &[61.0]), "outside the spectrum");
    assert_refused(Pixels::new(&[1.0, f64::NAN]), "pixel 1");
    let far = Pixels::new(Grid::uniform(41.0, 42.0, 1.0).unwrap().points()).unwrap();
    assert_refused(convolve(&sampled(0.1, 3.0), &slit("gaussian:R=1"), &far), "too wide");
}
