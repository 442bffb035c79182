//! The files that a user names, and the passes over them.

use std::collections::HashMap;
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::census::{Census, OwnPartition};
use super::error::quoted;
use super::exomol::{Dataset, Selection};
use super::hapi::Header;
use super::hitran::{self, Layout};
use super::names::{companion, has_extension, identity};
use super::own::Table;
use super::partition::PartitionSum;
use super::text::Text;
use super::{Error, LineList, Note, PartitionFile, Progress, Result, Shares, Stage, tell};

/// What must be chosen before lines are read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Keeps only this molecule: HITRAN's formula or number, or ExoMol's name (`12C-16O`).
    pub molecule: Option<String>,
    /// The gases that broaden ExoMol lines, as `.broad` files name them, adding up to 1. With none,
    /// the defaults of the `.def` file apply.
    pub broadeners: Shares,
    /// Partition sums to use in place of TIPS-2025 or a `.pf` file.
    pub partitions: Vec<PartitionFile>,
}

/// Line lists on disk, which can be streamed or loaded any number of times.
#[derive(Debug)]
pub struct Files {
    inputs: Vec<Input>,
    options: ReadOptions,
    partitions: Vec<OwnPartition>,
}

#[derive(Debug)]
enum Input {
    /// HITRAN records or a CSV: the content decides, when it is read.
    Single {
        path: PathBuf,
        header: Option<Header>,
    },
    Exomol(Dataset),
}

/// Takes each part of a list, with the number of bytes of its input that have been read.
pub(super) type Sink<'a> = &'a mut dyn FnMut(LineList, u64) -> Result<()>;

impl Files {
    /// Finds the lists at `paths` and reads the small files that describe them.
    ///
    /// A path is a file of HITRAN records, a CSV of one's own lines, or an ExoMol folder, `.def` or
    /// `.trans`. Any file may be compressed with bzip2 or gzip.
    ///
    /// # Errors
    ///
    /// If a file is missing, damaged or named twice, or the options do not suit the files.
    pub fn open<P: AsRef<Path>>(
        paths: impl IntoIterator<Item = P>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (mut singles, mut exomol) = (Vec::new(), Selection::default());
        for path in paths {
            let path = path.as_ref();
            fs::metadata(path).map_err(|error| Error::io(path, error))?;
            if !exomol.claim(path)? {
                singles.push(path.to_owned());
            }
        }
        let mut inputs = single_inputs(singles)?;
        let datasets = exomol.open(&options.broadeners)?;
        if datasets.is_empty() && options.broadeners != Shares::default() {
            let reason = "broadeners are for ExoMol lists; HITRAN's have air and self widths";
            return Err(Error::invalid(reason));
        }
        inputs.extend(datasets.into_iter().map(Input::Exomol));
        if inputs.is_empty() {
            return Err(Error::invalid("no line list was given"));
        }
        let read =
            |file: &PartitionFile| Ok((file.isotopologue.clone(), PartitionSum::read(&file.path)?));
        let partitions = options.partitions.iter().map(read).collect::<Result<_>>()?;
        Ok(Self { inputs, options: options.clone(), partitions })
    }

    /// Every file that is read, including those found beside the ones named.
    pub fn paths(&self) -> Vec<&Path> {
        let mut paths: Vec<&Path> = self.options.partitions.iter().map(|p| &*p.path).collect();
        for input in &self.inputs {
            paths.extend(input.bulk());
            match input {
                Input::Single { header, .. } => paths.extend(header.iter().map(|h| &*h.path)),
                Input::Exomol(dataset) => paths.extend(dataset.small_files()),
            }
        }
        paths
    }

    /// Reads every line into memory.
    ///
    /// # Errors
    ///
    /// Those of [`stream`](Self::stream).
    pub fn load(&self, mut progress: impl FnMut(Progress) -> ControlFlow<()>) -> Result<LineList> {
        let (mut transitions, mut own) = (Vec::new(), Vec::new());
        let list = self.read(&mut |mut part, fraction| {
            let room = transitions.try_reserve(part.transitions.len());
            room.and(own.try_reserve(part.own.len()))
                .map_err(|_| Error::invalid("the line list does not fit in memory"))?;
            transitions.append(&mut part.transitions);
            own.append(&mut part.own);
            tell(&mut progress, Stage::Loading, fraction)
        })?;
        Ok(LineList { transitions, own, ..list })
    }

    /// Hands `visit` the lines in order, a few megabytes at a time, and returns the notes.
    ///
    /// A part knows the molecules of all the parts before it, so [`LineList::lines`] refuses an
    /// unstated mixture here as it does for a whole list.
    ///
    /// # Errors
    ///
    /// [`Error::Format`] at the first damaged record, [`Error::Io`], [`Error::Invalid`] if the
    /// options do not suit the lines, and any error of `visit`.
    pub fn stream(&self, mut visit: impl FnMut(LineList) -> Result<()>) -> Result<Vec<Note>> {
        Ok(self.read(&mut |part, _| visit(part))?.notes)
    }

