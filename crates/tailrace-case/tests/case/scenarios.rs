//! The user's own inflow scenarios.

use tailrace_case::{Faults, Scenario, read_scenarios};

use crate::support::{assert_faults, full, month, utf16};

const WIDE: &str = "scenario,month,Água Alta,007,=1+1
dry,2024-11,1,2,3
dry,2024-12,4,5,6.5
wet,1983-01,10,20,30
wet,1983-02,40,50,1234
";

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Scenario>, Faults> {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("series.csv");
    std::fs::write(&path, bytes).unwrap();
    let scenarios = read_scenarios(&full(), &path).map_err(|mut faults| {
        faults.0.iter_mut().for_each(|fault| fault.file.clear());
        faults
    })?;
    (0..scenarios.spans().len()).map(|index| scenarios.get(index)).collect()
}

/// `WIDE` as pandas melts it: by plant, so that no scenario's rows are adjacent.
fn long() -> String {
    let rows: Vec<Vec<&str>> = WIDE.lines().map(|line| line.split(',').collect()).collect();
    let mut text = String::from("scenario,month,name,inflow\n");
    for plant in 2..5 {
        for row in [2, 1, 3, 4].map(|index| &rows[index]) {
            text += &format!("{},{},{},{}\n", row[0], row[1], rows[0][plant], row[plant]);
        }
    }
    text
}

#[test]
fn both_layouts_in_any_order_and_dialect() {
    let scenarios = read(WIDE).unwrap();
    assert_eq!((scenarios[1].id.as_str(), scenarios[1].first), ("wet", month("1983-01")));
    assert_eq!(scenarios[0].inflows, [[1.0, 4.0], [2.0, 5.0], [3.0, 6.5]]);
    assert_eq!(read(long()).unwrap(), scenarios);
    let excel = long()
        .replace(',', ";")
        .replace("6.5", "6,5")
        .replace("1234", "1.234")
        .replace("2024-12", "dez/2024");
    let excel =
        format!("\u{feff}Séries\r\n{}", excel.replace("Água", "ÁGUA").replace('\n', "\r\n"));
    assert_eq!(read(utf16(&excel, u16::to_le_bytes)).unwrap(), scenarios);

    let horizon = full().scenario_horizon(Some(2), &scenarios[1]).unwrap();
    assert_eq!((horizon.inflow_start, &horizon.inflows), (month("1983-01"), &scenarios[1].inflows));
    assert_faults(
        &full().scenario_horizon(None, &scenarios[1]).unwrap_err().0,
        &[("scenario `wet`", "has 2 months, but the study needs 3")],
    );
}

#[test]
fn holes_repeats_and_unknown_names_are_errors() {
    let edits = [
        (WIDE.replace("4,5", "4,"), "row 3", "no inflow for `007` in 2024-12"),
        (WIDE.replace("1983-02", "1983-03"), "scenario `wet`", "in 1983-02"),
        (WIDE.replace("Água", "Agua"), "row 1", "did you mean `Água Alta`?"),
        (WIDE.replace("1983-02", "fev/83"), "row 5", "two-digit year"),
        (long().replace("6.5", ""), "row 10, column `inflow`", "no value"),
        (long().replacen("007", "07", 1), "row 6, column `name`", "did you mean `007`?"),
        (long().replace("inflow", "inflows"), "row 1", "did you mean `inflow`?"),
        (long() + "wet,1983-01,007,1\n", "row 14", "already has `007` in 1983-01, on row 8"),
        (String::new(), "it has no scenarios", ""),
    ];
    for (text, place, cause) in edits {
        assert_faults(&read(text).unwrap_err().0, &[(place, cause)]);
    }
}

#[test]
fn a_file_of_several_pages() {
    let note = "ç".repeat(500);
    let mut text = String::from("scenario;month;note;Água Alta;007;=1+1\r\n");
    for index in 0..2500 {
        text += &format!("{index};2025-01;{note};{index};1.234;0\r\n");
    }
    // Only the last row shows the decimal mark.
    let scenarios = read(text.clone() + "last;2025-01;;0,5;0;0").unwrap();
    assert_eq!(scenarios.len(), 2501);
    assert!((0..2500).all(|index| scenarios[index].inflows == [[index as f64], [1234.0], [0.0]]));
    assert_faults(
        &read(text + "last;2025-01;;0,5;x;0").unwrap_err().0,
        &[("row 2502, column `007`", "not a number")],
    );
}
