//! Plans under uncertain inflows.

use std::fmt::Write;
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tailrace::plan::{MAX_SCENARIOS, Plan};
use tailrace::{Case, CaseData, Error, Month, Options, Output, PlanOptions, Risk, Status};

/// The example after `edit`.
fn edited(edit: impl FnOnce(&mut CaseData)) -> Case {
    let mut data = tailrace::example().data().clone();
    edit(&mut data);
    Case::new(data).unwrap()
}

/// The example, each lake starting at `share` of its useful volume.
fn starting_at(share: f64) -> Case {
    edited(|data| {
        for plant in &mut data.hydro {
            plant.initial_volume = plant.min_volume + share * (plant.max_volume - plant.min_volume);
        }
    })
}

/// A file in `folder` with a scenario of `months` months from January of each of `years`.
fn series(folder: &Path, years: &[i32], months: usize) -> PathBuf {
    let case = tailrace::example();
    let record = &case.data().inflows;
    let mut text = "scenario,month,name,inflow\n".to_owned();
    for (place, year) in years.iter().enumerate() {
        let first: Month = format!("{year}-01").parse().unwrap();
        for (name, flows) in &record.columns {
            for (t, flow) in flows[(first - record.first) as usize..][..months].iter().enumerate() {
                writeln!(text, "{year}/{place},{},{name},{flow}", first + t).unwrap();
            }
        }
    }
    let path = folder.join("years.csv");
    fs::write(&path, text).unwrap();
    path
}

fn of_years(folder: &Path, years: &[i32], months: usize) -> PlanOptions {
    let mut options = PlanOptions::default();
    (options.series, options.solve.months) = (Some(series(folder, years, months)), Some(months));
    options
}

fn drawn() -> PlanOptions {
    let mut options = PlanOptions::default();
    (options.scenarios, options.solve.months) = (Some(8), Some(12));
    options
}

#[track_caller]
fn optimal(case: &Case, options: &PlanOptions) -> Plan {
    let plan = tailrace::plan(case, options).unwrap();
    assert_eq!(plan.status, Status::Optimal, "{:?}", plan.advice);
    plan
}

