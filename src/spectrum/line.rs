//! One spectral line.

use super::tasks::share;
use crate::{Error, Result};

/// A Voigt line: `strength * voigt_profile(x - centre - shift, sigma, gamma)` at each point `x`.
///
/// Positions and widths are in the grid's unit, whatever that is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The unshifted position, on which a wing cut is centred.
    pub centre: f64,
    /// The area under the uncut line. Not negative.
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
            Some("its strength must be finite, and at most 1e100")
        } else if self.strength < 0.0 {
            Some("its strength is negative; sum such lines apart and subtract the result")
        } else if !width.contains(&self.sigma) || !width.contains(&self.gamma) {
            Some("its sigma and gamma must lie between 0 and 1e100")
        } else if self.strength > 0.0 && self.sigma.max(self.gamma) < super::SMALLEST {
            Some("it has no width; sigma or gamma must be at least 1e-100")
        } else {
            None
        }
    }
}

/// Names the first of `lines` that cannot be summed. So many came `before` them.
pub(crate) fn check_lines(lines: &[Line], before: u64) -> Result<()> {
    const LINES_A_THREAD: usize = 1 << 15;
    let error = |(i, line): (usize, &Line)| {
        let reason = line.fault()?;
        Some(Error::InvalidLine { index: before + i as u64, line: *line, reason })
    };
    let chunks = lines.chunks(LINES_A_THREAD).enumerate();
    let errors = share(chunks, |(k, chunk)| (k * LINES_A_THREAD..).zip(chunk).find_map(error));
    errors.into_iter().flatten().next().map_or(Ok(()), Err)
}
