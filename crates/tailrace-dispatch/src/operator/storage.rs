//! Storing water before spilling it.
//!
//! A river basin is replayed from the first month in which it spills worthless water beside a lake
//! with room, until its lakes are back where the solver left them. No lake ever stands lower than in
//! the solver's schedule, so later months are never short of water. If a month cannot be replayed,
//! as when a flood over a fuller lake costs head, the basin keeps the solver's months for that stretch.

use tailrace_case::{Horizon, Quantity};

use super::month::{Month, Replayed};
use crate::Schedule;
use crate::physics::Physics;

/// Replays, as a multiple of the horizon, after which a basin that fails is left alone for good.
const PATIENCE: usize = 2;

struct Basin {
    /// Upstream first.
    plants: Vec<usize>,
    /// The month in which its present stretch of replayed months began.
    since: usize,
    /// Months in which it keeps the solver's decisions.
    kept: Vec<bool>,
}

fn basins(horizon: &Horizon) -> Vec<Basin> {
    let network = &horizon.network;
    let (mut basin_of, mut basins) = (vec![0; horizon.hydro.len()], Vec::new());
    for &plant in network.upstream_first.iter().rev() {
        basin_of[plant] = network.downstream[plant].map_or(basins.len(), |below| basin_of[below]);
        if basin_of[plant] == basins.len() {
            basins.push(Basin { plants: Vec::new(), since: 0, kept: vec![false; horizon.months] });
        }
    }
    network.upstream_first.iter().for_each(|&plant| basins[basin_of[plant]].plants.push(plant));
    // More water in store must not work against a constraint.
    for (constraint, terms) in horizon.constraints.iter().zip(&network.terms) {
        for term in terms
            .iter()
            .filter(|term| matches!(term.quantity, Quantity::UsefulVolume | Quantity::StoredEnergy))
        {
            let side = if term.weight > 0.0 { &constraint.max } else { &constraint.min };
            if (0..horizon.months).any(|t| side.at(t).is_finite()) {
                basins[basin_of[term.index]].kept.fill(true);
            }
        }
    }
    basins
}

/// Water valued below `worthless`, per MW-month that it holds, may be stored at will.
pub(super) fn store_before_spilling(
    physics: &Physics<'_>,
    schedule: &mut Schedule,
    worthless: f64,
) {
    let horizon = physics.horizon;
    let solved = &schedule.hydro;
    // A lake with no machines below it is judged as one of about ten metres.
    let free = |plant: usize, t: usize| {
        solved[plant].water_value[t].abs()
            <= worthless * physics.energy_per_volume[plant][t].max(0.03)
    };
    let wasteful = |plant: usize, t| {
        solved[plant].spill[t] > 0.0
            && solved[plant].volume[t] < horizon.hydro[plant].max_volume.at(t)
            && free(plant, t)
    };
    let (mut basins, mut month) = (basins(horizon), Month::new(physics, schedule));
    let mut replayed: Vec<Replayed> = vec![Replayed::default(); horizon.months];
    let (mut t, mut replays, mut active) = (0, 0, Vec::new());
    while t < horizon.months {
        month.begin(t, t.checked_sub(1).map_or(&[], |before| &replayed[before].plants));
        active.clear();
        for (index, basin) in basins.iter_mut().enumerate() {
            let ahead = basin.plants.iter().any(|&plant| month.starts_higher(plant));
            if !ahead {
                basin.since = t;
            }
            if ahead || (!basin.kept[t] && basin.plants.iter().any(|&plant| wasteful(plant, t))) {
                active.push(index);
                basin.plants.iter().for_each(|&plant| month.include(plant, free(plant, t)));
            }
        }
        replays += 1;
        let Err(culprits) = month.replay(&mut replayed[t]) else {
            t += 1;
            continue;
        };
        let failed = t;
        for &index in &active {
            let basin = &mut basins[index];
            if culprits.is_empty() || basin.plants.iter().any(|plant| culprits.contains(plant)) {
                let end =
                    if replays > PATIENCE * horizon.months { horizon.months } else { failed + 1 };
                basin.kept[basin.since..end].fill(true);
                t = t.min(basin.since);
            }
        }
        // Going back may land inside another basin's stretch, whose beginning is then unknown.
        for basin in &mut basins {
            let was_replayed = |t: &usize| {
                replayed[*t].plants.iter().any(|o| o.ends_higher && basin.plants.contains(&o.plant))
            };
            basin.since = (0..t).rev().take_while(was_replayed).last().unwrap_or(t);
        }
    }
    for (t, month) in replayed.iter().enumerate() {
        month.flows.iter().for_each(|flows| flows.store(schedule, t));
        for outcome in &month.plants {
            let row = &mut schedule.hydro[outcome.plant];
            (row.volume[t], row.turbined[t], row.spill[t]) =
                (outcome.volume, outcome.turbined, outcome.spill);
        }
    }
}
