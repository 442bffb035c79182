//! Where a request's values belong: on the grid that was given, or on one chosen to suit the lines.

use std::ops::Range;

use super::layers::Motion;
use super::sampling::Sampling;
use super::source::Source;
use super::survey::{Survey, outermost_conditions};
use super::{Quantity, Request};
use crate::linelist::{Error, Note, Observer, Result, Stage, tell};
use crate::spectrum::Grid;

#[derive(Clone)]
pub(crate) struct Layout {
    /// With bins, it holds their edges.
    pub grid: Grid,
    /// The grid, or the centres of its bins.
    pub points: Grid,
    pub sampling: Sampling,
    /// The range and the step, if the grid was made from them.
    uniform: Option<((f64, f64), f64)>,
    /// Says what was chosen.
    pub(super) choice: Option<Note>,
}

impl Layout {
    pub(super) fn new(grid: Grid, sampling: &Sampling) -> Result<Self> {
        let mut points = grid.clone();
        if sampling.has_bins() {
            if grid.len() < 2 {
                return Err(Error::invalid("bins need a grid of two points at least"));
            }
            points = Grid::from_points(
                grid.points().windows(2).map(|ends| 0.5 * (ends[0] + ends[1])).collect(),
            )?;
        } else if let Some(slit) = sampling.slit() {
            slit.check(grid.points())?;
        }
        Ok(Self { grid, points, sampling: sampling.clone(), uniform: None, choice: None })
    }

    fn uniform(range: (f64, f64), step: f64, sampling: &Sampling) -> Result<Self> {
        Ok(Self {
            uniform: Some((range, step)),
            ..Self::new(Grid::uniform(range.0, range.1, step)?, sampling)?
        })
    }

    /// Refuses what can be refused before any line is read. `None` if some of the grid is to be chosen.
    pub(super) fn given(request: &Request, sampling: &Sampling) -> Result<Option<Self>> {
        request.check()?;
        sampling.check(request)?;
        match (&request.grid, request.range.zip(request.step)) {
            (_, Some((range, step))) => Self::uniform(range, step, sampling).map(Some),
            (Some(grid), _) => Self::new(grid.clone(), sampling).map(Some),
            _ if sampling.has_bins() => Err(Error::invalid(
                "bins need their edges: give a range with a step or a resolution, or a grid",
            )),
            _ => Ok(None),
        }
    }

    /// A grid that covers every spectrum, and resolves its lines or else the slit.
    pub(super) fn chosen(
        source: Source,
        request: &Request,
        sampling: &Sampling,
        observer: Observer,
    ) -> Result<Self> {
        const POINTS_A_SLIT: f64 = 10.0;
        const LINES_AT_ONCE: usize = 1 << 15;
        let (&Request { range, mut step, options, .. }, conditions) =
            (request, request.each_conditions());
        let near =
            range.and_then(|range| source.near(range, source.reach(options.wing, conditions)));
        let (mut survey, conditions) =
            (Survey::new(range, options.wing), outermost_conditions(conditions));
        let account = near.as_ref().map_or(source, Source::Files).pass(
            LINES_AT_ONCE,
            &mut |portion, done| {
                if let Some(portion) = portion {
                    // An invalid line is named here, and does not show up as a puzzling grid.
                    conditions
                        .iter()
                        .try_for_each(|own| portion.lines(own).map(|lines| survey.add(&lines)))?;
                }
                tell(observer, Stage::Surveying, done)
            },
        )?;
        let is_molecular = !account.list.molecules().is_empty();
        request.check_lines(is_molecular || account.lines == 0)?;
        if let Some(slit) = sampling.slit().filter(|_| step.is_none()) {
            let (low, high, _) = survey.choose(range, Some(1.0), is_molecular)?;
            slit.check(&[low, high])?;
            step = Some(slit.width_at(low) / POINTS_A_SLIT);
        }
        let (low, high, chosen_step) = survey.choose(range, step, is_molecular)?;
        let chosen = match (range, request.step) {
            (None, None) => format!("the range {low:?} to {high:?} and the step {chosen_step:?}"),
            (None, _) => format!("the range {low:?} to {high:?}"),
            _ => format!("the step {chosen_step:?}"),
        };
        let choice = Some(Note::remark(format!("chose {chosen}")));
        Ok(Self { choice, ..Self::uniform((low, high), chosen_step, sampling)? })
    }

    /// The number of values in one spectrum.
    pub(super) fn values(&self) -> usize {
        self.points.len() * self.sampling.depth()
    }

    /// The range of the spectrum that they depend on. A coarse step may leave the last point far
    /// short of the end of a range that was asked for.
    pub(super) fn range(&self) -> (f64, f64) {
        let (low, high) = self.sampling.reached(&self.grid);
        self.uniform.map_or((low, high), |(range, _)| (low, high.max(range.1)))
    }

    /// The part of the grid for some of the points.
    pub(super) fn grid_of(&self, points: &Range<usize>) -> Result<Grid> {
        if points.len() == self.points.len() {
            return Ok(self.grid.clone());
        }
        let end = points.end + usize::from(self.sampling.has_bins());
        Ok(Grid::from_points(self.grid.points()[points.start..end].to_vec())?)
    }

    /// An empty survey that will judge this grid. Bins and slits resolve the lines whatever it is.
    pub(super) fn survey(&self, request: &Request) -> Survey {
        let survey =
            Survey::new(Some(self.range()).filter(|_| !self.grid.is_empty()), request.options.wing);
        match self.uniform {
            _ if self.sampling != Sampling::Points => survey,
            Some(((low, high), step)) if low < high => survey.judging_step(step),
            Some(_) => survey,
            None => survey.judging(&self.grid),
        }
    }
}

impl Sampling {
    pub(super) fn check(&self, request: &Request) -> Result<()> {
        if matches!(self, Self::K(_)) && request.quantity.needs_a_length() {
            let quantity = request.quantity.description();
            let article = if request.quantity == Quantity::OpticalDepth { "an" } else { "a" };
            return Err(Error::invalid(format!(
                "k-coefficients are of a cross-section or an absorption coefficient, not {article} {quantity}"
            )));
        } else if self.slit().is_none() && request.motion() != Motion::default() {
            return Err(Error::invalid("a shift or a velocity needs a slit"));
        }
        Ok(())
    }
}
