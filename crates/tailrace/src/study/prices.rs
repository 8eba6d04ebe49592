//! The priced model: each hard water limit at a price above anything that keeping it could cost, so
//! that it is broken only where it cannot be kept.

use serde::{Deserialize, Serialize};
use tailrace_case::{Horizon, Hydro, Monthly, Quantity};

use super::slots::{Slot, Slots};

/// hm³ in one m³/s for one hour.
pub(super) const HM3_PER_HOUR: f64 = 0.0036;
/// How far a price stands above the dearest alternative. It leaves room for the discount between
/// the month in which water is held back and the month of the limit.
const MARGIN: f64 = 2.0;

/// The prices given to hard limits. They depend on the case, never on its inflows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prices {
    /// Per MWh.
    pub energy: f64,
    /// Per hm³.
    pub water: f64,
    /// Per hm³ not withdrawn. It is the highest because this shortfall leaves water in the lake,
    /// which could then meet the other limits.
    pub withdrawal: f64,
}

/// The highest finite value that any of `fields` takes, and at least zero.
fn highest<'a>(fields: impl IntoIterator<Item = &'a Monthly>) -> f64 {
    let values = (fields.into_iter()).flat_map(Monthly::all_values).copied();
    values.filter(|value| value.is_finite()).fold(0.0, f64::max)
}

/// The dearest MWh: unserved, generated or priced by the case.
fn dearest_energy(horizon: &Horizon) -> f64 {
    let case = &horizon.penalties;
    let tiers = horizon.subsystems.iter().flat_map(|row| &row.tier_cost);
    let own = horizon.hydro.iter().map(|row| &row.min_generation_penalty);
    let prices = tiers.chain(own).chain([&case.min_generation, &case.surplus]);
    let mut dearest = highest(prices).max(1.0);
    for at in Slots::of(horizon).all() {
        for (index, row) in horizon.subsystems.iter().enumerate() {
            let month = horizon.demand[index][at.t];
            let demand = at.block.map_or(month, |block| horizon.block_demand(index, at.t, block));
            let slope = 2.0 * at.of(&row.deficit_cost_2) * demand.max(0.0);
            dearest = dearest.max(at.of(&row.deficit_cost_1) + slope);
        }
        for row in &horizon.thermal {
            let slope = 2.0 * at.of(&row.cost_2) * at.of(&row.max_generation);
            dearest = dearest.max(at.of(&row.cost_1) + slope);
        }
    }
    dearest
}

/// The most MWh that one hm³ can yield down any cascade: full lakes, tailraces at zero flow.
fn best_yield(horizon: &Horizon) -> f64 {
    let network = &horizon.network;
    let mut below = vec![0.0; horizon.hydro.len()];
    for &plant in network.upstream_first.iter().rev() {
        let row = &horizon.hydro[plant];
        let curve = network.tailrace_curves[plant].first();
        let productivity = |t| {
            let full = row.max_volume.at(t);
            let forebay = (row.forebay.iter().rev()).fold(0.0, |sum, c| sum * full + c.at(t));
            let tailrace = curve.map_or(row.tailrace[0].at(t), |curve| curve[0].coefficients[0]);
            row.productivity.at(t) * (forebay - tailrace)
        };
        let running = (0..horizon.months).filter(|&t| row.max_turbined.at(t) > 0.0);
        below[plant] = running.map(productivity).fold(0.0, f64::max)
            + network.downstream[plant].map_or(0.0, |next| below[next]);
    }
    (below.into_iter().fold(0.0, f64::max) / HM3_PER_HOUR).max(1.0)
}

/// The dearest hm³ that the case prices itself.
fn dearest_water(horizon: &Horizon) -> f64 {
    let case = &horizon.penalties;
    let own = horizon.hydro.iter().flat_map(|row| {
        [
            &row.min_outflow_penalty,
            &row.withdrawal_penalty,
            &row.min_final_volume_penalty,
            &row.operating_min_volume_penalty,
            &row.operating_min_turbined_penalty,
            &row.operating_max_turbined_penalty,
            &row.max_outflow_penalty,
        ]
    });
    let shared = [
        &case.min_outflow,
        &case.withdrawal,
        &case.min_final_volume,
        &case.operating_min_volume,
        &case.operating_min_turbined,
        &case.operating_max_turbined,
        &case.max_outflow,
    ];
    highest(own.chain(shared))
}

impl Prices {
    pub(crate) fn of(horizon: &Horizon) -> Self {
        let energy = dearest_energy(horizon);
        let water = MARGIN * (energy * best_yield(horizon)).max(dearest_water(horizon));
        Self { energy: MARGIN * energy, water, withdrawal: MARGIN * water }
    }

    /// Prices the hard limits of `horizon`. The case's own prices stay.
    pub(crate) fn apply(&self, horizon: &mut Horizon) {
        let slots = Slots::of(horizon);
        let price = |field: &mut Monthly, price: f64| {
            *field =
                slots.field(|at| Some(at.of(field)).filter(|own| own.is_finite()).unwrap_or(price));
        };
        let case = &mut horizon.penalties;
        for row in &mut horizon.hydro {
            self.soften_min_turbined(row, &case.operating_min_turbined, slots);
        }
        price(&mut case.min_outflow, self.water);
        price(&mut case.withdrawal, self.withdrawal);
        price(&mut case.min_final_volume, self.water);
        price(&mut case.operating_min_volume, self.water);
        price(&mut case.operating_min_turbined, self.water);
        price(&mut case.operating_max_turbined, self.water);
        price(&mut case.max_outflow, self.water);
        price(&mut case.min_generation, self.energy);
        price(&mut case.surplus, self.energy);
        for (row, terms) in horizon.constraints.iter_mut().zip(&horizon.network.terms) {
            // A sum of line flows and thermal generation does not depend on water, and stays hard.
            let dry = [Quantity::Flow, Quantity::ThermalGeneration];
            let hydro = terms.iter().filter(|t| !dry.contains(&t.quantity) && t.weight != 0.0);
            if let Some(term) = hydro.max_by(|a, b| a.weight.abs().total_cmp(&b.weight.abs())) {
                let hourly = match term.quantity {
                    Quantity::UsefulVolume => self.water / horizon.hours[0],
                    Quantity::Turbined | Quantity::Spill | Quantity::Diversion => {
                        HM3_PER_HOUR * self.water
                    }
                    _ => self.energy,
                };
                price(&mut row.penalty, hourly / term.weight.abs());
            }
        }
    }

    /// Turns `min_turbined`, which takes no price, into `operating_min_turbined`, which does. It
    /// stays where the case prices a higher floor, since a plant has only one.
    fn soften_min_turbined(&self, row: &mut Hydro<Monthly>, case_price: &Monthly, slots: Slots) {
        let (hard, soft) = (row.min_turbined.clone(), row.operating_min_turbined.clone());
        let own_price = row.operating_min_turbined_penalty.clone();
        let priced = |at: Slot| at.of(&own_price).min(at.of(case_price)).is_finite();
        let moves = |at: Slot| at.of(&hard) > 0.0 && !(at.of(&soft) > at.of(&hard) && priced(at));
        let either = |moved: &dyn Fn(Slot) -> f64, kept: &Monthly| {
            slots.field(|at| if moves(at) { moved(at) } else { at.of(kept) })
        };
        row.min_turbined = either(&|_| 0.0, &hard);
        row.operating_min_turbined = either(&|at| at.of(&hard).max(at.of(&soft)), &soft);
        row.operating_min_turbined_penalty = either(&|_| self.water, &own_price);
    }
}
