//! Replaying one month: each plant releases the least that it must, and in each load block each
//! subsystem's plants share its hydro generation so that a lake with room turbines all that it releases.

use tailrace_case::{LossKind, Quantity};

use super::river::River;
use super::routing::{Flows, Grid};
use super::site::{ANY, Reservoir, Site, TURBINED, mean};
use crate::Schedule;
use crate::physics::Physics;
use crate::rules::in_constraints;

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
    /// Each replayed plant, with its volume.
    pub volumes: Vec<(usize, f64)>,
    pub releases: Vec<Release>,
    /// The blocks in which generation moved between subsystems.
    pub grids: Vec<(usize, Flows)>,
}

#[derive(Clone, Copy)]
pub(super) struct Release {
    pub plant: usize,
    pub block: usize,
    pub turbined: f64,
    pub spill: f64,
}

/// Generation that a subsystem's plants could not make up in a block, MW.
#[derive(Clone, Copy)]
struct Unmet {
    block: usize,
    subsystem: usize,
    missing: f64,
}

pub(super) struct Month<'a> {
    physics: &'a Physics<'a>,
    solved: &'a Schedule,
    river: River,
    /// By block: its lines, and what each subsystem imports beyond the solver's schedule.
    grids: Vec<(Grid<'a>, Vec<f64>)>,
    /// The plants whose channels lead to each.
    channels: Vec<Vec<usize>>,
    /// Plants whose generation is in a constraint, and those whose flows are: these must not move.
    generation_summed: Vec<bool>,
    flows_summed: Vec<bool>,
    t: usize,
    /// The blocks that the month has.
    blocks: Vec<usize>,
    /// The plants replayed, upstream first; and the same by subsystem.
    plants: Vec<usize>,
    by_subsystem: Vec<Vec<usize>>,
}

impl<'a> Month<'a> {
    pub fn new(physics: &'a Physics<'a>, solved: &'a Schedule) -> Self {
        let (horizon, network) = (physics.horizon, &physics.horizon.network);
        let (plants, subsystems) = (horizon.hydro.len(), horizon.subsystems.len());
        let mut channels = vec![Vec::new(); plants];
        for (plant, target) in network.diversion.iter().enumerate() {
            target.iter().for_each(|&target| channels[target].push(plant));
        }
        let summed = |quantity| in_constraints(horizon, quantity, plants);
        let flows = summed(Quantity::Turbined).into_iter().zip(summed(Quantity::Spill));
        let grids = physics.blocks.iter().map(|block| Grid::new(&block.horizon));
        Self {
            river: River::new(&network.downstream, physics.blocks.len()),
            grids: grids.map(|grid| (grid, vec![0.0; subsystems])).collect(),
            generation_summed: summed(Quantity::Generation),
            flows_summed: flows.map(|(turbined, spill)| turbined || spill).collect(),
            t: 0,
            blocks: Vec::new(),
            plants: Vec::new(),
            by_subsystem: vec![Vec::new(); subsystems],
            physics,
            solved,
            channels,
        }
    }

    /// Starts month `t`, after a month that left these `volumes` in the plants that it replayed.
    pub fn begin(&mut self, t: usize, volumes: &[(usize, f64)]) {
        self.t = t;
        self.plants.clear();
        self.blocks.clear();
        self.blocks.extend(self.physics.horizon.blocks_of(t));
        for &block in &self.blocks {
            let (grid, imports) = &mut self.grids[block];
            imports.fill(0.0);
            grid.load(self.solved.block(block), t);
        }
        self.by_subsystem.iter_mut().for_each(Vec::clear);
        for (plant, lake) in self.river.lakes.iter_mut().enumerate() {
            lake.before = self.physics.volume_before(plant, t, &self.solved.hydro[plant].volume);
        }
        volumes.iter().for_each(|&(plant, volume)| self.river.lakes[plant].before = volume);
    }

    pub fn starts_higher(&self, plant: usize) -> bool {
        self.river.lakes[plant].before
            > self.physics.volume_before(plant, self.t, &self.solved.hydro[plant].volume)
    }

    /// Adds `plant`, after those above it. Unless its water is `free` it releases no less than it did.
    /// If it `rejoins` the solver's schedule, it ends the month at the same volume.
    pub fn include(&mut self, plant: usize, free: bool, rejoins: bool) {
        let (physics, t, rows) = (self.physics, self.t, &self.solved.hydro);
        let (own, solved, per_flow) =
            (&physics.horizon.hydro[plant], &rows[plant], physics.volume_per_flow(t));
        for block in 0..physics.blocks.len() {
            *self.river.site_mut(plant, block).1 = self.as_solved(plant, block, free);
        }
        let diverted = self.channels[plant].iter().map(|&from| rows[from].diverted[t]).sum::<f64>()
            - solved.diverted[t];
        let withdrawn = own.withdrawal.at(t) - solved.withdrawal_shortfall[t];
        let ceiling = if rejoins { solved.volume[t] } else { own.max_volume.at(t) };
        let (lake, sites) = self.river.plant_mut(plant);
        *lake = Reservoir {
            before: lake.before,
            own_water: (lake.before - solved.volume[t]) / per_flow + physics.incremental[plant][t]
                - withdrawn
                + diverted,
            evaporation: solved.evaporation[t],
            room: (ceiling - solved.volume[t]) / per_flow,
            ceiling,
            ..Reservoir::default()
        };
        // What the lake cannot hold is spilled in the blocks in which the solver spilled.
        let beyond = |site: &Site| (site.release - site.wanted()).max(0.0);
        let overflow = mean(sites, beyond);
        for site in sites {
            site.overflow = if overflow > SLACK { beyond(site) / overflow } else { 1.0 };
        }
        self.plants.push(plant);
        self.by_subsystem[physics.horizon.network.hydro_subsystem[plant]].push(plant);
    }

