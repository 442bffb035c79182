//! The Hartmann-Tran profile: the twin of `shaders/hartmann_tran.wgsl`.
//!
//! With a = σ√2, c = (1 − η)C₂, h = ηC₂, v = ν_vc − ηC₀ and s = C₀ + v − 3c/2 − ix, and ⟨·⟩ the mean
//! over Maxwell's velocities u,
//!
//! ```text
//! π·I = A/(1 − vA + hE),    A = ⟨1/(s + cu² + iau_z)⟩,    E = ⟨(u² − 3/2)/(s + cu² + iau_z)⟩.
//! ```
//!
//! Method: A = (F(Z₁) − F(Z₂))/a, where F(Z) = √π·w(iZ), Z₁ = 2s/(a + R), Z₂ = Z₁ + a/c and
//! R² = a² + 4sc. That difference cancels far out, where the [`wing`] takes Gauss's rule for the mean
//! instead, and for a ≪ |c|, where the [`core`] takes Taylor's series about the middle of Z₁ and Z₂.
//!
//! The kernel is long, so there is one copy, in f64, for scalars, batches of either type, and sums.

use std::f64::consts::{FRAC_1_PI, SQRT_2};

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::Level;
use num_complex::{Complex, Complex64};

use super::complex::Z;
use super::faddeeva::w_and_slope_in_quadrant;
use super::lanes::{Lanes, Mask, Vector, busiest, dispatch};
use super::pieces::in_pieces;
use crate::hartmann_tran::{HartmannTran, PARAMETERS};
use crate::real::{Float, Real};
use crate::scheme::{FRAC_1_SQRT_PI, HERMITE_RULE};

/// The points that are evaluated at once.
const WIDTH: usize = 16;
type Column = [f64; WIDTH];

/// The arguments of [`WIDTH`] points.
#[repr(align(64))]
pub(crate) struct Points {
    pub x: Column,
    parameters: [Column; PARAMETERS],
}

impl Points {
    /// All on one profile.
    #[inline(always)]
    pub(crate) fn new(x: Column, profile: &HartmannTran) -> Self {
        let mut parameters = [x; PARAMETERS];
        for (column, number) in parameters.iter_mut().zip(profile.numbers()) {
            *column = [number; WIDTH];
        }
        Self { x, parameters }
    }

    /// Re I and Im I at the first `len` points.
    #[inline(never)]
    pub(crate) fn evaluate(&self, level: Level, len: usize) -> [Column; 2] {
        let mut out = [[0.0; WIDTH]; 2];
        dispatch!(level, simd => self.in_lanes(busiest(Vector::zero(simd)), len, &mut out));
        out
    }

    #[inline(always)]
    fn in_lanes<L: Lanes<Real = f64>>(&self, zero: L, len: usize, out: &mut [Column; 2]) {
        for start in (0..len).step_by(L::LEN) {
            let mut parameters = [zero; PARAMETERS];
            for (lanes, column) in parameters.iter_mut().zip(&self.parameters) {
                *lanes = zero.load(&column[start..]);
            }
            let value = profile(zero.load(&self.x[start..]), parameters);
            value.re.store(&mut out[0][start..]);
            value.im.store(&mut out[1][start..]);
        }
    }
}

pub(crate) fn at_point(x: f64, profile: &HartmannTran) -> Complex64 {
    let [re, im] = Points::new([x; WIDTH], profile).evaluate(Level::new(), 1);
    Complex { re: re[0], im: im[0] }
}

/// `out[i]` is profile `i / run` at `x[i % x.len()]`.
pub(super) fn in_runs<T: Real>(
    x: &[T],
    profiles: &[HartmannTran<T>],
    run: usize,
    out: &mut [Complex<T>],
) {
    let numbers = |row: usize| profiles[row].numbers().map(Float::widen);
    // Going through functions that are not generic compiles the loops once, in this crate.
    if T::DOUBLE {
        runs_f64(cast_slice(x), &numbers, run, cast_slice_mut(out));
    } else {
        runs_f32(cast_slice(x), &numbers, run, cast_slice_mut(out));
    }
}

