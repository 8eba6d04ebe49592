//! Replaying one month: each plant releases the least that it must, and each subsystem's plants
//! share its hydro generation so that a lake with room turbines all that it releases.

use tailrace_case::{LossKind, Quantity};

use super::routing::{Flows, Grid};
use super::site::{ANY, Site, TURBINED};
use crate::physics::Physics;
use crate::{HydroSchedule, Schedule};

/// Flows (m³/s) and powers (MW) this close are equal.
const CLOSE: f64 = 2e-6;
/// A release may miss its floor by this, m³/s: the solver's own schedule is no closer.
const SLACK: f64 = 1.5e-4;
const ROUNDS: usize = 40;
/// From this round on, a lake keeps releasing what was drawn from it, so that the rounds end.
const SETTLED: usize = 4;

/// A month's new decisions.
#[derive(Clone, Default)]
pub(super) struct Replayed {
    pub plants: Vec<Outcome>,
    /// If generation moved between subsystems.
    pub flows: Option<Flows>,
}

/// A plant's replayed decisions.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub plant: usize,
    pub volume: f64,
    pub turbined: f64,
    pub spill: f64,
}

pub(super) struct Month<'a> {
    physics: &'a Physics<'a>,
    schedule: &'a Schedule,
    solved: &'a [HydroSchedule],
    grid: Grid<'a>,
    /// What each subsystem imports beyond the solver's schedule.
    imports: Vec<f64>,
    upstream: Vec<Vec<usize>>,
    /// Plants whose generation a constraint holds.
    constrained: Vec<bool>,
    t: usize,
    sites: Vec<Site>,
    /// The plants replayed, upstream first; and the same by subsystem.
    plants: Vec<usize>,
    by_subsystem: Vec<Vec<usize>>,
}

impl<'a> Month<'a> {
    pub fn new(physics: &'a Physics<'a>, schedule: &'a Schedule) -> Self {
        let (solved, grid) = (&schedule.hydro[..], Grid::new(physics.horizon));
        let network = &physics.horizon.network;
        let (mut upstream, mut constrained) =
            (vec![Vec::new(); solved.len()], vec![false; solved.len()]);
        for (plant, below) in network.downstream.iter().enumerate() {
            below.iter().for_each(|&below| upstream[below].push(plant));
        }
        for term in
            network.terms.iter().flatten().filter(|term| term.quantity == Quantity::Generation)
        {
            constrained[term.index] = true;
        }
        let (sites, by_subsystem) = (
            vec![Site::default(); solved.len()],
            vec![Vec::new(); physics.horizon.subsystems.len()],
        );
        Self {
            imports: vec![0.0; by_subsystem.len()],
            schedule,
            grid,
            physics,
            solved,
            upstream,
            constrained,
            t: 0,
            sites,
            plants: Vec::new(),
            by_subsystem,
        }
    }

    /// Starts month `t`, after the month whose replayed plants are `previous`.
    pub fn begin(&mut self, t: usize, previous: &[Outcome]) {
        self.t = t;
        self.plants.clear();
        self.imports.fill(0.0);
        self.grid.load(self.schedule, t);
        self.by_subsystem.iter_mut().for_each(Vec::clear);
        for (plant, site) in self.sites.iter_mut().enumerate() {
            site.before = self.physics.volume_before(plant, t, &self.solved[plant].volume);
        }
        previous.iter().for_each(|outcome| self.sites[outcome.plant].before = outcome.volume);
    }

    pub fn starts_higher(&self, plant: usize) -> bool {
        self.sites[plant].before
            > self.physics.volume_before(plant, self.t, &self.solved[plant].volume)
    }

    /// Adds `plant`, after those above it. Unless its water is `free` it releases no less than it did.
    /// If it `rejoins` the solver's schedule, it ends the month at the same volume.
    pub fn include(&mut self, plant: usize, free: bool, rejoins: bool) {
        let (physics, t) = (self.physics, self.t);
        let (own, solved) = (&physics.horizon.hydro[plant], &self.solved[plant]);
        let (turbined, generation, per_flow) =
            (solved.turbined[t], solved.generation[t], physics.volume_per_flow(t));
        let (release, before) = (turbined + solved.spill[t], self.sites[plant].before);
        let (flexible, withdrawn) = (
            free && !self.constrained[plant],
            own.withdrawal.at(t) - solved.withdrawal_shortfall[t],
        );
        let flow_range = (
            own.operating_min_turbined.at(t).min(turbined).max(own.min_turbined.at(t)),
            own.operating_max_turbined.at(t).max(turbined).min(own.max_turbined.at(t)),
        );
        let power_range = (own.min_generation.at(t).min(generation), own.max_generation.at(t));
        let ceiling = if rejoins { solved.volume[t] } else { own.max_volume.at(t) };
        self.sites[plant] = Site {
            own_water: (before - solved.volume[t]) / per_flow + physics.incremental[plant][t]
                - withdrawn,
            evaporation: solved.evaporation[t],
            room: (ceiling - solved.volume[t]) / per_flow,
            ceiling,
            least_release: if free { own.min_outflow.at(t).min(release) } else { release },
            power_range: if flexible { power_range } else { (generation, generation) },
            before,
            flexible,
            head_follows_release: own.spill_raises_tailrace && own.loss_kind != LossKind::Quadratic,
            insists: !flexible,
            turbined,
            flow_range,
            range: flow_range,
            ..Site::default()
        };
        self.plants.push(plant);
        self.by_subsystem[physics.horizon.network.hydro_subsystem[plant]].push(plant);
    }

