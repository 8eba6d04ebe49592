//! The state that the checks share; each of the other files adds its own to it.

use crate::names::Names;
use crate::origin::{Origin, Part};
use crate::report::Report;

/// What every check needs.
pub(super) struct Checker<'a> {
    pub origin: &'a Origin,
    pub report: &'a mut Report,
    /// For each table of named rows, in the order of [`Part`].
    pub names: [Names; Part::NAMES.len()],
}
