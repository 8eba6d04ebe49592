//! Drawn inflows, through the library.

use std::fs;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;

use tailrace::{
    Case, CaseData, Error, InflowOptions, Inflows, Output, Risk, StudyOptions, inflows,
    inflows_observed,
};

fn options(scenarios: usize, months: usize) -> InflowOptions {
    let mut options = InflowOptions::default();
    (options.scenarios, options.months) = (scenarios, Some(months));
    options
}

/// The example with its first `years` years of record, edited.
fn example(years: usize, edit: impl FnOnce(&mut CaseData)) -> Case {
    let mut data = tailrace::example().data().clone();
    data.settings.inflow_start = Some(data.inflows.first + 12);
    data.settings.months = 12;
    data.recent_inflows.columns.clear();
    data.inflows.columns.iter_mut().for_each(|column| column.1.truncate(12 * years));
    edit(&mut data);
    Case::new(data).unwrap()
}

/// The recorded and the drawn value of one of the system's statistics.
fn figure(drawn: &Inflows, statistic: &str, months: Option<usize>) -> (f64, f64) {
    let mut rows = drawn.statistics.iter();
    let row = rows.find(|row| row.statistic == statistic && row.months == months).unwrap();
    (row.recorded.unwrap_or(f64::NAN), row.drawn.unwrap_or(f64::NAN))
}

fn assert_faithful(deck: &str) {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    if !shared.is_dir() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "../shared is absent");
        // Unlike `eprintln!`, this is not captured.
        let _ = writeln!(std::io::stderr(), "skipped: ../shared is absent");
        return;
    }
    let case = tailrace::load(shared.join("newave").join(deck)).unwrap().case;
    let mut options = options(1000, 60);
    options.trend = false;
    let drawn = inflows(&case, &options).unwrap();
    let assert_within = |share: f64, statistic, months| {
        let (recorded, drawn) = figure(&drawn, statistic, months);
        assert!(
            (drawn / recorded - 1.0).abs() < share,
            "{statistic} {months:?}: {drawn} {recorded}"
        );
    };
    assert_within(0.03, "energy_mean", None);
    [1, 12, 36].into_iter().for_each(|span| assert_within(0.15, "energy_deviation", Some(span)));
    assert_within(0.3, "negative_increments", None);
    for lead in [1, 3] {
        assert!(figure(&drawn, "hindcast_skill", Some(lead)).1 > 0.0);
        let cover = figure(&drawn, "hindcast_cover", Some(lead)).1;
        assert!((0.85..=0.95).contains(&cover), "{cover}");
    }
    for row in drawn.statistics.iter().filter(|row| row.statistic == "inflow_mean") {
        let (recorded, drawn) = (row.recorded.unwrap(), row.drawn.unwrap());
        assert!((drawn - recorded).abs() <= 0.1 * recorded + 1e-9, "{row:?}");
    }
    assert!(drawn.series.iter().flatten().flatten().all(|flow| *flow >= 0.0));
}

#[test]
fn the_model_is_faithful_to_the_deck_of_2018() {
    assert_faithful("2018-01");
}

#[test]
fn the_model_is_faithful_to_the_deck_of_2023() {
    assert_faithful("2023-10");
}

#[test]
fn the_model_is_faithful_to_the_deck_of_2025() {
    assert_faithful("2025-06");
}

#[test]
fn a_dry_past_and_aversion_both_lower_the_draws_and_are_noted() {
    let case = example(30, |data| {
        data.recent_inflows.first = "2020-10".parse().unwrap();
        let halved = |(name, record): &(String, Vec<f64>)| {
            let mean = |month| record.iter().skip(month).step_by(12).sum::<f64>() / 30.0;
            (name.clone(), (9..12).map(|month| 0.5 * mean(month)).collect())
        };
        data.recent_inflows.columns = data.inflows.columns.iter().map(halved).collect();
    });
    let mut options = options(200, 3);
    let dry = inflows(&case, &options).unwrap();
    let recent = dry.recent.as_ref().unwrap();
    assert_eq!((recent.first.to_string(), recent.system.monthly.len()), ("2020-10".into(), 3));
    assert!(recent.subsystems.iter().all(|area| (area.overall - 0.5).abs() < 1e-9));
    assert!(dry.energy.mean[0] < 0.85 * dry.mean_energy[0]);
    assert!(dry.notes().concat().contains("50% of their mean"));

    options.trend = false;
    let usual = inflows(&case, &options).unwrap();
    assert!(
        usual.recent.is_none() && (usual.energy.mean[0] / usual.mean_energy[0] - 1.0).abs() < 0.01
    );
    options.risk = Some(Risk { alpha: 0.25, lambda: 0.35 });
    let averse = inflows(&case, &options).unwrap();
    assert!(averse.energy.mean[2] < 0.92 * usual.energy.mean[2]);
    assert!(averse.notes().concat().contains("drier than a forecast"));
}

