//! A result of Tailrace in, one HTML page out. The page opens offline.

mod fans;
mod files;
mod inflows;
mod language;
mod page;
mod plan;
mod solution;
mod study;

pub use files::{WriteOptions, write, write_diff, write_plan};
pub use inflows::inflows_report;
pub use language::Language;
pub use plan::plan_report;
pub use solution::report;
pub use study::study_report;
pub fn diff_report(_: &tailrace::Diff, _: Language) -> String {
    String::new()
}
