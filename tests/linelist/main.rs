//! Line lists, and the spectra that are computed from them.

/// The tests among the named functions, each under its module's name.
macro_rules! tests {
    ($($function:ident),* $(,)?) => {{
        let area = module_path!().rsplit("::").next().unwrap();
        vec![$(crate::support::test(format!("{area}::{}", stringify!($function)), $function)),*]
    }};
}

mod absorption;
mod choices;
mod containers;
mod copies;
mod definitions;
mod exomol;
mod fixtures;
mod hitran;
mod made_up;
mod memory;
mod named;
mod own;
mod physics;
mod real_lists;
mod repeats;
mod round_trips;
#[path = "../support/mod.rs"]
mod support;

use std::fmt::Debug;
use std::ops::ControlFlow;
use std::path::Path;

use fixtures::Folder;
use voigt_gpu::absorption::{Request, Source, compute};
use voigt_gpu::linelist::{Conditions, Files, LineList, Note, ReadOptions, Result};
use voigt_gpu::spectrum::{Device, Line};

fn main() -> std::process::ExitCode {
    let tests = [
        absorption::tests(),
        choices::tests(),
        containers::tests(),
        copies::tests(),
        definitions::tests(),
        exomol::tests(),
        hitran::tests(),
        memory::tests(),
        named::tests(),
        own::tests(),
        physics::tests(),
        real_lists::tests(),
        repeats::tests(),
        round_trips::tests(),
    ];
    support::run(tests.into_iter().flatten().collect())
}

fn load<P: AsRef<Path>>(paths: &[P], choose: impl FnOnce(&mut ReadOptions)) -> Result<LineList> {
    let mut options = ReadOptions::default();
    choose(&mut options);
    Files::open(paths, &options)?.load(|_| ControlFlow::Continue(()))
}

/// The list in a file of this name and content.
fn read(name: &str, content: impl AsRef<[u8]>) -> Result<LineList> {
    LineList::open(Folder::new().write(name, content))
}

fn lines_at(list: &LineList, kelvin: f64, atm: f64) -> Vec<Line> {
    list.lines(&Conditions::new(kelvin, atm)).unwrap()
}

/// The warnings of a table of spectra, but for those about its one point.
fn warnings(list: &LineList, conditions: &[Conditions]) -> Vec<Note> {
    let mut request = Request::default();
    request.conditions = conditions.into();
    (request.range, request.step) = (Some((0.0, 0.0)), Some(1.0));
    let spectra =
        compute(Source::List(list), &request, &Device::Cpu, |_| ControlFlow::Continue(()));
    let is_wanted = |note: &Note| note.is_warning && !note.message.contains("outside the range");
    spectra.unwrap().notes.into_iter().filter(is_wanted).collect()
}

#[track_caller]
fn assert_refused<T: Debug>(outcome: Result<T>, words: &[&str]) {
    let message = outcome.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message:?} lacks some of {words:?}");
}

#[track_caller]
fn assert_noted(notes: &[Note], start: &str, words: &str) {
    let fits = |text: String| text.starts_with(start) && text.contains(words);
    assert!(notes.iter().map(ToString::to_string).any(fits), "no {start} {words:?} in {notes:?}");
}
