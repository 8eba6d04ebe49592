//! Tells results, which may be replaced, from everything else, which may not.
//!
//! Files are judged by what they hold and not by their path, so no link or spelling of a path
//! can make a case's `hydro.csv` pass for a result's.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

use super::workbook;
use crate::Error;

/// Refuses a path that is not a folder, or that holds a case or a deck.
pub(super) fn check_folder(folder: &Path) -> Result<(), Error> {
    let refuse = |what: &str| {
        let reason = format!("{what}; give the results a folder of their own");
        Err(Error::output(folder, reason))
    };
    if folder.is_file() {
        return refuse("it is a file");
    }
    let entries = match fs::read_dir(folder) {
        Ok(entries) => entries,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        Err(error) => return Err(Error::output(folder, error)),
    };
    for entry in entries.flatten() {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        match name.replace(' ', "").as_str() {
            "case.toml" => return refuse("it holds a case, whose tables have the same names"),
            "caso.dat" | "arquivos.dat" | "dger.dat" => return refuse("it holds a NEWAVE deck"),
            _ => {}
        }
    }
    Ok(())
}

/// Refuses if there is something at `path` other than a result. `successor` is the file that is
/// to replace it, once written.
pub(super) fn check_replaceable(path: &Path, successor: Option<&Path>) -> Result<(), Error> {
    let absent = path.symlink_metadata().is_err();
    if absent || is_result(path) || successor.is_some_and(|new| same_first_line(path, new)) {
        return Ok(());
    }
    let reason = "it exists and is not a result of Tailrace; move it or choose another folder";
    Err(Error::output(path, reason))
}

/// Whether `path` is a file as Tailrace writes them.
pub(super) fn is_result(path: &Path) -> bool {
    let Some(head) = head(path) else {
        return false;
    };
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("csv") => head.starts_with("month,name,") || head.starts_with("inflow_start,"),
        Some("html") => head.contains(r#"<meta name="generator" content="Tailrace"#),
        Some("json") => is_summary(path).unwrap_or(false),
        Some("xlsx") => is_result_workbook(path).unwrap_or(false),
        _ => false,
    }
}

fn head(path: &Path) -> Option<String> {
    // Opening a named pipe would wait for ever.
    if !path.is_file() {
        return None;
    }
    let mut bytes = Vec::new();
    let file = File::open(path).ok()?;
    file.take(1024).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

fn same_first_line(old: &Path, new: &Path) -> bool {
    let header = |path: &Path| Some(head(path)?.lines().next()?.to_owned());
    let is_csv = old.extension().is_some_and(|extension| extension == "csv");
    is_csv && header(old).is_some_and(|line| Some(line) == header(new))
}

fn is_summary(path: &Path) -> Option<bool> {
    let file = std::io::BufReader::new(File::open(path).ok()?.take(1 << 26));
    let summary: serde_json::Value = serde_json::from_reader(file).ok()?;
    let has = |key: &str| summary.get(key).is_some();
    Some(has("months") && (has("total_cost") || has("policy")))
}

fn is_result_workbook(path: &Path) -> Option<bool> {
    let mut archive = zip::ZipArchive::new(File::open(path).ok()?).ok()?;
    let entry = archive.by_name("docProps/core.xml").ok()?;
    let mut properties = String::new();
    entry.take(1 << 16).read_to_string(&mut properties).ok()?;
    Some(properties.contains(workbook::MARK))
}
