//! A list's spectra: to plot, from a model that is kept, or to download.

use std::ops::ControlFlow;

use js_sys::{Float64Array, Function};
use voigt_gpu::absorption::{self, Columns, Model, Request, Source};
use voigt_gpu::linelist;
use voigt_gpu::spectrum::Options;
use wasm_bindgen::prelude::*;

use crate::list::List;
use crate::processor::Processor;
use crate::refusal::Result;
use crate::settings::Fields;
use crate::{grids, telling};

#[wasm_bindgen(getter_with_clone)]
pub struct Curve {
    pub points: Float64Array,
    pub values: Float64Array,
    pub notes: Vec<String>,
    /// In K and atm, as the fields were read. None for one's own lines.
    pub temperature: Option<f64>,
    pub pressure: Option<f64>,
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
        settings: Fields,
        is_draft: bool,
    ) -> Result<Curve> {
        let mut request = settings.request(&list.0, processor.0.precision)?;
        let (grid, choice) = match &self.kept {
            Some((_, model)) if is_draft => (model.grid().clone(), None),
            _ => grids::to_plot(&list.0, &request)?,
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
        let spectra = model.compute_async(conditions, *quantity, *path_length, go_on).await?;
        let notes = spectra.notes.iter().map(|note| grids::with_feasible_advice(note, &grid));
        Ok(Curve {
            points: spectra.grid.points().into(),
            values: spectra.values[..].into(),
            notes: notes.chain(choice).collect(),
            temperature: conditions.first().map(|gas| gas.temperature),
            pressure: conditions.first().map(|gas| gas.pressure),
        })
    }
}

/// One type of callback, so that the sum is compiled once.
type Observer<'a> = &'a mut dyn FnMut(linelist::Progress) -> ControlFlow<()>;

/// What `voigt spectrum` would write.
#[wasm_bindgen]
pub async fn csv(
    list: &List,
    processor: &Processor,
    settings: Fields,
    progress: Function,
) -> Result<Vec<u8>> {
    let request = settings.request(&list.0, processor.0.precision)?;
    grids::check_size(&list.0, &request)?;
    let observer: Observer = &mut telling(&progress);
    let spectra =
        absorption::compute_async(Source::List(&list.0), &request, &processor.0.device, observer)
            .await?;
    let mut text = Vec::new();
    Columns::of(&request).write_csv(&mut text, &spectra)?;
    Ok(text)
}
