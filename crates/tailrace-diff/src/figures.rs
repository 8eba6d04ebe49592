//! The figures of both runs, side by side.

use std::collections::HashSet;
use std::ops::Range;

use tailrace_case::Month;

use crate::folder::{Folder, Tables};
use crate::means::Means;
use crate::{Kind, Row, Series};

/// The period of a figure for the whole horizon.
pub(crate) const ALL: &str = "all";
const MONEY: &str = "money";
const PRICE: &str = "money/MWh";
const ENERGY: &str = "MW-months";

/// A subsystem's quantities and their units. Those in MW or money are means over a period, and
/// the others are read at its end.
const QUANTITIES: [(&str, &str); 9] = [
    ("marginal_cost", PRICE),
    ("ear_percent", "%"),
    ("ear", ENERGY),
    ("stored_energy", ENERGY),
    ("ena", "MW"),
    ("thermal", "MW"),
    ("hydro", "MW"),
    ("deficit", "MW"),
    ("demand", "MW"),
];

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A's names in order, then those that only B has.
fn names(tables: [&Means; 2]) -> Vec<&str> {
    let mut seen = HashSet::new();
    tables.into_iter().flat_map(Means::names).filter(|name| seen.insert(*name)).collect()
}

impl Tables {
    /// Whether nobody pays the subsystem's price: it has no demand and no generation.
    fn only_passes_power(&self, name: &str) -> bool {
        let values = ["demand", "hydro", "thermal"].map(|one| self.subsystems.get(name, one));
        values.into_iter().flatten().flatten().all(|&value| value == 0.0)
    }

    /// The months of a subsystem or, if `name` is empty, of the whole system.
    fn monthly(&self, name: &str, quantity: &str, months: usize) -> Option<Vec<f64>> {
        if quantity == "ear_percent" {
            let [stored, full] = ["ear", "max_ear"].map(|one| self.monthly(name, one, months));
            let full = full.filter(|full| full.iter().any(|&energy| energy > 0.0))?;
            let share = |(stored, full): (f64, f64)| if full > 0.0 { stored / full } else { 0.0 };
            return Some(stored?.into_iter().zip(full).map(|pair| 100.0 * share(pair)).collect());
        }
        let table = self.outlook.as_ref().unwrap_or(&self.subsystems);
        if self.outlook.is_some() || !name.is_empty() {
            let energy = || self.energy.as_ref()?.get(name, quantity);
            return table.get(name, quantity).or_else(energy).map(<[f64]>::to_vec);
        }
        let column =
            |one| table.names().map(|name| table.get(name, one)).collect::<Option<Vec<_>>>();
        let (values, demands) = (column(quantity)?, column("demand")?);
        let whole = |t: usize| {
            let values = || values.iter().map(|values| values[t]);
            if quantity != "marginal_cost" {
                return values().sum();
            }
            let weights = || demands.iter().map(|demand| demand[t].max(0.0));
            match weights().sum::<f64>() {
                0.0 => mean(&Vec::from_iter(values())),
                load => values().zip(weights()).map(|(price, own)| price * own).sum::<f64>() / load,
            }
        };
        Some((0..months).map(whole).collect())
    }
}

/// Each quantity that both runs have, for the whole system and then each subsystem.
pub(crate) fn series(tables: &[Tables; 2], months: usize) -> Vec<Series> {
    let mut areas = names(tables.each_ref().map(|run| &run.subsystems));
    areas.retain(|name| !tables.iter().all(|run| run.only_passes_power(name)));
    areas.insert(0, "");
    let mut all = Vec::new();
    for (quantity, _) in QUANTITIES {
        let of = |name| tables.each_ref().map(|run| run.monthly(name, quantity, months));
        if of("").iter().all(Option::is_some) {
            let found = areas.iter().map(|&name| (name, of(name)));
            all.extend(found.filter(|found| found.1.iter().any(Option::is_some)).map(
                |(name, [a, b])| Series { quantity: quantity.into(), name: name.into(), a, b },
            ));
        }
    }
    all
}

