//! Each failure is a typed error that names its cause.

use std::process::Command;

use libtest_mimic::Trial;
use voigt_gpu::gpu::wgpu::{self, Limits};
use voigt_gpu::{Complex32, Complex64, Error, Gpu, Result};

use crate::harness::*;
use crate::support::{self, test_with};

const OUT_OF_MEMORY: &str = "out_of_memory_is_an_error";

pub fn tests() -> Vec<Trial> {
    let on_host_memory = support::gpu().and_then(|gpu| {
        let lavapipe = gpu.device().adapter_info().driver == "llvmpipe";
        let can_be_limited = lavapipe && cfg!(target_os = "linux");
        can_be_limited.then_some(gpu).ok_or("only lavapipe's memory can be limited".to_owned())
    });
    vec![
        on_gpu("mismatched_lengths_are_named", mismatched_lengths),
        on_gpu("f64_without_the_feature_is_an_error", f64_without_the_feature),
        on_gpu("a_lost_device_is_an_error", lost_device),
        on_gpu("a_device_lost_in_mid_batch_is_an_error", lost_in_mid_batch),
        on_gpu("a_device_that_cannot_compute_is_an_error", cannot_compute),
        test_with(OUT_OF_MEMORY, on_host_memory, out_of_memory),
    ]
}

fn one_point(gpu: &Gpu) -> Result<()> {
    gpu.w_points(&[1.0], &[1.0], &mut [Complex32::ZERO])
}

fn mismatched_lengths(gpu: Gpu) {
    let (two, three) = ([1.0_f32; 2], [1.0_f32; 3]);
    let (mut complex, mut real) = ([Complex32::ZERO; 2], [0.0; 2]);
    let mut gradients = [Default::default(); 2];
    let cases = [
        (gpu.w_points(&two, &three, &mut complex), ("y", 3, 2)),
        (gpu.w_points(&three, &three, &mut complex), ("out", 2, 3)),
        (gpu.w_derivative_points(&two, &three, &mut complex), ("y", 3, 2)),
        (gpu.w_grid(&two, &three, &mut complex), ("out", 2, 6)),
        (gpu.voigt_points(&two, &three, &two, &mut real), ("sigma", 3, 2)),
        (gpu.voigt_grid(&two, &two, &three, &mut real), ("gamma", 3, 2)),
        (gpu.voigt_gradient_points(&two, &two, &three, &mut gradients), ("gamma", 3, 2)),
        (gpu.voigt_gradient_grid(&two, &two, &two, &mut gradients), ("out", 2, 4)),
    ];
    for (result, wanted) in cases {
        let Err(Error::LengthMismatch { name, found, expected, .. }) = result else {
            panic!("{result:?} in place of {wanted:?}");
        };
        assert_eq!((name, found, expected), wanted);
    }
    assert_eq!((complex, real), ([Complex32::ZERO; 2], [0.0; 2]));
}

fn f64_without_the_feature(like: Gpu) {
    let gpu = plain_device(&like, Limits::downlevel_defaults());
    assert!(!gpu.supports_f64());
    let error = gpu.w_points(&[1.0], &[1.0], &mut [Complex64::ZERO]).unwrap_err();
    assert!(matches!(error, Error::F64Unsupported { .. }), "{error:?}");
    assert!(error.to_string().contains(gpu.name()));
    one_point(&gpu).unwrap();
}

fn lost_device(like: Gpu) {
    let opens: [&dyn Fn() -> Gpu; 2] =
        [&|| Gpu::new().unwrap(), &|| plain_device(&like, Limits::downlevel_defaults())];
    for open in opens {
        for used_before in [false, true] {
            let gpu = open();
            if used_before {
                one_point(&gpu).unwrap();
            }
            gpu.device().destroy();
            let by_grid = gpu.voigt_grid(&[1.0_f32], &[1.0], &[1.0], &mut [0.0]);
            for result in [one_point(&gpu), by_grid, one_point(&gpu)] {
                assert!(matches!(result, Err(Error::DeviceLost { .. })), "{result:?}");
            }
        }
    }
}

/// Destroys the device once its queue has reported finished work `reports` more times.
///
/// wgpu reports from inside a submit or a wait. Another thread could strike while a buffer is
/// being read or written, and `destroy` would then panic.
fn destroy_after(gpu: Gpu, reports: u32) {
    match reports.checked_sub(1) {
        None => gpu.device().destroy(),
        Some(left) => gpu.queue().clone().on_submitted_work_done(move || destroy_after(gpu, left)),
    }
}

/// The loss strikes while the ring of buffers fills, and after it has turned.
fn lost_in_mid_batch(like: Gpu) {
    // 32 batches. However fast the device is, at most four reports come before the first batch
    // is written, and at most three batches are sent between two reports.
    let x = vec![1.0_f32; 1 << 23];
    let expected = w_points(&like, &x[..1], &x[..1])[0].re as f32;
    let mut most_written = 0;
    for reports in [1, 2, 3, 4, 8] {
        for gpu in [Gpu::new().unwrap(), plain_device(&like, Limits::downlevel_defaults())] {
            let mut out = vec![Complex32::ZERO; x.len()];
            destroy_after(gpu.clone(), reports);
            let result = gpu.w_points(&x, &x, &mut out);
            assert!(matches!(result, Err(Error::DeviceLost { .. })), "{reports}: {result:?}");
            let written = out.iter().take_while(|w| w.re == expected).count();
            assert!(out[written..].iter().all(|&w| w == Complex32::ZERO), "a wrong value");
            most_written = most_written.max(written);
        }
    }
    assert!((1..x.len()).contains(&most_written), "no loss came between two batches");
}

fn cannot_compute(like: Gpu) {
    let gpu = plain_device(&like, Limits::downlevel_webgl2_defaults());
    let result = one_point(&gpu);
    assert!(matches!(result, Err(Error::Driver { .. })), "{result:?}");
}

/// Runs again in a process with a limited address space, and fills that with buffers.
fn out_of_memory(gpu: Gpu) {
    const LIMITED: &str = "VOIGT_TEST_MEMORY_IS_LIMITED";
    if std::env::var_os(LIMITED).is_none() {
        let output = Command::new("sh")
            .args(["-c", r#"ulimit -v 3000000 && exec "$0" --exact "$1" --test-threads 1"#])
            .arg(std::env::current_exe().unwrap())
            .arg(OUT_OF_MEMORY)
            .envs([(LIMITED, "1"), ("LP_NUM_THREADS", "1")])
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(" 1 passed"), "{output:?}");
        return;
    }

    let x = vec![1.0_f32; 1 << 20];
    let mut out = vec![Default::default(); x.len()];
    gpu.voigt_gradient_points(&x[..1], &x[..1], &x[..1], &mut out[..1]).unwrap();
    let mut hoard = Vec::new();
    for size in [1 << 27, 1 << 22] {
        loop {
            let scope = gpu.device().push_error_scope(wgpu::ErrorFilter::OutOfMemory);
            let usage = wgpu::BufferUsages::STORAGE;
            let descriptor =
                wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
            hoard.push(gpu.device().create_buffer(&descriptor));
            if pollster::block_on(scope.pop()).is_some() {
                break;
            }
        }
    }
    let result = gpu.voigt_gradient_points(&x, &x, &x, &mut out);
    drop(hoard);
    assert!(matches!(result, Err(Error::OutOfMemory { .. })), "{result:?}");
}
