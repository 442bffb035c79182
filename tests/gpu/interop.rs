//! A program that has its own device, buffers and shaders.

use bytemuck::{Pod, cast_slice};
use libtest_mimic::Trial;
use voigt_gpu::gpu::wgpu::util::DeviceExt;
use voigt_gpu::gpu::wgpu::{self, Buffer, BufferUsages, CommandEncoder, Limits};
use voigt_gpu::gpu::wgsl;
use voigt_gpu::{Complex, Complex64, Error, Gpu, voigt_gradient, w_derivative};

use crate::harness::*;
use crate::support::contract::{assert_worst, vector_error, widen};
use crate::support::points::Family;

pub fn tests() -> Vec<Trial> {
    let mut tests =
        in_both_precisions![recorded_passes_fill_own_buffers, own_shaders_call_our_functions];
    tests.push(on_gpu("recorded_passes_are_cut_to_the_limits", |like| {
        let limits =
            Limits { max_storage_buffer_binding_size: 1 << 15, ..Limits::downlevel_defaults() };
        recorded_passes_fill_own_buffers::<f32>(&plain_device(&like, limits));
    }));
    tests.push(on_gpu("unusable_buffers_are_refused", unusable_buffers));
    tests
}

fn buffer<P: Pod>(gpu: &Gpu, data: &[P], usage: BufferUsages) -> Buffer {
    let descriptor =
        wgpu::util::BufferInitDescriptor { label: None, contents: cast_slice(data), usage };
    gpu.device().create_buffer_init(&descriptor)
}

fn storage<P: Pod>(gpu: &Gpu, data: &[P]) -> Buffer {
    buffer(gpu, data, BufferUsages::STORAGE | BufferUsages::COPY_SRC)
}

