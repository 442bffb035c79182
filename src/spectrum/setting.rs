//! What stays the same throughout a sum.

use super::part::Part;
use super::tuning::{self, Tuning};
use super::{Method, Options, Precision};

/// How exact the values must be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Need {
    /// As the precision promises.
    #[default]
    Contract,
    /// To a part in a thousand, which is all that k-coefficients can show.
    #[cfg_attr(not(feature = "linelist"), allow(dead_code))]
    Coarse,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Setting {
    pub options: Options,
    pub tuning: Tuning,
    /// [`Tuning::terms`] at each half of an octave of the squared distance.
    terms: [u8; 128],
}

impl Setting {
    /// For the CPU.
    pub(super) fn new(options: &Options, need: Need, part: &Part, channels: usize) -> Self {
        let tuning = match options.precision {
            _ if part.is_shaped() => tuning::SHAPED,
            // Each derivative of a series costs it a few bits.
            _ if channels > 1 => Tuning { bits: tuning::DOUBLE.bits + 6.0, ..tuning::DOUBLE },
            _ if need == Need::Coarse && !options.remove_pedestal => tuning::COARSE,
            Precision::F32 => tuning::SINGLE,
            Precision::F64 => tuning::DOUBLE,
        };
        Self::tuned(options, tuning)
    }

    pub(super) fn tuned(options: &Options, tuning: Tuning) -> Self {
        let tuning = if options.remove_pedestal { tuning.with_pedestal() } else { tuning };
        // The bits of a number are within 0.09 of its logarithm.
        let terms =
            std::array::from_fn(|half| tuning.terms((0.25 * half as f64 - 0.045).exp2()) as u8);
        Self { options: *options, tuning, terms }
    }

    /// The terms that a series of this size needs at this distance. Both are squared.
    #[inline(always)]
    pub(super) fn terms(&self, distance: f64, size: f64) -> usize {
        let halves =
            (distance.to_bits() as i64 - size.to_bits() as i64) >> (f64::MANTISSA_DIGITS - 2);
        self.terms[halves.clamp(0, 127) as usize].into()
    }

    #[inline]
    pub(super) fn is_direct(&self) -> bool {
        self.options.method == Method::Direct
    }
}
