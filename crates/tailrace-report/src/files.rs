//! All that a solve, a plan or a comparison leaves in a folder.

use std::ops::ControlFlow;

use tailrace::plan::Plan;
use tailrace::{Case, Diff, Error, Output, Solution};

use crate::{Language, diff_report, plan_report, report};

/// Choices for [`write()`] and [`write_plan`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The language of the report.
    pub language: Language,
    /// Whether the tables are also written as `results.xlsx`.
    pub xlsx: bool,
    /// Whether to stay on the calling thread; otherwise a second one makes the report.
    pub single_thread: bool,
    /// Whether the tables are also written as Parquet, in `sintese/`.
    pub parquet: bool,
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
        output.add_inputs(case)?;
        if options.xlsx {
            output.add_workbook(solution)?;
        }
        if options.parquet {
            output.add_parquet(case, solution)?;
        }
        match beside.map(|thread| thread.join()) {
            Some(page) => page.unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => make_page(),
        }
    })?;
    output.add_report(&page)?;
    output.commit()
}

/// Like [`write()`], for a plan. `observe` is given the number of paths written, and if it breaks the
/// call ends in [`Error::Cancelled`].
pub fn write_plan(
    mut output: Output,
    case: &Case,
    plan: &Plan,
    options: &WriteOptions,
    mut observe: impl FnMut(usize) -> ControlFlow<()>,
) -> Result<Vec<String>, Error> {
    output.add_plan(case, plan, &mut observe)?;
    output.add_inputs(case)?;
    if options.xlsx {
        output.add_plan_workbook(plan)?;
    }
    if options.parquet {
        output.add_plan_parquet(case, plan, || observe(plan.paths.len()))?;
    }
    output.add_report(&plan_report(case, plan, options.language)?)?;
    output.commit()
}

/// Like [`write()`], for `diff.csv` and its report.
pub fn write_diff(
    mut output: Output,
    diff: &Diff,
    language: Language,
) -> Result<Vec<String>, Error> {
    output.add_diff(diff)?;
    output.add_report(&diff_report(diff, language))?;
    output.commit()
}
