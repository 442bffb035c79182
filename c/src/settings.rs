//! A model's options, which are text so that new ones never change the binary interface.

use std::ffi::CStr;
use std::fmt::Display;
use std::str::FromStr;

use voigt_gpu::linelist::ReadOptions;
use voigt_gpu::spectrum::Options;

use crate::status::{Failure, Result};

pub fn parse(settings: &[&CStr]) -> Result<(ReadOptions, Options)> {
    let (mut reading, mut summing) = (ReadOptions::default(), Options::default());
    for setting in settings {
        let text = setting.to_str().map_err(|_| Failure::invalid("an option is not UTF-8"))?;
        let (name, value) = text.split_once('=').unwrap_or((text, ""));
        match (name.trim(), value.trim()) {
            ("molecule", name) => reading.molecule = Some(name.into()),
            ("broadeners", value) => reading.broadeners = parsed(text, value)?,
            ("partition", value) => reading.partitions.push(parsed(text, value)?),
            ("lifetime-widths", "") => reading.lifetime_widths = true,
            ("wing", value) => summing.wing = parsed(text, value)?,
            ("remove-pedestal", "") => summing.remove_pedestal = true,
            ("precision", value) => summing.precision = parsed(text, value)?,
            ("method", value) => summing.method = parsed(text, value)?,
            _ => {
                return Err(Failure::invalid(format!(
                    "an option is remove-pedestal, lifetime-widths, or NAME=VALUE for molecule, \
                     broadeners, partition, wing, precision or method, not {text:?}"
                )));
            }
        }
    }
    Ok((reading, summing))
}

fn parsed<T: FromStr<Err: Display>>(setting: &str, value: &str) -> Result<T> {
    value.parse().map_err(|error| Failure::invalid(format!("{setting}: {error}")))
}
