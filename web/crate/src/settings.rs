//! The page's fields, as the library's options. A field that is blank is `undefined`.

use std::str::FromStr;

use voigt_gpu::absorption::{Quantity, Request};
use voigt_gpu::linelist::{Conditions, LineList, ReadOptions};
use voigt_gpu::spectrum::Precision;
use wasm_bindgen::prelude::*;

use crate::Result;

/// As many as the library ever chooses. Their CSV has about 350 MB.
const MOST_POINTS: f64 = 1e7;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = "
export interface Reading {
  molecule?: string; broadeners?: string; defaultWidth?: string; mass?: number;
}
export interface Settings {
  temperature: number; pressure: number; mixture?: string; quantity: string; pathLength?: number;
  low?: number; high?: number; step?: number; wing?: string;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Reading")]
    pub type Reading;
    #[wasm_bindgen(method, getter)]
    fn molecule(this: &Reading) -> Option<String>;
    #[wasm_bindgen(method, getter)]
    fn broadeners(this: &Reading) -> Option<String>;
    #[wasm_bindgen(method, getter = defaultWidth)]
    fn default_width(this: &Reading) -> Option<String>;
    #[wasm_bindgen(method, getter)]
    fn mass(this: &Reading) -> Option<f64>;

    #[wasm_bindgen(typescript_type = "Settings")]
    pub type Settings;
    #[wasm_bindgen(method, getter)]
    fn temperature(this: &Settings) -> f64;
    #[wasm_bindgen(method, getter)]
    fn pressure(this: &Settings) -> f64;
    #[wasm_bindgen(method, getter)]
    fn mixture(this: &Settings) -> Option<String>;
    #[wasm_bindgen(method, getter)]
    fn quantity(this: &Settings) -> String;
    #[wasm_bindgen(method, getter = pathLength)]
    fn path_length(this: &Settings) -> Option<f64>;
    #[wasm_bindgen(method, getter)]
    fn low(this: &Settings) -> Option<f64>;
    #[wasm_bindgen(method, getter)]
    fn high(this: &Settings) -> Option<f64>;
    #[wasm_bindgen(method, getter)]
    fn step(this: &Settings) -> Option<f64>;
    #[wasm_bindgen(method, getter)]
    fn wing(this: &Settings) -> Option<String>;
}

impl Reading {
    pub(crate) fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.molecule = self.molecule();
        options.broadeners = parsed(self.broadeners())?.unwrap_or_default();
        options.default_width = parsed(self.default_width())?;
        options.mass = self.mass();
        Ok(options)
    }
}

impl Settings {
    /// For one's own lines the gas's fields, which the page then disables, are left out.
    pub(crate) fn request(&self, list: &LineList, precision: Precision) -> Result<Request> {
        let mut request = Request::default();
        (request.range, request.step) = (self.low().zip(self.high()), self.step());
        if let Some(((low, high), step)) = request.range.zip(request.step)
            && step > 0.0
            && (high - low) / step > MOST_POINTS
        {
            let advice = "use a coarser step, a narrower range, or the voigt command";
            return Err(JsError::new(&format!(
                "the page computes {MOST_POINTS:e} points at most: {advice}"
            )));
        }
        request.options.precision = precision;
        request.options.wing = parsed(self.wing())?.unwrap_or_default();
        if !list.molecules().is_empty() {
            let mut conditions = Conditions::new(self.temperature(), self.pressure());
            conditions.mixture = parsed(self.mixture())?.unwrap_or_default();
            request.conditions = vec![conditions];
            request.quantity = self.quantity().parse()?;
            request.path_length =
                self.path_length().filter(|_| request.quantity == Quantity::Transmittance);
        }
        Ok(request)
    }
}

fn parsed<T: FromStr<Err: std::error::Error>>(field: Option<String>) -> Result<Option<T>> {
    Ok(field.map(|text| text.parse()).transpose()?)
}
