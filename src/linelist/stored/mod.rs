//! A list as bytes: in memory, to keep or to send to another process, or packed in a file.

mod block;
mod fields;
mod format1;
mod format2;
mod index;
mod packed;
mod sorter;
mod upgrade;

use std::io::{self, Cursor, Write};

use block::Record;
use format2::{Decoder, Encoder, Room};
pub(super) use index::Description;
pub(super) use packed::Packed;
pub(super) use sorter::Sorter;

use super::species::Transition;
use super::{Error, LineList, Result};
use crate::spectrum::ShapedLine;

impl LineList {
    /// The list as bytes that [`from_bytes`](Self::from_bytes) reads, in this and every later
    /// version of the crate. In a file, they are a list that [`Files`](super::Files) opens.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(&mut bytes).expect("a vector takes any bytes");
        bytes
    }

    pub(crate) fn write(&self, out: impl Write) -> io::Result<()> {
        let (species, notes) = (self.species.clone(), self.notes.clone());
        let description = Description { species, notes, ..Description::default() };
        let mut encoder = Encoder::new(out)?;
        if self.own.is_empty() {
            encoder.add(&self.transitions)?;
            encoder.finish::<Transition>(description)
        } else {
            encoder.add(&self.own)?;
            encoder.finish::<ShapedLine>(description)
        }
    }

    /// The list that [`to_bytes`](Self::to_bytes) or [`pack`](super::pack) wrote.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the bytes are anything else.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let refusal = |reason: &str| {
            Error::invalid(format!("these bytes are not a whole voigt-gpu line list{reason}"))
        };
        if format1::is_marked(bytes) {
            return format1::read(bytes).ok_or_else(|| refusal(", format 1"));
        }
        decode(bytes).map_err(|error| refusal(&format!(": {error}")))
    }
}

fn decode(bytes: &[u8]) -> io::Result<LineList> {
    fn gather<R: Record>(
        decoder: &Decoder<Cursor<&[u8]>>,
        block: impl Fn(usize, &mut Room<R>) -> io::Result<Vec<R>>,
    ) -> io::Result<Vec<R>> {
        let (blocks, mut records) = (&decoder.index.blocks, Vec::new());
        records.try_reserve_exact(blocks.iter().map(|block| block.lines).sum())?;
        let mut room = Room::new();
        for number in 0..blocks.len() {
            records.extend(block(number, &mut room)?);
        }
        Ok(records)
    }
    let decoder = Decoder::new(Cursor::new(bytes))?;
    let (mut transitions, mut own) = match decoder.index.has_own_lines() {
        true => (Vec::new(), gather(&decoder, |n, room| decoder.block(n, room, |_| {}))?),
        false => (gather(&decoder, |n, room| decoder.transitions(n, room, |_| {}))?, Vec::new()),
    };
    let Description { mut species, notes, own_choice, .. } = decoder.index.description;
    packed::apply_choice(own_choice, &mut own);
    packed::apply_stored_mix(&mut species, &mut transitions);
    Ok(LineList::new(species, transitions, own, notes))
}
