//! What is written reads back exactly, and is written whole or not at all.

use std::io::Write;

use proptest::prelude::*;
use tailrace_case::{Case, Columns, Thermal, Value, example, read};

use crate::support::{Folder, assert_faults, full, in_crate, seeded};

#[track_caller]
fn assert_round_trips(case: &Case) {
    let scratch = tempfile::tempdir().unwrap();
    for name in ["new/folder", "new/book.XLSX"] {
        let path = scratch.path().join(name);
        case.write(&path).unwrap();
        assert!(read(&path).unwrap().0.data() == case.data(), "{name}");
    }
    assert_eq!(scratch.path().join("new").read_dir().unwrap().count(), 2);
    for columns in [Columns::Used, Columns::All] {
        let copy = Case::from_tables(&case.to_tables(columns)).unwrap().0;
        assert!(copy.data() == case.data());
        assert_eq!(copy.fingerprint(), case.fingerprint());
    }
}

#[test]
fn the_example_and_the_full_case() {
    assert_round_trips(&example());
    assert_round_trips(&full());
    assert!(example().data().settings.source.contains("inewave"));
}

#[test]
fn the_national_case() {
    let path = in_crate("../../../shared/cases/brazil");
    if !path.exists() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "../shared is absent");
        return writeln!(std::io::stderr(), "skipped: ../shared is absent").unwrap();
    }
    let (case, warnings) = read(&path).unwrap();
    assert_eq!(warnings, []);
    let horizon = case.horizon(None, None).unwrap();
    assert_eq!((horizon.hydro.len(), horizon.thermal.len()), (147, 112));
    assert_eq!([0, 1, 2].map(|t| horizon.lines[0].max_flow.at(t)), [7942.0, 7929.0, 7879.0]);
    assert!(Case::from_tables(&case.to_tables(Columns::Used)).unwrap().0.data() == case.data());
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn any_name_and_number(
        names in prop::collection::vec("[-=+@'\"#,;|0-9a-eçÁ惶._ x]{1,6}", 20),
        costs in prop::collection::vec(prop_oneof![Just(1.234), -1e15..1e15, prop::num::f64::SUBNORMAL, 0.0..1e-3], 20),
    ) {
        let mut data = full().data().clone();
        data.settings.name = names[0].clone();
        let awkward = ["=1+1", "'=A1", "007", "1.10", "2021-01", "name", "#N/A", "true", "_x000D_", "\"a\""];
        for (name, cost_1) in names.iter().map(String::as_str).chain(awkward).zip(costs.into_iter().cycle()) {
            let mut plant = Thermal::default();
            (plant.name, plant.subsystem, plant.cost_1) = (name.into(), "Sul".into(), cost_1);
            data.thermal.push(plant);
            if Case::new(data.clone()).is_err() {
                prop_assert!(!awkward.contains(&name));
                data.thermal.pop();
            }
        }
        assert_round_trips(&Case::new(data).unwrap());
    }
}

#[test]
fn only_used_columns_are_written_and_no_formula() {
    let scratch = tempfile::tempdir().unwrap();
    let text = |path: &str| std::fs::read_to_string(scratch.path().join(path)).unwrap();
    example().write(scratch.path()).unwrap();
    assert_eq!(scratch.path().read_dir().unwrap().count(), 7);
    assert!(text("thermal.csv").starts_with(
        "name,subsystem,min_generation,max_generation,cost_1,cost_2\nAngra 1,Sudeste,509.82,"
    ));
    full().write(&scratch.path().join("full")).unwrap();
    assert!(text("full/inflows.csv").starts_with("month,Água Alta,007,'=1+1\n"));
}

#[test]
fn nothing_is_overwritten() {
    let folder = Folder::full().write("book.xlsx", "mine");
    let before = folder.files();
    for (path, cause) in [
        ("", "not empty"),
        ("book.xlsx", "already exists"),
        ("hydro.csv", "not a folder"),
        ("hydro.csv/below", "cannot write"),
    ] {
        assert_faults(&example().write(&folder.path().join(path)).unwrap_err().0, &[("", cause)]);
    }
    assert_eq!((folder.files(), folder.text("book.xlsx")), (before, "mine".into()));
    assert_eq!(folder.case().data(), full().data());
}

#[test]
fn tables_in_memory_meet_the_readers_checks() {
    let mut all = full().to_tables(Columns::Used);
    all.tables[4].rows[0][4] = Value::Text("190,5".into());
    all.tables[3].rows[0][7] = Value::Number(f64::NAN);
    let case = Case::from_tables(&all).unwrap().0;
    assert_eq!(
        (case.data().lines[0].max_flow, case.data().thermal[0].committed_generation),
        (190.5, f64::INFINITY)
    );
    assert_ne!(case.fingerprint(), full().fingerprint());

    all.tables[4].rows[0][1] = Value::Text("Nort".into());
    all.tables[3].name = "thermals".into();
    let expected = [
        ("lines.csv, row 2, column `from`", "`Norte`"),
        ("thermals.csv", "did you mean `thermal`?"),
    ];
    assert_faults(&Case::from_tables(&all).unwrap_err().0, &expected);
    all.settings[0].1 = Value::Number(2.0);
    assert_faults(&Case::from_tables(&all).unwrap_err().0, &[("case.toml", "newer")]);
}
