//! The *state*: all that one month hands to the next. It is each plant's volume, followed by each
//! constraint's worst shortfall so far in its year, which is zero unless it is charged once a year.

use tailrace_case::{Horizon, Monthly};

use crate::Schedule;
use crate::rules::{constraint_prices, opens_year, present_hours};

/// The state before `horizon`, with each volume moved within the first month's limits.
pub(crate) fn initial(horizon: &Horizon) -> Vec<f64> {
    let volumes = (horizon.hydro.iter())
        .map(|own| own.initial_volume.at(0).min(own.max_volume.at(0)).max(own.min_volume.at(0)));
    volumes.chain(horizon.worst_shortfalls.iter().copied()).collect()
}

/// The first month of `whole`, alone.
pub(crate) fn first_month(whole: &Horizon) -> Horizon {
    let mut head = whole.clone();
    head.months = 1;
    let by_block = (head.blocks.iter_mut())
        .flat_map(|blocks| blocks.shares.iter_mut().chain(blocks.demand.iter_mut().flatten()));
    let series = head.demand.iter_mut().chain(&mut head.inflows).chain(by_block);
    series.chain([&mut head.hours, &mut head.discount]).for_each(|series| series.truncate(1));
    head.hydro.iter_mut().for_each(|plant| plant.min_final_volume = Monthly::Constant(0.0));
    for (index, own) in head.constraints.iter_mut().enumerate() {
        if own.charge_month.is_some() {
            // Its year still ends when it did, and is charged at that month's price.
            let price = constraint_prices(whole, index)[0];
            own.penalty = Monthly::Constant(price / present_hours(whole, 0));
        }
    }
    head
}

/// The months of `whole` from `t` on, starting from `state`.
pub(crate) fn later_months(whole: &Horizon, t: usize, state: &[f64]) -> Horizon {
    let mut tail = whole.tail(t);
    let (volumes, shortfalls) = state.split_at(whole.hydro.len());
    for (plant, &volume) in tail.hydro.iter_mut().zip(volumes) {
        plant.initial_volume = Monthly::Constant(volume);
    }
    tail.worst_shortfalls = shortfalls.to_vec();
    tail
}

impl Schedule {
    /// What is left of `horizon` once its first `months` months have been operated as in this schedule.
    #[doc(hidden)]
    pub fn resume(&self, horizon: &Horizon, months: usize) -> Horizon {
        if months == 0 {
            return horizon.clone();
        }
        let worst = |index: usize| {
            let (own, value) = (&horizon.constraints[index], &self.constraints[index].value);
            (0..months).fold(horizon.worst_shortfalls[index], |worst, t| {
                let before = if opens_year(horizon, index, t) { 0.0 } else { worst };
                before.max(own.min.at(t) - value[t]).max(value[t] - own.max.at(t))
            })
        };
        let shortfalls = (horizon.constraints.iter().enumerate())
            .map(|(index, own)| own.charge_month.map_or(0.0, |_| worst(index)));
        let volumes = self.hydro.iter().map(|plant| plant.volume[months - 1]);
        later_months(horizon, months, &Vec::from_iter(volumes.chain(shortfalls)))
    }
}
