//! Reading only the part of a packed list that a range needs.

use super::{Files, Input};
use crate::linelist::stored::Packed;
use crate::linelist::{Conditions, Result};
use crate::spectrum::Wing;

impl Files {
    /// Whether every list here was written by [`pack`](crate::linelist::pack), so that any part can be
    /// read quickly.
    pub fn is_packed(&self) -> bool {
        self.packed().count() == self.inputs.len()
    }

    pub(super) fn packed(&self) -> impl Iterator<Item = &Packed> {
        self.inputs.iter().filter_map(|input| match input {
            Input::Packed(packed) => Some(packed),
            _ => None,
        })
    }

    /// If the lists are packed: the same, with few of the lines beyond `reach` of `range`.
    pub(crate) fn within(&self, (low, high): (f64, f64), reach: f64) -> Option<Self> {
        let part = |packed: &Packed| Input::Packed(packed.within(low - reach, high + reach));
        self.is_packed().then(|| Self {
            store: self.store.clone(),
            inputs: self.packed().map(part).collect(),
            options: self.options.clone(),
            partitions: self.partitions.clone(),
        })
    }

    /// A distance that no packed line reaches past, under any of `conditions`.
    pub(crate) fn reach(&self, wing: Wing, conditions: &[Conditions]) -> f64 {
        let greatest = || -> Result<f64> {
            let mut reach = 0.0;
            for packed in self.packed() {
                let widest = packed.widest(&self.options)?;
                for conditions in conditions {
                    let lines = widest.lines(conditions)?;
                    reach = lines.iter().map(|line| wing.reach(line)).fold(reach, f64::max);
                }
            }
            Ok(reach)
        };
        match wing {
            Wing::Distance(distance) => distance,
            // Whatever is wrong will be told when the lines are read.
            Wing::HalfWidths(_) => greatest().unwrap_or(f64::INFINITY),
            _ => f64::INFINITY,
        }
    }
}
