//! `voigt check`: this machine's GPU against the f64 CPU path.

use std::f64::consts::{SQRT_2, TAU};
use std::io::{self, Write};
use std::time::Instant;

use voigt_gpu::{Complex, Complex64, Gpu, Real, VoigtGradient, cpu};

/// The side of each sample's grid. As points, a sample has its square.
const SIDE: usize = 512;
const TIMED_POINTS: usize = 1 << 22;

/// A floating-point type and its accuracy contract.
trait Contract: Real + Into<f64> {
    const NAME: &str;
    const TOLERANCE: f64;
    const EPSILON: f64;
    const SMALLEST: f64;
    const LARGEST: f64;
    fn nearest(value: f64) -> Self;
}

macro_rules! contract {
    ($type:ident, $tolerance:expr) => {
        impl Contract for $type {
            const NAME: &str = stringify!($type);
            const TOLERANCE: f64 = $tolerance;
            const EPSILON: f64 = $type::EPSILON as f64;
            const SMALLEST: f64 = $type::MIN_POSITIVE as f64;
            const LARGEST: f64 = $type::MAX as f64;
            fn nearest(value: f64) -> Self {
                value as $type
            }
        }
    };
}
contract!(f32, 1e-6);
contract!(f64, 2e-15);

pub fn run() -> crate::Result {
    let gpu = Gpu::new()?;
    let mut out = io::stdout();
    writeln!(out, "{} ({})", gpu.name(), gpu.device().adapter_info().backend)?;
    if !gpu.is_hardware() {
        writeln!(out, "This is a software driver: its speed says nothing about a GPU's.")?;
    }
    let mut failures = check::<f32>(&gpu, &mut out)?;
    if gpu.supports_f64() {
        failures += check::<f64>(&gpu, &mut out)?;
    } else {
        writeln!(out, "\nf64 is not available on this adapter.")?;
    }
    if failures > 0 {
        let name = gpu.name();
        return Err(format!("{name} fails {failures} of the checks: use --device cpu").into());
    }
    Ok(writeln!(out, "\nThe accuracy contract holds.")?)
}

/// Prints one precision's table, and returns how many of its rows failed.
fn check<T: Contract>(gpu: &Gpu, out: &mut impl Write) -> crate::Result<usize> {
    writeln!(out, "\n{:24} {:>11} {:>6}", T::NAME, "worst error", "limit")?;
    let mut failures = 0;
    let mut report = |what: &str, limit: f64, (error, [x, y]): Worst| {
        let failed = error > limit;
        failures += usize::from(failed);
        let verdict = if failed { format!("FAILED at x = {x:e}, y = {y:e}") } else { "ok".into() };
        writeln!(out, "{what:24} {error:11.1e} {limit:6.0e}  {verdict}")
    };

    let strip = Sample::<T>::new(SIDE * SIDE, |u, v| (22.0 * u, between(1e-10, 0.1, v)));
    let square = Sample::new(SIDE * SIDE, |u, v| (12.0 * u * u, 12.0 * v * v));
    let anywhere = |t| between(T::SMALLEST, T::LARGEST, t);
    let decades = Sample::new(SIDE * SIDE, |u, v| (anywhere(u), anywhere(v)));
    let below = Sample::new(SIDE * SIDE, |u, v| (30.0 * u - 15.0, -9.0 * v));
    let samples = [
        ("near the axis", &strip),
        ("|z| < 17", &square),
        ("all decades", &decades),
        ("y < 0", &below),
    ];
    for (name, sample) in samples {
        report(&format!("w, {name}"), T::TOLERANCE, worst(sample.w_errors(gpu)?))?;
    }
    report("w, special values", T::TOLERANCE, worst(Sample::<T>::special().w_errors(gpu)?))?;
    let profiles = [strip.profile_errors(gpu)?, square.profile_errors(gpu)?];
    report("Voigt profile", T::TOLERANCE, worst(profiles.concat()))?;
    let derivatives = [strip.derivative_errors(gpu)?, square.derivative_errors(gpu)?];
    report("w′ and gradient", 100.0 * T::TOLERANCE, worst(derivatives.concat()))?;

    let [x, y] = [&strip.x, &strip.y].map(|values| values.repeat(TIMED_POINTS / values.len()));
    let mut results = vec![Complex::default(); TIMED_POINTS];
    let on_gpu = rate(|| gpu.w_points(&x, &y, &mut results))?;
    let on_cpu = rate(|| cpu::w_points(&x, &y, &mut results))?;
    writeln!(
        out,
        "million points a second, with transfers: {on_gpu:.0} (the CPU path: {on_cpu:.0})"
    )?;
    Ok(failures)
}

