//! Paths of layers, against a plain sum over their lines and by physics.

use std::f64::consts::LN_2;

use voigt_gpu::absorption::{Background, Curve, Layers, Model, Quantity, Sampling};
use voigt_gpu::linelist::{Conditions, LineList, Mixture, Parameter};
use voigt_gpu::spectrum::{Device, Grid, Options};

use crate::{assert_close, assert_refused, go_on};

const QUANTITIES: [Quantity; 3] =
    [Quantity::OpticalDepth, Quantity::Transmittance, Quantity::Radiance];

pub fn model(points: &[f64], sampling: &Sampling, wing: &str) -> Model {
    let (list, mut options) = (LineList::illustration().unwrap(), Options::default());
    options.wing = wing.parse().unwrap();
    let grid = Grid::from_points(points.into()).unwrap();
    Model::sampled(&list, &grid, sampling, &options, &Device::Cpu).unwrap()
}

/// From rows of temperature, pressure, mole fraction and length.
pub fn layers(rows: &[[f64; 4]]) -> Layers {
    Layers::new(rows.iter().map(|&[kelvin, atm, fraction, length]| {
        let mut gas = Conditions::new(kelvin, atm);
        gas.mixture = Mixture::Fraction(fraction);
        (gas, length)
    }))
}

fn atmosphere() -> Layers {
    layers(&[[291.0, 0.93, 2e-7, 3e5], [219.0, 0.11, 0.02, 4.0], [263.0, 2e-3, 3e-5, 7e5]])
}

fn uneven(low: f64, high: f64, count: usize) -> Vec<f64> {
    let at = |i: usize| (i as f64 + 0.4 * (i as f64).sin()) / count as f64;
    (0..count).map(|i| low + (high - low) * at(i)).collect()
}

fn seen(model: &Model, layers: &Layers, quantity: Quantity) -> Vec<f64> {
    model.path(layers, quantity, go_on).unwrap().values
}

/// In SI units, and then for a cm⁻¹.
fn planck(wavenumber: f64, kelvin: f64) -> f64 {
    let (h, c, k) = (6.626_070_15e-34, 299_792_458.0, 1.380_649e-23);
    let hertz = 100.0 * c * wavenumber;
    2.0 * h * hertz.powi(3) / (c * c) / (h * hertz / (k * kelvin)).exp_m1() * 100.0 * c
}

/// The three quantities, from every line at every point, with the emission summed from the observer back.
fn plain(layers: &Layers, points: &[f64], extra: fn(f64) -> f64, behind: f64) -> [Vec<f64>; 3] {
    let list = LineList::illustration().unwrap();
    let (mut depths, mut radiances) = (vec![0.0f64; points.len()], vec![0.0; points.len()]);
    for (gas, length) in layers.conditions.iter().zip(&layers.lengths).rev() {
        let Mixture::Fraction(fraction) = gas.mixture else { panic!("no fraction") };
        let column =
            fraction * gas.pressure * 0.101_325 / (1.380_649e-23 * gas.temperature) * length;
        let lines = list.lines(gas).unwrap();
        for (i, &x) in points.iter().enumerate() {
            let terms = lines.iter().map(|line| {
                let distance = x - line.centre - line.shift;
                line.strength * voigt_gpu::voigt_profile(distance, line.sigma, line.gamma)
            });
            let own = column * terms.sum::<f64>() + extra(x);
            radiances[i] -= planck(x, gas.temperature) * (-own).exp_m1() * (-depths[i]).exp();
            depths[i] += own;
        }
    }
    let passed = Vec::from_iter(depths.iter().map(|depth| (-depth).exp()));
    (0..points.len()).for_each(|i| radiances[i] += passed[i] * planck(points[i], behind));
    [depths, passed, radiances]
}

#[test]
fn a_path_is_the_plain_sum_over_its_layers() {
    let points = uneven(2140.0, 2160.0, 700);
    let model = model(&points, &Sampling::Points, "none");
    // More layers than one batch holds.
    let row = |i: f64| [250.0 + 60.0 * i.sin(), (-i / 6.0).exp(), 1e-7 * (1.0 + i), 2e4 + 1e3 * i];
    let mut layers = layers(&Vec::from_iter((0..37).map(|i| row(f64::from(i)))));
    let haze = Curve::new(&[2170.0, 2150.0, 2130.0], &[0.02, 0.0, 0.02]).unwrap();
    layers.extra_depths = vec![haze; 37];
    let expected = plain(&layers, &points, |x| 1e-3 * (x - 2150.0).abs(), 300.0);
    for (quantity, expected) in QUANTITIES.into_iter().zip(expected) {
        layers.background =
            (quantity == Quantity::Radiance).then_some(Background::BlackBody(300.0));
        assert_close(&seen(&model, &layers, quantity), &expected, 1e-7);
    }
}