/// The numbers of the profile in each row.
type Rows<'a> = &'a (dyn Fn(usize) -> [f64; PARAMETERS] + Sync);

#[inline(never)]
fn runs_f32(x: &[f32], rows: Rows, run: usize, out: &mut [f32]) {
    in_pieces(out, 2, &|indices, out| piece(x, rows, run, indices.start, out));
}

#[inline(never)]
fn runs_f64(x: &[f64], rows: Rows, run: usize, out: &mut [f64]) {
    in_pieces(out, 2, &|indices, out| piece(x, rows, run, indices.start, out));
}

/// The results from index `first` on.
fn piece<T: Real>(x: &[T], rows: Rows, run: usize, first: usize, out: &mut [T]) {
    let (level, mut held) = (Level::new(), None);
    let mut points = Points::new([0.0; WIDTH], &HartmannTran::default());
    for (start, out) in (first..).step_by(WIDTH).zip(out.as_chunks_mut().0.chunks_mut(WIDTH)) {
        // Spare lanes repeat the last point, so that they call for no other method.
        let (last, row) = (out.len() - 1, start / run);
        let index = |lane: usize| start + lane.min(last);
        points.x = match x[start % x.len()..].first_chunk() {
            Some(whole) if last + 1 == WIDTH => whole.map(Float::widen),
            _ => std::array::from_fn(|lane| x[index(lane) % x.len()].widen()),
        };
        let only_row = (start + last < (row + 1) * run).then_some(row);
        if only_row.is_none() || only_row != held {
            for lane in 0..WIDTH {
                let numbers = points.parameters.iter_mut().zip(rows(index(lane) / run));
                numbers.for_each(|(column, number)| column[lane] = number);
            }
        }
        held = only_row;
        let [re, im] = points.evaluate(level, out.len());
        for (value, (re, im)) in out.iter_mut().zip(re.iter().zip(&im)) {
            *value = [T::narrow(*re), T::narrow(*im)];
        }
    }
}

/// The letters of the formulas above, in a unit that keeps their fourth powers in range.
#[derive(Clone, Copy)]
struct Terms<L> {
    a: L,
    /// C₀ − ix.
    lorentz: Z<L>,
    c: Z<L>,
    h: Z<L>,
    v: Z<L>,
    s: Z<L>,
}

#[inline(always)]
fn profile<L: Lanes>(x: L, parameters: [L; PARAMETERS]) -> Z<L> {
    /// From this |Z₁| on, Gauss's rule holds...
    const WING_RADIUS: f64 = 7.0;
    /// ...but below this Re Z₁ the Gaussian, which it lacks, shows until it underflows.
    const NEARLY_GAUSSIAN: f64 = 1e-6;
    const GAUSSIAN_RADIUS: f64 = 28.0;

    let [sigma, gamma, gamma2, shift, shift2, nu_re, nu_im, eta_re, eta_im] = parameters;
    let (zero, eta, c2) =
        (x.splat(0.0), Z { re: eta_re, im: eta_im }, Z { re: gamma2, im: shift2 });
    let (h, v) = (eta * c2, Z { re: nu_re, im: nu_im } - eta * Z { re: gamma, im: shift });
    let (c, lorentz) = (c2 - h, Z { re: gamma, im: shift - x });
    let s = lorentz + v - c * 1.5;
    let widths = sigma + c2.re + c2.im.abs() + gamma + v.re.abs() + v.im.abs();
    // The slack forgives the rounding of γ₂ = 2γ/3.
    let slack = gamma * (4.0 * f64::EPSILON);
    let is_valid = widths.lt(f64::INFINITY)
        & zero.le(sigma.min(gamma2).min(c.re))
        & (-slack).le(s.re.min(gamma2.mul_add(-1.5, gamma)));

    let size = widths + lorentz.im.abs();
    let unit = size.max(f64::MIN_POSITIVE).inverse_binade();
    let terms = Terms {
        a: sigma * unit * SQRT_2,
        lorentz: lorentz.times(unit),
        c: c.times(unit),
        h: h.times(unit),
        v: v.times(unit),
        s: Z { re: s.re.max(0.0), im: s.im }.times(unit),
    };
    let Terms { a, c, s, .. } = terms;
    let root = square_root((s * c).times_plus(x.splat(4.0), Z::real(a * a)), c.im);
    let sum = Z { re: root.re + a, im: root.im };
    let (inverse, reach) = (sum.dividing(2.0), sum.norm() * 0.25);
    let first = s * inverse;
    let is_wing = (reach * GAUSSIAN_RADIUS.powi(2)).lt(s.norm())
        | ((reach * WING_RADIUS.powi(2)).lt(s.norm()) & !first.re.lt(NEARLY_GAUSSIAN));

    let mut value = Z::real(zero);
    if is_wing.any() {
        value = wing(terms);
    }
    if !is_wing.all() {
        value = Z::select(is_wing, value, core(terms, root, inverse, is_wing));
    }
    value = value.times(unit * FRAC_1_PI);
    let is_ordinary = is_valid & zero.lt(size) & size.lt(f64::INFINITY);
    if !is_ordinary.all() {
        let limit = Z::real(L::select(zero.lt(size), zero, x.splat(f64::INFINITY)));
        let nan = Z { re: x.splat(f64::NAN), im: x.splat(f64::NAN) };
        value = Z::select(is_ordinary, value, Z::select(is_valid & x.le(x), limit, nan));
    }
    value
}

