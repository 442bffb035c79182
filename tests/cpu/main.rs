//! The CPU path against independent references, and its properties.

mod accuracy;
mod batches;
mod properties;
#[path = "../support/mod.rs"]
mod support;

fn main() -> std::process::ExitCode {
    let tests = [accuracy::tests(), batches::tests(), properties::tests()];
    support::run(tests.into_iter().flatten().collect())
}
