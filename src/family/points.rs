//! The error functions of many real arguments, on the CPU, in `f32` or `f64`.
//!
//! Each sets `out[i]` to the scalar function of `x[i]`, computed in `f64`, and is several times
//! faster than a loop. Large batches are spread over rayon's current pool. The only error is
//! [`LengthMismatch`](crate::Error::LengthMismatch), and then nothing is written.
//!
//! ```
//! let mut out = [0.0; 3];
//! voigt_gpu::points::erf(&[-1.0, 0.0, 2.0], &mut out)?;
//! assert_eq!(out[2], voigt_gpu::erf(2.0));
//! # Ok::<(), voigt_gpu::Error>(())
//! ```

use num_complex::Complex64;

use super::real::{dawson_from, erf_from, erfc_from, erfcx_from, erfi_from, on_imaginary_axis};
use crate::error::check_length;
use crate::tasks::share;
use crate::{Real, Result, cpu};

/// The points whose w is held at once.
const BLOCK: usize = 1 << 10;
/// Smaller batches finish sooner than a sleeping pool wakes.
const SMALLEST_SHARED: usize = 1 << 14;

/// [`erf`](crate::erf) of each element.
pub fn erf<T: Real>(x: &[T], out: &mut [T]) -> Result<()> {
    evaluate(x, out, Axis::Imaginary, |x, w| erf_from(x, || w))
}

/// [`erfc`](crate::erfc) of each element.
pub fn erfc<T: Real>(x: &[T], out: &mut [T]) -> Result<()> {
    evaluate(x, out, Axis::Imaginary, |x, w| erfc_from(x, || w))
}

/// [`erfcx`](crate::erfcx) of each element.
pub fn erfcx<T: Real>(x: &[T], out: &mut [T]) -> Result<()> {
    evaluate(x, out, Axis::Imaginary, |x, w| erfcx_from(x, || w))
}

/// [`erfi`](crate::erfi) of each element.
pub fn erfi<T: Real>(x: &[T], out: &mut [T]) -> Result<()> {
    evaluate(x, out, Axis::Real, |x, w| erfi_from(x, || w))
}

/// [`dawson`](crate::dawson) of each element.
pub fn dawson<T: Real>(x: &[T], out: &mut [T]) -> Result<()> {
    evaluate(x, out, Axis::Real, |x, w| dawson_from(x, || w))
}

/// Where a function needs w, at a distance |x| from the origin.
#[derive(Clone, Copy)]
enum Axis {
    Real,
    Imaginary,
}

fn evaluate<T: Real>(
    x: &[T],
    out: &mut [T],
    axis: Axis,
    finish: impl Fn(f64, f64) -> f64 + Sync,
) -> Result<()> {
    static ZEROS: [f64; BLOCK] = [0.0; BLOCK];
    check_length("out", out.len(), x.len())?;
    let block = |(x, out): (&[T], &mut [T])| {
        let w: Vec<f64> = match axis {
            Axis::Real => {
                let sizes: Vec<f64> = x.iter().map(|x| x.widen().abs()).collect();
                let mut w = vec![Complex64::ZERO; x.len()];
                cpu::w_points(&sizes, &ZEROS[..x.len()], &mut w)?;
                w.iter().map(|w| w.im).collect()
            }
            Axis::Imaginary => x.iter().map(|x| on_imaginary_axis(x.widen())).collect(),
        };
        for ((out, x), w) in out.iter_mut().zip(x).zip(w) {
            *out = T::narrow(finish(x.widen(), w));
        }
        Ok(())
    };
    let mut blocks = x.chunks(BLOCK).zip(out.chunks_mut(BLOCK));
    if x.len() < SMALLEST_SHARED {
        blocks.try_for_each(block)
    } else {
        share(blocks, block).into_iter().collect()
    }
}
