use std::num::NonZeroUsize;

use tailrace::{Options, Status, study};

use super::*;

#[test]
fn the_84_windows_of_the_example_match_single_solves() {
    let case = tailrace::example();
    let found = study(&case, &StudyOptions::default()).unwrap();
    assert_eq!(found.scenarios.len(), 84);
    for (year, scenario) in (1931..).zip(&found.scenarios) {
        let mut options = Options::default();
        options.inflow_start = Some(format!("{year}-01").parse().unwrap());
        let single = tailrace::solve(&case, &options).unwrap();
        assert_eq!(scenario.inflow_start, single.inflow_start);
        assert_eq!(scenario.status, Status::Optimal, "{year}");
        assert_eq!((scenario.costs, scenario.iterations), (single.costs, single.iterations));
    }
}

#[test]
fn a_long_table_is_each_solves_table_after_its_inflow_start() {
    let (case, folder) = (tailrace::example(), tempfile::tempdir().unwrap());
    let mut options = options(Policy::Foresight, (1953, 1954), 14);
    options.out = Some(folder.path().join("study"));
    study(&case, &options).unwrap();
    let mut expected: BTreeMap<String, String> = BTreeMap::new();
    for start in ["1953-01", "1954-01"] {
        options.solve.inflow_start = Some(start.parse().unwrap());
        let single = folder.path().join(start);
        tailrace::write(&tailrace::solve(&case, &options.solve).unwrap(), &single).unwrap();
        for (name, text) in files(&single).into_iter().filter(|file| file.0.ends_with(".csv")) {
            let (header, rows) = text.split_once('\n').unwrap();
            let table = expected.entry(name).or_insert(format!("inflow_start,{header}\n"));
            table.extend(rows.lines().map(|row| format!("{start},{row}\n")));
        }
    }
    let found = files(&folder.path().join("study"));
    assert!(expected.len() >= 4);
    assert!(expected.iter().all(|(name, text)| found[name] == *text));
    let header = "inflow_start,status,total_cost,deficit_mw_months,iterations,";
    assert!(found["scenarios.csv"].starts_with(header));
}

#[test]
fn files_do_not_depend_on_the_number_of_threads() {
    for policy in [Policy::Foresight, Policy::Rolling] {
        let written = [1, 2, 5].map(|threads| {
            let folder = tempfile::tempdir().unwrap();
            let mut options = options(policy, (1950, 1956), 8);
            options.out = Some(folder.path().into());
            options.threads = NonZeroUsize::new(threads);
            study(&tailrace::example(), &options).unwrap();
            files(folder.path())
        });
        assert!(written[0] == written[1] && written[0] == written[2]);
    }
}

/// With an inflow q the lake gives q + 5 MW on average, the thermal plant up to 50 and the deficit
/// the rest: at q = 20 that is 25 MW for 12 months.
#[test]
fn statistics_worked_by_hand() {
    let case = small_case(&[200.0, 65.0, 20.0, 55.0]);
    let found = study(&case, &StudyOptions::default()).unwrap();
    assert!(found.notes()[0].contains("optimistic"));
    let statistics = found.statistics.unwrap();
    let hours = 12.0 / 0.0036;
    let costs = [0.0, 3000.0, 5000.0 + 25_000.0, 4000.0].map(|hourly| hourly * hours);
    assert_near(statistics.mean_costs.total, costs.iter().sum::<f64>() / 4.0);
    assert_near(statistics.cvar_cost, costs[2]);
    assert_near(statistics.expected_deficit_mw_months, 25.0 * 12.0 / 4.0);
    assert_near(statistics.expected_unserved_mwh, 25.0 * hours / 4.0);
    assert_eq!(statistics.years, [2030]);
    assert_eq!(statistics.subsystems[0].deficit_risk, [0.25]);
    let fan = &statistics.system.marginal_cost;
    assert_near(fan.p50[5], 100.0);
    assert_near(fan.p95[5], 100.0 + 0.85 * 900.0);
    assert_near(statistics.system.thermal.mean.iter().sum(), 12.0 * 120.0 / 4.0);
}

