//! The radiance of 25 layers through a slit, against their 25 spectra on a grid that resolves them.

use std::hint::black_box;
use std::ops::ControlFlow;

use voigt_gpu::absorption::{Background, Layers, Model, Quantity, Sampling};
use voigt_gpu::linelist::Mixture;
use voigt_gpu::spectrum::{Device, Grid};

use crate::outside::Result;
use crate::support::best_times;
use crate::workloads::{Workload, workload};

pub fn against_their_spectra() -> Result<()> {
    let Workload { list, grid, mut options, mut conditions, .. } = workload("layers")?;
    conditions.iter_mut().for_each(|gas| gas.mixture = Mixture::Fraction(4.2e-4));
    let mut layers = Layers::new(conditions.iter().map(|gas| (gas.clone(), 2e5)));
    layers.background = Some(Background::BlackBody(300.0));
    let (pixels, slit) = (Grid::uniform(6000.0, 6400.0, 0.1)?, "gaussian:0.3".parse()?);
    let go_on = |_| ControlFlow::Continue(());
    for wing in ["25", "none"] {
        (options.wing, options.remove_pedestal) = (wing.parse()?, wing != "none");
        let fine = Model::new(&list, &grid, &options, &Device::Cpu)?;
        let seen = Model::sampled(&list, &pixels, &Sampling::Slit(slit), &options, &Device::Cpu)?;
        seen.path(&layers, Quantity::Radiance, go_on)?;
        let [spectra, radiance, transmittance] = best_times(
            5,
            [
                &mut || {
                    drop(black_box(fine.compute(&conditions, Quantity::CrossSection, None, go_on)))
                },
                &mut || drop(black_box(seen.path(&layers, Quantity::Radiance, go_on))),
                &mut || {
                    let mut dark = layers.clone();
                    dark.background = None;
                    drop(black_box(seen.path(&dark, Quantity::Transmittance, go_on)))
                },
            ],
        );
        println!(
            "path, wings {wing}: 25 spectra {spectra:.3} s; through a slit, the radiance {:.2}× \
             that and the transmittance {:.2}×",
            radiance / spectra,
            transmittance / spectra
        );
    }
    Ok(())
}
