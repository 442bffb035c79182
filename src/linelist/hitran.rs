//! HITRAN's fixed-width records, as in `.par` files and HAPI tables.

use std::ops::Range;

use super::dialects::{LAST_COMMON_MOLECULE, is_ggg_record};
use super::error::quoted;
use super::number::{number, whole_number};
use super::parameters::{Parameters, stand_in};
use super::species::Transition;

/// The width of a whole record, and of the part that holds the numbers of a line.
pub(super) const FULL_WIDTH: usize = 160;
const NUMERIC_WIDTH: usize = 67;
const MIXING_FLAG: usize = 145;

/// The fields that are read, in HITRAN's order.
#[derive(Clone, Copy)]
enum Field {
    Molecule,
    Isotopologue,
    Wavenumber,
    Intensity,
    EinsteinA,
    GammaAir,
    GammaSelf,
    LowerEnergy,
    Exponent,
    Shift,
}

/// For each [`Field`]: HAPI's name, ours, and its columns in a standard record.
pub(super) const FIELDS: [(&str, &str, Range<usize>); 10] = [
    ("molec_id", "the molecule number", 0..2),
    ("local_iso_id", "the isotopologue", 2..3),
    ("nu", "the wavenumber", 3..15),
    ("sw", "the intensity", 15..25),
    ("a", "the Einstein coefficient", 25..35),
    ("gamma_air", "gamma_air", 35..40),
    ("gamma_self", "gamma_self", 40..45),
    ("elower", "the lower-state energy", 45..55),
    ("n_air", "n_air", 55..59),
    ("delta_air", "delta_air", 59..NUMERIC_WIDTH),
];

/// How to read a file's records.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    columns: [Range<usize>; FIELDS.len()],
    mixing_flag: Option<usize>,
    /// The molecules or isotopologues that the user chose, if any.
    only: Option<String>,
    /// Whether the file's name says that it numbers molecules as GGG does.
    is_ggg: bool,
}

impl Layout {
    pub(super) fn standard() -> Self {
        let columns = FIELDS.map(|(_, _, columns)| columns);
        Self { columns, mixing_flag: Some(MIXING_FLAG), only: None, is_ggg: false }
    }

    /// Lets unknown isotopologues of any other molecule pass, since their lines are left out.
    pub(super) fn keeping_only(self, molecule: Option<&str>) -> Self {
        Self { only: molecule.map(str::to_owned), ..self }
    }

    pub(super) fn of_ggg(self, is_ggg: bool) -> Self {
        Self { is_ggg, ..self }
    }

