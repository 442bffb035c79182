//! The arguments of `voigt spectrum`, and the library's options that they stand for.

use std::path::PathBuf;

use voigt_gpu::absorption::{DeviceChoice, Quantity, Request};
use voigt_gpu::linelist::{Conditions, Files, Mixture};
use voigt_gpu::spectrum::{Method, Precision, Wing};
use voigt_gpu::units::{self, Position};

use super::path::PathArgs;
use super::table::TableArgs;
use super::typed::Typed;
use crate::Result;
use crate::reading::Reading;

/// The most pairs of temperature and pressure in one table.
const MAX_CONDITIONS: usize = 1_000_000;

const EXAMPLES: &str = "\
Examples (`voigt sample co.par` makes a small list to try):
  voigt spectrum co.par --range 2000 2300 --step 0.01 --temperature 1000 --pressure 0.1 -o co.csv
  voigt spectrum 12C-16O/Li2015 --broadeners H2=0.85,He=0.15 -T 500,1000 -p 0.1,1 -o table.npy
  voigt spectrum co2.zip --range 4.2um 4.4um -T 300K -p 1013hPa --molecule CO2:2 -o co2.csv
  voigt spectrum co.voigt --range 0.3um 50um --resolution 1000 --bins k -T 500,1000 -p 1bar -o CO.h5
  voigt spectrum air.par --mole-fraction H2O=0.01,CO2=4.2e-4 --quantity transmittance \\
      --path-length 100 -o air.csv --plot air.svg
  voigt spectrum co.par --layers air.csv --quantity radiance --background 288K --slit gaussian:0.5";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// HITRAN, HITEMP or AER records, a HAPI .data, a table with HITRAN's headings, an ExoMol folder
    /// or its files, or a CSV with the columns centre, strength, sigma and gamma. Plain, bzip2, gzip
    /// or zip. Or a list from `voigt pack`
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// First and last point, in cm-1, or with a unit: 4.3um, 760nm, 115GHz [default: covers the lines]
    #[arg(long, num_args = 2, value_names = ["LOW", "HIGH"], action = clap::ArgAction::Set)]
    #[arg(allow_hyphen_values = true, help_heading = "Grid")]
    range: Option<Vec<Position>>,
    /// Distance between points, in cm-1, or with a unit: 30MHz [default: resolves the lines]
    #[arg(long, value_name = "D", help_heading = "Grid")]
    step: Option<Position>,
    #[command(flatten)]
    pub table: TableArgs,

    /// Temperature in K, or with a unit: 300K, 25C; several, separated by commas, make a table [default: 296]
    #[arg(short = 'T', long, value_name = "K", value_delimiter = ',', help_heading = "Gas")]
    #[arg(value_parser = |text: &str| Typed::new(text, units::kelvin, "K"), allow_hyphen_values = true)]
    temperature: Vec<Typed>,
    /// Total pressure in atm, or with a unit: 1bar, 1013hPa, 760Torr; several make a table with every
    /// temperature [default: 1]
    #[arg(short, long, value_name = "ATM", value_delimiter = ',', help_heading = "Gas")]
    #[arg(value_parser = |text: &str| Typed::new(text, units::atmospheres, "atm"))]
    pressure: Vec<Typed>,
    /// Take temperatures and pressures in pairs, as the layers of an atmosphere
    #[arg(long, help_heading = "Gas")]
    paired: bool,
    /// The absorber's share of the gas; by name if there are several, as in CO=1e-4,H2O=0.01
    #[arg(long, value_name = "X", help_heading = "Gas")]
    mole_fraction: Option<Mixture>,
    /// Share of self-broadening of HITRAN lines, from 0 to 1; for ExoMol, or with --broadeners,
    /// name `self` among those [default: the mole fraction, or 0]
    #[arg(long, value_name = "X", help_heading = "Gas")]
    self_fraction: Option<f64>,
    #[command(flatten)]
    pub reading: Reading,

    #[command(flatten)]
    pub path: PathArgs,

    /// Where to cut each line: none, a distance in cm-1 (25), or half-widths (50hw)
    #[arg(long, default_value = "none", help_heading = "Sum")]
    wing: Wing,
    /// Lower each line by its value at the cut, as the MT_CKD continuum expects
    #[arg(long, help_heading = "Sum")]
    remove_pedestal: bool,
    /// auto (a hardware GPU for large work, or else the CPU), gpu (any adapter) or cpu
    #[arg(long, default_value = "auto", help_heading = "Sum")]
    pub device: DeviceChoice,
    /// f32 (good to 1e-5 at every point) or f64 (1e-8) [default: f32 on a GPU, f64 on the CPU]
    #[arg(long, help_heading = "Sum")]
    pub precision: Option<Precision>,
    /// fast, or direct: every line at every point, which gives the same result far more slowly
    #[arg(long, default_value = "fast", help_heading = "Sum")]
    method: Method,

    /// cross-section (cm2/molecule), absorption-coefficient (cm-1; needs a mole fraction), or
    /// with a path length or layers too: transmittance, optical-depth or radiance (W/(m2 sr cm-1))
    #[arg(long, default_value = "cross-section", help_heading = "Output")]
    quantity: Quantity,
    /// Path length in cm, or with a unit: 2m, 1km
    #[arg(long, value_name = "CM", value_parser = units::centimetres, help_heading = "Output")]
    path_length: Option<f64>,
    /// A .csv or .npy file, or an .h5 table for TauREx, petitRADTRANS and exo_k [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// Draw the spectrum in an .svg file, in the unit of --range. No CSV is then printed on a terminal
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Give the plot a logarithmic vertical axis
    #[arg(long, requires = "plot", help_heading = "Output")]
    pub log: bool,
    /// Print only warnings and errors on standard error
    #[arg(short, long, help_heading = "Output")]
    pub quiet: bool,
}