/// The root whose real part is not negative. Left of the origin, `side` says which side of the cut.
#[inline(always)]
fn square_root<L: Lanes>(z: Z<L>, side: L) -> Z<L> {
    let greater = ((z.norm().sqrt() + z.re.abs()) * 0.5).sqrt();
    let lesser = z.im * 0.5 / greater.max(f64::MIN_POSITIVE);
    let left = Z { re: lesser.abs(), im: greater.times_sign_of(side) };
    Z::select(z.re.lt(0.0), left, Z { re: greater, im: lesser })
}

/// π·I by the Gauss-Hermite rule, as 1/(C₀ − ix + a small term) so that its real part cannot cancel.
#[inline(always)]
fn wing<L: Lanes>(Terms { a, lorentz, c, h, s, .. }: Terms<L>) -> Z<L> {
    // The sums of k, kq and kq², for k = weight/((s + cq)² + a²q).
    let (cs, cc, ss) = (c * s, c * c, s * s);
    let linear = cs.times_plus(a.splat(2.0), Z::real(a * a));
    let mut sums = [Z::real(a.splat(0.0)); 3];
    for [q, weight] in HERMITE_RULE {
        let (node, square) = (a.splat(q), a.splat(q * q));
        let k = cc.times_plus(node, linear).times_plus(node, ss).dividing(weight);
        sums = [sums[0] + k, k.times_plus(node, sums[1]), k.times_plus(square, sums[2])];
    }
    let (centred, skewed) = (sums[1] - sums[0] * 0.5, sums[2] - sums[1] * 0.5);
    let mean = s * sums[0] - c * sums[1];
    let excess = s * centred - c * skewed;
    // 1 − (s + 3c/2)·A.
    let rest = (cs * centred) * 3.0 + cc * (sums[2] + sums[1] * 1.5) + sums[1].times(a * a);
    h.mul_add(excess, rest).mul_add(mean.dividing(1.0), lorentz).dividing(1.0)
}

