//! The files of a deck, each read into the deck's own terms.

pub(crate) mod blocks;
pub(crate) mod configuration;
pub(crate) mod floors;
pub(crate) mod general;
pub(crate) mod groups;
pub(crate) mod index;
pub(crate) mod inflows;
mod modifications;
pub(crate) mod penalties;
mod recent;
pub(crate) mod register;
mod risk;
mod settings;
mod special;
pub(crate) mod system;
mod tailraces;
pub(crate) mod thermal;
mod water;
mod wind;

mod contents;
mod reader;

pub(crate) use contents::Contents;
use tailrace_case::Fault;

use crate::text::{Columns, Line};
use crate::values::quote;

/// The status of a hydro or thermal plant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// `EX`.
    Existing,
    /// `EE`: it exists and gains machines.
    Expanding,
    /// `NE`: it is yet to be built.
    Future,
    /// `NC`.
    LeftOut,
}

impl Status {
    fn at(line: &Line, columns: Columns) -> Result<Self, Fault> {
        match line.keyword(columns.clone()).as_str() {
            "EX" => Ok(Self::Existing),
            "EE" => Ok(Self::Expanding),
            "NE" => Ok(Self::Future),
            "NC" => Ok(Self::LeftOut),
            other => {
                let status = quote(other.as_bytes());
                let message = format!("the status is {status}; it must be EX, EE, NE or NC");
                Err(line.fault_in(&columns, message))
            }
        }
    }

    /// Whether an expansion file gives the plant its power.
    fn grows(self) -> bool {
        matches!(self, Self::Expanding | Self::Future)
    }
}
