//! A list in one file, whose content says what it is: HITRAN's records or table, or a CSV of lines.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use super::census::{Census, Sink};
use super::dialects::{is_aer_coupling, is_aer_preamble, is_named_as_ggg, unread_format};
use super::error::quoted;
use super::hapi::Header;
use super::hitran::{self, Layout};
use super::named::{Cells, Headed, Places, Reader};
use super::names::has_extension;
use super::own::Table;
use super::species::Transition;
use super::text::Text;
use super::{Error, Note, Result, counted};

pub(super) fn read(
    text: Text,
    header: Option<&Header>,
    census: &mut Census,
    sink: Sink,
) -> Result<()> {
    let (path, head) = (text.path().to_owned(), text.head());
    let Some(&first) = head.first() else {
        return Err(Error::in_file(&path, "the file holds no lines"));
    };
    census.begin_file(&path);
    let is_aer = is_aer_preamble(first);
    let prepared =
        |layout: Layout| layout.keeping_only(census.molecule).of_ggg(is_named_as_ggg(&path));
    if let Some(Header { layout, cells, rows, .. }) = header {
        let records = Records::new(layout.clone().map(prepared), cells, None, false);
        return match (records.read(text, census, sink)?, *rows) {
            (count, Some(rows)) if count < rows => Err(Error::in_file(
                &path,
                format!(
                    "the table seems cut short: it has {count} rows, and its header says {rows}"
                ),
            )),
            _ => Ok(()),
        };
    }
    let layout = prepared(Layout::standard());
    if layout.parse(first).is_err() {
        let own = match Table::recognise(&path, &head) {
            Ok(Some(table)) => return table.read(text, census, sink),
            other => other,
        };
        if let Some(table) = Headed::recognise(&head) {
            return Records::new(None, &table.cells, Some(&table), false)
                .read(text, census, sink)
                .map(drop);
        }
        own?;
        if !is_aer {
            refuse_unless_damaged(&path, &head, &layout)?;
        }
    }
    let cells = Cells::standard(Vec::new(), b',');
    Records::new(Some(layout), &cells, None, is_aer).read(text, census, sink).map(drop)
}

/// Passes only what is likely to be HITRAN's records, so that the fault in them gets named.
fn refuse_unless_damaged(path: &Path, head: &[&[u8]], layout: &Layout) -> Result<()> {
    if let Some(format) = unread_format(head) {
        return Err(Error::in_file(path, format!("this is {format}, which is not read")));
    }
    let is_named_so = has_extension(path, "par") || has_extension(path, "data");
    if is_named_so || head.iter().any(|record| layout.resembles(record)) {
        return Ok(());
    }
    let reason = format!(
        "this is neither HITRAN records, nor a table headed molec_id, local_iso_id, nu, sw and so \
         on, nor part of an ExoMol dataset, nor a CSV with the columns centre, strength, sigma \
         and gamma; it begins {}",
        quoted(head[0])
    );
    Err(Error::in_file(path, reason))
}

/// The records of one file of HITRAN's parameters.
struct Records<'a> {
    /// If the standard parameters are in fixed columns.
    layout: Option<Layout>,
    cells: &'a Cells,
    table: Option<&'a Headed>,
    is_aer: bool,
    couplings: AtomicU64,
    flagged: AtomicU64,
    comments: AtomicU64,
}

impl<'a> Records<'a> {
    fn new(
        layout: Option<Layout>,
        cells: &'a Cells,
        table: Option<&'a Headed>,
        is_aer: bool,
    ) -> Self {
        Self {
            layout,
            cells,
            table,
            is_aer,
            couplings: 0.into(),
            flagged: 0.into(),
            comments: 0.into(),
        }
    }

