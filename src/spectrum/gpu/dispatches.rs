//! The dispatches that add one family to a tile, and those that finish the tile.

use std::ops::Range;

use super::kernels::{self, Stage, quads};
use super::records::FamilyRecord;
use super::tiles::Tile;
use crate::gpu::shader::Float;
use crate::spectrum::sort::{MOST_LINES, Outline};
use crate::spectrum::tuning::NEARLY_GAUSSIAN;
use crate::spectrum::zones::{Form, Merging, Setting, Zones};

/// The most sources that an invocation takes in one dispatch...
const MOST_STEPS: usize = 512;
/// ...and about the most that all its invocations do: tens of milliseconds on a small GPU, which is
/// far inside a driver's watchdog.
pub(super) const MOST_WORK: usize = 1 << 24;

/// One dispatch.
pub(super) struct Dispatch {
    pub stage: &'static Stage,
    /// The uniform `stage`.
    pub step: [u32; 4],
    pub invocations: usize,
    pub copies: usize,
    /// An estimate of the sources that its invocations take.
    pub work: usize,
}

impl Dispatch {
    fn new(stage: &'static Stage, step: usize, invocations: usize) -> Self {
        Self { stage, step: [step as u32, 0, 0, 0], invocations, copies: 1, work: 4 * invocations }
    }
}

/// Those that make a family's lines, pieces and clusters.
pub(super) fn for_sources(family: &FamilyRecord, zones: &Zones) -> Vec<Dispatch> {
    let (mut all, lines) = (Vec::new(), family.line_count as usize);
    if zones.merging.is_none() || zones.is_cut() {
        all.push(Dispatch::new(&kernels::SCALE, 0, lines));
    }
    if let Some(merging) = zones.merging {
        let merge = if zones.has_pedestal { &kernels::MERGE_LOWERED } else { &kernels::MERGE };
        all.push(Dispatch { work: lines, ..Dispatch::new(merge, 0, merging.count) });
        all.push(Dispatch::new(&kernels::JOIN_PIECES, 0, merging.count));
    } else if zones.has_clusters() {
        all.push(Dispatch::new(&kernels::JOIN_LINES, 0, lines));
    }
    for (tier, &[_, len, ..]) in family.tiers.iter().enumerate().skip(1) {
        let join = Dispatch::new(&kernels::JOIN_CLUSTERS, tier, len as usize);
        all.extend(zones.has_clusters().then_some(join));
    }
    all
}

/// Those that evaluate the sources on the `visited` blocks of a tile.
pub(super) fn for_blocks(
    (tile, visited): (&Tile, &[Range<usize>]),
    (outline, zones): (&Outline, &Zones),
    setting: &Setting,
    float: Float,
) -> Vec<Dispatch> {
    let levels = visited.iter().enumerate().rev();
    let mut all: Vec<_> = levels
        .map(|(level, blocks)| Dispatch::new(&kernels::ASSIGN, level, blocks.len()))
        .collect();
    let (blocks, parts) = (visited.iter().map(Range::len).sum::<usize>(), 4 / quads(float));
    let lowered = |plain, lowered| if zones.has_pedestal { lowered } else { plain };
    let delicate = lowered(&kernels::DELICATE, &kernels::DELICATE_LOWERED);
    if zones.has_clusters() {
        let far = lowered(&kernels::FAR, &kernels::FAR_LOWERED);
        all.push(Dispatch { work: 32 * blocks, ..Dispatch::new(far, 0, parts * blocks) });
    }

    // The blocks that a stretch of this width meets, at most.
    let meeting =
        |width: f64| (2.0 * width / tile.narrowest_leaf + 4.0).min(blocks as f64) as usize;
    let zone = 2.0 * (zones.near.min(zones.outside) + zones.source_width());
    let widest = zone + setting.widest_leaf.max(2.0 * zones.smooth);
    let is_ordinary = zones.gamma.low >= NEARLY_GAUSSIAN * zones.doppler.high
        && (!zones.has_pedestal || zones.are_cores_far_from_cuts(setting));
    let (stage, near_parts) = match zones.merging {
        None if is_ordinary => (&kernels::LINES, 4),
        None => (delicate, 4),
        Some(merging) if zones.farthest_near(setting) <= merging.range => {
            (&kernels::FRACTION_IN_RANGE, parts)
        }
        Some(merging) => match merging.form {
            Form::Series => (lowered(&kernels::SERIES, &kernels::SERIES_LOWERED), 4),
            Form::Fraction => (lowered(&kernels::FRACTION, &kernels::FRACTION_LOWERED), 4),
        },
    };
    let (sources, most) = match zones.merging {
        None => (outline.len, outline.most_within(widest)),
        Some(Merging { width, count, .. }) => {
            let most = (widest / width) as usize + 1 + outline.most_within(widest) / MOST_LINES;
            (count, most.min(count))
        }
    };
    let near = Rounds {
        stage,
        invocations: near_parts * blocks,
        most,
        work: 4 * sources * meeting(zone),
        is_at_cut: false,
    };
    all.extend(near.dispatches(tile.copies));

    if zones.is_cut() {
        let ragged = (zones.outside - zones.inside).max(0.0) + 2.0 * zones.source_width();
        let (stage, parts) = if zones.are_cuts_far {
            (lowered(&kernels::CUTS, &kernels::CUTS_LOWERED), parts)
        } else {
            (delicate, 4)
        };
        let width = (ragged + setting.widest_leaf).min(f64::MAX);
        let (most, work) =
            (outline.len.min(2 * outline.most_within(width)), 4 * outline.len * meeting(ragged));
        let at_cuts =
            Rounds { stage, invocations: parts * visited[0].len(), most, work, is_at_cut: true };
        all.extend(at_cuts.dispatches(tile.copies));
    }
    all
}

/// Those that interpolate a tile.
pub(super) fn for_results(tile: &Tile) -> Vec<Dispatch> {
    let levels = tile.levels.iter().enumerate().rev();
    levels.map(|(level, &blocks)| Dispatch::new(&kernels::INTERPOLATE, level, blocks)).collect()
}

/// A stage that takes sources one by one, in as many dispatches as keep each short.
struct Rounds {
    stage: &'static Stage,
    invocations: usize,
    /// The most sources that one block takes.
    most: usize,
    work: usize,
    is_at_cut: bool,
}

impl Rounds {
    fn dispatches(self, copies: usize) -> impl Iterator<Item = Dispatch> {
        let Self { stage, invocations, most, work, is_at_cut } = self;
        let needed = most
            .div_ceil(MOST_STEPS * copies)
            .max(work.min(most * invocations).div_ceil(MOST_WORK));
        let each = most.div_ceil(needed.max(1)).next_multiple_of(copies);
        let count = most.div_ceil(each);
        (0..count).map(move |round| {
            let step = [round, each, usize::from(round + 1 == count), usize::from(is_at_cut)];
            Dispatch {
                stage,
                step: step.map(|number| number as u32),
                invocations,
                copies,
                work: work / count,
            }
        })
    }
}
