//! Other databases' records: AER's, which are read, and those that are refused by name.

use std::ops::Range;
use std::path::Path;

use super::names::has_extension;
use super::number::{number, whole_number};

/// The last molecule that GGG, TCCON's program, numbers as HITRAN does.
pub(super) const LAST_COMMON_MOLECULE: u64 = 21;
/// The last molecule in any 100-column list with HITRAN's numbers, AER's included.
const LAST_OLD_MOLECULE: u64 = 47;

/// Whether this is a line of the preamble that AER's files have.
pub(super) fn is_aer_preamble(record: &[u8]) -> bool {
    record.starts_with(b">") || record.starts_with(b"%%%")
}

/// Whether this is one of AER's records of line coupling: a molecule, four pairs of numbers, a flag.
pub(super) fn is_aer_coupling(record: &[u8]) -> bool {
    let pair = |k: usize| [2 + 24 * k..15 + 24 * k, 15 + 24 * k..26 + 24 * k];
    record.len() <= 100 && (0..4).flat_map(pair).all(|columns| is_decimal(record, columns))
}

/// Whether GGG's extension says that the file has its numbering.
pub(super) fn is_named_as_ggg(path: &Path) -> bool {
    has_extension(path, "101") || has_extension(path, "161")
}

/// Whether a record has HITRAN's old 100 columns, with what HITRAN never put there: a late
/// molecule, or a source's name in place of the error and reference codes.
pub(super) fn is_ggg_record(record: &[u8], molecule: u64) -> bool {
    let is_index = |columns: Range<usize>| {
        record
            .get(columns)
            .is_some_and(|text| !text.ends_with(b" ") && whole_number(text).is_some())
    };
    let has_source = record.iter().skip(91).any(u8::is_ascii_alphabetic);
    let is_old = record.len() <= 100 && is_index(67..70) && is_index(70..73);
    is_old && (molecule > LAST_OLD_MOLECULE || has_source)
}

/// The name of a format that is not read, if a file with these first records is in one.
pub(super) fn unread_format(head: &[&[u8]]) -> Option<&'static str> {
    let first = *head.first()?;
    // Where the first record's decimal numbers start and end.
    let has = |spans: &[(usize, usize)]| spans.iter().all(|&(a, b)| is_decimal(first, a..b));
    let has_count = || first.get(40..47).and_then(whole_number).is_some();
    let says = |words: &str| {
        head.iter().take(5).any(|record| memchr::memmem::find(record, words.as_bytes()).is_some())
    };
    Some(match () {
        () if has(&[(0, 12), (12, 23), (23, 29), (29, 39)]) && first.len() > 100 => "a GEISA list",
        () if has(&[(0, 13), (13, 21), (21, 29), (31, 41)]) => "a JPL or CDMS catalogue",
        () if has(&[(0, 11), (11, 18), (18, 24), (24, 36), (36, 41)]) => "a Kurucz list",
        () if has(&[(20, 30), (30, 40), (47, 54)]) && has_count() => {
            "a HITRAN cross-section or collision-induced absorption (.xsc, .cia)"
        }
        () if says("Spec Ion") || says("Elm Ion") => "a VALD extract",
        () if says("Number of Partition function entries") => {
            "a table of iSLAT's, without HITRAN's pressure widths"
        }
        () if says("<arts ") => "an ARTS catalogue",
        () if says("<XSAMSData") => "an XSAMS document",
        () => return None,
    })
}

fn is_decimal(record: &[u8], columns: Range<usize>) -> bool {
    let is_number =
        |text: &[u8]| !text.ends_with(b" ") && text.contains(&b'.') && number(text).is_some();
    record.get(columns).is_some_and(is_number)
}
