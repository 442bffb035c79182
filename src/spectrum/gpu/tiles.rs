//! A grid on a device, in tiles whose buffers fit its limits, and the way back from their results.

use std::ops::Range;

use wgpu::{Buffer, BufferUsages};

use super::packet::Format;
use super::records::{
    StepRecord, exponent_of, narrow_into, placed, position, power_of_two, real_size,
};
use crate::gpu::shader::Float;
use crate::spectrum::Grid;
use crate::{Error, Gpu, Result};

/// The points that one invocation takes.
const QUAD: usize = 4;
/// A block has so many quads of points, or so many smaller blocks, and there are so many sizes.
pub(super) const BLOCK_RATIO: usize = 16;
const LEVELS: u32 = 3;

/// Where a block is sampled, in parts of its width: at Chebyshev's nodes, with both ends.
pub(super) fn node_offsets() -> [f64; 4 * QUAD] {
    std::array::from_fn(|i| (std::f64::consts::FRAC_PI_2 * i as f64 / 15.0).sin().powi(2))
}

#[derive(Clone)]
pub(super) struct Tiles {
    pub grid: Grid,
    pub tiles: Vec<Tile>,
    /// The greatest distance between two points of one invocation.
    pub widest_quad: f64,
}

/// Some consecutive points. Its buffers hold their quads, and then those of each level of blocks.
#[derive(Clone)]
pub(super) struct Tile {
    pub indices: Range<usize>,
    pub points: Buffer,
}

impl Tiles {
    /// Divides and uploads `grid`.
    pub(super) fn new(
        gpu: &Gpu,
        grid: &Grid,
        Format { float, unit }: Format,
        most_quads: usize,
    ) -> Self {
        let tile = |(index, points): (usize, &[f64])| {
            let mut positions = Vec::from_iter(points.iter().map(|point| position(point / unit)));
            positions.resize(points.len().next_multiple_of(QUAD), positions[points.len() - 1]);
            for block in block_sizes(points.len()).flat_map(|size| points.chunks(size)) {
                positions.extend(nodes(block[0] / unit, block[block.len() - 1] / unit));
            }
            let mut bytes = vec![0; positions.len() * 3 * real_size(float)];
            for (quad, bytes) in positions
                .as_chunks::<QUAD>()
                .0
                .iter()
                .zip(bytes.chunks_mut(3 * QUAD * real_size(float)))
            {
                narrow_into(
                    [0, 1, 2].map(|k| quad.map(|parts| parts[k])).as_flattened(),
                    float,
                    bytes,
                );
            }
            let start = index * most_quads * QUAD;
            Tile {
                indices: start..start + points.len(),
                points: gpu.upload("points", &bytes, BufferUsages::STORAGE),
            }
        };
        let widths = grid.points().chunks(QUAD).map(|quad| quad[quad.len() - 1] - quad[0]);
        Self {
            grid: grid.clone(),
            tiles: grid.points().chunks(most_quads * QUAD).enumerate().map(tile).collect(),
            widest_quad: widths.fold(0.0, f64::max),
        }
    }
}

impl Tile {
    pub(super) fn quads(&self) -> usize {
        self.indices.len().div_ceil(QUAD)
    }

    /// For the points, and then for each level of blocks.
    pub(super) fn steps(&self) -> Vec<StepRecord> {
        let (len, mut steps) = (self.indices.len(), Vec::<StepRecord>::new());
        for size in [0].into_iter().chain(block_sizes(len)) {
            let first_quad = steps.last().map_or(0, |below| below.first_quad + below.quad_count);
            if let Some(below) = steps.last_mut() {
                below.quads_a_parent =
                    if below.points_a_block == 0 { BLOCK_RATIO } else { 4 * BLOCK_RATIO } as u32;
            }
            let quad_count = if size == 0 { self.quads() } else { 4 * len.div_ceil(size) } as u32;
            steps.push(StepRecord {
                first_quad,
                quad_count,
                points_a_block: size as u32,
                is_first: 1,
                ..Default::default()
            });
        }
        let slot_count = steps.iter().map(|step| step.quad_count).sum();
        let (first_point, end_point) = (self.indices.start as u32, self.indices.end as u32);
        steps
            .into_iter()
            .map(|step| StepRecord { slot_count, first_point, end_point, ..step })
            .collect()
    }

    /// The quads of the points and of the blocks.
    pub(super) fn slots(&self) -> usize {
        self.steps()[0].slot_count as usize
    }

    /// The bytes of the results of so many spectra: their values, and an exponent for each quad.
    pub(super) fn results_size(&self, spectra: usize, float: Float) -> usize {
        spectra * self.quads() * (QUAD + 1) * real_size(float)
    }

    /// Puts its `results` in their places in `spectra`.
    pub(super) fn unpack(
        &self,
        results: &[u8],
        format: Format,
        spectra: &mut [Vec<f64>],
    ) -> Result<()> {
        match format.float {
            Float::F32 => self.widen::<f32>(bytemuck::cast_slice(results), format, spectra),
            Float::F64 => self.widen::<f64>(bytemuck::cast_slice(results), format, spectra),
        }
        if spectra
            .iter()
            .any(|values| values[self.indices.clone()].iter().any(|value| value.is_nan()))
        {
            let message = "the shaders did not finish a sum; the CPU can compute it".into();
            return Err(Error::Driver { message });
        }
        Ok(())
    }

    fn widen<T: Copy + Into<f64>>(&self, results: &[T], format: Format, spectra: &mut [Vec<f64>]) {
        let (values, exponents) = results.split_at(spectra.len() * self.quads() * QUAD);
        let outs =
            spectra.iter_mut().flat_map(|values| values[self.indices.clone()].chunks_mut(QUAD));
        for ((out, values), &exponent) in outs.zip(values.chunks(QUAD)).zip(exponents) {
            // In two steps, so that a value may be subnormal.
            let exponent = exponent.into() as i32 - exponent_of(format.unit);
            let factors = [power_of_two(exponent / 2), power_of_two(exponent - exponent / 2)];
            out.iter_mut()
                .zip(values)
                .for_each(|(out, &value)| *out = value.into() * factors[0] * factors[1]);
        }
    }
}

/// The points in a block, for each level of a tile of so many.
fn block_sizes(points: usize) -> impl Iterator<Item = usize> {
    (1..=LEVELS).map(|level| QUAD * BLOCK_RATIO.pow(level)).take_while(move |&size| size < points)
}

/// The positions of a block's nodes. If it is too narrow for them to be placed well, they coincide,
/// and the block then takes nothing.
fn nodes(low: f64, high: f64) -> [[f64; 3]; 4 * QUAD] {
    let width = if high - low > 1e-9 * low.abs().max(high.abs()) { high - low } else { 0.0 };
    static OFFSETS: std::sync::LazyLock<[f64; 4 * QUAD]> = std::sync::LazyLock::new(node_offsets);
    OFFSETS.map(|offset| {
        let [first, second, third, rest] = placed(low, width * offset);
        [first, second, third + rest]
    })
}

/// The median of some of the steps.
pub(super) fn typical_step(points: &[f64]) -> f64 {
    let pairs = points.windows(2).step_by(points.len().div_ceil(64).max(1));
    let mut steps: Vec<_> = pairs.map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len() / 2).copied().unwrap_or(1.0)
}
