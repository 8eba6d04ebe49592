//! `--scale`, `--initial-storage` and `--changes`.

use super::*;

const OUTAGE: &str = "table,name,field,from,to,value\nthermal,Coal,max_generation,2021-02,,5\n";
const SERIES: &str = "scenario,month,Itá\na,2021-01,40\na,2021-02,20\n";

/// The small case, with a lake of 100 useful hm³ that starts at 80% and must end at 20%.
fn with_lake() -> Desk {
    let desk = Desk::with_small_case();
    let volumes = "min_volume,max_volume,initial_volume,min_final_volume";
    desk.edit("small/hydro.csv", "min_outflow\n", &format!("{volumes}\n"));
    desk.edit("small/hydro.csv", "100,0\n", "100,10,110,90,30\n");
    desk.write("outage.csv", OUTAGE);
    desk.write("series.csv", SERIES);
    desk
}

#[test]
fn each_what_if_costs_what_the_same_edit_does() {
    type Edit = fn(&Desk);
    let by_hand: [(&str, Edit); 6] = [
        ("--scale load=1.5", |it| it.edit("small/demand.csv", ",100", ",150")),
        ("--scale fuel:Sul=2 --scale fuel=1.5", |it| {
            it.edit("small/thermal.csv", "80,10", "80,30")
        }),
        ("--scale inflows=0.5", |it| {
            it.edit("small/inflows.csv", ",50", ",25");
            it.write("series.csv", &SERIES.replace(",20\n", ",10\n").replace(",40\n", ",20\n"));
        }),
        ("--initial-storage Sul=40", |it| it.edit("small/hydro.csv", "110,90", "110,50")),
        ("--changes outage.csv", |it| it.write("small/changes.csv", OUTAGE)),
        ("--changes outage.csv --initial-storage 100 --scale load=1.1", |it| {
            it.write("small/changes.csv", OUTAGE);
            it.edit("small/hydro.csv", "110,90", "110,110");
            it.edit("small/demand.csv", ",100", ",110");
        }),
    ];
    let commands = [
        ("solve", "total_cost"),
        ("study", "mean_cost"),
        ("plan --series series.csv", "expected_cost"),
    ];
    for (flags, edit) in by_hand {
        let (desk, edited) = (with_lake(), with_lake());
        edit(&edited);
        let cost = |desk: &Desk, arguments: String, field: &str| {
            desk.run(&format!("{arguments} --out out"), 0);
            desk.summary("out")[field].as_f64().unwrap()
        };
        for (command, field) in commands {
            let expected = cost(&edited, format!("{command} small"), field);
            let unchanged = cost(&desk, format!("{command} small"), field);
            assert!((unchanged / expected - 1.0).abs() > 1e-3, "{command} {flags} changes nothing");
            assert_near(
                &[cost(&desk, format!("{command} small {flags}"), field)],
                &[expected],
                1e-6,
            );
            let listed = desk.summary("out")["what_ifs"].as_array().unwrap().len();
            assert_eq!(listed, flags.matches("--").count(), "{command} {flags}");
        }
        desk.run(&format!("import small {flags} --out imported"), 0);
        let expected = cost(&edited, "solve small".into(), "total_cost");
        assert_near(&[cost(&desk, "solve imported".into(), "total_cost")], &[expected], 1e-6);
    }
}

#[test]
fn the_terminal_and_the_report_list_them() {
    let desk = with_lake();
    for command in ["solve", "study", "plan --series series.csv"] {
        let run = desk.run(&format!("{command} small --scale load=1.03 --out out"), 0);
        assert_mentions(&run.stdout, &["What if        scale load=1.03"]);
        assert_mentions(&desk.read("out/report.html"), &["load=1.03"]);
    }
}

#[test]
fn a_bad_what_if_is_named_and_nothing_is_written() {
    let desk = with_lake();
    desk.write("bad.csv", &format!("{OUTAGE}thermal,Oil,cost_1,2021-01,,5\n"));
    for (flags, causes) in [
        ("--scale load:Norte=1.1", &["Norte"][..]),
        ("--scale load=-1", &["-1"]),
        ("--scale wind=0.5", &["wind"]),
        ("--scale rain=2 --initial-storage x", &["rain", "x"]),
        ("--initial-storage 140", &["140"]),
        ("--initial-storage -5", &["-5"]),
        ("--changes bad.csv", &["bad.csv", "row 3", "Oil"]),
        ("--changes none.csv", &["none.csv"]),
    ] {
        for command in ["solve", "study", "plan --series series.csv", "import"] {
            let run = desk.run(&format!("{command} small {flags} --out out"), 2);
            assert_mentions(&run.stderr, causes);
            assert!(!desk.path("out").exists(), "{command} {flags}");
        }
    }
}

#[test]
fn what_looks_like_a_slip_is_a_warning_and_is_in_the_summary() {
    let desk = Desk::new();
    for (flags, warning) in [
        ("--inflow-start 1993-07", "1993-01 keeps them in step"),
        ("--initial-storage 0.9 --months 1 --scale inflows=3", "0.9"),
    ] {
        let output = desk.command(&format!("solve {flags} --out out")).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        let warnings = Vec::from_iter(stderr.lines().filter(|line| line.starts_with("warning: ")));
        assert!(warnings.len() == 1 && warnings[0].contains(warning), "{stderr}");
        assert_mentions(&desk.summary("out")["warnings"].to_string(), &[warning]);
    }
    assert!(!desk.run("solve --inflow-start 1993-01", 0).stderr.contains("warning"));
}
