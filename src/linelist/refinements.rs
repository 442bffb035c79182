//! What HITRAN's extra columns add to a standard record's account of air and of the absorber itself.

use super::broadeners::Collision;
use super::shapes::ShapeTable;

/// Their names. They are kept among the columns of a [`ShapeTable`], and serve with any profile.
pub(super) const REFINEMENTS: [&str; 4] = ["deltap_air", "n_self", "delta_self", "deltap_self"];

pub(super) fn is_refinement(name: &str) -> bool {
    REFINEMENTS.contains(&name)
}

/// Where one isotopologue's table has each of them.
#[derive(Clone, Copy)]
pub(super) struct Refinements<'a> {
    table: &'a ShapeTable,
    columns: [Option<usize>; REFINEMENTS.len()],
}

impl<'a> Refinements<'a> {
    pub(super) fn of(table: &'a ShapeTable) -> Self {
        let column = |name| table.names.iter().position(|known| known == name);
        Self { table, columns: REFINEMENTS.map(column) }
    }

    /// What air and the absorber do to the lines of `row` whose n_air is `exponent`, but for the
    /// half-widths and the shift in air, which each line has for itself.
    #[inline]
    pub(super) fn collisions(&self, row: u32, exponent: f64) -> [Collision; 2] {
        let [air_slope, own_exponent, own_shift, own_slope] =
            self.columns.map(|column| self.table.cell(row, column?));
        let usual = Collision { exponent, ..Collision::default() };
        let own = Collision {
            exponent: own_exponent.unwrap_or(exponent),
            shift: own_shift.unwrap_or(0.0),
            shift_slope: own_slope.unwrap_or(0.0),
            ..usual
        };
        [Collision { shift_slope: air_slope.unwrap_or(0.0), ..usual }, own]
    }
}
