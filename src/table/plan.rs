//! A table that is ready to be computed, a piece at a time.

use std::fmt;
use std::hash::{DefaultHasher, Hasher};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::fine::{self, Spectrum};
use super::pieces::{Division, Piece};
use super::sampling::Sampling;
use super::supply::Supply;
use super::survey::{check, choose_grid, narrowest_spectrum, reached};
use crate::absorption::{Model, Request, Source, Spectra};
use crate::linelist::{
    Conditions, Error, LineList, Note, Observer, Progress, Result, Stage, Summary, tell,
};
use crate::spectrum::{Device, Grid};

/// Spectra under many conditions, of any size and from a list of any length.
///
/// Its values are in the order of conditions, then points or bins, then g.
pub struct Table {
    supply: Supply,
    /// With its grid chosen.
    pub(super) request: Request,
    pub(super) grid: Grid,
    pub(super) conditions: Vec<Conditions>,
    pub(super) sampling: Sampling,
    pub(super) device: Device,
    pub(super) inputs: Vec<PathBuf>,
    /// The grid, or the centres of its bins.
    points: Grid,
    division: Division,
    choice: Option<Note>,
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
        Self::new_observed(source, request.clone(), sampling, device, scratch, &mut progress)
    }

    /// Not generic, so that it is compiled once, and here.
    fn new_observed(
        source: Source,
        mut request: Request,
        sampling: &Sampling,
        device: &Device,
        scratch: &Path,
        observer: Observer,
    ) -> Result<Self> {
        let mut conditions = request.conditions.clone();
        conditions.resize(conditions.len().max(1), Conditions::default());
        request.check()?;
        if let (Some((low, high)), Some(step)) = (request.range, request.step) {
            request.grid = Some(Grid::uniform(low, high, step)?);
        }
        check(sampling, &request)?;
        let supply = Supply::new(source, (request.options.wing, &conditions), scratch, observer)?;
        let (grid, choice) = match request.grid.clone() {
            Some(grid) => (grid, None),
            None => choose_grid(&supply, &request, sampling, observer)?,
        };
        let points = if sampling.has_bins() {
            let centres = grid.points().windows(2).map(|ends| 0.5 * (ends[0] + ends[1]));
            Grid::from_points(centres.collect())?
        } else {
            grid.clone()
        };
        let on_disk = supply.on_disk(reached(grid.points(), sampling));
        let inputs = if let Source::Files(files) = source { files.paths() } else { Vec::new() };
        Ok(Self {
            division: Division::new(conditions.len(), points.points(), sampling, on_disk),
            request: Request { grid: Some(grid.clone()), range: None, step: None, ..request },
            inputs: inputs.into_iter().map(PathBuf::from).collect(),
            sampling: sampling.clone(),
            device: device.clone(),
            supply,
            grid,
            conditions,
            points,
            choice,
        })
    }

    /// The grid that was asked for, or chosen. With bins, it holds their edges.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Where the values belong: the grid's points, or the centres of its bins.
    pub fn points(&self) -> &Grid {
        &self.points
    }

    /// The number of conditions, of points or bins, and of values for each of those.
    pub fn shape(&self) -> [usize; 3] {
        [self.conditions.len(), self.points.len(), self.sampling.depth()]
    }

    /// The pieces, in the order of their indices.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        (0..).map_while(|index| self.division.piece(index))
    }

    pub(super) fn piece(&self, index: usize) -> Result<Piece> {
        let count = self.division.len();
        let fault =
            || Error::invalid(format!("the table has {count} pieces, and no piece {index}"));
        self.division.piece(index).ok_or_else(fault)
    }

    /// A number that differs if the lines, the request, the kind of device or the version do. It
    /// tells whether a piece that was computed elsewhere, or earlier, belongs to this table.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let Self { conditions, sampling, division, .. } = self;
        let Request { options, quantity, path_length, .. } = self.request;
        let (version, device) = (env!("CARGO_PKG_VERSION"), matches!(self.device, Device::Cpu));
        let asked =
            (version, device, options, quantity, path_length, conditions, sampling, division);
        hasher.write(format!("{asked:?}").as_bytes());
        hasher.write(bytemuck::cast_slice(self.grid.points()));
        self.supply.hash(&mut hasher);
        hasher.finish()
    }

    /// Refuses conditions that the lines cannot meet, and finds what the user should be told. It
    /// takes as long as two spectra.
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
        let range = reached(self.grid.points(), &self.sampling);
        let account = self.supply.account(range)?;
        self.conditions.iter().try_for_each(|conditions| account.check(conditions))?;
        if account.molecules().is_empty() && self.conditions.len() > 1 {
            return Err(Error::invalid(
                "your own lines have no temperature or pressure: they give one spectrum",
            ));
        }
        // A fine spectrum resolves the lines whatever the grid, so only its ends are judged.
        let mut request = self.request.clone();
        if self.sampling != Sampling::Points {
            request.grid = Some(Grid::from_points(vec![range.0, range.1])?);
        }
        let Spectra { lines, molecules, mut notes, .. } =
            narrowest_spectrum(&self.supply, &request, &self.device, observer)?;
        for note in self.conditions.iter().flat_map(|conditions| account.cautions(conditions)) {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        if self.supply.is_shaped(&account) {
            let caveat =
                "any value that line mixing or a negative strength makes negative is left so";
            notes.push(Note::remark(format!(
                "not every spectrum was looked at beforehand: {caveat}"
            )));
        }
        notes.extend(self.choice.clone());
        Ok((Summary { lines, molecules, notes }, account))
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
        let (count, mut values) = (spectra.saturating_mul(points * depth), Vec::new());
        if count > Request::MAX_VALUES || values.try_reserve_exact(count).is_err() {
            let fault = format!("{spectra} spectra of {} values are too many", points * depth);
            return Err(Error::invalid(format!("{fault} for memory: write them to a file")));
        }
        values.resize(count, 0.0);
        let (Summary { lines, molecules, notes }, _) = self.inspect_observed(observer)?;
        let all: Vec<_> = (0..self.division.len()).collect();
        self.each_piece(&all, observer, |index, computed| {
            let piece = self.piece(index)?;
            let rows = computed.chunks(piece.points.len() * depth);
            for (spectrum, row) in piece.conditions.zip(rows) {
                let start = (spectrum * points + piece.points.start) * depth;
                values[start..start + row.len()].copy_from_slice(row);
            }
            Ok(())
        })?;
        Ok(Spectra { grid: self.points.clone(), values, lines, molecules, notes })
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
        let end = piece.points.end + usize::from(self.sampling.has_bins());
        let points = &self.grid.points()[piece.points.start..end];
        let conditions = &self.conditions[piece.conditions.clone()];
        if self.sampling == Sampling::Points {
            return self.point_values(points, conditions, observer);
        }
        let loaded = self.supply.loaded(reached(points, &self.sampling))?;
        let spectrum = &mut Spectrum {
            supply: loaded.as_ref().unwrap_or(&self.supply),
            request: &self.request,
            conditions: &conditions[0],
            device: &self.device,
            observer,
            done: 0.0,
        };
        match &self.sampling {
            Sampling::K(quadrature) => fine::quantiles(spectrum, points, quadrature.samples()),
            Sampling::Slit(slit) => fine::convolved(spectrum, points, slit),
            _ => fine::means(spectrum, points),
        }
    }

    /// Each large part of the list is prepared once, and adds to the spectra of all `conditions`.
    fn point_values(
        &self,
        points: &[f64],
        conditions: &[Conditions],
        observer: &mut dyn FnMut(f64) -> Result<()>,
    ) -> Result<Vec<f64>> {
        let grid = Grid::from_points(points.to_vec())?;
        let (mut values, mut before) = (vec![0.0; conditions.len() * points.len()], 0.0);
        self.supply.each_list(reached(points, &Sampling::Points), |list, after| {
            let model = Model::new(list, &grid, &self.request.options, &self.device)?;
            for (index, row) in values.chunks_mut(points.len()).enumerate() {
                let part = model.evaluate(&conditions[index])?;
                row.iter_mut().zip(part).for_each(|(value, more)| *value += more);
                observer(before + (after - before) * (index + 1) as f64 / conditions.len() as f64)?;
            }
            before = after;
            Ok(())
        })?;
        let rows = values.chunks_mut(points.len()).zip(conditions);
        rows.for_each(|(row, conditions)| self.request.convert(conditions, row));
        Ok(values)
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Table");
        fields.field("shape", &self.shape()).field("sampling", &self.sampling);
        fields.finish_non_exhaustive()
    }
}
