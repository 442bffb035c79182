//! A list that is prepared once, and evaluated under many conditions.

use std::fmt;
use std::ops::ControlFlow;

use super::job::{Job, Spectra, Summation};
use super::{Quantity, Request, Source};
use crate::linelist::{Conditions, LineList, Observer, PreparedList, Progress, Result};
use crate::spectrum::{Device, Grid, Options};
use crate::waiting::block_on;

/// A line list, a grid, options and a device, ready for any temperature and pressure.
///
/// The lines are sorted once and, on a GPU, uploaded once. For each spectrum the host then sends
/// only a few small tables, unless lines have a shape beyond Voigt. Any number of threads may use one model.
///
/// ```no_run
/// use voigt_gpu::absorption::Model;
/// use voigt_gpu::linelist::{Conditions, LineList};
/// use voigt_gpu::spectrum::{Device, Grid, Options};
///
/// let (list, grid) = (LineList::open("co.par")?, Grid::uniform(2000.0, 2300.0, 0.002)?);
/// let model = Model::new(&list, &grid, &Options::default(), &Device::Cpu)?;
/// for kelvin in [220.0, 296.0, 1000.0] {
///     let cross_section = model.evaluate(&Conditions::new(kelvin, 0.1))?;
/// }
/// # Ok::<(), voigt_gpu::linelist::Error>(())
/// ```
pub struct Model {
    prepared: PreparedList,
    grid: Grid,
    options: Options,
    /// A few of the lines, from which to judge the grid, and the number of them all.
    sample: LineList,
    lines: u64,
}

impl Model {
    /// Prepares `list` for `grid`. The model keeps no reference to the list.
    ///
    /// # Errors
    ///
    /// If the options contradict each other, one of one's own lines is invalid, or the device fails.
    pub fn new(list: &LineList, grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        let ends = grid.points().first().zip(grid.points().last());
        let (&low, &high) = ends.unwrap_or((&0.0, &0.0));
        Ok(Self {
            prepared: PreparedList::new(list, grid, options, device)?,
            grid: grid.clone(),
            options: *options,
            sample: list.sample(low, high),
            lines: list.len() as u64,
        })
    }

    /// The points.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The cross-section at each point, in cm²/molecule.
    ///
    /// [`compute`](Self::compute) gives the same values together with any warnings, and a remark
    /// if the CPU had to take shaped lines that are beyond the range of a GPU's numbers.
    ///
    /// # Errors
    ///
    /// If a condition is out of range, or the device fails.
    pub fn evaluate(&self, conditions: &Conditions) -> Result<Vec<f64>> {
        block_on(self.evaluate_async(conditions))
    }

    /// [`evaluate`](Self::evaluate), for a browser. There [`new`](Self::new) does not wait for a GPU,
    /// whose errors may therefore come only here.
    pub async fn evaluate_async(&self, conditions: &Conditions) -> Result<Vec<f64>> {
        Ok(self.prepared.sum(conditions).await?.0)
    }

    /// One spectrum of `quantity` for each of `conditions`, as [`compute`](super::compute) gives
    /// them. `progress` is called on this thread after each, and may cancel.
    ///
    /// # Errors
    ///
    /// Those of [`evaluate`](Self::evaluate), or if the quantity lacks a mole fraction or a path length.
    pub fn compute(
        &self,
        conditions: &[Conditions],
        quantity: Quantity,
        path_length: Option<f64>,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Spectra> {
        self.compute_observed(conditions, (quantity, path_length), &mut progress)
    }

    /// Not generic, so that it is compiled once, and here.
    fn compute_observed(
        &self,
        conditions: &[Conditions],
        (quantity, path_length): (Quantity, Option<f64>),
        observer: Observer,
    ) -> Result<Spectra> {
        block_on(self.compute_async(conditions, quantity, path_length, observer))
    }

    /// [`compute`](Self::compute), for a browser, which cannot block on a GPU.
    pub async fn compute_async(
        &self,
        conditions: &[Conditions],
        quantity: Quantity,
        path_length: Option<f64>,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Spectra> {
        let (conditions, grid, options) =
            (conditions.to_vec(), Some(self.grid.clone()), self.options);
        let request =
            Request { conditions, grid, options, quantity, path_length, ..Request::default() };
        request.check()?;
        let mut job = Job::new(Source::List(&self.sample), &request, &mut progress)?;
        job.spectra(self.grid.clone(), None, self.summation()).await
    }

    pub(super) fn summation(&self) -> Summation<'_> {
        Summation::Prepared { list: &self.prepared, sample: &self.sample, lines: self.lines }
    }

    /// Records the commands that leave the cross-section, times `factor`, in `out`. It neither
    /// submits nor waits, and nothing is read back.
    ///
    /// `out` has the usage `COPY_DST`, and one number of the model's precision for each point. In f32
    /// a value below 1e-38 becomes zero, which a cross-section can reach: give a column density as
    /// the factor, and the values are optical depths.
    ///
    /// Spectra that are recorded may share an encoder. They use the model's buffers while they run,
    /// so do not submit them during another thread's [`evaluate`](Self::evaluate).
    ///
    /// # Errors
    ///
    /// Those of [`evaluate`](Self::evaluate), or if the model is on the CPU, has lines with a shape or
    /// a negative strength, or `out` does not fit.
    /// Nothing is then recorded.
    #[cfg(feature = "gpu")]
    pub fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        conditions: &Conditions,
        factor: f64,
        out: wgpu::BufferSlice<'_>,
    ) -> Result<()> {
        Ok(self.prepared.resident()?.record(
            &self.prepared.under(conditions)?,
            factor,
            encoder,
            out,
        )?)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Model");
        fields.field("lines", &self.lines).field("points", &self.grid.len());
        fields.field("options", &self.options).finish_non_exhaustive()
    }
}
