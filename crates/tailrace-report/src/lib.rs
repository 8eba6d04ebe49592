//! A Tailrace solution or study in, one HTML page out. The page opens offline.

mod files;
mod language;
mod page;
mod solution;
mod study;

pub use files::{WriteOptions, write};
pub use language::Language;
pub use solution::report;
pub use study::study_report;
