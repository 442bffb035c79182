//! Lines before their conditions are known, and the small tables that supply those conditions.

use super::Line;

/// A line as it is stored. Under a [`Scaling`], with `row` standing for its [`Row`]:
///
/// ```text
/// S = row.strength · exp(strength + β·energy) · (1 − exp(β·centre))
/// σ = sigma · Scaling::sigma        γ = row.gamma · gamma        shift = row.shift · (shift, 1)
/// ```
///
/// Without a β, S is `strength` itself.
#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
pub(crate) struct Entry {
    pub centre: f64,
    pub strength: f64,
    pub energy: f64,
    pub sigma: f64,
    pub gamma: [f64; 2],
    pub shift: f64,
    pub row: u32,
}

/// What one set of conditions does to every line.
#[derive(Clone, Debug)]
pub(crate) struct Scaling {
    /// β, which is negative.
    pub per_energy: Option<f64>,
    pub sigma: f64,
    pub rows: Vec<Row>,
}

/// The factors that some lines share. Only those of the shift may be negative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub strength: f64,
    pub gamma: [f64; 2],
    pub shift: [f64; 2],
}

impl Row {
    #[inline(always)]
    pub(super) fn gamma_of(&self, gamma: [f64; 2]) -> f64 {
        self.gamma[0] * gamma[0] + self.gamma[1] * gamma[1]
    }

    #[inline(always)]
    pub(super) fn shift_of(&self, shift: f64) -> f64 {
        self.shift[0] * shift + self.shift[1]
    }
}

impl Scaling {
    /// Gives back the lines that entries were made from.
    pub(crate) fn fixed() -> Self {
        let row = Row { strength: 1.0, gamma: [1.0, 0.0], shift: [1.0, 0.0] };
        Self { per_energy: None, sigma: 1.0, rows: vec![row] }
    }

    /// The line of `entry`, but for its strength.
    #[inline(always)]
    pub(super) fn shape_of(&self, entry: &Entry) -> Line {
        let row = &self.rows[entry.row as usize];
        Line::new(entry.centre, row.strength, self.sigma * entry.sigma, row.gamma_of(entry.gamma))
            .with_shift(row.shift_of(entry.shift))
    }
}

impl Entry {
    /// For [`Scaling::fixed`]. If no cut is centred on it, the centre takes in all it can of the
    /// shift, so that lines are sorted by where they are.
    pub(crate) fn fixed(line: &Line, is_cut: bool) -> Self {
        let &Line { mut centre, strength, sigma, gamma, mut shift } = line;
        if !is_cut {
            let peak = centre + shift;
            let moved = peak - centre;
            (centre, shift) = (peak, (centre - (peak - moved)) + (shift - moved));
        }
        Self { centre, strength, energy: 0.0, sigma, gamma: [gamma, 0.0], shift, row: 0 }
    }
}
