//! The engine on the CPU.
//!
//! Runs of [`lines`] are scaled, and each becomes a [`tree`] of clusters that have [`moments`]. A
//! [`walk`] adds the trees to the [`blocks`] of the grid, by their [`series`] or line by line.

mod blocks;
mod cluster;
mod eights;
mod lines;
mod moments;
mod outline;
mod pressures;
mod profile;
mod series;
mod shaped;
mod tree;
mod walk;

use std::ops::Range;
use std::sync::Mutex;

use fearless_simd::Level;

#[cfg(feature = "linelist")]
pub(crate) use lines::scale;

#[cfg(feature = "gpu")]
pub(super) use cluster::leaf_span;
pub(super) use tree::Tree;

use super::Grid;
use super::part::{Part, even_ranges};
use super::scaling::{Gas, Scaling};
use super::setting::Setting;
use crate::tasks::{lock, share};
use blocks::Blocks;
use walk::Walk;

/// The lines of a tree stay in a core's second cache while it grows.
const LINES_A_TREE: usize = 1 << 12;
/// The lines whose trees are walked together: alone, and for each of several pressures.
const LINES_A_WALK: [usize; 2] = [1 << 16, 1 << 15];

/// The memory of earlier trees, for any thread to take.
#[derive(Default)]
pub(super) struct Workspace(Mutex<Vec<Vec<Tree>>>);

/// One spectrum in the making.
pub(super) struct Spectrum {
    grid: Grid,
    blocks: Blocks,
    level: Level,
}

impl Spectrum {
    /// `None` if there is no memory for it.
    pub(super) fn new(grid: &Grid, channels: usize) -> Option<Self> {
        Some(Self {
            grid: grid.clone(),
            blocks: Blocks::new(grid.len(), channels)?,
            level: Level::new(),
        })
    }

    /// The sum at each point, one channel after another.
    pub(super) fn finish(self) -> Vec<f64> {
        self.blocks.finish(self.level, self.grid.points())
    }
}

/// Spectra whose lines differ only by a factor on the widths and shifts of one `gas`.
struct Group<'a> {
    gas: &'a Gas,
    lines: Range<usize>,
    by_family: bool,
    spectra: Vec<(f64, &'a mut Spectrum)>,
}

/// Adds to each spectrum, under its gas, the lines of `part` in its range.
pub(super) fn add<'a>(
    part: &Part,
    spectra: impl Iterator<Item = (&'a Gas, Range<usize>, &'a mut Spectrum)>,
    setting: &Setting,
    workspace: &Workspace,
) {
    let spectra = spectra.filter(|(_, lines, _)| !lines.is_empty());
    share(groups(part, spectra, setting), |mut group| {
        let mut trees = lock(&workspace.0).pop().unwrap_or_default();
        let most = LINES_A_WALK[usize::from(group.spectra.len() > 1)];
        for range in even_ranges(group.lines.len(), most) {
            let start = group.lines.start;
            group.add(part, start + range.start..start + range.end, setting, &mut trees);
        }
        lock(&workspace.0).push(trees);
    });
}

/// Puts together the pressures of one temperature, where the lines are crowded.
fn groups<'a>(
    part: &Part,
    spectra: impl Iterator<Item = (&'a Gas, Range<usize>, &'a mut Spectrum)>,
    setting: &Setting,
) -> Vec<Group<'a>> {
    const FEWEST_LINES_A_SIGMA: f64 = 4.0;
    /// Beyond this γ/σ, the powers of γ in units of σ could overflow.
    const WIDEST: f64 = 1e5;
    let mut groups: Vec<Group> = Vec::new();
    let spectra = Vec::from_iter(spectra);
    let are_several = spectra.len() > 1;
    for (gas, lines, spectrum) in spectra {
        let crowd = Crowd::of(part, &gas.scaling);
        // Among so many lines, a second pass over them costs more than families do at low pressure.
        let is_dense = are_several && crowd.density * crowd.sigma > 400.0;
        let by_family = !part.families.is_empty() && (is_dense || crowd.needs_families());
        let may_share = gas.slopes.is_empty()
            && !setting.is_direct()
            && crowd.density * crowd.sigma >= FEWEST_LINES_A_SIGMA
            && crowd.gamma < WIDEST * crowd.sigma;
        let mut alike = groups.iter_mut().filter(|group| may_share && group.by_family == by_family);
        match alike.find_map(|group| Some((group.gas.scaling.pressure_of(&gas.scaling)?, group))) {
            Some((pressure, group)) if (1e-8..1e8).contains(&pressure) => {
                group.lines = group.lines.start.min(lines.start)..group.lines.end.max(lines.end);
                group.spectra.push((pressure, spectrum));
            }
            _ => groups.push(Group { gas, lines, by_family, spectra: vec![(1.0, spectrum)] }),
        }
    }
    groups
}

