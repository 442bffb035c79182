//! Some lines, column after column. A column that is the same for all of them takes no bytes.

use bytemuck::{Zeroable, cast_mut, cast_ref};

use super::fields::{Reader, Writer};
use crate::linelist::species::Transition;
use crate::spectrum::{Line, ShapedLine};

/// The most lines in a block.
pub(super) const BLOCK_LINES: usize = 1 << 16;

/// A kind of line that can be stored. Its first column is its position.
pub(in crate::linelist) trait Record: Copy + Send + Sync {
    /// Each column's name and width: 8 bytes for an f64, 4 for a u32. A list says which columns it
    /// has, so a later version can add some and still read lists without them.
    const COLUMNS: &[(&str, usize)];

    fn blank() -> Self;
    fn bits(&self, column: usize) -> u64;
    fn set_bits(&mut self, column: usize, bits: u64);

    /// That of its species.
    fn place(&self) -> usize {
        0
    }

    fn position(&self) -> f64 {
        f64::from_bits(self.bits(0))
    }
}

impl Record for Transition {
    const COLUMNS: &[(&str, usize)] = &[
        ("wavenumber", 8),
        ("log_strength", 8),
        ("lower_energy", 8),
        ("gamma_air", 8),
        ("gamma_self", 8),
        ("exponent", 8),
        ("shift", 8),
        ("species", 4),
        ("width_row", 4),
    ];

    fn blank() -> Self {
        Self::zeroed()
    }

    fn place(&self) -> usize {
        self.species as usize
    }

    // The first seven columns are the first seven fields. Indexing them spares a jump for each value.
    #[inline]
    fn bits(&self, column: usize) -> u64 {
        match column {
            ..7 => cast_ref::<_, [u64; 8]>(self)[column],
            7 => self.species.into(),
            _ => self.width_row.into(),
        }
    }

    #[inline]
    fn set_bits(&mut self, column: usize, bits: u64) {
        match column {
            ..7 => cast_mut::<_, [u64; 8]>(self)[column] = bits,
            7 => self.species = bits as u32,
            _ => self.width_row = bits as u32,
        }
    }
}

/// The columns of one's own lines before those of their shapes, which a list may leave out.
pub(super) const VOIGT_COLUMNS: usize = 5;

impl Record for ShapedLine {
    const COLUMNS: &[(&str, usize)] = &[
        ("centre", 8),
        ("strength", 8),
        ("sigma", 8),
        ("gamma", 8),
        ("shift", 8),
        ("gamma2", 8),
        ("shift2", 8),
        ("nu_vc", 8),
        ("nu_vc_imaginary", 8),
        ("eta", 8),
        ("eta_imaginary", 8),
        ("mixing", 8),
    ];

    fn blank() -> Self {
        Line::new(0.0, 0.0, 0.0, 0.0).into()
    }

    #[inline]
    fn bits(&self, column: usize) -> u64 {
        number(&mut { *self }, column).to_bits()
    }

    #[inline]
    fn set_bits(&mut self, column: usize, bits: u64) {
        *number(self, column) = f64::from_bits(bits);
    }
}

#[inline]
fn number(ShapedLine { line, shape }: &mut ShapedLine, column: usize) -> &mut f64 {
    match column {
        0 => &mut line.centre,
        1 => &mut line.strength,
        2 => &mut line.sigma,
        3 => &mut line.gamma,
        4 => &mut line.shift,
        5 => &mut shape.gamma2,
        6 => &mut shape.shift2,
        7 => &mut shape.nu_vc.re,
        8 => &mut shape.nu_vc.im,
        9 => &mut shape.eta.re,
        10 => &mut shape.eta.im,
        _ => &mut shape.mixing,
    }
}

/// What the index says of a block.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub lines: usize,
    checksum: u32,
    /// The bits of each column's least and greatest value.
    bounds: Vec<[u64; 2]>,
}

