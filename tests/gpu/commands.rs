//! `voigt devices` and `voigt check`.

use std::process::Command;

use libtest_mimic::Trial;
use voigt_gpu::Gpu;

use crate::harness::on_gpu;
use crate::support::test;

pub fn tests() -> Vec<Trial> {
    vec![
        on_gpu("devices_marks_the_default_adapter", devices),
        on_gpu("check_passes_and_names_the_adapter", check),
        on_gpu("an_unknown_adapter_name_is_refused_with_the_choices", unknown_name),
        test("having_no_adapter_is_explained", no_adapter),
    ]
}

/// Success, standard output and standard error.
fn voigt(subcommand: &str, variables: &[(&str, &str)]) -> (bool, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_voigt"));
    let output = command.arg(subcommand).envs(variables.iter().copied()).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.success(), out, err)
}

fn devices(gpu: Gpu) {
    let (success, out, err) = voigt("devices", &[]);
    assert!(success, "{err}");
    let marked: Vec<_> = out.lines().filter(|line| line.starts_with('*')).collect();
    assert!(matches!(marked[..], [line] if line.contains(gpu.name())), "{out}");
}

fn check(gpu: Gpu) {
    let (success, out, err) = voigt("check", &[]);
    assert!(success && out.contains(gpu.name()), "{out}{err}");
    assert_eq!(out.contains("software driver"), !gpu.is_hardware());
    assert_eq!(out.contains("2e-15"), gpu.supports_f64());
}

fn unknown_name(gpu: Gpu) {
    let (success, _, err) = voigt("check", &[("WGPU_ADAPTER_NAME", "abacus")]);
    assert!(!success && err.contains("abacus") && err.contains(gpu.name()), "{err}");
}

fn no_adapter() {
    // A backend that this platform lacks.
    let variables = [("WGPU_BACKEND", if cfg!(windows) { "metal" } else { "dx12" })];
    let (success, _, err) = voigt("check", &variables);
    assert!(
        !success && err.contains("no GPU adapter") && err.contains("mesa-vulkan-drivers"),
        "{err}"
    );
    let (success, out, _) = voigt("devices", &variables);
    assert!(success && out.contains("no GPU adapter"), "{out}");
}
