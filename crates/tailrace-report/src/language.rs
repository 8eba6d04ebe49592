//! The languages of a page.

use std::fmt;
use std::str::FromStr;

/// The language of a report, its numbers and its dates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// `en`.
    #[default]
    English,
    /// `pt`: Brazilian Portuguese, with the field's own terms.
    Portuguese,
}

impl Language {
    /// Its BCP 47 tag.
    pub(crate) fn tag(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::Portuguese => "pt-BR",
        }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.tag()[..2])
    }
}

impl FromStr for Language {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_lowercase().replace('_', "-").as_str() {
            "en" => Ok(Self::English),
            "pt" | "pt-br" => Ok(Self::Portuguese),
            _ => Err(format!("`{name}` is not one of: en, pt")),
        }
    }
}
