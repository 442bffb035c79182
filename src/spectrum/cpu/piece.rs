//! The cores of many lines as one series: the twin of `shaders/spectrum/pieces.wgsl`.
//!
//! V is the real part of a function that is analytic in ν + iγ, and a change of σ² is a heat flow.
//! So about a reference line (ν₀, γ₀, σ₀), in units of σ₀√2 and with aₖ = w⁽ᵏ⁾(ν₀ − x + iγ₀)/k!,
//!
//! ```text
//! √π·V = Re Σ aₖ·mₖ,    m₀ = 1,    mₖ = t·mₖ₋₁ + (k − 1)·s·mₖ₋₂,
//! ```
//!
//! where t = (ν − ν₀) + i(γ − γ₀) and s = σ² − σ₀². The moments of many lines add. The aₖ need no
//! table, and so no even grid: they obey (k + 1)·aₖ₊₁ = −2·(z·aₖ + aₖ₋₁), with a₋₁ = −i/√π.

use std::f64::consts::FRAC_1_PI;

use fearless_simd::{Level, dispatch};

use super::cluster::Cluster;
use super::samples::{Positions, add, each, in_lanes};
use crate::cpu::faddeeva::w_and_slope_in_quadrant;
use crate::cpu::lanes::{Lanes, Vector};
use crate::real::Real;
use crate::scheme::FRAC_1_SQRT_PI;
use crate::spectrum::blocks::{SAMPLES, Samples};
use crate::spectrum::tuning::{MOST_MOMENTS, Tuning};
use crate::spectrum::zones::{Form, Zones};

/// The moments of a few neighbouring lines. Its cluster says where it is.
#[derive(Clone, Copy, Default)]
pub(super) struct Piece<T> {
    /// The unit of the moments' weights.
    pub strength: f64,
    /// The reference's σ√2 and γ. The greater is the moments' unit of length.
    pub doppler: f64,
    pub gamma: f64,
    pub re: [T; MOST_MOMENTS],
    pub im: [T; MOST_MOMENTS],
}

/// Adds `pieces` to `sum`: by their own series within their radius, and by their `clusters` beyond.
#[inline(never)]
pub(super) fn add_pieces<T: Real>(
    level: Level,
    (pieces, clusters): (&[Piece<T>], &[Cluster<T>]),
    form: Form,
    zones: &Zones,
    at: &Positions,
    sum: &mut Samples,
) {
    dispatch!(level, simd => {
        let (zero, mut total) = (Vector::<T, _>::zero(simd), *sum);
        for (piece, cluster) in pieces.iter().zip(clusters) {
            let distance = at.above(cluster.anchor, cluster.half_width);
            let is_near = |i: usize| distance[i].abs() < cluster.radius;
            let (first, last) = (distance[0], distance[SAMPLES - 1]);
            let mut values = [0.0; SAMPLES];
            if !(is_near(0) && is_near(SAMPLES - 1)) {
                values = cluster.values(zero, at, zones);
            }
            if is_near(0) || is_near(SAMPLES - 1) || first * last < 0.0 {
                let unit = 1.0 / if form == Form::Series { piece.doppler } else { piece.gamma };
                let x = each(|i| if is_near(i) { -distance[i] * unit } else { 0.0 });
                let (shape, height) = match form {
                    Form::Series => {
                        let (y, rest) = (zero.splat(piece.gamma * unit), each(|i| x[i] - T::narrow(x[i]).widen()));
                        (in_lanes(zero, [x, rest], #[inline(always)] |[x, rest]| piece.series(x, rest, y)), FRAC_1_SQRT_PI)
                    }
                    Form::Fraction => {
                        let doppler = zero.splat(piece.doppler * unit);
                        (in_lanes(zero, [x], #[inline(always)] |[x]| piece.fraction(x, doppler)), FRAC_1_PI)
                    }
                };
                let height = piece.strength * unit * height;
                let pedestal = if zones.has_pedestal { cluster.pedestal(zones) } else { 0.0 };
                values = each(|i| if is_near(i) { height * shape[i] - pedestal } else { values[i] });
            }
            add(&mut total, |i| values[i]);
        }
        *sum = total;
    });
}

impl<T: Real> Piece<T> {
    /// Re Σ aₖ·mₖ at `x` + `rest` + i`y`, by the recurrence upwards from w and w′.
    #[inline(always)]
    fn series<L: Lanes<Real = T>>(&self, x: L, rest: L, y: L) -> L {
        let [w_re, w_im, slope_re, slope_im] = w_and_slope_in_quadrant(x.abs(), y);
        let (w_im, slope_re) = (w_im.times_sign_of(x), slope_re.times_sign_of(x));
        // exp(−x²) would magnify the rounding of x by 2x².
        let curvature = x.mul_add(slope_re, (-y).mul_add(slope_im, w_re)) * -2.0;
        let mut older = [rest.mul_add(slope_re, w_re), w_im];
        let mut newer = [rest.mul_add(curvature, slope_re), slope_im];
        let (mut re, mut im) = (older[0] * x.broadcast(self.re[0]), x.splat(0.0));
        for k in 1..Tuning::of::<T>().moments {
            re = newer[0].mul_add(x.broadcast(self.re[k]), re);
            im = newer[1].mul_add(x.broadcast(self.im[k]), im);
            let factor = -2.0 / (k + 1) as f64;
            let next = [
                x.mul_add(newer[0], (-y).mul_add(newer[1], older[0])) * factor,
                x.mul_add(newer[1], y.mul_add(newer[0], older[1])) * factor,
            ];
            (older, newer) = (newer, next);
        }
        re - im
    }

    /// π·V at `x` + i, in units of γ₀, by the recurrence downwards (Miller's method).
    ///
    /// It starts from the ratio that the aₖ approach, and a₋₁ then gives their scale.
    #[inline(always)]
    fn fraction<L: Lanes<Real = T>>(&self, x: L, doppler: L) -> L {
        /// Leaves the terms room to grow.
        const START: f64 = 1e-10;
        let &Tuning { moments, fraction_depth, .. } = Tuning::of::<T>();
        let spread = doppler * doppler * -0.5;
        let lift = doppler.mul_add(((2 * fraction_depth + 3) as f64).sqrt(), 1.0);
        let mut older = [x.splat(START), x.splat(0.0)];
        let mut newer = [x * (-0.5 * START), lift * (-0.5 * START)];
        let mut sum = [x.splat(0.0); 2];
        for k in (moments..=fraction_depth).rev() {
            (older, newer) = (newer, step_down(x, spread * (k + 1) as f64, older, newer));
        }
        for k in (0..moments).rev() {
            let (re, im) = (x.broadcast(self.re[k]), x.broadcast(self.im[k]));
            sum[0] = sum[0] + newer[0].mul_add(re, -newer[1] * im);
            sum[1] = sum[1] + newer[0].mul_add(im, newer[1] * re);
            (older, newer) = (newer, step_down(x, spread * (k + 1) as f64, older, newer));
        }
        sum[1].mul_add(newer[0], -sum[0] * newer[1])
            / newer[0].mul_add(newer[0], newer[1] * newer[1])
    }
}

/// aₖ₋₁ = `factor`·aₖ₊₁ − (`x` + i)·aₖ.
#[inline(always)]
fn step_down<L: Lanes>(x: L, factor: L, above: [L; 2], here: [L; 2]) -> [L; 2] {
    [
        (-x).mul_add(here[0], factor.mul_add(above[0], here[1])),
        (-x).mul_add(here[1], factor.mul_add(above[1], -here[0])),
    ]
}
