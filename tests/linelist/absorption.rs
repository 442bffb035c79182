//! The entry point: grids, quantities, tables, warnings and progress.

use std::ops::ControlFlow;

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::absorption::{Quantity, Request, Source, Spectra, compute};
use voigt_gpu::linelist::{Conditions, Error, Files, Mixture, ReadOptions, Result, Stage};
use voigt_gpu::spectrum::{Device, Grid, Line, Wing};

use crate::fixtures::{CO, Folder, Record, band};
use crate::{assert_noted, assert_refused, lines_at, read};

pub fn tests() -> Vec<Trial> {
    tests![
        a_chosen_grid_covers_and_resolves_the_lines,
        a_grid_that_misses_the_lines_gets_a_warning,
        coarse_points_get_a_warning_only_where_lines_are,
        a_table_has_the_bits_of_its_streamed_spectra,
        a_long_list_s_table_agrees_with_its_streamed_spectra,
        quantities_follow_from_the_number_density,
        a_second_molecule_is_noticed_while_streaming,
        progress_rises_to_one_and_can_cancel,
        a_bad_request_is_refused,
    ]
}

fn spectra(source: Source, ask: impl FnOnce(&mut Request)) -> Result<Spectra> {
    let mut request = Request::default();
    ask(&mut request);
    compute(source, &request, &Device::Cpu, |_| ControlFlow::Continue(()))
}

fn files(folder: &Folder, text: &str) -> Files {
    Files::open([folder.write("a.par", text)], &ReadOptions::default()).unwrap()
}

fn a_chosen_grid_covers_and_resolves_the_lines() {
    let list = read("a.par", band(40)).unwrap();
    for (atm, least_share) in [(1e-6, 0.9999), (1.0, 0.98), (20.0, 0.98)] {
        let at = vec![Conditions::new(296.0, atm)];
        let found = spectra(Source::List(&list), |request| request.conditions = at).unwrap();
        let points = found.grid.points();
        let area = found.values.iter().sum::<f64>() * (points[1] - points[0]);
        let share = area / lines_at(&list, 296.0, atm).iter().map(|l| l.strength).sum::<f64>();
        assert!((least_share..1.0 + 1e-6).contains(&share), "{share} at {atm} atm");
        assert_noted(&found.notes, "note", "chose the range");
        assert!(found.notes.iter().all(|note| !note.is_warning));
    }

    let own = [Line::new(-3e-9, 1.0, 1e-11, 0.0), Line::new(0.0, 1e-30, 1e-20, 0.0)];
    let found = spectra(Source::Lines(&own), |_| ()).unwrap();
    assert!(found.grid.points()[0] < -3.1e-9 && found.grid.len() < 10_000, "{:?}", found.notes);
}

fn a_grid_that_misses_the_lines_gets_a_warning() {
    let own = [Line::new(5.0, 1.0, 0.0, 0.1), Line::new(500.0, 1.0, 0.0, 1e-6)];
    let notes = |range, step| {
        let ask = |request: &mut Request| (request.range, request.step) = (Some(range), Some(step));
        spectra(Source::Lines(&own), ask).unwrap().notes
    };
    assert_eq!(notes((0.0, 10.0), 0.09), []);
    assert_noted(&notes((0.0, 10.0), 0.11), "warning", "too coarse");
    assert_noted(&notes((0.0, 10.0), 0.11), "warning", "use 0.05 or less");
    assert_noted(&notes((600.0, 700.0), 1.0), "warning", "from 5.000 to 500.000");
    assert_noted(&notes((0.0, 10.0), 1000.0), "warning", "too coarse");
    assert_eq!(notes((5.0, 5.0), 1000.0), []);
}

fn coarse_points_get_a_warning_only_where_lines_are() {
    let own = [Line::new(5.0, 1.0, 0.0, 0.1), Line::new(50.0, 1.0, 0.0, 0.1)];
    let even =
        |start: f64, step: f64, count: u32| (0..count).map(move |i| start + step * f64::from(i));
    let notes = |points: Vec<f64>| {
        spectra(Source::Lines(&own), |request| request.grid = Grid::from_points(points).ok())
            .unwrap()
            .notes
    };
    assert_eq!(notes(even(0.0, 0.09, 1000).collect()), []);
    assert_noted(
        &notes(even(0.0, 0.11, 1000).collect()),
        "warning",
        "step of 1.10e-1 is too coarse",
    );
    // Coarse beyond the lines; two windows with a line between them; coarse at the second line.
    assert_eq!(notes(even(0.0, 0.05, 1200).chain(even(60.0, 5.0, 20)).collect()), []);
    assert_eq!(notes(even(0.0, 0.05, 200).chain(even(90.0, 0.05, 200)).collect()), []);
    assert_noted(
        &notes(even(0.0, 0.05, 200).chain(even(10.0, 5.0, 20)).collect()),
        "warning",
        "coarse",
    );
}

/// Two spectra of so many lines, computed together and one by one.
fn together_and_apart(lines: usize) -> [Vec<f64>; 2] {
    let folder = Folder::new();
    let files = files(&folder, &band(lines));
    let values = |conditions: &[Conditions]| {
        let ask = |request: &mut Request| {
            request.conditions = conditions.into();
            request.grid = Some(Grid::from_points(vec![1.0, 2100.0, 2100.001, 2399.0]).unwrap());
        };
        spectra(Source::Files(&files), ask).unwrap().values
    };
    let conditions = [Conditions::new(200.0, 0.01), Conditions::new(2000.0, 3.0)];
    assert_ne!(values(&conditions[..1]), values(&conditions[1..]));
    [values(&conditions), [values(&conditions[..1]), values(&conditions[1..])].concat()]
}

