//! How far apart a grid's points are at any position, in constant time.

/// The grid's span is cut into this many equal parts.
const PARTS: usize = 4096;

/// The finest step in each part, so that a grid is never taken for coarser than it is.
#[derive(Debug)]
pub(super) struct Spacing {
    start: f64,
    parts_per_unit: f64,
    steps: Vec<f64>,
}

impl Spacing {
    /// One or two points sample a spectrum, and have no step to judge.
    pub(super) fn of(points: &[f64]) -> Option<Self> {
        let &[start, _, .., end] = points else { return None };
        let parts_per_unit = PARTS as f64 / (end - start);
        let mut spacing = Self { start, parts_per_unit, steps: vec![f64::INFINITY; PARTS] };
        let gap = |i: usize| points.get(i..i + 2).map_or(f64::INFINITY, |ends| ends[1] - ends[0]);
        for (i, ends) in points.windows(2).enumerate() {
            // A single wide gap is the jump between two windows, not their step.
            let step = gap(i.saturating_sub(1)).min(gap(i)).min(gap(i + 1));
            let parts = spacing.part(ends[0])..=spacing.part(ends[1]);
            spacing.steps[parts].iter_mut().for_each(|finest| *finest = finest.min(step));
        }
        Some(spacing)
    }

    #[inline]
    pub(super) fn at(&self, position: f64) -> f64 {
        self.steps[self.part(position)]
    }

    #[inline]
    fn part(&self, position: f64) -> usize {
        (((position - self.start) * self.parts_per_unit) as usize).min(PARTS - 1)
    }
}
