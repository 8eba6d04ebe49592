//! What the journal keeps of each scenario, and the statistics read back from it.

use std::collections::BTreeMap;
use std::io::{self, Read};

use serde::{Deserialize, Serialize};
use tailrace_case::Horizon;

use super::figures::Calendar;
use super::journal::{Entry, Journal};
use super::result::{BrokenLimit, ScenarioResult, Statistics, Study, ThermalUse};
use super::statistics::{area, cvar, mean, mean_costs, spreads};
use super::worker::Outcome;
use crate::output::csv::write_rows;
use crate::{Conflict, Costs, Limit, Solution, notes, tables};

// The parts of an entry. A scenario without a schedule has only the first.
pub(super) const DIGEST: usize = 0;
/// Its row of figures, as little-endian numbers.
const FIGURES: usize = 1;
/// From here on, its rows of each table as CSV.
pub(super) const TABLES: usize = 2;

/// How many of an infeasible scenario's conflicts its message names.
const NAMED_CONFLICTS: usize = 3;

#[derive(Serialize, Deserialize)]
struct Digest {
    result: ScenarioResult,
    /// The penalty of each kind of limit that it breaks.
    penalties: BTreeMap<Limit, f64>,
    /// For each reason, the share of its subsystems' months whose price is zero.
    zero_prices: BTreeMap<String, f64>,
    /// Each thermal plant's mean.
    generation: Vec<f64>,
}

/// What all of a study's scenarios have in common.
pub(super) struct Frame {
    /// The case's months and limits, with the inflows of some scenario.
    pub horizon: Horizon,
    pub calendar: Calendar,
    /// The subsystems whose price nobody pays.
    pub transit: Vec<String>,
}

/// The first conflicts of `solution`, each with its worst month alone.
fn worst_misses(solution: &Solution) -> Vec<Conflict> {
    let at_its_worst = |conflict: &Conflict| {
        let mut miss = conflict.clone();
        miss.shortfalls = vec![*conflict.shortfalls.iter().max_by(|a, b| a.1.total_cmp(&b.1))?];
        Some(miss)
    };
    solution.conflicts.iter().take(NAMED_CONFLICTS).filter_map(at_its_worst).collect()
}

/// The cells that tell one scenario's rows from another's. The user's series may all start in the
/// same month, so they are named too.
pub(super) fn key<'a>(inflow_start: &'a str, name: Option<&'a str>) -> Vec<&'a str> {
    std::iter::once(inflow_start).chain(name).collect()
}

/// Why `solution` is not optimal, on one line.
fn message(solution: &Solution) -> Option<String> {
    let advice = solution.advice.iter().flat_map(|advice| advice.lines());
    let mut parts: Vec<String> = advice.map(str::to_owned).collect();
    for miss in worst_misses(solution) {
        let (name, limit, unit) = (&miss.name, miss.limit.name(), miss.limit.unit());
        let (month, amount) = miss.shortfalls[0];
        let block = miss.block.as_ref().map_or_else(String::new, |name| format!(", block {name}"));
        parts.push(format!("{name} misses {limit} by {amount:.3} {unit} in {month}{block}."));
    }
    if let rest @ 1.. = solution.conflicts.len().saturating_sub(NAMED_CONFLICTS) {
        parts.push(format!("Other limits missed: {rest}."));
    }
    (!parts.is_empty()).then(|| parts.join(" "))
}

/// The entry of `outcome`, with its tables only if they are to be written.
pub(super) fn entry(
    outcome: &Outcome,
    Frame { horizon, calendar, transit }: &Frame,
    with_tables: bool,
) -> io::Result<Entry> {
    let solution = &outcome.solution;
    let schedule = solution.schedule.as_ref();
    let mut penalties = BTreeMap::new();
    for broken in schedule.iter().flat_map(|schedule| &schedule.violations) {
        *penalties.entry(broken.limit).or_default() += broken.cost;
    }
    let result = ScenarioResult {
        inflow_start: outcome.inflow_start,
        name: outcome.name.clone(),
        status: solution.status,
        costs: solution.costs,
        deficit_mw_months: schedule.map(|schedule| {
            let deficits = schedule.subsystems.iter().flat_map(|row| &row.deficit);
            deficits.fold(0.0, |sum, deficit| sum + deficit)
        }),
        iterations: solution.iterations,
        message: message(solution),
        cause: solution.cause,
        unbroken_ties: solution.unbroken_ties,
        worst_misses: worst_misses(solution),
    };
    let mut zero_prices = BTreeMap::new();
    let paid = (horizon.subsystems.len() - transit.len()) * horizon.months;
    for (_, _, why) in schedule.iter().flat_map(|it| notes::zero_prices(horizon, it, transit)) {
        *zero_prices.entry(why.name().to_owned()).or_default() += 1.0 / paid as f64;
    }
    let plants = schedule.iter().flat_map(|schedule| &schedule.thermal);
    let generation = plants.map(|plant| mean(plant.generation.iter().copied())).collect();
    let digest = Digest { result, penalties, zero_prices, generation };
    let mut parts = vec![serde_json::to_vec(&digest)?];
    if let Some(schedule) = schedule {
        let figures = calendar.row(schedule).into_iter();
        parts.push(figures.flat_map(f64::to_le_bytes).collect());
    }
    if with_tables {
        let start = outcome.inflow_start.to_string();
        let key = key(&start, outcome.name.as_deref());
        for table in tables(solution) {
            let mut rows = Vec::with_capacity(16 * table.rows() * (table.columns.len() + 1));
            write_rows(&table, &key, &mut rows)?;
            parts.push(rows);
        }
    }
    Ok(Entry::new(outcome.index, &parts))
}

