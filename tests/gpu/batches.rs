//! Cutting work into batches and dispatches loses nothing and mixes nothing up.

use libtest_mimic::Trial;
use voigt_gpu::gpu::wgpu::Limits;
use voigt_gpu::{Gpu, voigt_gradient};

use crate::harness::*;
use crate::support::contract::{Precision, assert_worst, vector_error};
use crate::support::points::Family;

pub fn tests() -> Vec<Trial> {
    let mut tests = in_both_precisions![
        sizes_around_every_edge,
        grids_of_every_aspect,
        a_point_does_not_depend_on_its_batch,
        a_row_does_not_depend_on_its_grid,
        empty_input_succeeds,
    ];
    tests.push(on_gpu("a_plain_device_with_small_limits_works", small_limits));
    tests.push(on_gpu("threads_share_one_gpu", threads));
    tests
}

/// The edges of a quad, a workgroup, a batch, and the ring of three batches.
fn sizes_around_every_edge<T: Number>(gpu: &Gpu) {
    let (x, y) = Family::Seams.draw::<T>((3 << 18) + 1);
    let whole = w_points(gpu, &x, &y);
    assert_is_w("a long batch", &x, &y, &whole);
    for size in [1, 2, 3, 4, 5, 255, 256, 257, (1 << 18) - 1, 1 << 18, (1 << 18) + 1, 3 << 18] {
        let tail = x.len() - size..;
        let found = w_points(gpu, &x[tail.clone()], &y[tail.clone()]);
        assert!(found == whole[tail], "the last {size} points differ when they go alone");
    }
}

fn check_grid<T: Number>(gpu: &Gpu, columns: usize, rows: usize) {
    let (x, y) = (Family::Seams.draw::<T>(columns).0, Family::Seams.draw::<T>(rows).1);
    let (each_x, each_y) = spread(&x, &y);
    assert_is_w(&format!("{rows} rows of {columns}"), &each_x, &each_y, &w_grid(gpu, &x, &y));
}

fn grids_of_every_aspect<T: Number>(gpu: &Gpu) {
    let shapes =
        [(1, 1), (3, 5), (257, 2), (1, 30_011), (63, 9001), (16_385, 17), ((1 << 18) + 1, 2)];
    for (columns, rows) in shapes {
        check_grid::<T>(gpu, columns, rows);
    }
}

/// Each of these batches gets a pipeline with only the methods that it needs.
fn a_point_does_not_depend_on_its_batch<T: Number>(gpu: &Gpu) {
    let (mut x, mut y) = Family::Seams.draw::<T>(1 << 14);
    x.push(T::nearest(1.0));
    y.push(T::nearest(-1.0));
    let mixed = w_points(gpu, &x, &y);
    for heights in [0.0..0.0999, 0.0..0.1, 0.1..0.1001, 0.1002..10.0, 10.02..12.0] {
        let chosen: Vec<_> = (0..x.len()).filter(|&i| heights.contains(&y[i].into())).collect();
        let [x, y] = [&x, &y].map(|values| chosen.iter().map(|&i| values[i]).collect::<Vec<_>>());
        assert!(!chosen.is_empty());
        for (i, found) in chosen.into_iter().zip(w_points(gpu, &x, &y)) {
            assert_eq!(found, mixed[i], "for y in {heights:?}");
        }
    }
}

/// A grid in the strip, one in the upper half-plane and one that reaches below it each have their
/// own pipeline.
fn a_row_does_not_depend_on_its_grid<T: Number>(gpu: &Gpu) {
    let mut y = Family::Seams.draw::<T>(600).1;
    y.extend(Family::Strip.draw::<T>(100).1);
    y.retain(|&y| y.into() >= 0.0);
    y.sort_by(|&a, &b| a.into().total_cmp(&b.into()));
    let (in_strip, above_axis) = (y.partition_point(|&y| y.into() < 0.099), y.len());
    y.push(T::nearest(-1.0));
    for columns in [1, 5, 29, 33, 127, 129, 133, 300] {
        let x = Family::Seams.draw::<T>(columns).0;
        let whole = w_grid(gpu, &x, &y);
        for y in [&y[..in_strip], &y[..above_axis]] {
            let (found, (each_x, each_y)) = (w_grid(gpu, &x, y), spread(&x, y));
            assert_is_w("some of the rows", &each_x, &each_y, &found);
            assert!(found == whole[..found.len()], "rows of {columns} differ");

            // A profile has more constant factors, which Mesa regroups differently in each pipeline.
            let sigma = |count| vec![T::nearest(0.75); count];
            let found = voigt_grid(gpu, &x, &sigma(y.len()), y);
            assert_is_profile("profiles", [&each_x, &sigma(each_x.len()), &each_y], &found);
        }
    }
}

fn empty_input_succeeds<T: Number>(gpu: &Gpu) {
    let one = [T::nearest(1.0)];
    gpu.w_points::<T>(&[], &[], &mut []).unwrap();
    gpu.w_derivative_points::<T>(&[], &[], &mut []).unwrap();
    gpu.voigt_points::<T>(&[], &[], &[], &mut []).unwrap();
    gpu.voigt_gradient_points::<T>(&[], &[], &[], &mut []).unwrap();
    for (x, rows) in [(&one[..], &[][..]), (&[], &one), (&[], &[])] {
        gpu.w_grid(x, rows, &mut []).unwrap();
        gpu.voigt_grid(x, rows, rows, &mut []).unwrap();
        gpu.voigt_gradient_grid(x, rows, rows, &mut []).unwrap();
    }
}

fn small_limits(like: Gpu) {
    let limits = [
        Limits {
            max_storage_buffer_binding_size: 100_000,
            max_buffer_size: 100_000,
            ..Limits::downlevel_defaults()
        },
        Limits { max_compute_workgroups_per_dimension: 7, ..Limits::downlevel_defaults() },
    ];
    for limits in limits {
        let gpu = plain_device(&like, limits);
        let (x, y) = Family::Seams.draw::<f32>(20_001);
        assert_is_w("points", &x, &y, &w_points(&gpu, &x, &y));
        check_grid::<f32>(&gpu, 5001, 3);
        check_grid::<f32>(&gpu, 5, 3001);

        let (x, gamma) = Family::Box.draw::<f32>(20_001);
        let found = gradient_points(&gpu, &x, &vec![1.0; x.len()], &gamma);
        let errors = found.iter().enumerate().map(|(i, found)| {
            let expected = parts(voigt_gradient(x[i].into(), 1.0, gamma[i].into()));
            (vector_error::<f32>(found, &expected), i)
        });
        assert_worst("gradients", f32::DERIVATIVE_TOLERANCE, errors);
    }
}

fn threads(gpu: Gpu) {
    std::thread::scope(|scope| {
        for family in Family::ALL {
            let gpu = &gpu;
            scope.spawn(move || {
                for size in (1..20).map(|step| step * 997) {
                    let (x, y) = family.draw::<f32>(size);
                    assert_is_w("one thread's points", &x, &y, &w_points(gpu, &x, &y));
                }
            });
        }
    });
}
