//! Building and solving small cases.

use std::ops::ControlFlow;

use tailrace_case::{Block, Case, CaseData, Horizon, Hydro, Line, Month, Subsystem, Thermal};

use crate::{Options, Schedule, Solution, Solver, Status};

/// With months this long, 1 m³/s is 3.6 hm³.
pub const HOURS: f64 = 1000.0;
pub const DEFICIT_COST: f64 = 1000.0;

pub fn month(year: i32, number: u32) -> Month {
    Month::new(year, number).unwrap()
}

/// An undiscounted case with one subsystem, `A`.
pub fn case(demand: &[f64]) -> CaseData {
    let mut data = CaseData::new("test", month(2021, 1), demand.len());
    data.settings.hours_per_month = Some(HOURS);
    subsystem(&mut data, "A", demand);
    data
}

pub fn subsystem(data: &mut CaseData, name: &str, demand: &[f64]) {
    let mut row = Subsystem::default();
    (row.name, row.deficit_cost_1) = (name.into(), DEFICIT_COST);
    data.subsystems.push(row);
    data.demand.columns.push((name.into(), demand.to_vec()));
}

pub fn thermal<'a>(
    data: &'a mut CaseData,
    subsystem: &str,
    capacity: f64,
    cost: f64,
) -> &'a mut Thermal {
    let mut row = Thermal::default();
    (row.name, row.subsystem) = (format!("T{}", data.thermal.len()), subsystem.into());
    (row.max_generation, row.cost_1) = (capacity, cost);
    data.thermal.push_mut(row)
}

/// A run-of-river plant in `A` that makes 1 MW from each of up to 100 m³/s.
pub fn hydro<'a>(data: &'a mut CaseData, name: &str, inflows: &[f64]) -> &'a mut Hydro {
    let mut row = Hydro::default();
    (row.name, row.subsystem) = (name.into(), "A".into());
    (row.max_turbined, row.productivity, row.forebay[0]) = (100.0, 0.01, 100.0);
    data.inflows.columns.push((name.into(), inflows.to_vec()));
    data.hydro.push_mut(row)
}

pub fn line(data: &mut CaseData, (from, to): (&str, &str), (low, high): (f64, f64)) {
    let mut row = Line::default();
    (row.name, row.from, row.to) = (format!("L{}", data.lines.len()), from.into(), to.into());
    (row.min_flow, row.max_flow) = (low, high);
    data.lines.push(row);
}

/// With its blocks, if it has any.
pub fn horizon(data: &CaseData) -> Horizon {
    let case = Case::new(data.clone()).unwrap();
    case.with_blocks(case.has_blocks()).unwrap().horizon(None, None).unwrap()
}

/// Splits every month into blocks, each with its share and its multiple of the month's demands.
pub fn blocks(data: &mut CaseData, split: impl Fn(usize) -> Vec<(f64, f64)>) {
    data.blocks.subsystems = data.demand.columns.iter().map(|column| column.0.clone()).collect();
    for t in 0..data.demand.months() {
        for (index, (share, factor)) in split(t).into_iter().enumerate() {
            let demand = data.demand.columns.iter().map(|column| factor * column.1[t]).collect();
            data.blocks.rows.push(Block::new(
                data.settings.start + t,
                index.to_string(),
                share,
                demand,
            ));
        }
    }
}

/// The built-in example, with the inflows from January of `year`.
pub fn example(year: i32) -> Horizon {
    tailrace_case::example().horizon(None, Some(month(year, 1))).unwrap()
}

pub fn solve_with(horizon: &Horizon, options: &Options) -> Solution {
    Solver::default().solve(horizon, options, &mut |_| ControlFlow::Continue(())).unwrap()
}

/// The optimal cost and schedule.
#[track_caller]
pub fn optimum(horizon: &Horizon) -> (f64, Schedule) {
    let solution = solve_with(horizon, &Options::default());
    assert_eq!(
        solution.status,
        Status::Optimal,
        "{:?} {:?}",
        solution.conflicts,
        solution.log.last()
    );
    (solution.costs.unwrap().total, solution.schedule.unwrap())
}

/// Solves `data`, whose optimal cost is `HOURS` times `hourly`.
#[track_caller]
pub fn assert_costs(data: &CaseData, hourly: f64) -> Schedule {
    let (cost, schedule) = optimum(&horizon(data));
    assert!(
        (cost / HOURS - hourly).abs() <= 1e-6 * hourly.abs().max(1.0),
        "{} is not {hourly}",
        cost / HOURS
    );
    schedule
}

#[track_caller]
pub fn assert_near(actual: &[f64], expected: &[f64]) {
    let near = |(a, e): (&f64, &f64)| (a - e).abs() <= 1e-3 + 1e-5 * e.abs();
    assert!(
        actual.len() == expected.len() && actual.iter().zip(expected).all(near),
        "{actual:?} is not {expected:?}"
    );
}
