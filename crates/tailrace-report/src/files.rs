//! All that a solve leaves in a folder.

use tailrace::{Case, Error, Output, Solution};

use crate::{Language, report};

/// Choices for [`write()`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The language of the report.
    pub language: Language,
    /// Whether the tables are also written as `results.xlsx`.
    pub xlsx: bool,
    /// Whether to stay on the calling thread; otherwise a second one makes the report.
    pub single_thread: bool,
}

/// Writes the summary, the tables and `report.html`, whole or not at all, and returns the names
/// of the files.
pub fn write(
    mut output: Output,
    case: &Case,
    solution: &Solution,
    options: &WriteOptions,
) -> Result<Vec<String>, Error> {
    let make_page = || report(case, solution, options.language);
    let page = std::thread::scope(|scope| {
        let spawn = || std::thread::Builder::new().spawn_scoped(scope, make_page).ok();
        let beside = (!options.single_thread).then(spawn).flatten();
        output.add_solution(solution)?;
        if options.xlsx {
            output.add_workbook(solution)?;
        }
        match beside.map(|thread| thread.join()) {
            Some(page) => page.unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => make_page(),
        }
    })?;
    output.add_report(&page)?;
    output.commit()
}
