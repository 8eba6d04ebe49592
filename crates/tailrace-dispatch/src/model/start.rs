//! First iterates, and the weights of the path that they start.

use std::collections::HashMap;

use tailrace_case::Limit;
use tailrace_ipm::{Bounding, Start};
use tailrace_sparse::{Lanes, flat_mut};
use tailrace_tuning as tuning;

use super::{Calendar, Key, Model, Role, Span, Units};
use crate::limits::{Measure, RULES, Subject};
use crate::physics::{Block, Physics};

/// A solution, kept to start the next month's.
pub(crate) struct Memory {
    calendar: Calendar,
    units: Units,
    /// x, then y.
    point: Vec<Lanes>,
    /// Packs of x.
    variables: usize,
    spans: [Vec<(Key, Span)>; 2],
}

impl Memory {
    pub fn precedes(&self, model: &Model<'_>) -> bool {
        self.calendar.months == model.calendar.months + 1
    }
}

/// What a hydro plant's limit applies to.
fn subject(limit: Limit) -> Option<Subject> {
    RULES.iter().find(|rule| rule.limit == limit).map(|rule| rule.subject)
}

/// The series of `spans` by their meaning.
fn by_key(spans: &[(Key, Span)]) -> HashMap<(Key, Option<usize>), &Span> {
    spans.iter().map(|(key, span)| ((*key, span.block), span)).collect()
}

