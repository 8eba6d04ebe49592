//! Why the files were not written.

/// Why the files were not written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The caller asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// A table could not be read, or a file written.
    #[error("{name}: {cause}")]
    File {
        /// Such as `hydro.csv` or `CMO_SBM.parquet`.
        name: String,
        /// What went wrong.
        cause: String,
    },
}

impl Error {
    pub(crate) fn file(name: &str, cause: impl std::fmt::Display) -> Self {
        Self::File { name: name.to_owned(), cause: cause.to_string() }
    }
}
