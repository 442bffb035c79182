//! bzip2, decoded on every core.
//!
//! A stream's blocks are independent, and each begins with a 48-bit mark, at any bit. So the marks
//! are searched for, and what lies between two is wrapped as a stream of its own and decoded. Data
//! may hold a mark by chance: the block that it splits fails its checksum, and is tried again whole.

use std::collections::VecDeque;
use std::io::{self, Cursor, ErrorKind, Read};

use bzip2::bufread::BzDecoder;

use crate::tasks::share;

const BLOCK_MARK: u64 = 0x3141_5926_5359;
const END_MARK: u64 = 0x1772_4538_5090;
const MARK_BITS: usize = 48;
/// A mark and the checksum that follows it.
const HEAD_BITS: usize = MARK_BITS + 32;

/// No block is longer than 900,000 symbols of 20 bits, and its tables.
const LONGEST_BLOCK_BITS: usize = 20_000_000;
/// How many marks one block may hold by chance.
const MOST_FALSE_MARKS: usize = 8;
/// Enough that no thread waits long for the last.
const BLOCKS_A_THREAD: usize = 6;
/// Text expands to about 1 MB a block, and long runs to 46 MB. Blocks that pass this size are
/// decoded one at a time, which bounds the memory.
const USUAL_TEXT_BYTES: u64 = 8 << 20;
const READ_BYTES: u64 = 1 << 18;

/// Reads the text of one or more bzip2 streams.
pub(super) struct Decoder<R> {
    packed: R,
    is_exhausted: bool,
    /// Input that is not yet decoded. Positions are in bits from its start.
    bytes: Vec<u8>,
    position: usize,
    /// The marks from `position` on, each with its block's text if that has been decoded.
    marks: VecDeque<(usize, Option<Vec<u8>>)>,
    /// The last eight bytes of `bytes`, for the search.
    window: u64,
    /// The checksum of the stream's blocks so far; none between streams.
    checksum: Option<u32>,
    text: Cursor<Vec<u8>>,
    untried: usize,
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(packed: R) -> Self {
        Self {
            packed,
            is_exhausted: false,
            bytes: Vec::new(),
            position: 0,
            marks: VecDeque::new(),
            window: 0,
            checksum: None,
            text: Cursor::default(),
            untried: 0,
        }
    }

    /// The next block's text, or none after the last stream.
    fn next_block(&mut self) -> io::Result<Option<Vec<u8>>> {
        loop {
            self.find_marks(2)?;
            let Some(checksum) = self.checksum else {
                match self.bytes[self.position / 8..] {
                    [] => return Ok(None),
                    [b'B', b'Z', b'h', b'1'..=b'9', ..] => self.position += 32,
                    _ => return Err(damaged("something else follows a bzip2 stream")),
                }
                self.checksum = Some(0);
                continue;
            };
            if self.position + HEAD_BITS > 8 * self.bytes.len() {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            let stated = bits(&self.bytes, self.position + MARK_BITS, 32) as u32;
            match bits(&self.bytes, self.position, MARK_BITS) {
                BLOCK_MARK => {
                    self.checksum = Some(checksum.rotate_left(1) ^ stated);
                    return self.take_block().map(Some);
                }
                END_MARK if stated == checksum => {
                    self.checksum = None;
                    self.advance_to((self.position + HEAD_BITS).next_multiple_of(8));
                }
                _ => return Err(damaged("a bzip2 stream lacks a block, or its end is damaged")),
            }
        }
    }

    fn take_block(&mut self) -> io::Result<Vec<u8>> {
        if self.position >= self.untried {
            self.decode_ahead()?;
        }
        self.find_marks(2 + MOST_FALSE_MARKS)?;
        let mut ready = self.marks.front_mut().and_then(|(_, text)| text.take());
        for &(end, _) in self.marks.iter().skip(1).take(1 + MOST_FALSE_MARKS) {
            let whole = || decode(&self.bytes, self.position, end, u64::MAX);
            if let Some(text) = ready.take().or_else(whole) {
                self.advance_to(end);
                return Ok(text);
            }
        }
        Err(match self.marks.len() {
            ..2 if self.is_exhausted => ErrorKind::UnexpectedEof.into(),
            _ => damaged("a bzip2 block fails its checksum"),
        })
    }

    /// Drops the input that has been used, and decodes what lies between the next marks.
    fn decode_ahead(&mut self) -> io::Result<()> {
        let used = self.position / 8;
        self.bytes.drain(..used);
        self.position -= 8 * used;
        self.marks.iter_mut().for_each(|(start, _)| *start -= 8 * used);

        let count = BLOCKS_A_THREAD * rayon::current_num_threads();
        self.find_marks(count + 1)?;
        let starts: Vec<_> = self.marks.iter().take(count + 1).map(|mark| mark.0).collect();
        let bytes = &self.bytes;
        let block = |ends: &[usize]| decode(bytes, ends[0], ends[1], USUAL_TEXT_BYTES);
        let texts = share(starts.windows(2), block);
        self.marks.iter_mut().zip(texts).for_each(|(mark, text)| mark.1 = text);
        self.untried = starts.last().copied().unwrap_or(0);
        Ok(())
    }

    fn advance_to(&mut self, position: usize) {
        self.position = position;
        while self.marks.pop_front_if(|mark| mark.0 < position).is_some() {}
    }

    /// Reads on until `count` marks are known, or no more can be expected.
    fn find_marks(&mut self, count: usize) -> io::Result<()> {
        while self.marks.len() < count && !self.is_exhausted {
            let (known, last) = (self.bytes.len(), self.marks.back().map(|mark| mark.0));
            if 8 * known > last.unwrap_or(self.position) + LONGEST_BLOCK_BITS {
                break;
            }
            let mut more = self.packed.by_ref().take(READ_BYTES);
            self.is_exhausted = more.read_to_end(&mut self.bytes)? < READ_BYTES as usize;
            for (index, &byte) in (known..).zip(&self.bytes[known..]) {
                self.window = self.window << 8 | u64::from(byte);
                if !MAY_BE_IN_MARK[usize::from((self.window >> 16) as u8)] {
                    continue;
                }
                let is_mark = |shift: &usize| {
                    matches!(self.window << (16 - shift) >> 16, BLOCK_MARK | END_MARK)
                };
                let start = |shift| (8 * (index + 1)).checked_sub(shift + MARK_BITS);
                self.marks.extend((0..8).find(is_mark).and_then(start).map(|start| (start, None)));
            }
        }
        Ok(())
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.position() == self.text.get_ref().len() as u64 {
            let Some(text) = self.next_block()? else { return Ok(0) };
            self.text = Cursor::new(text);
        }
        self.text.read(buffer)
    }
}

/// The values that the third byte from a mark's end can have, over the eight alignments.
const MAY_BE_IN_MARK: [bool; 256] = {
    let (mut table, mut shift) = ([false; 256], 0);
    while shift < 8 {
        table[(BLOCK_MARK << shift >> 16) as u8 as usize] = true;
        table[(END_MARK << shift >> 16) as u8 as usize] = true;
        shift += 1;
    }
    table
};

/// The text of the block between two bits, if they hold a sound one that expands to under `limit`.
fn decode(bytes: &[u8], start: usize, end: usize, limit: u64) -> Option<Vec<u8>> {
    if end < start + HEAD_BITS || bits(bytes, start, MARK_BITS) != BLOCK_MARK {
        return None;
    }
    let (whole, spare) = ((end - start) / 8, (end - start) % 8);
    let mut stream = b"BZh9".to_vec();
    let pairs = bytes[start / 8..].windows(2).take(whole);
    stream.extend(
        pairs.map(|pair| (u16::from_be_bytes([pair[0], pair[1]]) << (start % 8) >> 8) as u8),
    );
    // The checksum of a stream of one block is the block's own.
    let ending = u128::from(bits(bytes, end - spare, spare)) << HEAD_BITS
        | u128::from(END_MARK) << 32
        | u128::from(bits(bytes, start + MARK_BITS, 32));
    stream.extend((ending << (128 - HEAD_BITS - spare)).to_be_bytes());

    let mut text = Vec::with_capacity(1 << 20);
    let count = BzDecoder::new(&stream[..]).take(limit).read_to_end(&mut text).ok()?;
    ((count as u64) < limit).then_some(text)
}

/// The number that `count` bits spell, the most significant first.
fn bits(bytes: &[u8], start: usize, count: usize) -> u64 {
    let bit = |at: usize| u64::from(bytes[at / 8] >> (7 - at % 8) & 1);
    (start..start + count).fold(0, |number, at| number << 1 | bit(at))
}

fn damaged(reason: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, reason)
}

