//! Lines made ready for the engine: sorted, on their device, and able to take any conditions.

use std::ops::Range;

use super::scale::Scaler;
use super::shapes::Shaper;
use super::species::Transition;
use super::{Conditions, Error, LineList, Parameter, Result};
use crate::spectrum::{
    Batch, Engine, Entries, Gas, Line, Loaded, Part, Scaling, Shape, ShapedLine, Wing, check_shaped,
};

/// How lines are prepared.
#[derive(Clone, Copy)]
pub(crate) struct Preparation<'a> {
    pub engine: &'a Engine,
    /// The range of the points at which they may be wanted.
    pub range: (f64, f64),
    /// Whether they will be summed more than once.
    pub is_kept: bool,
    /// Whether their areas matter, so that f64 must have some points within each.
    pub is_integrated: bool,
}

pub(crate) struct Prepared {
    parts: Vec<Loaded>,
    /// `None` for one's own lines.
    scaler: Option<Scaler>,
    /// The transitions with a shape, which the host scales for each spectrum, and where each was in
    /// the whole list.
    shaped: (LineList, Vec<u64>),
}

impl Prepared {
    /// The lines of `list` at `indices`. So many came `before` its first.
    pub(crate) fn new(
        list: &LineList,
        indices: Range<usize>,
        before: u64,
        how: Preparation,
    ) -> Result<Self> {
        /// Widths that keep their ratios at these two temperatures keep them well enough at all.
        const PROBES: [f64; 2] = [200.0, 1500.0];
        let before = before + indices.start as u64;
        if let Some(own) = list.own.get(indices.clone()).filter(|own| !own.is_empty()) {
            let has_shapes = own.iter().any(ShapedLine::has_shape);
            let shapes = Vec::from_iter(own.iter().filter(|_| has_shapes).map(|own| own.shape));
            return Self::own(
                (&Vec::from_iter(own.iter().map(|own| own.line)), &shapes),
                before,
                how,
            );
        }
        let (transitions, wing) = (&list.transitions[indices], how.engine.options().wing);
        let has_shapes = list.is_shaped();
        let is_shaped = |line: &Transition| {
            has_shapes && list.species[&line.species].shapes.shapes(line.width_row)
        };
        let mut shaped = (list.without_lines(), Vec::new());
        if has_shapes {
            let numbered = transitions.iter().zip(before..).filter(|(line, _)| is_shaped(line));
            (shaped.0.transitions, shaped.1) = numbered.map(|(line, index)| (*line, index)).unzip();
        }

        let scaler = Scaler::new(&list.species, transitions);
        let probes = PROBES.map(|kelvin| scaler.widths_at(kelvin));
        let is_wanted =
            within_reach(transitions.iter().map(|line| line.wavenumber), wing, how.range);
        let entry = |i: usize| {
            let line = &transitions[i];
            let counts = line.log_strength > f64::NEG_INFINITY && line.wavenumber > 0.0;
            (counts && is_wanted(line.wavenumber) && !is_shaped(line)).then(|| scaler.entry(line))
        };
        let centre = &|i: usize| transitions[i].wavenumber;
        let entries =
            Entries { count: transitions.len(), centre, entry: &entry, probes: probes.each_ref() };
        let parts = load(Part::all_of(&entries, how.engine.lines_a_part()), how)?;
        Ok(Self { parts, scaler: Some(scaler), shaped })
    }

    /// One's own lines, with a shape for each or none.
    pub(crate) fn own(
        (lines, shapes): (&[Line], &[Shape]),
        before: u64,
        how: Preparation,
    ) -> Result<Self> {
        check_shaped(lines, shapes, before)?;
        let (wing, widened) = (how.engine.options().wing, &mut Vec::new());
        if how.is_integrated {
            widened.extend(lines.iter().map(|&line| wide_enough(line, wing)));
        }
        let parts = Part::fixed(
            if how.is_integrated { widened } else { lines },
            shapes,
            wing,
            how.engine.lines_a_part(),
        );
        Ok(Self { parts: load(parts, how)?, scaler: None, shaped: Default::default() })
    }

    pub(crate) fn is_molecular(&self) -> bool {
        self.scaler.is_some()
    }

    /// The Voigt lines, and one's own lines of any shape.
    pub(crate) fn parts(&self) -> &[Loaded] {
        &self.parts
    }

    /// What `conditions` do to the [`parts`](Self::parts).
    pub(crate) fn gas(&self, conditions: &Conditions) -> Result<Gas> {
        conditions.check()?;
        let scaling = self
            .scaler
            .as_ref()
            .map_or_else(|| Ok(Scaling::fixed()), |scaler| scaler.under(conditions));
        Ok(scaling?.into())
    }

