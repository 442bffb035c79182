//! The files that a user names, and the passes over them.

pub(super) mod packing;
mod ranges;
pub(super) mod ready;

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::census::{Census, Sink};
use super::exomol::{Dataset, Selection};
use super::hapi::Header;
use super::names::{has_extension, plain_name};
use super::options::OwnPartition;
use super::repeats::counted_twice;
use super::store::Store;
use super::stored::Packed;
use super::text::zip::Archive;
use super::text::{Text, check_expansion};
use super::{Error, LineList, Note, Progress, ReadOptions, Result, Stage, archive, single, tell};

/// Line lists on disk or in memory, which can be streamed or loaded any number of times.
#[derive(Debug)]
pub struct Files {
    store: Store,
    inputs: Vec<Input>,
    options: ReadOptions,
    partitions: Vec<OwnPartition>,
}

#[derive(Debug)]
enum Input {
    /// HITRAN records, a table or an archive of them: the content decides, when it is read.
    Single {
        path: PathBuf,
        header: Option<Box<Header>>,
    },
    Exomol(Box<Dataset>),
    Packed(Packed),
}

impl Files {
    /// Finds the lists at `paths` and reads the small files that describe them.
    ///
    /// A path is a file of HITRAN's records or named parameters, a CSV of one's own lines, a zip
    /// archive of these, or an ExoMol folder or file. Any of them may be compressed with bzip2 or
    /// gzip. Or it is a list that [`pack`](super::pack) wrote.
    ///
    /// # Errors
    ///
    /// If a file is missing, damaged or named twice, or the options do not suit the files.
    pub fn open<P: AsRef<Path>>(
        paths: impl IntoIterator<Item = P>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let paths = Vec::from_iter(paths.into_iter().map(|path| path.as_ref().to_owned()));
        Self::open_in(Store::Disk, &paths, options)
    }

    /// [`open`](Self::open), with `contents` in place of the disk: each file's path and bytes.
    ///
    /// `paths` name some of those files, or folders that their paths imply. The rest are read only
    /// if they belong to what is named, as a header does to its table.
    ///
    /// ```
    /// use voigt_gpu::linelist::{Files, ReadOptions};
    ///
    /// let text = "centre,strength,sigma,gamma\n2100,1,0.002,0.05\n";
    /// let contents = vec![("lines.csv".into(), text.into())];
    /// let files = Files::open_in_memory(contents, &["lines.csv".into()], &ReadOptions::default())?;
    /// # Ok::<(), voigt_gpu::linelist::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`open`](Self::open), or if two files have the same path.
    pub fn open_in_memory(
        contents: Vec<(PathBuf, Vec<u8>)>,
        paths: &[PathBuf],
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::open_in(Store::holding(contents)?, paths, options)
    }

    fn open_in(store: Store, paths: &[PathBuf], options: &ReadOptions) -> Result<Self> {
        let (mut singles, mut exomol) = (Vec::new(), Selection::new(&store));
        let mut packed = HashMap::new();
        let mut inputs = Vec::new();
        for path in paths {
            store.find(path).map_err(|error| Error::io(path, error))?;
            if Packed::seems_to_be(&store, path)? {
                let list = Packed::open(store.open(path)?, path)?;
                if let Some(first) = packed.insert(list.checksum(), path.to_owned()) {
                    return Err(counted_twice(path, &first));
                }
                inputs.push(Input::Packed(list));
            } else if !exomol.claim(path) {
                singles.push(path.to_owned());
            }
        }
        inputs.extend(single_inputs(&store, singles)?);
        let datasets = exomol.datasets()?;
        if datasets.is_empty()
            && !packed.is_empty()
            && (options.mass.is_some() || options.default_width.is_some())
        {
            return Err(Error::invalid(
                "a mass or a default width is given when a list is packed, not after",
            ));
        }
        options.check(datasets.len())?;
        for members in datasets {
            inputs.push(Input::Exomol(Box::new(Dataset::open(members, options)?)));
        }
        if inputs.is_empty() {
            return Err(Error::invalid("no line list was given"));
        }
        let partitions = options.read_partitions(&store)?;
        Ok(Self { store, inputs, options: options.clone(), partitions })
    }

