//! Derivatives, against differences of each line of the direct sum.
//!
//! Differences of the sixth order, with steps that suit each line at each point, are good to 1e-9.

use std::ops::ControlFlow;

use voigt_gpu::absorption::{Derivatives, Model, Quantity, Sampling};
use voigt_gpu::linelist::{Conditions, LineList, Mixture, Parameter, Result};
use voigt_gpu::spectrum::{Device, Grid, Line, Options, Wing};
use voigt_gpu::voigt_profile;

use crate::model::{invented, two_bands};

pub const ALL: [(&str, fn()); 4] = [
    ("derivatives::hold_at_every_point", at_every_point),
    ("derivatives::hold_at_no_pressure_and_at_the_ends_of_the_fractions", at_the_ends),
    ("derivatives::pass_through_quantities_bins_and_slits", through_samplings),
    ("derivatives::that_do_not_exist_are_refused", refusals),
];

const CENTRAL: [(f64, f64); 6] =
    [(-3.0, -1.0), (-2.0, 9.0), (-1.0, -45.0), (1.0, 45.0), (2.0, -9.0), (3.0, 1.0)];
const FORWARD: [(f64, f64); 7] = [
    (0.0, -147.0),
    (1.0, 360.0),
    (2.0, -450.0),
    (3.0, 400.0),
    (4.0, -225.0),
    (5.0, 72.0),
    (6.0, -10.0),
];

fn derivatives(
    model: &Model,
    at: &Conditions,
    quantity: (Quantity, Option<f64>),
    parameters: &[Parameter],
) -> Result<Derivatives> {
    model.derivatives(std::slice::from_ref(at), quantity.0, quantity.1, parameters, |_| {
        ControlFlow::Continue(())
    })
}

fn moved(at: &Conditions, parameter: &Parameter, by: f64) -> Conditions {
    let mut at = at.clone();
    match (parameter, &mut at.mixture) {
        (Parameter::Temperature, _) => at.temperature += by,
        (Parameter::Pressure, _) => at.pressure += by,
        (Parameter::SelfFraction, _) => at.self_fraction = at.self_fraction.map(|own| own + by),
        (Parameter::MoleFraction, Mixture::Fraction(fraction)) => *fraction += by,
        (_, Mixture::Named(shares)) => {
            *shares = format!("CO={}", shares.iter().next().unwrap().1 + by).parse().unwrap()
        }
        _ => {}
    }
    at
}

/// The cut stays where the unmoved line has it.
fn term(line: &Line, unmoved: &Line, x: f64, options: &Options) -> f64 {
    let (reach, distance) = (options.wing.reach(unmoved), x - unmoved.centre - unmoved.shift);
    if x <= line.centre - reach
        || line.centre + reach < x
        || (options.remove_pedestal && distance.abs() >= reach)
    {
        return 0.0;
    }
    let at = |distance| voigt_profile(distance, line.sigma, line.gamma);
    let pedestal = if options.remove_pedestal { at(options.wing.reach(line)) } else { 0.0 };
    line.strength * (at(x - line.centre - line.shift) - pedestal)
}

/// `size` is the x of the contract's x·∂σ/∂x.
#[track_caller]
fn check(
    list: &LineList,
    options: &Options,
    at: &Conditions,
    (parameter, size): (Parameter, f64),
    (rule, step): (&[(f64, f64)], f64),
) {
    let grid = Grid::uniform(2000.9, 2003.7, 0.0011).unwrap();
    let model = Model::new(list, &grid, options, &Device::Cpu).unwrap();
    let found = derivatives(
        &model,
        at,
        (Quantity::CrossSection, None),
        &[Parameter::Temperature, parameter.clone()],
    )
    .unwrap();
    let lines = list.lines(at).unwrap();
    let around = Vec::from_iter(
        rule.iter().map(|(steps, _)| list.lines(&moved(at, &parameter, steps * step)).unwrap()),
    );
    let floor = 1e-12 * found.spectra.values.iter().copied().fold(0.0, f64::max);
    for (i, &x) in grid.points().iter().enumerate().step_by(lines.len() / 100 + 7) {
        let [mut value, mut slope, mut bound] = [0.0; 3];
        for (k, line) in lines.iter().enumerate() {
            let terms = rule
                .iter()
                .zip(&around)
                .map(|((_, weight), lines)| weight * term(&lines[k], line, x, options));
            let (own, own_slope) =
                (term(line, line, x, options), terms.sum::<f64>() / (60.0 * step));
            (value, slope, bound) =
                (value + own, slope + own_slope, bound + own.abs() + (size * own_slope).abs());
        }
        let errors = [found.spectra.values[i] - value, size * (found.slopes[1][i] - slope)]
            .map(|error| error.abs() / bound.max(floor).max(1e-300));
        assert!(
            errors[0] <= 1e-8 && errors[1] <= 1e-7,
            "{parameter} at {x} under {at:?}, {options:?}: {errors:?}"
        );
    }
}

fn cut(wing: Wing, remove_pedestal: bool) -> Options {
    let mut options = Options::default();
    (options.wing, options.remove_pedestal) = (wing, remove_pedestal);
    options
}