#[test]
fn the_series_written_are_those_of_a_synthetic_study() {
    let case = example(15, |data| {
        (data.hydro[0].name, data.inflows.columns[0].0) = ("=A, b".into(), "=A, b".into());
    });
    let folder = tempfile::tempdir().unwrap();
    for _ in 0..2 {
        let mut output = Output::new(folder.path()).unwrap();
        output.add_inflows(&inflows(&case, &options(3, 12)).unwrap()).unwrap();
        assert_eq!(output.commit().unwrap(), ["series.csv", "statistics.csv"]);
    }
    let statistics = fs::read_to_string(folder.path().join("statistics.csv")).unwrap();
    assert!(statistics.contains("\nenergy_deviation,,,,12,"));
    let series = folder.path().join("series.csv");
    assert!(fs::read_to_string(&series).unwrap().starts_with("scenario,month,\"'=A, b\","));
    let (mut read, mut drawn) = (StudyOptions::default(), StudyOptions::default());
    (read.series, drawn.synthetic) = (Some(series), Some(3));
    let [read, drawn] = [read, drawn].map(|options| tailrace::study(&case, &options).unwrap());
    assert_eq!((read.scenarios.len(), &read.scenarios), (3, &drawn.scenarios));
}

#[test]
fn cancelling_leaves_no_file() {
    let (case, folder) = (example(15, |_| {}), tempfile::tempdir().unwrap());
    let stop = |now: tailrace::study::Progress| match now.done {
        0..2 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    assert!(matches!(inflows_observed(&case, &options(5, 2), stop), Err(Error::Cancelled)));
    let mut output = Output::new(folder.path().join("out")).unwrap();
    let written = output.add_inflows_observed(&inflows(&case, &options(5, 2)).unwrap(), stop);
    assert!(matches!(written, Err(Error::Cancelled)));
    drop(output);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn bad_records_and_options_are_named() {
    let refusal = |case: &Case, edit: fn(&mut InflowOptions)| {
        let mut options = options(5, 12);
        edit(&mut options);
        inflows(case, &options).unwrap_err().to_string()
    };
    let (sound, short) = (example(15, |_| {}), example(9, |_| {}));
    let holed = example(15, |data| data.inflows.columns[0].1[100..102].fill(f64::NAN));
    for (message, expected) in [
        (refusal(&short, |_| {}), "inflows.csv: the record is too short"),
        (
            refusal(&holed, |_| {}),
            "inflows.csv, row 102, column `Furnas`: there is no value for 1939-05",
        ),
        (refusal(&sound, |it| it.order = 6), "at order 6 it needs 16 whole years, and has 15"),
        (refusal(&sound, |it| it.order = 12), "--order must be from 0 to 11"),
        (refusal(&sound, |it| it.openings = 201), "--openings must be from 0 to 200"),
        (refusal(&sound, |it| it.scenarios = 0), "from 1 to 100000"),
        (refusal(&sound, |it| it.scenarios = usize::MAX), "from 1 to 100000"),
        (refusal(&sound, |it| (it.scenarios, it.months) = (100_000, Some(2400))), "in memory"),
        (refusal(&sound, |it| it.months = Some(0)), "--months must be from 1"),
        (refusal(&sound, |it| it.risk = Some(Risk { alpha: 15.0, lambda: 0.4 })), "not in percent"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn what_the_model_leaves_out_or_changes_is_said() {
    let case = example(11, |data| {
        data.inflows.columns[1].1[..5].fill(f64::NAN);
        data.inflows.columns[0].1[50] = -3.0;
    });
    let drawn = inflows(&case, &options(2, 2)).unwrap();
    let warnings = drawn.warnings.concat();
    assert!(warnings.contains("only from 1931-06 to 1941-12"), "{warnings}");
    assert!(warnings.contains("`Furnas`: the inflow model takes negative"), "{warnings}");
    // Ten years leave none to spare.
    assert!(drawn.record_years == 10 && figure(&drawn, "hindcast_skill", Some(1)).1.is_nan());
}

#[test]
fn a_case_without_hydro_plants_has_empty_scenarios() {
    let case = example(15, |data| (data.hydro, data.inflows.columns) = (Vec::new(), Vec::new()));
    let mut options = options(2, 3);
    options.openings = 20;
    let drawn = inflows(&case, &options).unwrap();
    assert_eq!((drawn.series, drawn.energy.mean), (vec![Vec::new(); 2], vec![0.0; 3]));
}
