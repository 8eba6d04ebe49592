//! The summary of a solve, for a planner at a terminal.

use std::collections::{BTreeMap, BTreeSet};

use tailrace::{
    Case, Conflict, Costs, Limit, Month, Schedule, Solution, Status, SubsystemSchedule, Violation,
};

use crate::terminal::{counted, grouped, say, say_table};

/// How many broken limits or conflicts are listed; the files have them all.
const LISTED_VIOLATIONS: usize = 5;
const LISTED_CONFLICTS: usize = 20;

/// What follows a status that is not `optimal`.
pub fn meaning(status: Status) -> &'static str {
    match status {
        Status::Optimal => "",
        Status::Feasible => " (every constraint holds, but the optimum was not reached)",
        Status::Infeasible => " (the hard limits cannot all be met)",
        _ => " (no verified schedule was found)",
    }
}

pub fn show(case: &Case, solution: &Solution) {
    say(&case.data().settings.name);
    say(format_args!(
        "Status         {}{} after {}, {:.3} s",
        solution.status,
        meaning(solution.status),
        counted(solution.iterations, "iteration"),
        solution.solve_seconds
    ));
    say(format_args!(
        "Months         {}, with the inflows of {}",
        span(solution.start, solution.months),
        span(solution.inflow_start, solution.months)
    ));
    if let (Some(costs), Some(schedule)) = (&solution.costs, &solution.schedule) {
        show_costs("Total cost", costs);
        show_deficit(schedule, solution);
        show_violations(&schedule.violations);
        say("");
        show_subsystems(&schedule.subsystems, &tailrace::transit_nodes(case));
    }
    show_conflicts(&solution.conflicts);
    if let Some(advice) = &solution.advice {
        say("");
        advice.lines().for_each(say);
    }
}

/// "2021-01 to 2025-12".
pub fn span(first: Month, months: usize) -> String {
    match months {
        0 | 1 => first.to_string(),
        _ => format!("{first} to {}", first + (months - 1)),
    }
}

/// Rising months as runs: "2021-01 to 2021-03, 2022-07".
fn runs(months: &[Month]) -> String {
    const LISTED: usize = 3;
    let runs: Vec<&[Month]> = months.chunk_by(|a, b| *b - *a == 1).collect();
    let listed = runs.iter().take(LISTED).map(|run| span(run[0], run.len()));
    let text = listed.collect::<Vec<_>>().join(", ");
    match runs.iter().skip(LISTED).map(|run| run.len()).sum() {
        0 => text,
        rest => format!("{text} and {}", counted(rest, "more month")),
    }
}

/// Two decimals, or enough to show that it is not zero.
fn amount(value: f64) -> String {
    match value.abs() {
        0.0 | 0.005.. => grouped(value, 2),
        _ => format!("{value:.1e}"),
    }
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NEG_INFINITY, f64::max)
}

pub fn show_costs(label: &str, costs: &Costs) {
    let parts = [costs.total, costs.thermal, costs.deficit, costs.penalty].map(|c| grouped(c, 0));
    let width = parts.iter().map(String::len).max().unwrap_or(0);
    let [total, thermal, deficit, penalty] = parts;
    say(format_args!("{label:15}{total:>width$} (present value)"));
    say(format_args!("  thermal      {thermal:>width$}"));
    say(format_args!("  deficit      {deficit:>width$}"));
    say(format_args!("  penalties    {penalty:>width$}"));
}

fn show_deficit(schedule: &Schedule, solution: &Solution) {
    let deficits = || schedule.subsystems.iter().map(|row| &row.deficit);
    let months: Vec<Month> = (0..solution.months)
        .filter(|&t| deficits().any(|deficit| deficit[t] > 0.0))
        .map(|t| solution.start + t)
        .collect();
    if months.is_empty() {
        return say("Deficit        none");
    }
    let total = amount(deficits().flatten().sum());
    say(format_args!("Deficit        {total} MW-months, in {}", runs(&months)));
}

