//! Finds the lines that two files have in common, whatever their names, formats and order.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use super::names::plain_name;
use super::{Error, Note, Result, counted};

/// The most lines that are remembered. Of more, an even sample is.
const SAMPLE: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Repeats {
    files: Vec<File>,
    /// The first file of each line whose hash begins with `zeros` zero bits.
    sample: HashMap<u64, usize>,
    zeros: u32,
    /// For two files, about how many lines of the second are in the first.
    shared: BTreeMap<[usize; 2], u64>,
}

struct File {
    path: PathBuf,
    /// The number of its lines, and the sum of their hashes.
    content: (u64, u64),
}

impl Repeats {
    pub(super) fn begin(&mut self, path: &Path) {
        self.files.push(File { path: path.into(), content: (0, 0) });
    }

    /// Takes lines of the file that was begun last, each as the numbers that tell it from others.
    pub(super) fn add(&mut self, lines: impl Iterator<Item = [f64; 4]>) {
        let Some(index) = self.files.len().checked_sub(1) else { return };
        for hash in lines.map(hash) {
            let (count, sum) = &mut self.files[index].content;
            (*count, *sum) = (*count + 1, sum.wrapping_add(hash));
            if hash.leading_zeros() >= self.zeros {
                self.remember(hash, index);
            }
        }
    }

    fn remember(&mut self, hash: u64, file: usize) {
        let first = *self.sample.entry(hash).or_insert(file);
        if first != file {
            *self.shared.entry([first, file]).or_default() += 1 << self.zeros;
        }
        if self.sample.len() > SAMPLE {
            self.zeros += 1;
            self.sample.retain(|hash, _| hash.leading_zeros() >= self.zeros);
        }
    }

    /// Refuses a file that is another's copy under the same name, and warns of any other overlap.
    pub(super) fn close(self) -> Result<Vec<Note>> {
        let mut seen = HashMap::new();
        for File { path, content } in self.files.iter().filter(|file| file.content.0 > 0) {
            if let Some(first) = seen.insert((plain_name(path), content), path) {
                return Err(counted_twice(path, first));
            }
        }
        let warning = |(pair, &lines): (&[usize; 2], &u64)| {
            let [first, second] = pair.map(|index| &self.files[index]);
            let lines = match self.zeros {
                _ if first.content == second.content => "all their lines".into(),
                0 => counted(lines, "line"),
                _ => format!("about {}", counted(lines, "line")),
            };
            let (first, second) = (first.path.display(), second.path.display());
            Note::warning(format!("{first} and {second} have {lines} in common, which count twice"))
        };
        Ok(self.shared.iter().map(warning).collect())
    }
}

pub(super) fn counted_twice(path: &Path, first: &Path) -> Error {
    let fault = format!("it is the same list as {}", first.display());
    Error::in_file(path, format!("{fault}, and its lines would count twice"))
}

/// Quick enough for every line of a long list, as the standard library's is not.
#[inline]
fn hash(numbers: [f64; 4]) -> u64 {
    const ODD: u128 = 0x9e37_79b9_7f4a_7c15;
    numbers.iter().fold(1, |state, number| {
        let product = u128::from(state ^ number.to_bits()) * ODD;
        (product >> 64) as u64 ^ product as u64
    })
}
