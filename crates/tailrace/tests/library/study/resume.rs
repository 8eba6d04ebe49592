use std::num::NonZeroUsize;

use serde::{Serialize, de::DeserializeOwned};
use tailrace::{Error, study};
use tempfile::TempDir;

use super::*;

const JOURNAL: &str = "unfinished-study.bin";

fn into_folder() -> (Case, StudyOptions, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let mut options = options(Policy::Foresight, (1950, 1955), 8);
    options.out = Some(folder.path().into());
    (tailrace::example(), options, folder)
}

fn uninterrupted() -> BTreeMap<String, String> {
    let (case, options, folder) = into_folder();
    study(&case, &options).unwrap();
    files(folder.path())
}

fn interrupt(case: &Case, options: &StudyOptions, done: &[usize]) {
    let plan = Plan::new(case, options).unwrap();
    for &index in done {
        plan.record(&run_one(case, options, &plan, index)).unwrap();
    }
}

fn sent<T: Serialize + DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

#[test]
fn outcomes_may_be_run_elsewhere_and_recorded_in_any_order_or_twice() {
    let (case, options, folder) = into_folder();
    let plan = Plan::new(&case, &options).unwrap();
    let mut worker = Worker::default();
    for index in [4, 1, 5, 1, 0, 3, 2] {
        let scenario = sent(&plan.scenario(index).unwrap());
        let outcome = worker.run(&case, &sent(&options), &scenario, || ControlFlow::Continue(()));
        plan.record(&sent(&outcome.unwrap())).unwrap();
    }
    let found = plan.finish().unwrap();
    assert_eq!(sent(&found), found);
    assert!(files(folder.path()) == uninterrupted());
}

#[test]
fn a_plan_takes_no_outcome_of_another_and_does_not_finish_early() {
    let case = tailrace::example();
    let [ours, theirs] = [1950, 1960].map(|year| options(Policy::Foresight, (year, year), 3));
    let foreign = run_one(&case, &theirs, &Plan::new(&case, &theirs).unwrap(), 0);
    let plan = Plan::new(&case, &ours).unwrap();
    assert!(plan.record(&foreign).is_err() && plan.scenario(1).is_err());
    assert!(plan.finish().unwrap_err().to_string().contains("only 0 of"));
}

#[test]
fn an_interrupted_study_resumes_where_it_stopped_and_does_not_look_finished() {
    let (case, mut options, folder) = into_folder();
    study(&case, &options).unwrap();
    interrupt(&case, &options, &[3, 0, 4]);
    assert_eq!(Vec::from_iter(files(folder.path()).into_keys()), [JOURNAL]);
    // As a kill would leave it: the last entry half written, and results half gathered.
    let journal = fs::File::options().write(true).open(folder.path().join(JOURNAL)).unwrap();
    journal.set_len(journal.metadata().unwrap().len() - 1000).unwrap();
    fs::create_dir(folder.path().join(".tailrace-partial-1")).unwrap();

    options.threads = NonZeroUsize::new(3);
    assert_eq!(Plan::new(&case, &options).unwrap().pending(), [1, 2, 4, 5]);
    study(&case, &options).unwrap();
    assert!(files(folder.path()) == uninterrupted());
}

