//! The ways in which one module's copy of the library may differ from another's.

use crate::real::Real;
use crate::scheme::{self, Scheme};

/// The type behind the WGSL alias `voigt_real`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Float {
    F32,
    F64,
}

impl Float {
    pub(crate) const ALL: [Self; 2] = [Self::F32, Self::F64];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::F32 => "f32",
            Self::F64 => "f64",
        }
    }

    pub(crate) fn of<T: Real>() -> Self {
        if T::DOUBLE { Self::F64 } else { Self::F32 }
    }

    pub(crate) fn scheme(self) -> &'static Scheme {
        match self {
            Self::F32 => &scheme::F32,
            Self::F64 => &scheme::F64,
        }
    }
}

/// Where the sums of Wang's series come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sums {
    Recurrence,
    Row,
}

/// The heights y that a module serves. It leaves out the methods for all others, since a GPU
/// reserves registers even for a branch that no point takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Domain {
    /// From 0 to just below the top of the series' strip.
    Strip,
    /// From 0 up.
    Upper,
    /// Any.
    Plane,
}

/// A form of the library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Library {
    pub sums: Sums,
    pub domain: Domain,
}

impl Library {
    /// The form that users get, which serves any point.
    pub(crate) const WHOLE: Self = Self { sums: Sums::Recurrence, domain: Domain::Plane };
}
