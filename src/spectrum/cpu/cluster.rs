//! A cluster of neighbouring lines: the bounds that say where its series hold.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use super::moments::{Moments, Reference};
use super::outline::{Outline, greater, lesser, middle};
use crate::spectrum::extremes::Extremes;
use crate::spectrum::setting::Setting;
use crate::spectrum::tuning::Tails;
use crate::spectrum::tuning::{HIGHEST_CORE, LEAST_SIZE, Tuning};

#[derive(Clone, Debug, Default)]
pub(in crate::spectrum) struct Cluster {
    pub outline: Outline,
    /// The bounds on γ, and the γ₀ of its series.
    gammas: [f64; 2],
    pub gamma: f64,
    /// What Doppler widths or shapes add to its size.
    excess: f64,
    /// The unit of its wing's series.
    pub size: f64,
    /// The distance from its middle at which that series starts to hold.
    pub radius: f64,
    /// If a series holds within the radius too.
    pub core: Option<Core>,
    /// The tree that has its members: lines if it is a leaf, and otherwise clusters.
    pub tree: u32,
    pub members: Range<u32>,
    pub is_leaf: bool,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::spectrum) struct Core {
    /// σ₀, which is also the unit.
    pub sigma: f64,
    pub is_falling: bool,
    /// Where the tree has its moments.
    pub index: u32,
}

/// What a cluster adds to one channel, beyond its radius.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::spectrum) struct Wing {
    pub moments: Moments,
    /// The height of the lines' pedestals at the middle, and their slope.
    pub pedestal: [f64; 2],
}

impl Cluster {
    /// A leaf of Voigt lines. Any core of it will have this `index`.
    #[inline(always)]
    pub(super) fn of_voigt(
        extremes: &Extremes,
        tails: &Tails,
        setting: &Setting,
        index: usize,
    ) -> Self {
        let (outline, tuning) = (Outline::new(extremes, tails, &setting.options), &setting.tuning);
        let mut leaf =
            Self::new(outline, extremes.gamma, tuning.size_per_sigma * extremes.sigma[1], setting);
        let (sigma, across) = (middle(extremes.sigma), extremes.gamma[1] - leaf.gamma);
        let (doppler, poles) =
            (SQRT_2 * sigma, (outline.extent * outline.extent + across * across).sqrt());
        if 0.0 < leaf.radius && leaf.radius < f64::INFINITY && leaf.gamma < HIGHEST_CORE * doppler {
            let y = leaf.gamma / doppler;
            let fits =
                poles + sigma_spread(extremes, tuning) <= doppler * tuning.core_limit(y, tails);
            let core = Core { sigma, is_falling: y >= tuning.falling_height, index: index as u32 };
            leaf.core = fits.then_some(core);
        }
        leaf
    }

    /// A leaf, or with `is_leaf` cleared, any cluster.
    #[inline(always)]
    pub(super) fn new(outline: Outline, gammas: [f64; 2], excess: f64, setting: &Setting) -> Self {
        let gamma = setting.tuning.reference_gamma(gammas);
        let poles =
            (outline.extent * outline.extent + (gammas[1] - gamma) * (gammas[1] - gamma)).sqrt();
        let size = greater(poles + excess, LEAST_SIZE * gamma);
        let least = setting.tuning.convergence * size;
        let mut radius = greater((least - gamma) * (least + gamma), 0.0).sqrt();
        let clear = outline.extent + outline.tail;
        // Where y > 1 a Gaussian has no tail of its own.
        if outline.width * setting.tuning.size_per_sigma <= SQRT_2 * excess {
            radius = greater(radius, clear);
        }
        // Less its pedestal, it must be exact enough at its cuts.
        let reach = 0.5 * (outline.until[0] - outline.after[1]);
        let is_near_cuts = 2.0 * greater(least, clear) > reach || gammas[1] > 2.0 * reach;
        if setting.is_direct() || (setting.options.remove_pedestal && is_near_cuts) {
            radius = f64::INFINITY;
        }
        Self { outline, gammas, gamma, excess, size, radius, is_leaf: true, ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn around(members: &[Self], setting: &Setting) -> Self {
        let Self { mut outline, mut gammas, mut excess, .. } = members[0];
        for member in &members[1..] {
            outline = outline.with(&member.outline);
            gammas = [lesser(gammas[0], member.gammas[0]), greater(gammas[1], member.gammas[1])];
            excess = greater(excess, member.excess);
        }
        Self { is_leaf: false, ..Self::new(outline, gammas, excess, setting) }
    }

    /// Of the core if it has one, and otherwise of the wing.
    #[inline(always)]
    pub(super) fn reference(&self) -> Reference {
        let Outline { anchor, offset, .. } = self.outline;
        let (sigma, unit) = self.core.map_or((0.0, self.size), |core| (core.sigma, core.sigma));
        Reference { anchor, offset, gamma: self.gamma, sigma, unit }
    }

    #[inline(always)]
    pub(super) fn members(&self) -> Range<usize> {
        self.members.start as usize..self.members.end as usize
    }
}

/// What the differences in σ add to the size of a core.
#[inline(always)]
pub(super) fn sigma_spread(extremes: &Extremes, tuning: &Tuning) -> f64 {
    let [low, high] = extremes.sigma;
    tuning.size_per_sigma * (0.25 * (high - low) * (3.0 * high + low)).sqrt()
}

/// How far apart the centres in a leaf of such lines may be, if some series is to hold everywhere.
/// Where none can, it is a span that adds little to the radius.
pub(in crate::spectrum) fn leaf_span(extremes: &Extremes, tails: &Tails, tuning: &Tuning) -> f64 {
    let &Extremes { sigma, gamma, shift, .. } = extremes;
    let (doppler, excess) = (SQRT_2 * sigma[0], tuning.size_per_sigma * sigma[1]);
    let mut size = tuning.reference_gamma(gamma) / tuning.convergence - excess;
    if gamma[1] < HIGHEST_CORE * doppler {
        let core = doppler * tuning.core_limit(gamma[0] / doppler, tails);
        size = size.max(core - sigma_spread(extremes, tuning));
    }
    let (across, shifts) = (gamma[1] - tuning.reference_gamma(gamma), shift[1] - shift[0]);
    let span = 1.98 * ((size - across) * (size + across)).sqrt() - shifts;
    if size > across && span > 0.1 * size { span } else { 0.5 * (across + excess + shifts) }
}
