//! One spectral line.

use crate::tasks::share;
use crate::{Error, Result};

/// A Voigt line: `strength * voigt_profile(x - centre - shift, sigma, gamma)` at each point `x`.
///
/// Positions and widths are in the grid's unit, whatever that is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The unshifted position, on which a wing cut is centred.
    pub centre: f64,
    /// The area under the uncut line. It may be negative, as in a difference of spectra.
    pub strength: f64,
    /// The standard deviation of the Gaussian part.
    pub sigma: f64,
    /// The half-width at half maximum of the Lorentzian part.
    pub gamma: f64,
    /// How far the peak lies above `centre`.
    pub shift: f64,
}

impl Line {
    /// An unshifted line.
    pub const fn new(centre: f64, strength: f64, sigma: f64, gamma: f64) -> Self {
        Self { centre, strength, sigma, gamma, shift: 0.0 }
    }

    /// The same line with its peak at `centre + shift`.
    #[must_use]
    pub const fn with_shift(self, shift: f64) -> Self {
        Self { shift, ..self }
    }

    /// Why this line cannot be summed, if it cannot.
    #[inline]
    pub(crate) fn fault(&self) -> Option<&'static str> {
        let signed = -super::LARGEST..=super::LARGEST;
        let width = 0.0..=super::LARGEST;
        if !signed.contains(&self.centre) || !signed.contains(&self.shift) {
            Some("its centre and shift must be finite, and at most 1e100 in size")
        } else if !signed.contains(&self.strength) {
            Some("its strength must be finite, and at most 1e100 in size")
        } else if !width.contains(&self.sigma) || !width.contains(&self.gamma) {
            Some("its sigma and gamma must lie between 0 and 1e100")
        } else if self.strength != 0.0 && self.sigma.max(self.gamma) < super::SMALLEST {
            Some("it has no width; sigma or gamma must be at least 1e-100")
        } else {
            None
        }
    }
}

/// Names the first of `lines` that cannot be summed, or says whether no strength is negative. So
/// many came `before` them.
pub(super) fn check_lines(lines: &[Line], before: u64) -> Result<bool> {
    const LINES_A_THREAD: usize = 1 << 15;
    let check = |(k, chunk): (usize, &[Line])| {
        let mut indexed = (before + (k * LINES_A_THREAD) as u64..).zip(chunk);
        indexed.try_fold(true, |are_plain, (index, &line)| match line.fault() {
            Some(reason) => Err(Error::InvalidLine { index, line, reason }),
            None => Ok(are_plain & (line.strength >= 0.0)),
        })
    };
    let verdicts = share(lines.chunks(LINES_A_THREAD).enumerate(), check);
    verdicts.into_iter().try_fold(true, |are_plain, verdict| Ok(are_plain & verdict?))
}
