//! Seeded points over the paper's domain, with w to 25 digits, and relative errors at them.

use rayon::prelude::*;
use voigt_gpu::paper::BigFloat;
use voigt_gpu::{Complex64, w_digits};

/// The paper's maps have a part (a) up to this x, and a part (b) from there to `LAST_X`.
pub const CORE_EDGE: f64 = 20.0;
pub const LAST_X: f64 = 40_000.0;
/// log₁₀ of the paper's largest y.
pub const LAST_DECADE: f64 = -1.0;

/// The points of a row: even in x over the core, then even in log x over the wing.
pub const CORE_POINTS: usize = 800;
pub const WING_POINTS: usize = 200;
pub const ROW_POINTS: usize = CORE_POINTS + WING_POINTS;

const REFERENCE_DIGITS: usize = 25;

/// Rows of points, evenly spread in log y. Each point lies at random in its own cell of the grid,
/// so that the arguments have full significands.
pub struct Survey {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    exact: Vec<[Exact; 2]>,
}

impl Survey {
    /// `round` takes an argument to one that the type under test can hold.
    pub fn new(first_decade: f64, rows: usize, round: fn(f64) -> f64) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let mut within = |cell: usize, cells: usize| (cell as f64 + random.f64()) / cells as f64;
        let (mut x, mut y) = (Vec::new(), Vec::new());
        for row in 0..rows {
            for column in 0..ROW_POINTS {
                x.push(round(match column.checked_sub(CORE_POINTS) {
                    None => CORE_EDGE * within(column, CORE_POINTS),
                    Some(cell) => CORE_EDGE * (LAST_X / CORE_EDGE).powf(within(cell, WING_POINTS)),
                }));
                let decade = first_decade + (LAST_DECADE - first_decade) * within(row, rows);
                y.push(round(10f64.powf(decade)));
            }
        }
        let exact = x.par_iter().zip(&y).map(|(&x, &y)| exact_w(x, y)).collect();
        Self { x, y, exact }
    }

    /// Eq. 28 at each point: the relative errors of the real parts, and of the imaginary parts.
    pub fn errors(&self, values: impl IntoIterator<Item = Complex64>) -> [Errors; 2] {
        let errors = values.into_iter().zip(&self.exact);
        let (re, im) = errors.map(|(w, [re, im])| (re.error_of(w.re), im.error_of(w.im))).unzip();
        [Errors(re), Errors(im)]
    }

    pub fn errors_of(&self, w: impl Fn(Complex64) -> Complex64) -> [Errors; 2] {
        self.errors(self.x.iter().zip(&self.y).map(|(&x, &y)| w(Complex64::new(x, y))))
    }
}

/// One component's relative error at each point of a survey.
pub struct Errors(Vec<f64>);

impl Errors {
    pub fn rows(&self) -> std::slice::Chunks<'_, f64> {
        self.0.chunks(ROW_POINTS)
    }

    pub fn worst(&self) -> f64 {
        worst(&self.0)
    }

    /// The arithmetic means over the core and over the wing.
    pub fn means(&self) -> [f64; 2] {
        [0..CORE_POINTS, CORE_POINTS..ROW_POINTS].map(|part| {
            let sum: f64 = self.rows().flat_map(|row| &row[part.clone()]).sum();
            sum / (self.rows().len() * part.len()) as f64
        })
    }
}

/// The largest error, or NaN if there is one.
pub fn worst(errors: &[f64]) -> f64 {
    errors.iter().copied().max_by(f64::total_cmp).unwrap_or(0.0)
}

/// A reference value, as the nearest f64 and what that leaves out.
struct Exact {
    nearest: f64,
    rest: f64,
}

impl Exact {
    fn new(text: &str) -> Self {
        let big = |text: &str| BigFloat::parse(text, REFERENCE_DIGITS).expect("a finite number");
        let exact = big(text);
        let nearest = exact.to_f64();
        Self { nearest, rest: (exact - big(&decimal(nearest))).to_f64() }
    }

    fn error_of(&self, value: f64) -> f64 {
        ((value - self.nearest - self.rest) / self.nearest).abs()
    }
}

/// `w_digits` shares no code or constant with the f64 and f32 kernels, and is tested against Arb.
fn exact_w(x: f64, y: f64) -> [Exact; 2] {
    let w = w_digits(&decimal(x), &decimal(y), REFERENCE_DIGITS).expect("y is at most 0.1");
    [Exact::new(&w.re), Exact::new(&w.im)]
}

/// The binary number itself to 36 digits. Its shortest decimal is up to half a last place away.
fn decimal(value: f64) -> String {
    format!("{value:.35e}")
}
