//! The summary of a solve, for a planner at a terminal.

use std::collections::{BTreeMap, BTreeSet};

use tailrace::{
    BlockSchedule, Case, Conflict, Costs, Limit, Month, Schedule, Solution, Status,
    SubsystemSchedule, Violation,
};

use crate::terminal::{counted, grouped, percent, remark, say, say_table};
use crate::what_if;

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

/// Shows a result's warnings. The case's own were shown as it was read.
pub fn warn(case: &Case, warnings: &[String]) {
    for warning in warnings.iter().skip(case.warnings().len()) {
        remark(format_args!("warning: {warning}"));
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
    what_if::show(&solution.what_ifs);
    if let (Some(costs), Some(schedule)) = (&solution.costs, &solution.schedule) {
        show_costs(("Total cost", "present value"), costs);
        show_deficit(schedule, solution);
        show_violations(&schedule.violations);
        say("");
        let transit = tailrace::transit_nodes(case);
        show_subsystems(&schedule.subsystems, &transit);
        show_blocks(schedule, &transit);
    }
    show_conflicts(&solution.conflicts);
    show_notes(solution.advice.iter().chain(&solution.notes));
}

/// A paragraph for each.
pub fn show_notes<'a>(notes: impl IntoIterator<Item = &'a String>) {
    for note in notes {
        say("");
        note.lines().for_each(say);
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

/// What is spent comes first: most of a deck's penalties are no cost of operating it.
pub fn show_costs((total, meaning): (&str, &str), costs: &Costs) {
    let mut rows = vec![
        ("Operating cost", costs.thermal + costs.deficit, format!(" ({meaning})")),
        ("  thermal", costs.thermal, String::new()),
        ("  deficit", costs.deficit, String::new()),
        ("Penalties", costs.penalty, String::new()),
    ];
    if costs.unavoidable_penalty >= 0.5 {
        let meaning = " (at least; no operation could avoid it)".to_owned();
        rows.push(("  unavoidable", costs.unavoidable_penalty, meaning));
    }
    rows.push((total, costs.total, String::new()));
    let width = rows.iter().map(|row| grouped(row.1, 0).len()).max().unwrap_or(0);
    for (label, cost, meaning) in rows {
        say(format_args!("{label:15}{:>width$}{meaning}", grouped(cost, 0)));
    }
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
        [
            "",
            "Demand",
            "Hydro",
            "Thermal",
            "Deficit",
            "Marginal cost",
            "Marginal cost",
            "Final",
            "ENA, of",
        ],
        [
            "Subsystem",
            "mean MW",
            "mean MW",
            "mean MW",
            "mean MW",
            "mean, per MWh",
            "highest",
            "EAR",
            "its mean",
        ],
    ];
    let mut rows: Vec<Vec<String>> = headers.map(|row| row.map(String::from).to_vec()).to_vec();
    for row in subsystems.iter().filter(|row| !transit.contains(&row.name)) {
        let mut cells = vec![row.name.clone()];
        let powers = [&row.demand, &row.hydro, &row.thermal, &row.deficit];
        cells.extend(powers.map(|values| grouped(mean(values), 0)));
        cells.push(grouped(mean(&row.marginal_cost), 2));
        cells.push(grouped(largest(row.marginal_cost.iter().copied()), 2));
        cells.push(percent(final_ear(row)));
        cells.push(percent(ena_share(row)));
        rows.push(cells);
    }
    say_table(&rows, 1);
}

/// The last month's stored energy, as a share of its maximum.
pub fn final_ear(row: &SubsystemSchedule) -> Option<f64> {
    Some(row.ear.last()? / row.max_ear.last()?)
}

/// The inflow energy, as a share of its long-term mean.
fn ena_share(row: &SubsystemSchedule) -> Option<f64> {
    let mean: f64 = row.ena_mlt.iter().sum();
    (mean > 0.0).then(|| row.ena.iter().sum::<f64>() / mean)
}

/// Each subsystem's marginal cost by load block, over the months that have the block.
pub fn show_blocks(schedule: &Schedule, transit: &[String]) {
    let price = |block: &BlockSchedule, subsystem: usize| {
        let prices = &block.schedule.subsystems[subsystem].marginal_cost;
        let weighted: f64 =
            block.share.iter().zip(prices).map(|(share, price)| share * price).sum();
        Some(weighted / block.share.iter().sum::<f64>()).filter(|mean| mean.is_finite())
    };
    let paying = schedule.subsystems.iter().enumerate().filter(|it| !transit.contains(&it.1.name));
    let rows = paying.map(|(subsystem, row)| {
        (row.name.as_str(), schedule.blocks.iter().map(|block| price(block, subsystem)).collect())
    });
    show_block_prices(schedule.blocks.iter().map(|block| &block.name), rows);
}

/// A table of each subsystem's mean marginal cost in each of `blocks`, if there are any.
pub fn show_block_prices<'a>(
    blocks: impl Iterator<Item = &'a String>,
    subsystems: impl Iterator<Item = (&'a str, Vec<Option<f64>>)>,
) {
    let header =
        Vec::from_iter(std::iter::once("Marginal cost by block".to_owned()).chain(blocks.cloned()));
    if header.len() == 1 {
        return;
    }
    let cell = |price: Option<f64>| price.map_or_else(|| "-".into(), |price| grouped(price, 2));
    let row = |(name, prices): (&str, Vec<Option<f64>>)| {
        std::iter::once(name.to_owned()).chain(prices.into_iter().map(cell)).collect()
    };
    say("");
    say_table(&Vec::from_iter(std::iter::once(header).chain(subsystems.map(row))), 1);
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
            "  {}: {} is missed by {}{} {} in {}{}",
            conflict.name,
            conflict.limit.name(),
            if months.len() > 1 { "up to " } else { "" },
            amount(largest(conflict.shortfalls.iter().map(|row| row.1))),
            conflict.limit.unit(),
            runs(&months),
            conflict.block.as_ref().map_or_else(String::new, |name| format!(", block {name}"))
        ));
        say(format_args!("    {}", conflict.remedy));
    }
    if conflicts.len() > LISTED_CONFLICTS {
        let rest = conflicts.len() - LISTED_CONFLICTS;
        say(format_args!("  and {rest} more, all in summary.json"));
    }
}
