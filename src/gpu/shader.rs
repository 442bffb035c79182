//! Composing a shader: the generated prelude, the shared functions, and a file of entry points.

/// The type behind the WGSL alias `voigt_real`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Float {
    F32,
    F64,
}

impl Float {
    pub(crate) fn of<T>() -> Self {
        if size_of::<T>() == size_of::<f64>() { Self::F64 } else { Self::F32 }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::F32 => "f32",
            Self::F64 => "f64",
        }
    }
}

/// One compute entry point.
pub(crate) struct Kernel {
    /// The function's name, unique in the crate: with `header` it identifies the pipeline.
    pub entry: &'static str,
    /// The file that defines it.
    pub source: &'static str,
    /// Generated declarations that the file needs.
    pub header: String,
}

impl Kernel {
    /// The whole WGSL module.
    pub(crate) fn compose(&self, float: Float) -> String {
        [&library(float), &self.header, self.source].join("\n")
    }
}

fn library(float: Float) -> String {
    format!("alias voigt_real = {};\n", float.name())
}