    /// Returns the number of lines, wanted or not.
    fn read(self, text: Text, census: &mut Census, sink: Sink) -> Result<u64> {
        let path = text.path().to_owned();
        let text = text.aligned_to(if self.layout.is_some() { hitran::FULL_WIDTH } else { 0 });
        let gases = Places::gases(&self.cells.names);
        let mix = census.mix_for(&gases)?;
        let (source, mut count) = (path.display().to_string(), 0);
        let shapes = Places::further_names(&self.cells.names, &mix, &source, census);
        if let (Some(layout), None, []) = (&self.layout, mix.iter().next(), &shapes[..]) {
            text.parse_some(
                |record| self.fixed(layout, record),
                |transitions, bytes| {
                    count += transitions.len() as u64;
                    sink(census.admit(transitions)?, bytes)
                },
            )?;
        } else {
            let places = Places::find(&self.cells.names, &mix, &shapes);
            let places = places.map_err(|reason| Error::in_file(&path, reason))?;
            let mut reader = Reader::new(source, &places, &mix);
            let chosen = census.molecule;
            let row = |record: &[u8]| match self.is_line(record)? {
                true => self.cells.row(record, &places, chosen).map(Some),
                false => Ok(None),
            };
            text.parse_some(row, |rows, bytes| {
                count += rows.len() as u64;
                sink(reader.admit(rows, census)?, bytes)
            })?;
            reader.close(census)?;
        }
        if count == 0 {
            return Err(Error::in_file(&path, "the file holds no lines"));
        }
        let unused = if mix.iter().next().is_none() { &gases[..] } else { &[] };
        census.notes.extend(self.notes(&path, unused, census.options.line_mixing));
        Ok(count)
    }

    #[inline]
    fn fixed(&self, layout: &Layout, record: &[u8]) -> Result<Option<Transition>, String> {
        match layout.parse(record) {
            Ok(transition) => {
                if layout.is_flagged_for_mixing(record) {
                    self.flagged.fetch_add(1, Ordering::Relaxed);
                }
                Ok(Some(transition))
            }
            Err(_) if self.is_aer && is_aer_preamble(record) => Ok(None),
            Err(_) if is_aer_coupling(record) => {
                self.couplings.fetch_add(1, Ordering::Relaxed);
                Ok(None)
            }
            Err(fault) => Err(fault),
        }
    }

    fn is_line(&self, record: &[u8]) -> Result<bool, String> {
        match (&self.layout, self.table) {
            (Some(layout), _) => Ok(self.fixed(layout, record)?.is_some()),
            (_, Some(table)) if table.is_frame(record) => Ok(false),
            (_, Some(table)) if table.is_comment(record) => {
                self.comments.fetch_add(1, Ordering::Relaxed);
                Ok(false)
            }
            _ => Ok(true),
        }
    }

    fn notes(self, path: &Path, unused_gases: &[String], is_mixed: bool) -> Vec<Note> {
        let (path, mut notes) = (path.display(), Vec::new());
        if let Some(titles @ 1..) = self.table.map(Headed::titles) {
            let rows = counted(titles, "row");
            notes.push(Note::remark(format!("{path}: skipped {rows} above the header")));
        }
        if let comments @ 1.. = self.comments.into_inner() {
            let rows = counted(comments, "row");
            notes.push(Note::warning(format!("{path}: left out {rows} with `#` in front")));
        }
        if let couplings @ 1.. = self.couplings.into_inner() {
            let records = counted(couplings, "line-coupling record");
            notes
                .push(Note::remark(format!("{path}: skipped {records}: lines are summed unmixed")));
        }
        if let (flagged @ 1.., false) = (self.flagged.into_inner(), is_mixed) {
            let lines = counted(flagged, "line");
            notes.push(Note::remark(format!(
                "{path}: HITRAN flags {lines} as having line-mixing data, which a standard record \
                 does not hold"
            )));
        }
        if unused_gases.iter().any(|gas| gas != "air" && gas != "self") {
            let gases = unused_gases.join(", ");
            notes.push(Note::remark(format!("{path}: broadeners may be chosen among {gases}")));
        }
        notes
    }
}
