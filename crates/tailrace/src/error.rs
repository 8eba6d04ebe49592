//! The one error type of the library.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::{Fault, Faults};

/// Why a call gave no answer. An infeasible or unconverged solve is an answer: see
/// [`Status`](crate::Status).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The case, deck or options are wrong. Holds every fault found, shown one to a line.
    #[error(transparent)]
    Input(#[from] Faults),
    /// Results could not be written, or would have replaced something that is not a result.
    #[error("cannot write {}: {reason}", path.display())]
    #[non_exhaustive]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// The cause and, where known, the remedy.
        reason: String,
    },
    /// The caller's observer asked to stop.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn output(path: &Path, reason: impl fmt::Display) -> Self {
        Self::Output { path: path.to_owned(), reason: reason.to_string() }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Input(fault.into())
    }
}
