//! The page's fields, as the library's options.

use std::str::FromStr;

use voigt_gpu::absorption::{Quantity, Request};
use voigt_gpu::linelist::{Conditions, LineList, ReadOptions};
use voigt_gpu::spectrum::Precision;
use voigt_gpu::units::{self, Position};
use wasm_bindgen::prelude::*;

use crate::refusal::{Refusal, Result};

#[wasm_bindgen]
extern "C" {
    /// The text of each field that is not blank, by its element's id.
    #[wasm_bindgen(typescript_type = "Record<string, string>")]
    pub type Fields;
    #[wasm_bindgen(method, indexing_getter)]
    fn text(this: &Fields, field: &str) -> Option<String>;
}

impl Fields {
    pub(crate) fn read_options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.molecule = self.text("molecule");
        options.broadeners = self.optional("broadeners", str::parse)?.unwrap_or_default();
        options.default_width = self.optional("default-width", str::parse)?;
        options.mass = self.optional("mass", number)?;
        Ok(options)
    }

    /// For one's own lines the gas's fields, which the page then disables, are left out.
    pub(crate) fn request(&self, list: &LineList, precision: Precision) -> Result<Request> {
        let is_molecular = !list.molecules().is_empty();
        let position = |text: &str| {
            let position = Position::from_str(text)?;
            if !is_molecular {
                position.check_for_own_lines()?;
            }
            voigt_gpu::Result::Ok(position)
        };
        let mut request = Request::default();
        request.range = match (self.optional("low", position)?, self.optional("high", position)?) {
            (Some(low), Some(high)) => Some(units::range(low, high)?),
            (None, None) => None,
            _ => return Err(Refusal::new("give both ends of the range, or neither")),
        };
        request.step = self.optional("step", |text| units::step(position(text)?))?;
        request.options.precision = precision;
        request.options.wing = self.optional("wing", str::parse)?.unwrap_or_default();
        if is_molecular {
            request.conditions = vec![self.conditions()?];
            request.quantity = self.required("quantity", str::parse)?;
            if request.quantity == Quantity::Transmittance {
                request.path_length = Some(self.required("path-length", units::centimetres)?);
            }
        }
        Ok(request)
    }

    fn conditions(&self) -> Result<Conditions> {
        let mut conditions = Conditions::new(
            self.required("temperature", units::kelvin)?,
            self.required("pressure", units::atmospheres)?,
        );
        conditions.mixture = self.optional("mole-fraction", str::parse)?.unwrap_or_default();
        conditions.self_fraction = self.optional("self-fraction", number)?;
        Ok(conditions)
    }

    fn optional<T, E: Into<Refusal>>(
        &self,
        field: &'static str,
        parse: impl FnOnce(&str) -> std::result::Result<T, E>,
    ) -> Result<Option<T>> {
        self.text(field).map(|_| self.required(field, parse)).transpose()
    }

    /// A blank is parsed too, so that the parser says what it expects.
    fn required<T, E: Into<Refusal>>(
        &self,
        field: &'static str,
        parse: impl FnOnce(&str) -> std::result::Result<T, E>,
    ) -> Result<T> {
        units::with_decimal_points(&self.text(field).unwrap_or_default())
            .map_err(Refusal::from)
            .and_then(|text| parse(&text).map_err(Into::into))
            .map_err(|refusal| refusal.in_field(field))
    }
}

fn number(text: &str) -> Result<f64> {
    text.parse().map_err(|_| Refusal::new("expected a number"))
}
