//! Many conditions in one call, and models that take bins or a slit.

use std::ops::ControlFlow;

use voigt_gpu::absorption::{Model, Quantity, Sampling, Spectra};
use voigt_gpu::linelist::Conditions;
use voigt_gpu::spectrum::{Grid, Wing};

use crate::Setup;
use crate::model::{grid, invented, two_bands};
use crate::oracle::Expected;

type Body = fn(&Setup);

pub const ON_EVERY_SETUP: [(&str, Body); 3] = [
    ("the_pressures_of_a_temperature_share_a_crowded_list", pressures),
    ("a_model_gives_means_and_the_view_through_a_slit", sampled),
    ("a_model_takes_other_shares_of_its_broadeners", other_shares),
];

pub fn compute(model: &Model, conditions: &[Conditions]) -> Spectra {
    model.compute(conditions, Quantity::CrossSection, None, |_| ControlFlow::Continue(())).unwrap()
}

fn pressures(setup: &Setup) {
    let list = invented(20_000, |rng| 2002.0 + 0.3 * rng.f64());
    let grid = Grid::from_points(
        (0..200).map(|i| 2002.1 + 1e-6 * f64::from(i - 100).powi(3) * 4.0).collect(),
    )
    .unwrap();
    // In no order, and with one temperature that has a single pressure.
    let pressures = [3e-3, 100.0, 0.0, 1e-7, 0.4, 0.03, 9.0, 1.0];
    let mut conditions = Vec::from_iter(
        pressures
            .iter()
            .flat_map(|&atm| [150.0, 2600.0].map(|kelvin| Conditions::new(kelvin, atm))),
    );
    conditions.insert(5, Conditions::new(700.0, 0.1));
    for (wing, pedestal) in
        [(Wing::None, false), (Wing::Distance(2.5), true), (Wing::HalfWidths(50.0), false)]
    {
        let setup = setup.cut(wing, pedestal);
        let model = Model::new(&list, &grid, &setup.options, &setup.device).unwrap();
        for (at, found) in
            conditions.iter().zip(compute(&model, &conditions).values.chunks(grid.len()))
        {
            let expected =
                Expected::new(&list.lines(at).unwrap(), grid.points(), &setup.options, 7);
            expected.assert_met(
                &format!("{} {at:?}, wing {wing}", setup.name),
                found,
                setup.options.precision,
            );
        }
    }
}

/// Against Simpson's rule on the sum's definition.
fn sampled(setup: &Setup) {
    const STEP: f64 = 5e-4;
    let (list, edges) = (two_bands(60), Grid::uniform(2000.5, 2001.5, 0.25).unwrap());
    let conditions =
        [Conditions::new(900.0, 0.3), Conditions::new(250.0, 0.02), Conditions::new(900.0, 0.01)];
    let [means, seen] =
        [Sampling::Mean, Sampling::Slit("triangular:0.25".parse().unwrap())].map(|sampling| {
            compute(
                &Model::sampled(&list, &edges, &sampling, &setup.options, &setup.device).unwrap(),
                &conditions,
            )
        });
    assert_eq!(means.grid.points(), [2000.625, 2000.875, 2001.125, 2001.375]);
    for (index, at) in conditions.iter().enumerate() {
        let lines = list.lines(at).unwrap();
        let integral = |start: f64, weight: &dyn Fn(f64) -> f64| -> f64 {
            let term = |i: u32| {
                let (x, simpson) = (
                    start + STEP * f64::from(i),
                    if i.is_multiple_of(500) { 1.0 } else { f64::from(2 + 2 * (i % 2)) },
                );
                let values = lines.iter().map(|l| {
                    l.strength * voigt_gpu::voigt_profile(x - l.centre - l.shift, l.sigma, l.gamma)
                });
                simpson * weight(x - start) * values.sum::<f64>()
            };
            (0..=500).map(term).sum::<f64>() * STEP / 3.0 / 0.25
        };
        for (bin, &low) in edges.points()[..4].iter().enumerate() {
            let mean = integral(low, &|_| 1.0);
            let view = integral(low - 0.25, &|x| x / 0.25) + integral(low, &|x| 1.0 - x / 0.25);
            let found = [means.values[4 * index + bin], seen.values[5 * index + bin]];
            assert!(
                (found[0] / mean - 1.0).abs() < 1e-4 && (found[1] / view - 1.0).abs() < 1e-4,
                "{found:?} for {mean} and {view}"
            );
        }
    }
}

fn other_shares(setup: &Setup) {
    let (list, mut shared, mut own) = (two_bands(40), Conditions::default(), Conditions::default());
    (shared.broadeners, own.self_fraction) = (Some("air=0.7,self=0.3".parse().unwrap()), Some(0.3));
    let model = Model::new(&list, &grid(), &setup.options, &setup.device).unwrap();
    let expected = Expected::new(&list.lines(&own).unwrap(), grid().points(), &setup.options, 9);
    expected.assert_met(
        "other shares",
        &compute(&model, &[shared]).values,
        setup.options.precision,
    );
}
