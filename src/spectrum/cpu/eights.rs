//! Arithmetic on eight f64 at a time, in which a sum is done whatever its precision.
//!
//! A lower precision only keeps fewer terms. With the digits of f64 to spare, clusters can be four
//! times as large as f32 would allow, which gains more than its wider vectors would.

use crate::cpu::lanes::Lanes;

pub(super) const EIGHT: usize = 8;

/// Lanes of eight f64.
pub(super) trait Eights: Lanes<Real = f64> {}
impl<L: Lanes<Real = f64>> Eights for L {}

/// Compiles `work` for the instruction set `level`, with `zero` as eight zeros.
macro_rules! eights {
    ($level:expr, $zero:ident => $work:expr) => {
        $crate::cpu::lanes::dispatch!($level, simd => {
            let $zero = $crate::cpu::lanes::Vector::eight_zeros(simd);
            $work
        })
    };
}
pub(super) use eights;

#[inline(always)]
pub(super) fn numbers<L: Eights>(lanes: L) -> [f64; EIGHT] {
    let mut numbers = [0.0; EIGHT];
    lanes.store(&mut numbers);
    numbers
}

/// The least of them, none being NaN.
#[inline(always)]
pub(super) fn least<L: Eights>(lanes: L) -> f64 {
    let [a, b, c, d, e, f, g, h] = numbers(lanes);
    let lesser = |a: f64, b: f64| if a < b { a } else { b };
    lesser(lesser(lesser(a, e), lesser(c, g)), lesser(lesser(b, f), lesser(d, h)))
}

/// The first `count` lanes.
#[inline(always)]
pub(super) fn first<L: Eights>(zero: L, count: usize) -> L::Mask {
    zero.load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).lt(count as i64 as f64)
}

/// `lanes` within `mask`, and zero elsewhere.
#[inline(always)]
pub(super) fn only<L: Eights>(mask: L::Mask, lanes: L) -> L {
    L::select(mask, lanes, lanes.splat(0.0))
}

#[inline(always)]
pub(super) fn add_to<L: Eights>(sums: &mut [f64], lanes: L) {
    (lanes.load(sums) + lanes).store(sums);
}

/// Lane i is the total of the i-th of eight `rows`.
#[inline(always)]
pub(super) fn totals<L: Eights>(rows: &[L]) -> L {
    #[inline(always)]
    fn fold<L: Eights>(a: L, b: L) -> L {
        let (low, high) = a.interleave(b);
        low + high
    }
    let even = fold(fold(rows[0], rows[4]), fold(rows[2], rows[6]));
    fold(even, fold(fold(rows[1], rows[5]), fold(rows[3], rows[7])))
}

#[inline(always)]
pub(super) fn transposed<L: Eights>(rows: &[L]) -> [L; EIGHT] {
    let mut square = [rows[0]; EIGHT];
    square.copy_from_slice(&rows[..EIGHT]);
    for _ in 0..EIGHT.ilog2() {
        let before = square;
        for i in 0..EIGHT / 2 {
            (square[2 * i], square[2 * i + 1]) = before[i].interleave(before[i + EIGHT / 2]);
        }
    }
    square
}
