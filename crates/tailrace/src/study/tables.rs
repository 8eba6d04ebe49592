//! The tables that sum up many scenarios.

use serde::Serialize;

use super::result::{Area, ScenarioResult, Statistics, Study};
use crate::fan::Fan;
use crate::{Column, Costs, Month, Table, Values};

/// A row for each of `results`.
pub(super) fn scenario_table(results: &[ScenarioResult]) -> Table {
    let text = |name, cell: fn(&ScenarioResult) -> String| Column {
        name,
        values: Values::Text(results.iter().map(cell).collect()),
    };
    let number = |name, cell: &dyn Fn(&ScenarioResult) -> Option<f64>| {
        Column::numbers(name, results.iter().map(|row| cell(row).unwrap_or(f64::NAN)))
    };
    let cost = |name, part: fn(Costs) -> f64| number(name, &|row| row.costs.map(part));
    let mut columns = vec![text("inflow_start", |row| row.inflow_start.to_string())];
    if results.iter().any(|row| row.name.is_some()) {
        columns.push(text("scenario", ScenarioResult::label));
    }
    columns.extend([
        text("status", |row| row.status.to_string()),
        cost("total_cost", |costs| costs.total),
        number("deficit_mw_months", &|row| row.deficit_mw_months),
        text("iterations", |row| row.iterations.to_string()),
        cost("thermal_cost", |costs| costs.thermal),
        cost("deficit_cost", |costs| costs.deficit),
        cost("penalty_cost", |costs| costs.penalty),
        text("message", |row| row.message.clone().unwrap_or_default()),
        cost("unavoidable_penalty_cost", |costs| costs.unavoidable_penalty),
        text("cause", |row| serde_json::json!(row.cause).as_str().unwrap_or_default().to_owned()),
        text("unbroken_ties", |row| row.unbroken_ties.to_string()),
    ]);
    Table { name: "scenarios", columns }
}

/// `table` with its whole numbers as numbers. They are text so that a CSV file has no `2021.0`.
fn with_counts(mut table: Table) -> Table {
    for column in table.columns.iter_mut().filter(|it| ["year", "iterations"].contains(&it.name)) {
        if let Values::Text(texts) = &column.values {
            let numbers = texts.iter().map(|text| text.parse().unwrap_or(f64::NAN));
            column.values = Values::Numbers(numbers.collect());
        }
    }
    table
}

/// `risk`, `percentiles` and `energy_percentiles`.
pub(super) fn of_statistics(start: Month, statistics: &Statistics) -> [Table; 3] {
    let [percentiles, energy] = percentile_tables(start, &Vec::from_iter(areas(statistics)));
    [risk_table(statistics), percentiles, energy]
}

fn areas(statistics: &Statistics) -> impl Iterator<Item = &Area> {
    std::iter::once(&statistics.system).chain(&statistics.subsystems)
}

#[derive(Serialize)]
pub(super) struct Risk<'a> {
    year: i32,
    name: &'a str,
    deficit_risk: f64,
    above_criterion: bool,
    expected_unserved_mwh: f64,
}

pub(super) fn risks(statistics: &Statistics) -> Vec<Risk<'_>> {
    let of_year = |(y, &year): (usize, &i32)| {
        areas(statistics).map(move |area| Risk {
            year,
            name: &area.name,
            deficit_risk: area.deficit_risk[y],
            above_criterion: area.deficit_risk[y] > Study::RISK_CRITERION,
            expected_unserved_mwh: area.expected_unserved_mwh[y],
        })
    };
    statistics.years.iter().enumerate().flat_map(of_year).collect()
}

fn risk_table(statistics: &Statistics) -> Table {
    let risks = risks(statistics);
    let rows = || risks.iter();
    let years: Vec<String> = rows().map(|row| row.year.to_string()).collect();
    let truth = |value| if value { "true" } else { "false" };
    let columns = vec![
        Column::text("year", years.iter().map(String::as_str)),
        Column::text("name", rows().map(|row| row.name)),
        Column::numbers("deficit_risk", rows().map(|row| row.deficit_risk)),
        Column::text("above_criterion", rows().map(|row| truth(row.above_criterion))),
        Column::numbers("expected_unserved_mwh", rows().map(|row| row.expected_unserved_mwh)),
    ];
    Table { name: "risk", columns }
}

/// `percentiles` and `energy_percentiles` of `areas`, whose first month is `start`.
pub(crate) fn percentile_tables(start: Month, areas: &[&Area]) -> [Table; 2] {
    let certain = |values: &Vec<f64>| {
        let [mean, p5, p25, p50, p75, p95] = std::array::from_fn(|_| values.clone());
        Fan { mean, p5, p25, p50, p75, p95 }
    };
    let percentiles = fans("percentiles", start, areas, |area| {
        vec![
            ("marginal_cost", area.marginal_cost.clone()),
            ("stored_energy", area.stored_energy.clone()),
            ("thermal", area.thermal.clone()),
        ]
    });
    let energy = fans("energy_percentiles", start, areas, |area| {
        vec![
            ("ear", area.ear.clone()),
            ("max_ear", certain(&area.max_ear)),
            ("ena", area.ena.clone()),
            ("ena_mlt", certain(&area.ena_mlt)),
        ]
    });
    [percentiles, energy]
}

fn fans(
    name: &'static str,
    start: Month,
    areas: &[&Area],
    quantities: impl Fn(&Area) -> Vec<(&'static str, Fan)>,
) -> Table {
    let all = Vec::from_iter(areas.iter().map(|area| (area.name.as_str(), quantities(area))));
    let mut rows: Vec<(usize, &str, &str, &Fan)> = Vec::new();
    for t in 0..areas.first().map_or(0, |area| area.thermal.mean.len()) {
        for (area, fans) in &all {
            let known = fans.iter().filter(|(_, fan)| !fan.mean.is_empty());
            rows.extend(known.map(|(quantity, fan)| (t, *area, *quantity, fan)));
        }
    }
    let numbers = |name, line: fn(&Fan) -> &Vec<f64>| {
        Column::numbers(name, rows.iter().map(|&(t, _, _, fan)| line(fan)[t]))
    };
    let columns = vec![
        Column::months("month", rows.iter().map(|row| start + row.0)),
        Column::text("name", rows.iter().map(|row| row.1)),
        Column::text("quantity", rows.iter().map(|row| row.2)),
        numbers("mean", |fan| &fan.mean),
        numbers("p5", |fan| &fan.p5),
        numbers("p25", |fan| &fan.p25),
        numbers("p50", |fan| &fan.p50),
        numbers("p75", |fan| &fan.p75),
        numbers("p95", |fan| &fan.p95),
    ];
    Table { name, columns }
}

impl Study {
    /// The tables `scenarios` and, if any scenario has a schedule, `risk`, `percentiles` and
    /// `energy_percentiles`.
    pub fn tables(&self) -> Vec<Table> {
        let statistics = self.statistics.iter().flat_map(|all| of_statistics(self.start, all));
        std::iter::once(scenario_table(&self.scenarios))
            .chain(statistics)
            .map(with_counts)
            .collect()
    }
}
