use crate::{Desk, assert_mentions};

const TABLES: &str = "constraints.csv hydro.csv inputs.json lines.csv rees.csv report.html subsystems.csv summary.json thermal.csv violations.csv";

#[test]
fn with_no_files_the_example_is_solved_and_nothing_is_written() {
    let desk = Desk::new();
    let run = desk.run("solve", 0);
    let parts =
        ["optimal", "1952-01 to 1956-12", "Total cost", "MW-months", "Marginal cost", "Sudeste"];
    assert_mentions(&run.stdout, &parts);
    assert_mentions(&run.stderr, &["21 hydro plants"]);
    assert_eq!(desk.list("."), "");
}

#[test]
fn a_small_case_gives_the_cost_worked_by_hand() {
    let desk = Desk::with_small_case();
    let run = desk.run("solve small --out a/b --verbose", 0);
    assert_mentions(&run.stdout, &["720,000", "Deficit        none", "10.00", "Written to a/b"]);
    assert_mentions(&run.stderr, &["primal", "\n   1 "]);
    assert_eq!(desk.list("a/b"), TABLES);
    assert!((desk.summary("a/b")["total_cost"].as_f64().unwrap() - 720_000.0).abs() < 0.5);
}

#[test]
fn every_flag_reaches_the_solver_or_the_files() {
    let desk = Desk::new();
    let flags = "--inflow-start 1993-02 --months 3 --method thesis --barrier inverse --hessian exact \
                 --centring predictor-corrector --start interior --initial-barrier 2 --tolerance 1e-6 \
                 --max-iterations 400 --time-limit 500 --deficit-cost quadratic --lang pt --xlsx --threads 1";
    desk.run(&format!("solve --out out {flags}"), 0);
    let expected = serde_json::json!({
        "inflow_start": "1993-02", "months": 3, "method": "thesis", "barrier": "inverse",
        "hessian": "exact", "centring": "predictor-corrector", "start": "interior",
        "initial_barrier": 2.0, "tolerance": 1e-6, "max_iterations": 400, "time_limit": 500.0,
        "deficit_cost": "quadratic",
    });
    assert_eq!(desk.summary("out")["options"], expected);
    assert_eq!(desk.read("out/hydro.csv").lines().count(), 1 + 3 * 21);
    assert_mentions(&desk.read("out/report.html"), &[r#"<html lang="pt-BR">"#]);
    assert!(desk.path("out/results.xlsx").is_file());
}

#[test]
fn an_infeasible_case_names_its_conflict_and_clears_earlier_tables() {
    let desk = Desk::with_small_case();
    desk.run("solve small --out out --xlsx", 0);
    desk.write("out/notes.txt", "mine");
    desk.edit("small/hydro.csv", "100,0\n", "100,80\n");
    let run = desk.run("solve small --out out --xlsx", 1);
    let conflict = "Itá: min_outflow is missed by up to 30.00 m³/s in 2021-01 to 2021-02";
    assert_mentions(&run.stdout, &["infeasible", conflict, "penalt"]);
    assert_eq!(desk.list("out"), "inputs.json notes.txt report.html summary.json");
    assert!(desk.summary("out")["total_cost"].is_null());

    desk.edit("small/case.toml", "720\n", "720\n[penalties]\nmin_outflow = 1000\n");
    let run = desk.run("solve small --out out", 0);
    // 30 m³/s for 720 hours is 77.76 hm³, twice.
    assert_mentions(&run.stdout, &["Broken limits  1", "by up to 30.00 m³/s", "cost 155,520"]);
    assert_eq!(desk.read("out/violations.csv").lines().count(), 3);
}

#[test]
fn a_run_that_stops_early_says_what_to_try_and_writes_no_tables() {
    let desk = Desk::new();
    let run = desk.run("solve --out out --max-iterations 2", 1);
    let summary = desk.summary("out");
    assert_eq!([&summary["status"], &summary["cause"]], ["not_converged", "iteration_limit"]);
    assert_mentions(&run.stdout, &["not_converged", summary["advice"].as_str().unwrap()]);
    assert_eq!(desk.list("out"), "inputs.json report.html summary.json");
}

#[test]
fn a_solve_and_a_study_replace_each_other_whole() {
    let desk = Desk::new();
    desk.run("solve --months 2 --out out --xlsx", 0);
    desk.run("study --months 2 --from 1952 --to 1953 --out out", 0);
    assert!(desk.path("out/risk.csv").exists() && !desk.path("out/results.xlsx").exists());
    desk.run("solve --months 2 --out out", 0);
    assert_eq!(desk.list("out"), TABLES);
}

#[test]
fn bad_usage_exits_with_2_and_writes_nothing() {
    let desk = Desk::new();
    for (arguments, cause) in [
        ("nowhere", "nowhere"),
        ("--months 0", "1 or more"),
        ("--months 100000000000", "month"),
        ("--inflow-start 1952", "YYYY-MM"),
        ("--inflow-start 2018-01", "inflows"),
        ("--method newton", "thesis"),
        ("--tolerance nan", "above zero"),
        ("--time-limit -1", "above zero"),
        ("--threads 0", "1 or more"),
        ("--lang fr", "en, pt"),
        ("--final-storage 50", "decks only"),
    ] {
        let run = desk.run(&format!("solve --out out {arguments}"), 2);
        assert_mentions(&run.stderr, &[cause]);
        assert_eq!((run.stdout, desk.list(".")), Default::default());
    }
    assert_mentions(&desk.run("solve --xlsx", 2).stderr, &["--out"]);
}

#[test]
fn results_never_go_over_the_case() {
    let desk = Desk::with_small_case();
    let before = (desk.list("small"), desk.read("small/hydro.csv"));
    assert_mentions(&desk.run("solve small --out small", 2).stderr, &["holds a case"]);
    let mut inside = desk.command("solve --out .");
    crate::finish(inside.current_dir(desk.path("small")), 2);
    assert_eq!((desk.list("small"), desk.read("small/hydro.csv")), before);
}

#[test]
fn closed_pipes_change_neither_the_files_nor_the_status() {
    let desk = Desk::with_small_case();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = desk.command("solve small --out out --verbose");
    command.stdout(writer.try_clone().unwrap()).stderr(writer);
    assert_eq!(command.status().unwrap().code(), Some(0));
    assert_eq!(desk.list("out"), TABLES);
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let desk = Desk::with_small_case();
    desk.edit("small/case.toml", "Small", r"Sm\u001b[2Jall");
    let mut runs = vec![desk.command("solve small").output().unwrap()];
    desk.edit("small/thermal.csv", ",Sul,", ",S\u{1b}[2J\u{9b}ul,");
    runs.push(desk.command("check small").output().unwrap());
    for run in runs {
        let text = String::from_utf8([run.stdout, run.stderr].concat()).unwrap();
        assert!(!text.contains(['\u{1b}', '\u{9b}']), "{text:?}");
        assert_mentions(&text, &["[2J"]);
    }
}

#[test]
fn compare_prints_a_row_for_each_variant() {
    let run = Desk::with_small_case().run("compare small --markdown", 0);
    assert_mentions(
        &run.stdout,
        &["| Iterations | Seconds | Cost |", "| default | optimal |", "720,000"],
    );
    assert_mentions(&run.stdout, &["| thesis, exact Hessian |", "| default, modified barrier |"]);
    assert_eq!(run.stdout.lines().filter(|line| line.starts_with('|')).count(), 2 + 12);
}
