//! A grid's points from a text file: the first number of each row.

use std::path::Path;

use super::error::quoted;
use super::number::number;
use super::store::Store;
use super::text::Text;
use super::{Error, Result};

pub(crate) fn read_points(path: &Path, most: usize) -> Result<Vec<f64>> {
    let (mut points, mut has_commas) = (Vec::<f64>::new(), false);
    Text::open(&Store::Disk, path)?.each_record(|record, _| {
        let record = record.trim_ascii();
        let end = record.iter().position(|byte| b" \t;".contains(byte)).unwrap_or(record.len());
        let word = unquoted(&record[..end]);
        let fields: Vec<_> = word.split(|&byte| byte == b',').map(unquoted).collect();
        let is_error = matches!(fields[0], b"#N/A" | [b'#', .., b'!' | b'?']);
        if (word.starts_with(b"#") && !is_error)
            || record.iter().all(|byte| b",; \t".contains(byte))
        {
            return Ok(());
        }
        let is_whole = |field: &[u8]| {
            let digits = field.strip_prefix(b"-").unwrap_or(field);
            !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
        };
        let point = match fields[..] {
            [whole, fraction] if is_whole(whole) && is_whole(fraction) && !has_commas => {
                // A comma is decimal if quotes or something else separate the columns.
                if word.len() == record.len() {
                    let advice = "write a decimal point, or head the columns";
                    return Err(format!("{} may be one number or two: {advice}", quoted(record)));
                }
                number(&[whole, b".", fraction].concat())
            }
            [_, _, ..] if record.contains(&b';') => number(word),
            _ => number(fields[0]),
        };
        match (point, points.last()) {
            (None, None) if is_heading(record)? => {
                has_commas = record.contains(&b',') && !record.contains(&b';');
            }
            (None, _) => return Err(format!("{} is not a number", quoted(word))),
            (Some(point), Some(last)) if point <= *last => {
                return Err(format!("a grid's points must increase, but {point} follows {last}"));
            }
            _ if points.len() == most => return Err(format!("a grid may have {most} points")),
            (Some(point), _) => points.push(point),
        }
        Ok(())
    })?;
    if points.is_empty() {
        return Err(Error::in_file(path, "no row begins with a number"));
    }
    Ok(points)
}

/// Whether a row before the first point is words, and not a damaged point.
fn is_heading(record: &[u8]) -> Result<bool, String> {
    let lower = record.to_ascii_lowercase();
    let words: Vec<_> =
        lower.split(|byte| b" \t,;\"".contains(byte)).filter(|word| !word.is_empty()).collect();
    let names_points = |word: &&[u8]| word.starts_with(b"wavenumber") || *word == b"nu";
    let mut columns =
        lower.split(|byte| b"\t,;".contains(byte)).map(|cell| unquoted(cell.trim_ascii()));
    if columns.next().is_some_and(|first| !names_points(&first))
        && columns.any(|cell| names_points(&cell))
    {
        return Err("the wavenumbers must be the first column".into());
    }
    let is_value = |word: &&[u8]| {
        let is_gap = matches!(*word, b"nan" | b"inf" | b"infinity" | b"n/a" | b"na" | b"null");
        is_gap || word[0] == b'#' || number(word).is_some()
    };
    let has_letters = words
        .first()
        .is_some_and(|word| !word[0].is_ascii_digit() && word.iter().any(u8::is_ascii_alphabetic));
    Ok(has_letters && !words.iter().any(is_value))
}

fn unquoted(field: &[u8]) -> &[u8] {
    let inner = field.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\""));
    inner.filter(|inner| !inner.contains(&b'"')).unwrap_or(field)
}
