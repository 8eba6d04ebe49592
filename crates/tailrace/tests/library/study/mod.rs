//! Studies, through the library.

mod drawn;
mod foresight;
mod resume;
mod rolling;

use std::collections::BTreeMap;
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use tailrace::study::{Outcome, Plan, Worker};
use tailrace::{Case, CaseData, Hydro, Policy, StudyOptions, Subsystem, Thermal};

fn options(policy: Policy, years: (i32, i32), months: usize) -> StudyOptions {
    let mut options = StudyOptions::default();
    options.policy = policy;
    (options.from, options.to) = (Some(years.0), Some(years.1));
    options.solve.months = Some(months);
    options
}

fn edited(case: &Case, edit: impl FnOnce(&mut CaseData)) -> Case {
    let mut data = case.data().clone();
    edit(&mut data);
    Case::new(data).unwrap()
}

/// One lake that yields 1 MW per m³/s, a thermal plant of 50 MW at 100, a demand of 100 MW and a
/// deficit at 1,000. One m³/s for a month is 1 hm³. Each year from 2001 has a steady inflow.
fn small_case(yearly_inflows: &[f64]) -> Case {
    let mut data = CaseData::new("Small", "2030-01".parse().unwrap(), 12);
    data.settings.hours_per_month = Some(1.0 / 0.0036);
    data.settings.inflow_start = Some("2001-01".parse().unwrap());
    let mut subsystem = Subsystem::default();
    (subsystem.name, subsystem.deficit_cost_1) = ("Grid".into(), 1000.0);
    let mut hydro = Hydro::default();
    (hydro.name, hydro.subsystem) = ("Lake".into(), "Grid".into());
    (hydro.max_volume, hydro.initial_volume) = (100.0, 60.0);
    (hydro.max_turbined, hydro.productivity, hydro.forebay[0]) = (100.0, 0.01, 100.0);
    let mut thermal = Thermal::default();
    (thermal.name, thermal.subsystem) = ("Gas".into(), "Grid".into());
    (thermal.max_generation, thermal.cost_1) = (50.0, 100.0);
    (data.subsystems, data.hydro, data.thermal) = (vec![subsystem], vec![hydro], vec![thermal]);
    data.demand.columns = vec![("Grid".into(), vec![100.0; 12])];
    data.inflows.first = "2001-01".parse().unwrap();
    let record = yearly_inflows.iter().flat_map(|&inflow| [inflow; 12]);
    data.inflows.columns = vec![("Lake".into(), record.collect())];
    Case::new(data).unwrap()
}

fn run_one(case: &Case, options: &StudyOptions, plan: &Plan, index: usize) -> Outcome {
    let scenario = plan.scenario(index).unwrap();
    let proceed = || ControlFlow::Continue(());
    Worker::default().run(case, options, &scenario, proceed).unwrap()
}

/// Every file of `folder`, by name.
fn files(folder: &Path) -> BTreeMap<String, String> {
    let read = |entry: std::io::Result<fs::DirEntry>| {
        let entry = entry.unwrap();
        let text = String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).into_owned();
        (entry.file_name().into_string().unwrap(), text)
    };
    fs::read_dir(folder).unwrap().map(read).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    let tolerance = 1e-4 * expected.abs().max(1.0);
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}
