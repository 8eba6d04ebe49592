//! What-ifs: edits of a case that are asked for with a run, and not made in its files.

mod apply;
mod scale;

use std::fmt;
use std::path::Path;

use crate::cells::number::{Spelling, spell};
use crate::columns::Keyword;
use crate::names::{find_word, suggest, trim};
use crate::read::{self, AddedChanges};
use crate::report::quote;
use crate::value::number_text;
use crate::{Change, Fault, Faults, Table};

/// What a what-if can multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scaled {
    /// The gross load, or the demand of a case that does not keep its parts.
    Load,
    /// The wind generation that is taken off the load.
    Wind,
    /// The solar generation that is taken off the load.
    Solar,
    /// The water that enters the rivers, in the record and the recent past.
    Inflows,
    /// Thermal plants' costs.
    Fuel,
}

impl Keyword for Scaled {
    const WORDS: &[(&str, Self)] = &[
        ("load", Self::Load),
        ("wind", Self::Wind),
        ("solar", Self::Solar),
        ("inflows", Self::Inflows),
        ("fuel", Self::Fuel),
    ];
}

/// One edit for [`Case::what_if`](crate::Case::what_if). It is shown as summaries list it.
#[derive(Clone, Debug)]
pub struct WhatIf(Edit);

#[derive(Clone, Debug)]
enum Edit {
    Scale { what: Scaled, subsystem: Option<String>, factor: f64 },
    Storage { subsystem: Option<String>, percent: f64 },
    Changes(AddedChanges),
}

/// With a decimal point or comma; nobody writes a factor or a percentage in thousands.
fn number(text: &str) -> Option<f64> {
    match spell(trim(text))? {
        Spelling::Certain(value, _) | Spelling::Either { fraction: value, .. } => Some(value),
    }
}

impl WhatIf {
    /// The warning for a `percent` of useful volume that was probably meant as a share.
    #[doc(hidden)]
    pub fn slip(percent: f64) -> Option<String> {
        (percent > 0.0 && percent <= 1.0).then(|| {
            let meant = number_text((1e6 * percent).round() / 1e4);
            format!(
                "it is read as {percent}% of the useful volume, but looks like a share; for {meant}%, write {meant}"
            )
        })
    }

    /// Multiplies `what` by `factor`, in one subsystem or in all.
    pub fn scaled(what: Scaled, subsystem: Option<&str>, factor: f64) -> Self {
        Self(Edit::Scale { what, subsystem: subsystem.map(|name| trim(name).into()), factor })
    }

    /// Starts each lake, of one subsystem or of all, at `percent` of its useful volume.
    pub fn storage(subsystem: Option<&str>, percent: f64) -> Self {
        Self(Edit::Storage { subsystem: subsystem.map(|name| trim(name).into()), percent })
    }

    /// More dated changes, which win over the case's own.
    pub fn changes(changes: Vec<Change>) -> Self {
        Self(Edit::Changes(AddedChanges::built(changes)))
    }

    /// Reads `WHAT[:SUBSYSTEM]=FACTOR`, such as `load:SUDESTE=1.03`.
    pub fn scale(text: &str) -> Result<Self, Faults> {
        let fault = |cause: String| Fault::new("", format!("scale {}: {cause}", quote(text)));
        let (target, factor) = text
            .rsplit_once('=')
            .ok_or_else(|| fault("write WHAT[:SUBSYSTEM]=FACTOR, like load=1.03".into()))?;
        let (what, subsystem) =
            target.split_once(':').map_or((target, None), |it| (it.0, Some(it.1)));
        let words = Scaled::WORDS.iter().map(|word| word.0);
        let known = find_word(what, words.clone()).ok_or_else(|| {
            fault(format!("{} cannot be scaled{}", quote(what), suggest(what, words)))
        })?;
        let factor = number(factor).ok_or_else(|| {
            fault(format!("the factor {} is not a number; 3% more is 1.03", quote(factor)))
        })?;
        Ok(Self::scaled(Scaled::WORDS[known].1, subsystem, factor))
    }

    /// Reads `[SUBSYSTEM=]PERCENT`, such as `SUDESTE=40`.
    pub fn initial_storage(text: &str) -> Result<Self, Faults> {
        let (subsystem, percent) =
            text.rsplit_once('=').map_or((None, text), |it| (Some(it.0), it.1));
        let percent = number(trim(percent).trim_end_matches('%')).ok_or_else(|| {
            let cause = "write [SUBSYSTEM=]PERCENT, like 40 or SUDESTE=40";
            Fault::new("", format!("initial-storage {}: {cause}", quote(text)))
        })?;
        Ok(Self::storage(subsystem, percent))
    }

    /// Reads rows like those of `changes.csv`, from text or from a workbook.
    pub fn changes_file(path: &Path) -> Result<Self, Faults> {
        Ok(Self(Edit::Changes(read::changes_file(path)?)))
    }

    /// Reads rows like those of `changes.csv` from a table in memory.
    #[doc(hidden)]
    pub fn changes_table(table: &Table) -> Result<Self, Faults> {
        Ok(Self(Edit::Changes(read::changes_table(table)?)))
    }
}

impl fmt::Display for WhatIf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Edit::Scale { what, subsystem, factor } => {
                let within = subsystem.as_ref().map_or(String::new(), |name| format!(":{name}"));
                write!(f, "scale {}{within}={}", what.word(), number_text(*factor))
            }
            Edit::Storage { subsystem, percent } => {
                let within = subsystem.as_ref().map_or(String::new(), |name| format!("{name}="));
                write!(f, "initial-storage {within}{}", number_text(*percent))
            }
            Edit::Changes(AddedChanges { file, rows, .. }) => {
                let count =
                    format!("({} row{})", rows.len(), if rows.len() == 1 { "" } else { "s" });
                match file {
                    Some(file) => write!(f, "changes {file} {count}"),
                    None => write!(f, "changes {count}"),
                }
            }
        }
    }
}
