//! Writes a case as a folder or a workbook, whole or not at all.

use std::error::Error;
use std::fs;
use std::path::Path;

use rust_xlsxwriter::{Format, Workbook};

use crate::cells::grid::is_formula_like;
use crate::read::open_workbook;
use crate::tables::settings;
use crate::value::number_text;
use crate::{Case, Columns, Fault, Faults, Table, Tables, Value, limits};

type Outcome<T> = Result<T, Box<dyn Error>>;

fn toml_text(settings: &[(String, Value)]) -> String {
    let (mut text, mut section) = (String::new(), "");
    for (key, value) in settings {
        let value = match value {
            Value::Empty => continue,
            Value::Number(number) => number_text(*number),
            Value::Text(text) => toml::Value::from(text.as_str()).to_string(),
        };
        let (own, key) = key.split_once('.').unwrap_or(("", key));
        if std::mem::replace(&mut section, own) != own {
            text += &format!("\n[{own}]\n");
        }
        text += &format!("{key} = {value}\n");
    }
    text
}

/// Commas and decimal points: the dialect in which `1.234` has one meaning.
fn csv_bytes(table: &Table) -> Outcome<Vec<u8>> {
    // A leading apostrophe keeps a spreadsheet from running the text; the reader drops it.
    let text = |text: &String| {
        if is_formula_like(text) { format!("'{text}") } else { text.clone() }
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(table.headers.iter().map(text))?;
    for row in &table.rows {
        writer.write_record(row.iter().map(|value| match value {
            Value::Empty => String::new(),
            Value::Number(number) => number_text(*number),
            Value::Text(value) => text(value),
        }))?;
    }
    let bytes = writer.into_inner()?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(format!("{}.csv would be past the limit on a file's size", table.name).into());
    }
    Ok(bytes)
}

fn workbook_bytes(all: Tables) -> Outcome<Vec<u8>> {
    let row = |(key, value): (String, Value)| vec![Value::Text(key), value];
    let settings = Table {
        name: "settings".into(),
        headers: vec!["setting".into(), "value".into()],
        rows: all.settings.into_iter().map(row).collect(),
    };
    // The text format keeps `007` and `2021-01` as they are when their cell is edited.
    let text = Format::new().set_num_format("@");
    let heading = text.clone().set_bold();
    let mut workbook = Workbook::new();
    for table in std::iter::once(&settings).chain(&all.tables) {
        let sheet = workbook.add_worksheet().set_name(&table.name)?;
        for (column, header) in (0..).zip(&table.headers) {
            sheet.write_string_with_format(0, column, header, &heading)?;
        }
        for (row, values) in (1..).zip(&table.rows) {
            for (column, value) in (0..).zip(values) {
                match value {
                    Value::Empty => continue,
                    Value::Number(number) => sheet.write_number(row, column, *number)?,
                    // Excel shows a long text in the text format as ####.
                    Value::Text(long) if long.len() > 255 => {
                        sheet.write_string(row, column, long)?
                    }
                    Value::Text(value) => {
                        sheet.write_string_with_format(row, column, value, &text)?
                    }
                };
            }
        }
        sheet.set_freeze_panes(1, 1)?.set_autofit_max_row(200).set_autofit_max_width(400).autofit();
    }
    let bytes = workbook.save_to_buffer()?;
    open_workbook(&bytes)?;
    Ok(bytes)
}

/// A hidden folder in `folder`, so that what is written there moves into place by renaming.
fn staging(folder: &Path) -> Outcome<tempfile::TempDir> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    fs::create_dir_all(folder)?;
    Ok(tempfile::Builder::new().prefix(".tailrace").tempdir_in(folder)?)
}

fn write_workbook(all: Tables, path: &Path) -> Outcome<()> {
    if path.symlink_metadata().is_ok() {
        return Err("it already exists; give a new name".into());
    }
    let bytes = workbook_bytes(all)?;
    let stage = staging(path.parent().unwrap_or(path))?;
    let draft = stage.path().join("case.xlsx");
    fs::write(&draft, bytes)?;
    Ok(fs::rename(draft, path)?)
}

fn write_folder(all: &Tables, path: &Path) -> Outcome<()> {
    let exists = path.symlink_metadata().is_ok();
    if exists && !path.is_dir() {
        return Err("it already exists and is not a folder".into());
    }
    if exists && path.read_dir()?.next().is_some() {
        return Err("the folder is not empty; give a new or empty one".into());
    }
    let mut files = Vec::new();
    for table in &all.tables {
        files.push((format!("{}.csv", table.name), csv_bytes(table)?));
    }
    // Last, because a folder is not a case without it.
    files.push(("case.toml".into(), toml_text(&all.settings).into_bytes()));

    let stage = staging(if exists { path } else { path.parent().unwrap_or(path) })?;
    let draft = stage.path().join("case");
    fs::create_dir(&draft)?;
    for (name, bytes) in &files {
        fs::write(draft.join(name), bytes)?;
    }
    if !exists {
        return Ok(fs::rename(draft, path)?);
    }
    // The empty folder itself stays: it may be someone's working directory.
    for (moved, (name, _)) in files.iter().enumerate() {
        if let Err(error) = fs::rename(draft.join(name), path.join(name)) {
            for (name, _) in &files[..moved] {
                fs::remove_file(path.join(name))?;
            }
            return Err(error.into());
        }
    }
    Ok(())
}

impl Case {
    /// Writes the case to a new or empty folder or, if `path` ends in `.xlsx`, to a new workbook.
    /// Reading it gives the same case.
    pub fn write(&self, path: &Path) -> Result<(), Faults> {
        let mut all = self.to_tables(Columns::Used);
        // The settings of a plan are written even at their defaults, to show where they go.
        all.settings = settings(self.data(), Columns::All);
        all.settings.retain(|setting| setting.1 != Value::Empty);
        let ends_in = |end: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(end));
        let written = if ends_in("xlsx") {
            write_workbook(all, path)
        } else if ends_in("ods") {
            Err("an .ods workbook can be read, but not written; give a folder or an .xlsx name"
                .into())
        } else {
            write_folder(&all, path)
        };
        let fault = |cause| {
            Fault::new(path.display().to_string(), format!("cannot write the case: {cause}"))
        };
        Ok(written.map_err(fault)?)
    }
}
