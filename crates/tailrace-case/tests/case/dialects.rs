//! A case gives the same data whatever saved it, and what is ambiguous is refused.

use tailrace_case::example;
use unicode_normalization::UnicodeNormalization;

use crate::support::{Folder, full, month, utf16};

/// The example with each CSV file rewritten.
fn rewritten<B: AsRef<[u8]>>(rewrite: impl Fn(&str) -> B) -> Folder {
    let folder = Folder::example();
    folder.files().iter().filter(|file| file.ends_with(".csv")).fold(folder, |folder, file| {
        let text = folder.text(file);
        folder.write(file, rewrite(&text))
    })
}

fn map_lines(text: &str, change: impl Fn(usize, &str) -> String) -> String {
    text.lines().enumerate().map(|(index, line)| change(index, line) + "\n").collect()
}

fn map_cells(text: &str, separator: &str, change: impl Fn(&str) -> String) -> String {
    map_lines(text, |_, line| line.split(',').map(&change).collect::<Vec<_>>().join(separator))
}

/// A number with these marks; any other cell as it is.
fn spelled(cell: &str, thousands: &str, decimal: &str) -> String {
    if cell.parse::<f64>().is_err() {
        return cell.into();
    }
    let (whole, rest) = cell.split_at(cell.find(['.', 'e']).unwrap_or(cell.len()));
    let mut whole = whole.to_string();
    if whole.trim_start_matches('-').len() > 3 {
        whole.insert_str(whole.len() - 3, thousands);
    }
    whole + &rest.replace('.', decimal)
}

#[track_caller]
fn assert_is_example(folder: &Folder) {
    assert!(folder.case().data() == example().data());
}

#[test]
fn encodings_and_line_ends() {
    let changes: [fn(&str) -> Vec<u8>; 8] = [
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.trim_end().replace('\n', "\r").into(),
        |text| text.nfd().collect::<String>().into(),
    ];
    for change in changes {
        let folder = Folder::full().replace("case.toml", "Invented", "Ação");
        let expected = folder.case();
        let folder = folder.files().iter().fold(folder, |folder, file| {
            let text = folder.text(file);
            folder.write(file, change(&text))
        });
        folder.assert_warnings(&[]);
        assert_eq!(folder.case().data(), expected.data());
    }
}

#[test]
fn separators_and_number_marks() {
    let dialects = [
        (";", "", ","),
        (";", ".", ","),
        ("\t", "", "."),
        ("\t", ".", ","),
        (";", "\u{a0}", ","),
        (";", ",", "."),
        (", ", "", "."),
    ];
    for (separator, thousands, decimal) in dialects {
        assert_is_example(&rewritten(|text| {
            map_cells(text, separator, |cell| spelled(cell, thousands, decimal))
        }));
    }
    for (thousands, decimal) in [(",", "."), (".", ",")] {
        assert_is_example(&rewritten(|text| {
            map_cells(text, ", ", |cell| format!("\"{}\"", spelled(cell, thousands, decimal)))
        }));
    }
}

#[test]
fn titles_indices_empty_rows_and_column_order() {
    let changes: [fn(&str) -> String; 6] = [
        |text| format!("sep=;\nUsinas, revisão 3\nname;PMO\n;;\n{};;;\n", text.replace(',', ";")),
        |text| {
            map_lines(
                text,
                |index, line| {
                    if index == 0 { format!(",{line}") } else { format!("{index},{line}") }
                },
            )
        },
        |text| {
            map_lines(text, |index, line| {
                if index == 0 { format!("Unnamed: 0,{line}") } else { format!("{index},{line}") }
            })
        },
        |text| map_lines(text, |_, line| format!("{line},\n  ")),
        |text| map_lines(text, |_, line| line.rsplit(',').collect::<Vec<_>>().join(",")),
        |text| text.strip_prefix("month").unwrap_or(text).into(),
    ];
    for change in changes {
        let folder = rewritten(change);
        folder.assert_warnings(&[]);
        assert_is_example(&folder);
    }
}

