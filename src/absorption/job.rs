//! One request on one source: choosing its grid, summing, and what the user should be told.

use super::source::{Pass, Source, Tally};
use super::survey::Survey;
use super::{Quantity, Request};
use crate::linelist::{
    Conditions, Error, LineList, Mixture, Note, Observer, PreparedList, Result, Stage, counted,
    tell,
};
use crate::spectrum::{self, BATCH_LEN, Device, Grid, Line, Method, Shape, Sum};

/// The lines times points of a direct sum between two reports of progress.
const DIRECT_BATCH_WORK: usize = 1 << 26;

const SHARED: &str = "the CPU summed some lines whose widths or distances are beyond a GPU's range";

/// One spectrum for each of a request's conditions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spectra {
    /// The points.
    pub grid: Grid,
    /// `values[j * grid.len() + i]` belongs to conditions `j` and point `i`.
    pub values: Vec<f64>,
    /// The number of lines in each sum.
    pub lines: u64,
    /// The molecules that they belong to; none for one's own lines.
    pub molecules: Vec<String>,
    /// What the user should be told.
    pub notes: Vec<Note>,
}

/// The range and the step of a uniform grid, and a note if they were chosen.
#[derive(Clone)]
pub(super) struct Uniform {
    pub range: (f64, f64),
    pub step: f64,
    pub choice: Option<Note>,
}

impl Uniform {
    pub(super) fn with_grid(self) -> Result<(Grid, Option<Self>)> {
        Ok((Grid::uniform(self.range.0, self.range.1, self.step)?, Some(self)))
    }
}

/// How the lines are summed.
#[derive(Clone, Copy)]
pub(super) enum Summation<'a> {
    /// As the source gives them, in fixed memory.
    Streamed(&'a Device),
    /// From a list of so many `lines`, for which a `sample` speaks in the notes.
    Prepared { list: &'a PreparedList, sample: &'a LineList, lines: u64 },
}

pub(super) struct Job<'a> {
    source: Source<'a>,
    request: &'a Request,
    conditions: &'a [Conditions],
    observer: Observer<'a>,
}

impl<'a> Job<'a> {
    /// Refuses conditions that a list in memory cannot meet, before any spectrum is computed.
    pub(super) fn new(
        source: Source<'a>,
        request: &'a Request,
        observer: Observer<'a>,
    ) -> Result<Self> {
        let conditions = request.each_conditions();
        if let Source::List(list) = source {
            conditions.iter().try_for_each(|conditions| list.check(conditions))?;
        }
        Ok(Self { source, request, conditions, observer })
    }

    /// Visits the lines under the conditions at `index`, and reports progress through them all.
    fn pass(
        &mut self,
        source: Source,
        stage: Stage,
        index: usize,
        batch: usize,
        mut visit: impl FnMut(&[Line], &[Shape]) -> Result<()>,
    ) -> Result<Tally> {
        let (request, count) = (self.request, self.conditions.len());
        let pass = Pass { conditions: &self.conditions[index], batch };
        pass.over(source, &mut |lines, shapes, is_molecular, fraction| {
            if !is_molecular && (count > 1 || request.quantity != Quantity::CrossSection) {
                return Err(Error::invalid(
                    "your own lines have no temperature, pressure or density: \
                     they give one spectrum, their plain sum",
                ));
            }
            visit(lines, shapes)?;
            tell(self.observer, stage, (index as f64 + fraction) / count as f64)
        })
    }

    pub(super) fn choose_grid(&mut self) -> Result<Uniform> {
        let &Request { range, step, options, .. } = self.request;
        let mut survey = Survey::new(range, options.wing);
        let mut is_molecular = false;
        for index in 0..self.conditions.len() {
            let mut seen = 0;
            let tally =
                self.pass(self.source, Stage::Surveying, index, BATCH_LEN, |lines, shapes| {
                    // An invalid line would otherwise show up as a puzzling grid.
                    spectrum::check_shaped(lines, shapes, seen)?;
                    seen += lines.len() as u64;
                    survey.add(lines);
                    Ok(())
                })?;
            is_molecular = !tally.molecules.is_empty();
        }
        let (low, high, chosen_step) = survey.choose(range, step, is_molecular)?;
        let chosen = match (range, step) {
            (None, None) => format!("the range {low:?} to {high:?} and the step {chosen_step:?}"),
            (None, _) => format!("the range {low:?} to {high:?}"),
            _ => format!("the step {chosen_step:?}"),
        };
        let choice = Some(Note::remark(format!("chose {chosen}")));
        Ok(Uniform { range: (low, high), step: chosen_step, choice })
    }

