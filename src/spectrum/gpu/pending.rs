//! A finished spectrum on its way from the device.

use std::ops::Range;

use super::records::{exponent_of, power_of_two};
use super::tiles::Tile;
use super::upload::Format;
use crate::gpu::Download;
use crate::gpu::shader::Float;
use crate::spectrum::blocks::SAMPLES;
use crate::{Gpu, Result};

/// It has copies of the results, so the tiles are free for the next spectrum.
pub(in crate::spectrum) struct Pending {
    gpu: Gpu,
    format: Format,
    tiles: Vec<(Range<usize>, Download)>,
}

impl Pending {
    pub(super) fn new(gpu: &Gpu, tiles: &[Tile], format: Format) -> Result<Self> {
        let send = |tile: &Tile| Ok((tile.indices.clone(), gpu.download(&tile.results)?));
        Ok(Self { gpu: gpu.clone(), format, tiles: tiles.iter().map(send).collect::<Result<_>>()? })
    }

    /// Call it outside [`Gpu::guarded`].
    pub(in crate::spectrum) async fn values(self) -> Result<Vec<f64>> {
        let mut values = vec![0.0; self.tiles.iter().map(|(indices, _)| indices.len()).sum()];
        for (indices, download) in self.tiles {
            let (out, unit) = (&mut values[indices], exponent_of(self.format.unit));
            let look = |bytes: &[u8]| match self.format.float {
                Float::F32 => widen::<f32>(bytemuck::cast_slice(bytes), unit, out),
                Float::F64 => widen::<f64>(bytemuck::cast_slice(bytes), unit, out),
            };
            self.gpu.inspect(download, look).await?;
        }
        Ok(values)
    }
}

/// Applies each leaf's exponent, and the grid's `unit`, to a tile's results.
fn widen<T: Copy + Into<f64>>(results: &[T], unit: i32, out: &mut [f64]) {
    let (values, exponents) = results.split_at(out.len().next_multiple_of(SAMPLES));
    let leaves =
        out.chunks_mut(SAMPLES).zip(values.chunks(SAMPLES)).zip(exponents.iter().step_by(4));
    for ((out, values), &exponent) in leaves {
        // In two steps, so that a value may be subnormal.
        let exponent = exponent.into() as i32 - unit;
        let factors = [power_of_two(exponent / 2), power_of_two(exponent - exponent / 2)];
        out.iter_mut()
            .zip(values)
            .for_each(|(out, &value)| *out = value.into() * factors[0] * factors[1]);
    }
}
