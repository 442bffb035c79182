//! HITRAN's parameters by name: in tables with headings, in HAPI's extra columns, and in arrays.

mod cells;
mod places;
mod reader;
mod table;

pub(super) use cells::Cells;
pub(super) use places::{ADDED, Places};
pub(super) use reader::Reader;
pub(super) use table::Headed;
