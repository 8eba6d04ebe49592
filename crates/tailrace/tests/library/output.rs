use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use tailrace::{Error, Output, Solution, Status};

use crate::solution;

const PAGE: &str = r#"<!doctype html><meta name="generator" content="Tailrace 0.1.0">"#;

/// Everything in a folder, hidden or not.
fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let name = |entry: &fs::DirEntry| entry.file_name().into_string().unwrap();
    entries.map(|entry| (name(&entry), fs::read(entry.path()).unwrap_or_default())).collect()
}

fn write_all(solution: &Solution, folder: &Path) -> Result<Vec<String>, Error> {
    let mut output = Output::new(folder)?;
    output.add_solution(solution)?;
    output.add_workbook(solution)?;
    output.add_report(PAGE)?;
    output.commit()
}

fn failure() -> Solution {
    let mut failed = solution();
    (failed.status, failed.schedule, failed.costs) = (Status::NotConverged, None, None);
    failed
}

#[test]
fn a_failed_run_removes_earlier_results_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("notes.csv"), "month,name,note").unwrap();
    fs::write(folder.path().join("scenarios.csv"), "my,own").unwrap();
    assert_eq!(write_all(&solution(), folder.path()).unwrap().len(), 10);
    assert_eq!(write_all(&solution(), folder.path()).unwrap().len(), 10);
    tailrace::write(&failure(), &folder).unwrap();
    let left = contents(folder.path());
    assert!(left.keys().eq(["notes.csv", "scenarios.csv", "summary.json"]));
    let summary: serde_json::Value = serde_json::from_slice(&left["summary.json"]).unwrap();
    assert_eq!(summary.get("total_cost"), Some(&serde_json::Value::Null));
    assert_eq!(write_all(&solution(), folder.path()).unwrap().len(), 10);
}

#[test]
fn a_file_that_is_not_a_result_is_never_replaced() {
    for name in ["hydro.csv", "summary.json", "report.html", "results.xlsx"] {
        let folder = tempfile::tempdir().unwrap();
        write_all(&solution(), folder.path()).unwrap();
        fs::write(folder.path().join(name), r#"{"mine": true}"#).unwrap();
        let before = contents(folder.path());
        let mut other = solution();
        other.iterations += 1;
        let error = write_all(&other, folder.path()).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains("not a result"), "{error}");
        assert!(contents(folder.path()) == before, "{name}");
    }
}

#[test]
fn a_case_kept_as_results_xlsx_is_neither_replaced_nor_removed() {
    let folder = tempfile::tempdir().unwrap();
    let workbook = folder.path().join("results.xlsx");
    tailrace::example().write(&workbook).unwrap();
    let before = fs::read(&workbook).unwrap();
    assert!(write_all(&solution(), folder.path()).is_err());
    tailrace::write(&solution(), &folder).unwrap();
    assert!(fs::read(&workbook).unwrap() == before);
}

#[test]
fn cases_and_decks_are_refused_by_any_path() {
    let root = tempfile::tempdir().unwrap();
    let [case, deck, linked] = ["case", "deck", "linked"].map(|name| root.path().join(name));
    tailrace::example().write(&case).unwrap();
    fs::create_dir(&deck).unwrap();
    fs::write(deck.join("CASO.DAT"), "arquivos.dat").unwrap();
    fs::create_dir(&linked).unwrap();
    let before = contents(&case);
    let mut paths = vec![case.clone(), deck, case.join("."), case.join("hydro.csv")];
    paths.push(case.join("new/.."));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&case, root.path().join("link")).unwrap();
        std::os::unix::fs::symlink(case.join("hydro.csv"), linked.join("hydro.csv")).unwrap();
        paths.extend([root.path().join("link"), linked]);
    }
    for path in paths {
        let refused = tailrace::write(&solution(), &path);
        assert!(matches!(refused, Err(Error::Output { .. })), "{path:?}");
        assert!(contents(&case) == before, "{path:?}");
    }
}

#[test]
fn an_output_that_is_dropped_leaves_nothing() {
    let root = tempfile::tempdir().unwrap();
    let mut output = Output::new(root.path().join("a/b")).unwrap();
    output.add_solution(&solution()).unwrap();
    assert!(!root.path().join("a/b/summary.json").exists());
    drop(output);
    assert!(contents(root.path()).is_empty());
}
