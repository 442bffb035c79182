//! From a request to its grid, its supply of lines and its pieces: the only place that chooses.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::Request;
use super::layout::Layout;
use super::notes::{Spectra, notes};
use super::pieces::{Division, Load, Piece};
use super::sampling::{self, Sampling};
use super::source::{Account, Held, Source};
use super::supply::{Kept, Near, Supply, Use};
use super::survey::{Survey, narrowest_conditions};
use super::work::{Findings, Look, Work, by_temperature};
use crate::linelist::{
    Conditions, Error, LineList, Note, Observer, Parameter, Prepared, Result, Stage, tell,
};
use crate::spectrum::{Device, Engine, Need, Options, zeros};

/// A request that is ready to be computed, whole or a piece at a time.
pub(crate) struct Plan<'a> {
    supply: Arc<Supply<'a>>,
    pub request: Request,
    /// What the spectra are differentiated by.
    pub(super) parameters: Vec<Parameter>,
    /// The shift or the velocity, if a path is differentiated by them as well.
    pub(super) moves: Vec<Parameter>,
    pub layout: Layout,
    pub division: Division,
}

impl<'a> Plan<'a> {
    /// For values that are gathered in memory.
    pub(super) fn in_memory(
        source: Source<'a>,
        request: &Request,
        sampling: &Sampling,
        device: &Device,
        observer: Observer,
    ) -> Result<Self> {
        let given = Layout::given(request, sampling)?;
        request.check_size(given.as_ref().map_or(0, Layout::values))?;
        let is_fleeting = matches!(source, Source::Files(files) if files.is_fleeting());
        let held = match usage(request, sampling) {
            Use::Once if given.is_some() || !is_fleeting => Held::Given(source),
            _ => Held::for_many_passes(source, None, observer)?,
        };
        Self::new(held, request, (given, sampling), (device, false), observer)
    }

