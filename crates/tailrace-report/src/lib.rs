//! A Tailrace solution or study in, one HTML page out. The page opens offline.

mod files;
mod language;
mod page;
mod solution;

pub use files::{WriteOptions, write};
pub use language::Language;
pub use solution::report;
