//! Named, seeded families of arguments, for tests and benchmarks.

use fastrand::Rng;

use super::contract::Precision;

/// A family of points z = x + iy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// x in [0, 22], y log-uniform in [10⁻¹⁰, 0.1].
    Strip,
    /// x in [22, 4000], the same y.
    Wing,
    /// [0, 10]².
    Box,
    /// [0, 3] × [0, 0.5], where the rounding errors are greatest.
    Centre,
    /// Close to either side of each boundary between methods or orders.
    Seams,
    /// Both x and y log-uniform over the whole range of the type, subnormals included.
    Decades,
    /// y < 0, short of overflow in f32.
    Below,
}

impl Family {
    pub const ALL: [Self; 7] =
        [Self::Strip, Self::Wing, Self::Box, Self::Centre, Self::Seams, Self::Decades, Self::Below];
    /// The workloads of the benchmarks.
    pub const WORKLOADS: [Self; 3] = [Self::Strip, Self::Wing, Self::Box];

    /// `count` values of x and of y, in random order.
    pub fn draw<T: Precision>(self, count: usize) -> (Vec<T>, Vec<T>) {
        let mut rng = Rng::with_seed(self as u64);
        let points = std::iter::repeat_with(|| self.point::<T>(&mut rng));
        points.take(count).map(|(x, y)| (T::nearest(x), T::nearest(y))).unzip()
    }

    fn point<T: Precision>(self, rng: &mut Rng) -> (f64, f64) {
        let tiniest = T::UNDERFLOW / 1024.0;
        match self {
            Self::Strip => (22.0 * rng.f64(), log_uniform(rng, 1e-10, 0.1)),
            Self::Wing => (22.0 + 3978.0 * rng.f64(), log_uniform(rng, 1e-10, 0.1)),
            Self::Box => (10.0 * rng.f64(), 10.0 * rng.f64()),
            Self::Centre => (3.0 * rng.f64().powi(2), 0.5 * rng.f64()),
            Self::Seams => beside_a_seam(rng, T::ROUNDOFF),
            Self::Decades => {
                (log_uniform(rng, tiniest, T::LARGEST), log_uniform(rng, tiniest, T::LARGEST))
            }
            Self::Below => (30.0 * (rng.f64() - 0.5), -log_uniform(rng, 1e-4, 9.0)),
        }
    }
}

/// How many points a dense test takes: `count`, or a sixteenth of it under an emulator.
pub fn dense(count: usize) -> usize {
    if std::env::var_os("VOIGT_TEST_EMULATED").is_some() { count / 16 } else { count }
}

pub fn log_uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    (low.ln() + rng.f64() * (high.ln() - low.ln())).exp().min(high)
}

fn beside_a_seam(rng: &mut Rng, roundoff: f64) -> (f64, f64) {
    const ORDER_HEIGHTS: [f64; 9] =
        [1e-9, 2.74e-5, 3.16e-5, 0.00115, 0.00649, 0.00866, 0.0274, 0.0487, 0.0649];
    let nudge = 1.0 + log_uniform(rng, roundoff / 2.0, 0.01) * if rng.bool() { 1.0 } else { -1.0 };
    match rng.u8(..9) {
        0 => (11.0 * rng.f64(), 0.1 * nudge),
        1 => (11.0 * rng.f64(), 10.0 * nudge),
        2 => (10.0 * nudge, log_uniform(rng, 0.05, 11.0)),
        3 => (10.25 * nudge, log_uniform(rng, 1e-45, 0.2)),
        4 => (27.5 * nudge, log_uniform(rng, 1e-30, 0.2)),
        5 => (28.0 * rng.f64(), ORDER_HEIGHTS[rng.usize(..ORDER_HEIGHTS.len())] * nudge),
        6 => ([16.0, 200.0][rng.usize(..2)] * nudge, log_uniform(rng, 1e-3, 200.0)),
        7 => (log_uniform(rng, 1e-3, 200.0), [16.0, 200.0][rng.usize(..2)] * nudge),
        _ => {
            let x = 10.0 + 17.5 * rng.f64();
            (x, nudge / x)
        }
    }
}
