//! Where the lines are and how narrow: to choose a grid, or to judge the user's.

use std::ops::Range;
use std::sync::Arc;

use super::spacing::Spacing;
use crate::linelist::{Conditions, Error, Note, Prepared, Result};
use crate::spectrum::{Engine, Grid, Line, Part, Scaling, Wing};
use crate::tasks::share;

/// A chosen range goes this many half-widths past the outermost lines, or to their cut.
const MARGIN: f64 = 50.0;
/// A chosen step is at most this part of the narrowest half-width.
const STEP_PER_HALF_WIDTH: f64 = 0.25;
/// A line this far below the tallest has no say in the step.
const NEGLIGIBLE_HEIGHT: f64 = 1e-6;
/// A step is not chosen so fine as to give more points than this.
const MOST_CHOSEN_POINTS: f64 = 1e7;

/// Lines are grouped by the binary exponent of their half-width, which spans 1e-100 to 1e100.
const OCTAVES: usize = 672;
const FIRST_OCTAVE: usize = 1023 - OCTAVES / 2;

/// The lines seen so far, in fixed memory.
#[derive(Clone, Debug)]
pub(super) struct Survey {
    range: (f64, f64),
    wing: Wing,
    /// The span of the peaks, and of the peaks with their margins.
    peaks: Span,
    extent: Span,
    /// Of the lines within `range`.
    octaves: Vec<Octave>,
    /// The step that is judged; or else the points, and once they are needed, their spacing.
    step: Option<f64>,
    grid: Option<Grid>,
    spacing: Option<Arc<Spacing>>,
    /// Whether bounds on the lines have shown that there is nothing to doubt.
    is_content: bool,
}

#[derive(Clone, Copy, Debug)]
struct Octave {
    narrowest: f64,
    tallest: f64,
    /// The spacing at the line that the points resolve worst, and that line's half-width.
    coarsest: (f64, f64),
}

impl Octave {
    const EMPTY: Self = Self { narrowest: f64::INFINITY, tallest: 0.0, coarsest: (0.0, 1.0) };
}

/// Of two pairs of a spacing and a half-width, the one with the greater ratio.
#[inline]
fn coarser(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    if b.0 * a.1 > a.0 * b.1 { b } else { a }
}

#[derive(Clone, Copy, Debug)]
struct Span(f64, f64);

impl Span {
    const EMPTY: Self = Self(f64::INFINITY, f64::NEG_INFINITY);

    #[inline]
    fn include(&mut self, Self(low, high): Self) {
        if low < self.0 {
            self.0 = low;
        }
        if high > self.1 {
            self.1 = high;
        }
    }
}

