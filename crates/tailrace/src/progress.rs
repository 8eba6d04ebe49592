//! What an observer of long work is told.

/// How far a study, or a drawing of inflows, has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The scenarios done, by this run or an interrupted one.
    pub done: usize,
    /// All the scenarios.
    pub total: usize,
}
