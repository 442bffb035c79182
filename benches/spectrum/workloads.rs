//! The lists, grids and conditions that are timed.

use std::ops::ControlFlow;

use voigt_gpu::linelist::{Conditions, Files, LineList, ReadOptions};
use voigt_gpu::spectrum::{Grid, Options, Wing};

use crate::outside::{Result, data, tiled_list};

pub const NAMES: [&str; 10] =
    ["million", "dense", "deep", "deep-cut", "race", "cut", "layers", "sdv", "ht", "exomol"];
pub const HOT: Conditions = Conditions::new(1000.0, 0.1);

pub struct Workload {
    pub list: LineList,
    pub grid: Grid,
    pub options: Options,
    pub conditions: Vec<Conditions>,
    /// Whether they go in one call.
    pub is_batch: bool,
}

pub fn workload(name: &str) -> Result<Workload> {
    let mut options = Options::default();
    if matches!(name, "cut" | "layers" | "sdv" | "ht") {
        (options.wing, options.remove_pedestal) = (Wing::Distance(25.0), true);
    }
    if name == "deep-cut" {
        options.wing = Wing::Distance(25.0);
    }
    let (list, grid, conditions) = match name {
        "deep" | "deep-cut" => {
            let conditions = [1.0, 100.0].map(|atm| Conditions::new(1500.0, atm)).into();
            (
                LineList::open(tiled_list(10_000_000)?)?,
                Grid::uniform(2000.0, 2400.0, 0.002)?,
                conditions,
            )
        }
        "race" => {
            let layer = |depth: f64| {
                Conditions::new(700.0 + 800.0 * depth, 1e-5 * 1e6_f64.powf(depth) / 1.01325)
            };
            let points =
                (0..200_000).map(|i| 2000.0 * 1.2_f64.powf(f64::from(i) / 199_999.0)).collect();
            let layers = (0..20).map(|i| layer(f64::from(i) / 19.0)).collect();
            (LineList::open(tiled_list(1_000_000)?)?, Grid::from_points(points)?, layers)
        }
        "layers" | "sdv" | "ht" => {
            let layer = |height: f64| Conditions::new(290.0 - 70.0 * height, 1e-3_f64.powf(height));
            let layers = (0..25).map(|i| layer(f64::from(i) / 24.0)).collect();
            let list = LineList::open(data()?.join("lines/co2_6000_6400.data"))?;
            let list = if name == "layers" { list } else { with_shapes(&list, name)? };
            (list, Grid::uniform(6000.0, 6400.0, 0.002)?, layers)
        }
        "exomol" => {
            let mut reading = ReadOptions::default();
            reading.broadeners = "H2=0.85,He=0.15".parse()?;
            let files = Files::open([data()?.join("lines/exomol_co")], &reading)?;
            let points = (0..2_000_000).map(|i| 1000.0 * (f64::from(i) / 1e6).exp()).collect();
            let at = |kelvin| [1e-5, 1e-3, 0.1, 10.0].map(|atm| Conditions::new(kelvin, atm));
            let conditions = [at(700.0), at(2100.0)].concat();
            (files.load(|_| ControlFlow::Continue(()))?, Grid::from_points(points)?, conditions)
        }
        _ => {
            let list =
                LineList::open(tiled_list(if name == "dense" { 10_000_000 } else { 1_000_000 })?)?;
            (list, Grid::uniform(2000.0, 2400.0, 0.002)?, vec![HOT])
        }
    };
    Ok(Workload { list, grid, options, conditions, is_batch: matches!(name, "race" | "layers") })
}

/// `list` with line mixing, and with invented parameters of the usual size for `profile`.
fn with_shapes(list: &LineList, profile: &str) -> Result<LineList> {
    let names = list.column_names();
    let mut columns = Vec::new();
    for name in &names {
        columns.push((name.as_str(), list.column(name)?));
    }
    let widths = list.column("gamma_air")?;
    let times = |factor: f64| widths.iter().map(|gamma| factor * gamma).collect::<Vec<_>>();
    columns.extend([("gamma_sdv_2_air_296", times(0.1)), ("nu_ht_air", times(0.3))]);
    columns.push(("eta_ht_air", vec![0.2; list.len()]));
    columns.push(("y_air", (0..list.len()).map(|i| 0.005 * (i as f64).sin()).collect()));
    let mut reading = ReadOptions::default();
    (reading.profile, reading.line_mixing) = (Some(profile.parse()?), true);
    let columns: Vec<_> = columns.iter().map(|(name, values)| (*name, &values[..])).collect();
    Ok(LineList::from_columns(&columns, &reading)?)
}
