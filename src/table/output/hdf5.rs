//! The HDF5 layout of ExoMolOP's tables, which TauREx, petitRADTRANS and exo_k read.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use rust_hdf5::{H5Dataset, H5File, Hdf5Error, VarLenUnicode};

use crate::absorption::Quantity;
use crate::absorption::Sampling;
use crate::linelist::constants::{ATMOSPHERE, BAR};
use crate::linelist::{Conditions, Error, LineList, Mixture, Result, Summary};
use crate::spectrum::Device;
use crate::table::whole::Table;

/// The library does not say where it puts a dataset, so this is written as the first value, and
/// looked for near the file's start.
const PROBE: [u8; 8] = *b"\x01values\x7f";
const PROBED_BYTES: u64 = 1 << 16;

/// The temperatures and pressures of a table that has every pair of them.
#[derive(Debug)]
pub(super) struct Axes {
    kelvins: Vec<f64>,
    atmospheres: Vec<f64>,
}

impl Axes {
    /// Refuses a table that the layout cannot hold, as far as that is known without its lines.
    pub(super) fn of(table: &Table) -> Result<Self> {
        let refuse = |reason: &str| Err(Error::invalid(format!("an HDF5 table {reason}")));
        let axis = |of: fn(&Conditions) -> f64| {
            let mut values: Vec<f64> = table.conditions().iter().map(of).collect();
            values.sort_by(f64::total_cmp);
            values.dedup();
            values
        };
        let axes = Self { kelvins: axis(|at| at.temperature), atmospheres: axis(|at| at.pressure) };
        let mut rows: Vec<_> = table.conditions().iter().map(|at| axes.row(at)).collect();
        rows.sort_unstable();
        let first = &table.conditions()[0];
        let has_same_gas = |at: &Conditions| {
            (&at.mixture, at.self_fraction, &at.broadeners)
                == (&first.mixture, first.self_fraction, &first.broadeners)
        };
        if !rows.into_iter().eq(0..axes.kelvins.len() * axes.atmospheres.len()) {
            refuse("needs every temperature with every pressure, each pair once")
        } else if table.request().quantity != Quantity::CrossSection {
            refuse("holds cross-sections; write other quantities as .npy or .csv")
        } else if matches!(first.mixture, Mixture::Named(_))
            || !table.conditions().iter().all(has_same_gas)
        {
            refuse(
                "is for one molecule, at one mole fraction that is given without a name, in one gas",
            )
        } else {
            Ok(axes)
        }
    }

    /// Where a spectrum goes: the pressure varies slowest.
    pub(super) fn row(&self, conditions: &Conditions) -> usize {
        let place = |axis: &[f64], value: f64| axis.partition_point(|&other| other < value);
        place(&self.atmospheres, conditions.pressure) * self.kelvins.len()
            + place(&self.kelvins, conditions.temperature)
    }

    /// To 15 digits, so that what was given as 1 bar is written as 1.
    fn bars(&self) -> Vec<f64> {
        let bar =
            |atm: &f64| format!("{:.14e}", atm * (ATMOSPHERE / BAR)).parse().unwrap_or(f64::NAN);
        self.atmospheres.iter().map(bar).collect()
    }
}

