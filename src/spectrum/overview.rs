//! A part's lines under some conditions, for those who must know where they lie and how wide they are.

use std::ops::Range;

use fearless_simd::Level;

use super::extremes::Extremes;
use super::part::Part;
use super::scaling::Scaling;
use super::{Line, cpu};

impl Part {
    /// Bounds on the lines, unless they have no strength to speak of.
    pub(crate) fn extremes(&self, scaling: &Scaling) -> Option<Extremes> {
        (self.is_fixed || self.ranges.strength(scaling) > super::SMALLEST)
            .then(|| self.ranges.under(scaling))
    }

    /// Visits the lines at `indices`, a few at a time.
    pub(crate) fn each_run(
        &self,
        scaling: &Scaling,
        indices: Range<usize>,
        mut visit: impl FnMut(&[Line]),
    ) {
        const RUN: usize = 1 << 12;
        let mut lines = Vec::new();
        for entries in self.entries[indices].chunks(RUN) {
            lines.resize(entries.len(), Line::new(0.0, 0.0, 0.0, 0.0));
            cpu::scale(Level::new(), entries, scaling, &mut lines);
            visit(&lines);
        }
    }

    /// If many of the lines lie within the narrowest one's width: lines as narrow as that one, and
    /// of no strength, such that each of those at `indices` is within that width of one of them.
    pub(crate) fn as_a_crowd(
        &self,
        scaling: &Scaling,
        indices: Range<usize>,
    ) -> Option<impl Iterator<Item = Line>> {
        const LINES_A_WIDTH: f64 = 4.0;
        let Extremes { centre, sigma, gamma, shift } = self.extremes(scaling)?;
        let width = sigma[0] + 0.5 * gamma[0];
        let is_crowded =
            self.len() as f64 * width > LINES_A_WIDTH * (centre[1] - centre[0]).max(64.0 * width);
        let are_alike = shift[1] - shift[0] <= width && sigma[1] + 0.5 * gamma[1] <= 4.0 * width;
        let mut rest = &self.entries[indices];
        let next = move || {
            let centre = rest.first()?.centre;
            let is_near = |entry: &super::scaling::Entry| entry.centre <= centre + width;
            let bound = (0..)
                .map(|doubling| 16 << doubling)
                .find(|&count| !rest.get(count).is_some_and(is_near))?;
            rest = &rest[rest[..bound.min(rest.len())].partition_point(is_near)..];
            Some(Line::new(centre, 0.0, sigma[0], gamma[0]).with_shift(0.5 * (shift[0] + shift[1])))
        };
        (is_crowded && are_alike).then(|| std::iter::from_fn(next))
    }
}
