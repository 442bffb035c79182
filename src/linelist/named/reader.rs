//! From rows to transitions: filling the gaps as HAPI does, and counting them.

use super::places::{GasCells, OF_A_GAS, Places, Row, or, present};
use crate::linelist::broadeners::Collision;
use crate::linelist::census::{Census, placed};
use crate::linelist::refinements::is_refinement;
use crate::linelist::species::Lifetimes;
use crate::linelist::{Error, LineList, Note, Result, Shares, counted};

/// The wanted lines of one table, so far.
pub(in crate::linelist) struct Reader<'a> {
    /// The table, for messages.
    source: String,
    places: &'a Places,
    mix: &'a Shares,
    lines: u64,
    air: Gaps,
    gases: Vec<Gaps>,
    /// The lines that lack each of the places' `shapes`.
    without_shape: Vec<u64>,
}

/// For one gas, the lines that lack each of [`OF_A_GAS`], and those whose half-width is 0.
#[derive(Clone, Copy, Default)]
struct Gaps {
    missing: [u64; 4],
    zero_widths: u64,
}

impl Gaps {
    fn count(&mut self, cells: GasCells) {
        self.missing.iter_mut().zip(cells).for_each(|(count, x)| *count += u64::from(x.is_nan()));
        self.zero_widths += u64::from(cells[0] == 0.0);
    }
}

impl<'a> Reader<'a> {
    pub(in crate::linelist) fn new(source: String, places: &'a Places, mix: &'a Shares) -> Self {
        let gases = vec![Gaps::default(); mix.iter().count()];
        let without_shape = vec![0; places.shapes.len()];
        Self { source, places, mix, lines: 0, air: Gaps::default(), gases, without_shape }
    }

    pub(in crate::linelist) fn admit(
        &mut self,
        rows: Vec<Row>,
        census: &mut Census,
    ) -> Result<LineList> {
        let (mut transitions, mut collisions) = (Vec::with_capacity(rows.len()), Vec::new());
        let columns =
            Vec::from_iter(self.places.shapes.iter().map(|(name, _)| census.shape_column(name)));
        let has_lifetimes = self.places.has_lifetime_widths();
        for Row { mut transition, air, gases, shape, abundance, unlisted } in rows {
            if let Some((mass, _)) = unlisted {
                let lifetimes =
                    if has_lifetimes { Lifetimes::Included } else { Lifetimes::Unknown };
                transition.species = census.unlisted(mass, abundance, lifetimes)?;
            }
            if self.places.states_abundances() {
                census.state_abundance(transition.species, abundance)?;
            }
            if census.wants(&transition)? {
                self.lines += 1;
                self.air.count(air);
                collisions.clear();
                for (gaps, cells) in self.gases.iter_mut().zip(gases) {
                    gaps.count(cells);
                    collisions.push(filled(cells, air));
                }
                for (count, value) in self.without_shape.iter_mut().zip(&shape) {
                    *count += u64::from(value.is_nan());
                }
                let cells = placed(columns.iter().copied().zip(shape.into_iter().map(present)));
                if !(collisions.is_empty() && cells.is_empty()) {
                    transition.width_row = census.row_of(transition.species, &collisions, &cells);
                }
                if !collisions.is_empty() {
                    transition = transition.broadened_by(transition.width_row);
                }
                if let Some((_, width)) = unlisted.filter(|_| has_lifetimes) {
                    transition.gamma_self = width.unwrap_or(0.0);
                }
            }
            transitions.push(transition);
        }
        census.admit(transitions)
    }

    /// Notes what was filled in. A gas that no line has a width for is refused.
    pub(in crate::linelist) fn close(self, census: &mut Census) -> Result<()> {
        let Self { source, places, mix, lines, air, gases, without_shape } = self;
        let mut tell = |is_warning: bool, count: u64, fault: String| {
            let message = format!("{source}: {} {fault}", counted(count, "line"));
            census.notes.extend((count > 0).then_some(Note { is_warning, message }));
        };
        let lacks =
            |parameter: usize, gas: &str| format!("without {}{gas}", OF_A_GAS[parameter][0]);
        if gases.is_empty() {
            tell(true, air.missing[1], lacks(1, "air") + ": an exponent of 0 was used");
            tell(true, air.missing[2], lacks(2, "air") + ": not shifted");
        }
        for ((name, _), count) in places.shapes.iter().zip(without_shape) {
            let instead = if name == "n_self" { "n_air" } else { "0" };
            if is_refinement(name) {
                tell(false, count, format!("without {name}: {instead} was used"));
            }
        }
        for (index, ((gas, _), Gaps { missing, zero_widths })) in mix.iter().zip(gases).enumerate()
        {
            if lines > 0 && missing[0] == lines {
                return Err(Error::invalid(format!(
                    "{source}: gamma_{gas} is missing for every line; \
                     the absorber's own gas is called `self`"
                )));
            }
            let [is_air, is_self] = ["air", "self"].map(|name| gas.eq_ignore_ascii_case(name));
            let instead =
                |name| if is_air { ": 0 was used".into() } else { format!(": {name} was used") };
            tell(true, missing[0], lacks(0, gas) + &instead("gamma_air"));
            tell(true, zero_widths, format!("with gamma_{gas} 0: no width from {gas}"));
            // A standard record has one exponent, for air and self alike.
            tell(!is_self, missing[1], lacks(1, gas) + &instead("n_air"));
            tell(false, missing[2], lacks(2, gas) + ": not shifted by " + gas);
            if places.has(index, 3) {
                tell(false, missing[3], lacks(3, gas) + ": the same shift at any temperature");
            }
        }
        Ok(())
    }
}

/// HAPI's rules, but that it would give a line with no half-width none at all.
fn filled([half_width, exponent, shift, slope]: GasCells, air: GasCells) -> Collision {
    Collision {
        half_width: or(half_width, or(air[0], 0.0)),
        exponent: or(exponent, or(air[1], 0.0)),
        shift: or(shift, 0.0),
        shift_slope: or(slope, 0.0),
    }
}
