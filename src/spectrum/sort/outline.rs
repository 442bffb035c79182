//! What is known of a family without its lines: enough to bound them under any conditions.

use crate::spectrum::scaling::{Entry, Scaling};

/// The least and the greatest of some numbers.
#[derive(Clone, Copy, Debug)]
pub(in crate::spectrum) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub(in crate::spectrum) const EMPTY: Self =
        Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    #[inline]
    pub(in crate::spectrum) fn over(values: impl IntoIterator<Item = f64>) -> Self {
        let mut interval = Self::EMPTY;
        values.into_iter().for_each(|value| interval.include(value));
        interval
    }

    #[inline]
    pub(in crate::spectrum) fn include(&mut self, value: f64) {
        self.low = if value < self.low { value } else { self.low };
        self.high = if value > self.high { value } else { self.high };
    }

    pub(in crate::spectrum) fn times(self, factor: f64) -> Self {
        Self { low: self.low * factor, high: self.high * factor }
    }

    pub(in crate::spectrum) fn ratio(self) -> f64 {
        self.high / self.low
    }

    /// The greatest absolute value.
    pub(in crate::spectrum) fn size(self) -> f64 {
        self.high.max(-self.low)
    }
}

/// Bounds on the entries of a family.
#[derive(Clone, Debug)]
pub(in crate::spectrum) struct Outline {
    pub len: usize,
    pub centres: Interval,
    pub sigma: Interval,
    /// The typical distance between neighbours.
    pub spacing: f64,
    strength: Interval,
    energy: Interval,
    rows: Vec<RowBounds>,
    /// Entry k is a distance that any 1.25·`FEW`·2ᵏ consecutive lines span at least.
    #[cfg(feature = "gpu")]
    spans: Vec<f64>,
}

/// Bounds on the entries that share a row.
#[derive(Clone, Copy, Debug)]
struct RowBounds {
    row: usize,
    gamma: [Interval; 2],
    shift: Interval,
}

/// Fewer lines than this are not worth counting.
#[cfg(feature = "gpu")]
const FEW: usize = 128;

impl Outline {
    /// `entries` is sorted, and not empty.
    pub(super) fn new(entries: &[Entry]) -> Self {
        let [mut sigma, mut strength, mut energy] = [Interval::EMPTY; 3];
        let mut rows = Vec::new();
        for entry in entries {
            sigma.include(entry.sigma);
            strength.include(entry.strength);
            energy.include(entry.energy);
            let unused =
                |row| RowBounds { row, gamma: [Interval::EMPTY; 2], shift: Interval::EMPTY };
            if entry.row as usize >= rows.len() {
                rows.extend((rows.len()..=entry.row as usize).map(unused));
            }
            let bounds = &mut rows[entry.row as usize];
            bounds.gamma[0].include(entry.gamma[0]);
            bounds.gamma[1].include(entry.gamma[1]);
            bounds.shift.include(entry.shift);
        }
        rows.retain(|bounds| bounds.shift.low <= bounds.shift.high);
        Self {
            len: entries.len(),
            centres: Interval { low: entries[0].centre, high: entries[entries.len() - 1].centre },
            sigma,
            spacing: typical_spacing(entries),
            strength,
            energy,
            rows,
            #[cfg(feature = "gpu")]
            spans: least_spans(entries),
        }
    }

    pub(in crate::spectrum) fn gamma(&self, scaling: &Scaling) -> Interval {
        Interval::over(self.rows.iter().flat_map(|&RowBounds { row, gamma: [a, b], .. }| {
            [[a.low, b.low], [a.high, b.high]].map(|gamma| scaling.rows[row].gamma_of(gamma))
        }))
    }

    pub(in crate::spectrum) fn shift(&self, scaling: &Scaling) -> Interval {
        Interval::over(self.rows.iter().flat_map(|&RowBounds { row, shift, .. }| {
            [shift.low, shift.high].map(|shift| scaling.rows[row].shift_of(shift))
        }))
    }

    /// No line is stronger than this.
    pub(in crate::spectrum) fn greatest_strength(&self, scaling: &Scaling) -> f64 {
        let factors = Interval::over(self.rows.iter().map(|r| scaling.rows[r.row].strength));
        match scaling.per_energy {
            Some(beta) => factors.high * (self.strength.high + beta * self.energy.low).exp(),
            None => factors.high * self.strength.high,
        }
    }

    /// The greatest stored coefficient of γ.
    #[cfg(feature = "gpu")]
    pub(in crate::spectrum) fn greatest_coefficient(&self) -> f64 {
        Interval::over(self.rows.iter().flat_map(|r| r.gamma.map(|gamma| gamma.high))).high
    }

    /// The most that a piece of `level` may span. Those of level 0 hold some three lines.
    pub(in crate::spectrum) fn piece_width(&self, level: usize) -> f64 {
        (3.0 * self.spacing).max(self.sigma.low / 16.0) * (0.5 * level as f64).exp2()
    }

    /// No stretch of this `width` holds more lines.
    #[cfg(feature = "gpu")]
    pub(in crate::spectrum) fn most_within(&self, width: f64) -> usize {
        let doublings = self.spans.iter().position(|&span| span > width);
        doublings.map_or(self.len, |k| self.len.min((FEW + FEW / 4) << k))
    }
}

/// The median over some stretches of the list.
fn typical_spacing(entries: &[Entry]) -> f64 {
    let stride = entries.len().div_ceil(64).clamp(16, 256).min(entries.len());
    let spacing = |run: &[Entry]| (run[stride - 1].centre - run[0].centre) / (stride - 1) as f64;
    let mut spacings: Vec<_> = entries.chunks_exact(stride).map(spacing).collect();
    spacings.sort_by(f64::total_cmp);
    if stride > 1 { spacings[spacings.len() / 2] } else { f64::INFINITY }
}

#[cfg(feature = "gpu")]
fn least_spans(entries: &[Entry]) -> Vec<f64> {
    let counts = (0..).map(|k| FEW << k).take_while(|&count| count < entries.len());
    let least = |count: usize| {
        let firsts = (0..entries.len() - count).step_by(count / 4);
        Interval::over(firsts.map(|i| entries[i + count].centre - entries[i].centre)).low
    };
    counts.map(least).collect()
}
