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

use fearless_simd::Level;
use num_complex::Complex;

use super::cluster::Cluster;
use super::samples::{Positions, add, each, in_lanes};
use crate::cpu::elementary::{norm, product, scaled};
use crate::cpu::faddeeva::w_and_slope_in_quadrant;
use crate::cpu::lanes::{Lanes, Pair, Vector, dispatch};
use crate::real::{Float, Real};
use crate::scheme::FRAC_1_SQRT_PI;
use crate::spectrum::blocks::{SAMPLES, Samples};
use crate::spectrum::tuning::{FRACTION_START, MOST_MOMENTS, Tuning};
use crate::spectrum::zones::{Form, Merging, Zones};

/// What a piece's moments are multiplied by, and its strength divided by, to keep them normal.
pub(super) const KEPT_LIFT: f64 = (1_u64 << 40) as f64;

/// The moments of a few neighbouring lines. Its cluster says where it is.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Piece<T> {
    /// The unit of the moments' weights.
    pub strength: f64,
    /// The reference's σ√2 and γ.
    pub doppler: f64,
    pub gamma: f64,
    /// The sum of the lines' pedestals, if they are removed.
    pub pedestal: f64,
    /// Real and imaginary parts in turn.
    pub moments: [T; 2 * MOST_MOMENTS],
}

impl<T: Real> Default for Piece<T> {
    fn default() -> Self {
        Self { strength: 0.0, doppler: 0.0, gamma: 0.0, pedestal: 0.0, moments: [T::default(); _] }
    }
}

