//! The case's costs, month by month, as both the model and the audit read them. A hydro plant's limits
//! are in [`limits`](crate::limits).

use tailrace_case::{Horizon, Monthly, Quantity, Thermal};

use crate::DeficitCost;

/// What turns money per hour of month `t` into a present value.
#[inline]
pub(crate) fn present_hours(horizon: &Horizon, t: usize) -> f64 {
    horizon.hours[t] * horizon.discount[t]
}

/// By month, the present cost of one unit of a constraint's shortfall; infinite if it is hard. One that
/// is charged once a year has the price of the month in which it is charged.
pub(crate) fn constraint_prices(horizon: &Horizon, constraint: usize) -> Vec<f64> {
    let mut prices = Vec::with_capacity(horizon.months);
    for period in horizon.charge_periods(constraint) {
        let t = period.end - 1;
        let penalty = horizon.constraints[constraint].penalty.at(t);
        prices.resize(period.end, penalty * present_hours(horizon, t));
    }
    prices
}

/// For each of the `rows` of a table, whether some constraint sums its `quantity`.
pub(crate) fn in_constraints(horizon: &Horizon, quantity: Quantity, rows: usize) -> Vec<bool> {
    let mut summed = vec![false; rows];
    let terms = horizon.network.terms.iter().flatten();
    terms.filter(|term| term.quantity == quantity).for_each(|term| summed[term.index] = true);
    summed
}

/// Whether month `t` is charged for all of a constraint's shortfall, whatever came before it.
pub(crate) fn opens_year(horizon: &Horizon, constraint: usize, t: usize) -> bool {
    let last = horizon.constraints[constraint].charge_month;
    last.is_none_or(|last| (horizon.start + t).number() == last % 12 + 1)
}

/// A thermal plant's lowest and highest output.
#[inline]
pub(crate) fn thermal_range(plant: &Thermal<Monthly>, t: usize) -> (f64, f64) {
    let (low, high) = (plant.min_generation.at(t), plant.max_generation.at(t));
    let committed = plant.committed_generation.at(t);
    if committed.is_finite() {
        (committed.max(low).min(high), committed.max(low).min(high))
    } else {
        (low, high)
    }
}

/// Up to `size` MW, at `linear`·MW + `quadratic`·MW² an hour.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tranche {
    pub size: f64,
    pub linear: f64,
    pub quadratic: f64,
}

pub(crate) const TIERS: usize = 4;

/// A subsystem's deficit in month `t`, cheapest tranche first.
pub(crate) fn deficit_tranches(
    horizon: &Horizon,
    subsystem: usize,
    t: usize,
    model: DeficitCost,
) -> [Tranche; TIERS] {
    let (own, demand) = (&horizon.subsystems[subsystem], horizon.demand[subsystem][t].max(0.0));
    let mut tranches = [Tranche::default(); TIERS];
    // Depths may be rounded; together they cover exactly the demand.
    let depth: f64 = own.tier_depth.iter().map(|depth| depth.at(t)).sum();
    if depth <= 0.0 {
        let (linear, quadratic) = (own.deficit_cost_1.at(t), own.deficit_cost_2.at(t));
        tranches[0] = Tranche { size: demand, linear, quadratic };
        return tranches;
    }
    for (tranche, (share, cost)) in
        tranches.iter_mut().zip(own.tier_depth.iter().zip(&own.tier_cost))
    {
        *tranche =
            Tranche { size: demand * share.at(t) / depth, linear: cost.at(t), quadratic: 0.0 };
    }
    if model == DeficitCost::Quadratic && demand > 0.0 {
        let fitted = fit_quadratic(&tranches, demand);
        tranches = [Tranche::default(); TIERS];
        tranches[0] = fitted;
    }
    tranches
}

/// The a·u + b·u², a and b ≥ 0, nearest in least squares to the tiers' cost C(u) over the share u of
/// the demand from 0 to 1 (Kleina 2012, section 3.2.1).
fn fit_quadratic(tiers: &[Tranche], demand: f64) -> Tranche {
    // By parts, ∫uⁿC du = ∫C′(1 − uⁿ⁺¹)/(n + 1) du, and C′ is constant in a tier.
    let (mut from, mut first, mut second) = (0.0_f64, 0.0, 0.0);
    for tier in tiers {
        let to = from + tier.size / demand;
        first += tier.linear * (to - from - (to.powi(3) - from.powi(3)) / 3.0) / 2.0;
        second += tier.linear * (to - from - (to.powi(4) - from.powi(4)) / 4.0) / 3.0;
        from = to;
    }
    let (a, b) = (48.0 * first - 60.0 * second, 80.0 * second - 60.0 * first);
    let (a, b) = match (a < 0.0, b <= 1e-12 * a) {
        (true, _) => (0.0, 5.0 * second),
        (_, true) => (3.0 * first, 0.0),
        _ => (a, b),
    };
    Tranche { size: demand, linear: a, quadratic: b / demand }
}
