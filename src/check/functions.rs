//! w, the profile and their derivatives on a GPU, against the f64 CPU path.

use std::f64::consts::SQRT_2;

use super::contract::{Contract, distance, profile_error, w_error};
use super::report::{Accuracy, Speed, best_time};
use super::sampling::{between, spread};
use crate::{Complex, Complex64, Gpu, Result, VoigtGradient, cpu};

/// The side of each sample's grid. As points, a sample has its square.
const SIDE: usize = 512;
const TIMED_POINTS: usize = 1 << 22;

/// An error, and the arguments at which it occurs.
type Found<const N: usize> = Vec<(f64, [f64; N])>;

pub(super) async fn accuracy<T: Contract>(gpu: &Gpu) -> Result<Vec<Accuracy>> {
    let strip = Sample::<T>::strip();
    let square = Sample::new(|u, v| (12.0 * u * u, 12.0 * v * v));
    let anywhere = |t| between(T::SMALLEST, T::LARGEST, t);
    let decades = Sample::new(|u, v| (anywhere(u), anywhere(v)));
    let below = Sample::new(|u, v| (30.0 * u - 15.0, -9.0 * v));
    let mut rows = Vec::new();
    for (name, sample) in [
        ("w, near the axis", &strip),
        ("w, |z| < 17", &square),
        ("w, all decades", &decades),
        ("w, y < 0", &below),
        ("w, special values", &Sample::special()),
    ] {
        rows.push(Accuracy::worst(name, T::TOLERANCE, ["x", "y"], sample.w_errors(gpu).await?));
    }
    let slopes = [strip.slope_errors(gpu).await?, square.slope_errors(gpu).await?].concat();
    rows.push(Accuracy::worst("w′", 100.0 * T::TOLERANCE, ["x", "y"], slopes));

    // With so small a γ, V is its Gaussian tail, which magnifies any error in x/σ.
    let tail = Sample::new(|u, v| (u * (-T::SMALLEST.ln()).sqrt(), between(1e-30, 1e-10, v)));
    let [strip, square, tail] = [strip, square, tail].map(Profiles::from);
    let names = ["x", "σ", "γ"];
    let values = [strip.errors(gpu).await?, square.errors(gpu).await?].concat();
    rows.push(Accuracy::worst("V", T::TOLERANCE, names, values));
    rows.push(Accuracy::worst("V, Gaussian tail", T::TOLERANCE, names, tail.errors(gpu).await?));
    let gradients =
        [strip.gradient_errors(gpu).await?, square.gradient_errors(gpu).await?].concat();
    rows.push(Accuracy::worst("gradient of V", 100.0 * T::TOLERANCE, names, gradients));
    Ok(rows)
}

pub(super) async fn speed<T: Contract>(gpu: &Gpu) -> Result<Speed> {
    let Sample { x, y } = Sample::<T>::strip();
    let [x, y] = [x, y].map(|values| values.repeat(TIMED_POINTS / values.len()));
    let mut results = vec![Complex::default(); TIMED_POINTS];
    Ok(Speed {
        work: "w at 2²² points".to_owned(),
        on_gpu: best_time(async || gpu.w_points_async(&x, &y, &mut results).await).await?,
        on_cpu: best_time(async || cpu::w_points(&x, &y, &mut results)).await?,
    })
}

struct Sample<T> {
    x: Vec<T>,
    y: Vec<T>,
}

impl<T: Contract> Sample<T> {
    /// The image of points that are spread evenly over the unit square.
    fn new(place: impl Fn(f64, f64) -> (f64, f64)) -> Self {
        let points = spread(SIDE * SIDE).map(|[u, v, _]| place(u, v));
        let (x, y) = points.map(|(x, y)| (T::narrow(x), T::narrow(y))).unzip();
        Self { x, y }
    }

    fn strip() -> Self {
        Self::new(|u, v| (22.0 * u, between(1e-10, 0.1, v)))
    }

    fn special() -> Self {
        let values = [0.0, 1.0, 30.0, f64::INFINITY, f64::NAN].map(|v| [v, -v].map(T::narrow));
        let values = values.as_flattened();
        let (x, y) = values.iter().flat_map(|&x| values.iter().map(move |&y| (x, y))).unzip();
        Self { x, y }
    }

