//! Whether an isotopologue's name, such as `1H2-16O`, is that of a molecule, such as `H2O`.

/// `formula` may be in any case, and ends in `+` for a cation.
pub(in crate::linelist) fn has_formula(isotopologue: &str, formula: &str) -> bool {
    let (name, formula) = match (isotopologue.strip_suffix("_p"), formula.strip_suffix('+')) {
        (Some(name), Some(formula)) => (name, formula),
        (None, None) => (isotopologue, formula),
        _ => return false,
    };
    let Some(mut ours) = atoms_of_name(name) else { return false };
    let Some(mut theirs) = atoms_of_formula(formula, &ours) else { return false };
    // Only their order tells HCN from HNC.
    if matches!(ours[..], [a, b, c] if a != b && b != c && a != c) {
        return ours == theirs || ours.iter().eq(theirs.iter().rev());
    }
    ours.sort_unstable();
    theirs.sort_unstable();
    ours == theirs
}

/// The element of each atom.
fn atoms_of_name(name: &str) -> Option<Vec<&str>> {
    let mut atoms = Vec::new();
    for group in name.split('-').filter(|group| !matches!(*group, "cis" | "trans")) {
        let group = group.trim_start_matches(|c: char| c.is_ascii_digit());
        let element = group.trim_end_matches(|c: char| c.is_ascii_digit());
        if element.is_empty() {
            return None;
        }
        atoms.extend(std::iter::repeat_n(element, count(&group[element.len()..])?));
    }
    Some(atoms)
}

/// Only `elements` are looked for, which settles whether `co` is cobalt or carbon and oxygen.
fn atoms_of_formula<'a>(mut formula: &str, elements: &[&'a str]) -> Option<Vec<&'a str>> {
    let mut atoms = Vec::new();
    while !formula.is_empty() {
        let starts = |element: &&str| {
            formula.get(..element.len()).is_some_and(|start| start.eq_ignore_ascii_case(element))
        };
        let element = elements.iter().copied().filter(starts).max_by_key(|name| name.len())?;
        let rest = &formula[element.len()..];
        formula = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        atoms.extend(std::iter::repeat_n(element, count(&rest[..rest.len() - formula.len()])?));
    }
    Some(atoms)
}

fn count(digits: &str) -> Option<usize> {
    if digits.is_empty() { Some(1) } else { digits.parse::<u8>().ok().map(usize::from) }
}
