//! `voigt-gpu-bindgen MODULE FOLDER` does what `wasm-bindgen --target web` does. It builds in a small
//! part of that command's time, and the lock file keeps its version equal to the library's.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args_os().skip(1));
    let [module, folder] = &arguments[..] else {
        return Err("usage: voigt-gpu-bindgen MODULE FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("voigt").typescript(true).web(true)?;
    Ok(bindgen.remove_name_section(true).generate(folder)?)
}
