//! A grid's points from a text file: the first number of each row.

use std::path::Path;

use super::error::quoted;
use super::number::number;
use super::text::Text;
use super::{Error, Result};

pub(crate) fn read_points(path: &Path, most: usize) -> Result<Vec<f64>> {
    let (mut points, mut has_columns) = (Vec::<f64>::new(), false);
    Text::open(path)?.each_record(|record, _| {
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
            // A comma is decimal if something else separates the columns.
            [whole, fraction] if is_whole(whole) && !has_columns && is_whole(fraction) => {
                if end == record.len() && word.len() == record.len() {
                    return Err(format!(
                        "{} may be one number or two: write a decimal point, or head the columns",
                        quoted(record)
                    ));
                }
                number(&[whole, b".", fraction].concat())
            }
            _ => number(fields[0]),
        };
        match (point, points.last()) {
            (None, None)
                if fields[0].iter().any(u8::is_ascii_alphabetic)
                    && !is_error
                    && !fields[0][0].is_ascii_digit() =>
            {
                has_columns = record.contains(&b',') && !record.contains(&b';');
            }
            (None, _) => return Err(format!("{} is not a number", quoted(fields[0]))),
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

fn unquoted(field: &[u8]) -> &[u8] {
    let inner = field.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\""));
    inner.filter(|inner| !inner.contains(&b'"')).unwrap_or(field)
}
