//! Folders written by hand, whose differences can be checked on paper.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tailrace_case::{Case, CaseData, Change, ChangeTable};
use tailrace_diff::{Diff, Kind, Note, Side, diff, inputs};
use tempfile::TempDir;

const MONTHS: [&str; 3] = ["2021-11", "2021-12", "2022-01"];

struct Scratch(TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A run of three months with one scenario for each of `levels`. South's price is 10, 20 and
    /// 60 times the level, North's is 0, and the plant `=Coal` generates the level.
    fn run(&self, name: &str, kind: Kind, levels: &[f64]) -> PathBuf {
        let folder = self.0.path().join(name);
        fs::create_dir(&folder).unwrap();
        let key = if kind == Kind::Study { "inflow_start," } else { "" };
        let mut subsystems = format!(
            "{key}month,name,demand,hydro,thermal,deficit,marginal_cost,stored_energy,ear,max_ear\n"
        );
        let mut hydro = format!("{key}month,name,generation,incremental_inflow\n");
        let mut thermal = format!("{key}month,name,generation\n");
        let mut scenarios = "inflow_start,status,total_cost\n1930-11,infeasible,\n".to_owned();
        let mut percentiles = "month,name,quantity,mean\n".to_owned();
        for (year, level) in (1931..).zip(levels) {
            scenarios += &format!("{year}-11,optimal,1.0\n");
            for (t, (month, price)) in MONTHS.iter().zip([10.0, 20.0, 60.0]).enumerate() {
                let (price, stored) = (price * level, 10.0 * (t + 1) as f64);
                for area in ["", "South"] {
                    percentiles += &format!("{month},{area},marginal_cost,{price}\n");
                    percentiles += &format!("{month},{area},thermal,{level}\n");
                }
                if kind == Kind::Plan && t > 0 {
                    continue;
                }
                let at =
                    if key.is_empty() { month.to_string() } else { format!("{year}-11,{month}") };
                subsystems += &format!("{at},South,300,0,{level},0,{price},7,{stored},50\n");
                subsystems += &format!("{at},North,100,5,0,0,0,7,{level},150\n");
                subsystems += &format!("{at},Node,0,0,0,0,999,0,0,0\n");
                hydro += &format!("{at},Dam,{},40\n", 9.0 - level / 2.0);
                thermal += &format!("{at},Nuclear,500\n{at},'=Coal,{level}\n");
            }
        }
        let (prefix, total) = match kind {
            Kind::Solve => ("", "total_cost"),
            Kind::Study => ("mean_", "mean_cost"),
            _ => ("expected_", "expected_cost"),
        };
        let mut summary = json!({
            "format": 1, "status": "optimal", "start": MONTHS[0], "months": 3,
            "scenarios": levels.len() + 1, "failed": 1, "options": {"tolerance": null},
        });
        summary[total] = json!(1000.0 * levels[0] + 5.0);
        for (part, cost) in [("thermal", 1000.0 * levels[0]), ("deficit", 0.0), ("penalty", 5.0)] {
            summary[format!("{prefix}{part}_cost")] = json!(cost);
        }
        fs::write(folder.join("summary.json"), summary.to_string()).unwrap();
        let names = ["subsystems", "hydro", "thermal", "scenarios", "percentiles"];
        for (name, text) in names.iter().zip([subsystems, hydro, thermal, scenarios, percentiles]) {
            fs::write(folder.join(format!("{name}.csv")), text).unwrap();
        }
        folder
    }
}

fn edit(path: &Path, change: impl FnOnce(String) -> String) {
    fs::write(path, change(fs::read_to_string(path).unwrap())).unwrap();
}

fn set(folder: &Path, key: &str, value: Value) {
    edit(&folder.join("summary.json"), |text| {
        let mut summary: Value = serde_json::from_str(&text).unwrap();
        summary[key] = value;
        summary.to_string()
    });
}

#[track_caller]
fn figures(diff: &Diff, key: [&str; 3]) -> [f64; 2] {
    let row = diff.rows.iter().find(|row| [&row.quantity, &row.name, &row.period] == key);
    let row = row.unwrap_or_else(|| panic!("no {key:?} in\n{}", diff.csv()));
    [row.a.unwrap(), row.b.unwrap()]
}