    /// The layout that `find` gives for HAPI's names, or the name of a field that it lacks.
    pub(super) fn by_name(
        find: impl Fn(&str) -> Option<Range<usize>>,
    ) -> Result<Self, &'static str> {
        let mut layout = Self::standard();
        for (i, (name, _, _)) in FIELDS.into_iter().enumerate() {
            let unneeded = (i == Field::EinsteinA as usize).then_some(0..0);
            layout.columns[i] = find(name).or(unneeded).ok_or(name)?;
        }
        layout.mixing_flag = find("line_mixing_flag").map(|columns| columns.start);
        Ok(layout)
    }

    #[inline]
    pub(super) fn is_flagged_for_mixing(&self, record: &[u8]) -> bool {
        let flag = self.mixing_flag.and_then(|column| record.get(column));
        record.len() >= FULL_WIDTH
            && flag.is_some_and(|&flag| flag == b'*' || flag.is_ascii_alphabetic())
    }

    /// Whether `record` has most of its numbers in their places, though it may be damaged.
    pub(super) fn resembles(&self, record: &[u8]) -> bool {
        let text = |columns: &Range<usize>| record.get(columns.clone());
        let decimals = self.columns.iter().filter_map(text).filter(|text| text.contains(&b'.'));
        decimals.filter_map(number).count() >= 6
    }

    pub(super) fn parse(&self, record: &[u8]) -> Result<Transition, String> {
        let transition = self.transition(record)?;
        if let Some(start) = self.second_record(record) {
            return Err(format!(
                "a second record starts in column {}: a newline is lost",
                start + 1
            ));
        }
        Ok(transition)
    }

    /// Where a record that has run into this one starts. It would pass for extra columns.
    fn second_record(&self, record: &[u8]) -> Option<usize> {
        if record.len() == FULL_WIDTH {
            return None;
        }
        let from_end = |width| record.len().saturating_sub(width);
        let starts = [NUMERIC_WIDTH, FULL_WIDTH, from_end(FULL_WIDTH), from_end(NUMERIC_WIDTH)];
        starts.into_iter().filter(|&start| start >= NUMERIC_WIDTH).find(|&start| {
            record.get(start..).is_some_and(|r| self.resembles(r) && self.transition(r).is_ok())
        })
    }

    #[inline]
    fn transition(&self, record: &[u8]) -> Result<Transition, String> {
        let any = |field| self.field(record, field, "a finite number", number);
        let non_negative = |field| {
            let parse = |text: &[u8]| number(text).filter(|&value| value >= 0.0);
            self.field(record, field, "a finite number from 0 up", parse)
        };
        let molecule = self.field(record, Field::Molecule, "a whole number", whole_number)?;
        let isotopologue =
            self.field(record, Field::Isotopologue, "a digit or a letter", isotopologue_number)?;
        let wavenumber = non_negative(Field::Wavenumber)?;
        let intensity = non_negative(Field::Intensity)?;
        // Not used, but damage here would leave its neighbours in doubt.
        let blank_or_number = |text: &[u8]| match text.trim_ascii() {
            b"" | b"#" => Some(0.0),
            text => number(text),
        };
        self.field(record, Field::EinsteinA, "a finite number", blank_or_number)?;
        let gamma_air = non_negative(Field::GammaAir)?;
        let gamma_self = non_negative(Field::GammaSelf)?;
        let parameters = Parameters {
            molecule,
            isotopologue,
            wavenumber,
            intensity,
            lower_energy: any(Field::LowerEnergy)?,
            gamma_air,
            gamma_self,
            exponent: any(Field::Exponent)?,
            shift: any(Field::Shift)?,
        };
        if molecule > LAST_COMMON_MOLECULE && (self.is_ggg || is_ggg_record(record, molecule)) {
            return self.renumbered(parameters);
        }
        parameters.transition(self.only.as_deref())
    }

    /// A line whose molecule's number is not HITRAN's can only be left out.
    #[cold]
    fn renumbered(&self, parameters: Parameters) -> Result<Transition, String> {
        let (molecule, only) = (parameters.molecule, self.only.as_deref());
        if stand_in(molecule, only.filter(|only| !only.contains(':'))).is_some() {
            return parameters.transition(only);
        }
        Err(format!(
            "this is a list of GGG (TCCON), whose molecule {molecule} is not HITRAN's: \
             only its molecules 1 to {LAST_COMMON_MOLECULE} are read, so choose one of those"
        ))
    }

    #[inline]
    fn field<T>(
        &self,
        record: &[u8],
        field: Field,
        kind: &str,
        parse: impl Fn(&[u8]) -> Option<T>,
    ) -> Result<T, String> {
        let text = record.get(self.columns[field as usize].clone());
        text.and_then(parse).ok_or_else(|| self.fault(record, field, kind))
    }

    #[cold]
    fn fault(&self, record: &[u8], field: Field, kind: &str) -> String {
        let (columns, name) = (&self.columns[field as usize], FIELDS[field as usize].1);
        let place = match (columns.start + 1, columns.end) {
            (first, last) if first == last => format!("{name} (column {first})"),
            (first, last) => format!("{name} (columns {first}-{last})"),
        };
        match record.get(columns.clone()) {
            Some(text) => format!("{place} is {}, not {kind}", quoted(text)),
            None => format!("the record stops in column {}, short of {place}", record.len()),
        }
    }
}

/// After 9 the one column goes on with 0, A, B and so on.
pub(super) fn isotopologue_number(text: &[u8]) -> Option<u64> {
    match text.trim_ascii() {
        b"0" => Some(10),
        [letter] if letter.is_ascii_alphabetic() => {
            Some(11 + u64::from(letter.to_ascii_uppercase() - b'A'))
        }
        digits => whole_number(digits),
    }
}