#[test]
fn thin_layers_and_the_wings_of_plancks_law_keep_their_digits() {
    let points = [1e-6, 0.3, 2147.08, 9e3, 6e4];
    let thin = layers(&[[180.0, 1e-3, 1e-12, 1e-3], [150.0, 0.5, 1e-15, 1.0]]);
    let [.., expected] = plain(&thin, &points, |_| 0.0, 1e-300);
    assert!(expected.iter().all(|&value| value > 0.0));
    let found = seen(&model(&points, &Sampling::Points, "none"), &thin, Quantity::Radiance);
    assert_close(&found, &expected, 1e-8);
}

#[test]
fn paths_obey_kirchhoffs_law_and_may_be_split() {
    let points = uneven(2100.0, 2110.0, 300);
    let model = model(&points, &Sampling::Points, "none");
    let black = Vec::from_iter(points.iter().map(|&x| planck(x, 270.0)));
    let opaque = layers(&[[900.0, 1.0, 0.1, 10.0], [270.0, 1.0, 1.0, 1e7]]);
    assert_close(&seen(&model, &opaque, Quantity::Radiance), &black, 1e-13);

    let mut isothermal = atmosphere();
    isothermal.conditions.iter_mut().for_each(|gas| gas.temperature = 270.0);
    isothermal.background = Some(Background::BlackBody(270.0));
    assert_close(&seen(&model, &isothermal, Quantity::Radiance), &black, 1e-13);

    let (whole, mut split) = (atmosphere(), atmosphere());
    split.conditions.insert(1, whole.conditions[1].clone());
    split.lengths.splice(1..2, [1.1, 2.9]);
    for quantity in QUANTITIES {
        assert_close(&seen(&model, &split, quantity), &seen(&model, &whole, quantity), 1e-8);
    }
}

#[test]
fn a_moved_slit_and_means_act_on_the_final_radiance() {
    const STEP: f64 = 2e-4;
    let (pixels, mut layers) = (uneven(2146.6, 2147.6, 9), atmosphere());
    let fine = Vec::from_iter((0..15_000).map(|i| 2145.6 + STEP * (f64::from(i) + 0.5)));
    layers.background = Some(Background::BlackBody(240.0));
    let [.., radiance] = plain(&layers, &fine, |_| 0.0, 240.0);

    let means = seen(
        &model(&[2146.0, 2147.0, 2147.2], &Sampling::Mean, "none"),
        &layers,
        Quantity::Radiance,
    );
    let mean = |own: &[f64]| own.iter().sum::<f64>() / own.len() as f64;
    assert_close(&means, &[mean(&radiance[2000..7000]), mean(&radiance[7000..8000])], 1e-5);

    (layers.shift, layers.velocity) = (0.07, 21.0);
    let stretch = ((299_792.458 - 21.0) / (299_792.458 + 21.0f64)).sqrt();
    let expected = pixels.iter().map(|pixel| {
        let weight = |x: &f64| (-4.0 * LN_2 * ((x * stretch + 0.07 - pixel) / 0.2).powi(2)).exp();
        let sum: f64 = fine.iter().zip(&radiance).map(|(x, value)| weight(x) * value).sum();
        sum / fine.iter().map(weight).sum::<f64>()
    });
    let model = model(&pixels, &Sampling::Slit("gaussian:0.2".parse().unwrap()), "none");
    assert_close(&seen(&model, &layers, Quantity::Radiance), &Vec::from_iter(expected), 1e-5);
}

#[test]
fn a_narrow_line_of_the_background_is_not_missed() {
    let mut empty = layers(&[[250.0, 1.0, 0.0, 1.0]]);
    let points = [2000.0, 2100.3131, 2100.3132, 2100.3134, 2200.0];
    let spike = Curve::new(&points, &[0.0, 0.0, 5.0, 0.0, 0.0]).unwrap();
    empty.background = Some(Background::Spectrum(spike));
    let model = model(&[2099.0, 2101.0], &Sampling::Mean, "none");
    assert_close(&seen(&model, &empty, Quantity::Radiance), &[5.0 * 3e-4 / 4.0], 1e-7);
}

/// Changes a parameter of one layer by a small step times `sign`, and gives the step.
fn nudge(layers: &mut Layers, parameter: &Parameter, layer: usize, sign: f64) -> f64 {
    let gas = &mut layers.conditions[layer];
    let value = match (parameter, &mut gas.mixture) {
        (Parameter::Temperature, _) => &mut gas.temperature,
        (Parameter::Pressure, _) => &mut gas.pressure,
        (Parameter::MoleFraction, Mixture::Fraction(fraction)) => fraction,
        (Parameter::Shift, _) => &mut layers.shift,
        (Parameter::Velocity, _) => &mut layers.velocity,
        _ => &mut layers.lengths[layer],
    };
    let step = 1e-3 * value.abs();
    *value += sign * step;
    step
}

