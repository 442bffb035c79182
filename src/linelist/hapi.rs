//! The `.header` that HAPI writes beside a `.data` table.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::hitran::Layout;
use super::text::{MAX_RECORD_BYTES, Text};
use super::{Error, Result};

/// What a header says of its table.
#[derive(Clone, Debug)]
pub(super) struct Header {
    pub path: PathBuf,
    pub layout: Layout,
    pub rows: Option<u64>,
}

impl Header {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let refuse = |reason| Error::in_file(path, format!("as a HAPI header, {reason}"));
        let json: Value = serde_json::from_str(&Text::read_small(path)?)
            .map_err(|error| refuse(format!("this is not valid JSON: {error}")))?;
        let order = json["order"].as_array().ok_or_else(|| refuse("this lacks `order`".into()))?;

        let (mut fields, mut end) = (Vec::new(), 0);
        for name in order.iter().filter_map(Value::as_str) {
            let width = json["format"][name].as_str().and_then(width_of);
            let width = width.ok_or_else(|| refuse(format!("this gives {name:?} no width")))?;
            let position = json["position"][name].as_u64();
            let start = position.map_or(end, |start| start.min(MAX_RECORD_BYTES as u64) as usize);
            end = start + width;
            fields.push((name, start..end));
        }
        let find = |wanted: &str| {
            let field = fields.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
            field.map(|(_, columns)| columns.clone())
        };
        let layout = Layout::by_name(find)
            .map_err(|name| refuse(format!("this must list `{name}` in its `order`")))?;
        Ok(Self { path: path.into(), layout, rows: json["number_of_rows"].as_u64() })
    }
}

/// The 12 of `%12.6f`.
fn width_of(format: &str) -> Option<usize> {
    let digits =
        format.trim_start_matches(['%', '-']).split(|c: char| !c.is_ascii_digit()).next()?;
    digits.parse().ok().filter(|&width| width <= MAX_RECORD_BYTES)
}