#[test]
fn windows_and_years_follow_the_calendar_month_of_the_study() {
    let case = edited(&small_case(&[200.0, 200.0, 0.0]), |data| {
        data.settings.start = "2030-10".parse().unwrap();
        data.demand.first = data.settings.start;
    });
    let found = study(&case, &StudyOptions::default()).unwrap();
    let labels = Vec::from_iter(found.scenarios.iter().map(|row| row.label()));
    assert_eq!(labels, ["2001-10", "2002-10"]);
    let statistics = found.statistics.unwrap();
    assert_eq!(statistics.years, [2030, 2031]);
    assert_eq!(statistics.system.deficit_risk, [0.0, 0.5]);
}

#[test]
fn a_failed_scenario_is_reported_and_loses_no_other() {
    let case = edited(&small_case(&[65.0, 5.0, 55.0]), |data| data.hydro[0].min_outflow = 30.0);
    let folder = tempfile::tempdir().unwrap();
    let mut options = StudyOptions::default();
    options.out = Some(folder.path().into());
    let found = study(&case, &options).unwrap();
    let statuses = Vec::from_iter(found.scenarios.iter().map(|row| row.status));
    assert_eq!(statuses, [Status::Optimal, Status::Infeasible, Status::Optimal]);
    assert_eq!(found.status(), Status::Infeasible);
    assert!(found.scenarios[1].message.as_ref().unwrap().contains("Lake misses min_outflow"));
    assert!(found.notes()[1].contains("1 of 3"));
    assert_eq!(found.statistics.unwrap().scenarios, 2);
    let written = files(folder.path());
    assert!(written["scenarios.csv"].contains("\n2002-01,infeasible,,,"));
    assert_eq!(written["hydro.csv"].lines().count(), 1 + 2 * 12);

    (options.from, options.to) = (Some(2002), Some(2002));
    assert_eq!(study(&case, &options).unwrap().statistics, None);
    assert_eq!(
        Vec::from_iter(files(folder.path()).into_keys()),
        ["inputs.json", "scenarios.csv", "summary.json"]
    );
}

#[test]
fn a_case_without_hydro_has_one_scenario_under_either_policy() {
    let case = edited(&small_case(&[0.0]), |data| {
        data.hydro.clear();
        data.inflows.columns.clear();
    });
    for policy in [Policy::Foresight, Policy::Rolling] {
        let mut options = StudyOptions::default();
        options.policy = policy;
        let statistics = study(&case, &options).unwrap().statistics.unwrap();
        assert_eq!(statistics.scenarios, 1);
        assert_near(statistics.expected_deficit_mw_months, 600.0);
    }
}

#[test]
fn what_cannot_be_studied_is_refused_before_anything_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |case: &Case, mut options: StudyOptions| {
        options.out = Some(folder.path().join("out"));
        let message = study(case, &options).unwrap_err().to_string();
        assert!(files(folder.path()).is_empty());
        message
    };
    let case = small_case(&[50.0, 50.0, f64::NAN, 50.0]);
    let message = refusal(&case, options(Policy::Foresight, (1990, 1995), 12));
    assert!(message.contains("from 2001 to 2004"), "{message}");
    let message = refusal(&case, options(Policy::Foresight, (2001, 2004), 12));
    assert!(message.contains("2003-01 has a hole"), "{message}");
    let message = refusal(&small_case(&[50.0; 2]), options(Policy::Rolling, (2001, 2001), 12));
    assert!(message.contains("too short for a rolling study"), "{message}");
    let mut bad = options(Policy::Foresight, (2001, 2002), 12);
    bad.solve.tolerance = Some(-1.0);
    assert!(refusal(&case, bad).contains("tolerance"));
}
