//! One prepared list, under many conditions.

use std::ops::ControlFlow;

use fastrand::Rng;
use rayon::ThreadPoolBuilder;
use voigt_gpu::absorption::{self, Model, Quantity, Request, Source};
use voigt_gpu::linelist::{Conditions, LineList, Mixture, ReadOptions};
use voigt_gpu::spectrum::{Device, Grid, Method, Precision, Wing};

use crate::Setup;
use crate::oracle::Expected;
use crate::support::points::log_uniform;

type Body = fn(&Setup);

pub const ON_EVERY_SETUP: [(&str, Body); 6] = [
    ("a_sparse_list_from_70_to_3000_k_and_0_to_100_atm", |setup| everywhere(setup, 40, 3)),
    ("a_crowded_list_from_70_to_3000_k_and_0_to_100_atm", |setup| everywhere(setup, 3000, 37)),
    ("microwave_to_visible_on_a_logarithmic_grid", microwave_to_visible),
    ("bits_depend_on_neither_threads_nor_earlier_spectra", bits),
    ("compute_gives_a_model_s_spectra_and_notes", as_compute),
    ("bad_conditions_are_refused_and_harm_nothing", refusals),
];

/// Invented lines of three isotopologues of CO, unsorted, at the positions that `centre` draws.
pub fn invented(count: usize, centre: impl Fn(&mut Rng) -> f64) -> LineList {
    let rng = &mut Rng::with_seed(11);
    let mut column =
        |value: &dyn Fn(&mut Rng) -> f64| Vec::from_iter((0..count).map(|_| value(rng)));
    let columns = [
        ("molec_id", vec![5.0; count]),
        ("local_iso_id", column(&|rng| [1.0, 1.0, 1.0, 2.0, 3.0][rng.usize(..5)])),
        ("nu", column(&centre)),
        ("sw", column(&|rng| log_uniform(rng, 1e-60, 1e-20))),
        ("elower", column(&|rng| 20_000.0 * rng.f64().powi(2))),
        ("gamma_air", column(&|rng| 0.05 + 0.035 * rng.f64())),
        ("gamma_self", column(&|rng| 0.06 + 0.05 * rng.f64())),
        ("n_air", column(&|rng| f64::from(rng.u8(66..78)) / 100.0)),
        ("delta_air", column(&|rng| -0.006 * rng.f64())),
    ];
    let columns = columns.each_ref().map(|(name, values)| (*name, &values[..]));
    LineList::from_columns(&columns, &ReadOptions::default()).unwrap()
}

/// Two bands with a gap between them, of which the second runs off [`grid`].
pub fn two_bands(count: usize) -> LineList {
    invented(count, |rng| if rng.bool() { 2001.0 } else { 2007.95 } + 0.1 * rng.f64())
}

pub fn grid() -> Grid {
    Grid::uniform(1998.0, 2008.0, 0.002).unwrap()
}

#[track_caller]
pub fn assert_right(
    setup: &Setup,
    model: &Model,
    list: &LineList,
    conditions: &Conditions,
    stride: usize,
) {
    let (options, Conditions { temperature, pressure, .. }) = (&setup.options, conditions);
    let what = format!("{} at {temperature} K and {pressure} atm, {options:?}", setup.name);
    let expected =
        Expected::new(&list.lines(conditions).unwrap(), model.grid().points(), options, stride);
    expected.assert_met(&what, &model.evaluate(conditions).unwrap(), options.precision);
}

fn everywhere(setup: &Setup, count: usize, stride: usize) {
    let list = two_bands(count);
    let mut conditions: Vec<_> = [
        (70.0, 0.0),
        (3000.0, 0.0),
        (1000.0, 1e-9),
        (2000.0, 1e-4),
        (70.0, 2e-3),
        (296.0, 0.02),
        (1000.0, 0.1),
        (296.0, 1.0),
        (3000.0, 100.0),
        (70.0, 100.0),
    ]
    .map(|(kelvin, atm)| Conditions::new(kelvin, atm))
    .into();
    conditions[6].mixture = Mixture::Fraction(0.6);
    let (distance, widths) = (Wing::Distance(2.5), Wing::HalfWidths(50.0));
    for (wing, pedestal) in
        [(Wing::None, false), (distance, false), (distance, true), (widths, false), (widths, true)]
    {
        let setup = setup.cut(wing, pedestal);
        let model = Model::new(&list, &grid(), &setup.options, &setup.device).unwrap();
        conditions
            .iter()
            .for_each(|conditions| assert_right(&setup, &model, &list, conditions, stride));
    }
}

