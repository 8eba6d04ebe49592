//! Building what a hydro plant does in one load block: its flows, its machines and its limits.

use tailrace_sparse::Lanes;

use super::builder::{Builder, Purpose};
use super::production::Expected;
use super::{Channel, Level, LimitRow, Machines, Plant, Role};
use crate::limits::{Measure, PlantLimit, Subject, flow_limits};
use crate::physics::{Losses, varies};

impl<'a> Builder<'a> {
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
    pub(super) fn plant(
        &mut self,
        plant: usize,
        block: usize,
        lakes: &[Option<usize>],
    ) -> Plant<'a> {
        let (physics, flow_scale) = (self.physics, self.flow_scales[plant]);
        let (horizon, share) = (&*physics.blocks[block].horizon, self.share(Some(block)));
        let own = &horizon.hydro[plant];
        let diagnosis = self.purpose == Purpose::Diagnosis;
        let turbined = self.variable(((Role::Turbined, plant), Some(block)), flow_scale, |t| {
            (if diagnosis { 0.0 } else { own.min_turbined.at(t) }, own.max_turbined.at(t))
        });
        let spill = self.variable(((Role::Spill, plant), Some(block)), flow_scale, |t| {
            (0.0, if diagnosis { f64::INFINITY } else { own.max_spill.at(t) })
        });
        let limits = flow_limits(horizon, plant)
            .filter(|limit| diagnosis || !limit.rule.is_bound())
            .filter_map(|limit| self.add_limit(plant, block, limit))
            .collect();

        let per_flow = flow_scale / self.model.units.power;
        let dated = varies([&own.productivity, &own.loss]) || share.iter().any(|&s| s != share[0]);
        let machines = self.by_pack(dated, |t| {
            let (losses, productivity) = (Losses::of(own, t), own.productivity.at(t) * per_flow);
            let flow = if share[t] > 0.0 { flow_scale / share[t] } else { 0.0 };
            let [per_head, loss, friction] =
                [losses.share, losses.constant, losses.quadratic * flow.powi(2)]
                    .map(|c| c * productivity);
            [per_head, loss, friction, flow]
        });
        let machines = machines.into_iter().map(|[per_head, loss, friction, flow]| Machines {
            per_head,
            loss,
            friction,
            flow,
        });
        let channel =
            if physics.horizon.network.tailrace_curves[plant].is_empty() && varies(&own.tailrace) {
                let dated = self.by_pack(true, |t| {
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
            turbines: Vec::new(),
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
    fn add_limit(&mut self, plant: usize, block: usize, limit: PlantLimit<'_>) -> Option<LimitRow> {
        let (physics, rule) = (self.physics, limit.rule);
        let (measure, sign) = (rule.subject.measure()?, rule.subject.sign());
        let capacity = &physics.blocks[block].horizon.hydro[plant].max_turbined;
        let effective = self.effective_price(rule.blame());
        let price = |t| effective(limit.price(physics, t));
        let bound = |t| {
            let can_bind = |&bound: &f64| match rule.subject {
                Subject::Cap(Measure::Generation) => capacity.at(t) > 0.0,
                Subject::Cap(Measure::Turbined) => capacity.at(t) > bound,
                _ => true,
            };
            limit.bound(t).filter(|bound| can_bind(bound) && price(t) > 0.0)
        };
        let largest = physics.blocks[block].months().filter_map(bound).reduce(f64::max)?;
        let (power, flow_scale) = (self.model.units.power, self.flow_scales[plant]);
        let (unit, scale) = match measure {
            Measure::Outflow | Measure::Turbined | Measure::Spill => (flow_scale, flow_scale),
            Measure::Generation => (power, largest.max(1e-3 * power)),
        };
        let key = ((Role::Slack(rule.limit), plant), Some(block));
        let row = self.row(key, self.all_packs(), scale, |t| Some(-sign * bound(t)?));
        if measure == Measure::Generation {
            self.mark_nonlinear(&row);
        }
        self.slack((rule.limit, plant), &row, |_| true);
        self.shortfall((rule.limit, plant), (&row, 1.0), price);
        Some(LimitRow { first: row.first, measure, coefficient: sign * unit / scale })
    }
}
