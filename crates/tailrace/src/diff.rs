//! How one run differs from another, from their folders of results.

use std::path::Path;

#[doc(inline)]
pub use tailrace_diff::{Diff, Difference, Kind, Note, Row, Run, Series, Side};

use crate::output::DIFF;
use crate::{Error, Output};

/// Compares the results in folder `b` with those in `a`. They must be of one kind, cover the same
/// months and have a schedule.
pub fn diff(a: impl AsRef<Path>, b: impl AsRef<Path>) -> Result<Diff, Error> {
    Ok(tailrace_diff::diff(a.as_ref(), b.as_ref())?)
}

impl Output {
    /// Adds `diff.csv`. A folder that holds a run's results is refused, since they would be removed.
    pub fn add_diff(&mut self, diff: &Diff) -> Result<(), Error> {
        self.expect_no_run()?;
        self.add(DIFF, diff.csv().as_bytes())
    }
}
