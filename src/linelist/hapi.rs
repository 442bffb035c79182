//! The `.header` that HAPI writes beside a `.data` table.

use std::path::PathBuf;

use serde_json::Value;

use super::hitran::Layout;
use super::named::Cells;
use super::text::{MAX_RECORD_BYTES, Text};
use super::{Error, Result, json};

/// What a header says of its table.
#[derive(Clone, Debug)]
pub(super) struct Header {
    pub path: PathBuf,
    /// If the standard parameters are all in fixed columns.
    pub layout: Option<Layout>,
    pub cells: Cells,
    pub rows: Option<u64>,
}

impl Header {
    pub(super) fn read(text: Text) -> Result<Self> {
        let path = &text.path().to_owned();
        let refuse = |reason| Error::in_file(path, format!("as a HAPI header, {reason}"));
        let json = json::parse(&text.read_small()?).map_err(refuse)?;
        let order = json["order"].as_array().ok_or_else(|| refuse("this lacks `order`".into()))?;

        let (mut fields, mut end) = (Vec::new(), 0);
        for name in order.iter().filter_map(Value::as_str) {
            let width = json["format"][name].as_str().and_then(width_of);
            let width = width.ok_or_else(|| refuse(format!("this gives {name:?} no width")))?;
            let position = json["position"][name].as_u64();
            let start = position.map_or(end, |start| start.min(MAX_RECORD_BYTES as u64) as usize);
            end = start + width;
            fields.push((name.to_owned(), start..end));
        }
        let find = |wanted: &str| {
            let field = fields.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
            field.map(|(_, columns)| columns.clone())
        };
        let extra = json["extra"].as_array().into_iter().flatten().filter_map(Value::as_str);
        let extra: Vec<_> = extra.map(String::from).collect();
        let layout = match Layout::by_name(find) {
            Err(name) if extra.is_empty() => {
                return Err(refuse(format!("this must list `{name}` in its `order`")));
            }
            layout => layout.ok(),
        };
        let separator = json["extra_separator"].as_str().and_then(|text| text.bytes().next());
        let cells = Cells::new(fields, extra, separator.unwrap_or(b','));
        Ok(Self { path: path.into(), layout, cells, rows: json["number_of_rows"].as_u64() })
    }
}

/// The 12 of `%12.6f`.
fn width_of(format: &str) -> Option<usize> {
    let digits =
        format.trim_start_matches(['%', '-']).split(|c: char| !c.is_ascii_digit()).next()?;
    digits.parse().ok().filter(|&width| width <= MAX_RECORD_BYTES)
}