impl Survey {
    pub(super) fn new(range: Option<(f64, f64)>, wing: Wing) -> Self {
        Self {
            range: range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY)),
            wing,
            peaks: Span::EMPTY,
            extent: Span::EMPTY,
            octaves: vec![Octave::EMPTY; OCTAVES],
            step: None,
            grid: None,
            spacing: None,
            is_content: false,
        }
    }

    /// Also judges these points, which need not be evenly spaced.
    pub(super) fn judging(self, grid: &Grid) -> Self {
        Self { grid: Some(grid.clone()), ..self }
    }

    pub(super) fn judging_step(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Whether no line need be looked at: some lie in the range, and none can be too narrow.
    pub(super) fn is_surely_content(
        &mut self,
        all: &[Prepared],
        conditions: &[&Conditions],
    ) -> Result<bool> {
        let gaps = self
            .grid
            .iter()
            .flat_map(|grid| grid.points().windows(2))
            .map(|ends| ends[1] - ends[0]);
        let (coarsest, mut is_any_within) = (gaps.chain(self.step).fold(0.0, f64::max), false);
        for (prepared, conditions) in
            all.iter().flat_map(|prepared| conditions.iter().map(move |own| (prepared, own)))
        {
            let scaling = prepared.gas(conditions)?.scaling;
            for bounds in
                prepared.parts().iter().filter_map(|loaded| loaded.part.extremes(&scaling))
            {
                if half_width(&Line::new(0.0, 0.0, bounds.sigma[0], bounds.gamma[0])) < coarsest {
                    return Ok(false);
                }
                let [first, last] = bounds.centre;
                is_any_within |= last + bounds.shift[0] >= self.range.0
                    && first + bounds.shift[1] <= self.range.1;
            }
        }
        self.is_content = is_any_within && !all.iter().any(Prepared::has_shaped_transitions);
        Ok(self.is_content)
    }

    pub(super) fn add_prepared(
        &mut self,
        prepared: &Prepared,
        engine: &Engine,
        conditions: &[&Conditions],
    ) -> Result<()> {
        if let Some(grid) = self.grid.take() {
            self.spacing = Spacing::of(grid.points()).map(Arc::new);
        }
        for conditions in conditions {
            let scaling = prepared.gas(conditions)?.scaling;
            prepared.parts().iter().for_each(|loaded| self.add_part(&loaded.part, &scaling));
            prepared.each_shaped(engine, conditions, |part| {
                self.add_part(&part, &Scaling::fixed());
                Ok(())
            })?;
        }
        Ok(())
    }

    fn add_part(&mut self, part: &Part, scaling: &Scaling) {
        self.add_in_tasks(part.len(), |own, indices| {
            part.each_run(scaling, indices, |lines| own.add_lines(lines))
        });
    }

    pub(super) fn add(&mut self, lines: &[Line]) {
        self.add_in_tasks(lines.len(), |own, indices| own.add_lines(&lines[indices]));
    }

    /// Has `add` put so many lines into empty surveys, and takes those in.
    fn add_in_tasks(&mut self, count: usize, add: impl Fn(&mut Self, Range<usize>) + Sync) {
        const LINES_A_TASK: usize = 1 << 14;
        let survey_of = |start: usize| {
            let mut part =
                Self { spacing: self.spacing.clone(), ..Self::new(Some(self.range), self.wing) };
            add(&mut part, start..count.min(start + LINES_A_TASK));
            part
        };
        for part in share((0..count).step_by(LINES_A_TASK), survey_of) {
            self.peaks.include(part.peaks);
            self.extent.include(part.extent);
            for (ours, theirs) in self.octaves.iter_mut().zip(part.octaves) {
                ours.narrowest = ours.narrowest.min(theirs.narrowest);
                ours.tallest = ours.tallest.max(theirs.tallest);
                ours.coarsest = coarser(ours.coarsest, theirs.coarsest);
            }
        }
    }

    fn add_lines(&mut self, lines: &[Line]) {
        lines.iter().filter(|line| line.strength != 0.0).for_each(|line| self.add_line(line));
    }

    #[inline]
    fn add_line(&mut self, line: &Line) {
        let (peak, width) = (line.centre + line.shift, half_width(line));
        let margin = (MARGIN * width).min(self.wing.reach(line));
        self.peaks.include(Span(peak, peak));
        self.extent.include(Span(peak - margin, peak + margin));
        if self.range.0 <= peak + width && peak - width <= self.range.1 {
            let octave = ((width.to_bits() >> 52) as usize).saturating_sub(FIRST_OCTAVE);
            let Octave { narrowest, tallest, coarsest } =
                &mut self.octaves[octave.min(OCTAVES - 1)];
            if width < *narrowest {
                *narrowest = width;
            }
            if line.strength.abs() > *tallest * width {
                *tallest = line.strength.abs() / width;
            }
            if let Some(spacing) = &self.spacing {
                *coarsest = coarser(*coarsest, (spacing.at(peak), width));
            }
        }
    }

    /// The octaves with a line in the range that would show, narrowest first.
    fn showing(&self) -> impl Iterator<Item = &Octave> {
        let tallest = self.octaves.iter().map(|octave| octave.tallest).fold(0.0, f64::max);
        let shows = move |height: f64| height > 0.0 && height >= NEGLIGIBLE_HEIGHT * tallest;
        self.octaves.iter().filter(move |octave| shows(octave.tallest))
    }

    fn narrowest(&self) -> Option<f64> {
        self.showing().next().map(|octave| octave.narrowest)
    }

    /// The range and the step, with round numbers for those that the user left open.
    pub(super) fn choose(
        &self,
        range: Option<(f64, f64)>,
        step: Option<f64>,
        is_molecular: bool,
    ) -> Result<(f64, f64, f64)> {
        let (low, high) = match (range, self.extent) {
            (Some(range), _) => range,
            (None, Span(low, high)) if low <= high && (high - low).is_finite() => {
                let unit = Round::below(((high - low) / 100.0).max(1e-12 * high.abs()));
                let floor = if is_molecular { 0.0 } else { f64::NEG_INFINITY };
                (unit.multiple(low, f64::floor).max(floor), unit.multiple(high, f64::ceil))
            }
            _ => return Err(Error::invalid("no line has any strength, so give a range")),
        };
        let step = step.unwrap_or_else(|| {
            let resolving = self.narrowest().map_or(f64::INFINITY, |w| STEP_PER_HALF_WIDTH * w);
            // Rounding down shrinks a step by up to 2.5 times.
            let finest = 2.5 * (high - low) / MOST_CHOSEN_POINTS;
            let wanted = resolving.min((high - low) / 1000.0).max(finest);
            if wanted > 0.0 { Round::below(wanted).value() } else { 1.0 }
        });
        Ok((low, high, step))
    }

    /// What is doubtful about the grid.
    pub(super) fn doubt(&self) -> Option<Note> {
        let Span(first, last) = self.peaks;
        match (self.narrowest(), self.step) {
            _ if self.is_content => None,
            (None, _) if last < self.range.0 || first > self.range.1 => {
                Some(Note::warning(if first <= last {
                    format!(
                        "every line is outside the range: they lie from {first:.3} to {last:.3}"
                    )
                } else {
                    "no line has any strength".into()
                }))
            }
            (Some(width), Some(step)) => too_coarse(format!("the step {step:?}"), step, width),
            _ => {
                let (step, width) = self.showing().map(|octave| octave.coarsest).reduce(coarser)?;
                too_coarse(format!("the grid's step of {step:.2e}"), step, width)
            }
        }
    }
}