/// Each of the journal's `count` scenarios, and the statistics of those that have a schedule. They
/// are read in the study's order, so no sum depends on the order in which they ended.
pub(super) fn read(
    journal: &mut Journal,
    count: usize,
    Frame { horizon, calendar, .. }: &Frame,
) -> io::Result<(Vec<ScenarioResult>, Option<Statistics>)> {
    let mut results = Vec::with_capacity(count);
    let mut broken: BTreeMap<Limit, (usize, f64)> = BTreeMap::new();
    let mut zero_prices: BTreeMap<String, f64> = BTreeMap::new();
    let mut generation = vec![0.0; horizon.thermal.len()];
    for index in 0..count {
        let text = io::read_to_string(journal.read(index, DIGEST, 0)?)?;
        let digest: Digest = serde_json::from_str(&text)?;
        for (limit, cost) in digest.penalties {
            let (scenarios, total) = broken.entry(limit).or_default();
            (*scenarios, *total) = (*scenarios + 1, *total + cost);
        }
        for (why, share) in digest.zero_prices {
            *zero_prices.entry(why).or_default() += share;
        }
        generation.iter_mut().zip(digest.generation).for_each(|(sum, mean)| *sum += mean);
        results.push(digest.result);
    }
    let (solved, costs): (Vec<usize>, Vec<Costs>) = (results.iter().enumerate())
        .filter_map(|(index, result)| Some((index, result.costs?)))
        .unzip();
    if solved.is_empty() {
        return Ok((results, None));
    }

    let subsystems = &horizon.subsystems;
    let size = (solved.len(), calendar.columns(subsystems.len()));
    let mut bytes = Vec::new();
    let spreads = spreads(size, |row, columns, values| {
        bytes.resize(size_of_val(values), 0);
        let skip = (columns.start * size_of::<f64>()) as u64;
        (journal.read(solved[row], FIGURES, skip)?).read_exact(&mut bytes)?;
        for (value, bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
            *value = f64::from_le_bytes(*bytes);
        }
        Ok(())
    })?;
    let spreads = &mut spreads.into_iter();
    let system = area("", calendar, spreads);
    let deficit = |&index: &usize| results[index].deficit_mw_months.unwrap_or(0.0);
    let broken_limit = |(limit, (scenarios, total)): (Limit, (usize, f64))| BrokenLimit {
        limit,
        scenarios,
        mean_cost: total / solved.len() as f64,
    };
    let totals = costs.iter().map(|costs| costs.total).collect();
    let operating = costs.iter().map(|costs| costs.thermal + costs.deficit).collect();
    let scenarios = solved.len() as f64;
    let thermal_plants = horizon.thermal.iter().zip(generation).map(|(plant, sum)| ThermalUse {
        name: plant.name.clone(),
        subsystem: plant.subsystem.clone(),
        mean_generation: sum / scenarios,
        cost: mean((0..horizon.months).map(|t| plant.cost_1.at(t))),
    });
    let statistics = Statistics {
        scenarios: solved.len(),
        mean_costs: mean_costs(&costs),
        cvar_cost: cvar(totals, Study::CVAR_LEVEL),
        expected_unserved_mwh: system.expected_unserved_mwh.iter().sum(),
        expected_deficit_mw_months: mean(solved.iter().map(deficit)),
        broken_limits: broken.into_iter().map(broken_limit).collect(),
        years: calendar.years.iter().map(|year| year.0).collect(),
        system,
        subsystems: (subsystems.iter().map(|row| area(&row.name, calendar, spreads))).collect(),
        cvar_operating_cost: Some(cvar(operating, Study::CVAR_LEVEL)),
        thermal_plants: thermal_plants.collect(),
        zero_prices: zero_prices.into_iter().map(|(why, sum)| (why, sum / scenarios)).collect(),
    };
    Ok((results, Some(statistics)))
}