impl Args {
    /// The ends of the range and the step, if they were given.
    pub fn positions(&self) -> impl Iterator<Item = Position> {
        self.range
            .iter()
            .flatten()
            .chain(&self.step)
            .copied()
            .chain(self.table.slit.map(|slit| slit.1))
    }

    /// The first end of the range, whose unit a plot is drawn in.
    pub fn range_start(&self) -> Option<Position> {
        self.range.as_ref().map(|ends| ends[0])
    }

    /// The temperature and the pressure as the user wrote them.
    pub fn as_typed(&self, conditions: &Conditions) -> String {
        let shown = |given: &[Typed], value: f64, unit| {
            let typed = given.iter().find(|typed| typed.value == value);
            typed.map_or_else(|| format!("{value} {unit}"), Typed::to_string)
        };
        let temperature = shown(&self.temperature, conditions.temperature, "K");
        format!("{temperature} and {}", shown(&self.pressure, conditions.pressure, "atm"))
    }

    pub fn request(&self, files: &Files, precision: Precision) -> Result<Request> {
        let mut request = Request::default();
        request.conditions = self.conditions()?;
        request.range =
            self.range.as_ref().map(|ends| units::range(ends[0], ends[1])).transpose()?;
        request.step = self.step.map(units::step).transpose()?;
        self.table.set_grid(&mut request, files, self.quiet)?;
        request.options.wing = self.wing;
        request.options.remove_pedestal = self.remove_pedestal;
        request.options.precision = precision;
        request.options.method = self.method;
        request.quantity = self.quantity;
        request.path_length = self.path_length;
        self.path.set_layers(&mut request, self.quiet)?;
        Ok(request)
    }

    /// Each pair of temperature and pressure, the pressure varying fastest; none if none is given.
    fn conditions(&self) -> Result<Vec<Conditions>> {
        let has_fractions = self.mole_fraction.is_some() || self.self_fraction.is_some();
        if self.temperature.is_empty() && self.pressure.is_empty() && !has_fractions {
            return Ok(Vec::new());
        }
        let usual = Conditions::default();
        let or_usual = |given: &[Typed], usual| match given {
            [] => vec![usual],
            _ => given.iter().map(|typed| typed.value).collect(),
        };
        let kelvins = or_usual(&self.temperature, usual.temperature);
        let atmospheres = or_usual(&self.pressure, usual.pressure);
        let at = |(&kelvin, &atm)| {
            let mut conditions = Conditions::new(kelvin, atm);
            conditions.self_fraction = self.self_fraction;
            conditions.mixture = self.mole_fraction.clone().unwrap_or_default();
            conditions
        };
        let (rows, columns) = (kelvins.len(), atmospheres.len());
        match self.paired {
            true if rows == columns => Ok(kelvins.iter().zip(&atmospheres).map(at).collect()),
            true => Err(format!(
                "--paired needs as many pressures as temperatures, not {columns} and {rows}"
            )
            .into()),
            false if rows.saturating_mul(columns) > MAX_CONDITIONS => {
                Err(format!("a table may have {MAX_CONDITIONS} spectra, not {rows} x {columns}")
                    .into())
            }
            false => {
                let pairs = kelvins.iter().flat_map(|t| atmospheres.iter().map(move |p| (t, p)));
                Ok(pairs.map(at).collect())
            }
        }
    }
}
