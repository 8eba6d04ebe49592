//! What a plan takes from a case: post-study years, the risk and the recent inflows.

use tailrace_case::{Case, Change, ChangeTable, Monthly, Risk, example, read};

use crate::support::{Folder, full, month};

const RECENT: &str = "month,007,=1+1,Água Alta\n2024-10,2,3,1\n2024-09,20,30,10\n";

fn averse() -> Folder {
    Folder::full()
        .replace("case.toml", "format = 1", "format = 1\npost_study_years = 2")
        .append("case.toml", "[risk]\nalpha = 0.15\nlambda = 0.4")
        .append("changes.csv", "risk,,lambda,2024-12,2024-12,0.5")
        .write("recent_inflows.csv", RECENT)
}

fn changed(changes: &[(&str, &str, Option<&str>, f64)]) -> Case {
    let mut data = example().data().clone();
    for &(field, from, to, value) in changes {
        let (name, months) = (&data.thermal[0].name, (month(from), to.map(month)));
        data.changes.push(Change::new(ChangeTable::Thermal, name, field, months, value));
    }
    Case::new(data).unwrap()
}

#[test]
fn the_new_fields_are_read_and_survive_folders_and_workbooks() {
    let case = averse().case();
    assert_eq!(case.data().settings.post_study_years, 2);
    let risks = [0.4, 0.5, 0.4].map(|lambda| Risk { alpha: 0.15, lambda });
    assert_eq!(case.risks(3), risks);
    assert_eq!(case.risks(14)[12..], risks[..2]);
    assert_eq!(case.recent_inflows(), [[10.0, 1.0], [20.0, 2.0], [30.0, 3.0]]);
    let folder = tempfile::tempdir().unwrap();
    for name in ["copy", "copy.xlsx"] {
        case.write(&folder.path().join(name)).unwrap();
        assert_eq!(read(&folder.path().join(name)).unwrap().0.data(), case.data());
    }
    let excel = "Month;Água Alta;007;=1+1\r\nset/24;10,0;20;30\r\nout/24;1;2;3,0\r\n";
    assert_eq!(averse().write("recent_inflows.csv", excel).case().data(), case.data());
    assert_eq!((full().risks(1), full().recent_inflows()), (vec![Risk::NEUTRAL], Vec::new()));
}

#[test]
fn a_bad_risk_or_past_is_refused_where_it_stands() {
    for (file, from, to, words) in [
        ("case.toml", "alpha = 0.15", "alpha = 15", "15% is written 0.15"),
        ("case.toml", "alpha = 0.15", "alpha = 0", "above 0"),
        ("case.toml", "lambda = 0.4", "lambda = -0.1", "from 0 to 1"),
        ("case.toml", "lambda = 0.4", "lamda = 0.4", "did you mean `lambda`"),
        ("case.toml", "alpha = 0.15", "", "needs both"),
        ("case.toml", "years = 2", "years = 1.5", "not a whole number of years"),
        ("case.toml", "years = 2", "years = 101", "past the limit"),
        ("changes.csv", "lambda,2024-12,2024-12,0.5", "lambda,2024-12,,50", "50% is written 0.5"),
        ("recent_inflows.csv", "2024-10", "2024-11", "must end in the month before the start"),
        ("recent_inflows.csv", "2024-09", "2024-08", "no row for 2024-09"),
        ("recent_inflows.csv", ",20,", ",,", "no value for 2024-09"),
        ("recent_inflows.csv", "Alta", "Atla", "did you mean"),
    ] {
        averse().replace(file, from, to).assert_errors(&[(file, words)]);
    }
}

#[test]
fn a_program_that_outdates_the_recent_inflows_can_solve_but_not_plan() {
    let mut data = averse().case().data().clone();
    (data.settings.start, data.settings.months) = (month("2024-12"), 2);
    let case = Case::new(data).unwrap();
    assert!(case.horizon(None, None).is_ok());
    assert!(case.warnings()[0].message.contains("no plan can be made"));
    assert!(case.plan_horizon(None, 0).unwrap_err().to_string().contains("recent_inflows.csv"));
}

#[test]
fn added_months_repeat_the_last_year_unless_a_change_names_them() {
    let case = changed(&[
        ("cost_1", "2025-03", Some("2025-03"), 7.0),
        ("cost_1", "2025-12", None, 8.0),
        ("cost_1", "2027-05", Some("2027-05"), 9.0),
    ]);
    let (plan, own) = (case.plan_horizon(None, 3).unwrap(), case.horizon(None, None).unwrap());
    assert_eq!(plan.months, 96);
    assert_eq!(plan.inflows, vec![vec![0.0; 96]; 21]);
    assert_eq!(
        (&plan.demand[0][..60], &plan.demand[0][84..]),
        (&own.demand[0][..], &own.demand[0][48..])
    );
    assert!((plan.discount[95] - 1.12_f64.powi(-8)).abs() < 1e-12);
    let usual = own.thermal[0].cost_1.at(0);
    let costs = [60, 62, 64, 71, 74, 76, 88].map(|t| plan.thermal[0].cost_1.at(t));
    assert_eq!(costs, [usual, 7.0, usual, 8.0, 7.0, 9.0, 9.0]);
    assert!(plan.hydro.iter().all(|plant| plant.min_final_volume == Monthly::Constant(0.0)));
    assert_eq!(case.plan_horizon(None, 0).unwrap().hydro, own.hydro);
    // A shorter study is followed by the case's own months.
    assert_eq!(case.plan_horizon(Some(40), 1).unwrap().thermal[0].cost_1.at(50), 7.0);
    assert!(
        case.plan_horizon(Some(61), 1).is_err() && case.plan_horizon(None, usize::MAX).is_err()
    );
}

#[test]
fn a_later_change_that_contradicts_a_repeated_one_is_refused() {
    let case = changed(&[
        ("min_generation", "2021-01", None, 0.0),
        ("min_generation", "2025-03", Some("2025-03"), 5.0),
        ("max_generation", "2026-01", None, 1.0),
    ]);
    let message = case.plan_horizon(None, 1).unwrap_err().to_string();
    assert!(message.contains("in 2026-03, a post-study month"), "{message}");
}
