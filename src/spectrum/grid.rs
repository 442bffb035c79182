//! The points at which a spectrum is evaluated.

use std::sync::Arc;

use super::{LARGEST, SMALLEST};
use crate::{Error, Result};

/// Strictly increasing points, evenly spaced or not. Clones share the points.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    points: Arc<Vec<f64>>,
}

impl Grid {
    /// The most points that a grid may have.
    pub const MAX_POINTS: usize = 100_000_000;

    /// The points `low + i * step`, up to and including `high`.
    ///
    /// A last point that only rounding puts above `high` is kept.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidGrid`] if a number is not finite, the range is reversed, the step is not
    /// positive or too small to tell the points apart, or there would be more than
    /// [`MAX_POINTS`](Self::MAX_POINTS).
    pub fn uniform(low: f64, high: f64, step: f64) -> Result<Self> {
        if !(low.is_finite() && high.is_finite()) {
            return refuse(format!("the range {low} to {high} is not finite"));
        }
        if low > high {
            return refuse(format!(
                "the range {low} to {high} is reversed; give the low end first"
            ));
        }
        if !(step.is_finite() && step > 0.0) {
            return refuse(format!("the step must be positive and finite, not {step}"));
        }
        let rounding = 4.0 * f64::EPSILON * low.abs().max(high.abs()) / step;
        let count = ((high - low) / step + rounding.min(0.5)).floor() + 1.0;
        if count > Self::MAX_POINTS as f64 {
            return refuse(format!(
                "{low} to {high} in steps of {step:e} is {count:.3e} points, and the limit is {}",
                Self::MAX_POINTS
            ));
        }
        Self::from_points((0..count as usize).map(|i| low + i as f64 * step).collect())
    }

    /// Any strictly increasing points.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidGrid`] if a point is not finite, exceeds 1e100 in size or is not at least
    /// 1e-100 above the one before, or if there are more than [`MAX_POINTS`](Self::MAX_POINTS).
    pub fn from_points(points: Vec<f64>) -> Result<Self> {
        if points.len() > Self::MAX_POINTS {
            let (count, limit) = (points.len(), Self::MAX_POINTS);
            return refuse(format!("it has {count} points, and the limit is {limit}"));
        }
        if let Some(i) = points.iter().position(|x| !(-LARGEST..=LARGEST).contains(x)) {
            let point = points[i];
            return refuse(format!("point {i} is {point:?}; points lie between -1e100 and 1e100"));
        }
        if let Some(i) = points.windows(2).position(|pair| pair[1] - pair[0] < SMALLEST) {
            let (next, before, after) = (i + 1, points[i], points[i + 1]);
            return refuse(format!(
                "points must increase (by 1e-100 or more), \
                 but point {i} is {before:?} and point {next} is {after:?}"
            ));
        }
        Ok(Self { points: Arc::new(points) })
    }

    /// The points, in increasing order.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// Whether both are clones of one grid.
    #[cfg(feature = "gpu")]
    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.points, &other.points)
    }

    /// The first point and the last, if there are any.
    pub(crate) fn ends(&self) -> Option<(f64, f64)> {
        self.points.first().copied().zip(self.points.last().copied())
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }
}

fn refuse(reason: String) -> Result<Grid> {
    Err(Error::InvalidGrid { reason })
}