/// Writes a whole file but for the table's values, and returns where those go.
pub(super) fn create(
    path: &Path,
    table: &Table,
    axes: &Axes,
    (summary, account): (&Summary, &LineList),
) -> Result<u64> {
    let Some((name, mass)) = account.main_species() else {
        return Err(Error::invalid(
            "an HDF5 table is for a molecule, and your own lines have none",
        ));
    };
    let write = || {
        let file = H5File::options().best_effort_locking().create(path)?;
        write_values_and_axes(&file, table, axes)?;
        file.write_vlen_strings("mol_name", &[&formula(name)])?;
        numbers(&file, "mol_mass", &[mass], Some("AMU"))?;
        // TauREx takes it as a citation to look up, so a list without one gets none.
        if let dois @ [_, ..] = &account.dois()[..] {
            file.write_vlen_strings("DOI", &dois[..1])?;
        }
        for (key, text) in provenance(table, summary, account) {
            file.set_attr_string(key, &text)?;
        }
        file.close()
    };
    write().map_err(|error| failure(path, error))?;
    let mut start = Vec::new();
    let probed = File::open(path).and_then(|file| file.take(PROBED_BYTES).read_to_end(&mut start));
    probed.map_err(|error| Error::io(path, error))?;
    let found = memchr::memmem::find(&start, &PROBE).map(|at| at as u64);
    found.ok_or_else(|| Error::in_file(path, "the HDF5 library put the values in an unknown place"))
}

fn write_values_and_axes(file: &H5File, table: &Table, axes: &Axes) -> rust_hdf5::Result<()> {
    let [_, count, depth] = table.shape();
    let (edges, centres) = (table.grid().points(), table.points().points());
    let mut shape = vec![axes.atmospheres.len(), axes.kelvins.len(), count];
    let is_k = matches!(table.sampling(), Sampling::K(_));
    shape.extend(is_k.then_some(depth));
    let values =
        file.new_dataset::<f64>().shape(&shape).create(if is_k { "kcoeff" } else { "xsecarr" })?;
    values.write_slice(
        &vec![0; shape.len()],
        &vec![1; shape.len()],
        &[f64::from_le_bytes(PROBE)],
    )?;
    set_units(&values, "cm^2/molecule")?;

    numbers(file, "p", &axes.bars(), Some("bar"))?;
    numbers(file, "t", &axes.kelvins, Some("K"))?;
    // Despite its name, `bin_edges` holds the points of a table of cross-sections.
    numbers(file, "bin_edges", if is_k { edges } else { centres }, Some("cm^-1"))?;
    match table.sampling() {
        Sampling::K(rule) => {
            numbers(file, "bin_centers", centres, Some("cm^-1"))?;
            numbers(file, "samples", rule.samples(), None)?;
            numbers(file, "weights", rule.weights(), None)?;
            file.new_dataset::<i64>().scalar().create("ngauss")?.write_raw(&[depth as i64])
        }
        Sampling::Mean => numbers(file, "bin_bounds", edges, Some("cm^-1")),
        _ => Ok(()),
    }
}

fn numbers(
    file: &H5File,
    name: &str,
    values: &[f64],
    units: Option<&str>,
) -> rust_hdf5::Result<()> {
    let dataset = file.new_dataset::<f64>().shape([values.len()]).create(name)?;
    dataset.write_raw(values)?;
    units.map_or(Ok(()), |units| set_units(&dataset, units))
}

fn set_units(dataset: &H5Dataset, units: &str) -> rust_hdf5::Result<()> {
    dataset.new_attr::<VarLenUnicode>().shape(()).create("units")?.write_string(units)
}

