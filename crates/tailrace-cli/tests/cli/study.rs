//! `tailrace study`.

use std::process::Stdio;
use std::time::Duration;

use super::*;

const SERIES: &str = "scenario,month,name,inflow\n\
    wet,2021-01,Itá,90\nwet,2021-02,Itá,90\n=dry,2021-01,Itá,10\n=dry,2021-02,Itá,20\n";

#[test]
fn the_summary_gives_cost_risk_and_the_warning_on_foresight() {
    let desk = Desk::new();
    let run = desk.run("study --from 1950 --to 1953 --months 24", 0);
    let parts = ["4 (1950-01 to 1953-01), 4 optimal", "CVaR 95%", "5% criterion", "optimistic"];
    assert_mentions(&run.stdout, &parts);
    assert_mentions(&run.stdout, &["Unserved", "Nothing was written"]);
    assert_eq!(desk.list(""), "");
}

/// The thermal plant gives 10 MW when it is wet; when dry it gives 80, and 10 MW go unserved once.
#[test]
fn the_users_series_replace_the_record() {
    let desk = Desk::with_small_case();
    desk.write("series.csv", SERIES);
    desk.run("study small --series series.csv --out out --lang pt", 0);
    let summary = desk.summary("out");
    let (wet, dry) = (720.0 * 200.0, 720.0 * (1600.0 + 10_000.0));
    for (field, expected) in
        [("mean_cost", (wet + dry) / 2.0), ("cvar_cost", dry), ("expected_unserved_mwh", 3600.0)]
    {
        let found = summary[field].as_f64().unwrap();
        assert!((found / expected - 1.0).abs() < 1e-4, "{field} is {found}");
    }
    let rows =
        ["inflow_start,scenario,status,", "\n2021-01,wet,optimal,", "\n2021-01,'=dry,optimal,"];
    assert_mentions(&desk.read("out/scenarios.csv"), &rows);
    let rows = ["inflow_start,scenario,month,name,", "\n2021-01,'=dry,2021-02,Itá,"];
    assert_mentions(&desk.read("out/hydro.csv"), &rows);
    assert_mentions(&desk.read("out/risk.csv"), &["\n2021,Sul,0.5,true,"]);
    assert_mentions(&desk.read("out/report.html"), &["lang=\"pt-BR\""]);

    let run = desk.run("study small --series series.csv --from 2021", 2);
    assert_mentions(&run.stderr, &["cannot be used with --series"]);
    desk.edit("series.csv", "wet,2021-02,Itá,90\n", "");
    let run = desk.run("study small --series series.csv", 2);
    assert_mentions(&run.stderr, &["series.csv", "`wet` has 1 of the 2 months"]);
}

#[test]
fn a_failed_scenario_is_named_and_gives_exit_status_1() {
    let desk = Desk::with_small_case();
    desk.write("series.csv", SERIES);
    desk.edit("small/hydro.csv", "100,0\n", "100,30\n");
    let run = desk.run("study small --series series.csv --out out", 1);
    assert_mentions(&run.stdout, &["=dry  infeasible", "Itá misses min_outflow", "1 of 2"]);
    let run = desk.run("study small --series series.csv --out out --priced", 0);
    assert_mentions(&run.stdout, &["min_outflow in 1 scenario"]);
}

#[test]
fn a_killed_study_resumes_to_the_same_files() {
    let desk = Desk::new();
    desk.run("init case", 0);
    let study = "study case --policy rolling --months 10 --to 1970 --out";
    let mut command = desk.command(&format!("{study} out --threads 1"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    // A few scenarios' worth, of the forty.
    let journal = desk.path("out/unfinished-study.bin");
    while journal.metadata().map_or(0, |file| file.len()) < 150_000 {
        assert!(child.try_wait().unwrap().is_none(), "it ended too soon");
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(desk.list("out"), "unfinished-study.bin");

    desk.edit("case/thermal.csv", "31.17", "31.18");
    let run = desk.run(&format!("{study} out"), 2);
    assert_mentions(&run.stderr, &["the case has changed", "--restart"]);
    desk.edit("case/thermal.csv", "31.18", "31.17");
    assert_mentions(&desk.run(&format!("{study} out"), 0).stderr, &["Resuming with"]);

    desk.run(&format!("{study} whole"), 0);
    assert_eq!(desk.list("out"), desk.list("whole"));
    for name in desk.list("whole").split(' ') {
        assert!(desk.read(&format!("out/{name}")) == desk.read(&format!("whole/{name}")), "{name}");
    }
}
