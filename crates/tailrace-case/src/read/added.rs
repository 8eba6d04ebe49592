//! Rows like those of `changes.csv` that come from outside a case.

use std::path::Path;

use super::folder::{read_bytes, read_text, unreadable};
use super::source::read_changes;
use super::workbook::{is_workbook, open_workbook, read_grid, sheet_label};
use crate::cells::grid::Grid;
use crate::cells::sheet::{Content, refusal};
use crate::names::find_word;
use crate::report::Report;
use crate::{Change, Fault, Faults, Table};

/// What messages call rows that came from no file.
const IN_MEMORY: &str = "the added changes";

/// Changes that are yet to be checked against a case.
#[derive(Clone, Debug)]
pub(crate) struct AddedChanges {
    /// The file's name without its folder.
    pub file: Option<String>,
    /// What messages call it.
    pub label: String,
    /// Each with the row that shows it.
    pub rows: Vec<(Change, usize)>,
    pub warnings: Vec<Fault>,
}

impl AddedChanges {
    pub fn built(changes: Vec<Change>) -> Self {
        let rows = changes.into_iter().zip(1..).collect();
        Self { file: None, label: IN_MEMORY.into(), rows, warnings: Vec::new() }
    }

    fn read(label: String, content: Content, mut report: Report) -> Result<Self, Faults> {
        let rows = read_changes(&label, content, &mut report);
        Ok(Self { file: None, label, rows, warnings: report.finish()? })
    }
}

/// Of a workbook, the sheet `changes` or else the first.
pub(crate) fn changes_file(path: &Path) -> Result<AddedChanges, Faults> {
    let (mut label, mut report) = (path.display().to_string(), Report::default());
    let content = if is_workbook(path) {
        let bytes = read_bytes(path, &label)?;
        let mut workbook = open_workbook(&bytes).map_err(|cause| unreadable(&label, cause))?;
        let sheets = workbook.sheet_names();
        let named = find_word("changes", sheets.iter().map(String::as_str));
        let sheet = sheets.get(named.unwrap_or(0)).map_or("", String::as_str);
        label = sheet_label(&label, sheet);
        Content::Cells(read_grid(&mut workbook, sheet, &label)?)
    } else {
        Content::Text(read_text(path, &label, &mut report)?)
    };
    let file = path.file_name().map(|name| name.to_string_lossy().into_owned());
    Ok(AddedChanges { file, ..AddedChanges::read(label, content, report)? })
}

pub(crate) fn changes_table(table: &Table) -> Result<AddedChanges, Faults> {
    let grid =
        Grid::of_table(&table.headers, &table.rows).map_err(|why| refusal(IN_MEMORY, why))?;
    AddedChanges::read(IN_MEMORY.into(), Content::Cells(grid), Report::default())
}
