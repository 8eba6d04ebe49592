//! Reading a schedule's decisions and prices off an iterate.

use tailrace_case::{Horizon, Limit};
use tailrace_sparse::Lanes;

use super::{Model, Role, Span};
use crate::limits::volume_floors;
use crate::physics::Physics;
use crate::rules::{present_hours, thermal_range};
use crate::{
    BlockSchedule, ConstraintSchedule, HydroSchedule, LineSchedule, Schedule, SubsystemSchedule,
    ThermalSchedule,
};

/// `value`, or the limit that it is within `distance` of or beyond.
#[inline]
pub(crate) fn snap(value: f64, (low, high): (f64, f64), distance: f64) -> f64 {
    match (value - low, high - value) {
        (below, above) if below <= distance && below <= above => low,
        (_, above) if above <= distance => high,
        _ => value,
    }
}

impl Model<'_> {
    /// The decisions and prices of `point`; values within `distance` of a limit are put on it.
    pub fn decisions(&self, physics: &Physics<'_>, point: &[Lanes], distance: f64) -> Schedule {
        let (calendar, mut whole) = (self.calendar, idle(physics.horizon));
        whole.blocks.extend(physics.blocks.iter().filter_map(|block| {
            let (name, share) = (block.name?.to_owned(), block.share.clone());
            Some(BlockSchedule { name, share, schedule: idle(&block.horizon) })
        }));
        let (x, y) = point.split_at(self.lower.len());
        let mut lakes = self.lakes.iter();
        for &((role, index), ref span) in &self.variables {
            let block = physics.block(span.block);
            let (horizon, schedule) = (&*block.horizon, part(&mut whole, span));
            let hydro = || &horizon.hydro[index];
            // Writes `origin` + the variable, snapped to `limits`.
            macro_rules! fill {
                ($target:expr, |$t:ident| $origin:expr, $limits:expr) => {
                    for k in span.packs.clone() {
                        for ($t, value) in calendar.months_of(k).zip(x[span.at(k)].0) {
                            if block.share[$t] > 0.0 {
                                let value = value * span.scale / block.share[$t];
                                $target[$t] = snap($origin + value, $limits, distance);
                            }
                        }
                    }
                };
            }
            match role {
                Role::Volume => {
                    let origin = lakes.next().map_or(0.0, |lake| lake.origin);
                    let (own, volume) = (hydro(), &mut schedule.hydro[index].volume);
                    fill!(volume, |t| origin, (own.min_volume.at(t), own.max_volume.at(t)));
                    let floors = volume_floors(horizon, index)
                        .filter(|limit| !limit.rule.is_bound())
                        .flat_map(|limit| {
                            (0..horizon.months).filter_map(move |t| Some((t, limit.bound(t)?)))
                        });
                    for (t, floor) in floors {
                        let allowed =
                            (own.min_volume.at(t)..=own.max_volume.at(t)).contains(&floor);
                        if allowed && (volume[t] - floor).abs() <= distance {
                            volume[t] = floor;
                        }
                    }
                }
                Role::Turbined => {
                    let own = hydro();
                    fill!(
                        schedule.hydro[index].turbined,
                        |t| 0.0,
                        (own.min_turbined.at(t), own.max_turbined.at(t))
                    );
                }
                Role::Spill => {
                    fill!(schedule.hydro[index].spill, |t| 0.0, (0.0, hydro().max_spill.at(t)))
                }
                Role::Diverted => {
                    let diverted = &mut schedule.hydro[index].diverted;
                    fill!(diverted, |t| 0.0, (0.0, hydro().max_diversion.at(t)));
                }
                Role::Shortfall(Limit::Withdrawal) => {
                    fill!(
                        schedule.hydro[index].withdrawal_shortfall,
                        |t| 0.0,
                        (0.0, physics.largest_withdrawal_shortfall(index, t))
                    );
                }
                Role::Thermal => {
                    let own = &horizon.thermal[index];
                    fill!(
                        schedule.thermal[index].generation,
                        |t| thermal_range(own, t).0,
                        thermal_range(own, t)
                    );
                }
                Role::Flow => {
                    let (own, flow) = (&horizon.lines[index], &mut schedule.lines[index].flow);
                    fill!(flow, |t| 0.0, (own.min_flow.at(t), own.max_flow.at(t)));
                    for t in block.months() {
                        if flow[t].abs() <= distance {
                            flow[t] = 0.0_f64.clamp(own.min_flow.at(t), own.max_flow.at(t));
                        }
                    }
                }
                Role::Deficit(_) => {
                    let deficit = &mut schedule.subsystems[index].deficit;
                    fill!(deficit, |t| deficit[t], (0.0, horizon.demand[index][t].max(0.0)));
                }
                Role::Shortfall(Limit::Surplus) => {
                    fill!(schedule.subsystems[index].surplus, |t| 0.0, (0.0, f64::INFINITY))
                }
                // The audit works these out from the decisions.
                Role::Slack(_) | Role::Shortfall(_) | Role::Worst | Role::Worsening => {}
                Role::Water | Role::Energy => unreachable!("balances are rows"),
            }
        }

        // A price this far below the case's own is the barrier's, not the system's.
        let least = 1e-6 * self.units.price;
        let clean = |price: f64, least: f64| if price.abs() < least { 0.0 } else { price };
        for &((role, index), ref span) in &self.rows {
            let (horizon, schedule) = (physics.horizon, part(&mut whole, span));
            let prices =
                || span.read(calendar, y, self.units.cost / span.scale).into_iter().enumerate();
            match role {
                Role::Energy => {
                    let price = |(t, y): (usize, f64)| clean(-y / present_hours(horizon, t), least);
                    schedule.subsystems[index].marginal_cost = prices().map(price).collect();
                }
                Role::Water => {
                    // One hm³ falling a metre yields about 2.5 MWh; a plant has tens of metres.
                    let value = |(t, y): (usize, f64)| {
                        clean(y / physics.volume_per_flow(t) / horizon.discount[t], 100.0 * least)
                    };
                    schedule.hydro[index].water_value = prices().map(value).collect();
                }
                _ => {}
            }
        }
        whole
    }
}

