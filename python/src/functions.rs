//! The ufuncs: their names, their dtypes, and the library call behind each.

use std::cell::Cell;

use numpy::{Complex32, Complex64};
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat, PyInt};
use voigt_gpu::absorption::DeviceChoice;
use voigt_gpu::spectrum::Precision;
use voigt_gpu::{Complex, Gpu, HartmannTran, Real, Result, VoigtGradient, continued, cpu, points};

use crate::block::Block;
use crate::schedule::{Kernel, Plan};
use crate::ufunc::{Number, Ufunc, complex_scalar};

/// Calls the batch function of this name on the GPU if there is one, else on the CPU.
macro_rules! on {
    ($gpu:expr, $function:ident($($argument:expr),*)) => {
        match $gpu {
            Some(gpu) => gpu.$function($($argument),*),
            None => cpu::$function($($argument),*),
        }
    };
}

/// Applies a scalar f64 function to each element of a block, widening and rounding as needed.
macro_rules! map {
    ($block:expr, $function:ident($($argument:ident),*)) => {{
        $block.map(|[$($argument),*]| Widen::round(voigt_gpu::$function($($argument.widen()),*)));
        Ok(())
    }};
}

macro_rules! elementwise {
    ($type:ty, $function:ident $arguments:tt) => {
        Plan::<$type, $type>::on_cpu(|block, _| map!(block, $function $arguments))
    };
}

/// The batch form gives the same bits as the scalar one, and is faster for more than a few points.
macro_rules! real_family {
    ($type:ty, $function:ident) => {
        Plan::<$type, $type>::on_cpu(|block, _| match block.len() {
            ..4 => map!(block, $function(x)),
            _ => {
                let x = block.input(0);
                block.fill(|out| points::$function(&x, out))
            }
        })
    };
}

/// Adds every ufunc to the module. Double precision comes first, as in scipy 1.17, so that it also
/// serves integers and mixed arguments.
pub fn add_all(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    macro_rules! family {
        ($name:literal, $function:ident, $doc:literal) => {
            Ufunc::new(py, 1, 1)
                .with(real_family!(f64, $function))
                .with(real_family!(f32, $function))
                .with(elementwise!(Complex64, $function(z)))
                .with(elementwise!(Complex32, $function(z)))
                .add_to(module, $name, $doc)?
        };
    }
    family!("erf", erf, "The error function of a real or complex argument.");
    family!("erfc", erfc, "The complementary error function, 1 - erf(z).");
    family!("erfcx", erfcx, "The scaled complementary error function, exp(z**2) * erfc(z).");
    family!("erfi", erfi, "The imaginary error function, -i * erf(i * z).");
    family!("dawsn", dawson, "Dawson's integral, sqrt(pi) / 2 * exp(-z**2) * erfi(z).");
    Ufunc::new(py, 1, 1)
        .with(elementwise!(Complex64, plasma_dispersion(z)))
        .with(elementwise!(Complex32, plasma_dispersion(z)))
        .add_to(module, "plasma_dispersion", "The plasma dispersion function, i sqrt(pi) w(z).")?;
    Ufunc::new(py, 2, 1)
        .with(Plan::on_cpu(half_width::<f64>))
        .with(Plan::on_cpu(half_width::<f32>))
        .add_to(module, "voigt_hwhm", "The half-width of voigt_profile(x, sigma, gamma).")?;

    // These two keep the usual names, under which `voigt_gpu.special` has the first.
    let profile_doc = "The Voigt profile of unit area at x, for a Gaussian's standard deviation \
        sigma and a Lorentzian's half-width gamma. As in scipy, either may be negative.";
    let ufunc = Ufunc::new(py, 3, 1)
        .with(Plan::on_cpu(continued_profile::<f64>))
        .with(Plan::on_cpu(continued_profile::<f32>));
    module.add("continued_profile", ufunc.finish("voigt_profile", profile_doc)?)?;
    let ufunc = Ufunc::new(py, 3, 4).with(Plan::on_cpu(continued_gradient));
    module.add("continued_gradient", ufunc.finish("voigt_gradient", "For widths of any sign.")?)?;

    Ufunc::new(py, 3, 1)
        .with(elementwise!(f64, beta_correction(sigma, nu_vc, mass_ratio)))
        .with(elementwise!(f32, beta_correction(sigma, nu_vc, mass_ratio)))
        .add_to(module, "beta_correction", "The factor on nu_vc in the modified profile.")?;
    add_for_each_device(module, "hartmann_tran", (10, 1), shaped::<f64>, shaped::<f32>)?;
    add_for_each_device(module, "wofz", (1, 1), w::<f64>, w::<f32>)?;
    add_for_each_device(module, "wofz_derivative", (1, 1), derivative::<f64>, derivative::<f32>)?;
    add_for_each_device(module, "voigt_profile", (3, 1), profile::<f64>, profile::<f32>)?;
    add_for_each_device(module, "voigt_gradient", (3, 4), gradient::<f64>, gradient::<f32>)
}

