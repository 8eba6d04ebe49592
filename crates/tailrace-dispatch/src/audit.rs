//! Recomputing a schedule's physics, costs and errors from its decisions, in the user's units.
//!
//! The decisions are volumes, turbined flows, spills, withdrawal shortfalls, thermal generation, line
//! flows, deficits and surpluses. Nothing here reads the solver's model.

use tailrace_case::{Horizon, Limit, Quantity};

use crate::physics::Physics;
use crate::rules::{
    Measure, deficit_tranches, plant_limits, present_hours, thermal_range, withdrawal_price,
};
use crate::{Costs, DeficitCost, Options, Residuals, Schedule, Violation};

/// The largest error of a verified schedule: m³/s, MW or hm³.
pub(crate) const TOLERANCE: f64 = 1e-3;
/// A priced limit missed by less than this is met: the miss is the solver's error, not a decision.
const NEGLIGIBLE: f64 = 4e-4;

impl Residuals {
    /// Whether a schedule with these errors may be called feasible.
    pub fn verified(&self) -> bool {
        self.largest() <= TOLERANCE
    }

    pub(crate) fn largest(&self) -> f64 {
        self.water.max(self.energy).max(self.limits)
    }
}

/// The costs and errors of `schedule`'s decisions over `horizon`.
pub fn audit(horizon: &Horizon, options: &Options, schedule: &Schedule) -> (Costs, Residuals) {
    complete(&Physics::new(horizon), options.deficit_cost, &mut schedule.clone())
}

/// Fills in all that follows from `schedule`'s decisions, and returns its costs and errors.
pub(crate) fn complete(
    physics: &Physics<'_>,
    deficit_cost: DeficitCost,
    schedule: &mut Schedule,
) -> (Costs, Residuals) {
    let mut audit = Audit {
        physics,
        costs: Costs::default(),
        errors: Residuals::default(),
        violations: Vec::new(),
    };
    audit.production(schedule);
    audit.water(schedule);
    audit.plant_limits(schedule);
    audit.energy(schedule, deficit_cost);
    audit.constraints(schedule);
    let imports = schedule.subsystems.iter_mut().map(|row| &mut row.net_import);
    for sum in schedule
        .hydro
        .iter_mut()
        .map(|row| &mut row.inflow)
        .chain(imports)
        .chain(schedule.constraints.iter_mut().map(|row| &mut row.value))
        .flatten()
    {
        // Terms that cancel leave their errors behind.
        *sum = if sum.abs() < NEGLIGIBLE / 10.0 { 0.0 } else { *sum };
    }
    let Audit { mut costs, errors, mut violations, .. } = audit;
    costs.total = costs.thermal + costs.deficit + costs.penalty;
    violations.sort_by_key(|violation| violation.month);
    schedule.violations = violations;
    (costs, errors)
}

struct Audit<'a> {
    physics: &'a Physics<'a>,
    costs: Costs,
    errors: Residuals,
    violations: Vec<Violation>,
}

/// Keeps the largest error; a NaN counts as the largest of all.
#[inline]
fn record(worst: &mut f64, error: f64) {
    if error > *worst || error.is_nan() {
        *worst = error.min(f64::MAX);
    }
}

fn reset(series: &mut Vec<f64>, months: usize) {
    series.clear();
    series.resize(months, 0.0);
}

