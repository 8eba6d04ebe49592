//! Building the hydraulic side: water balances, lakes and plants.

use tailrace_case::{Limit, Monthly, Quantity};
use tailrace_sparse::Lanes;

use super::builder::{Builder, Purpose, Sum, term};
use super::production::Expected;
use super::units::largest;
use super::{Channel, Lake, Level, LimitRow, Machines, Plant, Role, Span};
use crate::physics::{Losses, varies};
use crate::rules::{Measure, PlantLimit, Tranche, plant_limits, withdrawal_price};

/// What a diagnosis charges for one unit of a limit, against one MW. Limits that can be priced take the
/// blame first; and a withdrawal is not given up to meet the limits of the plants below it.
fn blame(limit: Limit) -> f64 {
    match limit {
        Limit::MinVolume | Limit::MaxSpill => 3.0,
        Limit::Withdrawal => 30.0,
        Limit::MinFinalVolume | Limit::OperatingMinVolume => 0.3,
        _ => 1.0,
    }
}

impl<'a> Builder<'a> {
    pub(super) fn add_hydro(&mut self, energy: &[Span], sums: &[Sum]) {
        let horizon = self.physics.horizon;
        let plants = 0..horizon.hydro.len();
        let water: Vec<Span> = plants.clone().map(|plant| self.add_water_balance(plant)).collect();
        self.model.shared_rows = self.model.constant.len();
        let lakes: Vec<_> =
            plants.clone().map(|plant| self.add_lake(plant, &water[plant], sums)).collect();
        for plant in plants {
            let (flow_scale, power) = (water[plant].scale, self.model.units.power);
            let below = horizon.network.downstream[plant].map(|below| (&water[below], -1.0));
            let outflow = [(&water[plant], 1.0)].into_iter().chain(below);
            let own = [(&energy[horizon.network.hydro_subsystem[plant]], 1.0)];
            let sold = own.into_iter().chain(self.weights(sums, Quantity::Generation, plant));
            let mut built = self.plant(plant, flow_scale, &lakes);
            built.outflow = outflow.map(|(row, weight)| term(row, weight, flow_scale)).collect();
            built.power = sold.map(|(row, weight)| term(row, weight, power)).collect();
            self.model.plants.push(built);
        }
    }