fn a_table_has_the_bits_of_its_streamed_spectra() {
    let [together, apart] = together_and_apart(30_000);
    assert_eq!(together, apart);
}

fn a_long_list_s_table_agrees_with_its_streamed_spectra() {
    let [together, apart] = together_and_apart(70_000);
    assert_relative_eq!(together[..], apart[..], epsilon = 0.0, max_relative = 1e-11);
}

fn quantities_follow_from_the_number_density() {
    /// Loschmidt's constant, per cm³ at 273.15 K and 1 atm.
    const LOSCHMIDT: f64 = 2.686_780_111e19;
    let list = read("a.par", CO.text()).unwrap();
    let value = |quantity, mixture: &str, path_length| {
        let mut conditions = Conditions::new(273.15, 0.5);
        conditions.mixture = mixture.parse().unwrap();
        let ask = |request: &mut Request| {
            request.conditions = vec![conditions];
            request.grid = Some(Grid::from_points(vec![2100.0]).unwrap());
            (request.quantity, request.path_length) = (quantity, path_length);
        };
        spectra(Source::List(&list), ask).unwrap().values[0]
    };
    let cross_section = value(Quantity::CrossSection, "0.02", None);
    let coefficient = cross_section * 0.02 * 0.5 * LOSCHMIDT;
    assert_relative_eq!(
        value(Quantity::CrossSection, "CO=0.02", None) / cross_section,
        0.02,
        epsilon = 1e-12
    );
    for mixture in ["0.02", "CO=0.02"] {
        let found = value(Quantity::AbsorptionCoefficient, mixture, None);
        assert_relative_eq!(found, coefficient, max_relative = 1e-9);
        let found = value(Quantity::Transmittance, mixture, Some(3.0));
        assert_relative_eq!(found, (-3.0 * coefficient).exp(), max_relative = 1e-8);
    }
}

fn a_second_molecule_is_noticed_while_streaming() {
    let folder = Folder::new();
    let water = Record { species: "11", ..CO }.text();
    let paths = [folder.write("co.par", CO.text()), folder.write("h2o.par", water)];
    let files = Files::open(paths, &ReadOptions::default()).unwrap();
    assert!(matches!(spectra(Source::Files(&files), |_| ()), Err(Error::MixedMolecules { .. })));
    let streamed = files.stream(|part| part.lines(&Conditions::default()).map(drop));
    assert!(matches!(streamed, Err(Error::MixedMolecules { .. })));

    let mut conditions = Conditions::default();
    conditions.mixture = "CO=0.1,H2O=0.1,CH4=0.1".parse().unwrap();
    let found = spectra(Source::Files(&files), |request| request.conditions = vec![conditions]);
    assert_noted(&found.unwrap().notes, "warning", "no line belongs to CH4");
}

fn progress_rises_to_one_and_can_cancel() {
    let folder = Folder::new();
    let files = files(&folder, &band(60_000));
    let mut request = Request::default();
    request.step = Some(1.0);
    let mut reports = Vec::new();
    let record = |progress| {
        reports.push(progress);
        ControlFlow::Continue(())
    };
    compute(Source::Files(&files), &request, &Device::Cpu, record).unwrap();
    for stage in [Stage::Surveying, Stage::Summing] {
        let done: Vec<_> =
            reports.iter().filter(|p| p.stage == stage).map(|p| p.fraction).collect();
        assert!(done.is_sorted() && done[0] < 1.0 && done[done.len() - 1] == 1.0, "{done:?}");
    }
    let stop = |_| ControlFlow::Break(());
    let outcome = compute(Source::Files(&files), &request, &Device::Cpu, stop);
    assert!(matches!(outcome, Err(Error::Cancelled)));
    assert!(matches!(files.load(stop), Err(Error::Cancelled)));
}

fn a_bad_request_is_refused() {
    let list = read("a.par", CO.text()).unwrap();
    let mut dilute = Conditions::default();
    dilute.mixture = Mixture::Fraction(0.1);
    let refused = |words, ask: &dyn Fn(&mut Request)| {
        assert_refused(spectra(Source::List(&list), ask), &[words])
    };
    refused("reversed", &|r| r.range = Some((2.0, 1.0)));
    refused("not finite", &|r| r.range = Some((1.0, f64::NAN)));
    refused("positive", &|r| r.step = Some(0.0));
    refused("the limit is 100000000", &|r| r.step = Some(1e-12));
    refused("limit of 500000000 values", &|r| {
        (r.step, r.conditions) = (Some(1e-5), vec![dilute.clone(); 1000])
    });
    refused("either a grid", &|r| {
        (r.grid, r.step) = (Grid::from_points(vec![1.0]).ok(), Some(1.0))
    });
    refused("needs a mole fraction", &|r| r.quantity = Quantity::AbsorptionCoefficient);
    refused("needs a path length", &|r| {
        (r.quantity, r.conditions) = (Quantity::Transmittance, vec![dilute.clone()])
    });
    refused("only for", &|r| r.path_length = Some(1.0));
    refused("pedestal", &|r| (r.options.wing, r.options.remove_pedestal) = (Wing::None, true));

    let own = [Line::new(1.0, 1.0, 1.0, 1.0)];
    let table =
        spectra(Source::Lines(&own), |request| request.conditions = vec![dilute.clone(); 2]);
    assert_refused(table, &["one spectrum"]);
}
