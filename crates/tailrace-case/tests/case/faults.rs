//! Each fault is reported once, at its place, with its cause.

use tailrace_case::{Case, Change, ChangeTable, Columns, example, read_for_any_window};

use crate::support::{Folder, assert_faults, full, month};

#[test]
fn faults_of_every_stage_come_together() {
    Folder::example()
        .replace("case.toml", "0.12", "\"12%\"")
        .replace("hydro.csv", "Furnas,Sudeste", "Furnas,Sudest")
        .replace("hydro.csv", "1540,4040", "5000,4040")
        .replace("hydro.csv", "Estreito,Sudeste,Marimbondo", "Estreito,Sudeste,Furnas")
        .replace("thermal.csv", "0.00278", "-0.1")
        .replace("thermal.csv", "215.55", "abc")
        .replace("demand.csv", "2021-03,13983", "2021-03,")
        .assert_errors(&[
            ("case.toml, row 7, setting `annual_discount_rate`", "0.12 for 12%"),
            ("demand.csv, row 4, column `Sudeste`", "no value for 2021-03"),
            (
                "hydro.csv, row 2, column `subsystem`",
                "unknown subsystem `Sudest`; did you mean `Sudeste`?",
            ),
            ("hydro.csv, row 3, column `min_volume`", "min_volume 5000 above max_volume 4040"),
            (
                "hydro.csv, row 4, column `downstream`",
                "loop: `Furnas` → `Mascarenhas de Moraes` → `Estreito` → `Furnas`",
            ),
            ("thermal.csv, row 2, column `cost_2`", "concave"),
            ("thermal.csv, row 3, column `max_generation`", "`abc` is not a number"),
        ]);
}