#[test]
fn letter_case_and_spaces() {
    let folder = Folder::full()
        .replace("hydro.csv", "name,subsystem", " NAME , Subsystem")
        .replace("hydro.csv", "max_volume", "Max Volume")
        .replace("hydro.csv", "Norte,007,fraction,false", " NORTE ,007 , Fraction ,FALSO")
        .replace("hydro.csv", "true", "VERDADEIRO")
        .replace("inflows.csv", "Água Alta", "ÁGUA  alta ")
        .replace(
            "changes.csv",
            "hydro,Água Alta,max_spill,2025-01,,none",
            "Hydro,água alta,MAX_SPILL,2025-01,,None",
        )
        .replace("case.toml", "months = 3", "Months = \"3\"")
        .replace("case.toml", "0.08", "\"0,08\"")
        .replace("case.toml", "\"2024-11\"", "2024-11-01")
        .replace("case.toml", "[penalties]", "[Penalties]")
        .rename("hydro.csv", "Hydro .CSV")
        .rename("lines.csv", "lines.txt")
        .rename("constraint_terms.csv", "Constraint Terms.csv.csv")
        .rename("case.toml", "case.toml.txt");
    folder.assert_warnings(&[]);
    assert_eq!(folder.case().data(), full().data());
}

fn respell_months(file: &str, spell: impl Fn(&str, usize) -> String) -> Folder {
    let folder = Folder::example();
    let text = map_lines(&folder.text(file), |index, line| match index {
        0 => line.into(),
        _ => spell(&line[..4], line[5..7].parse().unwrap()) + &line[7..],
    });
    folder.write(file, text)
}

const NAMES: [&str; 12] = [
    "janeiro",
    "fevereiro",
    "março",
    "abril",
    "maio",
    "junho",
    "julho",
    "agosto",
    "setembro",
    "outubro",
    "novembro",
    "dezembro",
];

#[test]
fn month_spellings() {
    let spellings: [fn(&str, usize) -> String; 12] = [
        |year, number| format!("{number:02}/{year}"),
        |year, number| format!("01/{number:02}/{year}"),
        |year, number| format!("{number}/1/{year} 12:00:00 AM"),
        |year, number| format!("28/{number:02}/{year} 00:00"),
        |year, number| format!("{}/{year}", &NAMES[number - 1][..3]),
        |year, number| format!("{} de {year}", NAMES[number - 1].to_uppercase()),
        |year, number| format!("{year}-{number:02}-01 00:00:00"),
        |year, number| format!("{year}-{number:02}-01T00:00:00.000-03:00"),
        |year, number| format!("{year}/{number}"),
        |year, number| format!("{year}{number:02}"),
        |year, number| format!("{}/{}", &NAMES[number - 1][..3], &year[2..]),
        |year, number| format!("01/{number:02}/{}", &year[2..]),
    ];
    for spell in spellings {
        assert_is_example(&respell_months("demand.csv", spell));
    }
}

#[test]
fn a_two_digit_year_in_the_record_is_refused() {
    let folder = respell_months("inflows.csv", |year, number| {
        format!("{}/{}", &NAMES[number - 1][..3], &year[2..])
    });
    let mut expected = vec![("inflows.csv, row", "two-digit year"); 10];
    expected.push(("inflows.csv: ", "1046 more"));
    folder.assert_errors(&expected);
}

#[test]
fn a_day_and_month_in_unknown_order_are_refused() {
    let change = |from: &str| {
        Folder::full().append("changes.csv", &format!("lines,Norte-Sul,min_flow,{from},,0"))
    };
    change("02/03/2025")
        .assert_errors(&[("changes.csv, row 10, column `from`", "day/month or month/day")]);
    assert_eq!(change("01/03/2025").case().data().changes[8].from, month("2025-03"));
}