    /// Streams the parts, each with the fraction that is done. Returns the species and the notes,
    /// as a list with no lines.
    pub(crate) fn read(
        &self,
        visit: &mut dyn FnMut(LineList, f64) -> Result<()>,
    ) -> Result<LineList> {
        let size = |input: &Input| input.bulk().into_iter().map(file_size).sum::<u64>();
        let total: u64 = self.inputs.iter().map(size).sum();
        let mut census = Census::new(self.options.molecule.as_deref(), &self.partitions);
        let mut done = 0;
        for input in &self.inputs {
            let sink: Sink = &mut |part, bytes| match total {
                0 => visit(part, 0.0),
                _ => visit(part, ((done + bytes) as f64 / total as f64).min(1.0)),
            };
            match input {
                Input::Single { path, header } => {
                    read_single(path, header.as_ref(), &mut census, sink)?
                }
                Input::Exomol(dataset) => dataset.read(&mut census, sink)?,
            }
            done += size(input);
        }
        census.close()
    }

    /// Whether some file, such as a pipe, can be read only once.
    pub(crate) fn is_fleeting(&self) -> bool {
        self.inputs.iter().flat_map(Input::bulk).any(|path| !path.is_file())
    }
}

impl Input {
    /// The files that every pass reads.
    fn bulk(&self) -> Vec<&Path> {
        match self {
            Self::Single { path, .. } => vec![path],
            Self::Exomol(dataset) => dataset.bulk(),
        }
    }
}

pub(super) fn file_size(path: &Path) -> u64 {
    fs::metadata(path).map_or(0, |metadata| metadata.len())
}

fn single_inputs(paths: Vec<PathBuf>) -> Result<Vec<Input>> {
    // A pattern such as `o2.*` names a table twice: by its data and by its header.
    let (headers, mut paths): (Vec<_>, Vec<_>) =
        paths.into_iter().partition(|path| has_extension(path, "header"));
    let mut named_headers = HashMap::new();
    for header in headers {
        let data = companion(&header, "data").or_else(|| companion(&header, "par"));
        let data =
            data.ok_or_else(|| Error::in_file(&header, "there is no .data file beside it"))?;
        named_headers.insert(identity(&data), header);
        if !paths.iter().any(|path| identity(path) == identity(&data)) {
            paths.push(data);
        }
    }
    let mut seen = HashMap::new();
    let input = |path: PathBuf| {
        if let Some(first) = seen.insert(identity(&path), path.clone()) {
            let fault = format!("it is the same list as {}", first.display());
            return Err(Error::in_file(&path, format!("{fault}, and its lines would count twice")));
        }
        let beside = || has_extension(&path, "data").then(|| companion(&path, "header")).flatten();
        let header = named_headers.remove(&identity(&path)).or_else(beside);
        Ok(Input::Single { header: header.as_deref().map(Header::read).transpose()?, path })
    };
    paths.into_iter().map(input).collect()
}

fn read_single(
    path: &Path,
    header: Option<&Header>,
    census: &mut Census,
    sink: Sink,
) -> Result<()> {
    let text = Text::open(path)?;
    let head = text.head();
    let Some(first) = head.first() else {
        return Err(Error::in_file(path, "the file holds no lines"));
    };
    let layout = header.map_or_else(Layout::standard, |header| header.layout.clone());
    let layout = layout.keeping_only(census.molecule);
    if header.is_none() && layout.parse(first).is_err() {
        if let Some(table) = Table::recognise(path, &head)? {
            return table.read(text, census, sink);
        }
        let is_named_so = has_extension(path, "par") || has_extension(path, "data");
        if !is_named_so && !head.iter().any(|record| layout.resembles(record)) {
            let reason = format!(
                "this is neither HITRAN records, nor part of an ExoMol dataset, nor a CSV with \
                 the columns centre, strength, sigma and gamma; it begins {}",
                quoted(first)
            );
            return Err(Error::in_file(path, reason));
        }
    }
    let mut count = 0;
    let parse = |record: &[u8]| layout.parse(record);
    text.aligned_to(hitran::FULL_WIDTH).parse(parse, |transitions, bytes| {
        count += transitions.len() as u64;
        sink(census.admit(transitions)?, bytes)
    })?;
    match header.and_then(|header| header.rows) {
        Some(rows) if count < rows => Err(Error::in_file(
            path,
            format!("the table seems cut short: it has {count} rows, and its header says {rows}"),
        )),
        _ => Ok(()),
    }
}
