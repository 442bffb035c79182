//! A list made ready for many spectra.

use super::prepare_shaped::ShapedPart;
use super::scale::Scaler;
use super::{Conditions, LineList, Result};
use crate::spectrum::{Device, Entries, Entry, Grid, Options, Prepared, Scaling, Wing};

/// The lines on their device, and what turns conditions into their table.
pub(crate) struct PreparedList {
    lines: Prepared,
    /// `None` for one's own lines.
    scaler: Option<Scaler>,
    /// The lines that are not among those, and whether they are all.
    shaped: Option<(ShapedPart, bool)>,
}

impl PreparedList {
    pub(crate) fn new(
        list: &LineList,
        grid: &Grid,
        options: &Options,
        device: &Device,
    ) -> Result<Self> {
        (0..).zip(&list.own).try_for_each(|(index, line)| line.check(index))?;
        let Some((shaped, plain)) = ShapedPart::split(list, grid, options, device) else {
            return Self::plain(list, grid, options, device);
        };
        Ok(Self {
            shaped: Some((shaped, plain.is_empty())),
            ..Self::plain(&plain, grid, options, device)?
        })
    }

    fn plain(list: &LineList, grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        /// Widths that keep their ratios at these two temperatures keep them well enough at all.
        const PROBES: [f64; 2] = [200.0, 1500.0];
        let (own, transitions) = (&list.own, &list.transitions);
        if !own.is_empty() {
            let (fixed, entry) = (Scaling::fixed(), |i: usize| {
                Entry::fixed(&own[i].line, options.wing != Wing::None)
            });
            let counted = |i: usize| (own[i].line.strength > 0.0).then(|| entry(i));
            let entries = Entries {
                count: own.len(),
                centre: &|i| entry(i).centre,
                entry: &counted,
                probes: [&fixed; 2],
            };
            return Ok(Self {
                lines: Prepared::new(&entries, grid, options, device)?,
                scaler: None,
                shaped: None,
            });
        }
        let scaler = Scaler::new(&list.species, transitions);
        let probes = PROBES.map(|kelvin| scaler.widths_at(kelvin));
        let counted = |i: usize| {
            let transition = &transitions[i];
            (transition.log_strength > f64::NEG_INFINITY && transition.wavenumber > 0.0)
                .then(|| scaler.entry(transition))
        };
        let entries = Entries {
            count: transitions.len(),
            centre: &|i| transitions[i].wavenumber,
            entry: &counted,
            probes: probes.each_ref(),
        };
        Ok(Self {
            lines: Prepared::new(&entries, grid, options, device)?,
            scaler: Some(scaler),
            shaped: None,
        })
    }

    /// The spectrum, and whether the CPU took lines that were beyond the range of a GPU's numbers.
    pub(crate) async fn sum(&self, conditions: &Conditions) -> Result<(Vec<f64>, bool)> {
        if let Some((shaped, true)) = &self.shaped {
            return shaped.sum(conditions, None).await;
        }
        let values = self.lines.sum(&self.under(conditions)?).await?;
        match &self.shaped {
            Some((shaped, _)) => shaped.sum(conditions, Some(values)).await,
            None => Ok((values, false)),
        }
    }

    /// The lines, if a device can sum them all without the host.
    #[cfg(feature = "gpu")]
    pub(crate) fn resident(&self) -> Result<&Prepared> {
        let reason = "lines with a shape or a negative strength cannot be recorded, since the host \
                      sums their wings: use `evaluate`";
        self.shaped.as_ref().map_or(Ok(&self.lines), |_| Err(super::Error::invalid(reason)))
    }

    pub(crate) fn under(&self, conditions: &Conditions) -> Result<Scaling> {
        conditions.check()?;
        self.scaler.as_ref().map_or_else(|| Ok(Scaling::fixed()), |scaler| scaler.under(conditions))
    }
}

impl LineList {
    /// The same list with few of its lines: its two outermost, and an even choice from `low` to `high`.
    pub(crate) fn sample(&self, low: f64, high: f64) -> Self {
        fn chosen<T: Copy>(all: &[T], centre: impl Fn(&T) -> f64, low: f64, high: f64) -> Vec<T> {
            const MOST: usize = 1024;
            let some =
                || all.iter().step_by(all.len().div_ceil(64 * MOST).max(1)).chain(all.last());
            let within = || some().filter(|line| (low..=high).contains(&centre(line)));
            let by_position = |a: &&T, b: &&T| centre(a).total_cmp(&centre(b));
            let ends = [some().min_by(by_position), some().max_by(by_position)];
            within()
                .step_by(within().count().div_ceil(MOST).max(1))
                .chain(ends.into_iter().flatten())
                .copied()
                .collect()
        }
        Self {
            transitions: chosen(&self.transitions, |transition| transition.wavenumber, low, high),
            own: chosen(&self.own, |own| own.line.centre, low, high),
            species: self.species.clone(),
            notes: self.notes.clone(),
            oddities: self.oddities.clone(),
        }
    }
}
