//! `init`, `check` and `import`.

use crate::{Desk, assert_mentions};

#[test]
fn the_example_gives_the_same_tables_as_a_folder_and_as_a_workbook() {
    let desk = Desk::new();
    desk.run("solve --months 6 --out built-in", 0);
    for case in ["mine", "mine.xlsx"] {
        desk.run(&format!("init {case}"), 0);
        let run = desk.run(&format!("check {case}"), 0);
        assert_mentions(&run.stdout, &["21 hydro plants", "32 thermal plants", "No faults found."]);
        desk.run(&format!("solve {case} --months 6 --out out"), 0);
        assert!(desk.read("out/hydro.csv") == desk.read("built-in/hydro.csv"));
    }
}

#[test]
fn init_and_import_write_over_nothing() {
    let desk = Desk::with_small_case();
    desk.write("book.xlsx", "mine");
    desk.run("init other", 0);
    desk.run("solve small --out out", 0);
    let kept = || ["small/hydro.csv", "out/hydro.csv", "book.xlsx"].map(|name| desk.read(name));
    let before = kept();
    for target in ["small", "out", "book.xlsx"] {
        desk.run(&format!("init {target}"), 2);
        desk.run(&format!("import other --out {target}"), 2);
    }
    assert_eq!(kept(), before);
}

#[test]
fn check_reports_every_fault_at_once() {
    let desk = Desk::with_small_case();
    desk.edit("small/thermal.csv", "80", "eighty");
    desk.edit("small/hydro.csv", ",Sul,", ",Sull,");
    let run = desk.run("check small", 2);
    let parts =
        ["thermal.csv, row 2, column `max_generation`", "hydro.csv, row 2, column `subsystem`"];
    assert_mentions(&run.stderr, &parts);
    assert_eq!(run.stdout, "");
}

#[test]
fn check_finds_a_hole_that_a_solve_would_meet() {
    let desk = Desk::with_small_case();
    desk.edit("small/inflows.csv", "2021-02,50\n", "");
    assert_mentions(&desk.run("check small", 2).stderr, &["inflows"]);
}

#[test]
fn warnings_go_to_standard_error() {
    let desk = Desk::with_small_case();
    desk.write("small/subsystems.csv", "name,deficit_cost_1,operator\nSul,1000,me\n");
    assert_mentions(&desk.run("solve small", 0).stderr, &["warning: ", "operator"]);
}