#[test]
fn one_edit_gives_one_fault() {
    #[rustfmt::skip]
    let edits = [
        ("case.toml", "months = 3", "months = 0", "row 5, setting `months`", "at least 1"),
        ("case.toml", "months = 3", "months = 2.5", "row 5", "whole number"),
        ("case.toml", "months = 3", "months = 99999999999", "row 5", "limit of 2400"),
        ("case.toml", "months = 3\n", "", "setting `months`", "missing"),
        ("case.toml", "2024-11", "2024-13", "row 4", "not a month"),
        ("case.toml", "730.5", "0", "row 8", "more than 0 hours"),
        ("case.toml", "0.08", "nan", "row 7", "not a number"),
        ("case.toml", "1002", "-1", "row 12, setting `penalties.withdrawal`", "negative"),
        ("subsystems.csv", "0.25", "-0.25", "row 2, column `deficit_cost_2`", "concave"),
        ("subsystems.csv", "0.7,", "0.6,", "row 3, column `tier_depth_1`", "sum to 0.9"),
        ("subsystems.csv", "3200", "1000", "row 3, column `tier_cost_2`", "below tier_cost_1"),
        ("subsystems.csv", "Sul,,", "Sul,5,", "row 3, column `deficit_cost_1`", "one or the other"),
        ("hydro.csv", "fraction", "fracton", "row 2, column `loss_kind`", "did you mean `fraction`?"),
        ("hydro.csv", "false", "maybe", "row 2, column `spill_raises_tailrace`", "neither"),
        ("hydro.csv", "0.0088,0.02", "0.0088,2", "row 2, column `loss`", "below 1"),
        ("hydro.csv", "0.0088", "-0.0088", "row 2, column `productivity`", "negative"),
        ("hydro.csv", "100,900", "100,inf", "row 2, column `max_volume`", "finite"),
        ("hydro.csv", "100,900", "NaN,900", "row 2, column `min_volume`", "not a number"),
        ("hydro.csv", "100,900", "100,1e300", "row 2, column `max_volume`", "past the limit"),
        ("hydro.csv", "Norte,007", "Norte,Água Alta", "row 2, column `downstream`", "loop"),
        ("hydro.csv", "name,", "nome,", "row 1, column `nome`", "did you mean `name`?"),
        ("hydro.csv", "min_volume,", "MAX_VOLUME,", "row 1, column `max_volume`", "twice"),
        ("tailrace.csv", "360,0,1000", "360,5,1000", "row 4, column `from_flow`", "must start at 0"),
        ("tailrace.csv", "360,0,1000", "360,0,900", "row 3, column `from_flow`", "gap"),
        ("tailrace.csv", "360,0,1000", "360,0,", "row 3, column `from_flow`", "overlaps row 4"),
        ("tailrace.csv", "9000,362", "9000,362.006", "row 3, column `tailrace_0`", "5 mm"),
        ("tailrace.csv", "9000", "900", "row 3, column `to_flow`", "not above its start"),
        ("thermal.csv", "Sul,10", ",10", "row 2, column `subsystem`", "empty"),
        ("thermal.csv", "\"Gás, ciclo \"\"A\"\"\"", "CARVÃO", "row 3, column `name`", "already on row 2"),
        ("thermal.csv", "Gás", "\x1b[31m", "row 2, column `name`", "\\u{1b}[31m"),
        ("lines.csv", "Norte,Sul", "Sul,sul", "row 2, column `to`", "to itself"),
        ("constraints.csv", "40,,", "40,30,", "row 3, column `min`", "no penalty"),
        ("constraint_terms.csv", "flow,Norte-Sul", "flow,007", "row 3, column `name`", "unknown line `007`"),
        ("constraint_terms.csv", "generation", "", "row 2, column `quantity`", "one of `generation`"),
        ("demand.csv", "Norte", "Amazonas", "row 1, column `Norte`", "the header's `Amazonas` is no subsystem"),
        ("lines.csv", "-120", "inf", "row 2, column `min_flow`", "finite"),
        ("demand.csv", "2025-02", "2025-01", "row 5, column `month`", "also on row 4"),
        ("demand.csv", "2024-12,-10,430.5\n", "", "column `month`", "no row for 2024-12"),
        ("demand.csv", "420", "#REF!", "row 2, column `Sul`", "not a number"),
        ("inflows.csv", "260", "NaN", "row 4, column `007`", "no value for 1931-12"),
        ("changes.csv", "cost_1", "cost1x", "row 5, column `field`", "did you mean `cost_1`?"),
        ("changes.csv", "lines,", "line,", "row 6, column `table`", "did you mean `lines`?"),
        ("changes.csv", "2020-01", "2025-01", "row 5, column `to`", "before it starts"),
        ("changes.csv", ",220", ",", "row 6, column `value`", "empty"),
        ("changes.csv", ",220", ",none", "row 6, column `value`", "finite"),
        ("changes.csv", ",220", ",-200", "row 6, column `value`", "from 2025-01 on, `Norte-Sul` has min_flow -120 above max_flow -200"),
        ("changes.csv", "12,200", "12,2", "row 3, column `value`", "in 2024-12, `Água Alta` has min_turbined 5 above max_turbined 2"),
        ("changes.csv", "penalties,,", "penalties,Sul,", "row 9, column `name`", "no name"),
    ];
    for (file, old, new, place, cause) in edits {
        Folder::full()
            .replace(file, old, new)
            .assert_errors(&[(&format!("{file}, {place}"), cause)]);
    }
}

#[test]
fn a_missing_table_is_one_fault() {
    for file in ["subsystems.csv", "demand.csv", "inflows.csv"] {
        Folder::full().remove(file).assert_errors(&[(file, "missing")]);
    }
    let folder = Folder::full().remove("case.toml");
    folder.assert_errors(&[(folder.path().to_str().unwrap(), "no case.toml")]);
}

#[test]
fn optional_tables_may_be_absent_or_have_no_rows() {
    let folder = Folder::example()
        .remove("hydro.csv")
        .remove("inflows.csv")
        .write("thermal.csv", "name,subsystem\n")
        .remove("lines.csv");
    folder.assert_warnings(&[]);
    assert_eq!(folder.case().horizon(None, None).unwrap().demand[1][59], 10903.0);
}

#[test]
fn a_floor_may_pass_a_cap_while_either_is_priced() {
    let folder =
        Folder::full().append("changes.csv", "hydro,007,operating_min_volume,2024-11,,260");
    folder.assert_errors(&[]);
    let folder =
        folder.append("changes.csv", "penalties,,operating_min_volume,2024-12,2024-12,none");
    folder.assert_errors(&[(
        "changes.csv, row 11",
        "in 2024-12, `007` has operating_min_volume 260 above max_volume 250",
    )]);
    folder
        .append("changes.csv", "hydro,007,operating_min_volume_penalty,2024-12,,5")
        .assert_errors(&[]);
}

