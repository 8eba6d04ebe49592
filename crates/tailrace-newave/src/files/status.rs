//! Whether a plant exists.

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
    pub(super) fn at(line: &Line, columns: Columns) -> Result<Self, Fault> {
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
    pub(super) fn grows(self) -> bool {
        matches!(self, Self::Expanding | Self::Future)
    }
}