impl Audit<'_> {
    #[inline]
    fn within(&mut self, value: f64, (low, high): (f64, f64)) {
        record(&mut self.errors.limits, low - value);
        record(&mut self.errors.limits, value - high);
    }

    /// Charges for `amount` beyond a limit, or counts it as an error if `price` is infinite. Returns
    /// the amount charged.
    fn charge(&mut self, (name, limit, t): (&str, Limit, usize), amount: f64, price: f64) -> f64 {
        if !(price.is_finite() && amount > 0.0) {
            record(&mut self.errors.limits, amount);
            return 0.0;
        }
        let (month, cost) = (self.physics.horizon.start + t, amount * price);
        self.costs.penalty += cost;
        self.violations.push(Violation { month, name: name.into(), limit, amount, cost });
        amount
    }

    /// Like `charge`, for an amount that is worked out and not decided.
    #[inline]
    fn miss(&mut self, place: (&str, Limit, usize), amount: f64, price: impl Fn() -> f64) -> f64 {
        if amount > NEGLIGIBLE {
            return self.charge(place, amount, price());
        }
        record(&mut self.errors.limits, amount);
        0.0
    }

    fn production(&mut self, schedule: &mut Schedule) {
        let (physics, horizon) = (self.physics, self.physics.horizon);
        let months = 0..horizon.months;
        for (plant, own) in horizon.hydro.iter().enumerate() {
            let hydro = &schedule.hydro;
            let mean = |lake: usize, t| {
                physics.volume_before(lake, t, &hydro[lake].volume).midpoint(hydro[lake].volume[t])
            };
            let row = &hydro[plant];
            let head = |t| {
                physics.net_head(
                    plant,
                    t,
                    physics.levels(plant, t, |lake| mean(lake, t)),
                    row.turbined[t],
                    row.spill[t],
                )
            };
            let net_head: Vec<f64> = months.clone().map(head).collect();
            let evaporation =
                months.clone().map(|t| physics.evaporation(plant, t, mean(plant, t))).collect();
            let row = &mut schedule.hydro[plant];
            row.generation = months
                .clone()
                .map(|t| own.productivity.at(t) * net_head[t] * row.turbined[t])
                .collect();
            let energy = |t: usize| {
                (row.volume[t] - own.min_volume.at(t)) * physics.energy_per_volume[plant][t]
            };
            row.stored_energy = months.clone().map(energy).collect();
            (row.net_head, row.evaporation) = (net_head, evaporation);
            row.incremental_inflow.clone_from(&physics.incremental[plant]);
            row.inflow.clone_from(&physics.incremental[plant]);
        }
    }

    fn water(&mut self, schedule: &mut Schedule) {
        let (physics, horizon) = (self.physics, self.physics.horizon);
        for &plant in &horizon.network.upstream_first {
            let (own, row) = (&horizon.hydro[plant], &schedule.hydro[plant]);
            for t in 0..horizon.months {
                let stored = (row.volume[t] - physics.volume_before(plant, t, &row.volume))
                    / physics.volume_per_flow(t);
                let shortfall = row.withdrawal_shortfall[t];
                let leaving =
                    row.turbined[t] + row.spill[t] + row.evaporation[t] + own.withdrawal.at(t)
                        - shortfall;
                record(&mut self.errors.water, (stored + leaving - row.inflow[t]).abs());
                self.within(row.volume[t], (own.min_volume.at(t), own.max_volume.at(t)));
                self.within(row.turbined[t], (own.min_turbined.at(t), own.max_turbined.at(t)));
                self.within(row.spill[t], (0.0, own.max_spill.at(t)));
                if shortfall != 0.0 {
                    self.within(shortfall, (0.0, physics.largest_withdrawal_shortfall(plant, t)));
                    self.charge(
                        (&own.name, Limit::Withdrawal, t),
                        shortfall,
                        withdrawal_price(physics, plant, t),
                    );
                }
            }
            if let Some(below) = horizon.network.downstream[plant] {
                let [row, below] =
                    schedule.hydro.get_disjoint_mut([plant, below]).expect("a cascade has no loop");
                for (inflow, (turbined, spill)) in
                    below.inflow.iter_mut().zip(row.turbined.iter().zip(&row.spill))
                {
                    *inflow += turbined + spill;
                }
            }
        }
    }

    fn plant_limits(&mut self, schedule: &mut Schedule) {
        let (physics, horizon) = (self.physics, self.physics.horizon);
        for (plant, row) in schedule.hydro.iter_mut().enumerate() {
            reset(&mut row.outflow_shortfall, horizon.months);
            reset(&mut row.final_volume_shortfall, horizon.months);
            for rule in plant_limits(horizon, plant).filter(|rule| !rule.is_range()) {
                for t in 0..horizon.months {
                    let Some(bound) = rule.bound(t, horizon.months) else {
                        continue;
                    };
                    let value = match rule.measure {
                        Measure::Outflow => row.turbined[t] + row.spill[t],
                        Measure::Turbined => row.turbined[t],
                        Measure::Spill => row.spill[t],
                        Measure::Generation => row.generation[t],
                        Measure::Volume | Measure::FinalVolume => row.volume[t],
                    };
                    let missed =
                        self.miss((&row.name, rule.limit, t), rule.sign * (bound - value), || {
                            rule.price(physics, t)
                        });
                    match rule.limit {
                        Limit::MinOutflow => row.outflow_shortfall[t] = missed,
                        Limit::MinFinalVolume => row.final_volume_shortfall[t] = missed,
                        _ => {}
                    }
                }
            }
        }
    }

    fn energy(&mut self, schedule: &mut Schedule, deficit_cost: DeficitCost) {
        let (physics, horizon) = (self.physics, self.physics.horizon);
        let (network, months) = (&horizon.network, horizon.months);
        for (row, demand) in schedule.subsystems.iter_mut().zip(&horizon.demand) {
            row.demand.clone_from(demand);
            let sums = [
                &mut row.hydro,
                &mut row.thermal,
                &mut row.net_import,
                &mut row.stored_energy,
                &mut row.max_stored_energy,
            ];
            sums.into_iter().for_each(|sum| reset(sum, months));
        }
        for (plant, (own, row)) in horizon.hydro.iter().zip(&schedule.hydro).enumerate() {
            let sums = &mut schedule.subsystems[network.hydro_subsystem[plant]];
            for t in 0..months {
                sums.hydro[t] += row.generation[t];
                sums.stored_energy[t] += row.stored_energy[t];
                sums.max_stored_energy[t] += (own.max_volume.at(t) - own.min_volume.at(t))
                    * physics.energy_per_volume[plant][t];
            }
        }
        for ((own, row), &subsystem) in
            horizon.thermal.iter().zip(&schedule.thermal).zip(&network.thermal_subsystem)
        {
            for (t, &output) in row.generation.iter().enumerate() {
                self.within(output, thermal_range(own, t));
                let hourly =
                    own.cost_0.at(t) + output * (own.cost_1.at(t) + own.cost_2.at(t) * output);
                self.costs.thermal += present_hours(horizon, t) * hourly;
                schedule.subsystems[subsystem].thermal[t] += output;
            }
        }
        for ((own, row), &(from, to)) in
            horizon.lines.iter().zip(&schedule.lines).zip(&network.line_ends)
        {
            for (t, &flow) in row.flow.iter().enumerate() {
                self.within(flow, (own.min_flow.at(t), own.max_flow.at(t)));
                schedule.subsystems[from].net_import[t] -= flow;
                schedule.subsystems[to].net_import[t] += flow;
            }
        }
        for (subsystem, row) in schedule.subsystems.iter().enumerate() {
            for t in 0..months {
                let supply = row.hydro[t] + row.thermal[t] + row.net_import[t] + row.deficit[t]
                    - row.surplus[t];
                record(&mut self.errors.energy, (supply - row.demand[t]).abs());
                self.within(row.deficit[t], (0.0, row.demand[t].max(0.0)));
                self.within(row.surplus[t], (0.0, f64::INFINITY));
                let hours = present_hours(horizon, t);
                self.charge(
                    (&row.name, Limit::Surplus, t),
                    row.surplus[t],
                    hours * horizon.penalties.surplus.at(t),
                );
                if row.deficit[t] > 0.0 {
                    let mut left = row.deficit[t];
                    for tranche in deficit_tranches(horizon, subsystem, t, deficit_cost) {
                        let used = left.min(tranche.size);
                        self.costs.deficit +=
                            hours * used * (tranche.linear + tranche.quadratic * used);
                        left -= used;
                    }
                }
            }
        }
    }

    fn constraints(&mut self, schedule: &mut Schedule) {
        let horizon = self.physics.horizon;
        for ((own, terms), row) in
            horizon.constraints.iter().zip(&horizon.network.terms).zip(&mut schedule.constraints)
        {
            reset(&mut row.value, horizon.months);
            for (t, sum) in row.value.iter_mut().enumerate() {
                for term in terms {
                    let plant = || &schedule.hydro[term.index];
                    *sum += term.weight
                        * match term.quantity {
                            Quantity::Flow => schedule.lines[term.index].flow[t],
                            Quantity::Generation => plant().generation[t],
                            Quantity::StoredEnergy => plant().stored_energy[t],
                            _ => plant().volume[t] - horizon.hydro[term.index].min_volume.at(t),
                        };
                }
                let price = || own.penalty.at(t) * present_hours(horizon, t);
                self.miss((&own.name, Limit::ConstraintMin, t), own.min.at(t) - *sum, price);
                self.miss((&own.name, Limit::ConstraintMax, t), *sum - own.max.at(t), price);
            }
        }
    }
}
