//! The last digits of w on the two axes.

use libtest_mimic::Trial;
use voigt_gpu::{Complex64, cpu, erfcx, w};

use crate::accuracy::fresh_table;
use crate::support::contract::{AXIS_TOLERANCE, assert_worst, unrounded_error};
use crate::support::tables::{self, column};
use crate::support::{python, test, test_with};

pub fn tests() -> Vec<Trial> {
    vec![
        test("axes_match_arb", || check(&tables::axes())),
        test_with("fresh_points_on_the_axes_match_arb", python(), |python| {
            check(&tables::held_by::<f64, 5>(&fresh_table(&python, "axes_reference"), 1));
        }),
    ]
}

fn check(rows: &[[f64; 5]]) {
    let x = column::<f64, 5>(rows, 0);
    let mut grid = vec![Complex64::ZERO; x.len()];
    cpu::w_grid(&x, &[0.0], &mut grid).unwrap();
    let errors = rows.iter().zip(grid).flat_map(|(&[x, high, low, ..], in_grid)| {
        [w(x.into()), in_grid].map(|found| (unrounded_error(found.im, [high, low]), x))
    });
    assert_worst("Im w on the real axis", AXIS_TOLERANCE, errors);

    let errors = rows.iter().map(|&[x, .., high, low]| (unrounded_error(erfcx(x), [high, low]), x));
    assert_worst("real erfcx", AXIS_TOLERANCE, errors);
}
