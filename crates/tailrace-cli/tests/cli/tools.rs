//! `tailrace diff`, `--parquet` and `--xlsx`.

use super::*;

const SERIES: &str = "scenario,month,Itá\na,2021-01,50\na,2021-02,50\n";
const COMMANDS: [&str; 3] = ["solve", "study", "plan --series series.csv"];

/// A tenth more load is 10 MW more of coal at 10 a MWh, for two months of 720 hours.
#[test]
fn a_diff_prices_a_what_if_for_every_kind_of_run() {
    let desk = Desk::with_small_case();
    desk.write("series.csv", SERIES);
    for command in COMMANDS {
        desk.run(&format!("{command} small --out a"), 0);
        desk.run(&format!("{command} small --scale load=1.1 --out b"), 0);
        let run = desk.run("diff a b --out change --lang pt", 0);
        assert_mentions(&run.stdout, &["scale load=1.1", "demand.csv", "Coal"]);
        assert_eq!(desk.list("change"), "diff.csv report.html");
        let quantities = desk.column("change/diff.csv", "quantity");
        let row = quantities.iter().position(|it| it == "total_cost").unwrap();
        let change = desk.column("change/diff.csv", "change")[row].parse().unwrap();
        assert_near(&[change], &[144_000.0], 1e-5);
    }
}

#[test]
fn a_diff_refuses_unlike_runs_and_never_replaces_results() {
    let desk = Desk::with_small_case();
    desk.run("solve small --out a", 0);
    desk.run("solve small --months 1 --out short", 0);
    desk.run("study small --out many", 0);
    let before = (desk.list("a"), desk.read("a/report.html"));
    for (arguments, cause) in [
        ("a many --out change", "same kind"),
        ("a short --out change", "horizons differ"),
        ("a none --out change", "none"),
        ("a a --out a", "a folder of its own"),
        ("a a --out small", "holds a case"),
    ] {
        assert_mentions(&desk.run(&format!("diff {arguments}"), 2).stderr, &[cause]);
    }
    assert!(!desk.path("change").exists());
    assert!((desk.list("a"), desk.read("a/report.html")) == before);
}

#[test]
fn the_workbook_and_the_parquet_tables_come_and_go_with_their_run() {
    let desk = Desk::with_small_case();
    desk.write("series.csv", SERIES);
    for command in COMMANDS.into_iter().chain(["plan --series series.csv --paths"]) {
        desk.run(&format!("{command} small --xlsx --parquet --out out"), 0);
        assert_mentions(&desk.list("out"), &["results.xlsx", "sintese"]);
        assert_mentions(&desk.list("out/sintese"), &["CMO_SBM.parquet", "GHID_UHE.parquet"]);
        desk.run(&format!("{command} small --out out"), 0);
        assert!(!desk.path("out/sintese").exists() && !desk.path("out/results.xlsx").exists());
    }
}

#[test]
fn the_users_own_parquet_files_are_neither_replaced_nor_removed() {
    let desk = Desk::with_small_case();
    desk.write("series.csv", SERIES);
    desk.write("out/sintese/CMO_SBM.parquet", "mine");
    for command in COMMANDS {
        let run = desk.run(&format!("{command} small --parquet --out out"), 2);
        assert_mentions(&run.stderr, &["CMO_SBM.parquet", "not a result"]);
        desk.run(&format!("{command} small --out out"), 0);
        assert_eq!(desk.read("out/sintese/CMO_SBM.parquet"), "mine");
    }
}
