//! `voigt shaders`: the WGSL, as files.

use std::fs;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write into. It is made if need be, and files of the same names are replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(Args { folder }: Args) -> crate::Result {
    let cannot = |verb, path: &Path, error| format!("cannot {verb} {}: {error}", path.display());
    fs::create_dir_all(&folder).map_err(|error| cannot("make the folder", &folder, error))?;
    for file in voigt_gpu::shaders::files() {
        let path = folder.join(file.name);
        fs::write(&path, file.source).map_err(|error| cannot("write", &path, error))?;
    }
    Ok(())
}
