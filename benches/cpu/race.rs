//! The CPU path beside `thermite-complex` and `errorfunctions`.
//!
//! `RUSTFLAGS="-C target-cpu=native" cargo bench -p voigt-gpu-race` builds thermite at its best.

mod peer;
#[path = "../support/mod.rs"]
mod support;

use std::hint::black_box;

use errorfunctions::ComplexErrorFunctions;
use fearless_simd::prelude::*;
use fearless_simd::{Level, SimdFloatElement, dispatch};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use voigt_gpu::{Complex, Complex64, Real, cpu};

use peer::{Setting, Thermite};
use support::contract::{Precision, component_error, widen};
use support::points::Family;
use support::{best_times, verdict};

const POINTS: usize = 1 << 18;
const ROUNDS: usize = 40;
/// The race with thermite lasts seconds, to outlast a neighbour on the same core of a shared host.
const RACE_ROUNDS: usize = 1000;
/// A grid's row; the rest of the points are rows.
const COLUMNS: usize = 1 << 10;

fn main() {
    println!("{POINTS} points, one thread, {:?}.", Level::new());
    println!("Nanoseconds a point, then the worst relative error in Re w: ours in f64 against the");
    println!(
        "committed Arb table, the rest against our f64. `slots` is our time in multiply-adds."
    );
    if !cfg!(target_feature = "avx2") {
        println!("thermite may be faster with RUSTFLAGS=\"-C target-cpu=native\".");
    }
    pool(1).install(|| {
        batches::<f32>();
        batches::<f64>();
        println!();
        mixed_regions::<f32>();
        mixed_regions::<f64>();
        println!();
        Family::WORKLOADS.into_iter().for_each(scalar);
    });
    println!();
    println!("two threads over one; the time of two, and of two that only copy x and y");
    // A lone short batch also measures how soon a sleeping core wakes.
    for (bits, calls) in [(20, 1), (20, 8), (22, 1)] {
        threads::<f32>(bits, calls);
        threads::<f64>(bits, calls);
    }
}

fn pool(threads: usize) -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can start")
}

fn batches<T: Real + Precision + Thermite + SimdFloatElement>() {
    let slot = multiply_add_time::<T>();
    println!("\n{}: a multiply-add takes {:.4} ns a lane", T::NAME, slot * 1e9);
    for (family, grid, policy, target) in [
        (Family::Strip, false, Setting::Performance, 1.7),
        (Family::Strip, true, Setting::Performance, 2.0),
        (Family::Wing, false, Setting::Performance, 3.0),
        (Family::Box, false, Setting::Precision, 1.0),
    ] {
        let (mut x, mut y) = family.draw::<T>(POINTS);
        let (columns, rows) = (x[..COLUMNS].to_vec(), y[..POINTS / COLUMNS].to_vec());
        if grid {
            x = columns.repeat(rows.len());
            y = rows.iter().flat_map(|&y| [y; COLUMNS]).collect();
        }
        let [mut ours, mut theirs] = [(); 2].map(|()| vec![Complex::<T>::default(); POINTS]);
        let mut peer_runs = true;
        let times = best_times(
            RACE_ROUNDS,
            [
                &mut || {
                    if grid {
                        cpu::w_grid(&columns, &rows, &mut ours).expect("lengths match");
                    } else {
                        cpu::w_points(&x, &y, &mut ours).expect("lengths match");
                    }
                },
                &mut || peer_runs = T::w_points(policy, &x, &y, &mut theirs),
            ],
        );
        let [our_time, their_time] = times.map(|time| time / POINTS as f64);
        let work = format!("{family:?} {}", if grid { "w_grid" } else { "w_points" });
        let (error, slots) = (our_error(&x, &y, &ours), our_time / slot);
        print!("  {work:15} {:5.2} {error:7.1e} {slots:4.0} slots", our_time * 1e9);
        if peer_runs {
            let (peer, error) = (format!("thermite {policy:?}"), worst_error(&x, &y, &theirs));
            let ratio = verdict(their_time / our_time, target);
            println!("   {peer:21} {:5.2} {error:7.1e}   {ratio}", their_time * 1e9);
        } else {
            println!("   thermite needs AVX2 here");
        }
    }
}

/// What it costs that neighbouring points lie in different regions.
fn mixed_regions<T: Real + Precision>() {
    let thirds = Family::WORKLOADS.map(|family| family.draw::<T>(POINTS / 3));
    let grouped: Vec<_> = thirds.into_iter().flat_map(|(x, y)| x.into_iter().zip(y)).collect();
    let mut shuffled = grouped.clone();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    let [mut grouped, mut shuffled] = [grouped, shuffled].map(|points| {
        let (x, y): (Vec<T>, Vec<T>) = points.into_iter().unzip();
        let mut out = vec![Complex::default(); x.len()];
        move || cpu::w_points(&x, &y, &mut out).expect("lengths match")
    });
    let times = best_times(ROUNDS, [&mut grouped, &mut shuffled]);
    let [grouped, shuffled] = times.map(|time| time * 1e9 / POINTS as f64);
    println!("{}, the workloads in turn {grouped:.2}, shuffled together {shuffled:.2}", T::NAME);
}

