//! Cuts a batch's output into pieces for threads.

use std::ops::Range;

use super::sorter::BLOCK;
use crate::tasks::share;

/// The points in a thread's least piece: some ten microseconds of work.
const PIECE: usize = 1 << 13;
/// Smaller batches finish sooner than a sleeping pool wakes. The Python binding counts on its small
/// blocks never touching the global pool, which does not survive a fork.
const SMALLEST_SHARED: usize = 1 << 15;

fn is_worth_sharing(points: usize) -> bool {
    points >= SMALLEST_SHARED && rayon::current_num_threads() > 1
}

/// Calls `work` with the index and the contents of each chunk of `items`.
fn each_chunk<I: Send>(
    shared: bool,
    items: &mut [I],
    size: usize,
    work: &(dyn Fn(usize, &mut [I]) + Sync),
) {
    let work = |(index, chunk)| work(index, chunk);
    if shared {
        share(items.chunks_mut(size).enumerate(), work);
    } else {
        items.chunks_mut(size).enumerate().for_each(work);
    }
}

/// Calls `work` with the points and the output of each piece.
pub(super) fn in_pieces<T: Send>(
    out: &mut [T],
    per_point: usize,
    work: &(dyn Fn(Range<usize>, &mut [T]) + Sync),
) {
    let points = out.len() / per_point;
    if !is_worth_sharing(points) {
        return work(0..points, out);
    }
    // Long pieces stream through memory faster, and 64 a thread still share out evenly.
    let piece = points.div_ceil(64 * rayon::current_num_threads()).next_multiple_of(PIECE);
    each_chunk(true, out, piece * per_point, &|index, out| {
        work(index * piece..index * piece + out.len() / per_point, out);
    });
}

/// A rectangle of a grid.
pub(super) struct Tile<'a, T> {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    /// The output of each row.
    pub out: Vec<&'a mut [T]>,
}

/// Calls `work` with each tile of a grid, in bands of `least_rows` rows or more.
pub(super) fn in_tiles<T: Send>(
    out: &mut [T],
    per_point: usize,
    width: usize,
    least_rows: usize,
    work: &(dyn Fn(&mut Tile<'_, T>) + Sync),
) {
    if out.is_empty() {
        return;
    }
    let (shared, row_len) = (is_worth_sharing(out.len() / per_point), width * per_point);
    let band = least_rows.max(PIECE / width).min(out.len() / row_len);
    let strip = (PIECE / band).next_multiple_of(BLOCK);
    each_chunk(shared, out, band * row_len, &|index, out| {
        let rows = index * band..index * band + out.len() / row_len;
        let tile = |start| Tile {
            rows: rows.clone(),
            columns: start..width.min(start + strip),
            out: Vec::with_capacity(rows.len()),
        };
        let mut tiles: Vec<_> = (0..width).step_by(strip).map(tile).collect();
        for row in out.chunks_mut(row_len) {
            for (tile, stretch) in tiles.iter_mut().zip(row.chunks_mut(strip * per_point)) {
                tile.out.push(stretch);
            }
        }
        each_chunk(shared, &mut tiles, 1, &|_, tile| work(&mut tile[0]));
    });
}