#[test]
fn a_lone_mark_before_three_digits() {
    let with = |rows: &str| {
        Folder::example()
            .write("lines.csv", format!("name;from;to;min_flow;max_flow\nA;Sul;Itaipu;{rows}\n"))
    };
    let flow = |folder: Folder| folder.case().data().lines[0].max_flow;
    with("0;1.234")
        .assert_errors(&[("lines.csv, row 2, column `max_flow`", "`1.234` is ambiguous")]);
    assert_eq!(flow(with("0,5;1.234")), 1234.0);
    assert_eq!(flow(with("0.5;1.234")), 1.234);
    assert_eq!(flow(with("-1.000.000;1.234")), 1234.0);
    assert_eq!(flow(with("0;1,234")), 1.234);
    assert_eq!(flow(with("1.5e-07;1,234\nB;Sul;Itaipu;0;2,5")), 1.234);
    with("0.5;1.234\nB;Sul;Itaipu;0;2,5")
        .assert_errors(&[("lines.csv, row 2", "mixes decimal points and decimal commas")]);
    with("0;1.23.4").assert_errors(&[("lines.csv, row 2", "not a number")]);

    let folder = with("0;1.234").write("thermal.csv", "name;subsystem;cost_1\nT;Sul;31,17\n");
    folder.assert_warnings(&[("lines.csv, row 2", "`1.234` was read as 1234")]);
    assert_eq!(flow(folder), 1234.0);
}

#[test]
fn rows_are_counted_as_an_editor_shows_them() {
    let text = "Linhas\r\n\r\nname,from,to,max_flow,note\r\nA,Sul,Itaipu,1,\"two\r\nlines\"\r\n\r\nB,Sul,Itaipu,x,\r\n";
    Folder::example()
        .write("lines.csv", text)
        .assert_errors(&[("lines.csv, row 7, column `max_flow`", "`x` is not a number")]);
}

#[test]
fn shifted_cells_and_open_quotes_are_errors() {
    let broken = |old, new| Folder::example().replace("lines.csv", old, new);
    broken("0,6300", "0,6300,5")
        .assert_errors(&[("lines.csv, row 3", "the header has 5 cells and this row 6")]);
    broken("0,6300", "0")
        .assert_errors(&[("lines.csv, row 3", "the header has 5 cells and this row 4")]);
    broken("Itaipu-Sul", "\"Itaipu-Sul").assert_errors(&[("lines.csv, row 4", "never closed")]);
    broken("name,from,to,min_flow,max_flow\n", "")
        .assert_errors(&[("lines.csv, row 1", "no header found")]);
}

#[test]
fn near_misses_are_errors_and_strangers_warnings() {
    for typed in ["max_flw", "max_flow (MW)", "flow_max"] {
        Folder::full()
            .replace("lines.csv", "max_flow", typed)
            .assert_errors(&[("lines.csv, row 1", "did you mean `max_flow`?")]);
    }
    let case = |old, new| Folder::full().replace("case.toml", old, new);
    case("annual_discount", "discount")
        .assert_errors(&[("case.toml, row 7", "did you mean `annual_discount_rate`?")]);
    case("surplus", "surplsu").assert_errors(&[("case.toml, row 19", "did you mean `surplus`?")]);
    case("surplus = 0.5", "inflow_start = \"1931-12\"")
        .assert_errors(&[("case.toml, row 19", "move it above [penalties]")]);
    case("hours_per_month", "surplus").assert_errors(&[("case.toml, row 8", "under [penalties]")]);
    case("\"2024-11\"", "2024-11").assert_errors(&[("case.toml, row 4", "take quotes")]);
    case("format = 1", "format = 1\nauthor = \"ONS\"")
        .assert_warnings(&[("case.toml, row 2, setting `author`", "ignored")]);
    for typed in ["thermals.csv", "thermal - Copy.csv", "thermal.xlsx"] {
        Folder::full()
            .rename("thermal.csv", typed)
            .assert_errors(&[(typed, "did you mean `thermal.csv`?")]);
    }
    Folder::full()
        .replace("demand.csv", "Norte", "Nrote")
        .assert_errors(&[("demand.csv, row 1, column `Nrote`", "did you mean `Norte`?")]);
    let folder = Folder::full().replace("lines.csv", "max_flow\n", "max_flow,owner\n").replace(
        "lines.csv",
        "180",
        "180,ONS",
    );
    let folder = folder.write("notes.csv", "a,b").write("README.md", "");
    folder.assert_warnings(&[
        ("lines.csv, row 1, column `owner`", "ignored"),
        ("notes.csv", "ignored"),
    ]);
}
