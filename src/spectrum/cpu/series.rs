//! The value of a cluster, at eight distances X from its middle. `moments.rs` defines mₖ and bₖ.
//!
//! With Z = X + iγ₀, in units of σ₀, the coefficients of a core obey
//!
//! ```text
//! (k + 1)·bₖ₊₁ = Z·bₖ − bₖ₋₁,    b₋₁ = 1,    b₀ = −i·√(π/2)·w(Z/√2).
//! ```
//!
//! Near the real axis they rise from w. Higher up they fall from far away, as the Laplace fraction
//! does, and need no w.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2};

use fearless_simd::Level;

use super::blocks::Samples;
use super::cluster::{Cluster, Core, Wing};
use super::eights::{EIGHT, Eights, add_to, eights, only};
use super::moments::{FACTORIALS, Moments};
use crate::cpu::complex::Z;
use crate::cpu::faddeeva::w_and_slope_in_quadrant;
use crate::cpu::lanes::Lanes;
use crate::scheme::FRAC_1_SQRT_2PI;
use crate::spectrum::tuning::{MOST_MOMENTS, Tuning};

/// The first `terms` of the wing's series, less the pedestals.
///
/// Goertzel's recurrence has real factors, so the imaginary parts, which may be tiny, stay apart.
#[inline(always)]
pub(super) fn wing<L: Eights>(
    x: L,
    cluster: &Cluster,
    Wing { moments, pedestal }: &Wing,
    terms: usize,
) -> L {
    let (zero, lorentzian) =
        (x.splat(0.0), x.splat(1.0) / x.mul_add(x, cluster.gamma * cluster.gamma));
    let (along, size) = (x * lorentzian, lorentzian * cluster.size);
    let (trace, minus_norm) = (along * (2.0 * cluster.size), size * -cluster.size);
    let (mut newer, mut older) = (Z::real(zero), Z::real(zero));
    for k in (0..terms.min(MOST_MOMENTS)).rev() {
        let moment = Z { re: zero.splat(moments.re[k]), im: zero.splat(moments.im[k]) };
        (newer, older) = (newer.times_plus(trace, older.times_plus(minus_norm, moment)), newer);
    }
    let value =
        (lorentzian * cluster.gamma).mul_add(newer.re, (-along).mul_add(newer.im, size * older.im));
    value.mul_add(FRAC_1_PI, -x.mul_add(pedestal[1], pedestal[0]))
}

/// Adds the core's series, less its pedestal, to the eight samples from `start` of each channel.
/// Only those count where `counts` is 1.
#[inline(never)]
pub(super) fn add_core(
    level: Level,
    (x, counts): ([f64; EIGHT], [f64; EIGHT]),
    (gamma, core, tuning): (f64, &Core, &Tuning),
    channels: &mut dyn Iterator<Item = (&Moments, f64, &mut Samples)>,
    start: usize,
) {
    eights!(level, zero => {
        let (counts, per_sigma) = (zero.lt(zero.load(&counts)), 1.0 / core.sigma);
        let z = Z { re: only(counts, zero.load(&x)) * per_sigma, im: zero + gamma * per_sigma };
        let mut w = [zero; 4];
        if !core.is_falling {
            w = w_and_slope_in_quadrant(z.re.abs() * FRAC_1_SQRT_2, z.im * FRAC_1_SQRT_2);
        }
        for (moments, pedestal, sum) in channels {
            let value = if core.is_falling { falling(z, moments, tuning) } else { rising(z, w, moments, tuning) };
            add_to(&mut sum[start..], only(counts, value.mul_add(per_sigma, -pedestal)));
        }
    });
}

/// By Clenshaw's recurrence for k!·bₖ, down to b₁ and b₀, which are from w′ and w. The moments are
/// over factorials.
#[inline(always)]
fn rising<L: Eights>(
    z: Z<L>,
    [w_re, w_im, slope_re, slope_im]: [L; 4],
    moments: &Moments,
    tuning: &Tuning,
) -> L {
    let zero = w_re.splat(0.0);
    let (mut newer, mut older) = (Z::real(zero), Z::real(zero));
    for k in (1..tuning.moments.min(MOST_MOMENTS)).rev() {
        let moment = Z { re: zero.splat(moments.re[k]), im: zero.splat(moments.im[k]) };
        (newer, older) =
            (z.mul_add(newer, older.times_plus(zero.splat(DESCENT[k]), moment)), newer);
    }
    let from_w = (-older.re + moments.re[0])
        .mul_add(w_re, (older.im - moments.im[0]) * w_im.times_sign_of(z.re));
    let from_slope = newer.re.mul_add(slope_re.times_sign_of(z.re), -newer.im * slope_im);
    from_slope.mul_add(-FRAC_1_SQRT_2, from_w) * FRAC_1_SQRT_2PI
}

/// By Miller's recurrence, whose result is scaled by its b₋₁.
#[inline(always)]
fn falling<L: Eights>(z: Z<L>, moments: &Moments, tuning: &Tuning) -> L {
    let zero = z.re.splat(0.0);
    let (mut b, mut above, mut sum) = (Z::real(zero + 1.0), Z::real(zero), Z::real(zero));
    for k in (0..tuning.falling_depth.min(DESCENT.len())).rev() {
        if k < tuning.moments.min(MOST_MOMENTS) {
            let [re, im] = [moments.re[k], moments.im[k]].map(|part| part * FACTORIALS[k]);
            sum = b.mul_add(Z { re: zero.splat(re), im: zero.splat(im) }, sum);
        }
        (b, above) = (z.mul_add(b, above * DESCENT[k]), b);
    }
    let per_b = b.dividing(-FRAC_1_PI);
    sum.re.mul_add(per_b.im, sum.im * per_b.re)
}

/// −(k + 1).
const DESCENT: [f64; 2 * MOST_MOMENTS] = {
    let (mut numbers, mut k) = ([0.0; _], 0);
    while k < 2 * MOST_MOMENTS {
        numbers[k] = -(k as f64 + 1.0);
        k += 1;
    }
    numbers
};
