//! What only the inside shows: how much work is planned, for whom, and on which instructions.

use fearless_simd::Level;

use super::cells::{Cells, FarField};
use super::field::Field;
use super::plan::Plan;
use super::work::Worklist;
use super::{Grid, Line, Options, cpu, fast};
use crate::real::Real;
use crate::voigt_profile;

const STEP: f64 = 0.002;

/// Lines of a molecular band, from the Doppler limit to 1 atm.
fn band() -> Vec<Line> {
    let line = |i| Line::new(2001.0 + 0.0137 * f64::from(i), 1.0, 0.003, 0.1 * 0.9f64.powi(i));
    (0..100).map(line).collect()
}

fn plan<T: Real>(points: f64) -> (Plan<T>, Cells) {
    let cells = Cells::new(&Grid::uniform(2000.0, 2000.0 + STEP * points, STEP).unwrap());
    (fast::plan(&band(), &cells, &Options::default()), cells)
}

fn terms<T>(lists: &[Worklist<T>; 2]) -> usize {
    lists.iter().map(|list| list.terms.len()).sum()
}

#[test]
fn the_work_of_a_line_does_not_grow_with_the_grid() {
    let [short, long] = [3000.0, 300_000.0].map(|points| terms(&plan::<f32>(points).0.work));
    assert_eq!(short, long);
    assert!(long < 5 * band().len(), "{long} terms");
}

#[test]
fn the_work_of_a_line_is_bounded_however_fine_the_grid() {
    let cells = Cells::new(&Grid::uniform(-50.0, 50.0, 1e-4).unwrap());
    for gamma in [2e-5, 1e-3, 0.1, 5.0] {
        let line = Line::new(0.3, 1.0, 0.2, gamma);
        let count = terms(&fast::plan::<f64>(&[line], &cells, &Options::default()).work);
        assert!(count <= 64, "{count} terms for γ = {gamma}");
    }
}

#[test]
fn ordinary_lines_leave_no_term_to_the_host() {
    assert_eq!(terms(&plan::<f32>(3000.0).0.delicate), 0);
    assert_eq!(terms(&plan::<f64>(3000.0).0.delicate), 0);
}

#[test]
fn every_instruction_set_holds_the_contract() {
    for level in crate::cpu::lanes::runnable_levels() {
        assert_accurate::<f32>(level, 1e-5);
        assert_accurate::<f64>(level, 1e-8);
    }
}

fn assert_accurate<T: Real>(level: Level, tolerance: f64) {
    let (plan, cells) = plan::<T>(2000.0);
    let (mut field, mut far_field) = (Field::new(cells.points().len()), FarField::default());
    let mut contributions = Vec::new();
    plan.work.iter().for_each(|work| cpu::evaluate(level, work, &mut contributions));
    field.add_all(&contributions);
    plan.moments.iter().for_each(|(cell, moments)| far_field.add(*cell, moments));
    far_field.drain_into::<T>(&mut field, &cells);

    let lines = band();
    for (value, x) in field.into_values(cells.points()).into_iter().zip(cells.points()) {
        let exact: f64 = lines.iter().map(|l| voigt_profile(x - l.centre, l.sigma, l.gamma)).sum();
        assert!((value / exact - 1.0).abs() < tolerance, "{level:?} at {x}: {value} for {exact}");
    }
}
