//! Sums of lines on a GPU, against the CPU's in f64.

use super::report::{Accuracy, Speed, best_time};
use super::sampling::{between, spread};
use crate::spectrum::{Device, Grid, Line, Method, Options, Precision, Wing, sum, sum_async};
use crate::{Gpu, Result};

/// A band of invented lines.
pub(super) struct Band {
    lines: Vec<Line>,
    grid: Grid,
}

impl Band {
    /// Doppler lines and pressure-broadened ones, of eight decades of strength. They are crowded at
    /// one end of the grid and sparse at the other.
    pub(super) fn new(lines: usize, points: usize) -> Result<Self> {
        const START: f64 = 2000.0;
        const STEP: f64 = 0.002;
        let span = (points - 1) as f64 * STEP;
        let line = |[u, v, t]: [f64; 3]| {
            let (sigma, gamma) = (0.002 + 0.001 * v, between(1e-6, 0.1, t));
            Line::new(START + span * u.powi(4), between(1e-27, 1e-19, v), sigma, gamma)
        };
        let mut lines: Vec<_> = spread(lines).map(line).collect();
        lines.sort_by(|a, b| a.centre.total_cmp(&b.centre));
        Ok(Self { lines, grid: Grid::uniform(START, START + span, STEP)? })
    }

    /// One comparison for each way of summing.
    pub(super) async fn accuracy(&self, gpu: &Gpu, precision: Precision) -> Result<Vec<Accuracy>> {
        const DIRECT_LINES: usize = 50;
        let uncut = Options { precision, ..Options::default() };
        let cut = Options { wing: Wing::Distance(1.0), remove_pedestal: true, ..uncut };
        let direct = Options { method: Method::Direct, ..uncut };
        let stride = self.lines.len().div_ceil(DIRECT_LINES);
        let few: Vec<_> = self.lines.iter().step_by(stride).copied().collect();
        Ok(vec![
            self.compare("spectrum", &self.lines, uncut, gpu).await?,
            self.compare("spectrum, cut wings", &self.lines, cut, gpu).await?,
            self.compare("spectrum, direct sum", &few, direct, gpu).await?,
        ])
    }

    async fn compare(
        &self,
        name: &'static str,
        lines: &[Line],
        options: Options,
        gpu: &Gpu,
    ) -> Result<Accuracy> {
        let found = sum_async(lines, &self.grid, &options, &Device::Gpu(gpu.clone())).await?;
        let exact = Options { precision: Precision::F64, ..options };
        let expected = sum(lines, &self.grid, &exact, &Device::Cpu)?;
        let floor = 1e-12 * expected.iter().copied().fold(0.0, f64::max);
        let errors = found.iter().zip(&expected).zip(self.grid.points());
        let errors = errors
            .map(|((found, expected), &x)| ((found - expected).abs() / expected.max(floor), [x]));
        let limit = if options.precision == Precision::F32 { 1e-5 } else { 1e-8 };
        Ok(Accuracy::worst(name, limit, ["x"], errors))
    }

    pub(super) async fn speed(&self, gpu: &Gpu, precision: Precision) -> Result<Speed> {
        let options = Options { precision, ..Options::default() };
        let on = |device| {
            best_time(async move || {
                sum_async(&self.lines, &self.grid, &options, &device).await.map(drop)
            })
        };
        Ok(Speed {
            work: format!("{} lines on {} points", self.lines.len(), self.grid.len()),
            on_gpu: on(Device::Gpu(gpu.clone())).await?,
            on_cpu: on(Device::Cpu).await?,
        })
    }
}