fn microwave_to_visible(setup: &Setup) {
    let list = invented(150, |rng| log_uniform(rng, 1e-3, 3e4));
    let grid = Grid::from_points((0..4000).map(|i| 0.01 * (f64::from(i) / 280.0).exp()).collect())
        .unwrap();
    for setup in [setup.clone(), setup.cut(Wing::Distance(25.0), true), setup.by(Method::Direct)] {
        let model = Model::new(&list, &grid, &setup.options, &setup.device).unwrap();
        for conditions in [Conditions::new(150.0, 1e-7), Conditions::new(2500.0, 3.0)] {
            assert_right(&setup, &model, &list, &conditions, 1);
        }
    }
}

fn bits(setup: &Setup) {
    let (list, hot) = (two_bands(30_000), Conditions::new(1000.0, 0.1));
    let with = |threads, earlier: &[Conditions]| {
        ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let model = Model::new(&list, &grid(), &setup.options, &setup.device).unwrap();
            earlier.iter().for_each(|conditions| drop(model.evaluate(conditions).unwrap()));
            model.evaluate(&hot).unwrap().into_iter().map(f64::to_bits).collect::<Vec<_>>()
        })
    };
    assert!(with(1, &[]) == with(5, &[Conditions::new(100.0, 1e-3), Conditions::new(300.0, 9.0)]));
}

fn as_compute(setup: &Setup) {
    let (list, mut request, go_on) =
        (two_bands(40), Request::default(), |_| ControlFlow::Continue(()));
    request.conditions = vec![Conditions::new(220.0, 1e-3), Conditions::new(296.0, 1.0)];
    request
        .conditions
        .iter_mut()
        .for_each(|conditions| conditions.mixture = Mixture::Fraction(0.01));
    let coarse = Grid::uniform(1998.0, 2008.0, 0.02).unwrap();
    (request.grid, request.options) = (Some(coarse.clone()), setup.options);
    (request.quantity, request.path_length) = (Quantity::Transmittance, Some(100.0));
    let model = Model::new(&list, &coarse, &setup.options, &setup.device).unwrap();
    let spectra =
        model.compute(&request.conditions, request.quantity, request.path_length, go_on).unwrap();
    let streamed =
        absorption::compute(Source::List(&list), &request, &setup.device, go_on).unwrap();
    assert_eq!((&spectra.grid, &spectra.notes), (&streamed.grid, &streamed.notes));
    assert_eq!((spectra.lines, &spectra.molecules), (streamed.lines, &streamed.molecules));
    // A transmittance's error is less than its optical depth's relative one.
    let contract = if setup.options.precision == Precision::F32 { 1e-5 } else { 1e-8 };
    approx::assert_abs_diff_eq!(spectra.values[..], streamed.values[..], epsilon = contract);
    if !matches!(setup.device, Device::Cpu) {
        assert_eq!(spectra.values, streamed.values, "a GPU gets even a short list only once");
    }
    assert!(spectra.values.iter().any(|&value| value < 0.99));
    assert_eq!(spectra.lines, 40);
    assert!(
        spectra.notes.iter().any(|note| note.to_string().contains("too coarse")),
        "{:?}",
        spectra.notes
    );
}

fn refusals(setup: &Setup) {
    let list = two_bands(40);
    let model = Model::new(&list, &grid(), &setup.options, &setup.device).unwrap();
    for (conditions, cause) in [
        (Conditions::new(-1.0, 1.0), "temperature"),
        (Conditions::new(296.0, f64::NAN), "pressure"),
        (Conditions::new(1e6, 1.0), "partition"),
        (Conditions::new(296.0, 1e200), "at most 1e100"),
    ] {
        let message = model.evaluate(&conditions).unwrap_err().to_string();
        assert!(message.contains(cause), "{message:?} does not mention {cause:?}");
    }
    assert_right(setup, &model, &list, &Conditions::default(), 7);

    let no_points = Grid::from_points(vec![]).unwrap();
    for (list, grid) in [(&list, &no_points), (&LineList::default(), &grid())] {
        let model = Model::new(list, grid, &setup.options, &setup.device).unwrap();
        assert_eq!(model.evaluate(&Conditions::default()).unwrap(), vec![0.0; grid.len()]);
    }
}
