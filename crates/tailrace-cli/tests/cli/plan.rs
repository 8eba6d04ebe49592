//! `tailrace plan`, `tailrace inflows`, and the studies that draw.

use super::*;

const SMALL: &str = "--scenarios 8 --months 12";

/// Every file in a folder and below, without the one line that holds a time.
fn contents(desk: &Desk, folder: &str) -> Vec<(String, String)> {
    let of_entry = |name: &str| {
        let path = format!("{folder}/{name}");
        if desk.path(&path).is_dir() {
            return contents(desk, &path);
        }
        let text = desk.read(&path);
        let timeless = text.lines().filter(|line| !line.starts_with("  \"solve_seconds\""));
        vec![(name.to_owned(), timeless.collect())]
    };
    desk.list(folder).split(' ').flat_map(of_entry).collect()
}

#[test]
fn a_plan_writes_the_same_files_on_any_threads() {
    let desk = Desk::new();
    let plan = format!("plan {SMALL} --seed 3 --risk 0.15,0.4 --paths");
    let run = desk.run(&format!("{plan} --out one --threads 1"), 0);
    let parts = ["optimal", "Expected cost", "Marginal cost", "Sudeste", "drier than a forecast"];
    assert_mentions(&run.stdout, &parts);
    assert_eq!(
        desk.list("one"),
        "constraints.csv energy_percentiles.csv hydro.csv inputs.json lines.csv paths percentiles.csv rees.csv \
         report.html subsystems.csv summary.json thermal.csv violations.csv"
    );
    let summary = desk.summary("one");
    assert_eq!([&summary["scenarios"], &summary["seed"], &summary["months"]], [8, 3, 12]);
    assert_eq!(summary["risk"], serde_json::json!({"alpha": 0.15, "lambda": 0.4}));
    assert_mentions(&desk.read("one/subsystems.csv"), &[",marginal_cost_error\n2021-01,"]);
    assert_eq!(desk.read("one/paths/hydro.csv").lines().count(), 1 + 8 * 12 * 21);
    desk.run(&format!("{plan} --out three --threads 3"), 0);
    assert!(contents(&desk, "one") == contents(&desk, "three"));
}

/// January gets the mean, 50 m³/s, and so burns 50 MW. February burns 10 MW when wet and 80 when
/// dry, which leaves 10 MW unserved.
#[test]
fn a_plan_of_series_costs_what_it_does_by_hand_and_names_one_that_fails() {
    let desk = Desk::with_small_case();
    let series =
        "scenario,month,Itá\nwet,2021-01,70\nwet,2021-02,90\n=dry,2021-01,30\n=dry,2021-02,10\n";
    desk.write("series.csv", series);
    desk.run("plan small --series series.csv --out out --paths", 0);
    let cost = desk.summary("out")["expected_cost"].as_f64().unwrap();
    assert!((cost / (720.0 * (500.0 + (100.0 + 10_800.0) / 2.0)) - 1.0).abs() < 1e-5, "{cost}");
    assert_mentions(&desk.read("out/paths/series.csv"), &["\n'=dry,2021-01,50"]);

    desk.edit("small/hydro.csv", "100,0\n", "100,30\n");
    let run = desk.run("plan small --series series.csv --out out", 1);
    assert_mentions(&run.stdout, &["infeasible", "Scenario `=dry`", "Itá: min_outflow"]);
    assert_eq!(desk.summary("out")["failed_scenario"], "=dry");
    assert_eq!(desk.list("out"), "inputs.json report.html summary.json");
}

#[test]
fn bad_input_is_named_and_leaves_earlier_results_alone() {
    let desk = Desk::with_small_case();
    desk.run("init late", 0);
    let plants = desk.read("late/inflows.csv");
    let mut lines = plants.lines();
    desk.write(
        "late/recent_inflows.csv",
        &format!("{}\n{}\n", lines.next().unwrap(), lines.next().unwrap()),
    );
    desk.run("init holed", 0);
    desk.edit("holed/inflows.csv", "1931-02,2964,", "1931-02,,");
    desk.run(&format!("plan {SMALL} --paths --out out"), 0);
    let before = contents(&desk, "out");
    for (arguments, cause) in [
        ("plan small", "inflows.csv"),
        ("inflows small", "inflows.csv"),
        ("study small --policy stochastic", "inflows.csv"),
        ("plan holed", "1931-02"),
        ("study holed --synthetic 4", "1931-02"),
        ("study holed --policy stochastic --from 1950", "1931-02"),
        ("plan late", "recent_inflows.csv"),
        ("plan --risk 15,40", "not in percent"),
        ("plan --risk 0,15,0,4", "decimal points"),
        ("inflows --risk -0.1,0.4", "alpha is a share"),
        ("plan --scenarios 10001", "1 to 10000"),
        ("inflows --scenarios 0", "scenarios"),
        ("plan --order 99", "order"),
        ("plan --series none.csv --no-trend", "--no-trend cannot be used with --series"),
        ("study --seed 1", "--seed"),
        ("study --synthetic 4 --from 1950", "--synthetic"),
        ("study --policy rolling --risk 0.2,0.5", "--risk"),
    ] {
        assert_mentions(&desk.run(&format!("{arguments} --out out"), 2).stderr, &[cause]);
        assert!(contents(&desk, "out") == before, "{arguments}");
    }
}