/// Millions of points a second, at best of three.
fn rate(mut evaluate: impl FnMut() -> voigt_gpu::Result<()>) -> crate::Result<f64> {
    let mut best = f64::INFINITY;
    for _ in 0..3 {
        let start = Instant::now();
        evaluate()?;
        best = best.min(start.elapsed().as_secs_f64());
    }
    Ok(TIMED_POINTS as f64 / best / 1e6)
}

/// An error, and the x and y at which it occurs.
type Worst = (f64, [f64; 2]);

fn worst(errors: Vec<Worst>) -> Worst {
    errors.into_iter().fold((0.0, [0.0; 2]), |a, b| if b.0 > a.0 { b } else { a })
}

/// From `low` to `high` on a logarithmic scale, as `t` goes from 0 to 1.
fn between(low: f64, high: f64, t: f64) -> f64 {
    (low.ln() * (1.0 - t) + high.ln() * t).exp()
}

struct Sample<T> {
    x: Vec<T>,
    y: Vec<T>,
}

impl<T: Contract> Sample<T> {
    /// The image of points that are spread evenly over the unit square.
    fn new(count: usize, place: impl Fn(f64, f64) -> (f64, f64)) -> Self {
        /// The real root of p³ = p + 1, whose powers leave no gaps or clumps.
        const PLASTIC: f64 = 1.324_717_957_244_746;
        let steps = (1..=count).map(|i| i as f64 / PLASTIC);
        let points = steps.map(|step| place(step.fract(), (step / PLASTIC).fract()));
        let (x, y) = points.map(|(x, y)| (T::nearest(x), T::nearest(y))).unzip();
        Self { x, y }
    }

    fn special() -> Self {
        let values = [0.0, 1.0, 30.0, f64::INFINITY, f64::NAN].map(|v| [v, -v].map(T::nearest));
        let values = values.as_flattened();
        let (x, y) = values.iter().flat_map(|&x| values.iter().map(move |&y| (x, y))).unzip();
        Self { x, y }
    }

    /// The arguments of `w_points` on the sample, then those of `w_grid` on its start.
    fn points_then_grid(&self) -> impl Iterator<Item = [f64; 2]> {
        let points = self.x.iter().copied().zip(self.y.iter().copied());
        let grid =
            self.y.iter().take(SIDE).flat_map(|&y| self.x.iter().take(SIDE).map(move |&x| (x, y)));
        points.chain(grid).map(|(x, y)| [x.into(), y.into()])
    }

    fn w_errors(&self, gpu: &Gpu) -> crate::Result<Vec<Worst>> {
        let (count, side) = (self.x.len(), self.x.len().min(SIDE));
        let mut found = vec![Complex::default(); count + side * side];
        gpu.w_points(&self.x, &self.y, &mut found[..count])?;
        gpu.w_grid(&self.x[..side], &self.y[..side], &mut found[count..])?;
        let errors = self.points_then_grid().zip(found).map(|(at @ [x, y], found)| {
            let found = Complex64::new(found.re.into(), found.im.into());
            (w_error::<T>(Complex64::new(x, y), found), at)
        });
        Ok(errors.collect())
    }

    /// With σ = 1 and γ = y.
    fn profile_errors(&self, gpu: &Gpu) -> crate::Result<Vec<Worst>> {
        let (count, sigma) = (self.x.len(), vec![T::nearest(1.0); self.x.len()]);
        let mut found = vec![T::default(); count + SIDE * SIDE];
        gpu.voigt_points(&self.x, &sigma, &self.y, &mut found[..count])?;
        gpu.voigt_grid(&self.x[..SIDE], &sigma[..SIDE], &self.y[..SIDE], &mut found[count..])?;
        let errors = self.points_then_grid().zip(found).map(|(at @ [x, y], found)| {
            let expected = voigt_gpu::voigt_profile(x, 1.0, y);
            // The Gaussian tail magnifies the rounding of x/√2.
            let tail = 1.5 * T::EPSILON * x * x * (-(x / SQRT_2).powi(2)).exp() / TAU.sqrt();
            (relative::<T>((found.into() - expected).abs() - tail, expected), at)
        });
        Ok(errors.collect())
    }

