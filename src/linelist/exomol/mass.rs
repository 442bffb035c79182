//! The mass of an isotopologue: the user's, its definition's, or that of the atoms in its name.

use crate::linelist::Note;

/// In daltons.
const ELECTRON: f64 = 5.485_799e-4;
/// How far a definition's mass may be from the atoms' without a note, and without a warning.
const ROUNDING: f64 = 1e-4;
const NEGLIGIBLE: f64 = 1e-2;

/// The mass, where it is from, and any doubt about it.
pub(super) fn choose(
    given: Option<f64>,
    defined: Option<f64>,
    name: &str,
) -> Option<(f64, &'static str, Option<Note>)> {
    match (given, defined, of_atoms(name)) {
        (Some(mass), ..) => Some((mass, "as given", None)),
        (None, Some(mass), atoms) => {
            let doubt =
                atoms.filter(|atoms| (mass / atoms - 1.0).abs() > ROUNDING).map(|atoms| Note {
                    is_warning: (mass / atoms - 1.0).abs() > NEGLIGIBLE,
                    message: format!(
                        "{name}: the .def's mass, {mass}, was used, but the isotopologue's is \
                     {atoms:.4}; --mass (`mass`) sets it"
                    ),
                });
            Some((mass, "from the .def", doubt))
        }
        (None, None, atoms) => Some((atoms?, "from the name", None)),
    }
}

/// From a name such as `12C-16O2`, `cis-31P2-1H2` or, for a cation, `1H3_p`.
fn of_atoms(name: &str) -> Option<f64> {
    let (atoms, charge) = name.strip_suffix("_p").map_or((name, 0.0), |atoms| (atoms, 1.0));
    let atoms =
        ["cis-", "trans-"].iter().find_map(|form| atoms.strip_prefix(form)).unwrap_or(atoms);
    let group = |group: &str| {
        let nuclide = group.trim_end_matches(|c: char| c.is_ascii_digit());
        let count: u8 = if nuclide == group { 1 } else { group[nuclide.len()..].parse().ok()? };
        let mut rows = include_str!("nuclides.txt").lines().filter_map(|row| row.split_once(' '));
        let (_, mass) = rows.find(|(name, _)| name.eq_ignore_ascii_case(nuclide))?;
        Some(f64::from(count) * mass.parse::<f64>().ok()?)
    };
    let mass = atoms.split('-').map(group).sum::<Option<f64>>()? - charge * ELECTRON;
    (mass > 0.0).then_some(mass)
}
