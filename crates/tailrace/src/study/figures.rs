//! The numbers of one scenario that the statistics summarise, as one flat row.

use std::ops::Range;

use tailrace_case::Horizon;
use tailrace_dispatch::{Schedule, SubsystemSchedule};

/// The smallest deficit that counts as one, MW: balances are verified no finer than this.
pub(super) const ANY_DEFICIT: f64 = 1e-3;

/// The terms of the energy balance that are kept for each load block.
const BALANCE: [fn(&SubsystemSchedule) -> &Vec<f64>; 6] = [
    |row| &row.demand,
    |row| &row.hydro,
    |row| &row.thermal,
    |row| &row.net_import,
    |row| &row.deficit,
    |row| &row.surplus,
];

/// What the row holds for one area: the whole system, then each subsystem.
pub(crate) struct AreaFigures<T> {
    /// By month.
    pub marginal_cost: Vec<T>,
    pub stored_energy: Vec<T>,
    pub max_stored_energy: Vec<T>,
    pub thermal: Vec<T>,
    pub ear: Vec<T>,
    pub max_ear: Vec<T>,
    pub ena: Vec<T>,
    pub ena_mlt: Vec<T>,
    /// By block and month.
    pub block_marginal_cost: Vec<Vec<T>>,
    /// By block and term of the balance: the mean over the months, weighted by the block's share.
    pub block_supply: Vec<Vec<T>>,
    /// By year; one or zero.
    pub any_deficit: Vec<T>,
    pub unserved_mwh: Vec<T>,
}

/// The study's months, by calendar year.
pub(crate) struct Calendar {
    pub hours: Vec<f64>,
    pub years: Vec<(i32, Range<usize>)>,
    /// The load blocks, if they are used.
    pub blocks: Vec<String>,
}

impl Calendar {
    pub fn of(horizon: &Horizon) -> Self {
        let mut years: Vec<(i32, Range<usize>)> = Vec::new();
        for t in 0..horizon.months {
            let year = (horizon.start + t).year();
            match years.last_mut() {
                Some((last, months)) if *last == year => months.end = t + 1,
                _ => years.push((year, t..t + 1)),
            }
        }
        let hours = horizon.hours.clone();
        Self { hours, years, blocks: horizon.block_names().to_vec() }
    }

    /// The length of a row.
    pub fn columns(&self, subsystems: usize) -> usize {
        let (months, blocks) = (self.hours.len(), self.blocks.len());
        (1 + subsystems) * (8 * months + blocks * (months + BALANCE.len()) + 2 * self.years.len())
    }

    /// The row of `schedule`.
    pub fn row(&self, schedule: &Schedule) -> Vec<f64> {
        let all = 0..schedule.subsystems.len();
        let areas = std::iter::once(all.clone()).chain(all.map(|one| one..one + 1));
        areas.flat_map(|area| self.area_row(schedule, area)).collect()
    }

    fn area_row(&self, schedule: &Schedule, subsystems: Range<usize>) -> Vec<f64> {
        let area = &schedule.subsystems[subsystems.clone()];
        let months = 0..self.hours.len();
        let sum = |field: fn(&SubsystemSchedule) -> &Vec<f64>| -> Vec<f64> {
            let total = |t| area.iter().map(|row| field(row).get(t).unwrap_or(&f64::NAN)).sum();
            months.clone().map(total).collect()
        };
        let mut row: Vec<f64> = months.clone().map(|t| marginal_cost(area, t)).collect();
        row.extend(sum(|row| &row.stored_energy));
        row.extend(sum(|row| &row.max_stored_energy));
        row.extend(sum(|row| &row.thermal));
        row.extend(sum(|row| &row.ear));
        row.extend(sum(|row| &row.max_ear));
        row.extend(sum(|row| &row.ena));
        row.extend(sum(|row| &row.ena_mlt));
        for block in &schedule.blocks {
            // A block without a share of a month has that month's price.
            let own = &block.schedule.subsystems[subsystems.clone()];
            let rows = |t: usize| if block.share[t] > 0.0 { own } else { area };
            row.extend(months.clone().map(|t| marginal_cost(rows(t), t)));
        }
        for block in &schedule.blocks {
            let own = &block.schedule.subsystems[subsystems.clone()];
            let present = || months.clone().filter(|&t| block.share[t] > 0.0);
            let shares: f64 = present().map(|t| block.share[t]).sum();
            row.extend(BALANCE.map(|term| {
                let power = |t: usize| own.iter().map(|row| term(row)[t]).sum::<f64>();
                present().map(|t| block.share[t] / shares * power(t)).sum::<f64>()
            }));
        }
        let years = || self.years.iter().map(|year| year.1.clone());
        let short = |t: usize| area.iter().any(|row| row.deficit[t] > ANY_DEFICIT);
        row.extend(years().map(|mut months| f64::from(months.any(short))));
        let deficit = sum(|row| &row.deficit);
        row.extend(years().map(|months| months.map(|t| deficit[t] * self.hours[t]).sum::<f64>()));
        row
    }

    /// Takes the next area from `columns`, which are in the order of a row.
    pub fn next_area<T>(&self, columns: &mut impl Iterator<Item = T>) -> AreaFigures<T> {
        let mut take = |count: usize| Vec::from_iter(columns.take(count));
        AreaFigures {
            marginal_cost: take(self.hours.len()),
            stored_energy: take(self.hours.len()),
            max_stored_energy: take(self.hours.len()),
            thermal: take(self.hours.len()),
            ear: take(self.hours.len()),
            max_ear: take(self.hours.len()),
            ena: take(self.hours.len()),
            ena_mlt: take(self.hours.len()),
            block_marginal_cost: self.blocks.iter().map(|_| take(self.hours.len())).collect(),
            block_supply: self.blocks.iter().map(|_| take(BALANCE.len())).collect(),
            any_deficit: take(self.years.len()),
            unserved_mwh: take(self.years.len()),
        }
    }
}

/// The subsystems' marginal costs weighted by their demand, or equally where none has any.
fn marginal_cost(area: &[SubsystemSchedule], t: usize) -> f64 {
    let demand: f64 = area.iter().map(|row| row.demand[t].max(0.0)).sum();
    let weight = |row: &SubsystemSchedule| {
        if demand > 0.0 { row.demand[t].max(0.0) / demand } else { 1.0 / area.len() as f64 }
    };
    area.iter().map(|row| weight(row) * row.marginal_cost[t]).sum()
}
