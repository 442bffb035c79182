//! The cores on a GPU, as a batch of profiles with 16 points each.

use num_complex::Complex;

use super::ShapedLine;
use super::cores::{Deferred, on_cpu};
use super::walk::Walk;
use super::wings::deposit;
use crate::real::Real;
use crate::spectrum::Precision;
use crate::spectrum::blocks::SAMPLES;
use crate::spectrum::cpu::samples::{Positions, each};
use crate::{Gpu, Result};

/// Adds the `deferred` cores. Says whether the CPU had to take any.
pub(super) async fn add_cores(
    gpu: &Gpu,
    precision: Precision,
    walk: &Walk<'_>,
    mut deferred: Vec<Deferred<'_>>,
) -> Result<bool> {
    /// About so many cores are on their way at once.
    const CORES: usize = 1 << 16;
    let (mut rest, mut is_shared) = (&mut deferred[..], false);
    while !rest.is_empty() {
        let mut cores = 0;
        let len = rest.iter().take_while(|block| {
            let has_room = cores < CORES;
            cores += block.lines.len();
            has_room
        });
        let len = len.count();
        let blocks;
        (blocks, rest) = rest.split_at_mut(len);
        is_shared |= match precision {
            Precision::F32 => add::<f32>(gpu, walk, blocks).await?,
            Precision::F64 => add::<f64>(gpu, walk, blocks).await?,
        };
    }
    Ok(is_shared)
}

/// Each line is sent in units of its own width, and the host applies its strength.
fn scale(ShapedLine { line, .. }: &ShapedLine) -> f64 {
    1.0 / (line.sigma + line.gamma)
}

async fn add<T: Real>(gpu: &Gpu, walk: &Walk<'_>, blocks: &mut [Deferred<'_>]) -> Result<bool> {
    /// Below this part of its width, γ leaves a Gaussian tail that is too steep for f32.
    const LEAST_GAMMA: f64 = 1e-12;
    let (mut x, mut profiles) = (Vec::new(), Vec::new());
    for block in &*blocks {
        let at = Positions::new(block.points);
        for shaped in block.lines.iter().map(|&index| &walk.lines[index as usize]) {
            let distances = at.above(shaped.line.centre, shaped.line.shift);
            x.push(each(|i| T::narrow(distances[i] * scale(shaped))));
            profiles.push(shaped.profile(scale(shaped)).narrowed());
        }
    }
    let mut results = vec![[Complex::<T>::default(); SAMPLES]; x.len()];
    gpu.runs(x.as_flattened(), &profiles, results.as_flattened_mut()).await?;

    let (mut results, mut is_shared) = (results.iter(), false);
    for Deferred { points, sum, lines } in blocks {
        let at = Positions::new(points);
        for (&index, found) in lines.iter().zip(&mut results) {
            let (shaped, source) = (&walk.lines[index as usize], &walk.sources.0[index as usize]);
            let (re, im) = (each(|i| found[i].re.widen()), each(|i| found[i].im.widen()));
            let is_too_steep = shaped.line.gamma * scale(shaped) < LEAST_GAMMA;
            let is_in_range = |re: &f64| re.is_finite() && (T::DOUBLE || re.abs() > 1e-30);
            if (is_too_steep && !T::DOUBLE) || !re.iter().all(is_in_range) {
                is_shared = true;
                on_cpu(walk, &[index], &at, sum);
                continue;
            }
            let height = shaped.line.strength * scale(shaped);
            let values = each(|i| height * (re[i] + shaped.shape.mixing * im[i]));
            deposit(source, &at, &at.above(source.anchor, source.offset), &values, sum);
        }
    }
    Ok(is_shared)
}
