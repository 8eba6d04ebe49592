//! Storing water before spilling it.
//!
//! A river basin is replayed from the first month in which it spills worthless water beside a lake
//! with room, until its lakes are back where the solver left them. No lake ever stands lower than in
//! the solver's schedule, so later months are never short of water. If a month cannot be replayed,
//! as when a flood over a fuller lake costs head, the basin keeps the solver's month, and draws its
//! lakes down to the solver's levels in the month before.

use tailrace_case::{Horizon, Quantity};

use super::month::{Month, Replayed};
use crate::Schedule;
use crate::physics::Physics;

struct Basin {
    /// Upstream first.
    plants: Vec<usize>,
    /// Months in which it keeps the solver's decisions.
    kept: Vec<bool>,
}

fn basins(horizon: &Horizon) -> Vec<Basin> {
    let network = &horizon.network;
    let (mut basin_of, mut basins) = (vec![0; horizon.hydro.len()], Vec::new());
    for &plant in network.upstream_first.iter().rev() {
        basin_of[plant] = network.downstream[plant].map_or(basins.len(), |below| basin_of[below]);
        if basin_of[plant] == basins.len() {
            basins.push(Basin { plants: Vec::new(), kept: vec![false; horizon.months] });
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
pub(crate) fn store_before_spilling(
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
    let (mut t, mut active) = (0, Vec::new());
    while t < horizon.months {
        month.begin(t, t.checked_sub(1).map_or(&[], |before| &replayed[before].volumes));
        active.clear();
        for (index, basin) in basins.iter().enumerate() {
            let ahead = basin.plants.iter().any(|&plant| month.starts_higher(plant));
            if ahead || (!basin.kept[t] && basin.plants.iter().any(|&plant| wasteful(plant, t))) {
                active.push((index, ahead));
                let rejoins = basin.kept[t] || basin.kept.get(t + 1) == Some(&true);
                basin
                    .plants
                    .iter()
                    .for_each(|&plant| month.include(plant, free(plant, t), rejoins));
            }
        }
        let Err(culprits) = month.replay(&mut replayed[t]) else {
            t += 1;
            continue;
        };
        // Each failure keeps one more month, so this ends.
        let mut go_back = false;
        for &(index, ahead) in &active {
            let basin = &mut basins[index];
            if culprits.is_empty() || basin.plants.iter().any(|plant| culprits.contains(plant)) {
                (basin.kept[t], go_back) = (true, go_back || ahead);
            }
        }
        t -= usize::from(go_back);
    }
    for (t, month) in replayed.iter().enumerate() {
        month.volumes.iter().for_each(|&(plant, volume)| schedule.hydro[plant].volume[t] = volume);
        month.grids.iter().for_each(|(block, flows)| flows.store(schedule.block_mut(*block), t));
        for release in &month.releases {
            let row = &mut schedule.block_mut(release.block).hydro[release.plant];
            (row.turbined[t], row.spill[t]) = (release.turbined, release.spill);
        }
    }
}
