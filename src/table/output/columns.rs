//! The columns of a table that is written as CSV or `.npy`.

use crate::absorption::Sampling;
use crate::absorption::{Columns, Request};

impl Columns {
    /// One column for each of the conditions or, for k, one for each g of each.
    pub fn new(request: &Request, sampling: &Sampling) -> Self {
        let Sampling::K(rule) = sampling else { return Self::of(request) };
        Self::of(request).split(&Vec::from_iter(rule.samples().iter().map(|g| format!("_g{g:.8}"))))
    }
}
