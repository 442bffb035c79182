//! Shapes, lengths and threads.

use libtest_mimic::Trial;
use voigt_gpu::{Complex, Complex64, Error, Real, VoigtGradient, cpu};

use crate::support::contract::Precision;
use crate::support::points::Family;
use crate::support::test;

pub fn tests() -> Vec<Trial> {
    vec![
        test("a_point_ignores_its_batch::f32", points_ignore_their_batch::<f32>),
        test("a_point_ignores_its_batch::f64", points_ignore_their_batch::<f64>),
        test("a_grid_is_its_rows::f32", grids_are_their_rows::<f32>),
        test("a_grid_is_its_rows::f64", grids_are_their_rows::<f64>),
        test("a_wide_grid_is_its_points::f32", wide_grids_are_their_points::<f32>),
        test("a_wide_grid_is_its_points::f64", wide_grids_are_their_points::<f64>),
        test("scalar_functions_have_the_bits_of_batches", scalars_match_batches),
        test("mismatched_lengths_name_the_argument", mismatched_lengths),
        test("empty_batches_succeed", empty_batches),
    ]
}

/// Points of every family and some special ones, shuffled so that vectors mix their regions.
fn mixture<T: Precision>(each: usize) -> (Vec<T>, Vec<T>) {
    let special = [(f64::NAN, 1.0), (1.0, f64::INFINITY), (1.0, -30.0), (-0.0, 0.0)];
    let mut points = special.map(|(x, y)| (T::nearest(x), T::nearest(y))).to_vec();
    for family in Family::ALL {
        let (x, y) = family.draw::<T>(each);
        points.extend(x.into_iter().zip(y));
    }
    points.iter_mut().step_by(3).for_each(|(x, _)| *x = T::nearest(-(*x).into()));
    fastrand::Rng::with_seed(1).shuffle(&mut points);
    points.into_iter().unzip()
}

/// The bytes that `fill` leaves in `count` outputs, on a pool of so many threads.
fn bytes<O: bytemuck::Pod + Send>(
    count: usize,
    threads: usize,
    fill: impl FnOnce(&mut [O]) -> voigt_gpu::Result<()> + Send,
) -> Vec<u8> {
    let mut out = vec![O::zeroed(); count];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| fill(&mut out)).unwrap();
    bytemuck::cast_slice(&out).to_vec()
}

/// Checks that `fill(first, out)` gives the same bits whole, threaded, and one `unit` at a time.
fn assert_divisible<O: bytemuck::Pod + Send>(
    units: usize,
    unit: usize,
    fill: impl Fn(std::ops::Range<usize>, &mut [O]) -> voigt_gpu::Result<()> + Sync,
) {
    let whole = bytes(units * unit, 1, |out| fill(0..units, out));
    assert!(whole == bytes(units * unit, 3, |out| fill(0..units, out)), "threads changed a result");
    let apart = bytes(units * unit, 1, |out: &mut [O]| {
        out.chunks_mut(unit).enumerate().try_for_each(|(i, out)| fill(i..i + 1, out))
    });
    assert!(whole == apart, "neighbours changed a result");
}

fn points_ignore_their_batch<T: Real + Precision + bytemuck::Pod>() {
    let (x, y) = mixture::<T>(7001);
    let (n, sigma) = (x.len(), vec![T::nearest(0.7); x.len()]);
    assert_divisible(n, 1, |r, out| cpu::w_points(&x[r.clone()], &y[r], out));
    assert_divisible(n, 1, |r, out| cpu::w_derivative_points(&x[r.clone()], &y[r], out));
    assert_divisible(n, 1, |r, out| {
        cpu::voigt_points(&x[r.clone()], &sigma[r.clone()], &y[r], out)
    });
    assert_divisible(n, 1, |r, out| {
        cpu::voigt_gradient_points(&x[r.clone()], &sigma[r.clone()], &y[r], out)
    });
    for y in [1e-7, 0.09, 2.0, -1.0].map(T::nearest) {
        assert_divisible(n, 1, |r, out| cpu::w_grid(&x[r], &[y], out));
        assert_divisible(n, 1, |r, out| cpu::voigt_grid(&x[r], &sigma[..1], &[y], out));
    }
}