/// The schedule that `span` belongs in: its block's, or the month's.
fn part<'s>(whole: &'s mut Schedule, span: &Span) -> &'s mut Schedule {
    match span.block {
        Some(block) => whole.block_mut(block),
        None => whole,
    }
}

/// Every decision at its lowest.
fn idle(horizon: &Horizon) -> Schedule {
    let (months, zeros) = (0..horizon.months, || vec![0.0; horizon.months]);
    let hydro = horizon.hydro.iter().map(|own| HydroSchedule {
        name: own.name.clone(),
        volume: months.clone().map(|t| own.min_volume.at(t)).collect(),
        turbined: zeros(),
        spill: zeros(),
        diverted: zeros(),
        withdrawal_shortfall: zeros(),
        ..HydroSchedule::default()
    });
    let thermal = horizon.thermal.iter().map(|own| ThermalSchedule {
        name: own.name.clone(),
        generation: months.clone().map(|t| thermal_range(own, t).0).collect(),
    });
    let lines =
        horizon.lines.iter().map(|own| LineSchedule { name: own.name.clone(), flow: zeros() });
    let subsystems = horizon.subsystems.iter().map(|own| SubsystemSchedule {
        name: own.name.clone(),
        deficit: zeros(),
        surplus: zeros(),
        ..SubsystemSchedule::default()
    });
    let constraints = horizon
        .constraints
        .iter()
        .map(|own| ConstraintSchedule { name: own.name.clone(), value: Vec::new() });
    Schedule {
        hydro: hydro.collect(),
        thermal: thermal.collect(),
        lines: lines.collect(),
        subsystems: subsystems.collect(),
        constraints: constraints.collect(),
        ..Schedule::default()
    }
}
