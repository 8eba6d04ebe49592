//! A cell in memory.

use serde::{Deserialize, Serialize};

use crate::Month;

/// A cell or a setting's value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    /// Takes the default.
    Empty,
    /// NaN is read as empty. A case's own tables hold only finite numbers.
    Number(f64),
    /// A name, word or month, or a number spelled as in a file.
    Text(String),
}

impl Value {
    /// Empty for "none" and for a hole.
    pub(crate) fn finite(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Empty }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }
}

impl From<Month> for Value {
    fn from(month: Month) -> Self {
        Self::Text(month.into())
    }
}

/// The shortest text that reads back as the same number.
pub(crate) fn number_text(number: f64) -> String {
    if number == 0.0 || (1e-4..1e15).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}
