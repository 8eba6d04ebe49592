//! Drawn inflows, with what is known of their quality.

use serde::{Deserialize, Serialize};

use super::options::InflowOptions;
use super::recent::RecentInflows;
use crate::fan::Fan;
use crate::{Column, Month, Table};

/// Equally likely scenarios of natural inflow.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inflows {
    /// The case's name.
    pub name: String,
    /// The first month.
    pub start: Month,
    /// How many months.
    pub months: usize,
    /// How they were drawn.
    pub options: InflowOptions,
    /// The hydro plants, in the case's order.
    pub plants: Vec<String>,
    /// By scenario, plant and month, m³/s. In files the scenarios are numbered from 1.
    pub series: Vec<Vec<Vec<f64>>>,
    /// The scenarios beside the record.
    pub statistics: Vec<Statistic>,
    /// The system's inflow energy, MW.
    pub energy: Fan,
    /// Its mean on record, for the same months.
    pub mean_energy: Vec<f64>,
    /// The recent inflows, if the scenarios start from them.
    pub recent: Option<RecentInflows>,
    /// The whole years that the model was fitted to.
    pub record_years: usize,
    /// What the case lacks, and what the model left out of its record.
    pub warnings: Vec<String>,
}

/// One row of `statistics.csv`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistic {
    /// Which one, like `energy_deviation`.
    pub statistic: String,
    /// The plant, or the basin that ends at that plant; empty for the whole system.
    pub name: String,
    /// The second basin of a correlation.
    pub other: String,
    /// From 1 for January, if it is of one calendar month.
    pub calendar_month: Option<u32>,
    /// The length of a span, a lag or a forecast's lead.
    pub months: Option<usize>,
    /// In the record; absent where it is not defined.
    pub recorded: Option<f64>,
    /// In the scenarios; absent where they are too short for it.
    pub drawn: Option<f64>,
}

impl Inflows {
    /// The table of `statistics.csv`. An absent number is NaN.
    pub fn statistics_table(&self) -> Table {
        let rows = || self.statistics.iter();
        let number = |name, value: fn(&Statistic) -> Option<f64>| {
            Column::numbers(name, rows().map(|row| value(row).unwrap_or(f64::NAN)))
        };
        let columns = vec![
            Column::text("statistic", rows().map(|row| row.statistic.as_str())),
            Column::text("name", rows().map(|row| row.name.as_str())),
            Column::text("other", rows().map(|row| row.other.as_str())),
            number("calendar_month", |row| row.calendar_month.map(f64::from)),
            number("months", |row| row.months.map(|months| months as f64)),
            number("recorded", |row| row.recorded),
            number("drawn", |row| row.drawn),
        ];
        Table { name: "statistics", columns }
    }

    /// What a reader of the figures must know, in English.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(risk) = self.options.risk.filter(|risk| !risk.is_neutral()) {
            notes.push(format!(
                "These scenarios are drier than a forecast: they are drawn with an aversion to \
                 risk of alpha {} and lambda {}.",
                risk.alpha, risk.lambda
            ));
        }
        if let count @ 1.. = self.options.openings {
            notes.push(format!(
                "Each month's noise has at most {count} openings, so the scenarios spread less \
                 than the record."
            ));
        }
        notes.push(match &self.recent {
            _ if self.plants.is_empty() => "The case has no hydro plants.".to_owned(),
            None => "The scenarios start from the monthly means.".to_owned(),
            Some(recent) => format!(
                "The scenarios start from the inflows since {}, which were {:.0}% of their mean, \
                 so the first months need not match the record.",
                recent.first,
                100.0 * recent.system.overall
            ),
        });
        notes
    }
}
