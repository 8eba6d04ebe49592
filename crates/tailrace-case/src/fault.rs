//! What is wrong with an input, and where.

use std::fmt;

/// One error or warning about an input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The file or sheet; empty when the fault is in an argument.
    pub file: String,
    /// The row, line or record, counted from 1 as an editor shows it.
    pub row: Option<usize>,
    /// The column or setting.
    pub column: Option<String>,
    /// The cause and, where known, the remedy.
    pub message: String,
    /// Whether `column` names a setting.
    pub(crate) setting: bool,
}

impl Fault {
    /// A fault of a whole file.
    pub fn new(file: impl Into<String>, message: impl Into<String>) -> Self {
        Self { file: file.into(), message: message.into(), ..Self::default() }
    }

    /// The same fault, placed on a row.
    #[must_use]
    pub fn at_row(mut self, row: usize) -> Self {
        self.row = Some(row);
        self
    }

    /// The warning for a fault that stops a plan, and nothing else.
    #[doc(hidden)]
    #[must_use]
    pub fn as_obstacle_to_a_plan(&self) -> Self {
        let message = format!("{}; no plan can be made until this is mended", self.message);
        Self { message, ..self.clone() }
    }

    /// The warning for a fault that stops a run with load blocks, and nothing else.
    #[doc(hidden)]
    #[must_use]
    pub fn as_obstacle_to_blocks(&self) -> Self {
        let message = format!("{}; load blocks cannot be used until this is mended", self.message);
        Self { message, ..self.clone() }
    }

    /// The same fault, placed in a column.
    #[must_use]
    pub fn in_column(mut self, column: impl Into<String>) -> Self {
        self.column = Some(column.into());
        self
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.setting { "setting" } else { "column" };
        let place: Vec<String> = [
            Some(self.file.clone()).filter(|file| !file.is_empty()),
            self.row.map(|row| format!("row {row}")),
            self.column.as_ref().map(|column| format!("{kind} `{column}`")),
        ]
        .into_iter()
        .flatten()
        .collect();
        if !place.is_empty() {
            write!(f, "{}: ", place.join(", "))?;
        }
        f.write_str(&self.message)
    }
}

/// Every fault found in an input; shown one to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Faults(pub Vec<Fault>);

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self(vec![fault])
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.0.iter().map(Fault::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Faults {}
