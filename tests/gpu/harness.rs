//! Ways to declare GPU tests, open devices, and call the batched functions.

use libtest_mimic::Trial;
use voigt_gpu::gpu::wgpu;
use voigt_gpu::{Complex, Complex64, Gpu, Real, VoigtGradient};

use crate::support::contract::{Precision, assert_worst, voigt_error, w_error, widen};
use crate::support::{self, test_with};

pub trait Number: Real + Precision + bytemuck::Pod {}
impl Number for f32 {}
impl Number for f64 {}

pub fn on_gpu(name: &str, body: impl FnOnce(Gpu) + Send + 'static) -> Trial {
    test_with(name, support::gpu(), body)
}

pub fn on_f64_gpu(name: &str, body: impl FnOnce(Gpu) + Send + 'static) -> Trial {
    let gpu = support::gpu().and_then(|gpu| match gpu.supports_f64() {
        true => Ok(gpu),
        false => Err(format!("{} has no f64", gpu.name())),
    });
    test_with(name, gpu, body)
}

/// Two tests for each generic function.
macro_rules! in_both_precisions {
    ($($test:ident),+ $(,)?) => {
        vec![$(
            crate::harness::on_gpu(concat!(stringify!($test), "::f32"), |gpu| $test::<f32>(&gpu)),
            crate::harness::on_f64_gpu(concat!(stringify!($test), "::f64"), |gpu| $test::<f64>(&gpu)),
        )+]
    };
}
pub(crate) use in_both_precisions;

/// A new device on the same adapter as `like`, as another program would open it: with no optional
/// feature, so that batches go through staging buffers as they do on a discrete GPU.
pub fn plain_device(like: &Gpu, limits: wgpu::Limits) -> Gpu {
    let mut options = wgpu::InstanceDescriptor::new_without_display_handle();
    options.flags = wgpu::InstanceFlags::empty();
    let backend = like.device().adapter_info().backend;
    options.backends = backend.into();
    let adapters =
        pollster::block_on(wgpu::Instance::new(options).enumerate_adapters(backend.into()));
    let adapter = adapters.iter().find(|adapter| adapter.get_info().name == like.name()).unwrap();
    let descriptor = wgpu::DeviceDescriptor {
        required_limits: limits,
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    Gpu::from_device(device, queue)
}

/// A buffer that shows if a result is never written.
pub fn unwritten<T: Number, R: bytemuck::Pod>(len: usize) -> Vec<R> {
    let numbers = vec![T::nearest(-12345.0); len * size_of::<R>() / size_of::<T>()];
    bytemuck::cast_slice(&numbers).to_vec()
}

pub fn w_points<T: Number>(gpu: &Gpu, x: &[T], y: &[T]) -> Vec<Complex64> {
    let mut out = unwritten::<T, Complex<T>>(x.len());
    gpu.w_points(x, y, &mut out).unwrap();
    out.into_iter().map(widen).collect()
}

pub fn w_grid<T: Number>(gpu: &Gpu, x: &[T], y: &[T]) -> Vec<Complex64> {
    let mut out = unwritten::<T, Complex<T>>(x.len() * y.len());
    gpu.w_grid(x, y, &mut out).unwrap();
    out.into_iter().map(widen).collect()
}

pub fn w_derivative_points<T: Number>(gpu: &Gpu, x: &[T], y: &[T]) -> Vec<Complex64> {
    let mut out = unwritten::<T, Complex<T>>(x.len());
    gpu.w_derivative_points(x, y, &mut out).unwrap();
    out.into_iter().map(widen).collect()
}

pub fn voigt_points<T: Number>(gpu: &Gpu, x: &[T], sigma: &[T], gamma: &[T]) -> Vec<f64> {
    let mut out = unwritten::<T, T>(x.len());
    gpu.voigt_points(x, sigma, gamma, &mut out).unwrap();
    out.into_iter().map(Into::into).collect()
}

pub fn voigt_grid<T: Number>(gpu: &Gpu, x: &[T], sigma: &[T], gamma: &[T]) -> Vec<f64> {
    let mut out = unwritten::<T, T>(x.len() * sigma.len());
    gpu.voigt_grid(x, sigma, gamma, &mut out).unwrap();
    out.into_iter().map(Into::into).collect()
}

pub fn gradient_points<T: Number>(gpu: &Gpu, x: &[T], sigma: &[T], gamma: &[T]) -> Vec<[f64; 4]> {
    let mut out = unwritten::<T, VoigtGradient<T>>(x.len());
    gpu.voigt_gradient_points(x, sigma, gamma, &mut out).unwrap();
    out.into_iter().map(parts).collect()
}

pub fn gradient_grid<T: Number>(gpu: &Gpu, x: &[T], sigma: &[T], gamma: &[T]) -> Vec<[f64; 4]> {
    let mut out = unwritten::<T, VoigtGradient<T>>(x.len() * sigma.len());
    gpu.voigt_gradient_grid(x, sigma, gamma, &mut out).unwrap();
    out.into_iter().map(parts).collect()
}

pub fn parts<T: Number>(gradient: VoigtGradient<T>) -> [f64; 4] {
    [gradient.value(), gradient.dx(), gradient.dsigma(), gradient.dgamma()].map(Into::into)
}

/// Point i of `count` by way of a grid: the diagonals of small squares of points.
pub fn diagonal<R>(count: usize, grid: impl Fn(std::ops::Range<usize>) -> Vec<R>) -> Vec<R> {
    const SIDE: usize = 64;
    let squares = (0..count).step_by(SIDE).map(|start| start..count.min(start + SIDE));
    squares.flat_map(|square| grid(square.clone()).into_iter().step_by(square.len() + 1)).collect()
}

/// The arguments of each point of a grid, in the order of its results.
pub fn spread<T: Copy>(x: &[T], rows: &[T]) -> (Vec<T>, Vec<T>) {
    rows.iter().flat_map(|&row| x.iter().map(move |&x| (x, row))).unzip()
}

pub fn numbers<T: Number>(values: impl IntoIterator<Item = f64>) -> Vec<T> {
    values.into_iter().map(T::nearest).collect()
}

/// Panics unless `found` is within the contract of the f64 CPU path.
#[track_caller]
pub fn assert_is_w<T: Number>(what: &str, x: &[T], y: &[T], found: &[Complex64]) {
    assert_eq!(found.len(), x.len());
    let errors = found.iter().enumerate().map(|(i, &found)| {
        let z = Complex64::new(x[i].into(), y[i].into());
        (w_error::<T>(z, found, voigt_gpu::w(z)), (z.re, z.im))
    });
    assert_worst(&format!("{} {what}", T::NAME), T::TOLERANCE, errors);
}

/// The same for the profile.
#[track_caller]
pub fn assert_is_profile<T: Number>(what: &str, [x, sigma, gamma]: [&[T]; 3], found: &[f64]) {
    assert_eq!(found.len(), x.len());
    let errors = found.iter().enumerate().map(|(i, &found)| {
        let at = [x[i], sigma[i], gamma[i]].map(Into::into);
        let expected = voigt_gpu::voigt_profile(at[0], at[1], at[2]);
        (voigt_error::<T>(at, found, expected), at)
    });
    assert_worst(&format!("{} {what}", T::NAME), T::TOLERANCE, errors);
}