#[cfg(test)]
mod tests {
    use bzip2::Compression;
    use bzip2::read::BzEncoder;

    use super::*;

    fn packed(text: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        BzEncoder::new(text, Compression::fast()).read_to_end(&mut bytes).unwrap();
        bytes
    }

    fn unpacked(bytes: &[u8]) -> io::Result<Vec<u8>> {
        let mut text = Vec::new();
        Decoder::new(bytes).read_to_end(&mut text).map(|_| text)
    }

    fn random_text(alphabet: &[u8], len: usize) -> Vec<u8> {
        let (mut random, mut last) = (fastrand::Rng::with_seed(1), 0);
        // No letter follows itself: a run would bring its length into the alphabet.
        let letter = |_| {
            last = (last + random.usize(1..alphabet.len())) % alphabet.len();
            alphabet[last]
        };
        (0..len).map(letter).collect()
    }

    #[test]
    fn many_blocks_and_streams_give_their_text() {
        let texts = [random_text(b"0123456789 .\n", 3_000_000), vec![], vec![b' '; 9_000_000]];
        let joined: Vec<u8> = texts.iter().flat_map(|text| packed(text)).collect();
        assert!(unpacked(&joined).unwrap() == texts.concat());
    }

    #[test]
    fn a_mark_inside_a_block_does_not_split_it() {
        // A block lists the bytes that it uses as bits, and these spell the mark.
        let alphabet: Vec<u8> = (0..48).filter(|byte| BLOCK_MARK >> (47 - byte) & 1 == 1).collect();
        let text = random_text(&alphabet, 250_000);
        let bytes = packed(&text);
        let mut decoder = Decoder::new(&bytes[..]);
        decoder.find_marks(usize::MAX).unwrap();
        assert_eq!(decoder.marks.len(), 2 * 3 + 1);
        assert!(unpacked(&bytes).unwrap() == text);
    }

    #[test]
    fn every_cut_and_changed_byte_is_refused() {
        let bytes = packed(&random_text(b"0123456789 .\n", 300));
        for at in 1..bytes.len() {
            assert!(unpacked(&bytes[..at]).is_err(), "cut at {at}");
            let mut changed = bytes.clone();
            changed[at] ^= 0x80;
            // Bits that the text does not depend on may change.
            assert!(unpacked(&changed).ok().is_none_or(|text| text == unpacked(&bytes).unwrap()));
        }
        assert!(unpacked(&[&bytes[..], b"more"].concat()).is_err());
    }
}
