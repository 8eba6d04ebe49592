//! A Tailrace solution or study in, one HTML page out. The page opens offline.

mod language;
#[allow(dead_code)]
mod page;

pub use language::Language;
