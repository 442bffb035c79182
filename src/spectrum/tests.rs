//! What only the inside shows: which lines are merged, on which instructions, and from where.

use super::scaling::{Entry, Scaling};
use super::sort::{Family, Sorter};
use super::zones::{Form, Setting};
use super::{Grid, Line, Options, Precision, Wing, cpu};
use crate::voigt_profile;

/// Lines of Doppler width 1, so many to a width.
fn band(per_width: f64, y: f64) -> Vec<Line> {
    let line = |i| {
        Line::new(f64::from(i) / per_width, 1.0, 0.5_f64.sqrt(), y * (1.0 + 0.1 * f64::from(i % 5)))
    };
    (0..400).map(line).collect()
}

fn grid() -> Grid {
    Grid::uniform(-100.0, 100.0, 0.4).unwrap()
}

fn family(lines: &[Line], precision: Precision) -> (Family, Setting) {
    let setting = Setting::new(&grid(), &Options { precision, ..Options::default() }).unwrap();
    let (scaling, mut families) = (Scaling::fixed(), Vec::new());
    let sorter =
        Sorter { probes: [&scaling; 2], wing: Wing::None, most_lines: 1000, ends: setting.ends };
    let mut keep = |family| {
        families.push(family);
        Ok(())
    };
    sorter
        .sort(
            lines.len(),
            &|i| lines[i].centre,
            &|i| Some(Entry::fixed(&lines[i], false)),
            &mut keep,
        )
        .unwrap();
    assert_eq!(families.len(), 1);
    (families.remove(0), setting)
}

#[track_caller]
fn assert_sums(lines: &[Line], values: &[f64], tolerance: f64) {
    for (value, x) in values.iter().zip(grid().points()) {
        let exact: f64 = lines.iter().map(|l| voigt_profile(x - l.centre, l.sigma, l.gamma)).sum();
        assert!((value / exact - 1.0).abs() < tolerance, "at {x}: {value} for {exact}");
    }
}

#[test]
fn each_way_of_summing_is_taken_and_holds_on_every_instruction_set() {
    let ways = [
        (0.5, 0.5, None),
        (60.0, 1e-3, Some(Form::Series)),
        (60.0, 0.5, Some(Form::Fraction)),
        (0.5, 30.0, Some(Form::Fraction)),
    ];
    for (precision, tolerance) in [(Precision::F32, 1e-5), (Precision::F64, 1e-8)] {
        for (per_width, y, form) in ways {
            let lines = band(per_width, y);
            let (family, setting) = family(&lines, precision);
            let zones = family.zones(&Scaling::fixed(), &setting).unwrap();
            assert_eq!(
                zones.merging.map(|merging| merging.form),
                form,
                "{per_width} lines a width at y = {y}"
            );
            for level in crate::cpu::lanes::runnable_levels() {
                let mut sum = cpu::Accumulator::new(&grid());
                sum.level = level;
                sum.add(&family, &Scaling::fixed(), &zones);
                assert_sums(&lines, &sum.finish(), tolerance);
            }
        }
    }
}

#[cfg(all(feature = "gpu", feature = "linelist"))]
#[test]
fn families_that_did_not_fit_on_the_device_are_sent_for_each_spectrum() {
    let gpu = match crate::Gpu::new() {
        Ok(gpu) => gpu,
        Err(error) => return assert!(std::env::var_os("VOIGT_REQUIRE_GPU").is_none(), "{error}"),
    };
    let bands = [band(60.0, 0.5), band(5.0, 2.0), band(9.0, 0.1)];
    let families = bands.each_ref().map(|lines| family(lines, Precision::F32));
    let mut resident = super::resident::Resident::new(&gpu, &grid(), families[0].1, true).unwrap();
    for (family, _) in &families {
        resident.keep(family).unwrap();
        resident.is_full = true;
    }
    for _ in 0..2 {
        assert_sums(
            &bands.concat(),
            &pollster::block_on(resident.sum(&Scaling::fixed()).unwrap().values()).unwrap(),
            1e-5,
        );
    }
}
