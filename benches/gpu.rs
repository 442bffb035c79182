//! The GPU path against one thread of `errorfunctions`, and its kernel against a plain copy.

mod support;

use std::hint::black_box;

use errorfunctions::ComplexErrorFunctions;
use support::contract::Precision;
use support::points::Family;
use support::{best_times, verdict};
use voigt_gpu::gpu::wgpu::{self, BufferUsages, CommandEncoder, util::DeviceExt};
use voigt_gpu::{Complex, Complex32, Complex64, Gpu, Real};

const POINTS: usize = 1 << 22;
const SIDE: usize = 1 << 11;
const ROUNDS: usize = 7;

/// Kernels with no arithmetic. `copy` writes z = x + iy where the grid's kernel writes w(z), so it
/// reads all the same inputs; `copy_x` does the least that any kernel could.
const COPIES: &str = "
    struct Grid { quads_per_row: u32, y: array<vec4<f32>, SIDE> }

    @group(0) @binding(0) var<storage, read_write> results: array<vec4<f32>>;
    @group(0) @binding(1) var<storage, read> xs: array<vec4<f32>>;
    @group(0) @binding(2) var<uniform> grid: Grid;

    fn store(quad: u32, x: vec4<f32>, y: vec4<f32>) {
        results[2 * quad] = vec4(x.x, y.x, x.y, y.y);
        results[2 * quad + 1] = vec4(x.z, y.z, x.w, y.w);
    }

    @compute @workgroup_size(64)
    fn copy(@builtin(global_invocation_id) id: vec3<u32>) {
        let row = id.x / grid.quads_per_row;
        store(id.x, xs[id.x - row * grid.quads_per_row], vec4(grid.y[row].x));
    }

    @compute @workgroup_size(64)
    fn copy_x(@builtin(global_invocation_id) id: vec3<u32>) {
        let x = xs[id.x % (SIDE / 4)];
        store(id.x, x, x);
    }";

fn main() {
    let gpu = match Gpu::new() {
        Ok(gpu) => gpu,
        Err(error) => return println!("{error}"),
    };
    let kind = if gpu.is_hardware() { "" } else { ": a software driver, not a GPU" };
    println!("{}{kind}\n2^22 points; nanoseconds a point, best of {ROUNDS}", gpu.name());
    println!("\nslices in to slices out      f32     f64    peer  peer / f32");
    against_the_peer(&gpu, "strip grid", Family::Strip, Some(SIDE), Some(10.0));
    against_the_peer(&gpu, "strip points", Family::Strip, None, Some(7.0));
    against_the_peer(&gpu, "box points", Family::Box, None, Some(5.0));
    against_the_peer(&gpu, "wing points", Family::Wing, None, None);
    shapes_and_functions(&gpu);
    against_copies(&gpu);
}

fn nanoseconds(seconds: f64) -> f64 {
    seconds * 1e9 / POINTS as f64
}

/// A closure that evaluates the family: as points, or as a grid with so many columns.
fn ours<T: Real + Precision>(gpu: &Gpu, family: Family, columns: Option<usize>) -> impl FnMut() {
    let (x, y) = family.draw::<T>(POINTS);
    let mut out = vec![Complex::default(); POINTS];
    move || match columns {
        Some(columns) => gpu.w_grid(&x[..columns], &y[..POINTS / columns], &mut out).unwrap(),
        None => gpu.w_points(&x, &y, &mut out).unwrap(),
    }
}

fn against_the_peer(
    gpu: &Gpu,
    name: &str,
    family: Family,
    columns: Option<usize>,
    target: Option<f64>,
) {
    let (x, y) = family.draw::<f64>(POINTS);
    let at = |i: usize| columns.map_or((x[i], y[i]), |columns| (x[i % columns], y[i / columns]));
    let mut values: Vec<_> = (0..POINTS).map(at).map(|(x, y)| Complex64::new(x, y)).collect();
    let arguments = values.clone();
    let mut peer = || {
        for (value, z) in values.iter_mut().zip(&arguments) {
            *value = z.w();
        }
        black_box(&values);
    };
    let [single, peer] = best_times(ROUNDS, [&mut ours::<f32>(gpu, family, columns), &mut peer]);
    let double = match gpu.supports_f64() {
        true => best_times(ROUNDS, [&mut ours::<f64>(gpu, family, columns)])[0],
        false => f64::NAN,
    };
    let ratio = peer / single;
    let ratio = target.map_or(format!("{ratio:.2}×"), |target| verdict(ratio, target));
    let [single, double, peer] = [single, double, peer].map(nanoseconds);
    println!("{name:24} {single:7.2} {double:7.2} {peer:7.1}  {ratio}");
}

