//! What a spreadsheet saves besides `.xlsx`: an `.ods` workbook, and the settings as CSV.

use std::io::{Cursor, Write};

use tailrace_case::{Case, Fault, Faults, read};

use crate::support::{Folder, assert_faults, full, month, utf16};

fn text(value: &str) -> String {
    let start = r#"<table:table-cell office:value-type="string">"#;
    format!("{start}<text:p>{value}</text:p></table:table-cell>")
}

fn number(value: f64, more: &str) -> String {
    format!(r#"<table:table-cell office:value-type="float" office:value="{value}" {more}/>"#)
}

/// A sheet that, like LibreOffice's, goes on in empty cells to the edges of the grid.
fn sheet(name: &str, rows: &[String]) -> String {
    let rest = r#"<table:table-cell table:number-columns-repeated="16000"/></table:table-row>"#;
    let rows: String = rows.iter().map(|row| format!("<table:table-row>{row}{rest}")).collect();
    let below = r#"<table:table-row table:number-rows-repeated="1048000">"#;
    format!(r#"<table:table table:name="{name}">{rows}{below}{rest}</table:table>"#)
}

/// A case whose two subsystems have `demands` in its one month.
fn open(demands: &str) -> Result<(Case, Vec<Fault>), Faults> {
    let date = r#"<table:table-cell office:value-type="date" office:date-value="2021-03-01"/>"#;
    let one = number(1.0, "");
    let settings = [text("format") + &one, text("start") + date, text("months") + &one];
    let subsystem = |name: &str| text(name) + &number(5000.0, "");
    let subsystems = [text("name") + &text("deficit_cost_1"), subsystem("São"), subsystem("B")];
    let header = ["month", "São", "B"].map(text).concat();
    let demand = [text("Carga"), header, format!("{date}{demands}")];
    let sheets =
        [sheet("Settings", &settings), sheet("subsystems", &subsystems), sheet("demand", &demand)];
    let content = format!("<office:spreadsheet>{}</office:spreadsheet>", sheets.concat());
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(part.as_bytes()).unwrap();
    }
    let scratch = tempfile::tempdir().unwrap();
    std::fs::write(scratch.path().join("plan.ods"), zip.finish().unwrap().into_inner()).unwrap();
    read(&scratch.path().join("plan.ods"))
}

#[test]
fn an_ods_workbook_has_dates_repeated_cells_and_formulas() {
    let cells = number(42.5, r#"table:formula="of:=85/2" table:number-columns-repeated="2""#);
    let (case, warnings) = open(&cells).unwrap();
    assert_eq!((case.data().settings.start, warnings), (month("2021-03"), Vec::new()));
    assert_eq!(case.data().demand.columns, ["São", "B"].map(|name| (name.into(), vec![42.5])));
}

#[test]
fn an_ods_workbook_is_refused_for_a_broken_cell_or_its_size() {
    for (cell, words) in [
        (r#"<table:table-cell table:formula="of:=85/2"/>"#.into(), "no saved value"),
        (text("#DIV/0!"), "#DIV/0!"),
    ] {
        let faults = open(&(number(1.0, "") + &cell)).unwrap_err().0;
        assert_faults(&faults, &[("plan.ods, sheet `demand`, row 3, column `B`", words)]);
    }
    let huge = open(&number(1.0, r#"table:number-columns-repeated="900000000""#));
    assert_faults(&huge.unwrap_err().0, &[("plan.ods", "limit of 10000000 cells")]);
}

fn with_settings(bytes: impl AsRef<[u8]>) -> Folder {
    Folder::full().remove("case.toml").write("settings.csv", bytes)
}

#[test]
fn the_settings_may_be_a_table_however_it_was_saved() {
    let rows = "format;1\nname;Água, luz\nstart;01/11/2024\nmonths;3\ninflow_start;1931-11
annual_discount_rate;0,08\nrisk.alpha;0,15\nrisk.lambda;0,4\n[penalties]\nsurplus;0,5\n";
    let commas = rows.replace(',', ".").replace(';', ",").replace("Água. luz", "\"Água, luz\"");
    let swap = |row: &str| {
        let (key, value) = row.split_once(';').unwrap_or((row, ""));
        format!("{value};a note;{key}\n")
    };
    for bytes in [
        ("value;note;setting\n".to_owned() + &rows.lines().map(swap).collect::<String>()).into(),
        format!("\u{feff}Caso;\r\nSetting;Value\r\n{}", rows.replace('\n', "\r\n")).into_bytes(),
        utf16(&rows.replace(';', "\t"), u16::to_le_bytes),
        commas.into_bytes(),
    ] {
        let (case, warnings) = with_settings(bytes).read().unwrap();
        let (data, settings) = (case.data(), &case.data().settings);
        assert_eq!((settings.name.as_str(), settings.start), ("Água, luz", month("2024-11")));
        assert_eq!([settings.annual_discount_rate, settings.risk.alpha], [0.08, 0.15]);
        assert_eq!((data.penalties.surplus, warnings), (0.5, Vec::new()));
    }
}

#[test]
fn settings_are_never_split_or_chosen_between_in_silence() {
    let rows =
        "format,1\nstart,2024-11\nmonths,3\ninflow_start,1931-11\nannual_discount_rate,0,08\n";
    with_settings(rows).assert_errors(&[("settings.csv, row 5", "split in two cells")]);
    let both = Folder::full().write("settings.csv", rows);
    both.assert_warnings(&[("settings.csv", "ignored, since the settings are in `case.toml`")]);
    assert_eq!(both.case().data(), full().data());
}
