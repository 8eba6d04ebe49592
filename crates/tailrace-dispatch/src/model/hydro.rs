//! Building the hydraulic side: water balances, lakes and the channels between them.

use tailrace_case::{Limit, Monthly, Quantity};
use tailrace_sparse::Lanes;

use super::builder::{Builder, Purpose, term};
use super::constraints::Sums;
use super::units::largest;
use super::{Lake, Role, Span};
use crate::limits::{PlantLimit, volume_floors, withdrawal_price};
use crate::physics::{Physics, quartic, varies};
use crate::rules::Tranche;

/// In a diagnosis, a withdrawal is not given up to meet the limits of the plants below it.
const WITHDRAWAL_BLAME: f64 = 30.0;

/// The m³/s in one unit of a plant's flows.
pub(super) fn flow_scale(physics: &Physics<'_>, plant: usize) -> f64 {
    let horizon = physics.horizon;
    let mean = |plant: usize| {
        horizon.inflows[plant].iter().map(|flow| flow.abs()).sum::<f64>() / horizon.months as f64
    };
    let sources = horizon.network.diversion.iter().enumerate().filter(|to| *to.1 == Some(plant));
    let diverted = |(from, _)| mean(from).min(largest(&horizon.hydro[from].max_diversion));
    let (own, mean) = (&horizon.hydro[plant], mean(plant) + sources.map(diverted).sum::<f64>());
    // Machines far larger than the river stand for "no limit".
    let river = 8.0 * mean
        + (largest(&own.max_volume) - own.min_volume.at(0)) / physics.volume_per_flow(0) / 8.0;
    largest(&own.max_turbined).min(river).max(mean).max(1.0)
}