/// The `len` results that `record` leaves in a new buffer.
fn results<T: Number, R: Pod>(
    gpu: &Gpu,
    len: usize,
    record: impl FnOnce(&mut CommandEncoder, &Buffer),
) -> Vec<R> {
    let blank = unwritten::<T, R>(len);
    let out = storage(gpu, &blank);
    let download = buffer(gpu, &blank, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    record(&mut encoder, &out);
    encoder.copy_buffer_to_buffer(&out, 0, &download, 0, out.size());
    gpu.queue().submit([encoder.finish()]);
    let (sender, receiver) = std::sync::mpsc::channel();
    download.map_async(wgpu::MapMode::Read, .., move |outcome| sender.send(outcome).unwrap());
    gpu.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
    receiver.recv().unwrap().unwrap();
    let view = download.get_mapped_range(..).unwrap();
    view.chunks_exact(size_of::<R>()).map(bytemuck::pod_read_unaligned).collect()
}

fn recorded_passes_fill_own_buffers<T: Number>(gpu: &Gpu) {
    let complex = |found: Vec<Complex<T>>| found.into_iter().map(widen).collect::<Vec<_>>();
    let real = |found: Vec<T>| found.into_iter().map(Into::into).collect::<Vec<f64>>();
    let (x, y) = Family::Seams.draw::<T>(5004);
    let sigma = numbers::<T>((0..x.len()).map(|i| 1.0 + i as f64 / 4096.0));
    let [xs, ys, sigmas] = [&x, &y, &sigma].map(|values| storage(gpu, values));

    let found = results::<T, _>(gpu, x.len(), |encoder, out| {
        gpu.record_w_points::<T>(encoder, xs.slice(..), ys.slice(..), out.slice(..)).unwrap();
    });
    assert_is_w("recorded points", &x, &y, &complex(found));
    let found = results::<T, _>(gpu, x.len(), |encoder, out| {
        let [x, sigma, gamma, out] = [&xs, &sigmas, &ys, out].map(|buffer| buffer.slice(..));
        gpu.record_voigt_points::<T>(encoder, x, sigma, gamma, out).unwrap();
    });
    assert_is_profile("recorded profile points", [&x, &sigma, &y], &real(found));

    // x starts part-way into its buffer, and no row starts at an aligned offset.
    for (columns, rows) in [(12, 1001), (4004, 3)] {
        let (x, y, sigma) = (&x[64..64 + columns], &y[..rows], &sigma[..rows]);
        let part = xs.slice((64 * size_of::<T>()) as u64..((64 + columns) * size_of::<T>()) as u64);
        let ((each_x, each_y), each_sigma) = (spread(x, y), spread(x, sigma).1);
        let found = results::<T, _>(gpu, columns * rows, |encoder, out| {
            gpu.record_w_grid(encoder, part, y, out.slice(..)).unwrap();
        });
        assert_is_w("a recorded grid", &each_x, &each_y, &complex(found));
        let found = results::<T, _>(gpu, columns * rows, |encoder, out| {
            gpu.record_voigt_grid(encoder, part, sigma, y, out.slice(..)).unwrap();
        });
        assert_is_profile("recorded profiles", [&each_x, &each_sigma, &each_y], &real(found));
    }
}

fn own_shaders_call_our_functions<T: Number>(gpu: &Gpu) {
    const OWN: &str = "
        @group(0) @binding(0) var<storage, read> points: array<vec2<voigt_real>>;
        @group(0) @binding(1) var<storage, read_write> out: array<vec4<voigt_real>>;

        @compute @workgroup_size(64)
        fn main(@builtin(global_invocation_id) id: vec3<u32>) {
            let z = points[id.x];
            out[3 * id.x] = vec4(voigt_w(z.x, z.y), voigt_w_derivative(z.x, z.y));
            out[3 * id.x + 1] = voigt_gradient(z.x, 1.0, z.y);
            out[3 * id.x + 2] = vec4(voigt_profile(z.x, 1.0, z.y));
        }";
    let device = gpu.device();
    let source = wgpu::ShaderSource::Wgsl((wgsl::<T>() + OWN).into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let (x, y) = Family::Seams.draw::<T>(4096);
    let points = storage(gpu, &x.iter().zip(&y).map(|(&x, &y)| [x, y]).collect::<Vec<_>>());
    let found = results::<T, [T; 12]>(gpu, x.len(), |encoder, out| {
        let entries = [(0, &points), (1, out)].map(|(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: buffer.as_entire_binding(),
        });
        let layout = &pipeline.get_bind_group_layout(0);
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        });
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(x.len() as u32 / 64, 1, 1);
    });

    let found: Vec<[f64; 12]> = found.into_iter().map(|row| row.map(Into::into)).collect();
    let values: Vec<_> = found.iter().map(|row| Complex64::new(row[0], row[1])).collect();
    assert_is_w("voigt_w", &x, &y, &values);
    let profiles: Vec<_> = found.iter().map(|row| row[8]).collect();
    assert_is_profile("voigt_profile", [&x, &vec![T::nearest(1.0); x.len()], &y], &profiles);
    let errors = found.iter().enumerate().map(|(i, row)| {
        let (x, y) = (x[i].into(), y[i].into());
        let (slope, gradient) = (w_derivative(Complex64::new(x, y)), voigt_gradient(x, 1.0, y));
        let slope_error = vector_error::<T>(&row[2..4], &[slope.re, slope.im]);
        (slope_error.max(vector_error::<T>(&row[4..8], &parts(gradient))), (x, y))
    });
    assert_worst("derivatives", T::DERIVATIVE_TOLERANCE, errors);
}

fn unusable_buffers(gpu: Gpu) {
    let (input, output) = (storage(&gpu, &[1.0_f32; 64]), storage(&gpu, &[0.0_f32; 64]));
    let not_storage = buffer(&gpu, &[0.0_f32; 64], BufferUsages::UNIFORM);
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let mut record = |x, y, out| gpu.record_w_points::<f32>(&mut encoder, x, y, out);
    let (four, out) = (input.slice(..16), output.slice(..32));

    let cases = [
        (record(not_storage.slice(..16), four, out), "x", "STORAGE"),
        (record(four, input.slice(4..20), out), "y", "offset"),
        (record(input.slice(..12), input.slice(..12), output.slice(..24)), "x", "4 points"),
        (record(four, four, input.slice(..32)), "out", "same buffer"),
    ];
    for (result, culprit, cause) in cases {
        let named = matches!(&result, Err(Error::InvalidBuffer { name, reason, .. })
            if *name == culprit && reason.contains(cause));
        assert!(named, "{result:?} does not blame {culprit} for {cause}");
    }
    let result = record(four, four, output.slice(..64));
    assert!(matches!(
        result,
        Err(Error::LengthMismatch { name: "out", expected: 4, found: 8, .. })
    ));
    let destroyed = storage(&gpu, &[0.0_f32; 8]);
    destroyed.destroy();
    let result = record(four, four, destroyed.slice(..));
    assert!(matches!(result, Err(Error::Driver { .. })), "{result:?}");

    // wgpu would panic here if any of those had reached the encoder.
    gpu.queue().submit([encoder.finish()]);
}
