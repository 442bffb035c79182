//! Without a desktop, Mesa's search for Wayland prints a line that looks like an error of ours.

use pyo3::prelude::*;

use crate::signals::with_gil;

const VARIABLE: &str = "XDG_RUNTIME_DIR";

/// While this lives, the variable that Mesa complains of is set. It goes through Python, whose lock
/// orders changes to the environment, and is taken back so that no child process inherits it.
pub struct Hush;

impl Hush {
    pub fn start() -> PyResult<Option<Self>> {
        with_gil(|py| {
            if !cfg!(target_os = "linux") || std::env::var_os(VARIABLE).is_some() {
                return Ok(None);
            }
            py.import("os")?.call_method1("putenv", (VARIABLE, "/nonexistent"))?;
            Ok(Some(Self))
        })
    }
}

impl Drop for Hush {
    fn drop(&mut self) {
        // Should this fail, a variable that names nothing stays set, which harms no result.
        with_gil(|py| {
            drop(py.import("os").and_then(|os| os.call_method1("unsetenv", (VARIABLE,))))
        });
    }
}
