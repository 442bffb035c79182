//! The grids that a browser has room for.

use voigt_gpu::absorption::{self, Request, Source};
use voigt_gpu::linelist::{LineList, Note};
use voigt_gpu::spectrum::Grid;

use crate::refusal::{Refusal, Result};

/// As many as the library ever chooses. Their CSV has about 350 MB.
const MOST_STEPS: f64 = 1e7;
/// A finer grid is thinned to this many steps, and zooming in then resolves it.
const MOST_PLOTTED: usize = 2_000_000;

/// Refuses too fine a step before its grid takes any memory.
pub fn check_size(list: &LineList, request: &Request) -> Result<()> {
    let Some(step) = request.step.filter(|&step| step > 0.0) else { return Ok(()) };
    let width = match request.range {
        Some((low, high)) => high - low,
        None => {
            let mut stepless = request.clone();
            stepless.step = None;
            width(&absorption::grid_for(Source::List(list), &stepless)?.0)
        }
    };
    if (width / step).floor() > MOST_STEPS {
        return Err(Refusal::new(format!(
            "the page computes {MOST_STEPS:e} points at most: \
             use a coarser step, a narrower range, or the voigt command"
        )));
    }
    Ok(())
}

/// The grid that the command would take, unless that is too fine to plot, and what to say of it.
pub fn to_plot(list: &LineList, request: &Request) -> Result<(Grid, Option<String>)> {
    check_size(list, request)?;
    let (grid, choice) = absorption::grid_for(Source::List(list), request)?;
    match grid.points() {
        &[low, .., high] if grid.len() > MOST_PLOTTED + 1 => {
            let note = format!(
                "note: the plot has {} points and the download has {}: zoom in to see them all",
                MOST_PLOTTED + 1,
                grid.len()
            );
            Ok((Grid::uniform(low, high, (high - low) / MOST_PLOTTED as f64)?, Some(note)))
        }
        _ => Ok((grid, choice.as_ref().map(Note::to_string))),
    }
}

/// The note's text. If it advises a step too fine to plot across `grid`, it asks for a zoom first.
pub fn with_feasible_advice(note: &Note, grid: &Grid) -> String {
    let text = note.to_string();
    let reworded = || {
        let (fault, step) = text.strip_suffix(" or less")?.rsplit_once("; use ")?;
        let widest = step.parse::<f64>().ok()? * MOST_PLOTTED as f64;
        // In f32 the product prints as the round number that it is.
        let advice = format!("zoom in to a range {} wide or less", widest as f32);
        (width(grid) > widest).then(|| format!("{fault}; {advice}, where a step of {step} fits"))
    };
    reworded().unwrap_or(text)
}

fn width(grid: &Grid) -> f64 {
    grid.points().last().zip(grid.points().first()).map_or(0.0, |(high, low)| high - low)
}
