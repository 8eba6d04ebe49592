//! The table of a hydro plant's limits. The model, its start, the audit, the diagnosis and
//! tie-breaking all read it, so a new limit on a [`Measure`] is one more entry here.
//!
//! A limit is *priced* in a month in which it has a finite penalty: it may then be broken, at that
//! cost. Otherwise it is *hard*.

use tailrace_case::{Horizon, Hydro, Limit, Monthly, Penalties};

use crate::physics::Physics;

/// What a plant does in each load block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Outflow,
    Turbined,
    Spill,
    Generation,
}

/// What a limit applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    /// A floor on this, in each block.
    Floor(Measure),
    /// A cap on this, in each block.
    Cap(Measure),
    /// A floor on the volume at the end of each month.
    Volume,
    /// The same in the last month only.
    FinalVolume,
}

type Field<Row> = fn(&Row) -> &Monthly;

#[derive(Clone, Copy)]
enum Kind {
    /// It has a penalty: the plant's own, or else the case's.
    Priceable(Field<Hydro<Monthly>>, Field<Penalties<Monthly>>),
    /// It is always hard, and the text says what to change if it cannot be met.
    Hard(&'static str),
    /// The same, and a bound of a variable: only a diagnosis writes it as a row.
    Bound(&'static str),
}

/// One kind of limit.
pub(crate) struct Rule {
    pub limit: Limit,
    pub subject: Subject,
    bound: Field<Hydro<Monthly>>,
    kind: Kind,
}

macro_rules! priceable {
    ($limit:ident, $subject:expr, $field:ident, $penalty:ident) => {
        Rule {
            limit: Limit::$limit,
            subject: $subject,
            bound: |own| &own.$field,
            kind: Kind::Priceable(|own| &own.$penalty, |case| &case.$field),
        }
    };
}

pub(crate) static RULES: &[Rule] = {
    use Measure::{Generation, Outflow, Spill, Turbined};
    use Subject::{Cap, FinalVolume, Floor, Volume};
    &[
        priceable!(MinOutflow, Floor(Outflow), min_outflow, min_outflow_penalty),
        priceable!(MaxOutflow, Cap(Outflow), max_outflow, max_outflow_penalty),
        priceable!(
            OperatingMinTurbined,
            Floor(Turbined),
            operating_min_turbined,
            operating_min_turbined_penalty
        ),
        priceable!(
            OperatingMaxTurbined,
            Cap(Turbined),
            operating_max_turbined,
            operating_max_turbined_penalty
        ),
        priceable!(MinGeneration, Floor(Generation), min_generation, min_generation_penalty),
        priceable!(OperatingMinVolume, Volume, operating_min_volume, operating_min_volume_penalty),
        priceable!(MinFinalVolume, FinalVolume, min_final_volume, min_final_volume_penalty),
        Rule {
            limit: Limit::MaxGeneration,
            subject: Cap(Generation),
            bound: |own| &own.max_generation,
            kind: Kind::Hard(
                "raise `max_generation`, or lower the flow that the plant must turbine",
            ),
        },
        Rule {
            limit: Limit::MinTurbined,
            subject: Floor(Turbined),
            bound: |own| &own.min_turbined,
            kind: Kind::Bound(
                "lower `min_turbined`, or state it as `operating_min_turbined` and price that \
                 under [penalties]",
            ),
        },
        Rule {
            limit: Limit::MaxSpill,
            subject: Cap(Spill),
            bound: |own| &own.max_spill,
            kind: Kind::Bound(
                "raise `max_spill`, or state it as `max_outflow` and price that under [penalties]",
            ),
        },
        Rule {
            limit: Limit::MinVolume,
            subject: Volume,
            bound: |own| &own.min_volume,
            kind: Kind::Bound(
                "lower `min_volume`, or state it as `operating_min_volume` and price that under \
                 [penalties]",
            ),
        },
    ]
};

impl Subject {
    /// +1 for a floor, −1 for a cap.
    pub fn sign(self) -> f64 {
        match self {
            Self::Floor(_) | Self::Volume | Self::FinalVolume => 1.0,
            Self::Cap(_) => -1.0,
        }
    }

    /// Absent for a limit on the volume.
    pub fn measure(self) -> Option<Measure> {
        match self {
            Self::Floor(measure) | Self::Cap(measure) => Some(measure),
            Self::Volume | Self::FinalVolume => None,
        }
    }
}

impl Rule {
    /// Whether it is a bound of a variable, which only a diagnosis writes as a row.
    pub fn is_bound(&self) -> bool {
        matches!(self.kind, Kind::Bound(_))
    }

    pub fn is_priceable(&self) -> bool {
        matches!(self.kind, Kind::Priceable(..))
    }

    /// What a diagnosis charges for one unit of it, against one MW. Limits that can be priced take the
    /// blame first, and among them those on the volume.
    pub fn blame(&self) -> f64 {
        match (self.is_priceable(), self.subject.measure()) {
            (true, None) => 0.3,
            (false, None | Some(Measure::Spill)) => 3.0,
            (_, Some(_)) => 1.0,
        }
    }

    /// What to change if it cannot be met.
    pub fn remedy(&self) -> String {
        let unit = match self.subject.measure() {
            Some(Measure::Generation) => "MWh",
            Some(Measure::Outflow | Measure::Turbined | Measure::Spill) | None => "hm³",
        };
        match self.kind {
            Kind::Priceable(..) => price_it(self.limit, unit),
            Kind::Hard(remedy) | Kind::Bound(remedy) => remedy.into(),
        }
    }
}

/// The remedy for a hard limit that has a key under `[penalties]`.
pub(crate) fn price_it(limit: Limit, unit: &str) -> String {
    format!("price `{}` under [penalties], per {unit}", limit.name())
}

/// A rule with one plant's values.
#[derive(Clone, Copy)]
pub(crate) struct PlantLimit<'a> {
    pub rule: &'static Rule,
    bound: &'a Monthly,
    /// The plant's own and the case's.
    penalties: [&'a Monthly; 2],
    months: usize,
}

static HARD: Monthly = Monthly::Constant(f64::INFINITY);

fn own_or_common([own, common]: [&Monthly; 2], t: usize) -> f64 {
    if own.at(t).is_finite() { own.at(t) } else { common.at(t) }
}

impl PlantLimit<'_> {
    /// The limit in month `t`, unless there is none.
    #[inline]
    pub fn bound(&self, t: usize) -> Option<f64> {
        let bound = self.bound.at(t);
        let applies = match self.rule.subject {
            Subject::Floor(_) | Subject::Volume => bound > 0.0,
            Subject::FinalVolume => bound > 0.0 && t + 1 == self.months,
            Subject::Cap(_) => bound.is_finite(),
        };
        applies.then_some(bound)
    }

    /// The present cost of breaking it by one unit for all of month `t`; infinite if it is hard.
    #[inline]
    pub fn price(&self, physics: &Physics<'_>, t: usize) -> f64 {
        let per_unit = match self.rule.subject.measure() {
            Some(Measure::Outflow | Measure::Turbined | Measure::Spill) => {
                physics.volume_per_flow(t)
            }
            Some(Measure::Generation) => physics.horizon.hours[t],
            None => 1.0,
        };
        own_or_common(self.penalties, t) * per_unit * physics.horizon.discount[t]
    }
}

/// Those of the `wanted` limits that `plant` has in some month of `horizon`.
fn plant_limits(
    horizon: &Horizon,
    plant: usize,
    wanted: impl Fn(&&Rule) -> bool,
) -> impl Iterator<Item = PlantLimit<'_>> {
    let (own, months) = (&horizon.hydro[plant], horizon.months);
    let resolve = move |rule: &'static Rule| {
        let penalties = match rule.kind {
            Kind::Priceable(of_plant, of_case) => [of_plant(own), of_case(&horizon.penalties)],
            Kind::Hard(_) | Kind::Bound(_) => [&HARD; 2],
        };
        PlantLimit { rule, bound: (rule.bound)(own), penalties, months }
    };
    RULES.iter().filter(wanted).map(resolve).filter(move |limit| {
        let first = if matches!(limit.bound, Monthly::Constant(_)) { months - 1 } else { 0 };
        (first..months).any(|t| limit.bound(t).is_some())
    })
}