    fn as_solved(&self, plant: usize, block: usize, free: bool) -> Site {
        let (t, part) = (self.t, &self.physics.blocks[block]);
        if part.share[t] == 0.0 {
            return Site::default();
        }
        let (own, solved) = (&part.horizon.hydro[plant], &self.solved.block(block).hydro[plant]);
        let (turbined, generation) = (solved.turbined[t], solved.generation[t]);
        let (release, free) = (turbined + solved.spill[t], free && !self.flows_summed[plant]);
        let flexible = free && !self.generation_summed[plant];
        let flow_range = match self.flows_summed[plant] {
            true => (turbined, turbined),
            false => (
                own.operating_min_turbined.at(t).min(turbined).max(own.min_turbined.at(t)),
                own.operating_max_turbined.at(t).max(turbined).min(own.max_turbined.at(t)),
            ),
        };
        let power_range = (own.min_generation.at(t).min(generation), own.max_generation.at(t));
        Site {
            share: part.share[t],
            least_release: if free { own.min_outflow.at(t).min(release) } else { release },
            power_range: if flexible { power_range } else { (generation, generation) },
            head_follows_release: own.spill_raises_tailrace && own.loss_kind != LossKind::Quadratic,
            insists: !flexible,
            range: flow_range,
            release,
            flexible,
            turbined,
            flow_range,
            ..Site::default()
        }
    }

    /// Fills `replayed`, or fails with the plants to blame (none if it is not known).
    pub fn replay(&mut self, replayed: &mut Replayed) -> Result<(), Vec<usize>> {
        for round in 0..ROUNDS {
            for &plant in self.plants.iter().filter(|_| round >= SETTLED) {
                for site in self.river.plant_mut(plant).1 {
                    site.least_release = site.least_release.max(site.release.min(site.drawn));
                }
            }
            self.plants.iter().for_each(|&plant| self.river.route(plant));
            let (mut change, mut unmet) = (self.find_rates(), None);
            for index in 0..self.blocks.len() {
                let block = self.blocks[index];
                for subsystem in 0..self.by_subsystem.len() {
                    let (moved, missing) = self.share_generation(block, subsystem, round);
                    change = change.max(moved);
                    if missing.abs() > SLACK
                        && self.import(*unmet.insert(Unmet { block, subsystem, missing }))
                    {
                        change = f64::INFINITY;
                    }
                }
            }
            if change <= CLOSE {
                self.verify(unmet)?;
                self.record(replayed);
                return Ok(());
            }
        }
        Err(Vec::new())
    }

    fn volume(&self, plant: usize) -> f64 {
        let (lake, t) = (&self.river.lakes[plant], self.t);
        if lake.stored >= lake.room - CLOSE {
            return lake.ceiling;
        }
        let stored = if lake.stored > CLOSE { lake.stored } else { 0.0 };
        self.solved.hydro[plant].volume[t] + stored * self.physics.volume_per_flow(t)
    }

    /// Works out heads and evaporation for the routed month; returns how much the latter changed.
    fn find_rates(&mut self) -> f64 {
        let (physics, t, mut change) = (self.physics, self.t, 0.0_f64);
        for &plant in &self.plants {
            let mean = |lake: usize| self.river.lakes[lake].before.midpoint(self.volume(lake));
            let (levels, evaporation) =
                (physics.levels(plant, t, mean), physics.evaporation(plant, t, mean(plant)));
            let (lake, sites) = self.river.plant_mut(plant);
            change = change
                .max((std::mem::replace(&mut lake.evaporation, evaporation) - evaporation).abs());
            for site in sites.iter_mut().filter(|site| site.share > 0.0) {
                let spill = (site.release - site.turbined).max(0.0);
                site.rate = physics.horizon.hydro[plant].productivity.at(t)
                    * physics.net_head(plant, t, levels, site.turbined, spill);
                site.range = (site.turbined, site.turbined);
                if site.rate > 0.0 {
                    let (low, high) = site.flow_range;
                    let within = |power: f64| (power / site.rate).clamp(low, high);
                    site.range = (within(site.power_range.0), within(site.power_range.1));
                }
            }
        }
        change
    }