/// The calendar years and then the whole horizon, each with its months.
fn periods(start: Month, months: usize) -> Vec<(String, Range<usize>)> {
    let mut years: Vec<(String, Range<usize>)> = Vec::new();
    for t in 0..months {
        match years.last_mut() {
            Some(year) if (start + t).number() > 1 => year.1.end += 1,
            _ => years.push(((start + t).year().to_string(), t..t + 1)),
        }
    }
    years.push((ALL.into(), 0..months));
    years
}

fn row([quantity, name, period, unit]: [&str; 4], values: [Option<f64>; 2]) -> Row {
    // Adding zero turns −0 into 0.
    let [a, b] = values.map(|value| Some(value? + 0.0));
    let [quantity, name, period, unit] = [quantity, name, period, unit].map(str::to_owned);
    Row { quantity, name, period, unit, a, b }
}

fn costs(folders: &[Folder; 2]) -> Vec<Row> {
    let kind = folders[0].kind;
    let figure = |quantity: &str, key: &str, unit| {
        row([quantity, "", ALL, unit], folders.each_ref().map(|run| run.summary[key].as_f64()))
    };
    let parts = ["thermal", "deficit", "penalty", "unavoidable_penalty", "total"];
    let cost = |part| figure(&format!("{part}_cost"), &kind.cost_key(part), MONEY);
    let unserved =
        if kind == Kind::Solve { "deficit_mw_months" } else { "expected_deficit_mw_months" };
    let mut rows = Vec::from(parts.map(cost));
    // Summed here, because the summaries of earlier releases have only the parts.
    let [thermal, deficit] = [&rows[0], &rows[1]];
    let sums = [(thermal.a, deficit.a), (thermal.b, deficit.b)].map(|(x, y)| Some(x? + y?));
    rows.insert(2, row(["operating_cost", "", ALL, MONEY], sums));
    rows.extend(["cvar_operating_cost", "cvar_cost"].map(|key| figure(key, key, MONEY)));
    rows.push(figure("deficit_mw_months", unserved, ENERGY));
    rows
}

fn plants(tables: &[Tables; 2], period: &str) -> Vec<Row> {
    let mut rows = Vec::new();
    let hydro = ("hydro_plant", tables.each_ref().map(|run| &run.hydro));
    for (quantity, tables) in [hydro, ("thermal_plant", tables.each_ref().map(|run| &run.thermal))]
    {
        rows.extend(names(tables).into_iter().map(|name| {
            let means = tables.map(|table| table.get(name, "generation").map(mean));
            row([quantity, name, period, "MW"], means)
        }));
    }
    rows.sort_by(|a, b| b.movement().total_cmp(&a.movement()));
    rows
}

/// The rows of `diff.csv`.
pub(crate) fn rows(folders: &[Folder; 2], tables: &[Tables; 2], series: &[Series]) -> Vec<Row> {
    let Folder { kind, start, months, .. } = folders[0];
    let mut periods = periods(start, months);
    let decided = if kind == Kind::Plan { start.to_string() } else { ALL.to_owned() };
    if kind == Kind::Plan {
        periods.insert(0, (decided.clone(), 0..1));
    }
    let mut rows = costs(folders);
    for (quantity, unit) in QUANTITIES {
        for one in series.iter().filter(|one| one.quantity == quantity) {
            for (period, months) in &periods {
                let figure = |values: &Vec<f64>| match unit {
                    "MW" | PRICE => mean(&values[months.clone()]),
                    _ => values[months.end - 1],
                };
                let figures = [&one.a, &one.b].map(|values| values.as_ref().map(figure));
                rows.push(row([quantity, &one.name, period, unit], figures));
            }
        }
    }
    for Series { name, .. } in series.iter().filter(|one| one.quantity == "marginal_cost") {
        let error = |run: &Tables| Some(run.subsystems.get(name, "marginal_cost_error")?[0]);
        rows.push(row(
            ["marginal_cost_error", name, &decided, PRICE],
            tables.each_ref().map(error),
        ));
    }
    rows.extend(plants(tables, &decided));
    rows.retain(|row| row.a.is_some() || row.b.is_some());
    rows
}
