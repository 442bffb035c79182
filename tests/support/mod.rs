//! What the test binaries share: the switches of the environment, tolerances, points and tables.

#![allow(dead_code, reason = "each test binary uses a part")]

pub mod contract;
#[cfg(feature = "gpu")]
pub mod division;
pub mod points;
pub mod tables;

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use libtest_mimic::{Arguments, Completion, Trial};

/// Something that a test needs, or the reason why this machine lacks it.
pub type Need<T> = Result<T, String>;

/// The folder that holds `lines/`, `cases/` and `reference/`.
pub fn test_data() -> Need<PathBuf> {
    path_from("VOIGT_TEST_DATA")
}

/// An interpreter with the packages of `tools/requirements.txt`.
pub fn python() -> Need<PathBuf> {
    path_from("VOIGT_TEST_PYTHON")
}

fn path_from(variable: &str) -> Need<PathBuf> {
    let value = std::env::var_os(variable).filter(|value| !value.is_empty());
    value.map(PathBuf::from).ok_or_else(|| format!("{variable} is not set"))
}

/// The default adapter. With `VOIGT_REQUIRE_GPU=1`, having none stops the whole run. With
/// `VOIGT_TEST_DIVISION`, its divisions are perturbed.
#[cfg(feature = "gpu")]
pub fn gpu() -> Need<voigt_gpu::Gpu> {
    static GPU: std::sync::OnceLock<Need<voigt_gpu::Gpu>> = std::sync::OnceLock::new();
    let gpu = GPU.get_or_init(|| {
        let gpu = voigt_gpu::Gpu::new().map_err(|error| error.to_string())?;
        Ok(division::Division::from_environment().map_or(gpu.clone(), |way| way.on(&gpu)))
    });
    if let Err(reason) = gpu {
        let required = std::env::var("VOIGT_REQUIRE_GPU").is_ok_and(|value| value == "1");
        assert!(!required, "VOIGT_REQUIRE_GPU is set, but: {reason}");
    }
    gpu.clone()
}

/// A test that fails by panicking.
pub fn test(name: impl Into<String>, body: impl FnOnce() + Send + 'static) -> Trial {
    test_with(name, Ok(()), |()| body())
}

/// A test that is reported as ignored, with the reason, if its need is not met.
pub fn test_with<T: Send + 'static>(
    name: impl Into<String>,
    need: Need<T>,
    body: impl FnOnce(T) + Send + 'static,
) -> Trial {
    let name = name.into();
    Trial::ignorable_test(name.clone(), move || {
        Ok(need.map_or_else(Completion::ignored_with, |met| {
            let _running = watch_for_hang(name);
            body(met);
            Completion::Completed
        }))
    })
}

/// Ends the process, naming the test, unless the result is dropped within ten minutes.
fn watch_for_hang(name: String) -> mpsc::Sender<()> {
    let (running, ended) = mpsc::channel();
    std::thread::spawn(move || {
        if ended.recv_timeout(Duration::from_secs(600)) == Err(RecvTimeoutError::Timeout) {
            eprintln!("test {name} hangs");
            // `exit` would run the drivers' handlers, which may wait for the same thing.
            std::process::abort();
        }
    });
    running
}

/// The `main` of a test binary.
pub fn run(tests: Vec<Trial>) -> std::process::ExitCode {
    libtest_mimic::run(&Arguments::from_args(), tests).exit_code()
}
