//! Line lists: HITRAN, HITEMP, HAPI, AER, ExoMol and CSV files, turned into [`Line`]s at a temperature
//! and pressure.
//!
//! [`Files`] streams a list in parts, in memory that does not grow with it. A [`LineList`] holds a
//! part, or a whole list, and gives its lines under any [`Conditions`]. To go straight to a
//! spectrum, see [`absorption`](crate::absorption).
//!
//! ```no_run
//! use voigt_gpu::linelist::{Conditions, LineList};
//!
//! let list = LineList::open("co.par")?;
//! let cold = list.lines(&Conditions::new(220.0, 0.1))?;
//! let hot = list.lines(&Conditions::new(1500.0, 1.0))?;
//! # Ok::<(), voigt_gpu::linelist::Error>(())
//! ```
//!
//! [`Line`]: crate::spectrum::Line

mod archive;
mod broadeners;
mod cautions;
mod census;
mod columns;
mod conditions;
pub(crate) mod constants;
mod dialects;
mod error;
mod exomol;
mod files;
mod hapi;
mod hitran;
mod json;
#[cfg(feature = "table")]
mod layers;
mod list;
mod named;
mod names;
mod number;
mod oddities;
mod options;
mod own;
mod parameters;
mod partition;
mod parts;
#[cfg(feature = "table")]
mod points;
mod prepare;
mod refinements;
mod repeats;
mod report;
mod sample;
mod scale;
mod shapes;
mod sheet;
mod single;
mod species;
mod store;
mod stored;
mod text;

pub use conditions::{Conditions, Mixture, Shares};
pub use error::{Error, Result};
pub use files::Files;
pub use files::packing::{Summary, pack};
pub use list::LineList;
pub use options::{Abundance, DefaultWidth, ReadOptions};
pub use partition::PartitionFile;
pub use report::{Note, Progress, Stage};
pub use scale::Parameter;
pub use shapes::Profile;
pub use text::MAX_RECORD_BYTES;

pub(crate) use files::ready::Ready;
pub(crate) use prepare::{Preparation, Prepared};
pub(crate) use report::{Observer, counted, tell};
#[cfg(feature = "table")]
pub(crate) use {
    files::packing::{check_output, open_locked},
    layers::read_layers,
    points::{Axis, Points, read_pairs, read_points},
};