    pub(super) async fn spectra(
        &mut self,
        grid: Grid,
        uniform: Option<Uniform>,
        summation: Summation<'_>,
    ) -> Result<Spectra> {
        let (request, points) = (self.request, grid.points());
        request.check_size(points.len())?;
        let ends = points.first().copied().zip(points.last().copied());
        // A coarse step may leave the last point far short of the range's end.
        let range = uniform.as_ref().map(|uniform| uniform.range).or(ends);
        let mut survey = Survey::new(range, request.options.wing);
        if uniform.is_none() {
            survey = survey.judging(points);
        }
        let (mut values, mut tally, mut negatives) = (Vec::new(), Tally::default(), 0);
        let total =
            if self.conditions.len() > 1 { self.conditions.len() * points.len() } else { 0 };
        values.try_reserve_exact(total).map_err(|_| {
            Error::invalid("the spectra do not fit in memory: ask for fewer points or conditions")
        })?;
        for (index, conditions) in self.conditions.iter().enumerate() {
            let (mut spectrum, latest) =
                self.spectrum(index, &grid, summation, &mut survey).await?;
            tally = latest.after(tally);
            negatives += spectrum.iter().filter(|&&value| value < 0.0).count();
            request.convert(conditions, &mut spectrum);
            if total == 0 {
                values = spectrum;
            } else {
                values.append(&mut spectrum);
            }
        }

        let Tally { lines, molecules, mut notes } = tally;
        if negatives > 0 {
            notes.push(Note::warning(format!(
                "the sum is negative at {}, and is left so: line mixing and negative strengths \
                 make terms of either sign",
                counted(negatives as u64, "point")
            )));
        }
        if molecules.is_empty() && !request.conditions.is_empty() {
            notes.push(Note::warning("your own lines do not depend on the conditions given"));
        } else if request.quantity == Quantity::CrossSection
            && matches!(self.conditions[0].mixture, Mixture::Named(_))
        {
            let meaning = "is weighted by the mole fractions: it is per molecule of the whole gas";
            notes.push(Note::remark(format!("the cross-section {meaning}")));
        }
        let step = uniform
            .as_ref()
            .filter(|uniform| uniform.range.0 < uniform.range.1)
            .map(|uniform| uniform.step);
        notes.extend(uniform.and_then(|uniform| uniform.choice));
        notes.extend(survey.doubt(step));
        Ok(Spectra { grid, values, lines, molecules, notes })
    }

    /// The sum under the conditions at `index`. Its lines are added to `survey`.
    async fn spectrum(
        &mut self,
        index: usize,
        grid: &Grid,
        summation: Summation<'_>,
        survey: &mut Survey,
    ) -> Result<(Vec<f64>, Tally)> {
        let options = self.request.options;
        match summation {
            Summation::Streamed(device) => {
                let batch = match options.method {
                    Method::Direct => (DIRECT_BATCH_WORK / grid.len().max(1)).clamp(1, BATCH_LEN),
                    _ => BATCH_LEN,
                };
                let mut sum = Sum::new(grid, &options, device)?;
                let mut tally =
                    self.pass(self.source, Stage::Summing, index, batch, |lines, shapes| {
                        survey.add(lines);
                        Ok(sum.add_shaped(lines, shapes)?)
                    })?;
                let (values, is_shared) = sum.finish_telling().await?;
                tally.notes.extend(is_shared.then(|| Note::remark(SHARED)));
                Ok((values, tally))
            }
            Summation::Prepared { list, sample, lines } => {
                let (values, is_shared) = list.sum(&self.conditions[index]).await?;
                let mut tally = self.pass(
                    Source::List(sample),
                    Stage::Summing,
                    index,
                    BATCH_LEN,
                    |lines, _| {
                        survey.add(lines);
                        Ok(())
                    },
                )?;
                tally.notes.extend(is_shared.then(|| Note::remark(SHARED)));
                Ok((values, Tally { lines, ..tally }))
            }
        }
    }
}
