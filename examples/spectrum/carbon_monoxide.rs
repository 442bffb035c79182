//! A long line list that needs no download: the fundamental band of CO, and a crowd of its copies.

use voigt_gpu::linelist::{LineList, ReadOptions, Result};

/// `count` lines: the fundamental, then made-up copies of it, each weaker than the last and moved
/// down as hot bands are.
pub fn crowd(count: usize) -> Result<LineList> {
    let (band, mut rng) = (LineList::illustration()?, fastrand::Rng::with_seed(1));
    let drops = Vec::from_iter((0..=count / band.len()).map(|k| k.min(1) as f64 * rng.f64()));
    let mut columns = Vec::new();
    for name in band.column_names() {
        let original = band.column(&name)?;
        let value = |index: usize| {
            let (copy, value) = (index / band.len(), original[index % band.len()]);
            match &*name {
                "nu" => value - 100.0 * drops[copy],
                "sw" => value / ((copy + 1) as f64).powi(2),
                _ => value,
            }
        };
        let values = Vec::from_iter((0..count).map(value));
        columns.push((name, values));
    }
    let columns = Vec::from_iter(columns.iter().map(|(name, values)| (&**name, &**values)));
    LineList::from_columns(&columns, &ReadOptions::default())
}