impl Block {
    /// A block of 1 to [`BLOCK_LINES`] records, and its bytes.
    pub(super) fn encode<R: Record>(records: &[R]) -> (Self, Vec<u8>) {
        let (mut bounds, mut bytes) = (Vec::new(), Vec::new());
        for (column, &(_, width)) in R::COLUMNS.iter().enumerate() {
            let values = || records.iter().map(|record| record.bits(column));
            // Read as an f64, a u32 keeps its order.
            let order = |a: &u64, b: &u64| f64::from_bits(*a).total_cmp(&f64::from_bits(*b));
            let ends =
                [values().min_by(order), values().max_by(order)].map(Option::unwrap_or_default);
            match width {
                _ if ends[0] == ends[1] => {}
                8 => values().for_each(|bits| bytes.extend(bits.to_le_bytes())),
                _ => values().for_each(|bits| bytes.extend((bits as u32).to_le_bytes())),
            }
            bounds.push(ends);
        }
        (Self { lines: records.len(), checksum: crc32fast::hash(&bytes), bounds }, bytes)
    }

    /// The records in `bytes`, unless those are damaged, in the memory of the empty `records`.
    /// `finish` is given a few at a time, and may change them.
    pub(super) fn decode<R: Record>(
        &self,
        mut bytes: &[u8],
        mut records: Vec<R>,
        mut finish: impl FnMut(&mut [R]),
    ) -> Option<Vec<R>> {
        /// So many records stay in the nearest cache while their columns are filled.
        const GROUP: usize = 256;
        if crc32fast::hash(bytes) != self.checksum {
            return None;
        }
        let mut stored = Vec::new();
        for (column, width) in self.stored(R::COLUMNS) {
            stored.push((column, width, bytes.split_off(..self.lines * width)?));
        }
        let least = self.bound::<R>(0);
        records.reserve_exact(self.lines);
        for start in (0..self.lines).step_by(GROUP) {
            records.resize(self.lines.min(start + GROUP), least);
            for &(column, width, bytes) in &stored {
                let (group, bytes) = (records[start..].iter_mut(), &bytes[start * width..]);
                match width {
                    8 => group.zip(bytes.as_chunks().0).for_each(|(record, bits)| {
                        record.set_bits(column, u64::from_le_bytes(*bits));
                    }),
                    _ => group.zip(bytes.as_chunks().0).for_each(|(record, bits)| {
                        record.set_bits(column, u32::from_le_bytes(*bits).into());
                    }),
                }
            }
            finish(&mut records[start..]);
        }
        Some(records)
    }

    pub(super) fn size(&self, columns: &[(&str, usize)]) -> usize {
        self.stored(columns).map(|(_, width)| self.lines * width).sum()
    }

    /// The least and the greatest position.
    pub(super) fn span(&self) -> [f64; 2] {
        self.bounds[0].map(f64::from_bits)
    }

    /// A record of each column's least (0) or greatest (1) value.
    pub(super) fn bound<R: Record>(&self, side: usize) -> R {
        let mut record = R::blank();
        self.bounds
            .iter()
            .enumerate()
            .for_each(|(column, ends)| record.set_bits(column, ends[side]));
        record
    }

    /// The place and the width of each column that takes bytes.
    fn stored(&self, columns: &[(&str, usize)]) -> impl Iterator<Item = (usize, usize)> {
        let widths = columns.iter().map(|column| column.1).enumerate().take(self.bounds.len());
        widths.filter(|&(column, _)| self.bounds[column][0] != self.bounds[column][1])
    }

    pub(super) fn write(&self, out: &mut Writer) {
        out.whole(self.lines as u64);
        out.whole(self.checksum.into());
        self.bounds.as_flattened().iter().for_each(|&bits| out.whole(bits));
    }

    /// The bytes that [`write`](Self::write) takes.
    pub(super) const fn entry_size(columns: usize) -> usize {
        16 * (1 + columns)
    }

    pub(super) fn read(from: &mut Reader, columns: usize) -> Option<Self> {
        let (lines, checksum) = (from.small()? as usize, from.small()?);
        let bounds = (0..columns).map(|_| Some([from.whole()?, from.whole()?]));
        let block = Self { lines, checksum, bounds: bounds.collect::<Option<_>>()? };
        (1..=BLOCK_LINES).contains(&lines).then_some(block)
    }
}
