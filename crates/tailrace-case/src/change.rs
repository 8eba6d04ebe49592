//! Dated changes, as written.

use crate::Month;

/// A value that holds for some study months only.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The table changed.
    pub table: ChangeTable,
    /// The row changed; empty for the penalties and the risk.
    pub name: String,
    /// The numeric column changed.
    pub field: String,
    /// The first month.
    pub from: Month,
    /// The last month, inclusive; absent: to the end.
    pub to: Option<Month>,
    /// The value; infinite for "none" in a field whose default is none.
    pub value: f64,
    /// The one load block that it applies to; such a change is ignored when blocks are off.
    pub block: Option<String>,
}

impl Change {
    /// Sets `field` of the row `name` to `value` from `from` on, or up to `to`.
    pub fn new(
        table: ChangeTable,
        name: impl Into<String>,
        field: impl Into<String>,
        (from, to): (Month, Option<Month>),
        value: f64,
    ) -> Self {
        Self { table, name: name.into(), field: field.into(), from, to, value, block: None }
    }

    /// The same change, for one load block alone.
    #[must_use]
    pub fn in_block(self, block: impl Into<String>) -> Self {
        Self { block: Some(block.into()), ..self }
    }
}

/// The tables that take dated changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeTable {
    /// `hydro.csv`.
    Hydro,
    /// `thermal.csv`.
    Thermal,
    /// `lines.csv`.
    Lines,
    /// `subsystems.csv`.
    Subsystems,
    /// `constraints.csv`.
    Constraints,
    /// `[penalties]`.
    Penalties,
    /// `[risk]`.
    Risk,
}