/// Those that may have the narrowest lines. Doppler's width is least where it is cold, and that of
/// collisions where the gas is thin and hot.
pub(super) fn narrowest_conditions(all: &[Conditions]) -> Vec<&Conditions> {
    least_by(all, &[|one| [one.temperature, one.pressure], |one| [one.pressure, -one.temperature]])
}

/// Those, and the ones that may have the widest.
pub(super) fn outermost_conditions(all: &[Conditions]) -> Vec<&Conditions> {
    let widest = least_by(
        all,
        &[|one| [-one.temperature, -one.pressure], |one| [-one.pressure, one.temperature]],
    );
    let mut both = narrowest_conditions(all);
    both.extend(Vec::from_iter(widest.into_iter().filter(|own| !both.contains(own))));
    both
}

type Key = fn(&Conditions) -> [f64; 2];

fn least_by<'a>(all: &'a [Conditions], keys: &[Key]) -> Vec<&'a Conditions> {
    let least = |key: &Key| all.iter().reduce(|a, b| if key(b) < key(a) { b } else { a });
    let mut found = Vec::from_iter(keys.iter().filter_map(least));
    found.dedup();
    found
}

fn too_coarse(subject: String, step: f64, width: f64) -> Option<Note> {
    (step > width).then(|| {
        Note::warning(format!(
            "{subject} is too coarse for lines of half-width {width:.2e}: each value is \
             right, but peaks fall between points and areas will be wrong; use {:?} or less",
            Round::below(2.0 * STEP_PER_HALF_WIDTH * width).value()
        ))
    })
}

/// The half-width at half maximum, to 0.02%, by the fit of Olivero and Longbothum (1977).
#[inline]
fn half_width(line: &Line) -> f64 {
    let gaussian_squared = 2.0 * std::f64::consts::LN_2 * line.sigma * line.sigma;
    0.5346 * line.gamma + (0.2166 * line.gamma * line.gamma + gaussian_squared).sqrt()
}

/// 1, 2 or 5 times a power of ten.
#[derive(Clone, Copy)]
struct Round {
    digit: f64,
    exponent: i32,
}

impl Round {
    fn below(limit: f64) -> Self {
        let exponent = limit.log10().floor() as i32;
        let fitting = [5.0, 2.0].map(|digit| Self { digit, exponent });
        fitting.into_iter().find(|r| r.value() <= limit).unwrap_or(Self { digit: 1.0, exponent })
    }

    fn value(self) -> f64 {
        self.times(1.0)
    }

    /// The multiple next to `x`, on the side that `to_integer` takes.
    fn multiple(self, x: f64, to_integer: fn(f64) -> f64) -> f64 {
        self.times(to_integer(x / self.value()))
    }

    /// Through decimal text, so that the result prints as a round number.
    fn times(self, count: f64) -> f64 {
        format!("{}e{}", count * self.digit, self.exponent).parse().unwrap_or(f64::NAN)
    }
}
