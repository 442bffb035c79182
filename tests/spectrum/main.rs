//! Sums of lines: both methods, on both devices, in both precisions.

#[cfg(feature = "linelist")]
mod batches;
mod cases;
mod contract;
mod crowds;
#[cfg(feature = "linelist")]
mod derivatives;
mod irregular;
#[cfg(feature = "linelist")]
mod model;
#[cfg(all(feature = "gpu", feature = "linelist"))]
mod on_device;
mod oracle;
mod profile;
mod refusals;
mod shaped;
#[cfg(feature = "linelist")]
mod shaped_lists;
mod streaming;
#[path = "../support/mod.rs"]
mod support;

use std::process::ExitCode;

use support::{Need, test, test_with};
use voigt_gpu::spectrum::{self, Device, Grid, Line, Method, Options, Precision, Wing};

/// A device and options.
#[derive(Clone)]
struct Setup {
    name: String,
    device: Device,
    options: Options,
}

impl Setup {
    fn sum(&self, lines: &[Line], grid: &Grid) -> Vec<f64> {
        spectrum::sum(lines, grid, &self.options, &self.device).unwrap()
    }

    fn by(&self, method: Method) -> Self {
        let mut setup = self.clone();
        setup.options.method = method;
        setup
    }

    fn cut(&self, wing: Wing, remove_pedestal: bool) -> Self {
        let mut setup = self.clone();
        (setup.options.wing, setup.options.remove_pedestal) = (wing, remove_pedestal);
        setup
    }

    fn tolerance(&self) -> f64 {
        oracle::tolerance(self.options.precision)
    }
}

fn devices(
    #[cfg_attr(not(feature = "gpu"), expect(unused))] precision: Precision,
) -> Vec<(&'static str, Need<Device>)> {
    vec![
        ("cpu", Ok(Device::Cpu)),
        #[cfg(feature = "gpu")]
        (
            "gpu",
            support::gpu().and_then(|gpu| match precision {
                Precision::F64 if !gpu.supports_f64() => Err(format!("{} has no f64", gpu.name())),
                _ => Ok(Device::Gpu(gpu)),
            }),
        ),
    ]
}

macro_rules! named {
    ($($function:path),* $(,)?) => { [$((stringify!($function), $function as _)),*] };
}

fn main() -> ExitCode {
    let once: [(_, fn()); _] = named![
        profile::matches_its_definition,
        profile::scalars_have_the_bits_of_batches,
        profile::beta_follows_the_published_fit,
        refusals::uniform_grids_end_at_high,
        refusals::grids,
        refusals::lines,
        refusals::options,
        shaped::bits_depend_on_neither_threads_nor_calls,
        shaped::shapes_outside_the_domain_are_refused,
    ];
    let on_every_setup: [(_, fn(&Setup)); _] = named![
        contract::closed_forms,
        contract::lone_lines,
        contract::lines_that_fill_their_cells,
        contract::a_million_lines_in_one_block,
        contract::a_sparse_list_on_a_long_grid,
        contract::grids_that_straddle_block_edges,
        contract::the_ends_of_the_valid_range,
        contract::the_cut_is_exact,
        crowds::at_every_height,
        crowds::with_one_line_that_shows,
        irregular::a_strong_narrow_line_among_weak_wide_ones,
        irregular::neighbours_differ_by_many_decades,
        irregular::crowded_gaussians,
        profile::matches_arb,
        profile::passes_into_voigt,
        profile::is_nan_outside_its_domain,
        profile::grids_are_their_points,
        shaped::lone_lines,
        shaped::bands_with_every_wing,
        shaped::a_crowd_on_a_coarse_grid,
        shaped::the_direct_sum_and_odd_lines,
        shaped::a_difference_of_equals_is_zero,
        streaming::bits_depend_on_neither_threads_nor_calls,
        streaming::empty_input_succeeds,
    ];

    let mut tests: Vec<_> = once.map(|(name, body)| test(name, body)).into();
    #[cfg(feature = "linelist")]
    tests.extend(shaped_lists::ONCE.map(|(name, body)| test(name, body)));
    #[cfg(feature = "linelist")]
    tests.extend(derivatives::ALL.map(|(name, body)| test(name, body)));
    #[cfg(feature = "gpu")]
    tests.push(test_with("refusals::a_lost_device", support::gpu(), |_| refusals::a_lost_device()));
    #[cfg(all(feature = "gpu", feature = "linelist"))]
    tests.extend(
        on_device::ALL
            .map(|(name, body)| test_with(format!("on_device::{name}"), support::gpu(), body)),
    );
    for precision in [Precision::F32, Precision::F64] {
        let mut options = Options::default();
        options.precision = precision;
        for (device_name, device) in devices(precision) {
            let prefix = format!("{device_name}::{precision}");
            let setup = device.map(|device| Setup { name: prefix.clone(), device, options });
            for (name, body) in on_every_setup {
                tests
                    .push(test_with(format!("{prefix}::{name}"), setup.clone(), move |s| body(&s)));
            }
            #[cfg(feature = "linelist")]
            for (name, body) in model::ON_EVERY_SETUP.into_iter().chain(batches::ON_EVERY_SETUP) {
                let name = format!("{prefix}::model::{name}");
                tests.push(test_with(name, setup.clone(), move |s| body(&s)));
            }
            #[cfg(feature = "linelist")]
            tests.push(test_with(
                format!("{prefix}::shaped_lists::models_and_streams"),
                setup.clone(),
                |s| shaped_lists::models_and_streams(&s),
            ));
            for (name, recipe) in cases::ALL {
                let body = move |setup| contract::with_every_wing(name, recipe, &setup);
                tests.push(test_with(format!("{prefix}::cases::{name}"), setup.clone(), body));
            }
        }
    }
    support::run(tests)
}
