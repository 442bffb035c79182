//! Sums of lines on a GPU, against the CPU's in f64.

use super::report::{Accuracy, Speed, best_time};
use super::sampling::{between, spread};
use crate::spectrum::{
    Device, Engine, Entries, Entry, Gas, Grid, Line, Method, Need, Options, Part, Precision, Row,
    Scaling, Shape, Wing, sum_async,
};
use crate::{Gpu, Result};

/// Lines, and the conditions of their spectra.
type Work = (Vec<Part>, Vec<Gas>);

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

    /// One comparison for each way of summing. Together they run every kernel.
    pub(super) async fn accuracy(&self, gpu: &Gpu, precision: Precision) -> Result<Vec<Accuracy>> {
        const FEW_LINES: usize = 50;
        let uncut = Options { precision, ..Options::default() };
        let cut = Options { wing: Wing::Distance(1.0), remove_pedestal: true, ..uncut };
        let direct = Options { method: Method::Direct, ..uncut };
        let few: Vec<_> =
            self.lines.iter().step_by(self.lines.len().div_ceil(FEW_LINES)).copied().collect();
        let shape = |line: &Line| Shape {
            gamma2: 0.1 * line.gamma,
            nu_vc: (0.3 * line.gamma).into(),
            ..Shape::default()
        };
        let shapes: Vec<_> = few.iter().map(shape).collect();
        let fixed = |lines, shapes, wing| {
            (Part::fixed(lines, shapes, wing, usize::MAX), vec![Scaling::fixed().into()])
        };
        let cases: [(_, _, &dyn Fn() -> Work); 5] = [
            ("spectrum", uncut, &|| fixed(&self.lines, &[], uncut.wing)),
            ("spectrum, cut wings", cut, &|| fixed(&self.lines, &[], cut.wing)),
            ("spectrum, direct sum", direct, &|| fixed(&few, &[], direct.wing)),
            ("spectrum, shaped lines", uncut, &|| fixed(&few, &shapes, uncut.wing)),
            ("spectra, 3 temperatures", uncut, &|| self.as_a_molecule()),
        ];
        let mut rows = Vec::new();
        for (name, options, work) in cases {
            let found = self.spectra(work(), options, &Device::Gpu(gpu.clone())).await?;
            let expected = self
                .spectra(work(), Options { precision: Precision::F64, ..options }, &Device::Cpu)
                .await?;
            let errors = found.iter().zip(&expected).flat_map(|(found, expected)| {
                let floor = 1e-12 * expected.iter().copied().fold(0.0, f64::max);
                let each = found.iter().zip(expected).zip(self.grid.points());
                each.map(move |((found, expected), &x)| {
                    ((found - expected).abs() / expected.max(floor), [x])
                })
            });
            let limit = match precision {
                Precision::F32 if name.contains("shaped") => 5e-5,
                Precision::F32 => 1e-5,
                Precision::F64 => 1e-8,
            };
            rows.push(Accuracy::worst(name, limit, ["x"], errors));
        }
        Ok(rows)
    }

    /// The lines with energies and like widths, as a model has them, from a cold and thin gas to a hot
    /// and dense one.
    fn as_a_molecule(&self) -> Work {
        let gas = |kelvin: f64, pressure: f64| {
            let row = Row { strength: 1.0, gamma: [pressure, 0.0], shift: [pressure, 0.0] };
            Scaling { per_energy: Some(-1.44 / kelvin), sigma: kelvin.sqrt(), rows: vec![row] }
        };
        let gases = [gas(100.0, 1e-4), gas(700.0, 0.05), gas(3000.0, 3.0)];
        let entry = |i: usize| {
            let (Line { centre, strength, .. }, u) = (self.lines[i], (0.618 * i as f64).fract());
            let (sigma, gamma) = (5e-8 * centre, [0.06 + 0.02 * u, 0.0]);
            Some(Entry {
                centre,
                strength: strength.ln(),
                energy: 9000.0 * u * u,
                sigma,
                gamma,
                shift: -0.005 * u,
                row: 0,
            })
        };
        let (count, centre) = (self.lines.len(), &|i: usize| self.lines[i].centre);
        let parts = Part::all_of(
            &Entries { count, centre, entry: &entry, probes: [&gases[0], &gases[2]] },
            usize::MAX,
        );
        (parts, gases.map(Gas::from).into())
    }

    async fn spectra(
        &self,
        (parts, gases): Work,
        options: Options,
        device: &Device,
    ) -> Result<Vec<Vec<f64>>> {
        let engine = Engine::new(&self.grid, &options, Need::Contract, device)?;
        let mut batch = engine.begin(vec![self.grid.clone(); gases.len()], 1)?;
        parts
            .into_iter()
            .try_for_each(|part| engine.add(&mut batch, &engine.pass(part), 0, &gases))?;
        Ok(engine.finish(batch).await?.spectra)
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