    /// For values that may go to a file, or be computed on several machines.
    #[cfg_attr(not(feature = "table"), expect(dead_code))]
    pub(crate) fn in_pieces(
        source: Source,
        request: &Request,
        sampling: &Sampling,
        (device, scratch): (&Device, &Path),
        observer: Observer,
    ) -> Result<Plan<'static>> {
        let given = Layout::given(request, sampling)?;
        if given.as_ref().is_some_and(|layout| layout.grid.is_empty()) {
            return Err(Error::invalid("a table needs a grid of one point at least"));
        }
        Plan::new(
            Held::owned(source, scratch, observer)?,
            request,
            (given, sampling),
            (device, true),
            observer,
        )
    }

    fn new(
        held: Held<'a>,
        request: &Request,
        (given, sampling): (Option<Layout>, &Sampling),
        (device, is_in_pieces): (&Device, bool),
        observer: Observer,
    ) -> Result<Self> {
        let (source, conditions) = (held.source(), request.each_conditions());
        if let Source::List(list) = source {
            conditions.iter().try_for_each(|conditions| list.check(conditions))?;
        }
        let layout =
            given.map_or_else(|| Layout::chosen(source, request, sampling, observer), Ok)?;
        let reach = source.reach(request.options.wing, conditions);
        let mut supply =
            supply(held, &layout, (&request.options, usage(request, sampling), reach), device)?;
        supply.range = request.motion().source_of(supply.range);
        Ok(Self::on(Arc::new(supply), request.clone(), layout, is_in_pieces))
    }

    /// The lines of `list`, prepared for any requests with these options and this layout.
    pub(super) fn prepare(
        list: &LineList,
        layout: &Layout,
        options: &Options,
        device: &Device,
    ) -> Result<(Supply<'static>, Arc<Kept>)> {
        let usage = if layout.sampling == Sampling::Points { Use::Often } else { Use::Integrated };
        let mut supply = supply(
            Held::Loaded(LineList::default()),
            layout,
            (options, usage, f64::INFINITY),
            device,
        )?;
        if layout.sampling.slit().is_some() {
            // Room for a shift of 2 cm⁻¹ and a velocity of 1000 km/s.
            let (low, high) = supply.range;
            let room = 2.1 + 3.4e-3 * low.abs().max(high.abs());
            supply.range = (low - room, high + room);
        }
        let kept = supply.keep(Source::List(list), supply.range, &mut || Ok(()))?;
        supply.kept = Mutex::new(Some(Arc::clone(&kept)));
        Ok((supply, kept))
    }

    pub(super) fn on(
        supply: Arc<Supply<'a>>,
        request: Request,
        layout: Layout,
        is_in_pieces: bool,
    ) -> Self {
        let conditions = request.each_conditions();
        let on_disk = supply.on_disk(supply.range);
        let load = Load {
            conditions: request.spectra(),
            temperatures: by_temperature(conditions).len(),
            lines: on_disk.unwrap_or_else(|| supply.in_memory()),
            reach: on_disk.map(|_| supply.reach),
            is_in_pieces,
        };
        Self {
            division: Division::new(&load, &layout),
            supply,
            request,
            parameters: Vec::new(),
            moves: Vec::new(),
            layout,
        }
    }

    /// A number that differs if the lines, the request, the kind of device or the version do.
    #[cfg_attr(not(feature = "table"), expect(dead_code))]
    pub(crate) fn fingerprint(&self) -> u64 {
        /// It changes whenever the bits of a piece do.
        const ENGINE: u32 = 2;
        let (mut hasher, Self { supply, request, layout, division, .. }) =
            (DefaultHasher::new(), self);
        let maker = (env!("CARGO_PKG_VERSION"), ENGINE, supply.engine.is_on_gpu());
        let asked =
            (request.options, request.quantity, request.path_length, request.each_conditions());
        hasher.write(format!("{:?}", (maker, asked, &layout.sampling, division)).as_bytes());
        if let Some(layers) = &request.layers {
            hasher.write(format!("{layers:?}").as_bytes());
        }
        hasher.write(bytemuck::cast_slice(layout.grid.points()));
        supply.held.hash(&mut hasher);
        hasher.finish()
    }

    /// All the values, with what the user should be told. Each of the derivatives follows them whole.
    pub(crate) async fn compute(&self, observer: Observer<'_>) -> Result<Spectra> {
        let (spectra, row) = (self.request.spectra(), self.layout.values());
        let layers = self.request.each_conditions().len() / spectra;
        let channels = 1 + layers * self.parameters.len() + self.moves.len();
        self.request.check_size(channels * row)?;
        let (mut findings, mut survey) = (Findings::default(), self.layout.survey(&self.request));
        let (count, depth) = (self.division.len(), self.layout.sampling.depth());
        // A stream is looked at on its way, and other lines beforehand.
        let is_streamed = count == 1 && self.supply.usage == Use::Once;
        let near =
            self.supply.near(self.supply.range, &mut || tell(observer, Stage::Summing, 0.0))?;
        if !is_streamed {
            findings.account = Some(
                self.look_over(&near, &mut survey, &mut |_| tell(observer, Stage::Summing, 0.0))?,
            );
        }
        drop(near);
        let conditions = narrowest_conditions(self.request.each_conditions());
        let mut look = |prepared: &Prepared| match is_streamed {
            true => survey.add_prepared(prepared, &self.supply.engine, &conditions),
            false => Ok(()),
        };
        let mut values =
            if count * spectra == 1 { Vec::new() } else { zeros(channels * spectra * row)? };
        for (index, piece) in (0..).map_while(|index| self.division.piece(index)).enumerate() {
            let put = |spectrum: usize, own: Vec<f64>| match count * spectra {
                1 => values = own,
                _ => {
                    for (channel, own) in own.chunks((own.len() / channels).max(1)).enumerate() {
                        let start =
                            (channel * spectra + spectrum) * row + piece.points.start * depth;
                        values[start..start + own.len()].copy_from_slice(own);
                    }
                }
            };
            let report =
                &mut |done| tell(observer, Stage::Summing, (index as f64 + done) / count as f64);
            self.fill(&piece, (&mut findings, &mut look), report, put).await?;
        }
        let (account, notes) = self.notes(findings, &survey)?;
        Ok(Spectra {
            grid: self.layout.points.clone(),
            values,
            lines: account.lines,
            molecules: account.list.molecules(),
            notes,
        })
    }

    /// The values of one piece, in the order of conditions, then points, then g.
    #[cfg_attr(not(feature = "table"), expect(dead_code))]
    pub(crate) async fn piece(
        &self,
        piece: &Piece,
        observer: &mut dyn FnMut(f64) -> Result<()>,
    ) -> Result<Vec<f64>> {
        let row = piece.points.len() * self.layout.sampling.depth();
        let mut values = zeros(piece.conditions.len() * row)?;
        let put = |spectrum: usize, own: Vec<f64>| {
            values[(spectrum - piece.conditions.start) * row..][..row].copy_from_slice(&own)
        };
        self.fill(piece, (&mut Findings::default(), &mut |_| Ok(())), observer, put).await?;
        Ok(values)
    }

    /// Gives `put` each of a piece's spectra, with its index.
    async fn fill(
        &self,
        piece: &Piece,
        (findings, look): (&mut Findings, Look<'_>),
        observer: &mut dyn FnMut(f64) -> Result<()>,
        mut put: impl FnMut(usize, Vec<f64>),
    ) -> Result<()> {
        let (grid, sampling) = (self.layout.grid_of(&piece.points)?, &self.layout.sampling);
        let range = self.request.motion().source_of(sampling.reached(&grid));
        let near = &self.supply.near(range, &mut || observer(0.0))?;
        let conditions = match &self.request.layers {
            Some(layers) if grid.is_empty() => &layers.conditions,
            Some(layers) => layers.check_cover(range).map(|()| &layers.conditions)?,
            None => &self.request.each_conditions()[piece.conditions.clone()],
        };
        let mut work = Work {
            near,
            request: &self.request,
            conditions,
            parameters: &self.parameters,
            observer,
            step: [0.0; 2],
            findings,
        };
        let put = |index: usize, values| put(piece.conditions.start + index, values);
        match sampling {
            Sampling::Points => work.at_points(&grid, look, put).await,
            _ => sampling::reduce(&mut work, &grid, (sampling, &self.moves), put).await,
        }
    }

    /// Passes over the lines without summing them.
    fn look_over(
        &self,
        near: &Near,
        survey: &mut Survey,
        observer: &mut dyn FnMut(f64) -> Result<()>,
    ) -> Result<Account> {
        let conditions = narrowest_conditions(self.request.each_conditions());
        let is_needless = match &near.kept {
            Some(kept) => survey.is_surely_content(&kept.prepared, &conditions)?,
            None => false,
        };
        let account = near.each(self.supply.range, &mut |prepared, [_, done]| {
            if let Some(prepared) = prepared {
                self.request.check_lines(prepared.is_molecular())?;
                if !is_needless {
                    survey.add_prepared(prepared, &self.supply.engine, &conditions)?;
                }
            }
            observer(done)
        })?;
        self.request
            .each_conditions()
            .iter()
            .try_for_each(|conditions| account.list.check(conditions))?;
        Ok(account)
    }

    /// What [`compute`](Self::compute) would tell, as far as that is known from two spectra at most.
    #[cfg_attr(not(feature = "table"), expect(dead_code))]
    pub(crate) async fn inspect(&self, observer: Observer<'_>) -> Result<(Account, Vec<Note>)> {
        let near =
            &self.supply.near(self.supply.range, &mut || tell(observer, Stage::Surveying, 0.0))?;
        let (mut survey, mut findings) = (self.layout.survey(&self.request), Findings::default());
        let mut observer = |done| tell(observer, Stage::Surveying, done);
        let account = self.look_over(near, &mut survey, &mut observer)?;
        let is_signed = account.list.is_shaped()
            || matches!(self.supply.held.source(), Source::List(list) if list.is_shaped());
        let conditions: Vec<Conditions> =
            narrowest_conditions(self.request.each_conditions()).into_iter().cloned().collect();
        if is_signed || self.supply.engine.is_on_gpu() {
            let observer = &mut |_| observer(1.0);
            let mut work = Work {
                near,
                // Only the sums are looked at, whatever is made of them.
                request: &Request::default(),
                conditions: &conditions,
                parameters: &[],
                observer,
                step: [0.0; 2],
                findings: &mut findings,
            };
            work.at_points(&self.layout.grid, &mut |_| Ok(()), |_, _| {}).await?;
        }
        let (account, mut notes) =
            self.notes(Findings { account: Some(account), ..findings }, &survey)?;
        if is_signed {
            let caveat =
                "any value that line mixing or a negative strength makes negative is left so";
            notes.push(Note::remark(format!(
                "not every spectrum was looked at beforehand: {caveat}"
            )));
        }
        Ok((account, notes))
    }

    fn notes(&self, mut findings: Findings, survey: &Survey) -> Result<(Account, Vec<Note>)> {
        let account = findings.account.take().unwrap_or_default();
        self.request.check_lines(!account.list.molecules().is_empty() || account.lines == 0)?;
        let mut all = notes(&account, &self.request, &findings);
        all.extend(self.layout.choice.clone());
        all.extend(survey.doubt());
        Ok((account, all))
    }
}

fn usage(request: &Request, sampling: &Sampling) -> Use {
    match (sampling, request.each_conditions().len()) {
        (Sampling::Points, 0 | 1) => Use::Once,
        (Sampling::Points, _) => Use::Often,
        _ => Use::Integrated,
    }
}

fn supply<'a>(
    held: Held<'a>,
    layout: &Layout,
    (options, usage, reach): (&Options, Use, f64),
    device: &Device,
) -> Result<Supply<'a>> {
    let need =
        if matches!(layout.sampling, Sampling::K(_)) { Need::Coarse } else { Need::Contract };
    let engine = Engine::new(&layout.grid, options, need, device)?;
    Ok(Supply { held, engine, usage, range: layout.range(), reach, kept: Mutex::default() })
}