    /// The same, with a channel for each of `parameters`.
    fn gas_with_slopes(&self, conditions: &Conditions, parameters: &[Parameter]) -> Result<Gas> {
        let mut gas = self.gas(conditions)?;
        for parameter in parameters {
            gas.slopes.push(match &self.scaler {
                Some(scaler) if !self.has_shaped_transitions() => scaler.slope(conditions, parameter)?,
                Some(_) => return Err(Error::invalid(
                    "only Voigt lines can be differentiated: read the list without a profile or line mixing",
                )),
                None => return Err(Error::invalid("your own lines do not depend on the conditions, and so have no derivatives")),
            });
        }
        Ok(gas)
    }

    /// Whether there are lines beside the [`parts`](Self::parts).
    pub(crate) fn has_shaped_transitions(&self) -> bool {
        !self.shaped.0.is_empty()
    }

    /// Visits those other lines under `conditions`, as parts for [`Scaling::fixed`].
    pub(crate) fn each_shaped(
        &self,
        engine: &Engine,
        conditions: &Conditions,
        mut visit: impl FnMut(Part) -> Result<()>,
    ) -> Result<()> {
        const LINES_AT_ONCE: usize = 1 << 15;
        let ((list, indices), size) = (&self.shaped, LINES_AT_ONCE.min(engine.lines_a_part()));
        let shaper = Shaper::new(&list.species, conditions).filter(|_| !list.is_empty());
        let Some((shaper, scaler)) = shaper.zip(self.scaler.as_ref()) else { return Ok(()) };
        let (scaling, mut lines, mut shapes) = (scaler.under(conditions)?, Vec::new(), Vec::new());
        for (transitions, indices) in list.transitions.chunks(size).zip(indices.chunks(size)) {
            scaler.scale(transitions, &scaling, &mut lines);
            shaper.apply(transitions, &mut lines, &mut shapes);
            ShapedLine::pairs(&lines, &shapes)
                .zip(indices)
                .try_for_each(|(line, &index)| line.check(index))?;
            Part::fixed(&lines, &shapes, engine.options().wing, size)
                .into_iter()
                .try_for_each(&mut visit)?;
        }
        Ok(())
    }

    /// Adds the lines to the spectra of `batch` from `first` on, one for each of `conditions`, and
    /// calls `go_on` with the fraction that is done.
    pub(crate) fn add(
        &self,
        (engine, batch, first): (&Engine, &mut Batch, usize),
        (conditions, parameters): (&[&Conditions], &[Parameter]),
        go_on: &mut dyn FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        let gases = conditions
            .iter()
            .map(|conditions| self.gas_with_slopes(conditions, parameters))
            .collect::<Result<Vec<_>>>()?;
        let turns = (self.parts.len() + usize::from(self.has_shaped_transitions())) as f64;
        for (turn, loaded) in self.parts.iter().enumerate() {
            engine.add(batch, loaded, first, &gases)?;
            go_on((turn + 1) as f64 / turns)?;
        }
        for (index, own) in conditions.iter().enumerate().filter(|_| self.has_shaped_transitions())
        {
            self.each_shaped(engine, own, |part| {
                engine.add(batch, &engine.pass(part), first + index, &[Scaling::fixed().into()])?;
                go_on(
                    (self.parts.len() as f64 + (index + 1) as f64 / conditions.len() as f64)
                        / turns,
                )
            })?;
        }
        Ok(())
    }
}

fn load(parts: Vec<Part>, Preparation { engine, is_kept, .. }: Preparation) -> Result<Vec<Loaded>> {
    let load = |part: Part| {
        if is_kept && !part.is_shaped() { engine.keep(part) } else { Ok(engine.pass(part)) }
    };
    Ok(parts.into_iter().map(load).collect::<crate::Result<_>>()?)
}

/// Says whether a centre's line can count in `range`. The outermost lines are wanted too, since a
/// warning may have to say where the lines lie.
fn within_reach(
    centres: impl Iterator<Item = f64>,
    wing: Wing,
    (low, high): (f64, f64),
) -> impl Fn(f64) -> bool {
    let (mut reach, mut ends) = (f64::INFINITY, [f64::INFINITY, f64::NEG_INFINITY]);
    if let Wing::Distance(distance) = wing {
        reach = distance;
        ends = centres.fold(ends, |[first, last], centre| [first.min(centre), last.max(centre)]);
    }
    move |centre| (low <= centre + reach && centre - reach <= high) || ends.contains(&centre)
}

/// The line, widened to 1e-10 of its position if need be, with the same area and the same far wings.
fn wide_enough(mut line: Line, wing: Wing) -> Line {
    let (width, least) = (line.sigma + line.gamma, 1e-10 * line.centre.abs().max(1e-50));
    if 0.0 < width && width < least {
        // A cut in half-widths keeps its share of the area only if the shape is kept.
        if matches!(wing, Wing::HalfWidths(_)) {
            line.gamma *= least / width;
            line.sigma *= least / width;
        } else {
            line.sigma = least;
        }
    }
    line
}
