//! Two folders of results in, their differences out.
//!
//! It reads only the files, so the runs may come from other machines and earlier releases. This
//! crate is internal; programs use the `tailrace` crate.

mod figures;
mod folder;
mod inputs;
mod means;
mod record;
mod result;
mod text;

use std::path::Path;

use tailrace_case::{Fault, Faults};

use folder::Folder;
pub use record::inputs;
pub use result::{Diff, Difference, Kind, Note, Row, Run, Series, Side};

/// Compares the results in folder `b` with those in `a`. They must be of one kind, cover the same
/// months and have a schedule.
pub fn diff(a: &Path, b: &Path) -> Result<Diff, Faults> {
    let folders = both([a, b].map(Folder::open))?;
    check_comparable(&folders)?;
    let tables = both(folders.each_ref().map(Folder::tables))?;
    let first = &folders[0];
    let series = figures::series(&tables, first.months);
    let rows = figures::rows(&folders, &tables, &series);
    Ok(Diff {
        kind: first.kind,
        start: first.start,
        months: first.months,
        currency: shared_currency(&folders),
        inputs: inputs::differences(&folders, &tables),
        notes: inputs::notes(&folders, &tables),
        runs: folders.each_ref().map(Folder::run),
        rows,
        series,
    })
}

/// The two values, or the faults of both.
fn both<T>(results: [Result<T, Fault>; 2]) -> Result<[T; 2], Faults> {
    match results {
        [Ok(a), Ok(b)] => Ok([a, b]),
        results => {
            let mut faults = Vec::from_iter(results.into_iter().filter_map(Result::err));
            faults.dedup();
            Err(Faults(faults))
        }
    }
}

fn check_comparable([a, b]: &[Folder; 2]) -> Result<(), Fault> {
    let (first, second) = (a.path.display(), b.path.display());
    let span = |run: &Folder| format!("{} to {}", run.start, run.start + (run.months - 1));
    let cause = if a.kind != b.kind {
        format!(
            "{first} holds a {} and {second} a {}; only results of the same kind can be compared",
            a.kind, b.kind
        )
    } else if (a.start, a.months) != (b.start, b.months) {
        let remedy = if a.start == b.start { "`--months`" } else { "start and length" };
        format!(
            "the horizons differ: {first} covers {} and {second} {}; run both with the same {remedy}",
            span(a),
            span(b)
        )
    } else {
        return Ok(());
    };
    Err(Fault::new("", cause))
}

/// That of the runs which record their inputs, if they agree.
fn shared_currency(folders: &[Folder; 2]) -> Option<String> {
    let mut known = folders.iter().flat_map(|folder| &folder.record).map(|record| &record.currency);
    let first = known.next()?;
    first.clone().filter(|_| known.all(|other| other == first))
}