fn scalar(family: Family) {
    fn each(z: &[Complex64], out: &mut [Complex64], w: impl Fn(Complex64) -> Complex64) {
        out.iter_mut().zip(z).for_each(|(out, &z)| *out = w(z));
    }
    let (x, y) = family.draw::<f64>(POINTS);
    let z: Vec<_> = x.iter().zip(&y).map(|(&x, &y)| Complex64::new(x, y)).collect();
    let [mut ours, mut theirs] = [z.clone(), z.clone()];
    let times = best_times(
        ROUNDS / 4,
        [&mut || each(&z, &mut ours, voigt_gpu::w), &mut || each(&z, &mut theirs, |z| z.w())],
    );
    let [our_time, their_time] = times.map(|time| time * 1e9 / POINTS as f64);
    println!(
        "scalar w, {:6} {our_time:5.2} {:7.1e}   errorfunctions {their_time:6.2} {:7.1e}   {}",
        format!("{family:?}"),
        our_error(&x, &y, &ours),
        worst_error(&x, &y, &theirs),
        verdict(their_time / our_time, 2.0),
    );
}

/// A large batch may wait for memory. If it does, a copy takes as long.
fn threads<T: Real + Precision>(bits: u32, calls: usize) {
    let (one, two, points) = (pool(1), pool(2), 1 << bits);
    for family in Family::WORKLOADS {
        let (x, y) = family.draw::<T>(points);
        let run = |pool: &ThreadPool, out: &mut [Complex<T>]| {
            let in_a_row = || (0..calls).try_for_each(|_| cpu::w_points(&x, &y, out));
            pool.install(in_a_row).expect("lengths match");
        };
        let copy = |out: &mut [Complex<T>]| {
            let once = |_| {
                let each = out.par_iter_mut().zip(&x).zip(&y);
                each.for_each(|((out, &x), &y)| *out = Complex::new(x, y));
            };
            two.install(|| (0..calls).for_each(once));
        };
        let [mut a, mut b, mut c] = [(); 3].map(|()| vec![Complex::default(); points]);
        let contenders: [&mut dyn FnMut(); 3] =
            [&mut || run(&one, &mut a), &mut || run(&two, &mut b), &mut || copy(&mut c)];
        let [alone, shared, copied] =
            best_times(ROUNDS, contenders).map(|time| time * 1e9 / (calls * points) as f64);
        let (work, ratio) = (format!("{} {family:?}", T::NAME), verdict(alone / shared, 1.8));
        println!("  {calls} × 2^{bits} points, {work:9} {shared:5.2} {copied:5.2}   {ratio}");
    }
}

/// The worst error in Re w against our f64.
fn worst_error<T: Precision>(x: &[T], y: &[T], found: &[Complex<T>]) -> f64 {
    let errors = x.iter().zip(y).zip(found).map(|((&x, &y), &found)| {
        let expected = voigt_gpu::w(Complex64::new(x.into(), y.into()));
        component_error::<T>(widen(found).re, expected.re)
    });
    errors.fold(0.0, f64::max)
}

/// Our f64 cannot be its own judge, so it is measured on the Arb points within the workload's bounds.
fn our_error<T: Precision>(x: &[T], y: &[T], found: &[Complex<T>]) -> f64 {
    if T::ROUNDOFF > f64::ROUNDOFF {
        return worst_error(x, y, found);
    }
    let span = |values: &[T]| {
        let values = values.iter().map(|&value| value.into());
        values.clone().fold(f64::MAX, f64::min)..=values.fold(0.0, f64::max)
    };
    let (xs, ys) = (span(x), span(y));
    let rows = support::tables::w::<f64>().into_iter();
    let errors = rows
        .filter(|row| xs.contains(&row[0]) && ys.contains(&row[1]))
        .map(|row| component_error::<f64>(voigt_gpu::w(Complex64::new(row[0], row[1])).re, row[2]));
    errors.fold(f64::NAN, f64::max)
}

/// Seconds for one lane's multiply-add, when nothing else holds the processor up.
fn multiply_add_time<T: Precision + SimdFloatElement>() -> f64 {
    const CHAINS: usize = 12;
    const STEPS: usize = 1 << 16;
    #[inline(always)]
    fn chains<S: Simd, V: SimdFloat<S>>(simd: S, start: V::Element) -> usize {
        let factor = V::splat(simd, start);
        let mut sums = black_box([factor; CHAINS]);
        for _ in 0..STEPS {
            for sum in &mut sums {
                *sum = sum.mul_add(factor, factor);
            }
        }
        black_box(sums);
        V::LEN
    }
    #[inline(always)]
    fn native<S: Simd, T: SimdFloatElement>(simd: S, start: T) -> usize {
        chains::<S, T::Native<S>>(simd, start)
    }
    let (start, mut lanes) = (black_box(T::nearest(0.3)), 0);
    let mut run = || lanes = dispatch!(Level::new(), simd => native(simd, start));
    let [time] = best_times(ROUNDS, [&mut run]);
    time / (CHAINS * STEPS * lanes) as f64
}
