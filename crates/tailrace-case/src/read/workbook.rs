//! A case as a workbook: a sheet per table, and one for the settings.

use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{DataRef, Reader, Xlsx};

use super::folder::{read_bytes, unreadable};
use super::ods;
use super::settings::Entries;
use super::source::Source;
use crate::cells::grid::{Cell, Grid};
use crate::cells::sheet::{Content, refusal};
use crate::names::{find_word, name_key, trim};
use crate::origin::Part;
use crate::report::{Report, quote};
use crate::{Fault, Month, limits};

pub(crate) enum Workbook<'a> {
    Excel {
        book: Box<Xlsx<Cursor<&'a [u8]>>>,
        /// It was written by a library, which saves 0 or nothing for a formula and leaves the sums
        /// to the spreadsheet that next opens it.
        uncalculated: bool,
    },
    OpenDocument(Box<ods::Book<'a>>),
}

pub(crate) fn is_workbook(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["xlsx", "xlsm", "xls", "ods"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

impl Workbook<'_> {
    pub fn sheet_names(&self) -> Vec<String> {
        match self {
            Self::Excel { book, .. } => book.sheet_names(),
            Self::OpenDocument(book) => book.sheet_names(),
        }
    }
}

/// Opens a workbook, once it is known to unpack within the limit.
pub(crate) fn open_workbook(bytes: &[u8]) -> Result<Workbook<'_>, String> {
    let damaged = |cause: &dyn std::fmt::Display| {
        format!("it is not a sound .xlsx or .ods workbook ({cause})")
    };
    if bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
        return Err(
            "it is an old .xls workbook or has a password; save it as .xlsx, without one".into()
        );
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
    let mut declared: u64 = 0;
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(|cause| damaged(&cause))?;
        declared = declared.saturating_add(part.size());
    }
    if declared > limits::UNPACKED_BYTES {
        let (size, limit) = (declared.div_ceil(1_000_000), limits::UNPACKED_BYTES / 1_000_000);
        return Err(format!("it unpacks to {size} MB, past the limit of {limit} MB"));
    }
    // The declared sizes can be false, and only reading to a part's end tests its checksum.
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|cause| damaged(&cause))?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(|cause| damaged(&cause))?
            > size
        {
            return Err(damaged(&"a part is larger than it declares"));
        }
    }
    if let Ok(part) = archive.by_name("content.xml") {
        ods::check_extent(&io::read_to_string(part).map_err(|cause| damaged(&cause))?)?;
        let book = ods::Book::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
        return Ok(Workbook::OpenDocument(Box::new(book)));
    }
    let head =
        archive.by_name("xl/workbook.xml").ok().and_then(|part| io::read_to_string(part).ok());
    Ok(Workbook::Excel {
        book: Box::new(Xlsx::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?),
        uncalculated: head.is_some_and(|head| head.contains("fullCalcOnLoad=\"1\"")),
    })
}

pub(crate) fn sheet_label(file: &str, sheet: &str) -> String {
    format!("{file}, sheet {}", quote(sheet))
}

/// The filled cells of a sheet; a formula gives the value saved with it.
pub(crate) fn read_grid(workbook: &mut Workbook, sheet: &str, label: &str) -> Result<Grid, Fault> {
    let (book, uncalculated) = match workbook {
        Workbook::Excel { book, uncalculated } => (book, *uncalculated),
        Workbook::OpenDocument(book) => {
            return ods::grid(book, sheet).map_err(|why| refusal(label, why));
        }
    };
    let mut cells = book.worksheet_cells_reader(sheet).map_err(|cause| unreadable(label, cause))?;
    let mut grid = Grid::default();
    while let Some(found) =
        cells.next_cell_with_formula_metadata().map_err(|cause| unreadable(label, cause))?
    {
        let unsaved = match &found.value {
            DataRef::Empty => true,
            DataRef::Float(value) => uncalculated && *value == 0.0,
            DataRef::String(text) => uncalculated && text.is_empty(),
            _ => false,
        };
        let error;
        let cell = match &found.value {
            _ if unsaved && found.formula.is_some() => Cell::Broken(
                "the formula has no saved value; open the workbook in a spreadsheet and save it",
            ),
            DataRef::Empty => Cell::Empty,
            DataRef::Int(whole) => Cell::Number(*whole as f64),
            DataRef::Float(value) if value.is_nan() => Cell::Text("NaN"),
            DataRef::Float(value) => Cell::Number(*value),
            DataRef::SharedString(text) => Cell::Text(trim(text)),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                Cell::Text(trim(text))
            }
            DataRef::Bool(true) => Cell::Text("true"),
            DataRef::Bool(false) => Cell::Text("false"),
            DataRef::DateTime(date) => {
                // Day numbers run from 1900 to 9999.
                let day = (date.is_datetime() && (1.0..2_958_466.0).contains(&date.as_f64()))
                    .then(|| date.to_ymd_hms_milli());
                let month = day.and_then(|day| Month::new(day.0.into(), day.1.into()));
                month
                    .map_or(Cell::Broken("the cell holds a time or an impossible date"), Cell::Date)
            }
            DataRef::Error(kind) => {
                error = format!("#{}", kind.to_string().trim_start_matches('#'));
                Cell::Broken(&error)
            }
        };
        let (row, column) = found.pos;
        grid.push(row as usize + 1, column as usize, cell).map_err(|why| refusal(label, why))?;
    }
    Ok(grid)
}

pub(super) fn open(path: &Path, report: &mut Report) -> Result<Source, Fault> {
    let file = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    let bytes = read_bytes(path, &file)?;
    let mut workbook = open_workbook(&bytes).map_err(|cause| unreadable(&file, cause))?;
    let mut sheets = workbook.sheet_names();
    let is_settings =
        |sheet: &String| find_word(sheet, ["settings", "case", "case.toml"].into_iter()).is_some();
    let Some(index) = sheets.iter().position(is_settings) else {
        return Err(Fault::new(file, "not a case: the workbook has no sheet `settings`"));
    };
    let sheet = sheets.remove(index);
    let label = sheet_label(&file, &sheet);
    let mut source =
        Source::new(Entries::from_sheet(&label, &read_grid(&mut workbook, &sheet, &label)?)?);
    source.origin.settings.file = label;
    for (table, name) in source.origin.tables.iter_mut().zip(Part::NAMES) {
        table.file = sheet_label(&file, name);
    }
    let named = sheets.into_iter().map(|sheet| (sheet_label(&file, &sheet), sheet));
    let (prices, named): (Vec<_>, Vec<_>) =
        named.partition(|(_, sheet)| name_key(sheet) == "penalties");
    for (label, _) in prices {
        report.refuse(Fault::new(
            label,
            "penalties are rows of the sheet `settings`, named like `penalties.surplus`",
        ));
    }
    let load = |index: usize| {
        read_grid(&mut workbook, &named[index].1, &named[index].0).map(Content::Cells)
    };
    source.set_named(&named, load, report);
    Ok(source)
}