fn prices(plan: &Plan) -> Vec<f64> {
    let subsystems = &plan.first_month.as_ref().unwrap().subsystems;
    subsystems.iter().map(|row| row.marginal_cost[0]).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

/// The references are Ipopt's, on the whole problem at once.
#[test]
fn a_plan_of_series_is_the_optimum_that_ipopt_finds() {
    let folder = tempfile::tempdir().unwrap();
    let references: [(f64, usize, &[i32], f64, f64); 2] = [
        (0.5, 36, &[1934, 1944, 1953, 1963, 1968, 1977, 1999, 2012], 46_319_511_057.0, 1402.7),
        (0.3, 24, &[1933, 1940, 1954, 1955, 1970, 1985], 73_149_715_679.0, 1868.4),
    ];
    for (share, months, years, cost, price) in references {
        let plan = optimal(&starting_at(share), &of_years(folder.path(), years, months));
        assert_near(plan.expected_cost.unwrap(), cost, 1e-4);
        assert_near(plan.expected_costs.unwrap().total, cost, 1e-4);
        assert_near(prices(&plan).into_iter().fold(0.0, f64::max), price, 0.02);
        assert!(plan.prices.is_none() && plan.drawing.is_none());
    }
}

#[test]
fn a_plan_of_identical_scenarios_is_a_solve() {
    let (case, folder) = (starting_at(0.5), tempfile::tempdir().unwrap());
    let mut options = Options::default();
    (options.inflow_start, options.months) = (Some("1953-01".parse().unwrap()), Some(24));
    let solution = tailrace::solve(&case, &options).unwrap();
    for copies in [1, 3] {
        let plan = optimal(&case, &of_years(folder.path(), &vec![1953; copies], 24));
        assert_near(plan.expected_cost.unwrap(), solution.costs.unwrap().total, 1e-6);
        let subsystems = &solution.schedule.as_ref().unwrap().subsystems;
        for ((price, error), row) in
            prices(&plan).iter().zip(&plan.marginal_cost_error).zip(subsystems)
        {
            assert_near(*price, row.marginal_cost[0], 1e-3);
            assert_eq!(error.map(|error| error < 1e-3 * price), (copies > 1).then_some(true));
        }
    }
}

#[test]
fn scenarios_share_the_first_month_and_its_mean_inflow() {
    let (case, folder) = (starting_at(0.5), tempfile::tempdir().unwrap());
    let mut options = of_years(folder.path(), &[1931, 1932], 12);
    options.paths = true;
    let plan = optimal(&case, &options);
    let record = &case.data().inflows.columns[0].1;
    let first = plan.first_month.as_ref().unwrap();
    for (path, second_month) in plan.paths.iter().zip([record[1], record[13]]) {
        assert_eq!(path.inflows[0][..2], [(record[0] + record[12]) / 2.0, second_month]);
        let schedule = path.solution.schedule.as_ref().unwrap();
        for (own, shared) in schedule.hydro.iter().zip(&first.hydro) {
            assert_eq!(
                (&own.volume[..1], &own.turbined[..1]),
                (&shared.volume[..], &shared.turbined[..])
            );
        }
    }
    assert_eq!(plan.paths.len(), 2);
}

#[test]
fn post_study_years_are_planned_and_left_out_of_the_outlook() {
    let case = edited(|data| (data.settings.months, data.settings.post_study_years) = (12, 1));
    let mut options = drawn();
    options.paths = true;
    let plan = optimal(&case, &options);
    assert_eq!((plan.months, plan.post_study_years, plan.paths[0].solution.months), (12, 1, 24));
    let tables = plan.tables();
    let rows = |name| tables.iter().find(|table| table.name == name).unwrap().rows();
    assert_eq!(["percentiles", "energy_percentiles"].map(rows), [12 * 4 * 3, 12 * 4 * 4]);
    assert_eq!(tables[0].rows(), case.data().hydro.len());

    // Series that end with the study go on with their mean, and the plan says so.
    let folder = tempfile::tempdir().unwrap();
    let mut options = of_years(folder.path(), &[1931, 1932], 12);
    options.paths = true;
    let plan = optimal(&case, &options);
    let record = &case.data().inflows.columns[0].1;
    assert_eq!(plan.paths[1].inflows[0][14], (record[2] + record[14]) / 2.0);
    assert!(plan.warnings[0].contains("mean of each calendar month"), "{:?}", plan.warnings);
}

#[test]
fn a_seed_gives_one_plan_on_any_threads_and_aversion_raises_its_price() {
    let case = starting_at(0.5);
    let run = |threads: usize, seed, risk| {
        let mut options = drawn();
        (options.threads, options.seed, options.risk) = (threads.try_into().ok(), Some(seed), risk);
        options.paths = true;
        let mut plan = optimal(&case, &options);
        plan.solve_seconds = 0.0;
        plan.paths.iter_mut().for_each(|path| path.solution.solve_seconds = 0.0);
        plan
    };
    let plan = run(1, 7, None);
    assert!(plan == run(3, 7, None));
    assert_ne!(plan.expected_cost, run(1, 8, None).expected_cost);
    assert!(plan.prices.is_some());
    let averse = run(2, 7, Some(Risk { alpha: 0.15, lambda: 0.4 }));
    assert!(prices(&averse)[0] > prices(&plan)[0]);
    let says_drier = |plan: &Plan| plan.notes().iter().any(|note| note.contains("drier"));
    assert!(says_drier(&averse) && !says_drier(&plan));
}

#[test]
fn a_scenario_without_a_schedule_is_named_unless_its_limits_are_priced() {
    // Furnas can release 1,000 m³/s for a year in the wetter years only.
    let case = edited(|data| data.hydro[0].min_outflow = 1000.0);
    let folder = tempfile::tempdir().unwrap();
    let mut options = of_years(folder.path(), &[1983, 1954, 1983], 12);
    let plan = tailrace::plan(&case, &options).unwrap();
    let failed = plan.failed.as_ref().unwrap();
    assert_eq!((plan.status, failed.scenario.as_str()), (Status::Infeasible, "1954/1"));
    assert!(failed.conflicts.iter().any(|conflict| conflict.name == "Furnas"));
    assert!(plan.expected_cost.is_none() && plan.tables().is_empty());
    options.priced = true;
    assert!(optimal(&case, &options).expected_costs.unwrap().penalty > 0.0);
}

#[test]
fn a_case_without_hydro_plants_is_planned_at_its_merit_order() {
    let case = edited(|data| {
        data.hydro.clear();
        data.inflows.columns.clear();
    });
    let mut options = Options::default();
    options.months = Some(12);
    let solved = tailrace::solve(&case, &options).unwrap().costs.unwrap().total;
    assert_near(optimal(&case, &drawn()).expected_cost.unwrap(), solved, 1e-6);
}

#[test]
fn choices_that_cannot_apply_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let short = Some(series(folder.path(), &[1931, 1932], 6));
    let refused = |edit: &dyn Fn(&mut PlanOptions), cause: &str| {
        let mut options = drawn();
        edit(&mut options);
        let message = tailrace::plan(&tailrace::example(), &options).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    };
    refused(&|it| it.scenarios = Some(0), "1 to 10000");
    refused(&|it| it.scenarios = Some(MAX_SCENARIOS + 1), "1 to 10000");
    refused(&|it| it.risk = Some(Risk { alpha: 15.0, lambda: 40.0 }), "not in percent");
    refused(&|it| it.solve.inflow_start = "1952-01".parse().ok(), "no inflow_start");
    refused(&|it| it.solve.tolerance = Some(9.0), "tolerance");
    refused(&|it| it.post_years = Some(usize::MAX), "post");
    refused(&|it| (it.series, it.seed) = (short.clone(), Some(1)), "--scenarios, --seed cannot");
    refused(&|it| (it.series, it.scenarios) = (short.clone(), None), "6 of the 12 months");
    if cfg!(target_os = "linux") {
        // Some terabytes.
        let case = edited(|data| {
            let coal = data.thermal[0].clone();
            data.thermal.extend((0..9000).map(|number| {
                let mut twin = coal.clone();
                twin.name = format!("twin {number}");
                twin
            }));
        });
        let mut options = drawn();
        (options.scenarios, options.post_years) = (Some(MAX_SCENARIOS), Some(100));
        let message = tailrace::plan(&case, &options).unwrap_err().to_string();
        assert!(message.contains("GB of memory"), "{message}");
    }
}

