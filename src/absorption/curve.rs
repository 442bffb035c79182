//! A function that the user gives as a table.

use std::sync::Arc;

use crate::linelist::{Error, Result};

/// A constant, or a table of values that are joined by straight lines. The default is 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Increasing, and empty for a constant.
    points: Arc<[f64]>,
    values: Arc<[f64]>,
}

impl Curve {
    /// The table of these `values` at these `points`, which may come in any order.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless there are two points or more, each finite, given once, and with a
    /// finite value.
    pub fn new(points: &[f64], values: &[f64]) -> Result<Self> {
        if points.len() != values.len() || points.len() < 2 {
            return Err(Error::invalid(format!(
                "a table needs two points at least and a value for each, not {} and {}",
                points.len(),
                values.len()
            )));
        }
        let mut rows = Vec::from_iter(points.iter().copied().zip(values.iter().copied()));
        if let Some((x, y)) = rows.iter().find(|(x, y)| !(x.is_finite() && y.is_finite())) {
            return Err(Error::invalid(format!("a table must be finite, but has {y} at {x}")));
        }
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(pair) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::invalid(format!("a table has the point {} twice", pair[0].0)));
        }
        let (points, values): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        Ok(Self { points: points.into(), values: values.into() })
    }

    pub(super) fn points(&self) -> &[f64] {
        &self.points
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The first point and the last.
    pub(super) fn ends(&self) -> (f64, f64) {
        let ends = self.points.first().copied().zip(self.points.last().copied());
        ends.unwrap_or((f64::NEG_INFINITY, f64::INFINITY))
    }

    /// Beyond its ends it keeps the last value.
    #[inline]
    pub(super) fn at(&self, x: f64) -> f64 {
        if self.points.is_empty() {
            return self.values[0];
        }
        let next = self.points.partition_point(|&point| point < x).clamp(1, self.points.len() - 1);
        let (low, high) = (self.points[next - 1], self.points[next]);
        let share = ((x - low) / (high - low)).clamp(0.0, 1.0);
        (1.0 - share) * self.values[next - 1] + share * self.values[next]
    }
}

impl From<f64> for Curve {
    fn from(value: f64) -> Self {
        Self { points: Arc::new([]), values: Arc::new([value]) }
    }
}

impl Default for Curve {
    fn default() -> Self {
        0.0.into()
    }
}
