//! What only a model on a GPU does: recording, keeping to a device's limits, and failing.

use std::ops::ControlFlow;

use voigt_gpu::absorption::{self, Model, Request, Source};
use voigt_gpu::gpu::wgpu::{self, BufferUsages};
use voigt_gpu::linelist::{self, Conditions};
use voigt_gpu::spectrum::{Device, Grid, Options, Precision, Wing};
use voigt_gpu::{Error, Gpu};

use crate::Setup;
use crate::model::{assert_right, grid, invented, two_bands};
use crate::oracle::Expected;

type Body = fn(Gpu);

pub const ALL: [(&str, Body); 6] = [
    ("a_batch_shares_its_dispatches", shared_dispatches),
    ("spectra_are_recorded_into_one_s_own_buffer", recorded),
    ("a_buffer_that_does_not_fit_is_refused", unfit_buffers),
    ("a_list_and_a_grid_beyond_the_limits_go_through_in_parts", in_parts),
    ("widths_beyond_the_range_of_f32_are_refused_or_noted", beyond_range),
    ("a_lost_device_is_a_typed_error", lost),
];

fn in_f32(gpu: &Gpu) -> Setup {
    let mut options = Options::default();
    options.precision = Precision::F32;
    Setup { name: "gpu::f32".into(), device: Device::Gpu(gpu.clone()), options }
}

fn buffer(gpu: &Gpu, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage,
        mapped_at_creation: false,
    })
}

fn recorded(gpu: Gpu) {
    const COLUMN: f64 = 3e25;
    let (setup, list, grid) = (in_f32(&gpu), two_bands(500), grid());
    let model = Model::new(&list, &grid, &setup.options, &setup.device).unwrap();
    let layers = [Conditions::new(220.0, 0.01), Conditions::new(1500.0, 1.0)];
    let row = 4 * grid.len() as u64;
    let out = buffer(&gpu, 2 * row, BufferUsages::COPY_DST | BufferUsages::MAP_READ);
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    for (conditions, start) in layers.iter().zip([0, row]) {
        model.record(&mut encoder, conditions, COLUMN, out.slice(start..start + row)).unwrap();
    }
    drop(model);
    gpu.queue().submit([encoder.finish()]);

    let (sender, mapped) = std::sync::mpsc::channel();
    out.map_async(wgpu::MapMode::Read, .., move |result| sender.send(result).unwrap());
    gpu.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
    mapped.recv().unwrap().unwrap();
    let view = out.get_mapped_range(..).unwrap();
    let depths: &[f32] = bytemuck::cast_slice(&view);
    for (conditions, depths) in layers.iter().zip(depths.chunks(grid.len())) {
        let found: Vec<_> = depths.iter().map(|&depth| f64::from(depth) / COLUMN).collect();
        let expected =
            Expected::new(&list.lines(conditions).unwrap(), grid.points(), &setup.options, 3);
        expected.assert_met("recorded", &found, Precision::F32);
    }
}

fn unfit_buffers(gpu: Gpu) {
    let (setup, list, size) = (in_f32(&gpu), two_bands(10), 4 * grid().len() as u64);
    let on = |device| Model::new(&list, &grid(), &setup.options, device).unwrap();
    let (model, fit) = (on(&setup.device), buffer(&gpu, size, BufferUsages::COPY_DST));
    for (model, out, factor, cause) in [
        (&model, &buffer(&gpu, size, BufferUsages::STORAGE), 1.0, "COPY_DST"),
        (&model, &buffer(&gpu, size + 4, BufferUsages::COPY_DST), 1.0, "the spectrum has 20004"),
        (&model, &fit, f64::NAN, "factor"),
        (&on(&Device::Cpu), &fit, 1.0, "on the CPU"),
    ] {
        let mut encoder = gpu.device().create_command_encoder(&Default::default());
        let refusal = model.record(&mut encoder, &Conditions::default(), factor, out.slice(..));
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains(cause), "{message:?} does not mention {cause:?}");
    }
}

/// Another device on the same adapter, with no optional feature.
fn device_with(like: &Gpu, required_limits: wgpu::Limits) -> Gpu {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    let adapter =
        adapters.iter().find(|adapter| adapter.get_info() == like.device().adapter_info());
    let request = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.unwrap().request_device(&request)).unwrap();
    Gpu::from_device(device, queue)
}

fn in_parts(like: Gpu) {
    let limits = wgpu::Limits {
        max_storage_buffer_binding_size: 1 << 16,
        ..wgpu::Limits::downlevel_defaults()
    };
    let setup = in_f32(&device_with(&like, limits));
    let list = invented(5000, |rng| 2000.0 + rng.f64().powi(4) * 14.0);
    let grid = Grid::uniform(1999.0, 2015.0, 0.002).unwrap();
    for setup in [setup.clone(), setup.cut(Wing::Distance(3.0), true)] {
        let model = Model::new(&list, &grid, &setup.options, &setup.device).unwrap();
        assert_right(&setup, &model, &list, &Conditions::new(1000.0, 0.1), 31);
    }
}

fn shared_dispatches(like: Gpu) {
    // On a device of its own, so that no other test is counted.
    let gpu = device_with(&like, like.device().limits());
    let (setup, list) = (in_f32(&gpu).cut(Wing::Distance(2.5), true), two_bands(500));
    let model = Model::new(&list, &grid(), &setup.options, &setup.device).unwrap();
    let counts = |layers: u32| {
        let layer = |i: u32| Conditions::new(290.0 - 3.0 * f64::from(i), 0.75_f64.powf(i.into()));
        let before = gpu.dispatches_and_submissions();
        crate::batches::compute(&model, &Vec::from_iter((0..layers).map(layer)));
        let after = gpu.dispatches_and_submissions();
        [after[0] - before[0], after[1] - before[1]]
    };
    let (one, many) = (counts(1), counts(25));
    assert!(one[0] > 0 && many[0] <= one[0] + 4 && many[1] == 2, "{one:?} and {many:?}");
}

fn beyond_range(gpu: Gpu) {
    let (setup, list, crushed) = (in_f32(&gpu), two_bands(10), Conditions::new(296.0, 1e30));
    let model = Model::new(&list, &grid(), &setup.options, &setup.device).unwrap();
    let message = model.evaluate(&crushed).unwrap_err().to_string();
    assert!(message.contains("the CPU has no such limit"), "{message}");

    let mut request = Request::default();
    (request.conditions, request.grid, request.options) =
        (vec![crushed.clone(); 2], Some(grid()), setup.options);
    let go_on = |_| ControlFlow::Continue(());
    let spectra = absorption::compute(Source::List(&list), &request, &setup.device, go_on).unwrap();
    let expected =
        Expected::new(&list.lines(&crushed).unwrap(), grid().points(), &setup.options, 50);
    expected.assert_met("1e30 atm", &spectra.values[..grid().len()], Precision::F32);
    assert!(
        spectra.notes.iter().any(|note| note.to_string().contains("the CPU summed")),
        "{:?}",
        spectra.notes
    );
}

fn lost(like: Gpu) {
    let gpu = device_with(&like, wgpu::Limits::downlevel_defaults());
    let (setup, list) = (in_f32(&gpu), two_bands(10));
    let prepare = || Model::new(&list, &grid(), &setup.options, &setup.device);
    let model = prepare().unwrap();
    gpu.device().destroy();
    for result in [model.evaluate(&Conditions::default()).map(drop), prepare().map(drop)] {
        assert!(
            matches!(result, Err(linelist::Error::Sum(Error::DeviceLost { .. }))),
            "{result:?}"
        );
    }
}
