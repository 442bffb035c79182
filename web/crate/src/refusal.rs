//! The errors that JavaScript is given.

use wasm_bindgen::JsValue;

pub type Result<T> = std::result::Result<T, Refusal>;

/// Thrown as an `Error` whose `cause` is the field at fault, if that is known.
pub struct Refusal {
    message: String,
    field: Option<&'static str>,
}

impl Refusal {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), field: None }
    }

    pub fn in_field(self, field: &'static str) -> Self {
        Self { field: Some(field), ..self }
    }
}

impl<E: std::error::Error> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self::new(error.to_string())
    }
}

impl From<Refusal> for JsValue {
    fn from(Refusal { message, field }: Refusal) -> Self {
        let error = js_sys::Error::new(&message);
        error.set_cause(&field.into());
        error.into()
    }
}