/// Adds `pieces` to `sum`: by their own series nearby, and by their `clusters` beyond.
#[inline(never)]
pub(super) fn add_pieces<T: Real>(
    level: Level,
    (pieces, clusters): (&[Piece<T>], &[Cluster<T>]),
    (zones, merging): (&Zones, &Merging),
    at: &Positions,
    sum: &mut Samples,
) {
    dispatch!(level, simd => {
        let (zero, mut total) = (Vector::<T, _>::zero(simd), *sum);
        // Two at a time, so that each fills the other's waits.
        for (pieces, clusters) in pieces.chunks(2).zip(clusters.chunks(2)) {
            let (mut x, mut edges, mut units) = ([[0.0; SAMPLES]; 2], [0.0; 2], [0.0; 2]);
            for (n, i) in [0, pieces.len() - 1].into_iter().enumerate() {
                units[n] = 1.0 / pieces[i].length();
                edges[n] = merging.range.max(clusters[i].radius) * units[n];
                let distance = at.above(clusters[i].anchor, clusters[i].half_width);
                x[n] = each(|j| -distance[j] * units[n]);
            }
            let is_near = |n: usize, j: usize| x[n][j].abs() < edges[n];
            let near = [within(&x[0], edges[0]), within(&x[1], edges[1])];
            let mut shapes = [[0.0; SAMPLES]; 2];
            if merging.form == Form::Fraction {
                shapes = fractions(zero, [&pieces[0], &pieces[pieces.len() - 1]], units, near);
            }
            for (n, (piece, cluster)) in pieces.iter().zip(clusters).enumerate() {
                let (starts_near, ends_near) = (is_near(n, 0), is_near(n, SAMPLES - 1));
                let mut height = piece.strength * units[n] * FRAC_1_PI;
                if merging.form == Form::Series && (starts_near || ends_near || x[n][0] * x[n][SAMPLES - 1] < 0.0) {
                    let (x, y) = (near[n], zero.splat(piece.gamma * units[n]));
                    let rest = each(|j| x[j] - T::narrow(x[j]).widen());
                    shapes[n] = in_lanes(zero, [x, rest], #[inline(always)] |[x, rest]| piece.series(x, rest, y));
                    height = piece.strength * units[n] * FRAC_1_SQRT_PI;
                }
                let own = |j: usize| height * shapes[n][j] - piece.pedestal;
                if starts_near && ends_near {
                    add(&mut total, own);
                } else {
                    let far = cluster.values(zero, at, zones);
                    add(&mut total, |j| if is_near(n, j) { own(j) } else { far[j] });
                }
            }
        }
        *sum = total;
    });
}

/// `x`, with zero in place of those beyond `edge`.
#[inline(always)]
fn within(x: &Samples, edge: f64) -> Samples {
    each(|i| if x[i].abs() < edge { x[i] } else { 0.0 })
}

impl<T: Real> Piece<T> {
    /// The moments' unit of length.
    #[inline(always)]
    pub(super) fn length(&self) -> f64 {
        if self.gamma > self.doppler { self.gamma } else { self.doppler }
    }

    /// Re Σ aₖ·mₖ at `x` + `rest` + i`y`, by the recurrence upwards from w and w′.
    #[inline(always)]
    fn series<L: Lanes<Real = T>>(&self, x: L, rest: L, y: L) -> L {
        let [w_re, w_im, slope_re, slope_im] = w_and_slope_in_quadrant(x.abs(), y);
        let (w_im, slope_re) = (w_im.times_sign_of(x), slope_re.times_sign_of(x));
        // exp(−x²) would magnify the rounding of x by 2x².
        let curvature = x.mul_add(slope_re, (-y).mul_add(slope_im, w_re)) * -2.0;
        let mut older = [rest.mul_add(slope_re, w_re), w_im];
        let mut newer = [rest.mul_add(curvature, slope_re), slope_im];
        let (mut re, mut im) = (older[0] * x.broadcast(self.moments[0]), x.splat(0.0));
        for k in 1..Tuning::of::<T>().moments {
            re = newer[0].mul_add(x.broadcast(self.moments[2 * k]), re);
            im = newer[1].mul_add(x.broadcast(self.moments[2 * k + 1]), im);
            let factor = -2.0 / (k + 1) as f64;
            let next = [
                x.mul_add(newer[0], (-y).mul_add(newer[1], older[0])) * factor,
                x.mul_add(newer[1], y.mul_add(newer[0], older[1])) * factor,
            ];
            (older, newer) = (newer, next);
        }
        re - im
    }
}

/// [`fraction`] for two pieces, each at its own samples.
#[inline(always)]
fn fractions<L: Lanes>(
    zero: L,
    [a, b]: [&Piece<L::Real>; 2],
    units: [f64; 2],
    x: [Samples; 2],
) -> [Samples; 2] {
    let doppler = Pair(zero.splat(a.doppler * units[0]), zero.splat(b.doppler * units[1]));
    let mut values: [Samples<L::Real>; 2] =
        [each(|i| Float::narrow(x[0][i])), each(|i| Float::narrow(x[1][i]))];
    for start in (0..SAMPLES).step_by(L::LEN) {
        let shape = fraction(
            Pair(zero.load(&values[0][start..]), zero.load(&values[1][start..])),
            doppler,
            #[inline(always)]
            |k| Pair(zero.broadcast(a.moments[k]), zero.broadcast(b.moments[k])),
        );
        shape.0.store(&mut values[0][start..]);
        shape.1.store(&mut values[1][start..]);
    }
    [each(|i| values[0][i].widen()), each(|i| values[1][i].widen())]
}

/// π·V at `x` + i, in units of γ₀, by the recurrence downwards (Miller's method).
///
/// It starts from the ratio that the aₖ approach, and a₋₁ gives their scale. The last step is taken
/// with a₀ = 1, since in a wing V is only a small part of the complex quotient.
#[inline(always)]
fn fraction<L: Lanes>(x: L, doppler: L, moment: impl Fn(usize) -> L) -> L {
    let &Tuning { moments, fraction_depth, .. } = Tuning::of::<L::Real>();
    let (zero, spread) = (x.splat(0.0), doppler * doppler * -0.5);
    let lift = doppler.mul_add(((2 * fraction_depth + 3) as f64).sqrt(), 1.0);
    let mut older = [x.splat(FRACTION_START), zero];
    let mut newer = [x * (-0.5 * FRACTION_START), lift * (-0.5 * FRACTION_START)];
    let mut sum = [zero; 2];
    for k in (moments..fraction_depth + 1).rev() {
        (older, newer) = (newer, step_down(x, spread * (k + 1) as f64, older, newer));
    }
    let mut order = x.splat(moments as f64);
    for k in (1..moments).rev() {
        let (re, im) = (moment(2 * k), moment(2 * k + 1));
        sum[0] = newer[0].mul_add(re, (-newer[1]).mul_add(im, sum[0]));
        sum[1] = newer[0].mul_add(im, newer[1].mul_add(re, sum[1]));
        (older, newer) = (newer, step_down(x, spread * order, older, newer));
        order = order - 1.0;
    }
    let unit = newer[0].abs().max(newer[1].abs()).inverse_binade();
    let first = Complex { re: newer[0] * unit, im: -newer[1] * unit };
    let inverse = scaled(first, unit / norm(first));
    let sum = product(Complex { re: sum[0], im: sum[1] }, inverse);
    let ratio = product(Complex { re: older[0], im: older[1] }, inverse);
    let last = Complex { re: spread.mul_add(ratio.re, -x), im: spread.mul_add(ratio.im, -1.0) };
    sum.im.mul_add(last.re, -(sum.re + moment(0)) * last.im) / norm(last)
}

/// aₖ₋₁ = `factor`·aₖ₊₁ − (`x` + i)·aₖ.
#[inline(always)]
fn step_down<L: Lanes>(x: L, factor: L, above: [L; 2], here: [L; 2]) -> [L; 2] {
    [
        (-x).mul_add(here[0], factor.mul_add(above[0], here[1])),
        (-x).mul_add(here[1], factor.mul_add(above[1], -here[0])),
    ]
}
