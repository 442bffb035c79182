//! A list's spectra: to plot, from a model that is kept, or to download.

use std::io::Write;
use std::ops::ControlFlow;

use js_sys::{Float64Array, Function};
use voigt_gpu::absorption::{self, Model, Request, Source, Spectra};
use voigt_gpu::linelist::{self, Note};
use voigt_gpu::spectrum::{Grid, Options};
use wasm_bindgen::prelude::*;

use crate::list::List;
use crate::processor::Processor;
use crate::settings::Settings;
use crate::{Result, telling};

/// A finer grid is thinned to this many steps, and zooming in then resolves it.
const MOST_PLOTTED: usize = 2_000_000;

#[wasm_bindgen(getter_with_clone)]
pub struct Curve {
    pub points: Float64Array,
    pub values: Float64Array,
    pub notes: Vec<String>,
}

/// Keeps the model of the last plot. Make a new one for another list or processor.
#[wasm_bindgen]
#[derive(Default)]
pub struct Plotter {
    kept: Option<(Options, Model)>,
}

#[wasm_bindgen]
impl Plotter {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// A draft stays on the last plot's grid, which saves a pass over the lines.
    pub async fn plot(
        &mut self,
        list: &List,
        processor: &Processor,
        settings: Settings,
        is_draft: bool,
    ) -> Result<Curve> {
        let mut request = settings.request(&list.0, processor.0.precision)?;
        let (grid, choice) = match &self.kept {
            Some((_, model)) if is_draft => (model.grid().clone(), None),
            _ => plotted_grid(list, &request)?,
        };
        (request.grid, request.range, request.step) = (Some(grid.clone()), None, None);
        let (options, device) = (request.options, &processor.0.device);
        let fits = |(kept, model): &(Options, Model)| *kept == options && *model.grid() == grid;
        // The old model goes before the new one takes memory.
        self.kept = self.kept.take().filter(fits);
        let (_, model) = match &mut self.kept {
            Some(kept) => kept,
            none => none.insert((options, Model::new(&list.0, &grid, &options, device)?)),
        };

        let mut go_on = |_| ControlFlow::Continue(());
        let go_on: Observer = &mut go_on;
        let Request { conditions, quantity, path_length, .. } = &request;
        let spectra =
            match model.compute_async(conditions, *quantity, *path_length, &mut *go_on).await {
                // A stream can name a faulty line, and hand the CPU one that is beyond a GPU's range.
                Err(linelist::Error::Sum(voigt_gpu::Error::OutOfDomain { .. })) => {
                    absorption::compute_async(Source::List(&list.0), &request, device, go_on)
                        .await?
                }
                outcome => outcome?,
            };
        Ok(Curve {
            points: spectra.grid.points().into(),
            values: spectra.values[..].into(),
            notes: spectra.notes.iter().map(Note::to_string).chain(choice).collect(),
        })
    }
}

/// One type of callback, so that the sum is compiled once.
type Observer<'a> = &'a mut dyn FnMut(linelist::Progress) -> ControlFlow<()>;

/// The grid that the command would take, unless that is too fine to plot, and what to say of it.
fn plotted_grid(list: &List, request: &Request) -> Result<(Grid, Option<String>)> {
    let (grid, choice) = absorption::grid_for(Source::List(&list.0), request)?;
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

/// What `voigt spectrum` would write.
#[wasm_bindgen]
pub async fn csv(
    list: &List,
    processor: &Processor,
    settings: Settings,
    progress: Function,
) -> Result<Vec<u8>> {
    let request = settings.request(&list.0, processor.0.precision)?;
    let observer: Observer = &mut telling(&progress);
    let Spectra { grid, values, .. } =
        absorption::compute_async(Source::List(&list.0), &request, &processor.0.device, observer)
            .await?;
    let mut text = format!("wavenumber,{}\n", request.quantity).into_bytes();
    for (point, value) in grid.points().iter().zip(values) {
        writeln!(text, "{point:?},{value:e}")?;
    }
    Ok(text)
}
