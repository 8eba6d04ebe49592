//! Inputs past a stated limit are refused, and large ones within it are not.

use std::fs::{self, File};

use tailrace_case::{Case, CaseData, Hydro, Subsystem, limits, read};

use crate::support::{Folder, assert_faults, in_crate, month};

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::full();
    File::create(folder.path().join("inflows.csv"))
        .unwrap()
        .set_len(limits::FILE_BYTES + 1)
        .unwrap();
    folder.assert_errors(&[("inflows.csv", "past the limit of 128 MB")]);
}

#[test]
fn too_many_plants_or_columns() {
    let rows: String = (0..=limits::NAMES).map(|index| format!("T{index},Sul\n")).collect();
    Folder::full()
        .write("thermal.csv", format!("name,subsystem\n{rows}"))
        .assert_errors(&[("thermal.csv", "limit of 10000")]);
    Folder::full()
        .append("case.toml", &"#\n".repeat(limits::SETTING_ROWS))
        .assert_errors(&[("case.toml", "limit of 10000 rows")]);
    let wide = format!("{}x", ",".repeat(limits::COLUMNS));
    Folder::full()
        .append("lines.csv", &wide)
        .assert_errors(&[("lines.csv, row 3", "limit of 16384 columns")]);
}

#[test]
fn two_distant_months_do_not_fill_the_memory() {
    let names: Vec<_> = (0..100).map(|index| format!("S{index}")).collect();
    let folder = Folder::example()
        .remove("hydro.csv")
        .remove("inflows.csv")
        .remove("thermal.csv")
        .remove("lines.csv");
    let zeros = ",0".repeat(100);
    let folder = folder.write("subsystems.csv", format!("name\n{}", names.join("\n")));
    let folder = folder.write(
        "demand.csv",
        format!("month,{}\n0001-01{zeros}\n9999-01{zeros}\n", names.join(",")),
    );
    folder.assert_errors(&[("demand.csv", "limit of 10000000 cells")]);
}

#[test]
fn a_workbook_is_measured_unpacked() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("book.xlsx");
    for (size, cause) in [(500_000_000u32, "past the limit of 400 MB"), (10, "not a sound .xlsx")] {
        let mut bytes = fs::read(in_crate("tests/format-1.xlsx")).unwrap();
        // The unpacked size lies 24 bytes into a part's entry in the zip's directory.
        let entry = bytes.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        fs::write(&path, bytes).unwrap();
        assert_faults(&read(&path).unwrap_err().0, &[("book.xlsx", cause)]);
    }
}

#[test]
fn the_longest_cascade_is_accepted() {
    let mut data = CaseData::new("long", month("2021-01"), 2);
    let mut node = Subsystem::default();
    node.name = "S".into();
    data.subsystems.push(node);
    data.demand.columns.push(("S".into(), vec![0.0; 2]));
    for index in 0..limits::NAMES {
        let mut plant = Hydro::default();
        (plant.name, plant.subsystem) = (index.to_string(), "S".into());
        plant.downstream = index.checked_sub(1).map(|below| below.to_string());
        data.inflows.columns.push((plant.name.clone(), vec![1.0; 2]));
        data.hydro.push(plant);
    }
    let horizon = Case::new(data).unwrap().horizon(None, None).unwrap();
    assert!(horizon.network.upstream_first.iter().copied().eq((0..limits::NAMES).rev()));
}
