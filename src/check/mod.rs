//! Measures a GPU against the f64 CPU path: all that the command `voigt check` does.
//!
//! ```no_run
//! let report = voigt_gpu::check::run(&voigt_gpu::Gpu::new()?)?;
//! println!("{report}");
//! assert_eq!(report.failures(), 0);
//! # Ok::<(), voigt_gpu::Error>(())
//! ```

mod contract;
mod functions;
mod report;
mod sampling;
mod spectra;

pub use report::Report;

use crate::spectrum::Precision;
use crate::waiting::block_on;
use crate::{Gpu, Result};
use contract::Contract;
use report::Section;
use spectra::Band;

/// Compares and times millions of points and a spectrum, in each precision that `gpu` has.
///
/// # Errors
///
/// If the device fails. Wrong values are not an error: they are in the report.
pub fn run(gpu: &Gpu) -> Result<Report> {
    block_on(run_async(gpu))
}

/// [`run`], for [a browser](crate::gpu#in-a-browser).
pub async fn run_async(gpu: &Gpu) -> Result<Report> {
    let band = Band::new(100_000, 100_000)?;
    let mut sections = vec![section::<f32>(gpu, &band, Precision::F32).await?];
    if gpu.supports_f64() {
        sections.push(section::<f64>(gpu, &band, Precision::F64).await?);
    }
    let adapter = format!("{} ({})", gpu.name(), gpu.device().adapter_info().backend);
    Ok(Report { adapter, is_hardware: gpu.is_hardware(), sections })
}

async fn section<T: Contract>(gpu: &Gpu, band: &Band, precision: Precision) -> Result<Section> {
    let accuracy =
        [functions::accuracy::<T>(gpu).await?, band.accuracy(gpu, precision).await?].concat();
    let speed = vec![functions::speed::<T>(gpu).await?, band.speed(gpu, precision).await?];
    Ok(Section { precision, accuracy, speed })
}

/// What is wrong with a small spectrum on `gpu`, if anything. This costs little more than building
/// the pipelines, which the device keeps.
#[cfg(feature = "linelist")]
pub(crate) async fn quick_fault(gpu: &Gpu, precision: Precision) -> Option<String> {
    let trial = async { Band::new(2000, 4000)?.accuracy(gpu, precision).await };
    match trial.await {
        Ok(rows) => rows.iter().find(|row| row.fails()).map(|row| {
            let (error, limit) = (row.error, row.limit);
            format!("a trial spectrum differs from the CPU's by {error:.1e}, past {limit:.0e}")
        }),
        Err(error) => Some(error.to_string()),
    }
}