fn grids_are_their_rows<T: Real + Precision + bytemuck::Pod>() {
    let (x, y) = mixture::<T>(150);
    let (x, sigma) = (&x[..67], vec![T::nearest(1.3); y.len()]);
    let (rows, columns) = (y.len(), x.len());
    assert_divisible(rows, columns, |r, out| cpu::w_grid(x, &y[r], out));
    assert_divisible(rows, columns, |r, out| cpu::voigt_grid(x, &sigma[r.clone()], &y[r], out));

    let grid = bytes(rows * columns, 2, |out| cpu::voigt_gradient_grid(x, &sigma, &y, out));
    let gamma: Vec<T> = y.iter().flat_map(|&y| [y; 67]).collect();
    let points = bytes(rows * columns, 2, |out| {
        cpu::voigt_gradient_points(&x.repeat(rows), &sigma.repeat(columns), &gamma, out)
    });
    assert!(grid == points);
}

/// Wide and tall enough to be cut both ways, with ragged edges.
fn wide_grids_are_their_points<T: Real + Precision + bytemuck::Pod>() {
    let (x, y) = mixture::<T>(1300);
    for (columns, rows) in [(1100, 71), (9001, 5)] {
        let (x, y) = (&x[..columns], &y[..rows]);
        let one_by_one = bytes(rows * columns, 1, |out| {
            let mut points = out.chunks_mut(1).enumerate();
            points.try_for_each(|(i, out)| cpu::w_grid(&[x[i % columns]], &[y[i / columns]], out))
        });
        for threads in [1, 3] {
            assert!(one_by_one == bytes(rows * columns, threads, |out| cpu::w_grid(x, y, out)));
        }
        let sigma = vec![T::nearest(1.3); rows];
        assert_divisible(rows, columns, |r, out| cpu::voigt_grid(x, &sigma[r.clone()], &y[r], out));
    }
}

fn scalars_match_batches() {
    let (x, y) = mixture::<f64>(2000);
    let (n, sigma) = (x.len(), vec![0.7; x.len()]);
    fn each<O: bytemuck::Pod>(x: &[f64], y: &[f64], function: fn(f64, f64) -> O) -> Vec<u8> {
        x.iter().zip(y).flat_map(|(&x, &y)| bytemuck::bytes_of(&function(x, y)).to_vec()).collect()
    }
    let w = each(&x, &y, |x, y| voigt_gpu::w(Complex64::new(x, y)));
    assert!(w == bytes(n, 1, |out| cpu::w_points(&x, &y, out)));
    let slope = each(&x, &y, |x, y| voigt_gpu::w_derivative(Complex64::new(x, y)));
    assert!(slope == bytes(n, 1, |out| cpu::w_derivative_points(&x, &y, out)));
    let profile = each(&x, &y, |x, y| voigt_gpu::voigt_profile(x, 0.7, y));
    assert!(profile == bytes(n, 1, |out| cpu::voigt_points(&x, &sigma, &y, out)));
    let gradient = each(&x, &y, |x, y| voigt_gpu::voigt_gradient(x, 0.7, y));
    assert!(gradient == bytes(n, 1, |out| cpu::voigt_gradient_points(&x, &sigma, &y, out)));
}

fn mismatched_lengths() {
    let (two, three) = (&[1.0_f32; 2], &[1.0_f32; 3]);
    let (w, v, g) = (&mut [Complex::ZERO; 3], &mut [0.0; 3], &mut [VoigtGradient::default(); 3]);
    let cases = [
        (cpu::w_points(three, two, w), ("y", 3, 2)),
        (cpu::w_points(two, two, w), ("out", 2, 3)),
        (cpu::w_grid(two, three, w), ("out", 6, 3)),
        (cpu::w_derivative_points(three, two, w), ("y", 3, 2)),
        (cpu::voigt_points(three, two, three, v), ("sigma", 3, 2)),
        (cpu::voigt_points(three, three, two, v), ("gamma", 3, 2)),
        (cpu::voigt_grid(three, two, three, v), ("gamma", 2, 3)),
        (cpu::voigt_gradient_points(three, three, two, g), ("gamma", 3, 2)),
        (cpu::voigt_gradient_grid(two, two, two, g), ("out", 4, 3)),
    ];
    for (result, wanted) in cases {
        let Err(Error::LengthMismatch { name, expected, found, .. }) = result else {
            panic!("{result:?} in place of {wanted:?}");
        };
        assert_eq!((name, expected, found), wanted);
    }
    assert_eq!((*w, *v), ([Complex::ZERO; 3], [0.0; 3]));
}

fn empty_batches() {
    assert!(cpu::w_points::<f64>(&[], &[], &mut []).is_ok());
    assert!(cpu::w_grid(&[], &[1.0], &mut []).is_ok());
    assert!(cpu::w_grid(&[1.0_f32], &[], &mut []).is_ok());
    assert!(cpu::voigt_grid(&[], &[1.0], &[1.0], &mut []).is_ok());
    assert!(cpu::voigt_gradient_points::<f32>(&[], &[], &[], &mut []).is_ok());
}
