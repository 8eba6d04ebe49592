//! The case's limits and prices, month by month, as both the model and the audit read them.

use tailrace_case::{Horizon, Limit, Monthly, Thermal};

use crate::DeficitCost;
use crate::physics::Physics;

/// What a plant's limit applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Outflow,
    Turbined,
    Spill,
    Generation,
    Volume,
    /// The volume, in the last month only.
    FinalVolume,
}

/// One of a plant's limits that is, or in an infeasible case may have to be, priced.
#[derive(Clone, Copy)]
pub(crate) struct PlantLimit<'a> {
    pub limit: Limit,
    pub measure: Measure,
    /// +1 for a floor, −1 for a cap.
    pub sign: f64,
    bound: &'a Monthly,
    /// The plant's own and the case's.
    penalties: [&'a Monthly; 2],
}

static HARD: Monthly = Monthly::Constant(f64::INFINITY);

fn own_or_common([own, common]: [&Monthly; 2], t: usize) -> f64 {
    if own.at(t).is_finite() { own.at(t) } else { common.at(t) }
}

impl PlantLimit<'_> {
    /// Whether it is a variable's own limit, which only a diagnosis writes as a row.
    pub fn is_range(&self) -> bool {
        matches!(self.limit, Limit::MinTurbined | Limit::MaxSpill | Limit::MinVolume)
    }

    /// The limit in month `t`, unless there is none.
    #[inline]
    pub fn bound(&self, t: usize, months: usize) -> Option<f64> {
        let bound = self.bound.at(t);
        let applies = if self.sign > 0.0 { bound > 0.0 } else { bound.is_finite() };
        (applies && (self.measure != Measure::FinalVolume || t + 1 == months)).then_some(bound)
    }

    /// The present cost of breaking it by one unit in month `t`; infinite if it is hard.
    #[inline]
    pub fn price(&self, physics: &Physics<'_>, t: usize) -> f64 {
        let per_unit = match self.measure {
            Measure::Outflow | Measure::Turbined | Measure::Spill => physics.volume_per_flow(t),
            Measure::Generation => physics.horizon.hours[t],
            Measure::Volume | Measure::FinalVolume => 1.0,
        };
        own_or_common(self.penalties, t) * per_unit * physics.horizon.discount[t]
    }
}

/// The limits that `plant` has in some month.
pub(crate) fn plant_limits(
    horizon: &Horizon,
    plant: usize,
) -> impl Iterator<Item = PlantLimit<'_>> {
    use Measure::{FinalVolume, Generation, Outflow, Spill, Turbined, Volume};
    let (own, common) = (&horizon.hydro[plant], &horizon.penalties);
    macro_rules! priced {
        ($limit:ident, $measure:expr, $sign:expr, $field:ident, $penalty:ident) => {
            (Limit::$limit, $measure, $sign, &own.$field, [&own.$penalty, &common.$field])
        };
    }
    [
        priced!(MinOutflow, Outflow, 1.0, min_outflow, min_outflow_penalty),
        priced!(MaxOutflow, Outflow, -1.0, max_outflow, max_outflow_penalty),
        priced!(
            OperatingMinTurbined,
            Turbined,
            1.0,
            operating_min_turbined,
            operating_min_turbined_penalty
        ),
        priced!(
            OperatingMaxTurbined,
            Turbined,
            -1.0,
            operating_max_turbined,
            operating_max_turbined_penalty
        ),
        priced!(MinGeneration, Generation, 1.0, min_generation, min_generation_penalty),
        priced!(
            OperatingMinVolume,
            Volume,
            1.0,
            operating_min_volume,
            operating_min_volume_penalty
        ),
        priced!(MinFinalVolume, FinalVolume, 1.0, min_final_volume, min_final_volume_penalty),
        (Limit::MaxGeneration, Generation, -1.0, &own.max_generation, [&HARD; 2]),
        (Limit::MinTurbined, Turbined, 1.0, &own.min_turbined, [&HARD; 2]),
        (Limit::MaxSpill, Spill, -1.0, &own.max_spill, [&HARD; 2]),
        (Limit::MinVolume, Volume, 1.0, &own.min_volume, [&HARD; 2]),
    ]
    .into_iter()
    .map(|(limit, measure, sign, bound, penalties)| PlantLimit {
        limit,
        measure,
        sign,
        bound,
        penalties,
    })
    .filter(|rule| {
        let months = horizon.months;
        let first = if matches!(rule.bound, Monthly::Constant(_)) { months - 1 } else { 0 };
        (first..months).any(|t| rule.bound(t, months).is_some())
    })
}

/// The present cost of one m³/s not withdrawn in month `t`; infinite if the withdrawal is hard.
pub(crate) fn withdrawal_price(physics: &Physics<'_>, plant: usize, t: usize) -> f64 {
    let horizon = physics.horizon;
    let penalties = [&horizon.hydro[plant].withdrawal_penalty, &horizon.penalties.withdrawal];
    own_or_common(penalties, t) * physics.volume_per_flow(t) * horizon.discount[t]
}

/// What turns money per hour of month `t` into a present value.
#[inline]
pub(crate) fn present_hours(horizon: &Horizon, t: usize) -> f64 {
    horizon.hours[t] * horizon.discount[t]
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