/// π·I from w. `inverse` is 2/(a + R).
#[inline(always)]
fn core<L: Lanes>(terms: Terms<L>, root: Z<L>, inverse: Z<L>, is_wing: L::Mask) -> Z<L> {
    /// From this |Z₂| on, its asymptotic series serves. At low pressure that is everywhere.
    const DISTANT: f64 = 32.0;
    let Terms { a, lorentz, c, h, v, s } = terms;
    let (first, per_second, half_per_c) = (s * inverse, c * inverse, c.dividing(0.5));
    let is_close = (a * a * 4.0).lt(c.norm()) & !is_wing;
    let is_spared = per_second.norm().lt(DISTANT.powi(-2)) | is_close | is_wing;
    let middle = root * half_per_c;
    let second = half_per_c.times_plus(a, middle);

    // F and G = 1 − Z·F at both points, in a loop so that w is compiled once.
    let points = [(Z::select(is_close, middle, first), is_wing), (second, is_spared)];
    let mut values = [[first; 2]; 2];
    for (value, &(z, is_idle)) in values.iter_mut().zip(&points).take(2 - is_spared.all() as usize)
    {
        // An idle lane stays by the axis or away from it, where the others are likely to be.
        let (one, height) = (a.splat(1.0), z.re.abs());
        let y = L::select(is_idle & !height.lt(1.0), one, height);
        let [w_re, w_im, slope_re, slope_im] =
            w_and_slope_in_quadrant(L::select(is_idle, one, z.im.abs()), y);
        *value = [
            Z { re: w_re, im: -w_im.times_sign_of(z.im) } * (1.0 / FRAC_1_SQRT_PI),
            Z { re: slope_im, im: slope_re.times_sign_of(z.im) } * (0.5 / FRAC_1_SQRT_PI),
        ];
    }
    let [[f1, g1], [mut f2, mut g2]] = values;
    let mut zg2 = second * g2;
    if (is_spared & !is_wing).any() {
        let (square, mut series) = (per_second * per_second, Z::real(a.splat(1.0)));
        for j in (1..7).rev() {
            series = (series * square) * -(f64::from(j) + 0.5) + 1.0;
        }
        zg2 = Z::select(is_spared, per_second * series * 0.5, zg2);
        g2 = Z::select(is_spared, per_second * zg2, g2);
        f2 = Z::select(is_spared, per_second - per_second * g2, f2);
    }

    let per_a = a.splat(1.0) / a;
    let mut mean = (f1 - f2).times(per_a);
    let is_narrowed = a.splat(0.0).lt(v.size() + h.size()).any();
    let mut excess = (first * g1 - zg2).times(per_a) - mean * 0.5;
    if is_close.any() {
        let [slope, third] = divided_differences(middle, half_per_c.times(a), f1, g1);
        mean = Z::select(is_close, slope * half_per_c * -2.0, mean);
        excess = Z::select(is_close, third * half_per_c * 0.5, excess);
    }
    if !is_narrowed {
        return mean;
    }
    // If v is large, 1 − vA cancels; but 1 − sA is known, and s − v is small.
    let rest = (c * first * (g1 - g2)).times_plus(per_a, g1);
    let is_fast = (a * a).lt(v.norm()) & !is_close;
    let kept = Z::select(is_fast, (lorentz - c * 1.5).mul_add(mean, rest), v * mean * -1.0 + 1.0);
    mean * h.mul_add(excess, kept).dividing(1.0)
}

/// The difference quotients of F and of F″ between `z` − `d` and `z` + `d`, for |`d`| < ¼.
#[inline(always)]
fn divided_differences<L: Lanes>(z: Z<L>, d: Z<L>, f: Z<L>, g: Z<L>) -> [Z<L>; 2] {
    const TERMS: u32 = 10;
    let (twice, square, one) = (z * 2.0, d * d, z.re.splat(1.0));
    let (mut even, mut odd, mut weight) = (f, g * -2.0, Z::real(one));
    let mut sums = [Z::real(one.splat(0.0)); 2];
    for j in 0..TERMS {
        let n = f64::from(2 * j + 1);
        sums[0] = weight.mul_add(odd, sums[0]);
        even = twice.mul_add(odd, even * (2.0 * n));
        odd = twice.mul_add(even, odd * (2.0 * n + 2.0));
        sums[1] = weight.mul_add(odd, sums[1]);
        weight = weight * square * (1.0 / ((n + 1.0) * (n + 2.0)));
    }
    sums
}
