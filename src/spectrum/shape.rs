//! What a line has beyond the Voigt profile.

use num_complex::Complex64;

use crate::error::check_length;
use crate::spectrum::line::check_lines;
use crate::spectrum::{LARGEST, Line};
use crate::{Error, HartmannTran, Result};

/// What a [`Line`] has beyond the Voigt profile. The default is nothing.
///
/// The line is then `strength * (I.re + mixing * I.im)`, where I is the
/// [`hartmann_tran`](crate::hartmann_tran()) profile. [`HartmannTran`] gives the meanings and the
/// domain.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shape {
    /// The speed dependence of the width: Γ₂.
    pub gamma2: f64,
    /// The speed dependence of the shift: Δ₂.
    pub shift2: f64,
    /// The rate of velocity-changing collisions.
    pub nu_vc: Complex64,
    /// Their correlation with dephasing ones: η.
    pub eta: Complex64,
    /// First-order line mixing: Y. A positive one raises the high side.
    pub mixing: f64,
}

/// A line together with its shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ShapedLine {
    pub line: Line,
    pub shape: Shape,
}

impl From<Line> for ShapedLine {
    fn from(line: Line) -> Self {
        Self { line, shape: Shape::default() }
    }
}

impl ShapedLine {
    /// There is a shape for each line, or there are none.
    pub(crate) fn pairs(lines: &[Line], shapes: &[Shape]) -> impl Iterator<Item = Self> {
        let shape = |i: usize| shapes.get(i).copied().unwrap_or_default();
        lines.iter().enumerate().map(move |(i, &line)| Self { line, shape: shape(i) })
    }

    pub(crate) fn has_shape(&self) -> bool {
        self.shape != Shape::default()
    }

    /// Whether the Voigt sum can take it.
    pub(crate) fn is_plain(&self) -> bool {
        self.line.strength >= 0.0 && !self.has_shape()
    }

    /// c, h and v, as `cpu/hartmann_tran.rs` defines them.
    #[inline]
    pub(super) fn rates(&self) -> [Complex64; 3] {
        let Shape { gamma2, shift2, nu_vc, eta, .. } = self.shape;
        let (c0, c2) =
            (Complex64::new(self.line.gamma, self.line.shift), Complex64::new(gamma2, shift2));
        [c2 - eta * c2, eta * c2, nu_vc - eta * c0]
    }

    /// The profile as a function of the distance from the peak, times `scale`.
    #[inline(always)]
    pub(super) fn profile(&self, scale: f64) -> HartmannTran {
        let Self { line, shape } = self;
        HartmannTran {
            sigma: line.sigma * scale,
            gamma: line.gamma * scale,
            gamma2: shape.gamma2 * scale,
            shift: 0.0,
            shift2: shape.shift2 * scale,
            nu_vc: (shape.nu_vc - shape.eta * Complex64::new(0.0, line.shift)) * scale,
            eta: shape.eta,
        }
    }

    /// Why this line cannot be summed, if it cannot.
    #[inline]
    pub(crate) fn fault(&self) -> Option<&'static str> {
        let (Shape { gamma2, shift2, nu_vc, eta, mixing }, gamma) = (self.shape, self.line.gamma);
        let ([c, _, v], slack) = (self.rates(), 2.0 * f64::EPSILON * gamma);
        let sizes = [gamma2, shift2, nu_vc.re, nu_vc.im, eta.re, eta.im, mixing];
        self.line.fault().or_else(|| {
            if !sizes.iter().all(|size| size.abs() <= LARGEST) {
                Some("the numbers of its shape must be finite, and at most 1e100 in size")
            } else if gamma2 < 0.0 || 1.5 * gamma2 > gamma + slack {
                Some("its gamma2 must lie between 0 and 2/3 of gamma, or slow molecules have no width")
            } else if c.re < 0.0 || gamma + v.re + slack < 1.5 * c.re {
                Some("its eta and nu_vc give a negative width; 0 <= eta <= 1 and nu_vc >= 0 never do")
            } else {
                None
            }
        })
    }

    /// So many lines came before it.
    #[inline]
    pub(crate) fn check(&self, index: u64) -> Result<()> {
        self.fault()
            .map_or(Ok(()), |reason| Err(Error::InvalidLine { index, line: self.line, reason }))
    }
}

/// Names the first line that cannot be summed, or says whether they are sure to be plain.
pub(crate) fn check_shaped(lines: &[Line], shapes: &[Shape], before: u64) -> Result<bool> {
    if shapes.is_empty() {
        return check_lines(lines, before);
    }
    check_length("shapes", shapes.len(), lines.len())?;
    (before..).zip(ShapedLine::pairs(lines, shapes)).try_for_each(|(i, line)| line.check(i))?;
    Ok(false)
}