#[test]
fn two_solves_are_compared_by_subsystem_and_year() {
    let scratch = Scratch::new();
    let (a, b) = (scratch.run("a", Kind::Solve, &[2.0]), scratch.run("b", Kind::Solve, &[4.0]));
    let diff = diff(&a, &b).unwrap();
    assert_eq!(figures(&diff, ["total_cost", "", "all"]), [2005.0, 4005.0]);
    assert_eq!(figures(&diff, ["operating_cost", "", "all"]), [2000.0, 4000.0]);
    assert_eq!(figures(&diff, ["marginal_cost", "South", "2021"]), [30.0, 60.0]);
    assert_eq!(figures(&diff, ["marginal_cost", "South", "all"]), [60.0, 120.0]);
    // South has three quarters of the demand.
    assert_eq!(figures(&diff, ["marginal_cost", "", "2022"]), [90.0, 180.0]);
    // December's: 20 of 50 in the South, and 2 or 4 of 150 in the North.
    assert_eq!(figures(&diff, ["ear_percent", "South", "2021"]), [40.0, 40.0]);
    assert_eq!(figures(&diff, ["ear_percent", "", "2021"]), [11.0, 12.0]);
    let plants = diff.rows.iter().filter(|row| row.quantity.ends_with("_plant"));
    assert_eq!(Vec::from_iter(plants.map(|row| &row.name[..])), ["=Coal", "Dam", "Nuclear"]);

    let csv = diff.csv();
    assert!(
        csv.starts_with("quantity,name,period,unit,a,b,change\nthermal_cost,,all,money,2000.0,")
    );
    assert!(csv.contains("\nthermal_plant,'=Coal,all,MW,2.0,4.0,2.0\n"), "{csv}");
    let text = diff.to_string();
    for part in ["+2,000", "+100.00%", "30.0 → 60.0", "=Coal (thermal)", "EAR at the end, %"] {
        assert!(text.contains(part), "no `{part}` in\n{text}");
    }
    assert!(!text.contains("Nuclear") && !(text + &csv).contains("Node"));
    assert_eq!(diff.notes, [Note::NoRecord(Side::A), Note::NoRecord(Side::B)]);
    assert_eq!(serde_json::from_str::<Diff>(&json!(diff).to_string()).unwrap(), diff);
}

#[test]
fn a_study_gives_means_over_the_scenarios_that_have_a_schedule() {
    let scratch = Scratch::new();
    let a = scratch.run("a", Kind::Study, &[1.0, 3.0]);
    let same = diff(&a, &scratch.run("b", Kind::Study, &[2.0, 6.0])).unwrap();
    assert_eq!(figures(&same, ["marginal_cost", "South", "2022"]), [120.0, 240.0]);
    assert_eq!(figures(&same, ["thermal_plant", "=Coal", "all"]), [2.0, 4.0]);
    assert!(!same.notes.contains(&Note::OtherScenarios));
    let fewer = diff(&a, &scratch.run("c", Kind::Study, &[2.0])).unwrap();
    assert!(fewer.notes.contains(&Note::OtherScenarios));
}

#[test]
fn a_plan_gives_its_first_month_and_its_outlook() {
    let scratch = Scratch::new();
    let (a, b) = (scratch.run("a", Kind::Plan, &[1.0]), scratch.run("b", Kind::Plan, &[2.0]));
    set(&b, "post_study_years", json!(5));
    let diff = diff(&a, &b).unwrap();
    assert_eq!(figures(&diff, ["marginal_cost", "South", "2021-11"]), [10.0, 20.0]);
    assert_eq!(figures(&diff, ["marginal_cost", "South", "2022"]), [60.0, 120.0]);
    assert_eq!(figures(&diff, ["thermal_plant", "=Coal", "2021-11"]), [1.0, 2.0]);
    assert!(diff.notes.contains(&Note::OtherPostStudy));
}

#[test]
fn a_run_without_ear_or_without_a_plant_is_compared_in_the_rest() {
    let scratch = Scratch::new();
    let (a, b) = (scratch.run("a", Kind::Solve, &[2.0]), scratch.run("b", Kind::Solve, &[2.0]));
    edit(&a.join("subsystems.csv"), |text| text.replace("ear,max_ear", "one,other"));
    edit(&b.join("thermal.csv"), |text| text.replace("Nuclear", "Gas"));
    let diff = diff(&a, &b).unwrap();
    assert!(!diff.rows.iter().any(|row| row.quantity.starts_with("ear")));
    assert_eq!(figures(&diff, ["stored_energy", "", "2022"]), [14.0, 14.0]);
    assert!(diff.csv().contains("Nuclear,all,MW,500.0,,\nthermal_plant,Gas,all,MW,,500.0,\n"));
}