#[test]
fn an_observer_sees_progress_rise_and_can_cancel() {
    let (case, mut seen) = (tailrace::example(), Vec::new());
    let watched = tailrace::plan_observed(&case, &drawn(), |now| {
        seen.push(now.percent);
        ControlFlow::Continue(())
    });
    assert!(watched.is_ok() && seen.is_sorted() && seen[0] == 0 && seen[seen.len() - 1] > 50);
    let cancelled = tailrace::plan_observed(&case, &drawn(), |now| match now.iteration {
        Some(_) => ControlFlow::Break(()),
        None => ControlFlow::Continue(()),
    });
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}

#[test]
fn paths_come_and_go_with_their_plan_and_spare_the_users_files() {
    let (case, folder) = (tailrace::example(), tempfile::tempdir().unwrap());
    let (out, mut options) = (folder.path().join("out"), drawn());
    let bare = optimal(&case, &options);
    options.paths = true;
    let whole = optimal(&case, &options);
    let write = |plan: &Plan, verdict: ControlFlow<()>| {
        let mut output = Output::new(&out)?;
        output.add_plan(&case, plan, |_| verdict)?;
        output.commit()
    };
    let (proceed, stop) = (ControlFlow::Continue(()), ControlFlow::Break(()));
    assert!(matches!(write(&whole, stop), Err(Error::Cancelled)) && !out.exists());
    write(&whole, proceed).unwrap();
    write(&whole, proceed).unwrap();

    // Its series give the same plan again, but not into the folder that they would leave.
    let mut again = PlanOptions::default();
    (again.series, again.priced) = (Some(out.join("paths/series.csv")), true);
    again.solve.months = Some(12);
    assert_eq!(optimal(&case, &again).expected_cost, whole.expected_cost);
    assert!(Output::for_plan(&out, &again).unwrap_err().to_string().contains("would replace"));

    write(&bare, proceed).unwrap();
    assert!(!out.join("paths").exists());
    fs::create_dir(out.join("paths")).unwrap();
    fs::write(out.join("paths/series.csv"), "scenario,month,mine\n").unwrap();
    assert!(Output::for_plan(&out, &options).is_err() && write(&whole, proceed).is_err());
    assert_eq!(fs::read_to_string(out.join("summary.json")).unwrap(), bare.summary());
    write(&bare, proceed).unwrap();
    assert!(out.join("paths/series.csv").is_file());
}