    /// The arguments of `w_points` on the sample, then those of `w_grid` on its start.
    fn points_then_grid(&self) -> impl Iterator<Item = [f64; 2]> {
        let points = self.x.iter().copied().zip(self.y.iter().copied());
        let grid =
            self.y.iter().take(SIDE).flat_map(|&y| self.x.iter().take(SIDE).map(move |&x| (x, y)));
        points.chain(grid).map(|(x, y)| [x.widen(), y.widen()])
    }

    async fn w_errors(&self, gpu: &Gpu) -> Result<Found<2>> {
        let (count, side) = (self.x.len(), self.x.len().min(SIDE));
        let mut found = vec![Complex::default(); count + side * side];
        gpu.w_points_async(&self.x, &self.y, &mut found[..count]).await?;
        gpu.w_grid_async(&self.x[..side], &self.y[..side], &mut found[count..]).await?;
        let errors = self.points_then_grid().zip(found).map(|(at @ [x, y], found)| {
            let found = Complex64::new(found.re.widen(), found.im.widen());
            (w_error::<T>(Complex64::new(x, y), found), at)
        });
        Ok(errors.collect())
    }

    async fn slope_errors(&self, gpu: &Gpu) -> Result<Found<2>> {
        let mut found = vec![Complex::default(); self.x.len()];
        gpu.w_derivative_points_async(&self.x, &self.y, &mut found).await?;
        let errors = self.points_then_grid().zip(found).map(|(at @ [x, y], found)| {
            let expected = crate::w_derivative(Complex64::new(x, y));
            (distance::<T>(&[found.re, found.im], &[expected.re, expected.im]), at)
        });
        Ok(errors.collect())
    }
}

/// A sample's points as arguments of V.
struct Profiles<T> {
    x: Vec<T>,
    sigma: Vec<T>,
    gamma: Vec<T>,
}

impl<T: Contract> From<Sample<T>> for Profiles<T> {
    /// σ spans six decades. The grid's rows must suit one x, so theirs spans a factor of two.
    fn from(Sample { x, y }: Sample<T>) -> Self {
        let width = |(i, [.., t]): (usize, [f64; 3])| {
            T::narrow(if i < SIDE { between(1.0, 2.0, t) } else { between(1e-3, 1e3, t) })
        };
        let sigma: Vec<_> = spread(x.len()).enumerate().map(width).collect();
        let [x, gamma] = [x, y].map(|reduced| {
            let pairs = reduced.iter().zip(&sigma);
            pairs.map(|(v, sigma)| T::narrow(v.widen() * SQRT_2 * sigma.widen())).collect()
        });
        Self { x, sigma, gamma }
    }
}

impl<T: Contract> Profiles<T> {
    /// The arguments with the `i`th x and the `j`th widths.
    fn at(&self, i: usize, j: usize) -> [f64; 3] {
        [self.x[i], self.sigma[j], self.gamma[j]].map(T::widen)
    }

    async fn errors(&self, gpu: &Gpu) -> Result<Found<3>> {
        let Self { x, sigma, gamma } = self;
        let mut found = vec![T::default(); x.len() + SIDE * SIDE];
        gpu.voigt_points_async(x, sigma, gamma, &mut found[..x.len()]).await?;
        gpu.voigt_grid_async(&x[..SIDE], &sigma[..SIDE], &gamma[..SIDE], &mut found[x.len()..])
            .await?;
        let points = (0..x.len()).map(|i| self.at(i, i));
        let grid = (0..SIDE * SIDE).map(|k| self.at(k % SIDE, k / SIDE));
        let pairs = points.chain(grid).zip(found);
        Ok(pairs.map(|(at, found)| (profile_error::<T>(at, found.widen()), at)).collect())
    }

    async fn gradient_errors(&self, gpu: &Gpu) -> Result<Found<3>> {
        let mut found = vec![VoigtGradient::default(); self.x.len()];
        gpu.voigt_gradient_points_async(&self.x, &self.sigma, &self.gamma, &mut found).await?;
        let errors = found.into_iter().enumerate().map(|(i, found)| {
            let at @ [x, sigma, gamma] = self.at(i, i);
            let expected = <[f64; 4]>::from(crate::voigt_gradient(x, sigma, gamma));
            (distance::<T>(&<[T; 4]>::from(found)[1..], &expected[1..]), at)
        });
        Ok(errors.collect())
    }
}
