//! The scalar functions as machine code that numba's can call.
//!
//! Each takes its arguments as doubles, a complex one as two, and stores its results in an array.

use pyo3::prelude::*;
use voigt_gpu::{self as library, Complex64, continued};

/// Each function's address, under its ufunc's name and the type code of its arguments.
#[pyfunction]
pub fn scalar_addresses() -> Vec<(&'static str, char, usize)> {
    macro_rules! address {
        (|$($x:ident),*| -> $count:literal $results:block) => {{
            extern "C" fn call($($x: f64,)* results: &mut [f64; $count]) {
                *results = $results;
            }
            call as *const () as usize
        }};
    }
    macro_rules! real {
        ($name:literal, $function:path, $($x:ident),*) => {
            ($name, 'd', address!(|$($x),*| -> 1 { [$function($($x),*)] }))
        };
    }
    macro_rules! complex {
        ($name:literal, $function:path) => {
            ($name, 'D', address!(|x, y| -> 2 { parts($function(Complex64::new(x, y))) }))
        };
    }
    vec![
        complex!("wofz", library::w),
        complex!("wofz_derivative", library::w_derivative),
        complex!("plasma_dispersion", library::plasma_dispersion),
        complex!("erf", library::erf),
        complex!("erfc", library::erfc),
        complex!("erfcx", library::erfcx),
        complex!("erfi", library::erfi),
        complex!("dawsn", library::dawson),
        real!("erf", library::erf, x),
        real!("erfc", library::erfc, x),
        real!("erfcx", library::erfcx, x),
        real!("erfi", library::erfi, x),
        real!("dawsn", library::dawson, x),
        real!("voigt_hwhm", library::voigt_hwhm, sigma, gamma),
        real!("voigt_profile", library::voigt_profile, x, sigma, gamma),
        real!("continued_profile", continued::voigt_profile, x, sigma, gamma),
        (
            "voigt_gradient",
            'd',
            address!(|x, s, g| -> 4 { library::voigt_gradient(x, s, g).into() }),
        ),
    ]
}

fn parts(z: Complex64) -> [f64; 2] {
    [z.re, z.im]
}
