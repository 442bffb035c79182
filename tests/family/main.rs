//! The relatives of w(z), against Arb's values and scipy's special cases.

mod points;
mod reference;
mod special;

use voigt_gpu::{Complex64, dawson, erf, erfc, erfcx, erfi, plasma_dispersion};

fn real_function(name: &str) -> fn(f64) -> f64 {
    match name {
        "erf" => erf,
        "erfc" => erfc,
        "erfcx" => erfcx,
        "erfi" => erfi,
        "dawson" => dawson,
        _ => panic!("no real function is called {name}"),
    }
}

fn complex_function(name: &str) -> fn(Complex64) -> Complex64 {
    match name {
        "erf" => erf,
        "erfc" => erfc,
        "erfcx" => erfcx,
        "erfi" => erfi,
        "dawson" => dawson,
        "plasma_dispersion" => plasma_dispersion,
        _ => panic!("no complex function is called {name}"),
    }
}
