//! Building the electrical side: subsystems, thermal plants, lines and constraints on sums.

use tailrace_case::{Limit, Quantity};

use super::builder::{Builder, Purpose, Sum, term};
use super::units::largest;
use super::{Link, Role, Span};
use crate::rules::{TIERS, Tranche, deficit_tranches, present_hours, thermal_range};

/// In a diagnosis, missing power is blamed only when no limit that can be priced explains it.
const LAST_RESORT: f64 = 30.0;

impl Builder<'_> {
    /// Adds the energy balances [25] and what enters only one of them.
    pub(super) fn add_subsystems(&mut self) -> Vec<Span> {
        let (horizon, power) = (self.physics.horizon, self.model.units.power);
        let counted = f64::from(self.purpose == Purpose::Dispatch);
        let hours = |t| counted * present_hours(horizon, t);
        let balance = |(subsystem, demand): (usize, &Vec<f64>)| {
            let row =
                self.row((Role::Energy, subsystem), self.all_packs(), power, |t| Some(-demand[t]));
            self.mark_nonlinear(&row);
            row
        };
        let energy: Vec<Span> = horizon.demand.iter().enumerate().map(balance).collect();

        for (index, plant) in horizon.thermal.iter().enumerate() {
            let row = &energy[horizon.network.thermal_subsystem[index]];
            self.add_constant(row, |t| thermal_range(plant, t).0);
            for t in 0..horizon.months {
                let low = thermal_range(plant, t).0;
                let cost =
                    plant.cost_0.at(t) + low * (plant.cost_1.at(t) + plant.cost_2.at(t) * low);
                self.model.fixed_cost += hours(t) * cost / self.model.units.cost;
            }
            let scale = largest(&plant.max_generation).clamp(1e-3 * power, 30.0 * power);
            self.singleton((Role::Thermal, index), (row, 1.0), scale, |t| {
                let ((low, high), quadratic) = (thermal_range(plant, t), plant.cost_2.at(t));
                let linear = hours(t) * (plant.cost_1.at(t) + 2.0 * quadratic * low);
                Tranche { size: high - low, linear, quadratic: hours(t) * quadratic }
            });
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

    /// Adds a row for each side of each constraint; its terms come with their plants and lines.
    pub(super) fn add_constraints(&mut self) -> Vec<Sum> {
        let horizon = self.physics.horizon;
        let mut sums = Vec::new();
        for (index, (own, terms)) in
            horizon.constraints.iter().zip(&horizon.network.terms).enumerate()
        {
            let effective = self.effective_price(1.0);
            let price = |t| effective(own.penalty.at(t) * present_hours(horizon, t));
            // Two hard sides that meet leave no interior, so they are one equation.
            let equation = |t| own.min.at(t) == own.max.at(t) && price(t).is_infinite();
            let size = |term: &tailrace_case::Term| {
                let range = || largest(&horizon.hydro[term.index].max_volume);
                term.weight.abs()
                    * match term.quantity {
                        Quantity::UsefulVolume => range() / 10.0,
                        _ => self.model.units.power,
                    }
            };
            let scale = terms.iter().map(size).fold(1e-6, f64::max);
            for (limit, bound, sign) in
                [(Limit::ConstraintMin, &own.min, 1.0), (Limit::ConstraintMax, &own.max, -1.0)]
            {
                let applies =
                    |t| bound.at(t).is_finite() && price(t) > 0.0 && (sign > 0.0 || !equation(t));
                if !(0..horizon.months).any(applies) {
                    continue;
                }
                let constant = |t| applies(t).then(|| -sign * bound.at(t));
                let row = self.row((Role::Slack(limit), index), self.all_packs(), scale, constant);
                if terms.iter().any(|term| term.quantity == Quantity::Generation) {
                    self.mark_nonlinear(&row);
                }
                self.slack((limit, index), &row, |t| applies(t) && !equation(t));
                self.shortfall((limit, index), (&row, 1.0), |t| {
                    if applies(t) { price(t) } else { f64::INFINITY }
                });
                sums.push(Sum { constraint: index, row, sign });
            }
        }
        sums
    }

    /// The sums that hold the `quantity` of plant or line `index`, each with its signed weight.
    pub(super) fn weights<'s>(
        &self,
        sums: &'s [Sum],
        quantity: Quantity,
        index: usize,
    ) -> Vec<(&'s Span, f64)> {
        let weighted = sums.iter().map(|sum| {
            let terms = self.physics.horizon.network.terms[sum.constraint].iter();
            let own = terms.filter(|term| term.quantity == quantity && term.index == index);
            (&sum.row, sum.sign * own.map(|term| term.weight).sum::<f64>())
        });
        weighted.filter(|&(_, weight)| weight != 0.0).collect()
    }

    pub(super) fn add_lines(&mut self, energy: &[Span], sums: &[Sum]) {
        let (horizon, power) = (self.physics.horizon, self.model.units.power);
        for (index, (line, &(from, to))) in
            horizon.lines.iter().zip(&horizon.network.line_ends).enumerate()
        {
            let limits = |t| (line.min_flow.at(t), line.max_flow.at(t));
            let variable = self.variable((Role::Flow, index), power, limits);
            let ends = [(&energy[from], -1.0), (&energy[to], 1.0)];
            let rows = ends.into_iter().chain(self.weights(sums, Quantity::Flow, index));
            let terms = rows.map(|(row, weight)| term(row, weight, power)).collect();
            self.model.links.push(Link { variable, terms });
        }
    }
}
