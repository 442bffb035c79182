//! w at a run of points that all lie in the strip, with the bits of `faddeeva::w`.
//!
//! The work is three short loops rather than one long one. Each then keeps its numbers in registers,
//! and none has to wait for its own division.

use num_complex::Complex;

use super::lanes::{Lanes, Mask};
use super::regions::classify;
use super::series::{Axis, Recurrence, WithAxis, curvature_fit, gaussian, series};

/// The vectors that pass through one loop before the next.
const RUN: usize = 16;

/// Fills `out` from its start, until a vector has a lane that is not above the real axis and in the
/// series' region. Returns the number of points that are done.
#[inline(always)]
pub(super) fn w_while_in_strip<L: Lanes>(
    like: L,
    [x, y]: [&[L::Real]; 2],
    out: &mut [L::Real],
) -> usize {
    let points = out.len() / 2;
    if points < L::LEN || !is_in_strip(like.load(x), like.load(y)) {
        return 0;
    }
    let (mut between, mut done) = ([[like; 2]; RUN], 0);
    loop {
        let x = x[done..points].chunks_exact(L::LEN);
        let y = y[done..points].chunks_exact(L::LEN);
        let mut count = 0;
        for ((x, y), fit) in x.clone().zip(y.clone()).zip(&mut between) {
            if !is_in_strip(like.load(x), like.load(y)) {
                break;
            }
            *fit = curvature_fit(like.load(x));
            count += 1;
        }
        for (x, pair) in x.clone().zip(&mut between[..count]) {
            let [numerator, denominator] = *pair;
            *pair = [numerator / denominator, gaussian(like.load(x).abs())];
        }
        let out = out[2 * done..].chunks_exact_mut(2 * L::LEN);
        for (((x, y), &[curvature, gaussian]), out) in x.zip(y).zip(&between[..count]).zip(out) {
            let (x, y) = (like.load(x), like.load(y));
            let axis = Axis::new(x.abs(), curvature, gaussian);
            let Complex { re, im } = series(x.abs(), y, WithAxis(Recurrence, axis)).w;
            let (first, second) = re.interleave(im.times_sign_of(x));
            first.store(out);
            second.store(&mut out[L::LEN..]);
        }
        done += count * L::LEN;
        if count < RUN {
            return done;
        }
    }
}

#[inline(always)]
fn is_in_strip<L: Lanes>(x: L, y: L) -> bool {
    let (in_series, _) = classify([x.abs(), y], Recurrence);
    (in_series & x.splat(0.0).lt(y)).all()
}