fn show_violations(violations: &[Violation]) {
    if violations.is_empty() {
        return say("Broken limits  none");
    }
    let mut limits: BTreeMap<(&str, Limit), Vec<&Violation>> = BTreeMap::new();
    for violation in violations {
        let key = (violation.name.as_str(), violation.limit);
        limits.entry(key).or_default().push(violation);
    }
    let cost = |group: &[&Violation]| group.iter().map(|row| row.cost).sum::<f64>();
    let mut limits: Vec<_> = limits.into_iter().collect();
    limits.sort_by(|a, b| cost(&b.1).total_cmp(&cost(&a.1)));
    let which = match limits.len() {
        ..=LISTED_VIOLATIONS => "",
        _ => "; the costliest are below, and all are in violations.csv",
    };
    say(format_args!("Broken limits  {}{which}", limits.len()));
    let row = |((name, limit), group): &((&str, Limit), Vec<&Violation>)| {
        let months: BTreeSet<Month> = group.iter().map(|row| row.month).collect();
        let worst = amount(largest(group.iter().map(|row| row.amount)));
        vec![
            name.to_string(),
            limit.name().to_owned(),
            format!("by up to {worst} {}", limit.unit()),
            match months.first() {
                Some(month) if months.len() == 1 => format!("in {month}"),
                _ => format!("in {} months", months.len()),
            },
            format!("cost {}", grouped(cost(group), 0)),
        ]
    };
    let rows: Vec<_> = limits.iter().take(LISTED_VIOLATIONS).map(row).collect();
    say_table(&rows, 5);
}

fn show_subsystems(subsystems: &[SubsystemSchedule], transit: &[String]) {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let headers = [
        ["", "Demand", "Hydro", "Thermal", "Deficit", "Marginal cost", "Marginal cost", "Final"],
        [
            "Subsystem",
            "mean MW",
            "mean MW",
            "mean MW",
            "mean MW",
            "mean, per MWh",
            "highest",
            "storage",
        ],
    ];
    let mut rows: Vec<Vec<String>> = headers.map(|row| row.map(String::from).to_vec()).to_vec();
    for row in subsystems.iter().filter(|row| !transit.contains(&row.name)) {
        let storage = match (row.stored_energy.last(), row.max_stored_energy.last()) {
            (Some(stored), Some(&most)) if most > 0.0 => grouped(100.0 * stored / most, 0) + "%",
            _ => "-".into(),
        };
        let mut cells = vec![row.name.clone()];
        let powers = [&row.demand, &row.hydro, &row.thermal, &row.deficit];
        cells.extend(powers.map(|values| grouped(mean(values), 0)));
        cells.push(grouped(mean(&row.marginal_cost), 2));
        cells.push(grouped(largest(row.marginal_cost.iter().copied()), 2));
        cells.push(storage);
        rows.push(cells);
    }
    say_table(&rows, 1);
}

pub fn show_conflicts(conflicts: &[Conflict]) {
    if conflicts.is_empty() {
        return;
    }
    say("");
    say("Limits that cannot be met:");
    for conflict in conflicts.iter().take(LISTED_CONFLICTS) {
        let months: Vec<Month> = conflict.shortfalls.iter().map(|row| row.0).collect();
        say(format_args!(
            "  {}: {} is missed by {}{} {} in {}",
            conflict.name,
            conflict.limit.name(),
            if months.len() > 1 { "up to " } else { "" },
            amount(largest(conflict.shortfalls.iter().map(|row| row.1))),
            conflict.limit.unit(),
            runs(&months)
        ));
        say(format_args!("    {}", conflict.remedy));
    }
    if conflicts.len() > LISTED_CONFLICTS {
        let rest = conflicts.len() - LISTED_CONFLICTS;
        say(format_args!("  and {rest} more, all in summary.json"));
    }
}
