//! The priced model: each hard water limit at a price above anything that keeping it could cost, so
//! that it is broken only where it cannot be kept.

use serde::{Deserialize, Serialize};
use tailrace_case::{Horizon, Hydro, Monthly, Quantity};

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
fn highest<'a>(fields: impl IntoIterator<Item = &'a Monthly>, months: usize) -> f64 {
    let values = (fields.into_iter()).flat_map(|field| (0..months).map(|t| field.at(t)));
    values.filter(|value| value.is_finite()).fold(0.0, f64::max)
}

pub(super) fn monthly(months: usize, value: impl Fn(usize) -> f64) -> Monthly {
    let first = value(0);
    if (1..months).all(|t| value(t) == first) {
        Monthly::Constant(first)
    } else {
        Monthly::Varying((0..months).map(value).collect())
    }
}

/// The dearest MWh: unserved, generated or priced by the case.
fn dearest_energy(horizon: &Horizon) -> f64 {
    let (months, case) = (horizon.months, &horizon.penalties);
    let tiers = horizon.subsystems.iter().flat_map(|row| &row.tier_cost);
    let own = horizon.hydro.iter().map(|row| &row.min_generation_penalty);
    let prices = tiers.chain(own).chain([&case.min_generation, &case.surplus]);
    let mut dearest = highest(prices, months).max(1.0);
    for t in 0..months {
        for (row, demand) in horizon.subsystems.iter().zip(&horizon.demand) {
            let slope = 2.0 * row.deficit_cost_2.at(t) * demand[t].max(0.0);
            dearest = dearest.max(row.deficit_cost_1.at(t) + slope);
        }
        for row in &horizon.thermal {
            let slope = 2.0 * row.cost_2.at(t) * row.max_generation.at(t);
            dearest = dearest.max(row.cost_1.at(t) + slope);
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
    highest(own.chain(shared), horizon.months)
}

impl Prices {
    pub(crate) fn of(horizon: &Horizon) -> Self {
        let energy = dearest_energy(horizon);
        let water = MARGIN * (energy * best_yield(horizon)).max(dearest_water(horizon));
        Self { energy: MARGIN * energy, water, withdrawal: MARGIN * water }
    }

    /// Prices the hard limits of `horizon`. The case's own prices stay.
    pub(crate) fn apply(&self, horizon: &mut Horizon) {
        let months = horizon.months;
        let price = |field: &mut Monthly, price: f64| {
            let own = |t| Some(field.at(t)).filter(|own| own.is_finite());
            *field = monthly(months, |t| own(t).unwrap_or(price));
        };
        let case = &mut horizon.penalties;
        for row in &mut horizon.hydro {
            self.soften_min_turbined(row, &case.operating_min_turbined, months);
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
            // A sum of line flows alone does not depend on water, and stays hard.
            let hydro = (terms.iter()).filter(|t| t.quantity != Quantity::Flow && t.weight != 0.0);
            if let Some(term) = hydro.max_by(|a, b| a.weight.abs().total_cmp(&b.weight.abs())) {
                let hourly = match term.quantity {
                    Quantity::UsefulVolume => self.water / horizon.hours[0],
                    _ => self.energy,
                };
                price(&mut row.penalty, hourly / term.weight.abs());
            }
        }
    }

    /// Turns `min_turbined`, which takes no price, into `operating_min_turbined`, which does. It
    /// stays where the case prices a higher floor, since a plant has only one.
    fn soften_min_turbined(&self, row: &mut Hydro<Monthly>, case_price: &Monthly, months: usize) {
        let (hard, soft) = (row.min_turbined.clone(), row.operating_min_turbined.clone());
        let own_price = row.operating_min_turbined_penalty.clone();
        let priced = |t| own_price.at(t).min(case_price.at(t)).is_finite();
        let moves = |t| hard.at(t) > 0.0 && !(soft.at(t) > hard.at(t) && priced(t));
        let either = |moved: &dyn Fn(usize) -> f64, kept: &Monthly| {
            monthly(months, |t| if moves(t) { moved(t) } else { kept.at(t) })
        };
        row.min_turbined = either(&|_| 0.0, &hard);
        row.operating_min_turbined = either(&|t| hard.at(t).max(soft.at(t)), &soft);
        row.operating_min_turbined_penalty = either(&|_| self.water, &own_price);
    }
}
