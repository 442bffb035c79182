//! A line list, from the visitor's files or from the example.

use std::path::PathBuf;

use js_sys::{Function, Uint8Array};
use voigt_gpu::linelist::{Files, LineList};
use wasm_bindgen::prelude::*;

use crate::refusal::{Refusal, Result};
use crate::settings::Fields;
use crate::telling;

/// With their model, these take half of the 4 GB that WebAssembly can address.
const MOST_LINES: usize = 10_000_000;

#[wasm_bindgen]
pub struct List(pub(crate) LineList);

#[wasm_bindgen]
impl List {
    /// The fundamental band of carbon monoxide.
    pub fn example() -> Result<List> {
        Ok(Self(LineList::illustration()?))
    }

    /// Reads the files or folders that are `named`, among the `paths` with these `contents`.
    pub fn read(
        paths: Vec<String>,
        contents: Vec<Uint8Array>,
        named: Vec<String>,
        reading: &Fields,
        progress: &Function,
    ) -> Result<List> {
        let held =
            paths.into_iter().zip(contents).map(|(path, bytes)| (path.into(), bytes.to_vec()));
        let named = Vec::from_iter(named.into_iter().map(PathBuf::from));
        let files = Files::open_in_memory(held.collect(), &named, &reading.read_options()?)?;
        let list = files.load(telling(progress))?;
        if list.len() > MOST_LINES {
            return Err(Refusal::new(format!(
                "the list has {} lines, and the page has room for {MOST_LINES}: use the voigt command",
                list.len()
            )));
        }
        Ok(Self(list))
    }

    #[wasm_bindgen(getter)]
    pub fn lines(&self) -> usize {
        self.0.len()
    }

    /// None for one's own lines.
    #[wasm_bindgen(getter)]
    pub fn molecules(&self) -> Vec<String> {
        self.0.molecules()
    }
}