#[test]
fn the_inputs_that_differ_are_named() {
    let scratch = Scratch::new();
    let (a, b) = (scratch.run("a", Kind::Solve, &[2.0]), scratch.run("b", Kind::Solve, &[2.0]));
    let example = tailrace_case::example();
    fs::write(a.join("inputs.json"), inputs(&example)).unwrap();
    let after = |change: &dyn Fn(&mut CaseData)| {
        let mut data = example.data().clone();
        change(&mut data);
        fs::write(b.join("inputs.json"), inputs(&Case::new(data).unwrap())).unwrap();
        Vec::from_iter(diff(&a, &b).unwrap().inputs.iter().map(ToString::to_string))
    };
    let plant = &example.data().thermal[0].name;
    assert_eq!(after(&|_| {}), [""; 0]);
    assert_eq!(
        after(&|data| data.thermal[0].cost_1 += 1e-9),
        [format!("thermal.csv: cost_1 of {plant}")]
    );
    assert_eq!(after(&|data| drop(data.thermal.remove(0))), [format!("thermal.csv: {plant}")]);
    assert_eq!(after(&|data| data.thermal.swap(0, 1)), ["thermal.csv: its order"]);
    assert_eq!(after(&|data| data.hydro[0].max_spill = 0.0), ["hydro.csv: max_spill of Furnas"]);
    assert_eq!(after(&|data| data.inflows.columns[0].1.swap(0, 5)), ["inflows.csv: Furnas"]);
    assert_eq!(after(&|data| data.penalties.surplus = 7.0), ["penalties.surplus: not set → 7"]);
    let outage = |data: &mut CaseData| {
        let months = (data.settings.start, None);
        data.changes.push(Change::new(
            ChangeTable::Hydro,
            "Furnas",
            "max_generation",
            months,
            900.0,
        ));
    };
    assert_eq!(after(&outage), ["changes.csv: max_generation of Furnas"]);

    set(&a, "what_ifs", json!(["scale fuel=2", "scale load=1.03"]));
    set(&b, "what_ifs", json!(["scale load=1.03", "scale load=1.03"]));
    set(&b, "options", json!({"tolerance": 0.5, "blocks": false}));
    edit(&b.join("hydro.csv"), |text| text.replacen(",40\n", ",41\n", 1));
    let expected = [
        "only in A: scale fuel=2",
        "only in B: scale load=1.03",
        "tolerance: not set → 0.5",
        "the inflows that were played",
    ];
    assert_eq!(after(&|_| {}), expected);
}

#[test]
fn what_cannot_be_compared_is_refused_with_its_cause() {
    let scratch = Scratch::new();
    let a = scratch.run("a", Kind::Solve, &[2.0]);
    let refusal = |b: &Path, part: &str| {
        let message = diff(&a, b).unwrap_err().to_string();
        assert!(message.contains(part), "no `{part}` in: {message}");
    };
    refusal(&a.join("nowhere"), "no such folder");
    refusal(&a.join("hydro.csv"), "it is a file");
    refusal(scratch.0.path(), "no summary.json");
    refusal(&scratch.run("study", Kind::Study, &[2.0]), "a solve and");

    let summaries = [
        ("months", json!(2), "2021-11 to 2021-12; run both with the same `--months`"),
        ("start", json!("2021-12"), "the horizons differ"),
        ("months", json!(0), "`months` is missing or wrong"),
        ("format", json!(2), "a later release"),
        ("total_cost", Value::Null, "no schedule to compare"),
        ("thermal_cost", json!("much"), "`thermal_cost` is missing or wrong"),
    ];
    for (index, (key, value, part)) in summaries.into_iter().enumerate() {
        let b = scratch.run(&format!("summary {index}"), Kind::Solve, &[2.0]);
        set(&b, key, value);
        refusal(&b, part);
    }

    let tables = [
        ("Nuclear,500", "Nuclear,NaN", "row 2, column `generation`: `NaN` is not a number"),
        ("2021-12,Nuclear", "2031-12,Nuclear", "row 4, column `month`"),
        ("2021-12,Nuclear,500\n", "", "`Nuclear` has 0 values of `generation` in 2021-12"),
        ("2021-12,Nuclear", "2021-11,Nuclear", "has 2 values"),
        ("Nuclear,500", "Nuclear,500,5", "row 2: it has 4 cells"),
        ("month,name,generation", "month;name;generation", "another separator"),
        ("month,name,generation", "month,plant,generation", "no column `name`"),
        ("2022-01,'=Coal,2\n", "2022-01,'=Coal,2", "cut short"),
    ];
    for (index, (from, to, part)) in tables.into_iter().enumerate() {
        let b = scratch.run(&format!("table {index}"), Kind::Solve, &[2.0]);
        edit(&b.join("thermal.csv"), |text| text.replacen(from, to, 1));
        refusal(&b, part);
        fs::remove_file(b.join("hydro.csv")).unwrap();
        refusal(&b, "hydro.csv: it is missing");
        edit(&b.join("summary.json"), |text| text[..20].to_owned());
        refusal(&b, "summary.json: it is damaged");
    }
}