/// A ufunc takes no keywords of its own, so `device=` chooses among `name`, `name_gpu` and
/// `name_auto`.
fn add_for_each_device<In64: Number, Out64: Number, In32: Number, Out32: Number>(
    module: &Bound<'_, PyModule>,
    name: &str,
    (inputs, outputs): (usize, usize),
    double: Kernel<In64, Out64>,
    single: Kernel<In32, Out32>,
) -> PyResult<()> {
    let doc = format!("The ufunc behind voigt_gpu.{name}, which describes it.");
    for (suffix, device) in
        [("", DeviceChoice::Cpu), ("_gpu", DeviceChoice::Gpu), ("_auto", DeviceChoice::Auto)]
    {
        Ufunc::new(module.py(), inputs, outputs)
            .with(Plan { kernel: double, device, precision: Precision::F64 })
            .with(Plan { kernel: single, device, precision: Precision::F32 })
            .add_to(module, &format!("{name}{suffix}"), &doc)?;
    }
    Ok(())
}

/// w of a Python number or a double-precision NumPy scalar, and `None` for anything else.
///
/// Going round the ufunc pays for the Python function that `device=` needs.
#[pyfunction]
pub fn wofz_of_number<'py>(z: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let number = if let Ok(z) = z.cast::<PyComplex>() {
        Some(Complex64::new(z.real(), z.imag()))
    } else if let Ok(x) = z.cast::<PyFloat>() {
        Some(x.value().into())
    } else {
        z.cast::<PyInt>().ok().and_then(|n| n.extract::<i64>().ok()).map(|n| (n as f64).into())
    };
    number.map(|number| complex_scalar(z.py(), voigt_gpu::w(number))).transpose()
}

type ComplexBlock<'call, T> = Block<'call, Complex<T>, Complex<T>>;

fn w<T: Real + Number>(block: &mut ComplexBlock<'_, T>, gpu: Option<&Gpu>) -> Result<()> {
    let (x, y) = split(&block.input(0));
    block.fill(|out| on!(gpu, w_points(&x, &y, out)))
}

fn derivative<T: Real + Number>(block: &mut ComplexBlock<'_, T>, gpu: Option<&Gpu>) -> Result<()> {
    let (x, y) = split(&block.input(0));
    block.fill(|out| on!(gpu, w_derivative_points(&x, &y, out)))
}

/// NumPy interleaves the components, and the library takes them apart.
fn split<T: Copy>(z: &[Complex<T>]) -> (Vec<T>, Vec<T>) {
    (z.iter().map(|z| z.re).collect(), z.iter().map(|z| z.im).collect())
}

/// What the functions of widths need of a number.
trait Float: Real + Number + Widen<Wide = f64> {}

impl Float for f32 {}
impl Float for f64 {}

/// Whether any σ or γ of a profile's arguments is negative.
fn has_negative<T: Float>(block: &Block<'_, T, T>) -> bool {
    let is_negative = |width: T| Widen::widen(width) < 0.0;
    [1, 2].into_iter().any(|k| match block.constant(k) {
        Some(width) => is_negative(width),
        // With no early exit, this is vectorised.
        None => block.input(k).iter().fold(false, |found, &width| found | is_negative(width)),
    })
}

fn warn_if_negative<T: Float>(block: &Block<'_, T, T>) {
    if has_negative(block) {
        block.mark_invalid();
    }
}

fn half_width<T: Float>(block: &mut Block<'_, T, T>, _: Option<&Gpu>) -> Result<()> {
    // Under `accumulate`, an argument does not exist until its turn.
    let negative = Cell::new(false);
    block.map(|widths| {
        let [sigma, gamma] = widths.map(Widen::widen);
        negative.set(negative.get() || sigma < 0.0 || gamma < 0.0);
        Widen::round(voigt_gpu::voigt_hwhm(sigma, gamma))
    });
    if negative.get() {
        block.mark_invalid();
    }
    Ok(())
}

fn profile<T: Float>(block: &mut Block<'_, T, T>, gpu: Option<&Gpu>) -> Result<()> {
    warn_if_negative(block);
    fill_with_profile(block, gpu)
}

fn continued_profile<T: Float>(block: &mut Block<'_, T, T>, _: Option<&Gpu>) -> Result<()> {
    if !has_negative(block) {
        return fill_with_profile(block, None);
    }
    block.map(|arguments| {
        let [x, sigma, gamma] = arguments.map(Widen::widen);
        Widen::round(continued::voigt_profile(x, sigma, gamma))
    });
    Ok(())
}

