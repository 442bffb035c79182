//! Bounds on many lines, under any conditions, without visiting them.

use super::scaling::{Entry, Scaling};
use super::{LARGEST, SMALLEST};
use crate::{Error, Result};

const EMPTY: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// The least and the greatest of each number, among some lines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extremes {
    pub centre: [f64; 2],
    pub sigma: [f64; 2],
    pub gamma: [f64; 2],
    pub shift: [f64; 2],
}

impl Extremes {
    /// With the widths and the shifts multiplied.
    #[inline]
    pub(super) fn at(self, pressure: f64) -> Self {
        let [gamma, shift] = [self.gamma, self.shift].map(|ends| ends.map(|end| end * pressure));
        Self { gamma, shift, ..self }
    }
}

/// The same among some entries.
#[derive(Clone, Debug)]
pub(super) struct Ranges {
    centre: [f64; 2],
    sigma: [f64; 2],
    strength: [f64; 2],
    energy: [f64; 2],
    /// By row: each part of γ, and the shift.
    rows: Vec<[[f64; 2]; 3]>,
    /// For each part of γ, the least that is not zero, and the greatest.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    pub gammas: [[f64; 2]; 2],
}

#[inline(always)]
fn include(ends: &mut [f64; 2], value: f64) {
    *ends = [
        if value < ends[0] { value } else { ends[0] },
        if value > ends[1] { value } else { ends[1] },
    ];
}

impl Ranges {
    pub(super) fn of<'a>(entries: impl Iterator<Item = &'a Entry>) -> Self {
        let [mut centre, mut sigma, mut strength, mut energy] = [EMPTY; 4];
        let (mut rows, mut gammas) = (Vec::new(), [EMPTY; 2]);
        for entry in entries {
            include(&mut centre, entry.centre);
            include(&mut sigma, entry.sigma);
            include(&mut strength, entry.strength);
            include(&mut energy, entry.energy);
            if rows.len() <= entry.row as usize {
                rows.resize(entry.row as usize + 1, [EMPTY; 3]);
            }
            let row = &mut rows[entry.row as usize];
            include(&mut row[2], entry.shift);
            for (part, gamma) in entry.gamma.into_iter().enumerate() {
                include(&mut row[part], gamma);
                if gamma != 0.0 {
                    include(&mut gammas[part], gamma);
                }
            }
        }
        Self { centre, sigma, strength, energy, rows, gammas }
    }

    /// The bounds on each row that has lines, with its factors.
    fn rows<'a>(
        &'a self,
        scaling: &'a Scaling,
    ) -> impl Iterator<Item = (&'a [[f64; 2]; 3], &'a super::scaling::Row)> {
        self.rows.iter().zip(&scaling.rows).filter(|(own, _)| own[2][0] <= own[2][1])
    }

    pub(super) fn under(&self, scaling: &Scaling) -> Extremes {
        let (mut gamma, mut shift) = (EMPTY, EMPTY);
        for (&[first, second, own_shift], row) in self.rows(scaling) {
            for end in 0..2 {
                include(&mut gamma, row.gamma_of([first[end], second[end]]));
                include(&mut shift, row.shift_of(own_shift[end]));
            }
        }
        Extremes {
            centre: self.centre,
            sigma: self.sigma.map(|sigma| sigma * scaling.sigma),
            gamma,
            shift,
        }
    }

    /// A bound below every γ that is not zero.
    #[cfg(feature = "gpu")]
    pub(super) fn least_gamma(&self, scaling: &Scaling) -> f64 {
        let of_row = |(own, row): (&[[f64; 2]; 3], &super::scaling::Row)| {
            let least = row.gamma_of([own[0][0], own[1][0]]);
            let parts = [0, 1].map(|part| row.gamma[part] * self.gammas[part][0]);
            parts
                .into_iter()
                .filter(|&part| least == 0.0 && part > 0.0)
                .reduce(f64::min)
                .unwrap_or(least)
        };
        self.rows(scaling).map(of_row).filter(|&gamma| gamma > 0.0).fold(f64::INFINITY, f64::min)
    }

    /// A bound above the strengths of a molecule's lines.
    pub(super) fn strength(&self, scaling: &Scaling) -> f64 {
        let factor = self.rows(scaling).map(|(_, row)| row.strength).fold(0.0, f64::max);
        factor * (self.strength[1] + scaling.per_energy.unwrap_or(0.0) * self.energy[0]).exp()
    }

    /// What [`Line::fault`](super::Line::fault) asks of each line, for lines that are never seen one by one.
    pub(super) fn check(&self, scaling: &Scaling) -> Result<()> {
        if scaling.per_energy.is_none() {
            return Ok(());
        }
        let Extremes { sigma, gamma, shift, .. } = self.under(scaling);
        let (strength, shift) = (self.strength(scaling), shift[1].max(-shift[0]));
        let are_small = [strength, sigma[1], gamma[1], shift].iter().all(|&size| size <= LARGEST);
        if are_small
            && 0.0 <= gamma[0]
            && gamma[0] <= gamma[1]
            && sigma[0].max(gamma[0]) >= SMALLEST
        {
            return Ok(());
        }
        let found = format!(
            "among strengths up to {strength:e}, σ from {:e} to {:e}, γ from {:e} to {:e} and shifts up to {shift:e}",
            sigma[0], sigma[1], gamma[0], gamma[1]
        );
        let valid = "at most 1e100 in strength, width and shift, and at least 1e-100 wide";
        Err(Error::out_of_domain("every line under these conditions", found, valid))
    }
}
