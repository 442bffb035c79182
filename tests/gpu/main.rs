//! The GPU path on the adapter that `Gpu::new` picks. `scripts/test` runs this once a driver.

mod accuracy;
mod batches;
#[cfg(feature = "cli")]
mod commands;
mod divisions;
mod failures;
mod harness;
mod interop;
mod properties;
mod shaders;
#[path = "../support/mod.rs"]
mod support;

fn main() -> std::process::ExitCode {
    let tests = [
        accuracy::tests(),
        batches::tests(),
        #[cfg(feature = "cli")]
        commands::tests(),
        divisions::tests(),
        failures::tests(),
        interop::tests(),
        properties::tests(),
        shaders::tests(),
    ];
    support::run(tests.into_iter().flatten().collect())
}