    /// Fills `outcomes`, or fails with the plants to blame (none if it is not known).
    pub fn replay(&mut self, replayed: &mut Replayed) -> Result<(), Vec<usize>> {
        replayed.plants.clear();
        for round in 0..ROUNDS {
            if round >= SETTLED {
                for &plant in &self.plants {
                    let site = &mut self.sites[plant];
                    site.least_release = site.least_release.max(site.release.min(site.drawn));
                }
            }
            self.route();
            let mut change = self.find_rates();
            let mut unmet = None;
            for subsystem in 0..self.by_subsystem.len() {
                let (moved, missing) = self.share_generation(subsystem, round);
                change = change.max(moved);
                if missing.abs() > SLACK {
                    unmet = Some((subsystem, missing));
                    if self.import(subsystem, missing) {
                        change = f64::INFINITY;
                    }
                }
            }
            if change <= CLOSE {
                replayed.flows = self
                    .imports
                    .iter()
                    .any(|&import| import != 0.0)
                    .then(|| self.grid.flows.clone());
                return self.finish(unmet, &mut replayed.plants);
            }
        }
        Err(Vec::new())
    }

    fn volume(&self, plant: usize) -> f64 {
        let (site, t) = (&self.sites[plant], self.t);
        if site.stored >= site.room - CLOSE {
            return site.ceiling;
        }
        let stored = if site.stored > CLOSE { site.stored } else { 0.0 };
        self.solved[plant].volume[t] + stored * self.physics.volume_per_flow(t)
    }

    /// What the lakes just above `plant` could still release, by kind of spare water.
    fn spare_above(&self, plant: usize) -> [f64; 2] {
        let spare = self.upstream[plant].iter().map(|&above| self.sites[above].spare);
        spare.fold([0.0; 2], |sum, spare| [sum[0] + spare[0], sum[1] + spare[1]])
    }

    fn update_spare(&mut self, plant: usize) {
        let (above, site) = (self.spare_above(plant), &mut self.sites[plant]);
        let idle =
            if site.room > 0.0 { (site.range.1 - site.release).max(0.0) } else { f64::INFINITY };
        site.spare = [idle.min(site.stored + above[TURBINED]), site.stored + above[ANY]];
    }

    /// Sets every release and volume, drawing on the lakes above when a plant is short.
    fn route(&mut self) {
        for index in 0..self.plants.len() {
            let plant = self.plants[index];
            let Site {
                own_water, evaporation, turbined, least_release, insists, flow_range, ..
            } = self.sites[plant];
            let received: f64 =
                self.upstream[plant].iter().map(|&above| self.sites[above].release).sum();
            let (mut water, wanted) =
                (own_water - evaporation + received, turbined.max(least_release));
            let needed = if insists { wanted } else { least_release.max(flow_range.0) };
            for (kind, aim) in [(TURBINED, wanted), (ANY, needed)] {
                if water < aim {
                    water += self.draw_above(plant, aim - water, kind);
                }
            }
            let site = &mut self.sites[plant];
            site.stored = (water - wanted).max(0.0).min(site.room);
            site.release = water - site.stored;
            self.update_spare(plant);
        }
    }

    /// Releases up to `amount` from the lakes above `plant`, in proportion to their spare water of
    /// that `kind`. Returns how much.
    fn draw_above(&mut self, plant: usize, amount: f64, kind: usize) -> f64 {
        let available = self.spare_above(plant)[kind];
        let amount = amount.min(available);
        for index in 0..self.upstream[plant].len() {
            let above = self.upstream[plant][index];
            let Site { spare, stored, .. } = self.sites[above];
            if amount > 0.0 && spare[kind] > 0.0 {
                let (share, further) =
                    (amount * spare[kind] / available, self.spare_above(above)[kind]);
                let passed = self.draw_above(above, share * further / (stored + further), kind);
                let site = &mut self.sites[above];
                (site.release, site.stored) =
                    (site.release + share, (stored - (share - passed)).max(0.0));
                site.drawn = site.release;
                self.update_spare(above);
            }
        }
        amount
    }

