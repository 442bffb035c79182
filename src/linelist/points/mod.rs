//! A grid's points from a text file: its first column, or its only row. Or points with their values.

mod axis;

use std::path::Path;

pub(crate) use axis::Axis;

use super::sheet::{Row, Sheet};
use super::store::Store;
use super::{Error, Note, Result};

/// The points as they are written, which rise or fall but may repeat.
pub(crate) struct Points {
    pub values: Vec<f64>,
    pub axis: Axis,
    pub notes: Vec<Note>,
}

pub(crate) fn read_points(path: &Path, most: usize) -> Result<Points> {
    let sheet = Sheet::open(&Store::Disk, path, 1, 0)?;
    let column = sheet.first_column;
    let (heading, others) = match sheet.headings.get(column..) {
        Some([heading, others @ ..]) => (heading.clone(), others),
        _ => (String::new(), &[][..]),
    };
    let is_wavenumber = |heading: &String| axis::names_wavenumbers(heading);
    if !is_wavenumber(&heading) && others.iter().any(is_wavenumber) {
        return Err(Error::in_file(path, "the wavenumbers must be the first column"));
    }
    let (preamble, are_others_headed) =
        (sheet.preamble(), others.iter().any(|name| !name.is_empty()));

    let rival = others.iter().find(|other| axis::names_wavelengths(other)).cloned();

    // For as long as all the numbers rise, from left to right and on into the next row.
    let (mut values, mut all) = (Vec::<f64>::new(), Some(Vec::<f64>::new()));
    sheet.each_row(|row| {
        let point = row.number(column, "the point")?;
        check_next(&values, point, row, column)?;
        if values.len() == most {
            return Err(format!("a grid may have {most} points"));
        }
        values.push(point);
        let numbers = (column..row.len()).map_while(|i| row.number(i, "").ok());
        if let Some(rising) = &mut all {
            let (start, is_single) = (rising.len().saturating_sub(1), row.len() <= column + 1);
            rising.extend(numbers);
            if (is_single && values.len() == 1) || !rising[start..].is_sorted_by(|a, b| a < b) {
                all = None;
            }
        }
        Ok(())
    })?;
    if values.is_empty() {
        return Err(Error::in_file(path, "no row begins with a number"));
    }

    let (mut notes, name) = (Vec::new(), path.display());
    let mut axis = Axis::of_heading(&heading);
    match all.filter(|all| all.len() > values.len()) {
        Some(all) if values.len() == 1 && !(are_others_headed && is_wavenumber(&heading)) => {
            notes.push(Note::remark(format!(
                "{name}: the {} numbers of its only row are the points",
                all.len()
            )));
            (values, axis) = (all, Axis::of_heading(preamble.lines().last().unwrap_or_default()));
        }
        Some(_) if !are_others_headed => notes.push(Note::warning(format!(
            "{name}: only the first column was read, though the numbers rise along each row"
        ))),
        _ => {}
    }
    if let (Axis::Unstated, Some(rival)) = (axis, rival) {
        notes.push(Note::warning(format!(
            "{name}: the points are the first column, and not {rival:?}"
        )));
    } else if axis == Axis::Unstated && Axis::of(&preamble).is_foreign() {
        notes.push(Note::warning(format!(
            "{name}: the points were read as they stand, though the text above them speaks of \
             wavelengths or of a unit: head their column with theirs"
        )));
    }
    Ok(Points { values, axis, notes })
}

/// The first two columns of a file, and what its heading says that the first is.
pub(crate) fn read_pairs(path: &Path) -> Result<(Axis, Vec<f64>, Vec<f64>)> {
    let sheet = Sheet::open(&Store::Disk, path, 2, 0)?;
    let (column, mut points, mut values) = (sheet.first_column, Vec::new(), Vec::new());
    let axis = Axis::of_heading(sheet.headings.get(column).map_or("", String::as_str));
    let is_place = |heading: &String| Axis::of_heading(heading).is_foreign();
    if axis == Axis::Unstated
        && (Axis::of(&sheet.preamble()).is_foreign() || sheet.headings.iter().any(is_place))
    {
        let fault = "the text above the numbers speaks of wavelengths or of a unit";
        return Err(Error::in_file(
            path,
            format!("{fault}: put the positions first, with their unit in their heading"),
        ));
    }
    sheet.each_row(|row| {
        if (column + 2..row.len()).any(|further| row.number(further, "").is_ok()) {
            return Err("the row has more than two numbers".into());
        }
        points.push(row.number(column, "the position")?);
        values.push(row.number(column + 1, "the value")?);
        Ok(())
    })?;
    Ok((axis, points, values))
}

fn check_next(values: &[f64], point: f64, row: &Row, column: usize) -> Result<(), String> {
    let group = row.group_after(column);
    let (&first, &last) = values.first().zip(values.last()).unwrap_or((&point, &f64::NAN));
    let turns = (last > first && point < last) || (last < first && point > last);
    match group {
        Some(group) if group[0] == b'0' || point == last || turns => Err(row.split_number(column)),
        _ if turns && point < last => {
            Err(format!("a grid's points must increase, but {point} follows {last}"))
        }
        _ if turns => Err(format!("a grid's points must keep falling, but {point} follows {last}")),
        _ => Ok(()),
    }
}