fn fill_with_profile<T: Float>(block: &mut Block<'_, T, T>, gpu: Option<&Gpu>) -> Result<()> {
    let x = block.input(0);
    if let (Some(sigma), Some(gamma)) = (block.constant(1), block.constant(2)) {
        return block.fill(|out| on!(gpu, voigt_grid(&x, &[sigma], &[gamma], out)));
    }
    let (sigma, gamma) = (block.input(1), block.input(2));
    block.fill(|out| on!(gpu, voigt_points(&x, &sigma, &gamma, out)))
}

/// The arguments are x and the nine real numbers of a [`HartmannTran`].
fn shaped<T: Float>(block: &mut Block<'_, T, Complex<T>>, gpu: Option<&Gpu>) -> Result<()> {
    let profile = |number: &dyn Fn(usize) -> T| HartmannTran {
        sigma: number(1),
        gamma: number(2),
        gamma2: number(3),
        shift: number(4),
        shift2: number(5),
        nu_vc: Complex::new(number(6), number(7)),
        eta: Complex::new(number(8), number(9)),
    };
    let (x, is_one) = (block.input(0), (1..10).all(|k| block.constant(k).is_some()));
    let profiles: Vec<_> = if is_one {
        vec![profile(&|k| block.constant(k).unwrap_or_default())]
    } else {
        let columns: Vec<_> = (0..10).map(|k| block.input(k)).collect();
        (0..x.len()).map(|i| profile(&|k| columns[k][i])).collect()
    };
    let mut has_nan = false;
    block.fill(|out| {
        let outcome = match is_one {
            true => on!(gpu, hartmann_tran_grid(&x, &profiles, out)),
            false => on!(gpu, hartmann_tran_points(&x, &profiles, out)),
        };
        let is_nan = |number: T| Widen::widen(number).is_nan();
        // With no early exit, this is vectorised.
        has_nan = out
            .iter()
            .zip(&*x)
            .fold(false, |found, (value, &x)| found | (is_nan(value.re) & !is_nan(x)));
        outcome
    })?;
    if has_nan {
        block.mark_invalid();
    }
    Ok(())
}

fn gradient<T: Float>(block: &mut Block<'_, T, T>, gpu: Option<&Gpu>) -> Result<()> {
    warn_if_negative(block);
    let x = block.input(0);
    let mut out = vec![VoigtGradient::default(); block.len()];
    if let (Some(sigma), Some(gamma)) = (block.constant(1), block.constant(2)) {
        on!(gpu, voigt_gradient_grid(&x, &[sigma], &[gamma], &mut out))?;
    } else {
        on!(gpu, voigt_gradient_points(&x, &block.input(1), &block.input(2), &mut out))?;
    }
    write_gradients(block, &out);
    Ok(())
}

fn continued_gradient(block: &mut Block<'_, f64, f64>, _: Option<&Gpu>) -> Result<()> {
    if !has_negative(block) {
        return gradient(block, None);
    }
    let points = block.values(0).zip(block.values(1)).zip(block.values(2));
    let out: Vec<_> = points.map(|((x, s), g)| continued::voigt_gradient(x, s, g)).collect();
    write_gradients(block, &out);
    Ok(())
}

fn write_gradients<T: Float>(block: &mut Block<'_, T, T>, gradients: &[VoigtGradient<T>]) {
    block.write(0, gradients.iter().map(VoigtGradient::value));
    block.write(1, gradients.iter().map(VoigtGradient::dx));
    block.write(2, gradients.iter().map(VoigtGradient::dsigma));
    block.write(3, gradients.iter().map(VoigtGradient::dgamma));
}

/// A number and its double-precision counterpart.
trait Widen {
    type Wide;
    fn widen(self) -> Self::Wide;
    fn round(wide: Self::Wide) -> Self;
}

impl Widen for f64 {
    type Wide = f64;
    fn widen(self) -> f64 {
        self
    }
    fn round(wide: f64) -> Self {
        wide
    }
}

impl Widen for f32 {
    type Wide = f64;
    fn widen(self) -> f64 {
        self.into()
    }
    fn round(wide: f64) -> Self {
        wide as f32
    }
}

impl<T: Widen<Wide = f64>> Widen for Complex<T> {
    type Wide = Complex64;
    fn widen(self) -> Complex64 {
        Complex::new(self.re.widen(), self.im.widen())
    }
    fn round(wide: Complex64) -> Self {
        Complex::new(T::round(wide.re), T::round(wide.im))
    }
}
