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
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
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

/// The conditions of one spectrum, as the engine takes them.
#[derive(Clone, Debug)]
pub(crate) struct Gas {
    pub scaling: Scaling,
    /// For each channel after the first: the derivative of each of the scaling's numbers.
    pub slopes: Vec<Scaling>,
}

impl From<Scaling> for Gas {
    fn from(scaling: Scaling) -> Self {
        Self { scaling, slopes: Vec::new() }
    }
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

    /// The factor on the widths and the shifts that turns this into `other`, if one does.
    pub(super) fn pressure_of(&self, other: &Self) -> Option<f64> {
        if (self.per_energy, self.sigma) != (other.per_energy, other.sigma) {
            return None;
        }
        let factors = |row: &Row| [row.gamma, row.shift];
        let pairs = || {
            let rows = self.rows.iter().zip(&other.rows);
            rows.flat_map(move |(a, b)| {
                factors(a).into_iter().flatten().zip(factors(b).into_iter().flatten())
            })
        };
        let pressure = pairs().find(|pair| pair.0 != 0.0).map(|(ours, theirs)| theirs / ours)?;
        let is_scaled =
            pairs().all(|(ours, theirs)| (ours * pressure - theirs).abs() <= 1e-14 * theirs.abs());
        let is_as_strong = self.rows.iter().zip(&other.rows).all(|(a, b)| a.strength == b.strength);
        (is_scaled && is_as_strong).then_some(pressure)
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