#[test]
fn the_observer_can_cancel_and_what_had_ended_is_kept() {
    let (case, mut options, _folder) = into_folder();
    (options.policy, options.from, options.to) = (Policy::Rolling, None, None);
    let plan = Plan::new(&case, &options).unwrap();
    let ran = plan.run(|progress| match progress.done {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    assert!(matches!(ran, Err(Error::Cancelled)));
    let progress = plan.progress();
    assert!((1..progress.total).contains(&progress.done));
    drop(plan);
    assert_eq!(Plan::new(&case, &options).unwrap().progress(), progress);
}

#[test]
fn resuming_on_a_changed_case_or_options_is_refused_with_the_remedy() {
    let (case, options, folder) = into_folder();
    interrupt(&case, &options, &[0]);
    let before = files(folder.path());
    let refusal = |case: &Case, edit: fn(&mut StudyOptions)| {
        let mut options = options.clone();
        edit(&mut options);
        let message = study(case, &options).unwrap_err().to_string();
        assert!(message.contains("--restart") && files(folder.path()) == before);
        message
    };
    let dearer = edited(&case, |data| data.thermal[3].cost_1 += 1e-9);
    let wetter = edited(&case, |data| data.inflows.columns[5].1[240] += 1.0);
    for changed in [&dearer, &wetter] {
        assert!(refusal(changed, |_| {}).contains("the case has changed"));
    }
    assert!(refusal(&case, |o| o.policy = Policy::Rolling).contains("--policy was foresight"));
    assert!(refusal(&case, |o| o.priced = true).contains("--priced was false"));
    assert!(refusal(&case, |o| o.to = Some(1956)).contains("--to was 1955"));
    assert!(refusal(&case, |o| o.solve.months = Some(9)).contains("--months was 8"));
    assert!(refusal(&case, |o| o.solve.tolerance = Some(0.1)).contains("--tolerance was unset"));

    let mut afresh = options.clone();
    afresh.restart = true;
    assert_eq!(Plan::new(&dearer, &afresh).unwrap().progress().done, 0);
}

#[test]
fn a_folder_takes_one_study_at_a_time_and_keeps_the_users_files() {
    let (case, options, folder) = into_folder();
    let running = Plan::new(&case, &options).unwrap();
    assert!(study(&case, &options).unwrap_err().to_string().contains("another study"));
    drop(running);
    fs::write(folder.path().join("risk.csv"), "my own notes").unwrap();
    assert!(study(&case, &options).unwrap_err().to_string().contains("risk.csv"));
    assert_eq!(files(folder.path())["risk.csv"], "my own notes");
}

#[test]
fn the_users_series_travel_with_their_scenario_and_cannot_change_under_a_resume() {
    let (folder, case) = (tempfile::tempdir().unwrap(), small_case(&[50.0; 3]));
    let series = folder.path().join("series.csv");
    let write = |last: u32| {
        let text = format!("scenario,month,Lake\na,2030-01,10\nb,2030-01,{last}\n");
        fs::write(&series, text).unwrap();
    };
    let mut options = StudyOptions::default();
    (options.policy, options.solve.months) = (Policy::Rolling, Some(1));
    (options.series, options.out) = (Some(series.clone()), Some(folder.path().join("out")));
    write(20);
    interrupt(&case, &options, &[0]);
    write(21);
    let message = study(&case, &options).unwrap_err().to_string();
    assert!(message.contains("--series scenarios have changed"), "{message}");

    write(20);
    let plan = Plan::new(&case, &options).unwrap();
    assert_eq!(plan.pending(), [1]);
    let scenario = sent(&plan.scenario(1).unwrap());
    fs::remove_file(&series).unwrap();
    let outcome = Worker::default().run(&case, &options, &scenario, || ControlFlow::Continue(()));
    plan.record(&sent(&outcome.unwrap())).unwrap();
    let statistics = plan.finish().unwrap().statistics.unwrap();
    assert_near(statistics.system.thermal.mean[0], 25.0);
}

/// The first line of a journal as format 1 was first written. Never edit it.
const FORMAT_1: &str = r#"{"format":1,"release":"0.1.0","case":10787803977119086977,"series":null,"options":{"barrier":"log","centring":null,"deficit_cost":"tiers","from":1950,"hessian":null,"inflow_start":null,"initial_barrier":null,"max_iterations":null,"method":"default","months":60,"policy":"rolling","priced":true,"start":null,"time_limit":null,"to":1990,"tolerance":null}}"#;

#[test]
fn a_study_interrupted_before_cases_had_a_risk_resumes() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(JOURNAL), format!("{FORMAT_1}\na torn entry")).unwrap();
    let mut options = options(Policy::Rolling, (1950, 1990), 60);
    options.out = Some(folder.path().into());
    // A study of windows reads no risk.
    let case = edited(&tailrace::example(), |data| data.settings.risk.lambda = 0.5);
    assert_eq!(Plan::new(&case, &options).unwrap().pending().len(), 41);
}

/// The fixture is frozen: the first release wrote it, for `study --from 1953 --to 1955 --months 2
/// --priced`, and it is cut within the third scenario.
#[test]
fn scenarios_kept_in_format_1_are_not_run_again_and_gain_todays_columns() {
    const KEPT: &[u8] = include_bytes!("journal-format-1.bin");
    let (case, [old, new]) = (tailrace::example(), [(); 2].map(|()| tempfile::tempdir().unwrap()));
    fs::write(old.path().join(JOURNAL), KEPT).unwrap();
    let mut options = options(Policy::Foresight, (1953, 1955), 2);
    (options.priced, options.out) = (true, Some(old.path().into()));
    let other = edited(&case, |data| data.thermal[0].cost_1 += 1.0);
    let message = study(&other, &options).unwrap_err().to_string();
    assert!(message.contains("the case has changed"), "{message}");
    assert_eq!(fs::read(old.path().join(JOURNAL)).unwrap(), KEPT);

    assert_eq!(Plan::new(&case, &options).unwrap().pending(), [2]);
    let resumed = study(&case, &options).unwrap().statistics.unwrap();
    options.out = Some(new.path().into());
    let fresh = study(&case, &options).unwrap().statistics.unwrap();
    assert_near(resumed.mean_costs.total, fresh.mean_costs.total);
    assert_near(resumed.system.ena.mean[1], fresh.system.ena.mean[1]);
    let shapes = |folder: &TempDir| {
        let tables = files(folder.path()).into_iter().filter(|file| file.0.ends_with(".csv"));
        let cells = |text: &str| Vec::from_iter(text.lines().map(|row| row.split(',').count()));
        Vec::from_iter(tables.map(|(name, text)| (name, cells(&text), text.matches(",,").count())))
    };
    assert_eq!(shapes(&old), shapes(&new));
}

#[test]
fn why_a_scenario_stopped_and_its_unbroken_ties_reach_the_reader() {
    let (case, mut options, folder) = into_folder();
    options.to = Some(1951);
    let plan = Plan::new(&case, &options).unwrap();
    let mut tied = serde_json::json!(run_one(&case, &options, &plan, 0));
    tied["solution"]["unbroken_ties"] = true.into();
    plan.record(&serde_json::from_value(tied).unwrap()).unwrap();
    options.solve.max_iterations = Some(1);
    plan.record(&run_one(&case, &options, &plan, 1)).unwrap();
    let notes = plan.finish().unwrap().notes().join("\n");
    assert!(notes.contains("In 1 of 2 scenarios: The schedule that an operator"), "{notes}");
    let rows = &files(folder.path())["scenarios.csv"];
    assert!(rows.contains(",,true\n") && rows.ends_with(",iteration_limit,false\n"), "{rows}");
}
