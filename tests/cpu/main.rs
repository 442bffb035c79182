//! The CPU path against independent references, and its properties.

mod accuracy;
mod axes;
mod batches;
mod properties;
#[path = "../support/mod.rs"]
mod support;

fn main() -> std::process::ExitCode {
    let tests = [accuracy::tests(), axes::tests(), batches::tests(), properties::tests()];
    support::run(tests.into_iter().flatten().collect())
}