    /// Works out heads and evaporation for the routed month; returns how much the latter changed.
    fn find_rates(&mut self) -> f64 {
        let (physics, t, mut change) = (self.physics, self.t, 0.0_f64);
        for &plant in &self.plants {
            let mean = |lake: usize| self.sites[lake].before.midpoint(self.volume(lake));
            let Site { turbined, release, .. } = self.sites[plant];
            let head = physics.net_head(
                plant,
                t,
                physics.levels(plant, t, mean),
                turbined,
                (release - turbined).max(0.0),
            );
            let evaporation = physics.evaporation(plant, t, mean(plant));
            let site = &mut self.sites[plant];
            change = change
                .max((std::mem::replace(&mut site.evaporation, evaporation) - evaporation).abs());
            site.rate = physics.horizon.hydro[plant].productivity.at(t) * head;
            site.range = (turbined, turbined);
            if site.rate > 0.0 {
                let (low, high) = site.flow_range;
                let within = |power: f64| (power / site.rate).clamp(low, high);
                site.range = (within(site.power_range.0), within(site.power_range.1));
            }
        }
        change
    }

    /// Returns the largest move that calls for another round, and the generation still missing.
    fn share_generation(&mut self, subsystem: usize, round: usize) -> (f64, f64) {
        let plants = &self.by_subsystem[subsystem];
        let (mut missing, mut moved) = (-self.imports[subsystem], 0.0_f64);
        for &plant in plants {
            let site = &mut self.sites[plant];
            // Late rounds only close the balance, so that the two aims cannot chase each other.
            let wanted =
                if site.full() || round > ROUNDS / 2 { site.turbined } else { site.release };
            site.insists |= site.range.0 > site.release;
            let water = site.release + site.spare[if site.insists { ANY } else { TURBINED }];
            let turbined = wanted.max(site.range.0).min(site.range.1).min(water.max(0.0));
            moved = moved.max(site.turbine(turbined));
            missing += self.solved[plant].generation[self.t] - site.rate * turbined;
        }
        let raise = missing > 0.0;
        for stage in usize::from(round == 0 && !raise)..3 {
            if missing.abs() <= CLOSE {
                break;
            }
            let room =
                |&plant: &usize| self.sites[plant].rate * self.sites[plant].reach(raise, stage);
            let share = (missing / plants.iter().map(room).sum::<f64>()).clamp(-1.0, 1.0);
            for &plant in plants {
                let site = &mut self.sites[plant];
                let step = share * site.reach(raise, stage);
                missing -= step * site.rate;
                site.insists |= stage == 2 && step > 0.0;
                moved = moved.max(site.turbine(site.turbined + step));
            }
        }
        (moved, missing)
    }

    /// Has another subsystem's plants make up what those of `subsystem` cannot; false if none can.
    fn import(&mut self, subsystem: usize, missing: f64) -> bool {
        let room =
            |&plant: &usize| self.sites[plant].rate * self.sites[plant].reach(missing > 0.0, 2);
        // Half, so that the other's heads may still move.
        let supply = |other: usize| self.by_subsystem[other].iter().map(room).sum::<f64>() / 2.0;
        let Some((other, carried)) = self.grid.import(subsystem, missing, supply) else {
            return false;
        };
        self.imports[subsystem] += carried;
        self.imports[other] -= carried;
        true
    }

    fn finish(
        &self,
        unmet: Option<(usize, f64)>,
        outcomes: &mut Vec<Outcome>,
    ) -> Result<(), Vec<usize>> {
        let (horizon, t) = (self.physics.horizon, self.t);
        let culprit = |&plant: &usize| {
            let (site, own, solved) =
                (&self.sites[plant], &horizon.hydro[plant], &self.solved[plant]);
            let most = own
                .max_outflow
                .at(t)
                .max(solved.turbined[t] + solved.spill[t])
                .min(site.turbined + own.max_spill.at(t));
            let generation = site.rate * site.turbined;
            let within =
                |value: f64, (low, high): (f64, f64)| value >= low - SLACK && value <= high + SLACK;
            let upsets = |(subsystem, missing): (usize, f64)| {
                subsystem == horizon.network.hydro_subsystem[plant]
                    && (solved.generation[t] - generation) * missing.signum() > CLOSE
            };
            !within(site.release, (site.least_release.max(site.turbined), most))
                || !within(site.turbined, site.flow_range)
                || (site.flexible
                    || self.constrained[plant]
                    || generation > own.max_generation.at(t)
                    || generation < own.min_generation.at(t))
                    && !within(generation, site.power_range)
                || unmet.is_some_and(upsets)
        };
        let culprits: Vec<usize> = self.plants.iter().copied().filter(culprit).collect();
        if unmet.is_some() || !culprits.is_empty() {
            return Err(culprits);
        }
        outcomes.extend(self.plants.iter().map(|&plant| {
            let (site, volume) = (&self.sites[plant], self.volume(plant));
            let turbined = crate::model::snap(site.turbined, site.flow_range, 10.0 * CLOSE);
            let spill = Some(site.release - turbined).filter(|&spill| spill > SLACK).unwrap_or(0.0);
            Outcome { plant, volume, turbined, spill }
        }));
        Ok(())
    }
}
