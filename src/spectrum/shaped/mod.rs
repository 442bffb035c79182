//! The sum of lines that have a [`Shape`] or a negative strength.
//!
//! It uses the tree of blocks of the Voigt sum, but sorts nothing into families. Each line becomes
//! a [`source`] with a series for its [`wings`], and neighbours are joined four at a time. A [`walk`]
//! down both trees gives each block the sources that are smooth on it. Within a line's radius the
//! block takes the profile itself: those [`cores`] are most of the work, and all that a GPU does.

mod cores;
#[cfg(feature = "gpu")]
mod gpu;
mod shape;
mod source;
mod walk;
mod wings;

pub use shape::Shape;
pub(crate) use shape::{ShapedLine, check_shaped};
use source::{Sources, Tuning};

use super::{Device, Grid, Line, Method, Options, cpu};
use crate::Result;

/// A spectrum in the making. After [`finish`](Self::finish) it is empty, and keeps its memory.
pub(crate) struct ShapedSum {
    blocks: cpu::Accumulator,
    options: Options,
    device: Device,
    /// The lines that are summed together.
    pub batch_len: usize,
    pub pending: Vec<ShapedLine>,
    sources: Sources,
    is_empty: bool,
    /// Whether the CPU has had to take any cores from a GPU.
    is_shared: bool,
}

impl ShapedSum {
    /// The options must suit the device.
    pub(crate) fn new(grid: &Grid, options: &Options, device: &Device) -> Self {
        /// Their sources take 8 MB.
        const BATCH_LEN: usize = 1 << 14;
        /// A batch of the direct sum takes a fraction of a second.
        const EVALUATIONS: usize = 1 << 25;
        let batch_len = match options.method {
            Method::Fast => BATCH_LEN,
            Method::Direct => (EVALUATIONS / grid.len().max(1)).clamp(1, BATCH_LEN),
        };
        let mut blocks = cpu::Accumulator::new(grid);
        blocks.floor = f64::NEG_INFINITY;
        Self {
            blocks,
            options: *options,
            device: device.clone(),
            batch_len,
            pending: Vec::new(),
            sources: Sources::default(),
            is_empty: true,
            is_shared: false,
        }
    }

    /// Takes the valid `lines` that are its own, and returns the plain ones.
    pub(super) fn take_from(&mut self, lines: &[Line], shapes: &[Shape]) -> Result<Vec<Line>> {
        let mut plain = Vec::new();
        for shaped in ShapedLine::pairs(lines, shapes) {
            if shaped.is_plain() {
                plain.push(shaped.line);
                continue;
            }
            self.pending.push(shaped);
            if self.pending.len() == self.batch_len && self.can_wait() {
                crate::waiting::block_on(self.flush())?;
            }
        }
        Ok(plain)
    }

    /// In a browser, a GPU's lines are kept until the end.
    fn can_wait(&self) -> bool {
        matches!(self.device, Device::Cpu) || !cfg!(target_family = "wasm")
    }

    /// Sums the pending lines, which are valid.
    pub(crate) async fn flush(&mut self) -> Result<()> {
        let mut pending = std::mem::take(&mut self.pending);
        pending.retain(|shaped| shaped.line.strength != 0.0 && !self.blocks.grid.is_empty());
        for lines in pending.chunks_mut(self.batch_len) {
            lines.sort_by(|a, b| a.peak().total_cmp(&b.peak()));
            let (level, is_direct) = (self.blocks.level, self.options.method == Method::Direct);
            self.sources.fill(level, lines, &self.options);
            self.is_empty = false;
            let defers = !matches!(self.device, Device::Cpu);
            let tuning = Tuning::at(self.options.precision);
            let walk =
                walk::Walk { level, lines, sources: &self.sources, tuning, is_direct, defers };
            #[cfg_attr(not(feature = "gpu"), expect(unused_variables))]
            let deferred = walk.over(self.blocks.tree());
            #[cfg(feature = "gpu")]
            if let Device::Gpu(gpu) = &self.device {
                self.is_shared |=
                    gpu::add_cores(gpu, self.options.precision, &walk, deferred).await?;
            }
        }
        pending.clear();
        self.pending = pending;
        Ok(())
    }

    /// Adds the spectrum to `values`, or to zeros if there are none. Also says whether the CPU took
    /// any cores from a GPU.
    pub(crate) async fn finish(&mut self, values: Option<Vec<f64>>) -> Result<(Vec<f64>, bool)> {
        self.flush().await?;
        let values = match (values, std::mem::replace(&mut self.is_empty, true)) {
            (Some(values), true) => values,
            (Some(mut values), false) => {
                values.iter_mut().zip(self.blocks.finish()).for_each(|(sum, more)| *sum += more);
                values
            }
            (None, _) => self.blocks.finish(),
        };
        Ok((values, std::mem::take(&mut self.is_shared)))
    }
}
