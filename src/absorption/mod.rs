//! From a line list to cross-sections, absorption coefficients or transmittances: all that the
//! command `voigt spectrum` computes.
//!
//! ```no_run
//! use std::ops::ControlFlow;
//! use voigt_gpu::absorption::{self, Request, Source};
//! use voigt_gpu::linelist::{Conditions, Files, ReadOptions};
//! use voigt_gpu::spectrum::Device;
//!
//! let files = Files::open(["co.par"], &ReadOptions::default())?;
//! let mut request = Request::default();
//! request.conditions = vec![Conditions::new(220.0, 0.1), Conditions::new(296.0, 1.0)];
//! request.range = Some((2000.0, 2300.0));
//! let go_on = |_| ControlFlow::Continue(());
//! let spectra = absorption::compute(Source::Files(&files), &request, &Device::Cpu, go_on)?;
//! let cold = &spectra.values[..spectra.grid.len()];
//! spectra.notes.iter().for_each(|note| eprintln!("{note}"));
//! # Ok::<(), voigt_gpu::linelist::Error>(())
//! ```

mod device;
#[cfg(feature = "gpu")]
mod gpus;
mod model;
mod request;
mod source;
mod spacing;
mod survey;
mod workload;

use std::ops::ControlFlow;

pub use device::{DeviceChoice, Opened};
pub use model::Model;
pub use request::{Quantity, Request};
pub use source::Source;
use source::{Pass, Tally};
use survey::Survey;

use crate::linelist::{Conditions, Error, Mixture, Note, Observer, Progress, Result, Stage, tell};
use crate::spectrum::{Device, Grid, Line, Method, Sum};

/// Lines scaled and summed between two reports of progress. A sum takes this many without
/// copying them.
const BATCH: usize = 1 << 17;
/// The same for the direct sum, in lines times points.
const DIRECT_BATCH_WORK: usize = 1 << 26;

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

/// Computes the spectra that `request` asks for.
///
/// For one set of conditions, files are streamed in fixed memory; twice, if the grid is to be
/// chosen. For several, they are loaded once. `progress` is called on this thread after each batch
/// of lines, and may cancel.
///
/// # Errors
///
/// Any [`Error`]: of a file, of the request, or of the device.
pub fn compute(
    source: Source,
    request: &Request,
    device: &Device,
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Spectra> {
    let part = source.needed_part(request);
    compute_observed(part.as_ref().map_or(source, Source::Files), request, device, &mut progress)
}

/// Not generic, so that it is compiled once, and here.
fn compute_observed(
    source: Source,
    request: &Request,
    device: &Device,
    observer: Observer,
) -> Result<Spectra> {
    let usual = [Conditions::default()];
    let conditions = if request.conditions.is_empty() { &usual } else { &request.conditions[..] };
    request.check(conditions)?;
    let given = match (&request.grid, request.range, request.step) {
        (None, Some((low, high)), Some(step)) => Some(Grid::uniform(low, high, step)?),
        (grid, ..) => grid.clone(),
    };
    check_size(conditions.len(), given.as_ref().map_or(0, Grid::len))?;

    let loaded;
    let source = match source {
        Source::Files(files)
            if conditions.len() > 1 || (given.is_none() && files.is_fleeting()) =>
        {
            loaded = files.load(&mut *observer)?;
            Source::List(&loaded)
        }
        source => source,
    };
    if let Source::List(list) = source {
        conditions.iter().try_for_each(|conditions| list.check(conditions))?;
    }
    let mut job = Job { source, request, conditions, observer };
    match given {
        Some(grid) => job.sum(grid, request.range.zip(request.step), None, device),
        None => {
            let (uniform @ ((low, high), step), note) = job.choose_grid()?;
            let grid = Grid::uniform(low, high, step)?;
            check_size(conditions.len(), grid.len())?;
            job.sum(grid, Some(uniform), Some(note), device)
        }
    }
}

/// The range and the step of a uniform grid.
type Uniform = ((f64, f64), f64);

struct Job<'a> {
    source: Source<'a>,
    request: &'a Request,
    conditions: &'a [Conditions],
    observer: Observer<'a>,
}