fn at_every_point() {
    let wings =
        [cut(Wing::None, false), cut(Wing::Distance(2.0), true), cut(Wing::HalfWidths(50.0), true)];
    for (list, options) in
        [30, 2500].map(two_bands).iter().flat_map(|list| wings.map(|options| (list, options)))
    {
        // The differences stay between two rows of the partition sums.
        for (kelvin, atm) in [(215.0, 1e-5), (1495.0, 0.15), (295.0, 1.0), (805.0, 30.0)] {
            let mut at = Conditions::new(kelvin, atm);
            at.mixture = Mixture::Fraction(0.2);
            check(list, &options, &at, (Parameter::Temperature, kelvin), (&CENTRAL, 1e-4 * kelvin));
            check(list, &options, &at, (Parameter::Pressure, atm), (&CENTRAL, 1e-3 * atm));
            check(list, &options, &at, (Parameter::MoleFraction, 0.2), (&CENTRAL, 1e-2));
        }
    }
}

fn at_the_ends() {
    let (options, mut at) = (Options::default(), Conditions::new(605.0, 0.0));
    for list in [30, 2500].map(two_bands) {
        check(&list, &options, &at, (Parameter::Pressure, 0.01), (&FORWARD, 1e-5));
        check(&list, &options, &at, (Parameter::Temperature, 605.0), (&CENTRAL, 0.01));
    }
    let list = two_bands(400);
    at.pressure = 0.5;
    for (fraction, step) in [(0.0, 2e-3), (1.0, -2e-3)] {
        let [mut own, mut named] = [at.clone(), at.clone()];
        (own.self_fraction, named.mixture) =
            (Some(fraction), format!("CO={fraction}").parse().unwrap());
        check(&list, &options, &own, (Parameter::SelfFraction, 1.0), (&FORWARD, step));
        check(
            &list,
            &options,
            &named,
            ("mole_fraction:CO".parse().unwrap(), 1.0),
            (&FORWARD, step),
        );
    }
}

/// Against differences of the values, which have tests of their own.
fn through_samplings() {
    let list = invented(200, |rng| 2001.0 + rng.f64());
    let (grid, mut at) =
        (Grid::uniform(2000.8, 2002.2, 0.1).unwrap(), Conditions::new(1505.0, 0.4));
    at.mixture = Mixture::Fraction(0.3);
    // A path whose greatest optical depth is near 1.
    let model = Model::new(&list, &grid, &Options::default(), &Device::Cpu).unwrap();
    let absorption =
        derivatives(&model, &at, (Quantity::AbsorptionCoefficient, None), &[]).unwrap();
    let path = 1.0 / absorption.spectra.values.into_iter().fold(0.0, f64::max);
    let parameters = [
        (Parameter::Temperature, 1505.0),
        (Parameter::Pressure, 0.4),
        (Parameter::MoleFraction, 0.3),
        (Parameter::PathLength, path),
    ];
    for sampling in
        [Sampling::Points, Sampling::Mean, Sampling::Slit("gaussian:0.07".parse().unwrap())]
    {
        let model =
            Model::sampled(&list, &grid, &sampling, &cut(Wing::Distance(0.6), false), &Device::Cpu)
                .unwrap();
        for (quantity, length, count) in
            [(Quantity::AbsorptionCoefficient, None, 3), (Quantity::Transmittance, Some(path), 4)]
        {
            let names = Vec::from_iter(parameters[..count].iter().map(|own| own.0.clone()));
            let found = derivatives(&model, &at, (quantity, length), &names).unwrap();
            let tolerance = if sampling == Sampling::Points { 1e-5 } else { 3e-3 };
            for ((parameter, size), slopes) in parameters.iter().zip(&found.slopes) {
                let [below, above] = [-3e-4 * size, 3e-4 * size].map(|by| {
                    let length = length.map(|length| {
                        if *parameter == Parameter::PathLength { length + by } else { length }
                    });
                    derivatives(&model, &moved(&at, parameter, by), (quantity, length), &[])
                        .unwrap()
                        .spectra
                        .values
                });
                let expected = Vec::from_iter(
                    below.iter().zip(above).map(|(below, above)| (above - below) / (6e-4 * size)),
                );
                let largest = expected.iter().fold(0.0, |most: f64, slope| most.max(slope.abs()));
                let worst = expected
                    .iter()
                    .zip(slopes)
                    .fold(0.0, |most: f64, (a, b)| most.max((a - b).abs()));
                assert!(
                    largest > 0.0 && worst < tolerance * largest,
                    "{quantity} by {parameter}, {sampling}: {worst:e} of {largest:e}"
                );
            }
        }
    }
}

fn refusals() {
    let (list, own) = (two_bands(5), LineList::from(vec![Line::new(2001.0, 1.0, 0.1, 0.1)]));
    let cases = [
        (&list, Sampling::bins("k").unwrap(), "temperature", "k-coefficients have no derivatives"),
        (&list, Sampling::Points, "path_length", "do not depend on path_length"),
        (&list, Sampling::Points, "mole_fraction:H2O", "do not depend on mole_fraction:H2O"),
        (&list, Sampling::Points, "mole_fraction:CO", "no mole fraction for CO"),
        (&own, Sampling::Points, "pressure", "your own lines"),
    ];
    for (list, sampling, parameter, words) in cases {
        let grid = Grid::uniform(2000.0, 2002.0, 0.5).unwrap();
        let model =
            Model::sampled(list, &grid, &sampling, &Options::default(), &Device::Cpu).unwrap();
        let found = derivatives(
            &model,
            &Conditions::default(),
            (Quantity::CrossSection, None),
            &[parameter.parse().unwrap()],
        );
        let message = found.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert!("density".parse::<Parameter>().unwrap_err().to_string().contains("not \"density\""));
}