/// What made the table.
fn provenance(
    table: &Table,
    summary: &Summary,
    account: &LineList,
) -> [(&'static str, String); 10] {
    let options = table.request().options;
    let files: Vec<_> = table.inputs.iter().map(|path| path.display().to_string()).collect();
    let notes: Vec<_> = summary.notes.iter().map(ToString::to_string).collect();
    let pedestal = if options.remove_pedestal { ", without pedestal" } else { "" };
    let mix = table.conditions()[0].broadeners.as_ref().map(ToString::to_string);
    let device = if matches!(table.device, Device::Cpu) { "CPU" } else { "GPU" };
    [
        ("version", concat!("voigt-gpu ", env!("CARGO_PKG_VERSION")).into()),
        ("files", if files.is_empty() { "a list in memory".into() } else { files.join("\n") }),
        ("isotopologues", account.isotopologue_names().join(", ")),
        ("lines", summary.lines.to_string()),
        ("broadening", mix.unwrap_or_else(|| account.broadening(&table.conditions()[0]))),
        ("profile", account.profile()),
        ("wings", format!("{}{pedestal}", options.wing)),
        ("sampling", table.sampling().to_string()),
        ("precision", format!("{} on a {device}", options.precision)),
        ("notes", if notes.is_empty() { "none".into() } else { notes.join("\n") }),
    ]
}

/// `H2O` for ExoMol's `1H2-16O`, `HDO` for `1H-2H-16O` and `CO2` for `16O-12C-18O`. Any other name
/// stays as it is.
fn formula(name: &str) -> String {
    let (atoms, charge) = name.split_at(name.find(['_', '+']).unwrap_or(name.len()));
    let mut elements: Vec<(&str, u32)> = Vec::new();
    for atom in atoms.split('-') {
        let rest = atom.trim_start_matches(|c: char| c.is_ascii_digit());
        let symbol = rest.trim_end_matches(|c: char| c.is_ascii_digit());
        if rest == atom || symbol.is_empty() {
            return name.into();
        }
        let count = rest[symbol.len()..].parse::<u16>().map_or(1, u32::from);
        let symbol = if atom.starts_with("2H") && symbol == "H" { "D" } else { symbol };
        match elements.last_mut() {
            Some((last, total)) if *last == symbol => *total += count,
            _ => elements.push((symbol, count)),
        }
    }
    // The atoms are in the order of their bonds, which parts the ends of a symmetric molecule.
    if let [(first, one), middle, (last, other)] = elements[..] {
        let hydrogen_leads = ["O", "S", "Se"].contains(&middle.0);
        elements = match (first, last) {
            ("H", "D") | ("D", "H") if hydrogen_leads && one == other => {
                vec![("H", one), ("D", other), middle]
            }
            _ if first != last || one != other => elements,
            ("H" | "D", _) if hydrogen_leads => vec![(first, 2 * one), middle],
            _ => vec![middle, (first, 2 * one)],
        };
    }
    let written = |(symbol, count)| {
        if count == 1 { String::from(symbol) } else { format!("{symbol}{count}") }
    };
    elements.into_iter().map(written).chain([charge.into()]).collect()
}

/// The `bin_edges` of a table, which for means are centres; or, if `are_edges`, their `bin_bounds`.
pub(in crate::table) fn read_grid(path: &Path, are_edges: bool) -> Result<Vec<f64>> {
    let read = || {
        let file = H5File::options().best_effort_locking().open(path)?;
        let bounds = file.dataset("bin_bounds").ok().filter(|_| are_edges);
        bounds.map_or_else(|| file.dataset("bin_edges"), Ok)?.read_numeric_as()
    };
    read().map_err(|error| Error::in_file(path, format!("its `bin_edges` cannot be read: {error}")))
}

fn failure(path: &Path, error: Hdf5Error) -> Error {
    match error {
        Hdf5Error::Io(error) => Error::io(path, error),
        other => Error::io(path, io::Error::other(other.to_string())),
    }
}

#[test]
fn isotopologues_are_named_by_their_formulas() {
    let names = [
        ("12C-16O", "CO"),
        ("1H2-16O", "H2O"),
        ("16O-12C-18O", "CO2"),
        ("12C-16O-18O", "CO2"),
        ("16O-12C-32S", "OCS"),
        ("16O-34S-18O", "SO2"),
        ("14N-15N-16O", "N2O"),
        ("1H-2H-16O", "HDO"),
        ("1H-16O-2H", "HDO"),
        ("1H-12C-13C-1H", "C2H2"),
        ("1H-16O-18O-1H", "H2O2"),
        ("12C-1H3-16O-1H", "CH3OH"),
        ("1H3_p", "H3_p"),
        ("CO2", "CO2"),
        ("cis-P2H2", "cis-P2H2"),
    ];
    for (name, expected) in names {
        assert_eq!(formula(name), expected);
    }
}
