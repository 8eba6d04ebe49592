//! Building the electrical side of a load block: subsystems, thermal plants and lines.

use tailrace_case::{Horizon, Limit, Quantity};
use tailrace_sparse::Lanes;

use super::builder::{Builder, Purpose};
use super::constraints::Sums;
use super::units::largest;
use super::{Role, Span};
use crate::rules::{
    TIERS, Tranche, deficit_tranches, in_constraints, present_hours, thermal_range,
};

/// In a diagnosis, missing power is blamed only when no limit that can be priced explains it.
const LAST_RESORT: f64 = 30.0;

impl<'a> Builder<'a> {
    /// What turns money per hour of a month into this model's cost.
    fn hours(&self) -> impl Fn(usize) -> f64 + use<'a> {
        let (horizon, counted) = (self.physics.horizon, self.purpose == Purpose::Dispatch);
        move |t| f64::from(counted) * present_hours(horizon, t)
    }

    /// A thermal plant's unit, and by month its output above the lowest.
    fn thermal(
        &self,
        horizon: &'a Horizon,
        index: usize,
    ) -> (f64, impl Fn(usize) -> Tranche + use<'a>) {
        let (plant, power, hours) = (&horizon.thermal[index], self.model.units.power, self.hours());
        let tranche = move |t| {
            let ((low, high), quadratic) = (thermal_range(plant, t), plant.cost_2.at(t));
            let linear = hours(t) * (plant.cost_1.at(t) + 2.0 * quadratic * low);
            Tranche { size: high - low, linear, quadratic: hours(t) * quadratic }
        };
        (largest(&plant.max_generation).clamp(1e-3 * power, 30.0 * power), tranche)
    }

    /// Adds the energy balances [25] of `block`, and what enters only one of them.
    pub(super) fn add_subsystems(&mut self, block: usize) -> Vec<Span> {
        let (horizon, share) = (&*self.physics.blocks[block].horizon, self.share(Some(block)));
        let (power, hours) = (self.model.units.power, self.hours());
        let balance = |(subsystem, demand): (usize, &Vec<f64>)| {
            let key = ((Role::Energy, subsystem), Some(block));
            let row = self.row(key, self.all_packs(), power, |t| Some(-demand[t]));
            self.mark_nonlinear(&row);
            row
        };
        let energy: Vec<Span> = horizon.demand.iter().enumerate().map(balance).collect();

        let constrained =
            in_constraints(horizon, Quantity::ThermalGeneration, horizon.thermal.len());
        for (index, plant) in horizon.thermal.iter().enumerate() {
            let row = &energy[horizon.network.thermal_subsystem[index]];
            self.add_constant(row, |t| thermal_range(plant, t).0);
            for (t, share) in share.iter().enumerate() {
                let low = thermal_range(plant, t).0;
                let cost =
                    plant.cost_0.at(t) + low * (plant.cost_1.at(t) + plant.cost_2.at(t) * low);
                self.model.fixed_cost += share * hours(t) * cost / self.model.units.cost;
            }
            if !constrained[index] {
                let (scale, tranche) = self.thermal(horizon, index);
                self.singleton((Role::Thermal, index), (row, 1.0), scale, tranche);
            }
        }

        for (subsystem, row) in energy.iter().enumerate() {
            let tranches = |t| deficit_tranches(horizon, subsystem, t, self.deficit_cost);
            let tranches: Vec<[Tranche; TIERS]> = (0..horizon.months).map(tranches).collect();
            let of_tier = |tier: usize, t: usize| tranches[t][tier];
            for tier in 0..TIERS {
                self.singleton((Role::Deficit(tier), subsystem), (row, 1.0), power, |t| {
                    let Tranche { size, linear, quadratic } = of_tier(tier, t);
                    Tranche { size, linear: hours(t) * linear, quadratic: hours(t) * quadratic }
                });
            }
            let effective = self.effective_price(1.0);
            let price = |t| effective(horizon.penalties.surplus.at(t) * present_hours(horizon, t));
            self.shortfall((Limit::Surplus, subsystem), (row, -1.0), price);
            if self.purpose == Purpose::Diagnosis {
                let price = self.effective_price(LAST_RESORT)(f64::INFINITY);
                self.shortfall((Limit::Supply, subsystem), (row, 1.0), |_| price);
            }
        }
        energy
    }

    /// A thermal plant that a constraint sums is in more than one row, and so a link.
    pub(super) fn add_constrained_thermal(&mut self, block: usize, energy: &[Span], sums: &Sums) {
        let (horizon, share) = (&*self.physics.blocks[block].horizon, self.share(Some(block)));
        let constrained =
            in_constraints(horizon, Quantity::ThermalGeneration, horizon.thermal.len());
        for (index, plant) in horizon.thermal.iter().enumerate().filter(|own| constrained[own.0]) {
            let mut rows =
                Vec::from_iter(sums.weights(Some(block), Quantity::ThermalGeneration, index));
            for &(row, weight) in &rows {
                self.add_constant(row, |t| weight * thermal_range(plant, t).0);
            }
            rows.push((&energy[horizon.network.thermal_subsystem[index]], 1.0));
            let (scale, tranche) = self.thermal(horizon, index);
            let (calendar, costs) = (self.model.calendar, self.scaled_costs(scale));
            let cost =
                |t: usize| if share[t] > 0.0 { costs(tranche(t), share[t]) } else { [0.0; 2] };
            let pack =
                |k| -> [Lanes; 2] { [0, 1].map(|order| calendar.pack(k, 0.0, |t| cost(t)[order])) };
            let limits = |t| (0.0, tranche(t).size);
            self.link(((Role::Thermal, index), block), scale, limits, rows).cost =
                (0..calendar.packs).map(pack).collect();
        }
    }

    pub(super) fn add_lines(&mut self, block: usize, energy: &[Span], sums: &Sums) {
        let (horizon, power) = (&*self.physics.blocks[block].horizon, self.model.units.power);
        for (index, (line, &(from, to))) in
            horizon.lines.iter().zip(&horizon.network.line_ends).enumerate()
        {
            let limits = |t| (line.min_flow.at(t), line.max_flow.at(t));
            let ends = [(&energy[from], -1.0), (&energy[to], 1.0)];
            let sums = sums.weights(Some(block), Quantity::Flow, index);
            self.link(((Role::Flow, index), block), power, limits, ends.into_iter().chain(sums));
        }
    }
}
