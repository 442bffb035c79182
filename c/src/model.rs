//! Cross-sections from files of lines.

use std::ffi::{CStr, CString, c_char, c_int};
use std::ops::ControlFlow;
use std::path::PathBuf;

use voigt_gpu::absorption;
use voigt_gpu::linelist::{Conditions, Files, Mixture};
use voigt_gpu::spectrum::Grid;

use crate::device::Device;
use crate::pointers::{hand_over, input, object, output, strings, take_back};
use crate::settings;
use crate::status::{Failure, one_a_line, report};

/// A line list that is ready for any temperature and pressure. Threads may share one.
pub struct Model {
    inner: absorption::Model,
    notes: CString,
}

/// Reads the line lists at paths, and prepares them for a grid of increasing wavenumbers in 1/cm.
/// The options are those of the voigt command, such as "molecule=CO", "broadeners=H2=0.85,He=0.15",
/// "partition=q.txt", "lifetime-widths", "wing=25", "remove-pedestal", "precision=f32" and
/// "method=direct". The default precision is f64. After a failure, *model is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_model_open(
    device: *const Device,
    path_count: usize,
    paths: *const *const c_char,
    option_count: usize,
    options: *const *const c_char,
    n: usize,
    grid: *const f64,
    model: *mut *mut Model,
) -> c_int {
    // SAFETY: the caller's promise.
    report(|| unsafe {
        hand_over("model", model, || {
            let device = object("device", device)?;
            let paths = strings("paths", paths, path_count)?.into_iter().map(path);
            let (reading, summing) = settings::parse(&strings("options", options, option_count)?)?;
            let grid = Grid::from_points(input("grid", grid, n)?.to_vec())?;
            let list = Files::open(paths, &reading)?.load(|_| ControlFlow::Continue(()))?;
            let inner = absorption::Model::new(&list, &grid, &summing, &device.inner)?;
            Ok(Model { inner, notes: one_a_line(list.notes()) })
        })
    })
}

/// The notes and warnings about the files, one a line, for you to show. The text lasts as long as
/// the model. Null gives null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_model_notes(model: *const Model) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { object("model", model) }.map_or(std::ptr::null(), |model| model.notes.as_ptr())
}

/// The cross-section in cm^2/molecule at the grid's n points, for a temperature in K and a total
/// pressure in atm. The absorber's mole fraction sets its self-broadening; 0 is a trace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_model_cross_section(
    model: *const Model,
    temperature: f64,
    pressure: f64,
    mole_fraction: f64,
    n: usize,
    out: *mut f64,
) -> c_int {
    report(|| {
        // SAFETY: the caller's promise.
        let (model, out) =
            unsafe { (object("model", model)?, output::<_, ()>("out", out, n, &[])?) };
        let points = model.inner.grid().len();
        if n != points {
            return Err(Failure::invalid(format!("`out` has {n} elements, and the grid {points}")));
        }
        let mut conditions = Conditions::new(temperature, pressure);
        if mole_fraction != 0.0 {
            conditions.mixture = Mixture::Fraction(mole_fraction);
        }
        out.copy_from_slice(&model.inner.evaluate(&conditions)?);
        Ok(())
    })
}

/// Frees a model, or does nothing with null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_model_free(model: *mut Model) {
    // SAFETY: the caller's promise.
    report(|| unsafe { take_back(model) });
}

fn path(text: &CStr) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(text.to_bytes()).into();
    #[cfg(not(unix))]
    return text.to_string_lossy().into_owned().into();
}