#[test]
fn a_run_is_checked_in_its_own_months() {
    let case =
        Folder::full().append("changes.csv", "thermal,Carvão,min_generation,2025-02,,151").case();
    assert_faults(
        &case.horizon(Some(4), None).unwrap_err().0,
        &[("changes.csv, row 10", "from 2025-02 on")],
    );

    let rows = "hydro,007,max_volume,2024-12,2024-12,190\nhydro,007,min_final_volume,2024-11,,200";
    let case = Folder::full()
        .replace("case.toml", "min_final_volume = 1003", "")
        .append("changes.csv", rows)
        .case();
    assert_faults(
        &case.horizon(Some(2), None).unwrap_err().0,
        &[("changes.csv, row 10", "min_final_volume 200 above")],
    );

    let refused =
        |months, first: &str| full().horizon(Some(months), Some(month(first))).unwrap_err().0;
    assert_faults(&refused(0, "1931-11"), &[("a study", "at least 1")]);
    assert_faults(&refused(usize::MAX, "1931-11"), &[("", "limit of 2400")]);
    assert_faults(
        &refused(3, "1932-01"),
        &[(
            "inflows.csv",
            "covers 1931-09 to 1932-02, but the study needs 3 months, 1932-01 to 1932-03",
        )],
    );
    assert_faults(
        &refused(2, "1931-09"),
        &[
            ("inflows.csv, column `month`", "no row for 1931-10"),
            ("inflows.csv, row 2, column `007`", "1931-09"),
        ],
    );
    assert_faults(
        &refused(7, "1931-09"),
        &[("demand.csv", "covers 2024-11 to 2025-02"), ("inflows.csv", "too short")],
    );
}

#[test]
fn a_run_with_its_own_window_does_not_need_the_cases() {
    let folder = Folder::example().replace("case.toml", "inflow_start", "# inflow_start");
    folder.assert_errors(&[("inflows.csv", "set inflow_start between 1931-01 and 2014-01")]);
    let case = read_for_any_window(folder.path()).unwrap().0;
    assert_eq!(
        case.horizon(None, Some(month("1931-01"))).unwrap().inflows[0][..2],
        [1476.0, 2964.0]
    );
    assert!(case.horizon(None, None).is_err());
    assert!(Case::from_tables(&case.to_tables(Columns::Used)).unwrap().0.data() == case.data());

    let folder = folder.replace("lines.csv", "-5000", "5001");
    let expected = [("inflows.csv", "the record covers"), ("lines.csv, row 2", "above")];
    assert_faults(&read_for_any_window(folder.path()).unwrap_err().0, &expected);
}

#[test]
fn likely_mistakes_are_warnings() {
    assert_eq!(example().warnings(), []);
    let edit = |file, old, new| Folder::full().replace(file, old, new);
    edit("hydro.csv", "900,600", "900,95").assert_warnings(&[]);
    edit("hydro.csv", "900,600", "900,0.6")
        .assert_warnings(&[("hydro.csv, row 2, column `initial_volume`", "far outside")]);
    edit("hydro.csv", "360", "36").assert_warnings(&[("hydro.csv, row 4", "cannot generate")]);
    edit("case.toml", "0.08", "8").assert_warnings(&[("case.toml, row 7", "800%")]);
    edit("subsystems.csv", "3000,0.25", ",").assert_warnings(&[("subsystems.csv, row 2", "free")]);
}

#[test]
fn data_built_in_code_meets_the_same_checks() {
    let mut data = example().data().clone();
    data.hydro[1].productivity = f64::NAN;
    data.lines[0].to = "Norte".into();
    data.demand.columns[1].1.truncate(59);
    data.changes.push(Change::new(
        ChangeTable::Thermal,
        "angra 1",
        "max_generation",
        (month("2022-03"), None),
        1.0,
    ));
    assert_faults(
        &Case::new(data).unwrap_err().0,
        &[
            (
                "changes.csv, row 2, column `value`",
                "`Angra 1` has min_generation 509.82 above max_generation 1",
            ),
            ("demand.csv, row 61, column `Sul`", "2025-12"),
            ("hydro.csv, row 3, column `productivity`", "NaN"),
            ("lines.csv, row 2, column `to`", "unknown subsystem `Norte`"),
        ],
    );
}