impl Job<'_> {
    /// Visits the lines under the conditions at `index`, and reports progress through them all.
    fn pass(
        &mut self,
        stage: Stage,
        index: usize,
        batch: usize,
        mut visit: impl FnMut(&[Line]) -> Result<()>,
    ) -> Result<Tally> {
        let (request, count) = (self.request, self.conditions.len());
        let pass = Pass { conditions: &self.conditions[index], batch };
        pass.over(self.source, &mut |lines, is_molecular, fraction| {
            if !is_molecular && (count > 1 || request.quantity != Quantity::CrossSection) {
                return Err(Error::invalid(
                    "your own lines have no temperature, pressure or density: \
                     they give one spectrum, their plain sum",
                ));
            }
            visit(lines)?;
            tell(self.observer, stage, (index as f64 + fraction) / count as f64)
        })
    }

    fn choose_grid(&mut self) -> Result<(Uniform, Note)> {
        let &Request { range, step, options, .. } = self.request;
        let mut survey = Survey::new(range, options.wing);
        let mut is_molecular = false;
        for index in 0..self.conditions.len() {
            let mut seen = 0;
            let tally = self.pass(Stage::Surveying, index, BATCH, |lines| {
                // An invalid line would otherwise show up as a puzzling grid.
                for (line, index) in lines.iter().zip(seen..) {
                    if let Some(reason) = line.fault() {
                        return Err(crate::Error::InvalidLine { index, line: *line, reason }.into());
                    }
                }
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
        let note = Note::remark(format!("chose {chosen}"));
        Ok((((low, high), chosen_step), note))
    }

    fn sum(
        &mut self,
        grid: Grid,
        uniform: Option<Uniform>,
        choice: Option<Note>,
        device: &Device,
    ) -> Result<Spectra> {
        let (request, points) = (self.request, grid.points());
        let batch = match request.options.method {
            Method::Direct => (DIRECT_BATCH_WORK / points.len().max(1)).clamp(1, BATCH),
            _ => BATCH,
        };
        let ends = points.first().copied().zip(points.last().copied());
        // A coarse step may leave the last point far short of the range's end.
        let range = uniform.map(|(range, _)| range).or(ends);
        let mut survey = Survey::new(range, request.options.wing);
        if uniform.is_none() {
            survey = survey.judging(points);
        }
        let (mut values, mut tally) = (Vec::new(), Tally::default());
        values.try_reserve_exact(self.conditions.len() * points.len()).map_err(|_| {
            Error::invalid("the spectra do not fit in memory: ask for fewer points or conditions")
        })?;
        for (index, conditions) in self.conditions.iter().enumerate() {
            let mut sum = Sum::new(&grid, &request.options, device)?;
            tally = self
                .pass(Stage::Summing, index, batch, |lines| {
                    survey.add(lines);
                    Ok(sum.add(lines)?)
                })?
                .after(tally);
            let mut spectrum = sum.finish()?;
            request.convert(conditions, &mut spectrum);
            values.append(&mut spectrum);
        }

        let Tally { lines, molecules, mut notes } = tally;
        if molecules.is_empty() && !request.conditions.is_empty() {
            notes.push(Note::warning("your own lines do not depend on the conditions given"));
        } else if request.quantity == Quantity::CrossSection
            && matches!(self.conditions[0].mixture, Mixture::Named(_))
        {
            let meaning = "is weighted by the mole fractions: it is per molecule of the whole gas";
            notes.push(Note::remark(format!("the cross-section {meaning}")));
        }
        notes.extend(choice);
        notes.extend(
            survey.doubt(uniform.and_then(|((low, high), step)| (low < high).then_some(step))),
        );
        Ok(Spectra { grid, values, lines, molecules, notes })
    }
}

fn check_size(conditions: usize, points: usize) -> Result<()> {
    if conditions.saturating_mul(points) <= Request::MAX_VALUES {
        return Ok(());
    }
    let limit = Request::MAX_VALUES;
    Err(Error::invalid(format!(
        "{conditions} spectra of {points} points exceed the limit of {limit} values"
    )))
}
