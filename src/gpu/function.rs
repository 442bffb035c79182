//! The batched functions, and which of the methods a batch calls for.

use std::f64::consts::SQRT_2;

use crate::real::Real;
use crate::scheme::{FRACTION_EDGE, SERIES_HEIGHT};

/// What is computed at each point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Function {
    W,
    WDerivative,
    Profile,
    Gradient,
}

impl Function {
    /// How the names of its WGSL functions start.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::W => "w",
            Self::WDerivative => "w_derivative",
            Self::Profile => "profile",
            Self::Gradient => "gradient",
        }
    }

    /// Whether a grid sums the series from its rows' coefficients. A row stops at the order that
    /// serves w, which is too low for its derivatives.
    pub(super) fn sums_by_row(self) -> bool {
        matches!(self, Self::W | Self::Profile)
    }

    /// How many numbers a point's result has.
    pub(super) fn outputs(self) -> usize {
        match self {
            Self::Profile => 1,
            Self::W | Self::WDerivative => 2,
            Self::Gradient => 4,
        }
    }
}

/// The parts of the kernel that a pipeline includes. All include the Laplace fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Needs {
    pub series: bool,
    pub remainder: bool,
    pub reflection: bool,
    /// The order of every row's series, in a pipeline without branches. With `None`, each row stops
    /// at its own.
    pub order: Option<usize>,
}

impl Needs {
    pub(super) const ALL: Self =
        Self { series: true, remainder: true, reflection: true, order: None };

    /// What points need at most, judging by their `[y]` or their `[σ, γ]`.
    pub(super) fn of<T: Real>(parameters: &[&[T]]) -> Self {
        // The shader rounds γ/(σ√2) in its own way.
        const MARGIN: f64 = 1.001;
        match parameters {
            // A negative γ needs no reflection, but lets a test reach the pipeline of a GPU.
            [.., y] if y.iter().fold(false, |any, &y| any | (y < T::default())) => Self::ALL,
            [y] => Self::of_heights(y.iter().map(|&y| (y, T::narrow(1.0))), 1.0, 1.0),
            [sigma, gamma] => {
                Self::of_heights(gamma.iter().copied().zip(sigma.iter().copied()), SQRT_2, MARGIN)
            }
            _ => Self::ALL,
        }
    }

    /// For heights y = a/(b·`factor`), given as pairs (a, b) and known to within a factor `margin`.
    fn of_heights<T: Real>(
        heights: impl Iterator<Item = (T, T)>,
        factor: f64,
        margin: f64,
    ) -> Self {
        let [series_top, remainder_bottom, remainder_top] =
            [SERIES_HEIGHT * margin, SERIES_HEIGHT / margin, FRACTION_EDGE * margin]
                .map(|height| T::narrow(height * factor));
        let (mut series, mut remainder) = (false, false);
        // Both ends are inclusive, since a product with a subnormal b may round to a.
        for (a, b) in heights {
            series |= a <= series_top * b;
            remainder |= (a >= remainder_bottom * b) & (a <= remainder_top * b);
        }
        Self { series, remainder, reflection: false, order: None }
    }
}
