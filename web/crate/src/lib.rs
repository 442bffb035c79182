//! What the web page's worker calls: `voigt_gpu`, with JavaScript's types at the boundary.

mod grids;
mod list;
mod processor;
mod refusal;
mod settings;
mod spectra;

use std::ops::ControlFlow;

use js_sys::Function;
use voigt_gpu::linelist::Progress;
use wasm_bindgen::prelude::*;

/// Passes the stage and its fraction to `listener`. The page cancels by ending the worker.
fn telling(listener: &Function) -> impl FnMut(Progress) -> ControlFlow<()> {
    |Progress { stage, fraction, .. }| match listener.call2(
        &JsValue::NULL,
        &stage.to_string().into(),
        &fraction.into(),
    ) {
        Ok(_) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    }
}
