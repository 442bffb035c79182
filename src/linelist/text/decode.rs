//! From a file's bytes to UTF-8, whatever its compression and encoding.

use std::io::{self, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;

use crate::linelist::store::Handle;

pub(super) type Stream = Box<dyn Read + Send>;

/// Enough to reach the mark of a tar archive.
const HEAD_BYTES: u64 = 262;

/// A file that counts what is read from it, to measure progress beneath any decompression.
pub(super) struct Metered(pub Handle, pub Arc<AtomicU64>);

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// The text in `raw`. An error of the kind `Unsupported` says what the file is instead.
pub(super) fn decoded(raw: Stream) -> io::Result<Stream> {
    let (head, raw) = peek(raw)?;
    let buffered = |raw| BufReader::with_capacity(1 << 16, raw);
    let (head, unpacked) = match head[..] {
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => peek(Box::new(super::bunzip::Decoder::new(raw)))?,
        [0x1f, 0x8b, ..] => peek(Box::new(MultiGzDecoder::new(buffered(raw))))?,
        _ => (head, raw),
    };
    if let Some(reason) = unreadable(&head) {
        return Err(io::Error::new(io::ErrorKind::Unsupported, reason));
    }
    let utf16 = match head[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => return Ok(unpacked),
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(utf16)).build(unpacked)))
}

/// The first bytes of `stream`, and the whole stream again.
fn peek(mut stream: Stream) -> io::Result<(Vec<u8>, Stream)> {
    let mut head = Vec::new();
    stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

fn unreadable(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [b'P', b'K', 3, 4, ..] => "this is a zip archive, which is read only as a file of its own",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "this is xz, and only bzip2, gzip and zip are read",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "this is zstd, and only bzip2, gzip and zip are read",
        [0x1f, 0x8b, ..] | [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            "this is compressed twice: unpack it once"
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "this is UTF-32: save it as UTF-8",
        [0x89, b'H', b'D', b'F', ..] => "this is HDF5, not a line list in text",
        [b'7', b'z', 0xbc, 0xaf, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
            "this is 7z or RAR: unpack it"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "this is an Excel workbook: save it as CSV",
        [b'C', b'D', b'F', 1 | 2 | 5, ..] => "this is netCDF, not a line list in text",
        [b'P', b'A', b'R', b'1', 0x15, ..] => "this is Parquet: save it as CSV",
        _ if head.starts_with(b"\x93NUMPY") => "this is a NumPy array, not a line list in text",
        _ if head.starts_with(b"SIMPLE  =") => "this is FITS, not a line list in text",
        _ if head.starts_with(b"SQLite format") => "this is SQLite, not a line list in text",
        _ if head.starts_with(b"voigt-gpu line list") => {
            "this is a packed list, which is read from a plain file: not compressed, nor through a pipe"
        }
        _ if head.get(257..262) == Some(b"ustar") => "this is a tar archive: unpack it",
        _ => return None,
    })
}