/// A plant's limits on a [`Measure`], in the load block whose horizon this is.
pub(crate) fn flow_limits(horizon: &Horizon, plant: usize) -> impl Iterator<Item = PlantLimit<'_>> {
    plant_limits(horizon, plant, |rule| rule.subject.measure().is_some())
}

/// A plant's floors on its volume.
pub(crate) fn volume_floors(
    horizon: &Horizon,
    plant: usize,
) -> impl Iterator<Item = PlantLimit<'_>> {
    plant_limits(horizon, plant, |rule| rule.subject.measure().is_none())
}

/// The present cost of one m³/s not withdrawn in month `t`; infinite if the withdrawal is hard.
pub(crate) fn withdrawal_price(physics: &Physics<'_>, plant: usize, t: usize) -> f64 {
    let horizon = physics.horizon;
    let penalties = [&horizon.hydro[plant].withdrawal_penalty, &horizon.penalties.withdrawal];
    own_or_common(penalties, t) * physics.volume_per_flow(t) * horizon.discount[t]
}

#[cfg(test)]
mod tests {
    use tailrace_case::Fields;

    use super::*;

    #[test]
    fn every_penalty_of_a_case_has_a_rule_or_a_place_in_a_balance() {
        let priceable = RULES.iter().filter(|rule| rule.is_priceable()).map(|rule| rule.limit);
        let mut known: Vec<_> =
            priceable.chain([Limit::Withdrawal, Limit::Surplus]).map(Limit::name).collect();
        let mut keys: Vec<_> = <Penalties>::FIELDS.iter().map(|field| field.name).collect();
        known.sort_unstable();
        keys.sort_unstable();
        assert_eq!(known, keys);
    }
}
