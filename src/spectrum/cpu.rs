//! Evaluates a worklist in SIMD lanes: the twin of `shaders/spectrum.wgsl`.

use fearless_simd::{Level, dispatch};

use super::blocks::{Positions, SAMPLES, Samples};
use super::field::{self, Contributions};
use super::tuning::{Tuning, WING_SERIES};
use super::work::{Job, Region, Term, Worklist};
use crate::cpu::faddeeva::w_in_quadrant;
use crate::cpu::lanes::{Lanes, Vector};
use crate::cpu::series::Recurrence;
use crate::real::{Float, Real};

/// Appends the sums of the jobs of `work`, merging those of one block.
#[inline(never)]
pub(super) fn evaluate<T: Real>(
    level: Level,
    work: &Worklist<T>,
    contributions: &mut Contributions,
) {
    dispatch!(level, simd => {
        for (job, target) in work.jobs.iter().zip(&work.targets) {
            let samples = target.restore(&sum_job(Vector::zero(simd), work, job));
            match contributions.last_mut() {
                Some((block, sum)) if *block == target.block => field::add(sum, &samples),
                _ => contributions.push((target.block, samples)),
            }
        }
    });
}

#[inline(always)]
fn sum_job<L: Lanes>(zero: L, work: &Worklist<L::Real>, job: &Job) -> Samples<L::Real> {
    let Positions { coarse, fine } = work.positions[job.positions as usize];
    let terms = &work.terms[job.first_term as usize..job.end_term as usize];
    let counting: Samples<L::Real> = std::array::from_fn(|i| Float::narrow(i as f64));
    let mut sums = [L::Real::default(); SAMPLES];
    for lane in (0..SAMPLES).step_by(L::LEN) {
        let at = Sample {
            coarse: zero.load(&coarse[lane..]),
            fine: zero.load(&fine[lane..]),
            number: zero.load(&counting[lane..]) + f64::from(job.first_sample),
        };
        let mut sum = zero;
        match work.region {
            Region::Core => {
                for term in terms {
                    let (x, y) = (at.reduced(term).abs(), zero.broadcast(term.y));
                    sum = sum + at.weighted(term, w_in_quadrant(x, y, Recurrence)[0]);
                }
            }
            Region::Wing => {
                for term in terms {
                    let (y, spread) = (zero.broadcast(term.y), zero.broadcast(term.spread));
                    sum = sum + at.weighted(term, wing(at.reduced(term), y, spread));
                }
            }
        }
        sum.store(&mut sums[lane..]);
    }
    sums
}

/// A sample of a block in each lane.
struct Sample<L> {
    coarse: L,
    fine: L,
    number: L,
}

impl<L: Lanes> Sample<L> {
    #[inline(always)]
    fn reduced(&self, term: &Term<L::Real>) -> L {
        let coarse = self.coarse - self.coarse.broadcast(term.coarse);
        let fine = self.fine - self.fine.broadcast(term.fine);
        (coarse + fine) * fine.broadcast(term.scale)
    }

    #[inline(always)]
    fn weighted(&self, term: &Term<L::Real>, shape: L) -> L {
        let value = shape.mul_add(shape.broadcast(term.weight), -shape.broadcast(term.pedestal));
        let is_within =
            shape.broadcast(term.first).le(self.number) & self.number.lt(shape.broadcast(term.end));
        L::select(is_within, value.max(0.0), shape.splat(0.0))
    }
}

/// −Im(Σ cⱼqʲ/z)/y for z = x + iy and q = `spread`/z².
///
/// The coefficients are real, so Clenshaw's recurrence in Re q and |q|² needs no complex product,
/// and y divides out exactly.
#[inline(always)]
fn wing<L: Lanes>(x: L, y: L, spread: L) -> L {
    let lorentzian = x.splat(1.0) / x.mul_add(x, y * y);
    let modulus = spread * lorentzian;
    let twice_real = modulus * (y * y * -4.0).mul_add(lorentzian, 2.0);
    let minus_norm = -(modulus * modulus);
    let last = Tuning::of::<L::Real>().wing_terms - 1;
    let (mut newer, mut older) = (x.splat(WING_SERIES[last]), x.splat(0.0));
    for j in (0..last).rev() {
        (newer, older) =
            (twice_real.mul_add(newer, minus_norm.mul_add(older, WING_SERIES[j])), newer);
    }
    modulus.mul_add(older, newer) * lorentzian
}