    /// Every file that is read, including those found beside the ones named.
    pub fn paths(&self) -> Vec<&Path> {
        let mut paths: Vec<&Path> = self.options.partitions.iter().map(|p| &*p.path).collect();
        for input in &self.inputs {
            paths.extend(input.bulk());
            match input {
                Input::Single { header, .. } => paths.extend(header.iter().map(|h| &*h.path)),
                Input::Exomol(dataset) => paths.extend(dataset.small_files()),
                Input::Packed(_) => {}
            }
        }
        paths
    }

    /// Reads every line into memory.
    ///
    /// # Errors
    ///
    /// Those of [`stream`](Self::stream), and [`Error::Invalid`] if the lines take 64 MiB more than
    /// a hundred times the size of their files, as no real list does.
    pub fn load(&self, mut progress: impl FnMut(Progress) -> ControlFlow<()>) -> Result<LineList> {
        let (mut transitions, mut own) = (Vec::new(), Vec::new());
        let list = self.pass(&mut |mut part, bytes, fraction| {
            let room = transitions.try_reserve(part.transitions.len());
            room.and(own.try_reserve(part.own.len()))
                .map_err(|_| Error::invalid("the line list does not fit in memory"))?;
            transitions.append(&mut part.transitions);
            own.append(&mut part.own);
            check_expansion(size_of_val(&transitions[..]) + size_of_val(&own[..]), bytes)?;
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
        self.pass(&mut |part, _, fraction| visit(part, fraction))
    }

    /// [`read`](Self::read), with the bytes that have been read too.
    fn pass(&self, visit: &mut dyn FnMut(LineList, u64, f64) -> Result<()>) -> Result<LineList> {
        let mut census = self.census();
        self.pass_with(&mut census, visit)?;
        census.close()
    }

    fn census(&self) -> Census<'_> {
        let has_exomol = self.inputs.iter().any(|input| match input {
            Input::Packed(list) => list.has_exomol(),
            other => matches!(other, Input::Exomol(_)),
        });
        Census::new(&self.options, &self.partitions, has_exomol)
    }

    fn pass_with(
        &self,
        census: &mut Census,
        visit: &mut dyn FnMut(LineList, u64, f64) -> Result<()>,
    ) -> Result<()> {
        let store = &self.store;
        let size =
            |input: &Input| input.bulk().into_iter().map(|path| store.size(path)).sum::<u64>();
        let total: u64 = self.inputs.iter().map(size).sum();
        let mut done = 0;
        census.expect_files(self.inputs.len());
        for input in &self.inputs {
            let sink: Sink = &mut |part, bytes| match total {
                0 => visit(part, bytes, 0.0),
                _ => visit(part, done + bytes, ((done + bytes) as f64 / total as f64).min(1.0)),
            };
            match input {
                Input::Single { path, header } => match Archive::open(store, path)? {
                    Some(archive) => archive::read(path, &archive, census, sink)?,
                    None => {
                        single::read(Text::open(store, path)?, header.as_deref(), census, sink)?
                    }
                },
                Input::Exomol(dataset) => dataset.read(census, sink)?,
                Input::Packed(list) => {
                    list.read(&self.options, self.inputs.len() == 1, census, sink)?
                }
            }
            done += size(input);
        }
        Ok(())
    }

    /// The number of wanted lines in the packed lists, whatever part of them a pass reads.
    pub(crate) fn packed_count(&self) -> Result<u64> {
        self.packed().map(|list| list.count(&self.options)).sum()
    }

    /// Whether the lines are one's own, in any unit, rather than a molecule's. It is `None` for a
    /// pipe, which only reading could tell.
    ///
    /// # Errors
    ///
    /// If the start of the first file cannot be read.
    #[cfg(feature = "table")]
    #[doc(hidden)]
    pub fn are_own_lines(&self) -> Result<Option<bool>> {
        let store = &self.store;
        Ok(match &self.inputs[0] {
            Input::Packed(list) => Some(list.has_own_lines()),
            Input::Single { path, header: None } if store.is_file(path) => {
                let text = match Archive::open(store, path)? {
                    Some(archive) => archive::first_list(&archive)?,
                    None => Some(Text::open(store, path)?),
                };
                Some(text.is_some_and(|text| {
                    matches!(super::own::Table::recognise(path, &text.head()), Ok(Some(_)))
                }))
            }
            Input::Single { header: None, .. } => None,
            _ => Some(false),
        })
    }

    /// Whether some file, such as a pipe, can be read only once.
    pub(crate) fn is_fleeting(&self) -> bool {
        self.inputs.iter().flat_map(Input::bulk).any(|path| !self.store.is_file(path))
    }
}

impl Input {
    /// The files that every pass reads.
    fn bulk(&self) -> Vec<&Path> {
        match self {
            Self::Single { path, .. } => vec![path],
            Self::Exomol(dataset) => dataset.bulk(),
            Self::Packed(list) => vec![&list.path],
        }
    }
}

/// The table that a named header is for: one of its name that was named too, or the one beside it.
fn described_by(store: &Store, header: &Path, named: &[PathBuf]) -> Result<PathBuf> {
    let beside =
        Vec::from_iter(["data", "par"].iter().filter_map(|kind| store.companion(header, kind)));
    let stem = |path: &Path| Path::new(&plain_name(path)).with_extension("");
    let is_beside =
        |path: &&PathBuf| beside.iter().any(|other| store.identity(other) == store.identity(path));
    let namesakes = || named.iter().filter(|path| stem(path) == stem(header));
    let is_table = |path: &&PathBuf| has_extension(path, "data") || beside.is_empty();
    let chosen = namesakes().filter(is_beside).min_by_key(|path| !has_extension(path, "data"));
    match (chosen.or_else(|| namesakes().find(is_table)), &beside[..]) {
        (Some(data), _) | (None, [data]) => Ok(data.clone()),
        (None, [data, par]) => {
            let (data, par) = (data.display(), par.display());
            Err(Error::in_file(header, format!("both {data} and {par} could serve: name one")))
        }
        (None, _) => Err(Error::in_file(header, "there is no .data file beside it")),
    }
}

fn single_inputs(store: &Store, paths: Vec<PathBuf>) -> Result<Vec<Input>> {
    // A pattern such as `o2.*` names a table twice: by its data and by its header.
    let (headers, mut paths): (Vec<_>, Vec<_>) =
        paths.into_iter().partition(|path| has_extension(path, "header"));
    let mut named_headers = HashMap::new();
    for header in headers {
        let data = described_by(store, &header, &paths)?;
        named_headers.insert(store.identity(&data), header);
        if !paths.iter().any(|path| store.identity(path) == store.identity(&data)) {
            paths.push(data);
        }
    }
    let mut seen = HashMap::new();
    for path in &paths {
        let unpacked =
            archive::unpacked_paths(store, path)?.into_iter().filter(|copy| copy != path);
        seen.extend(unpacked.map(|copy| (store.identity(&copy), path.clone())));
    }
    let input = |path: PathBuf| {
        if let Some(first) = seen.insert(store.identity(&path), path.clone()) {
            return Err(counted_twice(&path, &first));
        }
        let beside =
            || has_extension(&path, "data").then(|| store.companion(&path, "header")).flatten();
        let header = named_headers.remove(&store.identity(&path)).or_else(beside);
        let header = header.map(|path| Header::read(Text::open(store, &path)?)).transpose()?;
        Ok(Input::Single { header: header.map(Box::new), path })
    };
    paths.into_iter().map(input).collect()
}