    /// [33], without its lake and its flows.
    fn add_water_balance(&mut self, plant: usize) -> Span {
        let physics = self.physics;
        let (own, natural) = (&physics.horizon.hydro[plant], &physics.horizon.inflows[plant]);
        let mean = natural.iter().map(|flow| flow.abs()).sum::<f64>() / natural.len() as f64;
        // Machines far larger than the river stand for "no limit".
        let river = 8.0 * mean
            + (largest(&own.max_volume) - own.min_volume.at(0)) / physics.volume_per_flow(0) / 8.0;
        let scale = largest(&own.max_turbined).min(river).max(mean).max(1.0);
        let constant = |t| Some(own.withdrawal.at(t) - physics.incremental[plant][t]);
        let row = self.row((Role::Water, plant), self.all_packs(), scale, constant);

        let effective = self.effective_price(blame(Limit::Withdrawal));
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

    /// One entry, or one per pack if any of `fields` changes. Padding repeats the last month.
    fn by_pack<'f, const N: usize>(
        &self,
        fields: impl IntoIterator<Item = &'f Monthly>,
        values: impl Fn(usize) -> [f64; N],
    ) -> Vec<[Lanes; N]> {
        let calendar = self.model.calendar;
        let last = values(calendar.months - 1).map(Lanes::splat);
        if !varies(fields) {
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

    /// Adds the plant's volume: to its rows' constants if it is never free and misses no floor, or
    /// else as a lake.
    fn add_lake(&mut self, plant: usize, water: &Span, sums: &[Sum]) -> Option<usize> {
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
        let highest =
            [&own.max_volume, &own.operating_min_volume, &own.min_final_volume].map(largest);
        let scale = highest.iter().fold(1e-3 * water.scale, |scale, top| scale.max(top - origin));

        let stores = (0..months).any(|t| lower[t] < own.max_volume.at(t))
            || self.open_lakes.is_some_and(|lakes| lakes.contains(&plant));
        let mut floors = Vec::new();
        for rule in
            plant_limits(physics.horizon, plant).filter(|rule| diagnosis || !rule.is_range())
        {
            if matches!(rule.measure, Measure::Volume | Measure::FinalVolume) {
                floors.extend(self.add_floor(plant, rule, &mut lower, (origin, scale)));
            }
        }
        if !stores && floors.is_empty() {
            self.add_constant(water, |t| {
                let before = if t == 0 { own.initial_volume.at(0) } else { low.at(t - 1) };
                let evaporation = physics.evaporation(plant, t, before.midpoint(low.at(t)));
                (low.at(t) - before) / physics.volume_per_flow(t) + evaporation
            });
            return None;
        }

        let mut held = Vec::new();
        for quantity in [Quantity::UsefulVolume, Quantity::StoredEnergy] {
            for (row, weight) in self.weights(sums, quantity, plant) {
                let energy = &physics.energy_per_volume[plant];
                let weight = |t: usize| {
                    weight * if quantity == Quantity::StoredEnergy { energy[t] } else { 1.0 }
                };
                self.add_constant(row, |t| weight(t) * (origin - low.at(t)));
                held.push((row.first, calendar.series(|t| weight(t) * scale / row.scale)));
            }
        }
        let rate = calendar.series(|t| physics.evaporation_rate(plant, t) / water.scale);
        let evaporates = rate.iter().any(|pack| *pack != Lanes::ZERO);
        let polynomial =
            |fields: &[Monthly; 5]| self.by_pack(fields, |t| crate::physics::quartic(fields, t));
        let (forebay, area) =
            (polynomial(&own.forebay), if evaporates { polynomial(&own.area) } else { Vec::new() });
        let limits = |t: usize| (lower[t] - origin, own.max_volume.at(t) - origin);
        let lake = Lake {
            plant,
            variable: self.variable((Role::Volume, plant), scale, limits),
            node: self.model.shared_rows + self.model.lakes.len() * (calendar.packs + 1),
            water_row: water.first,
            initial: (own.initial_volume.at(0) - origin) / scale,
            storage: calendar.series(|t| scale / physics.volume_per_flow(t) / water.scale),
            level: vec![[Lanes::ZERO; 3]; calendar.packs],
            evaporation: vec![[Lanes::ZERO; 2]; if evaporates { calendar.packs } else { 0 }],
            evaporation_rate: if evaporates { rate } else { Vec::new() },
            sums: held,
            origin,
            scale,
            forebay,
            area,
            floors,
        };
        self.model.lakes.push(lake);
        Some(self.model.lakes.len() - 1)
    }

    /// A floor on the volume: in `lower` where it is hard and within reach, or else in a row.
    fn add_floor(
        &mut self,
        plant: usize,
        rule: PlantLimit<'_>,
        lower: &mut [f64],
        (origin, scale): (f64, f64),
    ) -> Option<Span> {
        let (physics, calendar) = (self.physics, self.model.calendar);
        let effective = self.effective_price(blame(rule.limit));
        let price = |t| effective(rule.price(physics, t));
        for (t, lower) in lower.iter_mut().enumerate() {
            let reachable = |&floor: &f64| floor <= physics.horizon.hydro[plant].max_volume.at(t);
            if let Some(floor) = rule.bound(t, calendar.months).filter(reachable) {
                *lower = if price(t).is_finite() { *lower } else { lower.max(floor) };
            }
        }
        let floor =
            |t| rule.bound(t, calendar.months).filter(|&floor| floor > lower[t] && price(t) > 0.0);
        let packs = calendar.packs_with(self.all_packs(), |t| floor(t).is_some());
        if packs.is_empty() {
            return None;
        }
        let row =
            self.row((Role::Slack(rule.limit), plant), packs, scale, |t| Some(origin - floor(t)?));
        self.slack((rule.limit, plant), &row, |_| true);
        self.shortfall((rule.limit, plant), (&row, 1.0), price);
        Some(row)
    }

    fn level(&self, plant: usize, lakes: &[Option<usize>]) -> Level {
        if let Some(lake) = lakes[plant] {
            return Level::Lake(lake);
        }
        let own = &self.physics.horizon.hydro[plant];
        let level = |t: usize| {
            let before = if t == 0 { own.initial_volume.at(0) } else { own.min_volume.at(t - 1) };
            self.physics.forebay(plant, t, before.midpoint(own.min_volume.at(t)))
        };
        let steady = own.initial_volume.at(0) == own.min_volume.at(0)
            && !varies(own.forebay.iter().chain([&own.min_volume]));
        Level::Fixed(if steady {
            vec![Lanes::splat(level(0))]
        } else {
            self.model.calendar.series(level)
        })
    }

    /// A plant's flows and limits, not yet joined to the shared rows.
    fn plant(&mut self, plant: usize, flow_scale: f64, lakes: &[Option<usize>]) -> Plant<'a> {
        let physics = self.physics;
        let own = &physics.horizon.hydro[plant];
        let diagnosis = self.purpose == Purpose::Diagnosis;
        let least = |t| {
            if diagnosis { 0.0 } else { own.min_turbined.at(t) }
        };
        let turbined = self
            .variable((Role::Turbined, plant), flow_scale, |t| (least(t), own.max_turbined.at(t)));
        let spill = self.variable((Role::Spill, plant), flow_scale, |t| {
            (0.0, if diagnosis { f64::INFINITY } else { own.max_spill.at(t) })
        });
        let limits = plant_limits(physics.horizon, plant)
            .filter(|rule| diagnosis || !rule.is_range())
            .filter_map(|rule| self.add_limit(plant, rule, flow_scale))
            .collect();

        let per_flow = flow_scale / self.model.units.power;
        let machines = self.by_pack([&own.productivity, &own.loss], |t| {
            let (losses, productivity) = (Losses::of(own, t), own.productivity.at(t) * per_flow);
            [losses.share, losses.constant, losses.quadratic * flow_scale.powi(2)]
                .map(|c| c * productivity)
        });
        let machines = machines.into_iter().map(|[per_head, loss, friction]| Machines {
            per_head,
            loss,
            friction,
        });
        let channel =
            if physics.horizon.network.tailrace_curves[plant].is_empty() && varies(&own.tailrace) {
                let dated = self.by_pack(&own.tailrace, |t| {
                    let pieces = &physics.tailrace(plant, t).curves[0].pieces;
                    let [a, b, c, d, e] = pieces[0].1;
                    [a, b, c, d, e, pieces.get(1).map_or(f64::INFINITY, |flat| flat.0)]
                });
                Channel::Dated(
                    dated.into_iter().map(|[polynomial @ .., peak]| (polynomial, peak)).collect(),
                )
            } else {
                Channel::Steady(physics.tailrace(plant, 0))
            };
        let below = physics.drowned_by(plant);
        let among = [Some(plant), below].into_iter().flatten().filter_map(|plant| lakes[plant]);
        let lake_nodes: Vec<usize> = among.map(|lake| self.model.lakes[lake].node).collect();
        let packs = self.model.calendar.packs;
        let kinks = physics.tailrace(plant, 0).kinks();
        Plant {
            expected: vec![Expected::NOTHING; packs * kinks],
            kinks,
            least_bend: 0.0,
            outflow: Vec::new(),
            power: Vec::new(),
            forebay: self.level(plant, lakes),
            below: below.map(|below| self.level(below, lakes)),
            spill_raises_tailrace: own.spill_raises_tailrace,
            machines: machines.collect(),
            slopes: vec![Lanes::ZERO; packs * (2 + lake_nodes.len())],
            curvatures: vec![Lanes::ZERO; packs * 3 * (1 + lake_nodes.len())],
            turbined,
            spill,
            flow_scale,
            limits,
            lake_nodes,
            channel,
        }
    }

    /// sign·(measure − bound) − slack + shortfall = 0 [35].
    fn add_limit(
        &mut self,
        plant: usize,
        rule: PlantLimit<'_>,
        flow_scale: f64,
    ) -> Option<LimitRow> {
        let (physics, months) = (self.physics, self.model.calendar.months);
        let capacity = &physics.horizon.hydro[plant].max_turbined;
        let effective = self.effective_price(blame(rule.limit));
        let price = |t| effective(rule.price(physics, t));
        let bound = |t| {
            let can_bind = |&bound: &f64| match rule.limit {
                Limit::MaxGeneration => capacity.at(t) > 0.0,
                Limit::OperatingMaxTurbined => capacity.at(t) > bound,
                _ => true,
            };
            rule.bound(t, months).filter(|bound| can_bind(bound) && price(t) > 0.0)
        };
        let largest = (0..months).filter_map(bound).reduce(f64::max)?;
        let power = self.model.units.power;
        let (unit, scale) = match rule.measure {
            Measure::Outflow | Measure::Turbined | Measure::Spill => (flow_scale, flow_scale),
            Measure::Generation => (power, largest.max(1e-3 * power)),
            Measure::Volume | Measure::FinalVolume => return None,
        };
        let constant = |t| Some(-rule.sign * bound(t)?);
        let row = self.row((Role::Slack(rule.limit), plant), self.all_packs(), scale, constant);
        if rule.measure == Measure::Generation {
            self.mark_nonlinear(&row);
        }
        self.slack((rule.limit, plant), &row, |_| true);
        self.shortfall((rule.limit, plant), (&row, 1.0), price);
        Some(LimitRow {
            first: row.first,
            measure: rule.measure,
            coefficient: rule.sign * unit / scale,
        })
    }
}
