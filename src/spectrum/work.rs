//! Work that is ready for either device: jobs, each a few terms to be summed at 16 positions.

use bytemuck::{Pod, Zeroable};

use super::blocks::{Block, Positions, SAMPLES, Samples, Span};
use super::profile::greater;
use crate::real::Real;

/// The most terms in a job. It bounds the rounding error of a sum in f32: jobs are added in f64.
pub(super) const JOB_TERMS: usize = 32;

/// What a job's greatest weight is scaled to. It leaves f32 room for a value 55 decades smaller.
const GREATEST_WEIGHT: f64 = (1u64 << 60) as f64;

/// The formula of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Region {
    /// Re w(x + iy).
    Core,
    /// The asymptotic series, as a multiple of the Lorentzian 1/(x² + y²).
    Wing,
}

impl Region {
    pub(super) const ALL: [Self; 2] = [Self::Core, Self::Wing];
}

/// One line on one block: `weight`·f(x, `y`) − `pedestal`, where f is the region's formula and x is
/// `scale` times the distance from `coarse` + `fine`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Term<T> {
    pub coarse: T,
    pub fine: T,
    pub scale: T,
    pub y: T,
    /// 2σ² in the units of x, for the wing.
    pub spread: T,
    pub weight: T,
    pub pedestal: T,
    /// The samples that lie within the cut, counted from the block's first.
    pub first: T,
    pub end: T,
}

/// Consecutive terms, to be summed at one set of positions.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Job {
    pub positions: u32,
    /// What a term's `first` and `end` call the first of these positions.
    pub first_sample: u32,
    pub first_term: u32,
    pub end_term: u32,
}

/// Where the sums of a job belong.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub block: Block,
    /// Undoes the scaling of the weights.
    factor: f64,
}

impl Target {
    #[inline(always)]
    pub(super) fn restore<T: Real>(self, sums: &Samples<T>) -> Samples {
        sums.map(|sum| sum.widen() * self.factor)
    }
}

/// Jobs whose terms are all of one region.
pub(super) struct Worklist<T> {
    pub region: Region,
    pub positions: Vec<Positions<T>>,
    pub terms: Vec<Term<T>>,
    pub jobs: Vec<Job>,
    /// One for each job.
    pub targets: Vec<Target>,
}

impl<T: Real> Worklist<T> {
    pub(super) fn new(region: Region) -> Self {
        Self { region, positions: vec![], terms: vec![], jobs: vec![], targets: vec![] }
    }

    /// Adds the jobs that sum `terms` on each of `blocks`, which lie side by side in `span`.
    pub(super) fn push(
        &mut self,
        terms: &[Term<f64>],
        span: Span,
        blocks: impl Iterator<Item = Block>,
        points: &[f64],
    ) {
        let frame = Frame::new(span);
        let first_term = self.terms.len();
        let mut factors = Vec::with_capacity(terms.len().div_ceil(JOB_TERMS));
        for job in terms.chunks(JOB_TERMS) {
            // The floor keeps the gain finite.
            let greatest = job.iter().fold(1e-280, |most, term| greater(most, term.weight));
            let gain = GREATEST_WEIGHT / greatest;
            self.terms.extend(job.iter().map(|term| frame.term(term, gain)));
            factors.push(greatest / GREATEST_WEIGHT);
        }
        for (block, first_sample) in blocks.zip((0..).step_by(SAMPLES)) {
            let positions = self.positions.len() as u32;
            self.positions.push(frame.positions(block.positions(points)));
            for (first, &factor) in (first_term..).step_by(JOB_TERMS).zip(&factors) {
                let end_term = self.terms.len().min(first + JOB_TERMS) as u32;
                self.jobs.push(Job { positions, first_sample, first_term: first as u32, end_term });
                self.targets.push(Target { block, factor });
            }
        }
    }

    #[cfg(feature = "gpu")]
    pub(super) fn append(&mut self, other: &Self) {
        let (positions, terms) = (self.positions.len() as u32, self.terms.len() as u32);
        self.jobs.extend(other.jobs.iter().map(|job| Job {
            positions: job.positions + positions,
            first_term: job.first_term + terms,
            end_term: job.end_term + terms,
            ..*job
        }));
        self.positions.extend_from_slice(&other.positions);
        self.terms.extend_from_slice(&other.terms);
        self.targets.extend_from_slice(&other.targets);
    }
}

/// The coordinates in which a block is [−1, 1]. Two f32 hold a position in them to 48 bits, wherever
/// the block lies; f64 takes positions as they are.
struct Frame {
    origin: f64,
    unit: f64,
    per_unit: f64,
}

impl Frame {
    fn new(span: Span) -> Self {
        Self { origin: span.middle(), unit: span.half_width(), per_unit: 1.0 / span.half_width() }
    }

    #[inline]
    fn position<T: Real>(&self, coarse: f64, fine: f64) -> (T, T) {
        if T::DOUBLE {
            return (T::narrow(coarse), T::narrow(fine));
        }
        let position = ((coarse - self.origin) + fine) * self.per_unit;
        let coarse = T::narrow(position);
        (coarse, T::narrow(position - coarse.widen()))
    }

    fn positions<T: Real>(&self, Positions { coarse, fine }: Positions) -> Positions<T> {
        let pairs: Samples<(T, T)> = std::array::from_fn(|i| self.position(coarse[i], fine[i]));
        Positions { coarse: pairs.map(|pair| pair.0), fine: pairs.map(|pair| pair.1) }
    }

    #[inline]
    fn term<T: Real>(&self, term: &Term<f64>, gain: f64) -> Term<T> {
        let (coarse, fine) = self.position(term.coarse, term.fine);
        Term {
            coarse,
            fine,
            scale: T::narrow(if T::DOUBLE { term.scale } else { term.scale * self.unit }),
            y: T::narrow(term.y),
            spread: T::narrow(term.spread),
            weight: T::narrow(term.weight * gain),
            pedestal: T::narrow(term.pedestal * gain),
            first: T::narrow(term.first),
            end: T::narrow(term.end),
        }
    }
}