#[test]
fn each_layers_derivatives_match_differences() {
    use Parameter::{MoleFraction, PathLength, Pressure, Shift, Temperature, Velocity};
    let points = uneven(2146.5, 2148.0, 40);
    let all = [Velocity, Temperature, Pressure, Shift, MoleFraction, PathLength];
    // The cut at 0.4 cm⁻¹ puts steps in the spectrum, which move with it.
    let cases = [("", "none"), ("gaussian:0.1nm", "0.4"), ("triangular:R=9000", "none")];
    for ((slit, wing), quantity) in cases.into_iter().flat_map(|own| QUANTITIES.map(|q| (own, q))) {
        let sampling = slit.parse().map_or(Sampling::Points, Sampling::Slit);
        let (model, mut layers) = (model(&points, &sampling, wing), atmosphere());
        let mut parameters = all.to_vec();
        match slit {
            "" => parameters.retain(|own| ![Shift, Velocity].contains(own)),
            _ => (layers.shift, layers.velocity) = (-0.1, -9.0),
        }
        layers.extra_depths = [0.1, 0.0, 0.3].map(Curve::from).into();
        layers.background =
            (quantity == Quantity::Radiance).then_some(Background::BlackBody(280.0));
        let found = model.path_derivatives(&layers, quantity, &parameters, go_on).unwrap();
        assert_close(&found.spectra.values, &seen(&model, &layers, quantity), 1e-7);
        for (parameter, slopes) in parameters.iter().zip(&found.slopes) {
            let count = if [Shift, Velocity].contains(parameter) { 1 } else { 3 };
            assert_eq!(slopes.len(), count * points.len());
            for (layer, slopes) in slopes.chunks(points.len()).enumerate() {
                let [(step, above), (_, below)] = [1.0, -1.0].map(|sign| {
                    let mut near = layers.clone();
                    (nudge(&mut near, parameter, layer, sign), seen(&model, &near, quantity))
                });
                let largest = slopes.iter().fold(0.0, |most: f64, slope| most.max(slope.abs()));
                for (i, slope) in slopes.iter().enumerate() {
                    let error = (slope - (above[i] - below[i]) / (2.0 * step)).abs() / largest;
                    assert!(error < 3e-4, "{slit} {quantity} {parameter} {layer} {i}: {error}");
                }
            }
        }
    }
}

#[test]
fn a_moved_model_has_the_lines_that_move_into_view() {
    let slit = Sampling::Slit("box:0.1".parse().unwrap());
    let (mut moved, still) = (atmosphere(), model(&[2147.08], &slit, "0.5"));
    moved.shift = 1.9;
    let found = seen(&model(&[2148.98], &slit, "0.5"), &moved, Quantity::OpticalDepth);
    assert!(found[0] > 1.0);
    assert_close(&found, &seen(&still, &atmosphere(), Quantity::OpticalDepth), 1e-5);
    moved.shift = 30.0;
    assert_refused(still.path(&moved, Quantity::OpticalDepth, go_on), "move its grid");
}

#[test]
fn a_bad_path_is_refused_with_its_cause() {
    let model = model(&[2100.0, 2101.0], &Sampling::Points, "none");
    let refuse = |change: fn(&mut Layers), quantity, words| {
        let mut layers = atmosphere();
        change(&mut layers);
        assert_refused(model.path(&layers, quantity, go_on), words);
    };
    let [depth, _, radiance] = QUANTITIES;
    refuse(|_| {}, Quantity::CrossSection, "a path gives an optical depth");
    refuse(|own| *own = Layers::default(), depth, "one layer at least");
    refuse(|own| own.lengths.truncate(2), depth, "3 layers need as many lengths");
    refuse(|own| own.lengths[1] = -1.0, depth, "in layer 2 of 3, the path length");
    refuse(|own| own.conditions[0].mixture = Mixture::Unstated, depth, "needs a mole fraction");
    refuse(|own| own.extra_depths = vec![f64::NAN.into(); 3], depth, "the extra depth");
    refuse(|own| own.background = Some(Background::BlackBody(3.0)), depth, "only for");
    refuse(|own| own.shift = 0.1, radiance, "needs a slit");
    refuse(|own| own.velocity = 3e5, radiance, "below that of light");
    let short = |own: &mut Layers| {
        own.extra_depths = vec![Curve::new(&[2000.0, 2100.5], &[0.0; 2]).unwrap(); 3]
    };
    refuse(short, radiance, "is needed from 2100 to 2101");
    assert_refused(model.compute(&atmosphere().conditions, radiance, Some(1.0), go_on), "layers");
    assert_refused(
        model.path_derivatives(&atmosphere(), depth, &[Parameter::Shift], go_on),
        "slit",
    );
}
