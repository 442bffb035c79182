//! Using voigt-gpu inside a program that has its own wgpu device, buffers and shaders.
//!
//! One submission evaluates w(x + 0.05i) with our pass, then a shader of the program's own adds a
//! second line to it. Nothing leaves the device until the end.

use std::error::Error;

use voigt_gpu::Gpu;
use voigt_gpu::gpu::{wgpu, wgsl};
use wgpu::BufferUsages as Usage;
use wgpu::util::{BufferInitDescriptor, DeviceExt};

const OWN_SHADER: &str = "
    @group(0) @binding(0) var<storage, read> x: array<f32>;
    @group(0) @binding(1) var<storage, read_write> w: array<vec2<f32>>;

    @compute @workgroup_size(8)
    fn main(@builtin(global_invocation_id) id: vec3<u32>) {
        w[id.x] += 0.5 * voigt_w(x[id.x] - 3.0, 1.0);
    }";

fn main() -> Result<(), Box<dyn Error>> {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let buffer = |data: &[f32], usage| {
        let contents = bytemuck::cast_slice(data);
        device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage })
    };
    let points = [-1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    let x = buffer(&points, Usage::STORAGE);
    let w = buffer(&[0.0; 16], Usage::STORAGE | Usage::COPY_SRC);
    let mut encoder = device.create_command_encoder(&Default::default());

    // Our pass, over the program's buffers.
    let gpu = Gpu::from_device(device.clone(), queue.clone());
    gpu.record_w_grid(&mut encoder, x.slice(..), &[0.05_f32], w.slice(..))?;

    // Our functions, in the program's shader.
    let source = wgpu::ShaderSource::Wgsl((wgsl::<f32>() + OWN_SHADER).into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[(0, &x), (1, &w)].map(|(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: buffer.as_entire_binding(),
        }),
    });
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    pass.dispatch_workgroups(1, 1, 1);
    drop(pass);

    let download = buffer(&[0.0; 16], Usage::MAP_READ | Usage::COPY_DST);
    encoder.copy_buffer_to_buffer(&w, 0, &download, 0, w.size());
    encoder.map_buffer_on_submit(&download, wgpu::MapMode::Read, .., |_| {});
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    let view = download.get_mapped_range(..)?;
    for (x, [re, im]) in points.iter().zip(bytemuck::cast_slice::<u8, [f32; 2]>(&view)) {
        println!("x = {x:4.1}: {re:.6} {im:+.6}i");
    }
    Ok(())
}