    /// Returns the largest move that calls for another round, and the generation still missing.
    fn share_generation(&mut self, block: usize, subsystem: usize, round: usize) -> (f64, f64) {
        let (plants, solved) = (&self.by_subsystem[subsystem], &self.solved.block(block).hydro);
        let (mut missing, mut moved) = (-self.grids[block].1[subsystem], 0.0_f64);
        for &plant in plants {
            let (lake, site) = self.river.site_mut(plant, block);
            // Late rounds only close the balance, so that the two goals cannot chase each other.
            let wanted =
                if lake.full() || round > ROUNDS / 2 { site.turbined } else { site.release };
            site.insists |= site.range.0 > site.release;
            let water = site.release + lake.spare[if site.insists { ANY } else { TURBINED }];
            let turbined = wanted.max(site.range.0).min(site.range.1).min(water.max(0.0));
            moved = moved.max(site.turbine(lake, turbined));
            missing += solved[plant].generation[self.t] - site.rate * turbined;
        }
        let raise = missing > 0.0;
        for stage in usize::from(round == 0 && !raise)..3 {
            if missing.abs() <= CLOSE {
                break;
            }
            let share =
                (missing / leeway(&self.river, plants, block, (raise, stage))).clamp(-1.0, 1.0);
            for &plant in plants {
                let (lake, site) = self.river.site_mut(plant, block);
                let step = share * site.leeway(lake, raise, stage);
                missing -= step * site.rate;
                site.insists |= stage == 2 && step > 0.0;
                moved = moved.max(site.turbine(lake, site.turbined + step));
            }
        }
        (moved, missing)
    }

    /// Has another subsystem's plants make up what is unmet; false if none can.
    fn import(&mut self, Unmet { block, subsystem, missing }: Unmet) -> bool {
        // Half, so that the other's heads may still move.
        let supply = |other: usize| {
            leeway(&self.river, &self.by_subsystem[other], block, (missing > 0.0, 2)) / 2.0
        };
        let (grid, imports) = &mut self.grids[block];
        let Some((other, carried)) = grid.import(subsystem, missing, supply) else {
            return false;
        };
        imports[subsystem] += carried;
        imports[other] -= carried;
        true
    }

    fn verify(&self, unmet: Option<Unmet>) -> Result<(), Vec<usize>> {
        let at_fault =
            |&plant: &usize| self.blocks.iter().any(|&block| self.is_at_fault(plant, block, unmet));
        let culprits: Vec<usize> = self.plants.iter().copied().filter(at_fault).collect();
        if unmet.is_some() || !culprits.is_empty() { Err(culprits) } else { Ok(()) }
    }

    /// Whether `plant` breaks a limit in `block` that it kept in the solver's schedule, or adds to what
    /// is `unmet`.
    fn is_at_fault(&self, plant: usize, block: usize, unmet: Option<Unmet>) -> bool {
        let (horizon, t) = (&*self.physics.blocks[block].horizon, self.t);
        let (site, own) = (self.river.site(plant, block), &horizon.hydro[plant]);
        let solved = &self.solved.block(block).hydro[plant];
        let most = if self.flows_summed[plant] { 0.0 } else { own.max_outflow.at(t) };
        let most =
            most.max(solved.turbined[t] + solved.spill[t]).min(site.turbined + own.max_spill.at(t));
        let generation = site.rate * site.turbined;
        let within =
            |value: f64, (low, high): (f64, f64)| value >= low - SLACK && value <= high + SLACK;
        let upsets = |unmet: Unmet| {
            (unmet.block, unmet.subsystem) == (block, horizon.network.hydro_subsystem[plant])
                && (solved.generation[t] - generation) * unmet.missing.signum() > CLOSE
        };
        !within(site.release, (site.wanted(), most))
            || !within(site.turbined, site.flow_range)
            || (site.flexible
                || self.generation_summed[plant]
                || generation > own.max_generation.at(t)
                || generation < own.min_generation.at(t))
                && !within(generation, site.power_range)
            || unmet.is_some_and(upsets)
    }

    fn record(&self, Replayed { volumes, releases, grids }: &mut Replayed) {
        volumes.clear();
        volumes.extend(self.plants.iter().map(|&plant| (plant, self.volume(plant))));
        releases.clear();
        grids.clear();
        for &block in &self.blocks {
            releases.extend(self.plants.iter().map(|&plant| {
                let site = self.river.site(plant, block);
                let turbined = crate::model::snap(site.turbined, site.flow_range, 10.0 * CLOSE);
                let spill = Some(site.release - turbined).filter(|&spill| spill > SLACK);
                Release { plant, block, turbined, spill: spill.unwrap_or(0.0) }
            }));
            let (grid, imports) = &self.grids[block];
            if imports.iter().any(|&import| import != 0.0) {
                grids.push((block, grid.flows.clone()));
            }
        }
    }
}

/// The MW by which `plants` could move together in `block`; see [`Site::leeway`].
fn leeway(river: &River, plants: &[usize], block: usize, (raise, stage): (bool, usize)) -> f64 {
    let room = |&plant: &usize| {
        let site = river.site(plant, block);
        site.rate * site.leeway(&river.lakes[plant], raise, stage)
    };
    plants.iter().map(room).sum()
}