    fn derivative_errors(&self, gpu: &Gpu) -> crate::Result<Vec<Worst>> {
        let (count, sigma) = (self.x.len(), vec![T::nearest(1.0); self.x.len()]);
        let mut slopes = vec![Complex::default(); count];
        let mut gradients = vec![VoigtGradient::default(); count];
        gpu.w_derivative_points(&self.x, &self.y, &mut slopes)?;
        gpu.voigt_gradient_points(&self.x, &sigma, &self.y, &mut gradients)?;
        let found = slopes.into_iter().zip(gradients);
        let errors = self.points_then_grid().zip(found).map(|(at @ [x, y], (slope, gradient))| {
            let expected = voigt_gpu::w_derivative(Complex64::new(x, y));
            let slope_error = distance::<T>(&[slope.re, slope.im], &[expected.re, expected.im]);
            let expected = <[f64; 4]>::from(voigt_gpu::voigt_gradient(x, 1.0, y));
            (slope_error.max(distance::<T>(&<[T; 4]>::from(gradient)[1..], &expected[1..])), at)
        });
        Ok(errors.collect())
    }
}

/// The error as the contract measures it. Zeros, infinities and NaN must match.
fn w_error<T: Contract>(z: Complex64, found: Complex64) -> f64 {
    let expected = voigt_gpu::w(z);
    let component = |found: f64, expected: f64| {
        let rounded: f64 = T::nearest(expected).into();
        if rounded.is_finite() && !(expected == 0.0 && (z.re == 0.0 || !z.is_finite())) {
            relative::<T>((found - expected).abs(), expected.abs())
        } else if found.to_bits() == rounded.to_bits() || (found.is_nan() && rounded.is_nan()) {
            0.0
        } else {
            f64::INFINITY
        }
    };
    if z.im < 0.0 && z.is_finite() && expected.norm() < T::LARGEST {
        let size = expected.norm().max(2.0 * (-z * z).re.exp());
        relative::<T>((found - expected).norm(), size * (1.0 + 2.0 * z.norm_sqr()))
    } else {
        component(found.re, expected.re).max(component(found.im, expected.im))
    }
}

/// The distance between two vectors, over the length of the expected one.
fn distance<T: Contract>(found: &[T], expected: &[f64]) -> f64 {
    let gap = found.iter().zip(expected).map(|(&f, e)| f.into() - e).fold(0.0, f64::hypot);
    relative::<T>(gap, expected.iter().copied().fold(0.0, f64::hypot))
}

/// `gap` over `scale`, beyond what underflow explains. NaN is infinitely wrong.
fn relative<T: Contract>(gap: f64, scale: f64) -> f64 {
    match gap - 2.0 * T::SMALLEST {
        excess if excess.is_nan() => f64::INFINITY,
        excess if excess <= 0.0 => 0.0,
        excess => excess / scale,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_results_break_the_contract() {
        type Spoil = fn(Complex64) -> Complex64;
        let cases: [(f64, f64, Spoil); 6] = [
            (5.0, 1e-9, |w| Complex64::new(w.re * 1.000_01, w.im)),
            (1.0, 1.0, |w| Complex64::new(w.re, f64::NAN)),
            (1.0, -1.0, |w| w * 1.001),
            (-0.0, 1.0, |w| Complex64::new(w.re, 0.0)),
            (1.0, -30.0, |w| -w),
            (f64::NAN, 1.0, |_| Complex64::ZERO),
        ];
        for (x, y, spoil) in cases {
            let z = Complex64::new(x, y);
            assert_eq!(w_error::<f32>(z, voigt_gpu::w(z)), 0.0, "{z}");
            assert!(w_error::<f32>(z, spoil(voigt_gpu::w(z))) > f32::TOLERANCE, "{z}");
        }
    }
}
