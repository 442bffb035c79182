//! The lists in a zip archive.

use std::path::{Path, PathBuf};

use super::census::{Census, Sink};
use super::hapi::Header;
use super::names::{has_extension, plain_name};
use super::store::Store;
use super::text::zip::{Archive, Member};
use super::{Error, Note, Result, single};

/// Where the archive's files would be if it were unpacked in its folder. None if it is no archive.
pub(super) fn unpacked_paths(store: &Store, path: &Path) -> Result<Vec<PathBuf>> {
    let members = Archive::open(store, path)?.map_or_else(Vec::new, |archive| archive.members);
    Ok(members.iter().map(|member| path.with_file_name(&member.name)).collect())
}

/// Reads each list in turn, in the archive's order.
pub(super) fn read(path: &Path, archive: &Archive, census: &mut Census, sink: Sink) -> Result<()> {
    let (documents, files): (Vec<_>, Vec<_>) = archive.members.iter().partition(|m| is_document(m));
    let (headers, lists): (Vec<_>, Vec<_>) = files.into_iter().partition(|m| is(m, "header"));
    if lists.iter().any(|member| is(member, "trans") || is(member, "states")) {
        return Err(Error::in_file(path, "this zip archive holds an ExoMol dataset: unpack it"));
    }
    if lists.is_empty() {
        return Err(Error::in_file(path, "this zip archive holds no line list"));
    }
    let size = archive.size();
    census.expect_files(lists.len());
    for list in &lists {
        let stem = |member: &Member| Path::new(&member.name.to_lowercase()).with_extension("");
        let header = headers.iter().find(|header| stem(header) == stem(list));
        let header = header.map(|header| Header::read(archive.text(header)?)).transpose()?;
        // Members that overlap would have the same bytes counted again.
        let sink: Sink = &mut |part, bytes| sink(part, bytes.min(size));
        single::read(archive.text(list)?, header.as_ref(), census, sink)?;
    }
    let mut note = format!("{}: read {}", path.display(), names(&lists));
    if !documents.is_empty() {
        note += &format!("; skipped {}", names(&documents));
    }
    census.notes.push(Note::remark(note));
    Ok(())
}

#[cfg(feature = "table")]
pub(super) fn first_list(archive: &Archive) -> Result<Option<super::text::Text>> {
    let list = archive.members.iter().find(|member| !is_document(member) && !is(member, "header"));
    list.map(|list| archive.text(list)).transpose()
}

fn is(member: &Member, extension: &str) -> bool {
    has_extension(Path::new(&member.name), extension)
}

fn is_document(member: &Member) -> bool {
    let name = plain_name(Path::new(&member.name));
    ["readme", "licen"].iter().any(|word| name.contains(word))
        || ["pdf", "md", "bib", "html"].iter().any(|extension| is(member, extension))
}

fn names(members: &[&Member]) -> String {
    const SHOWN: usize = 5;
    let shown = Vec::from_iter(members.iter().take(SHOWN).map(|member| &*member.name)).join(", ");
    match members.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
