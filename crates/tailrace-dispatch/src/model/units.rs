//! The solver's units, chosen from the case so that no result depends on its size or currency.

use tailrace_case::{Horizon, Monthly};

use crate::DeficitCost;
use crate::rules::deficit_tranches;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    /// MW.
    pub power: f64,
    /// Money per MWh.
    pub price: f64,
    /// The present cost of `power` at `price` for the first month.
    pub cost: f64,
}

/// The largest magnitude of a field.
pub(super) fn largest(field: &Monthly) -> f64 {
    match field {
        Monthly::Constant(value) => value.abs(),
        Monthly::Varying(values) => values.iter().fold(0.0, |most, value| value.abs().max(most)),
    }
}

impl Units {
    /// A price per MW-month below which water is as good as free.
    pub fn worthless(self) -> f64 {
        1e-4 * self.price * 730.0
    }

    pub fn of(horizon: &Horizon) -> Self {
        let peak = |demand: &Vec<f64>| demand.iter().fold(0.0, |most, load| load.abs().max(most));
        let load: f64 = horizon.demand.iter().map(peak).sum();
        let power = (load / 30.0).clamp(1e-3, 2000.0).max(load / 3000.0);
        let power = if load > 0.0 { power } else { 10.0 };

        // The geometric mean, by capacity, so that a few very dear plants do not set it.
        let (mut capacity, mut logarithms) = (0.0, 0.0);
        for plant in &horizon.thermal {
            let size = largest(&plant.max_generation).min(load);
            let price = largest(&plant.cost_1) + largest(&plant.cost_2) * size;
            if price > 0.0 {
                (capacity, logarithms) = (capacity + size, logarithms + size * price.ln());
            }
        }
        let deficit = (0..horizon.subsystems.len())
            .map(|subsystem| deficit_tranches(horizon, subsystem, 0, DeficitCost::Tiers)[0])
            .fold(0.0, |most, tranche| {
                (tranche.linear + tranche.quadratic * tranche.size).max(most)
            });
        let price = match (capacity > 0.0, deficit > 0.0) {
            (true, _) => (logarithms / capacity).exp().max(deficit / 1e6),
            (_, true) => deficit / 10.0,
            _ => 1.0,
        };
        Self { power, price, cost: power * price * horizon.hours[0] * horizon.discount[0] }
    }
}
