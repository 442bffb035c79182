//! A list that is prepared once, and evaluated under many conditions.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::layout::Layout;
use super::plan::Plan;
use super::supply::{Kept, Supply};
use super::{Derivatives, Layers, Quantity, Request, Sampling, Spectra};
use crate::linelist::{Conditions, Error, LineList, Note, Observer, Parameter, Progress, Result};
use crate::spectrum::{Device, Grid, Options, Wing};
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
        let conditions = conditions.to_vec();
        self.plan_for(Request { conditions, quantity, path_length, ..Request::default() })
    }

    fn plan_for(&self, mut request: Request) -> Result<Plan<'static>> {
        request.options = *self.supply.engine.options();
        request.check()?;
        self.layout.sampling.check(&request)?;
        let ((low, high), kept) =
            (request.motion().source_of(self.layout.range()), self.supply.range);
        if matches!(request.options.wing, Wing::Distance(_)) && (low < kept.0 || kept.1 < high) {
            return Err(Error::invalid(
                "a model whose wings are cut at a distance keeps only the lines for a shift of \
                 2 cm-1 and a velocity of 1000 km/s: move its grid instead",
            ));
        }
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

    /// The optical depth, the transmittance or the radiance of a path. Bins and slits act on that
    /// quantity, and memory does not grow with the number of layers.
    ///
    /// A GPU sums each layer's lines, and the CPU combines the layers.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use voigt_gpu::absorption::{Background, Layers, Model, Quantity, Sampling};
    /// use voigt_gpu::linelist::{Conditions, LineList, Mixture};
    /// use voigt_gpu::spectrum::{Device, Grid, Options};
    ///
    /// let (list, grid) = (LineList::illustration()?, Grid::uniform(2100.0, 2200.0, 0.25)?);
    /// let slit = Sampling::Slit("gaussian:0.5".parse()?);
    /// let model = Model::sampled(&list, &grid, &slit, &Options::default(), &Device::Cpu)?;
    /// let mut layers = Layers::new([(280.0, 0.8), (230.0, 0.3)].map(|(kelvin, atm)| {
    ///     let mut gas = Conditions::new(kelvin, atm);
    ///     gas.mixture = Mixture::Fraction(1e-7);
    ///     (gas, 5e5)
    /// }));
    /// layers.background = Some(Background::BlackBody(290.0));
    /// let seen = model.path(&layers, Quantity::Radiance, |_| ControlFlow::Continue(()))?;
    /// assert_eq!(seen.values.len(), grid.len());
    /// # Ok::<(), voigt_gpu::linelist::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`compute`](Self::compute); or for another quantity, a table that does not cover the
    /// spectrum, or a shift or a velocity without a slit.
    pub fn path(
        &self,
        layers: &Layers,
        quantity: Quantity,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Spectra> {
        Ok(self.path_derivatives(layers, quantity, &[], progress)?.spectra)
    }

    /// The spectrum of [`path`](Self::path), with its derivatives by each of `parameters`: the
    /// weighting functions of a retrieval.
    ///
    /// Each parameter's slopes are a spectrum for each layer, end to end, but the shift and the
    /// velocity have only one.
    ///
    /// # Errors
    ///
    /// Those of [`path`](Self::path) and of [`derivatives`](Self::derivatives). Any lines may be
    /// differentiated by the shift and the velocity.
    pub fn path_derivatives(
        &self,
        layers: &Layers,
        quantity: Quantity,
        parameters: &[Parameter],
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Derivatives> {
        let request = Request { layers: Some(layers.clone()), quantity, ..Request::default() };
        self.derivatives_observed(self.plan_for(request)?, parameters, &mut progress)
    }

    fn derivatives_observed(
        &self,
        mut plan: Plan,
        parameters: &[Parameter],
        observer: Observer,
    ) -> Result<Derivatives> {
        let is_move = |own: &Parameter| matches!(own, Parameter::Shift | Parameter::Velocity);
        let layers = plan.request.layers.as_ref().map(|layers| layers.conditions.len());
        if parameters.iter().any(is_move) && layers.and(self.layout.sampling.slit()).is_none() {
            return Err(Error::invalid("only a path through a slit has a shift or a velocity"));
        }
        let is_absent = |parameter: &&Parameter| match parameter {
            Parameter::PathLength => !plan.request.quantity.needs_a_length(),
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
        (plan.moves, plan.parameters) = parameters.iter().cloned().partition(is_move);
        let mut spectra = block_on(plan.compute(observer))?;
        let (len, layers) = (plan.request.spectra() * self.layout.values(), layers.unwrap_or(1));
        let (mut of_gas, mut of_moves) =
            spectra.values[len..].split_at(len * layers * plan.parameters.len());
        let next = |parameter| match is_move(parameter) {
            true => of_moves.split_off(..len),
            false => of_gas.split_off(..len * layers),
        };
        let slopes = parameters.iter().filter_map(next).map(Vec::from).collect();
        spectra.values.truncate(len);
        spectra.values.shrink_to_fit();
        if self.supply.engine.is_on_gpu() && !plan.parameters.is_empty() {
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
