//! A result of Tailrace in, one HTML page out. The page opens offline.

mod blocks;
mod diff;
mod fans;
mod files;
mod inflows;
mod language;
mod page;
mod plan;
mod plotted;
mod rows;
mod solution;
mod study;
mod thermal;
mod zero_prices;

pub use diff::diff_report;
pub use files::{WriteOptions, write, write_diff, write_plan};
pub use inflows::inflows_report;
pub use language::Language;
pub use plan::plan_report;
pub use solution::report;
pub use study::study_report;
