//! Workbooks as people make them.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use tailrace_case::{Case, Fault, Faults, read};

use crate::support::{assert_faults, month};

fn date(sheet: &mut Worksheet, (row, column): (u32, u16), number: u8) {
    let day = ExcelDateTime::from_ymd(2021, number, 1).unwrap();
    sheet
        .write_datetime_with_format(row, column, day, &Format::new().set_num_format("mmm/yy"))
        .unwrap();
}

/// A small case with titles, real dates and a formula, after `edit` has had its thermal sheet.
fn open(edit: impl FnOnce(&mut Worksheet)) -> Result<(Case, Vec<Fault>), Faults> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name("Settings").unwrap();
    sheet.write_column(1, 1, ["format", "Start", "months", "[penalties]", "surplus"]).unwrap();
    sheet.write(1, 2, 1).unwrap().write(3, 2, 2).unwrap().write(5, 2, "0,5").unwrap();
    date(sheet, (2, 2), 1);
    let sheet = book.add_worksheet().set_name("Subsystems ").unwrap();
    sheet.write_row(0, 0, ["name", "deficit_cost_1"]).unwrap().write_row(1, 0, [1, 5000]).unwrap();
    let sheet = book.add_worksheet().set_name("demand").unwrap();
    sheet
        .write(0, 0, "Carga")
        .unwrap()
        .write(2, 1, "month")
        .unwrap()
        .write_column(2, 2, [1.0, 1.234, 20.0])
        .unwrap();
    date(sheet, (3, 1), 2);
    date(sheet, (4, 1), 1);
    let sheet = book.add_worksheet().set_name("thermal").unwrap();
    sheet
        .write_row(0, 0, ["name", "subsystem", "max_generation"])
        .unwrap()
        .write_row(1, 0, [7, 1])
        .unwrap();
    sheet.write_formula(1, 2, Formula::new("=2*21").set_result("42")).unwrap();
    edit(sheet);
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("plan.xlsx");
    book.save(&path).unwrap();
    read(&path)
}

#[test]
fn dates_formulas_and_numeric_names() {
    let (case, warnings) = open(|_| {}).unwrap();
    let data = case.data();
    assert_eq!(warnings, []);
    assert_eq!(
        (data.settings.name.as_str(), data.settings.start, data.penalties.surplus),
        ("plan", month("2021-01"), 0.5)
    );
    assert_eq!(data.demand.columns, [("1".to_string(), vec![20.0, 1.234])]);
    assert_eq!((data.thermal[0].name.as_str(), data.thermal[0].max_generation), ("7", 42.0));
}

#[test]
fn cells_without_a_number() {
    type Edit = fn(&mut Worksheet);
    let edits: [(Edit, &str); 5] = [
        (|sheet| _ = sheet.write_formula(1, 2, "=2*21"), "no saved value"),
        (
            |sheet| _ = sheet.write_formula(1, 2, Formula::new("=1/0").set_result("#DIV/0!")),
            "#DIV/0!",
        ),
        (
            |sheet| _ = sheet.set_formula_result_default("").write_formula(1, 2, "=2*21"),
            "no saved value",
        ),
        (|sheet| date(sheet, (1, 2), 5), "holds a date"),
        (|sheet| _ = sheet.write(1, 2, "1.234"), "ambiguous"),
    ];
    for (edit, cause) in edits {
        assert_faults(
            &open(edit).unwrap_err().0,
            &[("plan.xlsx, sheet `thermal`, row 2, column `max_generation`", cause)],
        );
    }
}

#[test]
fn a_misnamed_sheet_is_an_error() {
    let faults = open(|sheet| _ = sheet.set_name("termal")).unwrap_err();
    assert_faults(&faults.0, &[("plan.xlsx, sheet `termal`", "did you mean `thermal`?")]);
}

#[test]
fn a_cell_in_the_far_corner_costs_nothing() {
    let (_, warnings) = open(|sheet| _ = sheet.write(1_048_575, 16_383, "x")).unwrap();
    assert_faults(&warnings, &[("plan.xlsx, sheet `thermal`, row 1048576", "under no header")]);
}