impl Model<'_> {
    /// A block's variables count for its share of the month, so that equal blocks follow the path that
    /// the month would.
    fn plain_weights(&self, physics: &Physics<'_>) -> Vec<f64> {
        let mean_shares = |block: &Block<'_>| {
            let mean = |k| {
                let shares = self.calendar.months_of(k).map(|t| block.share[t]);
                let (sum, count) = (shares.filter(|&share| share > 0.0))
                    .fold((0.0, 0.0), |(sum, count), share| (sum + share, count + 1.0));
                if count > 0.0 { sum / count } else { 1.0 }
            };
            (0..self.calendar.packs).map(mean).collect()
        };
        let shares: Vec<Vec<f64>> = physics.blocks.iter().map(mean_shares).collect();
        let mut weights = vec![1.0; self.lower.len()];
        for (_, span) in &self.variables {
            if let Some(block) = span.block {
                weights[span.indices()].copy_from_slice(&shares[block][span.packs.clone()]);
            }
        }
        weights
    }

    /// Each variable's share of the barrier parameter; `tailrace-tuning` says why they differ.
    fn weights(&self, physics: &Physics<'_>) -> Vec<f64> {
        let mut weights = self.plain_weights(physics);
        let size = |megawatts: f64, power: f64| {
            (5.0 * megawatts / self.units.power).clamp(0.01, 100.0).powf(power)
        };
        let hydro = |megawatts: f64| size(megawatts, tuning::hydro_size_power());
        for &((role, owner), ref span) in &self.variables {
            let energy = || physics.energy_per_volume[owner][0];
            let flow_scale = || self.plants[owner * physics.blocks.len()].flow_scale;
            let river = || energy() * physics.volume_per_flow(0) * flow_scale();
            let weight = match role {
                Role::Thermal => {
                    tuning::thermal_weight() * size(span.scale, tuning::thermal_size_power())
                }
                Role::Flow => tuning::line_weight(),
                Role::Spill => tuning::spill_weight() * hydro(river()),
                Role::Volume => hydro(energy() * span.scale),
                Role::Turbined | Role::Diverted => hydro(river()),
                Role::Slack(limit) | Role::Shortfall(limit) => match (role, subject(limit)) {
                    (
                        Role::Slack(_),
                        Some(Subject::Cap(Measure::Generation) | Subject::Floor(Measure::Outflow)),
                    ) => hydro(river()),
                    (_, Some(Subject::FinalVolume)) => {
                        tuning::final_volume_weight()
                            * size(energy() * span.scale, tuning::final_volume_size_power())
                    }
                    _ => 1.0,
                },
                Role::Deficit(_) | Role::Worst | Role::Worsening | Role::Water | Role::Energy => {
                    1.0
                }
            };
            weights[span.indices()].iter_mut().for_each(|share| *share *= weight);
        }
        weights
    }

    /// Lakes half full, rivers running as they would with no lakes, and water worth its energy at
    /// `price`, in units of the case's typical one.
    fn natural_start(
        &self,
        physics: &Physics<'_>,
        barrier: f64,
        price: f64,
        weights: Vec<f64>,
    ) -> Start {
        let (horizon, calendar) = (physics.horizon, self.calendar);
        let mut point = vec![Lanes::ZERO; self.lower.len() + self.constant.len()];
        let (x, y) = point.split_at_mut(self.lower.len());
        let packed = |block: &Block<'_>| calendar.series(|t| block.share[t]);
        let (shares, whole) =
            (Vec::from_iter(physics.blocks.iter().map(packed)), packed(&physics.whole));
        for (_, span) in &self.variables {
            let shares = &span.block.map_or(&whole, |block| &shares[block])[span.packs.clone()];
            for (at, share) in span.indices().zip(shares) {
                x[at].0 = std::array::from_fn(|lane| {
                    let (lower, upper) = (self.lower[at].0[lane], self.upper[at].0[lane]);
                    if lower < 0.0 && upper > 0.0 {
                        0.0
                    } else {
                        lower + (upper - lower).min(share.0[lane]) * 0.5
                    }
                });
            }
        }
        // What costs much starts where its cost balances the barrier.
        let first = self.first_singleton();
        for (singleton, (x, cost)) in x[first..].iter_mut().zip(&self.linear_cost).enumerate() {
            let balance = barrier * weights.get(first + singleton).unwrap_or(&1.0);
            x.0 = std::array::from_fn(|lane| x.0[lane].min(balance / cost.0[lane].abs()));
        }
        for &((role, plant), ref span) in &self.variables {
            let block = physics.block(span.block);
            let turbined = |t: usize| {
                let margin = tuning::first_turbined_margin();
                let capacity = block.horizon.hydro[plant].max_turbined.at(t).min(span.scale);
                horizon.inflows[plant][t].max(margin * capacity).min((1.0 - margin) * capacity)
            };
            let per_unit = 1.0 / span.scale;
            match role {
                Role::Turbined => {
                    span.write(calendar, x, |t| block.share[t] * turbined(t) * per_unit)
                }
                Role::Spill => span.write(calendar, x, |t| {
                    let spill = (horizon.inflows[plant][t] - turbined(t)) * per_unit;
                    block.share[t] * spill.max(tuning::first_spill())
                }),
                _ => {}
            }
        }
        if let Some(opening) = self.opening {
            let volumes = flat_mut(&mut x[opening.variables()]);
            volumes.iter_mut().zip(&self.lakes).for_each(|(volume, lake)| *volume = lake.initial);
        }
        let price = price / horizon.discount[0];
        for &((role, plant), ref span) in &self.rows {
            let per_energy =
                tuning::first_water_value() * price * physics.volume_per_flow(0) * span.scale
                    / self.units.power;
            match role {
                Role::Energy => span.write(calendar, y, |t| {
                    let present = physics.block(span.block).share[t] > 0.0;
                    if present { -price * horizon.discount[t] } else { 0.0 }
                }),
                Role::Water => span.write(calendar, y, |t| {
                    per_energy * horizon.discount[t] * physics.energy_per_volume[plant][t]
                }),
                _ => {}
            }
        }
        Start {
            point,
            barrier,
            repair: 0.0,
            weights,
            bounding: Bounding::Centred { margin: tuning::first_margin() },
        }
    }

    pub fn cold_start(&self, physics: &Physics<'_>, barrier: Option<f64>) -> Start {
        self.natural_start(
            physics,
            barrier.unwrap_or(tuning::first_barrier()),
            tuning::first_price(),
            self.weights(physics),
        )
    }

    /// Deep inside the limits, on the plain central path.
    pub fn cautious_start(&self, physics: &Physics<'_>) -> Start {
        self.natural_start(physics, tuning::cautious_barrier(), 1.0, self.plain_weights(physics))
    }

    /// For a model in which energy costs nothing.
    pub fn priceless_start(&self, physics: &Physics<'_>) -> Start {
        self.natural_start(physics, 1.0, 0.0, self.weights(physics))
    }

    /// Kleina (2012), chapter 6: x is `point`, a solution of `linear`, and all else is one.
    pub fn thesis_start(&self, linear: &Self, point: &[Lanes], barrier: f64) -> Start {
        let mut start = vec![Lanes::ZERO; self.lower.len()];
        let solved = by_key(&linear.variables);
        for (key, span) in &self.variables {
            if let Some(source) = solved.get(&(*key, span.block)) {
                let values = source.read(self.calendar, point, 1.0);
                span.write(self.calendar, &mut start, |t| values[t]);
            }
        }
        // With our signs, a multiplier that prices power or a limit at one is −1.
        start.resize(self.lower.len() + self.constant.len(), Lanes::ZERO);
        for &((role, _), ref span) in &self.rows {
            let one = if matches!(role, Role::Water) { 1.0 } else { -1.0 };
            for row in span.indices() {
                start[self.lower.len() + row].0 =
                    std::array::from_fn(|lane| one * f64::from(self.active[row] >> lane & 1));
            }
        }
        Start { point: start, barrier, repair: 0.0, weights: Vec::new(), bounding: Bounding::Ones }
    }

    pub fn remember(self, point: Vec<Lanes>) -> Memory {
        let (calendar, units, variables) = (self.calendar, self.units, self.lower.len());
        Memory { calendar, units, point, variables, spans: [self.variables, self.rows] }
    }

    /// The remembered solution without its first month. It is pressed against limits that a new forecast,
    /// which can double the cost, may leave; so it retreats part of the way to the cold start (after Skajaa,
    /// Andersen and Ye 2013), furthest in what takes up a change of inflow.
    pub fn warm_start(&self, physics: &Physics<'_>, memory: &Memory) -> Start {
        let mut point = vec![Lanes::ZERO; self.lower.len() + self.constant.len()];
        let (x, y) = point.split_at_mut(self.lower.len());
        let (old_x, old_y) = memory.point.split_at(memory.variables);
        let carry = |spans: &[(Key, Span)],
                     old_spans: &[(Key, Span)],
                     (new, old): (&mut [Lanes], &[Lanes]),
                     factor: &dyn Fn(f64) -> f64| {
            let old_spans = by_key(old_spans);
            for (key, span) in spans {
                if let Some(old_span) = old_spans.get(&(*key, span.block)) {
                    let values =
                        old_span.read(memory.calendar, old, factor(old_span.scale / span.scale));
                    span.write(self.calendar, new, |t| values[t + 1]);
                }
            }
        };
        carry(&self.variables, &memory.spans[0], (x, old_x), &|ratio| ratio);
        carry(&self.rows, &memory.spans[1], (y, old_y), &|ratio| {
            memory.units.cost / self.units.cost / ratio
        });
        for (y, active) in y.iter_mut().zip(&self.active) {
            y.0 = std::array::from_fn(|lane| y.0[lane] * f64::from(active >> lane & 1));
        }
        let cold = self.cold_start(physics, None);
        let mut retreat = vec![tuning::warm_multiplier_retreat(); point.len()];
        for ((role, _), span) in &self.variables {
            retreat[span.indices()].fill(match role {
                Role::Spill => tuning::warm_spill_retreat(),
                Role::Thermal => tuning::warm_thermal_retreat(),
                _ => tuning::warm_retreat(),
            });
        }
        for ((warm, cold), share) in point.iter_mut().zip(&cold.point).zip(retreat) {
            warm.0 =
                std::array::from_fn(|lane| warm.0[lane] + share * (cold.0[lane] - warm.0[lane]));
        }
        let bounding = Bounding::Centred { margin: tuning::first_margin() };
        Start {
            point,
            barrier: tuning::warm_barrier(),
            repair: 1.0,
            weights: cold.weights,
            bounding,
        }
    }
}