/// Two gauges are twins, one is constant and one is dry, so every covariance is singular.
#[test]
fn degenerate_gauges_are_planned_and_studied() {
    let desk = Desk::with_small_case();
    let others = ["Twin", "Constant", "Dry"].map(|name| format!("{name},Sul,20,0.01,100,0\n"));
    desk.write("small/hydro.csv", &(desk.read("small/hydro.csv") + &others.concat()));
    let month = |t: usize| {
        let flow = 5 + t * t % 11;
        format!("{}-{:02},{flow},{flow},7,0\n", 2005 + t / 12, 1 + t % 12)
    };
    let record = String::from_iter((0..12 * 17).map(month));
    desk.write("small/inflows.csv", &format!("month,Itá,Twin,Constant,Dry\n{record}"));
    desk.run("study small --policy stochastic --scenarios 4 --to 2006", 0);
    desk.run("study small --synthetic 4", 0);
    desk.run("plan small --scenarios 4 --risk 0.25,0.5 --paths --out out", 0);
    let drawn = |plant| desk.numbers("out/paths/series.csv", plant);
    assert_near(&drawn("Twin"), &drawn("Itá"), 1e-9);
    assert_near(&drawn("Constant"), &[7.0; 8], 1e-9);
    assert_eq!(drawn("Dry"), [0.0; 8]);
    assert_near(&desk.numbers("out/subsystems.csv", "marginal_cost"), &[10.0], 1e-4);
}

#[test]
fn drawn_inflows_feed_a_plan_and_never_replace_the_users_series() {
    let desk = Desk::new();
    let run = desk.run(&format!("inflows {SMALL} --out drawn --lang pt"), 0);
    assert_mentions(&run.stdout, &["8, drawn from the monthly means", "Recorded"]);
    desk.run(&format!("inflows {SMALL} --out drawn --seed 1"), 0);
    assert_eq!(desk.list("drawn"), "report.html series.csv statistics.csv");
    desk.run("plan --series drawn/series.csv --months 12 --priced --out drawn", 0);
    assert_eq!(desk.read("drawn/series.csv").lines().count(), 1 + 8 * 12);

    desk.write("mine/series.csv", &desk.read("drawn/series.csv"));
    assert_mentions(&desk.run("inflows --out mine", 2).stderr, &["series.csv", "not a result"]);
}

#[test]
fn studies_draw_their_scenarios_or_plan_each_month() {
    let desk = Desk::new();
    desk.run("study --synthetic 5 --seed 2 --order 1 --no-trend --months 6 --out drawn", 0);
    assert_eq!(desk.summary("drawn")["optimal"], 5);
    let policy = "--policy stochastic --scenarios 4 --risk 0.25,0.5 --openings 10";
    desk.run(&format!("study {policy} --months 3 --to 1932 --out hedged"), 0);
    let summary = desk.summary("hedged");
    assert_eq!((&summary["policy"], &summary["optimal"]), (&"stochastic".into(), &2.into()));
}

#[test]
#[cfg(unix)]
fn ctrl_c_while_writing_leaves_the_folder_as_it_was() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;

    let desk = Desk::new();
    desk.run(&format!("inflows {SMALL} --out out"), 0);
    let before = contents(&desk, "out");
    let mut command = desk.command("inflows --scenarios 1500 --out out");
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    while !desk.list("out").contains(".tailrace-partial-") {
        assert!(child.try_wait().unwrap().is_none(), "it ended too soon");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    finish(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]), 0);
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert!(contents(&desk, "out") == before);
}

#[test]
fn what_a_deck_lost_is_in_every_summary_and_report() {
    const LOST: &str = "a canal is not modelled";
    let desk = Desk::new();
    desk.run("init case", 0);
    desk.edit("case/case.toml", "months = 60", &format!("months = 6\nlost = \"{LOST}\""));
    for command in ["solve", "study --to 1932", "plan --scenarios 2", "inflows --scenarios 2"] {
        let run = desk.run(&format!("{command} case --out out"), 0);
        assert_eq!(run.stderr.matches(LOST).count(), 1, "{command}: {}", run.stderr);
        assert_mentions(&desk.read("out/report.html"), &[LOST]);
        if !command.starts_with("inflows") {
            assert_mentions(&desk.summary("out")["warnings"].to_string(), &[LOST]);
        }
    }
}
