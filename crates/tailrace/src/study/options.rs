//! What a user may choose about a study.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Options;

/// Choices for a study.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StudyOptions {
    /// How each scenario is operated.
    pub policy: Policy,
    /// Whether foresight, too, prices the hard water limits, as the rolling policy always does.
    pub priced: bool,
    /// The first year in which a window starts; absent: the record's first.
    pub from: Option<i32>,
    /// The last year in which a window starts; absent: the last that fits.
    pub to: Option<i32>,
    /// A file of inflow scenarios, to use instead of the record's windows.
    pub series: Option<PathBuf>,
    /// The choices of each solve. Its `inflow_start` must be absent.
    pub solve: Options,
    /// The folder for the results, and for the progress from which an interrupted study resumes.
    pub out: Option<PathBuf>,
    /// Whether to discard the progress of an interrupted study in `out`.
    pub restart: bool,
    /// How many scenarios run at once; absent: one for each core. Results do not depend on it.
    pub threads: Option<NonZeroUsize>,
}

impl StudyOptions {
    pub(super) fn is_priced(&self) -> bool {
        self.priced || self.policy == Policy::Rolling
    }
}

/// What the operator knows of the inflows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Policy {
    /// All of them: each scenario is one solve.
    #[default]
    Foresight,
    /// This month's, and a forecast of the rest: each scenario is one solve a month.
    Rolling,
}

impl Policy {
    /// The names that `parse` accepts.
    pub const NAMES: &'static [&'static str] = &["foresight", "rolling"];
    const ALL: [Self; 2] = [Self::Foresight, Self::Rolling];
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize])
    }
}

impl FromStr for Policy {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|one| one.to_string() == name);
        found.ok_or_else(|| format!("`{name}` is not one of: {}", Self::NAMES.join(", ")))
    }
}
