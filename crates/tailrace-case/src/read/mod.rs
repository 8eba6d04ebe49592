//! Reads a case from a folder, a workbook or tables in memory.
//!
//! Each becomes a [`Source`]. From there on the path is one: [`cells`](crate::cells) →
//! [`CaseData`](crate::CaseData) → the checks.

mod added;
mod folder;
mod ods;
mod series;
mod settings;
mod source;
mod workbook;

use std::path::Path;

pub(crate) use added::{AddedChanges, changes_file, changes_table};
pub use folder::is_case;
pub(crate) use folder::{open_file, read_bytes, unreadable};
pub(crate) use workbook::{is_workbook, open_workbook, read_grid, sheet_label};

use self::settings::Entries;
use self::source::Source;
use crate::cells::grid::Grid;
use crate::cells::sheet::{Content, refusal};
use crate::check::Window;
use crate::origin::Part;
use crate::report::Report;
use crate::{Case, Fault, Faults, Table, Tables};

/// Reads a case folder or workbook. Gives the case with its warnings, or every error found.
pub fn read(path: &Path) -> Result<(Case, Vec<Fault>), Faults> {
    read_path(path, Window::Own)
}

/// Like [`read`], for a run that may set its own months or inflows. Faults of the case's own window
/// are listed beside any other, but alone they are left to [`Case::horizon`], which checks the
/// window that is asked for.
#[doc(hidden)]
pub fn read_for_any_window(path: &Path) -> Result<(Case, Vec<Fault>), Faults> {
    read_path(path, Window::Any)
}

fn read_path(path: &Path, window: Window) -> Result<(Case, Vec<Fault>), Faults> {
    let label = path.display().to_string();
    let found = path.canonicalize().map_err(|cause| unreadable(&label, cause))?;
    let mut report = Report::default();
    let (source, name) = if found.is_dir() {
        (folder::open(path, &mut report)?, found.file_name())
    } else if is_workbook(path) {
        (workbook::open(path, &mut report)?, path.file_stem())
    } else {
        let message =
            "not a case: give the folder that holds case.toml, or an .xlsx or .ods workbook";
        return Err(Fault::new(label, message).into());
    };
    source.into_case(&name.unwrap_or_default().to_string_lossy(), window, report)
}

/// The built-in example: the test system of Kleina (2012), reconstructed.
pub fn example() -> Case {
    let tables = [
        (Part::Subsystems, include_str!("../../example/subsystems.csv")),
        (Part::Hydro, include_str!("../../example/hydro.csv")),
        (Part::Thermal, include_str!("../../example/thermal.csv")),
        (Part::Lines, include_str!("../../example/lines.csv")),
        (Part::Demand, include_str!("../../example/demand.csv")),
        (Part::Inflows, include_str!("../../example/inflows.csv")),
    ];
    let mut report = Report::default();
    let settings =
        Entries::from_toml("case.toml", include_str!("../../example/case.toml"), &mut report);
    let mut source = Source::new(settings.expect("the example is valid"));
    for (part, text) in tables {
        let file = format!("{}.csv", part.name());
        source.set(part as usize, file, Ok(Content::Text(text.into())), &mut report);
    }
    source.into_case("", Window::Own, report).expect("the example is valid").0
}

impl Case {
    /// Reads tables in memory as if they were the files of a folder, the headers being row 1.
    /// So that any case's tables open, it leaves the window to [`Case::horizon`], as
    /// [`read_for_any_window`] does.
    #[doc(hidden)]
    pub fn from_tables(all: &Tables) -> Result<(Self, Vec<Fault>), Faults> {
        let mut report = Report::default();
        let mut source = Source::new(Entries::from_values("case.toml", &all.settings)?);
        source.origin.in_memory = true;
        let named = |table: &Table| {
            (format!("{}.csv", table.name.trim_end_matches(".csv")), table.name.clone())
        };
        let named: Vec<_> = all.tables.iter().map(named).collect();
        let load = |index: usize| {
            Grid::of_table(&all.tables[index].headers, &all.tables[index].rows)
                .map(Content::Cells)
                .map_err(|why| refusal(&named[index].0, why))
        };
        source.set_named(&named, load, &mut report);
        source.into_case("", Window::Any, report)
    }
}
