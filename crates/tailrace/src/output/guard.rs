//! Tells results, which may be replaced, from everything else, which may not.
//!
//! Files are judged by what they hold and not by their path, so no link or spelling of a path
//! can make a case's `hydro.csv` pass for a result's.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

use super::{PATHS, SUMMARY, workbook};
use crate::Error;

/// How the tables of results begin. No table of a case begins so.
const HEADERS: [&str; 8] = [
    "month,name,",
    "inflow_start,month,name,",
    "inflow_start,scenario,month,name,",
    "inflow_start,status,",
    "inflow_start,scenario,status,",
    "year,name,deficit_risk,",
    "statistic,name,other,",
    "quantity,name,period,unit,a,b,",
];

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
    let is_settings = |entry: fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let name = name.replace(' ', "");
        matches!(name.as_str(), "case.toml" | "case.toml.txt" | "case.txt")
    };
    if entries.flatten().any(is_settings) || tailrace_case::is_case(folder) {
        return refuse("it holds a case, whose tables have the same names");
    }
    if tailrace_newave::is_deck(folder) {
        return refuse("it holds a NEWAVE deck");
    }
    Ok(())
}

/// Refuses if there is something called `name` in `folder` other than a result.
pub(super) fn check_replaceable(folder: &Path, name: &str) -> Result<(), Error> {
    let path = &folder.join(name);
    let absent = path.symlink_metadata().is_err();
    if absent || is_result(folder, name) {
        return Ok(());
    }
    let reason = "it exists and is not a result of Tailrace; move it or choose another folder";
    Err(Error::output(path, reason))
}

/// Whether `name` in `folder` is a file as Tailrace writes them.
pub(super) fn is_result(folder: &Path, name: &str) -> bool {
    let path = &folder.join(name);
    let Some(head) = head(path) else {
        return false;
    };
    // A user's own series begin like ours, and a folder called `paths` may hold another run's
    // results, so these are known by the file that was written with them.
    let is_series = name.ends_with("series.csv") && head.starts_with("scenario,month");
    if name.starts_with(PATHS) {
        let vouched = summary(&folder.join(SUMMARY)).is_some_and(|plan| plan["paths"] == true);
        return vouched && (is_series || head.starts_with("inflow_start,scenario,"));
    }
    if is_series {
        return is_result(folder, "statistics.csv");
    }
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("csv") => HEADERS.iter().any(|start| head.starts_with(start)),
        Some("html") => head.contains(r#"<meta name="generator" content="Tailrace"#),
        Some("json") => head.starts_with(r#"{"tailrace_inputs":"#) || summary(path).is_some(),
        Some("parquet") => tailrace_synthesis::is_ours(path),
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

/// The summary of a solve, a study or a plan.
fn summary(path: &Path) -> Option<serde_json::Value> {
    head(path)?;
    let file = std::io::BufReader::new(File::open(path).ok()?.take(1 << 26));
    let summary: serde_json::Value = serde_json::from_reader(file).ok()?;
    let has = |key: &str| summary.get(key).is_some();
    (has("months") && (has("total_cost") || has("policy") || has("expected_cost")))
        .then_some(summary)
}

fn is_result_workbook(path: &Path) -> Option<bool> {
    let mut archive = zip::ZipArchive::new(File::open(path).ok()?).ok()?;
    let entry = archive.by_name("docProps/core.xml").ok()?;
    let mut properties = String::new();
    entry.take(1 << 16).read_to_string(&mut properties).ok()?;
    Some(properties.contains(workbook::MARK))
}
