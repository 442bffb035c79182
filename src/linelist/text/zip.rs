//! The files in a zip archive, as streams. Nothing is unpacked to disk.

use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive};

use super::Text;
use super::decode::{Metered, Stream};
use crate::linelist::store::{Handle, Store};
use crate::linelist::{Error, Result};

pub(in crate::linelist) struct Archive {
    store: Store,
    path: PathBuf,
    /// Its files, without folders and hidden files.
    pub members: Vec<Member>,
    bytes_read: Arc<AtomicU64>,
}

pub(in crate::linelist) struct Member {
    /// Safe to print.
    pub name: String,
    packed: (u64, u64),
    method: CompressionMethod,
    is_encrypted: bool,
    size: u64,
    checksum: u32,
}

impl Archive {
    /// The archive at `path`, if it is one. A pipe is left untouched: the index comes last.
    pub(in crate::linelist) fn open(store: &Store, path: &Path) -> Result<Option<Self>> {
        if !store.is_file(path) {
            return Ok(None);
        }
        let mut file = store.open(path)?;
        let mut mark = [0; 4];
        if file.read_exact(&mut mark).is_err() || !matches!(&mark, b"PK\x03\x04" | b"PK\x05\x06") {
            return Ok(None);
        }
        let members = members(file).map_err(|error| {
            Error::in_file(path, format!("the zip archive is damaged or cut short ({error})"))
        })?;
        if members.iter().any(|member| matches!(&*member.name, "[Content_Types].xml" | "mimetype"))
        {
            return Err(Error::in_file(path, "this is a workbook or a document: save it as CSV"));
        }
        Ok(Some(Self {
            store: store.clone(),
            path: path.into(),
            members,
            bytes_read: Arc::default(),
        }))
    }

    pub(in crate::linelist) fn size(&self) -> u64 {
        self.store.size(&self.path)
    }

    pub(in crate::linelist) fn text(&self, member: &Member) -> Result<Text> {
        let path = PathBuf::from(format!("{}/{}", self.path.display(), member.name));
        let (start, end) = member.packed;
        let mut file = self.store.open(&self.path)?;
        file.seek(SeekFrom::Start(start)).map_err(|error| Error::io(&self.path, error))?;
        let packed = Metered(file, Arc::clone(&self.bytes_read)).take(end.saturating_sub(start));
        let packed = BufReader::with_capacity(1 << 16, packed);
        let unpacked: Stream = match member.method {
            _ if member.is_encrypted => {
                return Err(Error::in_file(&path, "this is encrypted: unpack it"));
            }
            CompressionMethod::STORE => Box::new(packed),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
            CompressionMethod::BZIP2 => Box::new(bzip2::bufread::BzDecoder::new(packed)),
            other => {
                let reason = format!("the zip method {other} is not read: unpack the archive");
                return Err(Error::in_file(&path, reason));
            }
        };
        let checked = Checked {
            stream: CrcReader::new(unpacked),
            left: member.size,
            checksum: member.checksum,
        };
        Text::of_stream(&path, Box::new(checked), Arc::clone(&self.bytes_read))
    }
}

fn members(file: Handle) -> Result<Vec<Member>, rawzip::Error> {
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_seekable(file, &mut buffer)?;
    let (mut entries, mut members) = (archive.entries(&mut buffer), Vec::new());
    while let Some(entry) = entries.next_entry()? {
        let name =
            String::from_utf8_lossy(entry.file_path().as_ref()).replace(char::is_control, "?");
        // These include the `._name` that macOS adds for each real file.
        let is_hidden = name.rsplit('/').next().is_some_and(|last| last.starts_with('.'));
        if !entry.is_dir() && !is_hidden {
            members.push(Member {
                name,
                packed: archive.get_entry(entry.wayfinder())?.compressed_data_range(),
                method: entry.compression_method(),
                is_encrypted: entry.flags().is_encrypted(),
                size: entry.uncompressed_size_hint(),
                checksum: entry.crc32(),
            });
        }
    }
    Ok(members)
}

/// Holds a member to the size and the checksum that the index states.
struct Checked {
    stream: CrcReader<Stream>,
    left: u64,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        let left = self.left.checked_sub(count as u64);
        self.left = left.ok_or_else(|| io::Error::other("it expands beyond its stated size"))?;
        let has_ended = count == 0 && !buffer.is_empty();
        if has_ended && (self.left > 0 || self.stream.crc().sum() != self.checksum) {
            return Err(io::Error::other("its size or checksum is wrong"));
        }
        Ok(count)
    }
}