/// What a few of a part's lines say about them all.
struct Crowd {
    /// Lines in a unit of length.
    density: f64,
    sigma: f64,
    gamma: f64,
    /// How much their widths and shifts differ.
    spread: f64,
}

impl Crowd {
    fn of(part: &Part, scaling: &Scaling) -> Self {
        const SAMPLE: usize = 64;
        let entries = &part.entries;
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for line in entries
            .iter()
            .step_by(entries.len().div_ceil(SAMPLE))
            .map(|entry| scaling.shape_of(entry))
        {
            for (k, number) in [line.sigma, line.gamma, line.shift].into_iter().enumerate() {
                (low[k], high[k]) = (low[k].min(number), high[k].max(number));
            }
        }
        let density =
            entries.len() as f64 / (entries[entries.len() - 1].centre - entries[0].centre);
        Self {
            density,
            sigma: low[0],
            gamma: high[1],
            spread: (high[1] - low[1]).hypot(high[2] - low[2]),
        }
    }

    /// Apart, the families cost more at each point. Together, their differences must fit in a core.
    fn needs_families(&self) -> bool {
        self.spread > 1.2 * self.sigma && self.density * self.gamma > 32.0
    }
}

impl Group<'_> {
    /// Adds the lines of `part` in `range`.
    fn add(&mut self, part: &Part, range: Range<usize>, setting: &Setting, trees: &mut Vec<Tree>) {
        let (gas, level) = (self.gas, self.spectra[0].1.level);
        let runs = runs(part, range, self.by_family);
        trees.resize_with(trees.len().max(runs.len() + 1), Tree::default);
        let (trees, crown) = (&mut trees[..=runs.len()], runs.len());
        let grids: Vec<_> =
            self.spectra.iter().map(|(_, spectrum)| spectrum.grid.clone()).collect();
        let pressures: Vec<_> =
            self.spectra.iter().zip(&grids).map(|(own, grid)| (own.0, grid.points())).collect();
        for (turn, (_, spectrum)) in self.spectra.iter_mut().enumerate() {
            share(trees.iter_mut().zip(&runs).enumerate(), |(index, (tree, (family, run)))| {
                if turn == 0 {
                    match family {
                        Some(family) => tree.lines.fill(
                            level,
                            run.len(),
                            |i| &part.entries[family[run.start + i] as usize],
                            gas,
                        ),
                        None => {
                            tree.lines.fill(level, run.len(), |i| &part.entries[run.start + i], gas)
                        }
                    }
                    tree.lines.shapes.clear();
                    tree.lines.shapes.extend(part.shapes.get(run.clone()).unwrap_or_default());
                    tree.divide(level, setting, &pressures);
                }
                tree.grow(level, setting, pressures[turn], index);
            });
            let (below, [top]) = trees.split_at_mut(crown) else { return };
            let channels = 1 + gas.slopes.len();
            top.clear();
            for tree in below {
                top.clusters.extend(tree.clusters.last().cloned());
                top.wings.extend(&tree.wings[tree.wings.len() - channels..]);
            }
            top.join(level, setting, channels, crown);
            let root = [crown as u32, top.clusters.len() as u32 - 1];
            Walk { level, trees, setting }.add(root, spectrum.blocks.root(pressures[turn].1));
        }
    }
}

/// The lines of each tree: a range of the part's entries, or of a family's indices.
fn runs(part: &Part, range: Range<usize>, by_family: bool) -> Vec<(Option<&[u32]>, Range<usize>)> {
    let within = |family: &[u32]| {
        let [start, end] =
            [range.start, range.end].map(|end| family.partition_point(|&i| (i as usize) < end));
        start..end
    };
    let whole: Vec<_> = match by_family {
        true => part.families.iter().map(|family| (Some(&family[..]), within(family))).collect(),
        false => vec![(None, range.clone())],
    };
    let in_runs = |(family, range): (_, Range<usize>)| {
        even_ranges(range.len(), if part.is_shaped() { LINES_A_TREE / 8 } else { LINES_A_TREE })
            .map(move |run| (family, range.start + run.start..range.start + run.end))
    };
    whole.into_iter().flat_map(in_runs).collect()
}