fn shapes_and_functions(gpu: &Gpu) {
    let (x, y) = Family::Strip.draw::<f32>(POINTS);
    let sigma = vec![std::f32::consts::FRAC_1_SQRT_2; POINTS];
    let (mut by_points, mut by_grid) = (vec![0.0; POINTS], vec![0.0; POINTS]);
    let (mut slopes, mut gradients) =
        (vec![Complex32::ZERO; POINTS], vec![Default::default(); POINTS]);
    let names = [
        "w_grid, 64 rows",
        "w_grid, 64 columns",
        "voigt_grid",
        "voigt_points",
        "w_derivative_points",
        "voigt_gradient_points",
    ];
    let times = best_times(
        ROUNDS,
        [
            &mut ours::<f32>(gpu, Family::Strip, Some(POINTS / 64)),
            &mut ours::<f32>(gpu, Family::Strip, Some(64)),
            &mut || gpu.voigt_grid(&x[..SIDE], &sigma[..SIDE], &y[..SIDE], &mut by_grid).unwrap(),
            &mut || gpu.voigt_points(&x, &sigma, &y, &mut by_points).unwrap(),
            &mut || gpu.w_derivative_points(&x, &y, &mut slopes).unwrap(),
            &mut || gpu.voigt_gradient_points(&x, &sigma, &y, &mut gradients).unwrap(),
        ],
    );
    println!("\nthe strip, likewise          f32");
    for (name, time) in names.into_iter().zip(times) {
        println!("{name:24} {:7.2}", nanoseconds(time));
    }
}

fn against_copies(gpu: &Gpu) {
    let device = gpu.device();
    let (x, y) = Family::Strip.draw::<f32>(SIDE);
    let buffer = |words: &[u32], usage| {
        let contents = bytemuck::cast_slice(words);
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage,
        })
    };
    let x = buffer(bytemuck::cast_slice(&x), BufferUsages::STORAGE);
    let out = buffer(&vec![0; 2 * POINTS], BufferUsages::STORAGE);
    let words = std::iter::once(SIDE as u32 / 4).chain(y.iter().map(|y| y.to_bits()));
    let grid = buffer(&words.flat_map(|word| [word; 4]).collect::<Vec<_>>(), BufferUsages::UNIFORM);

    let run = |record: &dyn Fn(&mut CommandEncoder)| {
        let mut encoder = device.create_command_encoder(&Default::default());
        record(&mut encoder);
        gpu.queue().submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    };
    let kernel = |encoder: &mut CommandEncoder| {
        gpu.record_w_grid(encoder, x.slice(..), &y, out.slice(..)).unwrap();
    };
    let copy = copy_kernel(device, "copy", &[&out, &x, &grid]);
    let copy_x = copy_kernel(device, "copy_x", &[&out, &x]);
    let contenders: [&mut dyn FnMut(); 3] =
        [&mut || run(&kernel), &mut || run(&copy), &mut || run(&copy_x)];
    let [kernel, copy, copy_x] = best_times(5 * ROUNDS, contenders).map(nanoseconds);

    println!("\nstrip grid, kernel alone     f32    copy  f32 / copy");
    for (name, copy) in [("a copy of x and y", copy), ("a copy of x alone", copy_x)] {
        let ratio = kernel / copy;
        let outcome = if ratio <= 2.5 { "met" } else { "MISSED" };
        println!("{name:24} {kernel:7.2} {copy:7.2}  {ratio:.2}× (≤ 2.5: {outcome})");
    }
}

fn copy_kernel(
    device: &wgpu::Device,
    entry: &str,
    buffers: &[&wgpu::Buffer],
) -> impl Fn(&mut CommandEncoder) + use<> {
    let source = wgpu::ShaderSource::Wgsl(format!("const SIDE = {SIDE};{COPIES}").into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: Some(entry),
        compilation_options: Default::default(),
        cache: None,
    });
    let entries: Vec<_> = (0..)
        .zip(buffers)
        .map(|(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: buffer.as_entire_binding(),
        })
        .collect();
    let layout = &pipeline.get_bind_group_layout(0);
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout,
        entries: &entries,
    });
    move |encoder| {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups((POINTS / 256) as u32, 1, 1);
    }
}
