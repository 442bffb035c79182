//! `voigt devices`, `voigt check` and `voigt shaders`.

use std::process::Command;

use libtest_mimic::Trial;
use voigt_gpu::Gpu;
use voigt_gpu::gpu::wgsl;

use crate::harness::on_gpu;
use crate::support::test;

pub fn tests() -> Vec<Trial> {
    vec![
        on_gpu("devices_marks_the_default_adapter", devices),
        on_gpu("check_passes_and_names_the_adapter", check),
        on_gpu("an_unknown_adapter_name_is_refused_with_the_choices", unknown_name),
        test("having_no_adapter_is_explained", no_adapter),
        test("shaders_writes_the_library_and_the_modules", shaders),
    ]
}

/// Success, standard output and standard error.
fn voigt(arguments: &[&str], variables: &[(&str, &str)]) -> (bool, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_voigt"));
    let output = command.args(arguments).envs(variables.iter().copied()).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.success(), out, err)
}

fn devices(gpu: Gpu) {
    let (success, out, err) = voigt(&["devices"], &[]);
    assert!(success, "{err}");
    let marked: Vec<_> = out.lines().filter(|line| line.starts_with('*')).collect();
    assert!(matches!(marked[..], [line] if line.contains(gpu.name())), "{out}");
    let (_, out, _) = voigt(&["devices"], &[("VOIGT_ADAPTER", "0")]);
    assert!(out.lines().any(|line| line.starts_with("* 0 ")), "{out}");
    let (success, _, err) = voigt(&["check"], &[("VOIGT_ADAPTER", "99")]);
    assert!(!success && err.contains("VOIGT_ADAPTER=99 is no adapter's number: 0 is"), "{err}");
}

fn check(gpu: Gpu) {
    let (success, out, err) = voigt(&["check"], &[]);
    assert!(success && out.contains(gpu.name()), "{out}{err}");
    assert_eq!(out.contains("software driver"), !gpu.is_hardware());
    assert_eq!(out.contains("2e-15"), gpu.supports_f64());
    assert!(out.contains("spectrum") && out.contains("100000 lines"), "{out}");
}

fn shaders() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("new/wgsl");
    for _ in 0..2 {
        let (success, _, err) = voigt(&["shaders", folder.to_str().unwrap()], &[]);
        assert!(success, "{err}");
    }
    let read = |name| std::fs::read_to_string(folder.join(name)).unwrap();
    assert_eq!([read("voigt.f32.wgsl"), read("voigt.f64.wgsl")], [wgsl::<f32>(), wgsl::<f64>()]);
    assert!(read("w_grid.f64.wgsl").contains("fn w_grid("));
    assert_eq!(folder.read_dir().unwrap().count(), voigt_gpu::shaders::files().len());

    let file = folder.join("voigt.f32.wgsl");
    let (success, _, err) = voigt(&["shaders", file.to_str().unwrap()], &[]);
    assert!(
        !success && err.contains("cannot make the folder") && err.contains("voigt.f32"),
        "{err}"
    );
}

fn unknown_name(gpu: Gpu) {
    let (success, _, err) = voigt(&["check"], &[("WGPU_ADAPTER_NAME", "abacus")]);
    assert!(!success && err.contains("abacus") && err.contains(gpu.name()), "{err}");
}

fn no_adapter() {
    // A backend that this platform lacks.
    let variables = [("WGPU_BACKEND", if cfg!(windows) { "metal" } else { "dx12" })];
    let (success, _, err) = voigt(&["check"], &variables);
    assert!(
        !success && err.contains("no GPU adapter") && err.contains("mesa-vulkan-drivers"),
        "{err}"
    );
    let (success, out, _) = voigt(&["devices"], &variables);
    assert!(success && out.contains("no GPU adapter"), "{out}");
}