impl Builder<'_> {
    /// [33], without the lakes and the flows.
    pub(super) fn add_water_balances(&mut self) -> Vec<Span> {
        (0..self.flow_scales.len()).map(|plant| self.add_water_balance(plant)).collect()
    }

    /// Adds the lakes, and each plant in each block. `energy` is by block and subsystem.
    pub(super) fn add_hydro(&mut self, water: &[Span], energy: &[Vec<Span>], sums: &Sums) {
        let (horizon, power) = (self.physics.horizon, self.model.units.power);
        let (network, plants) = (&horizon.network, 0..horizon.hydro.len());
        let lakes: Vec<_> =
            plants.clone().map(|plant| self.add_lake(plant, &water[plant], sums)).collect();
        for plant in plants {
            let flow_scale = self.flow_scales[plant];
            for (block, energy) in energy.iter().enumerate() {
                let summed = |quantity| sums.weights(Some(block), quantity, plant);
                let route = |to: Option<usize>, quantity| {
                    let to = to.map(|to| (&water[to], -1.0));
                    [(&water[plant], 1.0)].into_iter().chain(to).chain(summed(quantity))
                };
                let own = [(&energy[network.hydro_subsystem[plant]], 1.0)];
                let sold = own.into_iter().chain(summed(Quantity::Generation));
                // The spill is the outflow less the turbined flow.
                let outflow = route(network.downstream[plant], Quantity::Spill);
                let less_spill = summed(Quantity::Spill).map(|(row, weight)| (row, -weight));
                let turbines = summed(Quantity::Turbined).chain(less_spill);
                let mut built = self.plant(plant, block, &lakes);
                built.outflow =
                    outflow.map(|(row, weight)| term(row, weight, flow_scale)).collect();
                built.turbines =
                    turbines.map(|(row, weight)| term(row, weight, flow_scale)).collect();
                built.power = sold.map(|(row, weight)| term(row, weight, power)).collect();
                self.model.plants.push(built);
                if let Some(target) = network.diversion[plant] {
                    let capacity = &self.physics.blocks[block].horizon.hydro[plant].max_diversion;
                    self.link(
                        ((Role::Diverted, plant), block),
                        flow_scale.min(self.flow_scales[target]),
                        |t| (0.0, capacity.at(t)),
                        route(Some(target), Quantity::Diversion),
                    );
                }
            }
        }
    }

    fn add_water_balance(&mut self, plant: usize) -> Span {
        let (physics, scale) = (self.physics, self.flow_scales[plant]);
        let own = &physics.horizon.hydro[plant];
        let constant = |t| Some(own.withdrawal.at(t) - physics.incremental[plant][t]);
        let row = self.row(((Role::Water, plant), None), self.all_packs(), scale, constant);

        let effective = self.effective_price(WITHDRAWAL_BLAME);
        self.singleton((Role::Shortfall(Limit::Withdrawal), plant), (&row, -1.0), scale, |t| {
            match effective(withdrawal_price(physics, plant, t)) {
                linear if linear.is_finite() => Tranche {
                    size: physics.largest_withdrawal_shortfall(plant, t),
                    linear,
                    quadratic: 0.0,
                },
                _ => Tranche::default(),
            }
        });
        row
    }

    /// One entry, or one per pack if the values are `dated`. Padding repeats the last month.
    pub(super) fn by_pack<const N: usize>(
        &self,
        dated: bool,
        values: impl Fn(usize) -> [f64; N],
    ) -> Vec<[Lanes; N]> {
        let calendar = self.model.calendar;
        let last = values(calendar.months - 1).map(Lanes::splat);
        if !dated {
            return vec![last];
        }
        let pack = |k| {
            let mut pack = last;
            for (lane, t) in calendar.months_of(k).enumerate() {
                pack.iter_mut().zip(values(t)).for_each(|(lanes, value)| lanes.0[lane] = value);
            }
            pack
        };
        self.all_packs().map(pack).collect()
    }

    pub(super) fn next_lake_node(&self) -> usize {
        self.model.shared_rows + self.model.lakes.len() * (self.model.calendar.packs + 1)
    }

    /// Adds the plant's volume: to its rows' constants if it is never free and misses no floor, or
    /// else as a lake.
    fn add_lake(&mut self, plant: usize, water: &Span, sums: &Sums) -> Option<usize> {
        let (physics, calendar) = (self.physics, self.model.calendar);
        let own = &physics.horizon.hydro[plant];
        let (low, months) = (&own.min_volume, calendar.months);
        let mut lower: Vec<f64> = (0..months).map(|t| low.at(t)).collect();
        let diagnosis = self.purpose == Purpose::Diagnosis;
        if diagnosis {
            // A lake can always stay as low as it has been; only a floor that rises can be missed.
            lower.iter_mut().fold(own.initial_volume.at(0), |before, floor| {
                *floor = floor.min(before);
                *floor
            });
        }
        let origin = lower.iter().copied().fold(f64::INFINITY, f64::min);
        // A floor's row shares the lake's unit, and may lie far above a lake with little or no range.
        let limits = || volume_floors(physics.horizon, plant);
        let tops = limits().flat_map(|limit| (0..months).filter_map(move |t| limit.bound(t)));
        let highest = tops.fold(largest(&own.max_volume), f64::max);
        let scale = (highest - origin).max(1e-3 * water.scale);

        let stores = (0..months).any(|t| lower[t] < own.max_volume.at(t))
            || self.open_lakes.is_some_and(|lakes| lakes.contains(&plant));
        let mut floors = Vec::new();
        for limit in limits().filter(|limit| diagnosis || !limit.rule.is_bound()) {
            floors.extend(self.add_floor(plant, limit, &mut lower, (origin, scale)));
        }
        if !stores && floors.is_empty() {
            self.add_constant(water, |t| {
                let before = if t == 0 { own.initial_volume.at(0) } else { low.at(t - 1) };
                let evaporation = physics.evaporation(plant, t, before.midpoint(low.at(t)));
                (low.at(t) - before) / physics.volume_per_flow(t) + evaporation
            });
            return None;
        }

        let mut in_sums = Vec::new();
        for quantity in [Quantity::UsefulVolume, Quantity::StoredEnergy] {
            for (row, weight) in sums.weights(None, quantity, plant) {
                let energy = &physics.energy_per_volume[plant];
                let weight = |t: usize| {
                    weight * if quantity == Quantity::StoredEnergy { energy[t] } else { 1.0 }
                };
                self.add_constant(row, |t| weight(t) * (origin - low.at(t)));
                let share = self.share(row.block);
                let coefficients = calendar.series(|t| share[t] * weight(t) * scale / row.scale);
                in_sums.push((row.first, coefficients));
            }
        }
        let rate = calendar.series(|t| physics.evaporation_rate(plant, t) / water.scale);
        let evaporates = rate.iter().any(|pack| *pack != Lanes::ZERO);
        let polynomial =
            |fields: &[Monthly; 5]| self.by_pack(varies(fields), |t| quartic(fields, t));
        let (forebay, area) =
            (polynomial(&own.forebay), if evaporates { polynomial(&own.area) } else { Vec::new() });
        let limits = |t: usize| (lower[t] - origin, own.max_volume.at(t) - origin);
        let lake = Lake {
            plant,
            variable: self.variable(((Role::Volume, plant), None), scale, limits),
            node: self.next_lake_node(),
            water_row: water.first,
            initial: (own.initial_volume.at(0) - origin) / scale,
            storage: calendar.series(|t| scale / physics.volume_per_flow(t) / water.scale),
            level: vec![[Lanes::ZERO; 3]; calendar.packs],
            evaporation: vec![[Lanes::ZERO; 2]; if evaporates { calendar.packs } else { 0 }],
            evaporation_rate: if evaporates { rate } else { Vec::new() },
            sums: in_sums,
            carried: Vec::new(),
            origin,
            scale,
            forebay,
            area,
            floors,
        };
        self.model.lakes.push(lake);
        Some(self.model.lakes.len() - 1)
    }

    /// A floor on the volume: in `lower` where it is hard and the lake can hold it, or else in a row.
    fn add_floor(
        &mut self,
        plant: usize,
        limit: PlantLimit<'_>,
        lower: &mut [f64],
        (origin, scale): (f64, f64),
    ) -> Option<Span> {
        let (physics, calendar) = (self.physics, self.model.calendar);
        let rule = limit.rule;
        let effective = self.effective_price(rule.blame());
        let price = |t| effective(limit.price(physics, t));
        for (t, lower) in lower.iter_mut().enumerate() {
            let fits = |&floor: &f64| floor <= physics.horizon.hydro[plant].max_volume.at(t);
            if let Some(floor) = limit.bound(t).filter(fits) {
                *lower = if price(t).is_finite() { *lower } else { lower.max(floor) };
            }
        }
        let floor = |t| limit.bound(t).filter(|&floor| floor > lower[t] && price(t) > 0.0);
        let packs = calendar.packs_with(self.all_packs(), |t| floor(t).is_some());
        if packs.is_empty() {
            return None;
        }
        let row = self.row(((Role::Slack(rule.limit), plant), None), packs, scale, |t| {
            Some(origin - floor(t)?)
        });
        self.slack((rule.limit, plant), &row, |_| true);
        self.shortfall((rule.limit, plant), (&row, 1.0), price);
        Some(row)
    }
}
