//! A table that is ready to be computed, a piece at a time.

use std::fmt;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::absorption::{Piece, Plan, Request, Sampling, Source, Spectra};
use crate::linelist::{
    Conditions, Error, LineList, Observer, Progress, Result, Stage, Summary, tell,
};
use crate::spectrum::{Device, Grid};
use crate::waiting::block_on;

/// Spectra under many conditions, of any size and from a list of any length.
///
/// Its values are in the order of conditions, then points or bins, then g.
pub struct Table {
    plan: Plan<'static>,
    pub(super) device: Device,
    pub(super) inputs: Vec<PathBuf>,
}

impl Table {
    /// Gets the lines ready for the spectra that `request` asks for, sampled in this way.
    ///
    /// Files of up to four million lines are loaded. Longer ones are packed, unless they have been,
    /// into a file in the folder `scratch` that lasts as long as the table.
    ///
    /// # Errors
    ///
    /// Any [`Error`] of a file or of the request.
    pub fn new(
        source: Source,
        request: &Request,
        sampling: &Sampling,
        device: &Device,
        scratch: &Path,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Self> {
        let plan = Plan::in_pieces(source, request, sampling, (device, scratch), &mut progress)?;
        let inputs = if let Source::Files(files) = source { files.paths() } else { Vec::new() };
        Ok(Self {
            plan,
            device: device.clone(),
            inputs: inputs.into_iter().map(PathBuf::from).collect(),
        })
    }

    pub(super) fn request(&self) -> &Request {
        &self.plan.request
    }

    pub(super) fn conditions(&self) -> &[Conditions] {
        self.plan.request.each_conditions()
    }

    pub(super) fn sampling(&self) -> &Sampling {
        &self.plan.layout.sampling
    }

    /// The grid that was asked for, or chosen. With bins, it holds their edges.
    pub fn grid(&self) -> &Grid {
        &self.plan.layout.grid
    }

    /// Where the values belong: the grid's points, or the centres of its bins.
    pub fn points(&self) -> &Grid {
        &self.plan.layout.points
    }

    /// The number of conditions, of points or bins, and of values for each of those.
    pub fn shape(&self) -> [usize; 3] {
        [self.request().spectra(), self.points().len(), self.sampling().depth()]
    }

    /// The pieces, in the order of their indices.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        (0..).map_while(|index| self.plan.division.piece(index))
    }

    pub(super) fn piece(&self, index: usize) -> Result<Piece> {
        let count = self.plan.division.len();
        let fault =
            || Error::invalid(format!("the table has {count} pieces, and no piece {index}"));
        self.plan.division.piece(index).ok_or_else(fault)
    }

    /// A number that differs if the lines, the request, the kind of device or the version do. It
    /// tells whether a piece that was computed elsewhere, or earlier, belongs to this table.
    pub fn fingerprint(&self) -> u64 {
        self.plan.fingerprint()
    }

    /// Refuses conditions that the lines cannot meet, and finds what the user should be told. It
    /// takes a pass over the lines, and on a GPU or with shaped lines, two spectra.
    ///
    /// # Errors
    ///
    /// Any [`Error`] of a file, of the request or of the device.
    pub fn inspect(
        &self,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary> {
        self.inspect_observed(&mut progress).map(|(summary, _)| summary)
    }

    /// Also gives a list that knows the species.
    pub(super) fn inspect_observed(&self, observer: Observer) -> Result<(Summary, LineList)> {
        let (account, notes) = block_on(self.plan.inspect(observer))?;
        Ok((
            Summary { lines: account.lines, molecules: account.list.molecules(), notes },
            account.list,
        ))
    }

    /// The whole table in memory, with [`points`](Self::points) as its grid. For k, each of those
    /// has as many values as g has points.
    ///
    /// # Errors
    ///
    /// Those of [`inspect`](Self::inspect), or if there are more than [`Request::MAX_VALUES`].
    pub fn compute(
        &self,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Spectra> {
        self.compute_observed(&mut progress)
    }

    fn compute_observed(&self, observer: Observer) -> Result<Spectra> {
        let [spectra, points, depth] = self.shape();
        if spectra.saturating_mul(points * depth) > Request::MAX_VALUES {
            let fault = format!("{spectra} spectra of {} values are too many", points * depth);
            return Err(Error::invalid(format!("{fault} for memory: write them to a file")));
        }
        block_on(self.plan.compute(observer))
    }

    /// The values of the piece at `index`, in the table's order. They are the same bits wherever
    /// they are computed, on the same kind of device.
    ///
    /// # Errors
    ///
    /// Those of [`inspect`](Self::inspect), or if there is no such piece.
    pub fn compute_piece(
        &self,
        index: usize,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<f64>> {
        self.values(&self.piece(index)?, &mut |done| tell(&mut progress, Stage::Summing, done))
    }

    /// Computes these pieces, and reports progress through them.
    pub(super) fn each_piece(
        &self,
        indices: &[usize],
        observer: Observer,
        mut visit: impl FnMut(usize, Vec<f64>) -> Result<()>,
    ) -> Result<()> {
        for (before, &index) in indices.iter().enumerate() {
            let whole = |done| (before as f64 + done) / indices.len() as f64;
            let values = self.values(&self.piece(index)?, &mut |done| {
                tell(observer, Stage::Summing, whole(done))
            })?;
            visit(index, values)?;
        }
        Ok(())
    }

    fn values(
        &self,
        piece: &Piece,
        observer: &mut dyn FnMut(f64) -> Result<()>,
    ) -> Result<Vec<f64>> {
        block_on(self.plan.piece(piece, observer))
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Table");
        fields.field("shape", &self.shape()).field("sampling", self.sampling());
        fields.finish_non_exhaustive()
    }
}
