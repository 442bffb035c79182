//! The Laplace continued fraction: w far from the origin.
//!
//! It is collapsed to a ratio of polynomials, which takes two divisions at any depth:
//!
//! ```text
//! √π·w = (i/z)·(1 + s·F),    F = ½ + s·G(s),    s = 1/z²
//! ```
//!
//! The argument comes as a distance and a width, z = (x + iy)/width, and is never formed. So the
//! Voigt profile passes smoothly into the Lorentzian as its Gaussian width goes to zero.

use num_complex::Complex;

use super::elementary::{complex_polynomial, norm, product, product_plus, scaled};
use super::lanes::{Lanes, Mask};
use crate::real::Float;
use crate::scheme::{DISTANT_TAIL, FRAC_1_SQRT_PI};

/// What will be asked of a [`Fraction`]. Derivatives depend on its deeper levels even far away.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    Value,
    Derivatives,
}

/// The fraction at one point, for the function f(x + iy) = `area`·√π·w(z)/width.
pub(crate) struct Fraction<L> {
    /// The power of two that brings x + iy near 1, so that its square cannot overflow.
    unit: L,
    /// `area`·i/(x + iy), divided by `unit`.
    leading: Complex<L>,
    /// width/`area`, times `unit`.
    width: L,
    area: f64,
    s: Complex<L>,
    f: Complex<L>,
    g: Complex<L>,
}

impl<L: Lanes> Fraction<L> {
    /// For finite x, y ≥ 0 with z in the fraction's region. The width is `width`·`width_factor`.
    #[inline(always)]
    pub(crate) fn new(x: L, y: L, width: L, width_factor: f64, area: f64, need: Need) -> Self {
        let size = x.max(y);
        let is_distant = (width * (width_factor * L::Real::SCHEME.distant_edge)).le(size);
        let unit = size.max(L::Real::SMALLEST_NORMAL).inverse_binade();
        let width = width * unit * (width_factor / area);
        Self::in_units(x, y, unit, width, area, need, is_distant)
    }

    /// The same bits for w itself, sooner, where z is distant and no scaling is needed.
    #[inline(always)]
    pub(crate) fn unscaled(x: L, y: L, is_distant: L::Mask) -> Self {
        let (one, area) = (x.splat(1.0), FRAC_1_SQRT_PI);
        Self::in_units(x, y, one, x.splat(1.0 / area), area, Need::Value, is_distant)
    }

    #[inline(always)]
    fn in_units(x: L, y: L, unit: L, width: L, area: f64, need: Need, is_distant: L::Mask) -> Self {
        let mirrored = Complex { re: y * unit, im: x * unit };
        let scale = x.splat(area) / norm(mirrored);
        let leading = scaled(mirrored, scale);

        // Arranged so that little waits for the division.
        let Complex { re, im } = mirrored;
        let square = (scale * width) * (scale * width);
        let s = Complex { re: im.mul_add(im, -(re * re)) * square, im: re * im * -2.0 * square };
        let g = match need {
            Need::Value => tail_unless_distant(s, is_distant),
            Need::Derivatives => tail(s),
        };
        let f = Complex {
            re: s.re.mul_add(g.re, (-s.im).mul_add(g.im, 0.5)),
            im: s.re.mul_add(g.im, s.im * g.re),
        };
        Self { unit, leading, width, area, s, f, g }
    }

    #[inline(always)]
    pub(crate) fn value(&self) -> Complex<L> {
        scaled(product_plus(product(self.leading, self.s), self.f, self.leading), self.unit)
    }

    /// The derivative in x + iy: w′ = −2i·s·F/√π.
    #[inline(always)]
    pub(crate) fn slope(&self) -> Complex<L> {
        let q = product(product(self.leading, self.leading), self.f);
        let turned = Complex { re: q.im * (-2.0 / self.area), im: q.re * (2.0 / self.area) };
        scaled(scaled(turned, self.unit), self.unit)
    }

    /// The real part of the derivative in the width: w + zw′ = (i/z)·s·(F − 2G)/√π.
    #[inline(always)]
    pub(crate) fn width_slope(&self) -> L {
        let cube = product(product(self.leading, self.leading), self.leading);
        let bracket = Complex {
            re: self.g.re.mul_add(-2.0, self.f.re),
            im: self.g.im.mul_add(-2.0, self.f.im),
        };
        product(cube, bracket).re * self.width * (1.0 / self.area) * self.unit * self.unit
    }
}

/// G(s).
#[inline(always)]
fn tail<L: Lanes>(s: Complex<L>) -> Complex<L> {
    let top = complex_polynomial(s, L::Real::SCHEME.fraction_numerator);
    let bottom = complex_polynomial(s, L::Real::SCHEME.fraction_denominator);
    let conjugate = Complex { re: bottom.re, im: -bottom.im };
    scaled(product(top, conjugate), s.re.splat(1.0) / norm(bottom))
}

/// In the distance the first two terms of G's expansion serve, and save a division.
#[inline(always)]
fn tail_unless_distant<L: Lanes>(s: Complex<L>, is_distant: L::Mask) -> Complex<L> {
    let expansion = complex_polynomial(s, &DISTANT_TAIL);
    if is_distant.all() {
        return expansion;
    }
    let whole = tail(s);
    Complex {
        re: L::select(is_distant, expansion.re, whole.re),
        im: L::select(is_distant, expansion.im, whole.im),
    }
}
