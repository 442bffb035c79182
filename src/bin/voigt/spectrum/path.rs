//! The arguments that make a path of layers.

use std::path::PathBuf;

use voigt_gpu::absorption::{Background, Curve, Layers, Quantity, Request};
use voigt_gpu::linelist::Mixture;
use voigt_gpu::units::{self, Position};

use crate::Result;
use crate::progress::say_notes;

#[derive(clap::Args)]
pub struct PathArgs {
    /// A table of homogeneous layers, the farthest first, under headings such as T (K), p (hPa),
    /// length (km) and CO (ppm)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["temperature", "pressure", "paired", "path_length"])]
    #[arg(help_heading = "Path")]
    layers: Option<PathBuf>,
    /// Behind the path, for the radiance: a black body's temperature, or a file of wavenumbers and
    /// radiances [default: nothing]
    #[arg(long, value_name = "K|FILE", help_heading = "Path", allow_hyphen_values = true)]
    background: Option<PathBuf>,
    /// Move the spectrum up against the slit, in cm-1 or with a unit: 30MHz
    #[arg(long, value_name = "D", help_heading = "Path", allow_hyphen_values = true)]
    shift: Option<Position>,
    /// The speed at which the gas recedes from the slit, in km/s
    #[arg(long, value_name = "KM/S", help_heading = "Path")]
    velocity: Option<f64>,
}

impl PathArgs {
    /// The files that are read, and must not be written over.
    pub fn inputs(&self) -> impl Iterator<Item = &std::path::Path> {
        self.layers
            .iter()
            .chain(&self.background)
            .map(PathBuf::as_path)
            .filter(|path| path.exists())
    }

    /// Gives `request` its layers, if it needs any. Without a file, its one gas is the only layer.
    pub fn set_layers(&self, request: &mut Request, quiet: bool) -> Result {
        let needs_layers = matches!(request.quantity, Quantity::OpticalDepth | Quantity::Radiance)
            || self.background.is_some()
            || self.shift.is_some()
            || self.velocity.is_some();
        let gas = request.conditions.first().cloned().unwrap_or_default();
        let mut layers = match (&self.layers, request.path_length) {
            (Some(path), _) => {
                let (mut layers, notes) = Layers::read(path)?;
                say_notes(&notes, quiet);
                for own in &mut layers.conditions {
                    let is_stated = |mixture: &Mixture| *mixture != Mixture::Unstated;
                    if (is_stated(&own.mixture) && is_stated(&gas.mixture))
                        || own.self_fraction.and(gas.self_fraction).is_some()
                    {
                        return Err("a fraction is given both by an option and in --layers".into());
                    } else if is_stated(&gas.mixture) {
                        own.mixture = gas.mixture.clone();
                    }
                    own.self_fraction = own.self_fraction.or(gas.self_fraction);
                }
                layers
            }
            _ if !needs_layers => return Ok(()),
            (None, Some(length)) if request.conditions.len() <= 1 => Layers::new([(gas, length)]),
            _ => {
                return Err(
                    "a radiance, an optical depth, a background, a shift or a velocity needs \
                            --layers, or --path-length with one temperature and one pressure"
                        .into(),
                );
            }
        };
        if let Some(given) = &self.background {
            layers.background = Some(match units::kelvin(&given.to_string_lossy()) {
                Ok(kelvin) => Background::BlackBody(kelvin),
                Err(_) => Background::Spectrum(Curve::read(given)?),
            });
        }
        let shift = self.shift.map(units::step).transpose();
        layers.shift = shift.map_err(|_| "a shift is in cm-1 or a frequency")?.unwrap_or(0.0);
        layers.velocity = self.velocity.unwrap_or(0.0);
        (request.conditions, request.path_length) = (Vec::new(), None);
        request.layers = Some(layers);
        Ok(())
    }
}
