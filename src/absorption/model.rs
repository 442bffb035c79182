//! A list that is prepared once, and evaluated under many conditions.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::layout::Layout;
use super::plan::Plan;
use super::supply::{Kept, Supply};
use super::{Derivatives, Quantity, Request, Sampling, Spectra};
use crate::linelist::{Conditions, Error, LineList, Note, Observer, Parameter, Progress, Result};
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
    supply: Arc<Supply<'static>>,
    kept: Arc<Kept>,
    layout: Layout,
}

impl Model {
    /// Prepares `list` for `grid`. The model keeps no reference to the list.
    ///
    /// # Errors
    ///
    /// If the options contradict each other, one of one's own lines is invalid, or the device fails.
    pub fn new(list: &LineList, grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        Self::sampled(list, grid, &Sampling::Points, options, device)
    }

    /// The same for means over the bins between the points of `grid`, for their k-coefficients, or
    /// for the spectrum through a slit.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new), or if the grid does not suit the sampling.
    pub fn sampled(
        list: &LineList,
        grid: &Grid,
        sampling: &Sampling,
        options: &Options,
        device: &Device,
    ) -> Result<Self> {
        let layout = Layout::new(grid.clone(), sampling)?;
        let (supply, kept) = Plan::prepare(list, &layout, options, device)?;
        Ok(Self { supply: Arc::new(supply), kept, layout })
    }

    /// The points. With bins, they are the edges.
    pub fn grid(&self) -> &Grid {
        &self.layout.grid
    }

    /// Where the values belong: the grid's points, or the centres of its bins.
    pub fn points(&self) -> &Grid {
        &self.layout.points
    }

    /// The cross-section at each point, in cm²/molecule.
    ///
    /// [`compute`](Self::compute) gives the same values together with any warnings, and a remark
    /// if the CPU had to take any lines that are beyond the range of a GPU's numbers.
    ///
    /// # Errors
    ///
    /// If a condition is out of range, or the device fails. On a GPU, also if a Voigt line's width or
    /// distance is not within a factor 1e13 of the grid's step: `compute` gives such lines to the CPU.
    pub fn evaluate(&self, conditions: &Conditions) -> Result<Vec<f64>> {
        block_on(self.evaluate_async(conditions))
    }

    /// [`evaluate`](Self::evaluate), for a browser. There [`new`](Self::new) does not wait for a GPU,
    /// whose errors may therefore come only here.
    pub async fn evaluate_async(&self, conditions: &Conditions) -> Result<Vec<f64>> {
        let engine = &self.supply.engine;
        if self.layout.sampling != Sampling::Points {
            let go_on = |_| ControlFlow::Continue(());
            return Ok(self
                .compute(std::slice::from_ref(conditions), Quantity::CrossSection, None, go_on)?
                .values);
        }
        self.kept.account.list.check(conditions)?;
        let mut batch = engine.begin(vec![self.grid().clone()], 1)?;
        for prepared in &self.kept.prepared {
            prepared.add((engine, &mut batch, 0), (&[conditions], &[]), &mut |_| Ok(()))?;
        }
        batch.refuse_a_substitute()?;
        Ok(engine.finish(batch).await?.spectra.swap_remove(0))
    }

    /// One spectrum of `quantity` for each of `conditions`, as [`compute`](super::compute) gives
    /// them. They share the work, so one call for many is quicker than many calls. `progress` is called
    /// on this thread, and may cancel.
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
        self.plan(conditions, (quantity, path_length))?.compute(&mut progress).await
    }

    fn plan(
        &self,
        conditions: &[Conditions],
        (quantity, path_length): (Quantity, Option<f64>),
    ) -> Result<Plan<'static>> {
        let (conditions, options) = (conditions.to_vec(), *self.supply.engine.options());
        let request = Request { conditions, options, quantity, path_length, ..Request::default() };
        request.check()?;
        self.layout.sampling.check(quantity)?;
        Ok(Plan::on(Arc::clone(&self.supply), request, self.layout.clone(), false))
    }

    /// The spectra of [`compute`](Self::compute), with their derivatives by each of `parameters`.
    ///
    /// They are analytic. At every point, x·∂σ/∂x is within 1e-7 of the sum over the lines of
    /// |σ| + |x·∂σ/∂x|, with the floor of the values' contract. Where a cut in half-widths moves with
    /// the widths, the step at the cut adds nothing. The CPU computes them, in either precision.
    ///
    /// # Errors
    ///
    /// Those of [`compute`](Self::compute); or for k-coefficients, for lines with a shape, for one's
    /// own lines, and for a parameter that the spectra do not have.
    pub fn derivatives(
        &self,
        conditions: &[Conditions],
        quantity: Quantity,
        path_length: Option<f64>,
        parameters: &[Parameter],
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Derivatives> {
        self.derivatives_observed(
            self.plan(conditions, (quantity, path_length))?,
            parameters,
            &mut progress,
        )
    }

    fn derivatives_observed(
        &self,
        mut plan: Plan,
        parameters: &[Parameter],
        observer: Observer,
    ) -> Result<Derivatives> {
        let is_absent = |parameter: &&Parameter| match parameter {
            Parameter::PathLength => plan.request.quantity != Quantity::Transmittance,
            Parameter::MoleFractionOf(name) => !self.kept.account.list.has_molecule(name),
            _ => false,
        };
        if let Some(parameter) = parameters.iter().find(is_absent) {
            return Err(Error::invalid(format!("these spectra do not depend on {parameter}")));
        } else if matches!(self.layout.sampling, Sampling::K(_)) {
            return Err(Error::invalid(
                "k-coefficients have no derivatives: they are the values of a spectrum in sorted \
                 order, which changes abruptly with the conditions",
            ));
        }
        plan.parameters = parameters.to_vec();
        let mut spectra = block_on(plan.compute(observer))?;
        let len = spectra.values.len() / (1 + parameters.len());
        let slopes = (1..=parameters.len())
            .map(|channel| spectra.values[channel * len..][..len].to_vec())
            .collect();
        spectra.values.truncate(len);
        spectra.values.shrink_to_fit();
        if self.supply.engine.is_on_gpu() && !parameters.is_empty() {
            spectra
                .notes
                .push(Note::remark("the CPU computed the derivatives, which the shaders do not"));
        }
        Ok(Derivatives { spectra, slopes })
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
        let prepared = self.kept.prepared.first();
        let parts = prepared.map_or(&[][..], |prepared| prepared.parts());
        if prepared.is_some_and(|own| own.has_shaped_transitions())
            || parts.iter().any(|own| own.part.is_shaped())
        {
            return Err(Error::invalid(
                "lines with a shape or a negative strength cannot be recorded, since the host \
                 prepares their wings for each spectrum: use `evaluate`",
            ));
        } else if self.layout.sampling != Sampling::Points {
            return Err(Error::invalid("only values at points can be recorded: use `evaluate`"));
        }
        self.kept.account.list.check(conditions)?;
        let gas = prepared.map_or_else(
            || Ok(crate::spectrum::Scaling::fixed().into()),
            |own| own.gas(conditions),
        )?;
        Ok(self.supply.engine.record((parts, &gas), factor, encoder, out)?)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Model");
        fields.field("lines", &self.kept.account.lines).field("points", &self.grid().len());
        fields.field("options", self.supply.engine.options()).finish_non_exhaustive()
    }
}
