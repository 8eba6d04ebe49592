//! A lower bound on the penalties of any schedule: those that come from a lack of water.
//!
//! Each plant that breaks a limit is given, for itself alone, all the water above it, and those lakes
//! are pooled into one. No operation can serve the plant better than that pool can, and the pool's best
//! operation is found exactly by one pass backwards in time. No penalty is counted for two plants, so
//! their bounds add up.

mod claims;

use tailrace_case::Limit;

use crate::limits::{Measure, Subject, flow_limits, volume_floors, withdrawal_price};
use crate::physics::{Physics, varies};
use crate::{Costs, Schedule};
use claims::{Claim, Claims};

/// A small lake low on the river would let the pool store floods that no large lake can catch. So lakes
/// below each of these shares of the pool are also tried outside it, and full again every month.
const SMALL_LAKES: [f64; 3] = [0.0, 0.02, 0.1];
/// A bound above this share of what was paid is not worth bettering.
const CLOSE: f64 = 0.98;

/// `costs`, which are those of `schedule`, with their unavoidable penalty.
pub(crate) fn add_to(costs: Costs, physics: &Physics<'_>, schedule: &Schedule) -> Costs {
    let hydro = &physics.horizon.hydro;
    let mut paid = vec![0.0; hydro.len()];
    let (mut short, mut low) = (vec![false; hydro.len()], vec![false; hydro.len()]);
    for row in &schedule.violations {
        let of_plant =
            !matches!(row.limit, Limit::Surplus | Limit::ConstraintMin | Limit::ConstraintMax);
        if let Some(plant) = hydro.iter().position(|own| of_plant && own.name == row.name) {
            paid[plant] += row.cost;
            short[plant] |= row.limit == Limit::Withdrawal;
            low[plant] |= matches!(row.limit, Limit::OperatingMinVolume | Limit::MinFinalVolume);
        }
    }
    let basins: Vec<(usize, Vec<usize>)> = (0..hydro.len())
        .filter(|&plant| paid[plant] > 0.0)
        .map(|plant| (plant, basin(physics, plant)))
        .collect();
    let mut paid_below = vec![0.0; hydro.len()];
    for (outlet, basin) in &basins {
        basin.iter().for_each(|&plant| paid_below[plant] += paid[*outlet]);
    }
    let water =
        |plant: usize| if paid_below[plant] > 0.0 { own_water(physics, plant) } else { Vec::new() };
    let water: Vec<Vec<Water>> = (0..hydro.len()).map(water).collect();
    // The price of a withdrawal or of a floor on a volume is shared among the plants below that could use
    // its water, unless its own plant `keeps` it.
    let bound = |keeps_floors: &[bool]| {
        let bound = |(outlet, plants): &(usize, Vec<usize>)| {
            let share = |plant: usize, keeps: &[bool]| match keeps[plant] {
                true => f64::from(plant == *outlet),
                false => paid[*outlet] / paid_below[plant],
            };
            let shares = plants.iter().map(|&plant| Share {
                withdrawal: share(plant, &short),
                floors: share(plant, keeps_floors),
            });
            Basin { physics, outlet: *outlet, plants, shares: shares.collect(), water: &water }
                .least_penalty(paid[*outlet])
        };
        basins.iter().map(bound).sum::<f64>()
    };
    let mut best = bound(&low);
    if best < CLOSE * paid.iter().sum::<f64>() && low.contains(&true) {
        best = best.max(bound(&vec![false; hydro.len()]));
    }
    Costs { unavoidable_penalty: best.min(costs.penalty).max(0.0) + 0.0, ..costs }
}

/// `outlet` and the plants whose water can reach it, each after those that it flows to.
fn basin(physics: &Physics<'_>, outlet: usize) -> Vec<usize> {
    let network = &physics.horizon.network;
    let mut inside = vec![false; network.downstream.len()];
    let mut reaches = |&plant: &usize| {
        let mut next = [network.downstream[plant], network.diversion[plant]].into_iter().flatten();
        inside[plant] = plant == outlet || next.any(|next| inside[next]);
        inside[plant]
    };
    network.upstream_first.iter().rev().copied().filter(|plant| reaches(plant)).collect()
}

/// A plant's own part in a month, in hm³.
struct Water {
    /// The most that it can add to the river, with its lake at `min_volume`.
    supply: f64,
    /// Its lake's useful volume.
    room: f64,
    /// The least that evaporates for each hm³ of it that is there at the month's start, or at its end.
    loss: f64,
    /// The part of `supply` that comes from withdrawing less.
    withdrawal: Claim,
    /// The priced floors on its volume.
    floors: Claims,
}

fn own_water(physics: &Physics<'_>, plant: usize) -> Vec<Water> {
    let own = &physics.horizon.hydro[plant];
    let mut before = (own.initial_volume.at(0), own.initial_volume.at(0));
    let (dated, mut known) = (varies(own.forebay.iter().chain(&own.area)), ((f64::NAN, 0.0), 0.0));
    let limits = Vec::from_iter(volume_floors(physics.horizon, plant));
    let month = |t: usize| {
        let (low, high, per_flow) =
            (own.min_volume.at(t), own.max_volume.at(t), physics.volume_per_flow(t));
        let (low_before, high_before) = std::mem::replace(&mut before, (low, high));
        let (rate, range) = (
            physics.evaporation_rate(plant, t),
            (low.midpoint(low_before), high.midpoint(high_before)),
        );
        if rate > 0.0 && (dated || range != known.0) {
            known = (range, least_spread(physics, plant, t, range));
        }
        let mean_volume = if rate < 0.0 { range.1 } else { range.0 };
        let price = withdrawal_price(physics, plant, t) / per_flow;
        let shortfall =
            if price.is_finite() { physics.largest_withdrawal_shortfall(plant, t) } else { 0.0 };
        let flow = physics.incremental[plant][t] - own.withdrawal.at(t) + shortfall
            - physics.evaporation(plant, t, mean_volume);
        let mut floors = Claims::default();
        for limit in &limits {
            let floor = limit
                .bound(t)
                .filter(|&floor| floor > low)
                .map(|floor| (floor, limit.price(physics, t)));
            if let Some((floor, price)) = floor.filter(|floor| floor.1.is_finite()) {
                floors.raise(Claim { volume: floor.min(high) - low, price });
                floors.lose(Claim { volume: (floor - high).max(0.0), price });
            }
        }
        Water {
            floors,
            supply: flow * per_flow + low_before - low,
            room: high - low,
            loss: rate.max(0.0) * known.1 * per_flow / 2.0,
            withdrawal: Claim { volume: shortfall * per_flow, price },
        }
    };
    (0..physics.horizon.months).map(month).collect()
}

/// The least km² that a lake gains for each hm³ above `low`.
fn least_spread(physics: &Physics<'_>, plant: usize, t: usize, (low, high): (f64, f64)) -> f64 {
    if high <= low {
        return 0.0;
    }
    let area = |volume| physics.evaporation(plant, t, volume) / physics.evaporation_rate(plant, t);
    let (empty, steps) =
        (area(low), [0.01, 0.25, 0.5, 0.75, 1.0].map(|share| share * (high - low)));
    steps
        .map(|step| (area(low + step) - empty) / step)
        .into_iter()
        .fold(f64::INFINITY, f64::min)
        .max(0.0)
}

/// The shares of a plant's prices that count for one outlet.
struct Share {
    withdrawal: f64,
    floors: f64,
}

struct Basin<'a> {
    physics: &'a Physics<'a>,
    outlet: usize,
    plants: &'a [usize],
    shares: Vec<Share>,
    /// By plant of the case, and month.
    water: &'a [Vec<Water>],
}

impl Basin<'_> {
    /// The outlet `paid` so much in the schedule.
    fn least_penalty(&self, paid: f64) -> f64 {
        let size =
            |&plant: &usize| self.water[plant].iter().fold(0.0, |most, month| month.room.max(most));
        let sizes: Vec<f64> = self.plants.iter().map(size).collect();
        let (total, needs): (f64, _) = (sizes.iter().sum(), self.needs());
        let mut pools = SMALL_LAKES
            .map(|share| Vec::from_iter(sizes.iter().map(|&size| size > share * total)))
            .to_vec();
        pools.dedup();
        let better = |best: f64, pooled: &Vec<bool>| {
            if best < CLOSE * paid { best.max(self.with_pool(pooled, &needs)) } else { best }
        };
        pools.iter().fold(0.0, better)
    }

    /// By month, the claims on the water that reaches the outlet. What no water could meet is lost.
    fn needs(&self) -> Vec<Claims> {
        let physics = self.physics;
        let mut months = vec![Claims::default(); physics.horizon.months];
        for block in &physics.blocks {
            let (capacity, limits) = (
                &block.horizon.hydro[self.outlet].max_turbined,
                flow_limits(&block.horizon, self.outlet),
            );
            let limits = Vec::from_iter(limits.filter(|limit| {
                matches!(limit.rule.subject, Subject::Floor(Measure::Outflow | Measure::Turbined))
            }));
            for t in block.months() {
                let (per_flow, mut floors) = (physics.volume_per_flow(t), Claims::default());
                for limit in &limits {
                    let (Some(floor), price) = (limit.bound(t), limit.price(physics, t) / per_flow)
                    else {
                        continue;
                    };
                    let turbined = limit.rule.subject.measure() == Some(Measure::Turbined);
                    let possible = if turbined { floor.min(capacity.at(t)) } else { floor };
                    // The same water meets all the floors on the flow.
                    floors.raise(Claim { volume: block.share[t] * possible * per_flow, price });
                    months[t].lose(Claim {
                        volume: block.share[t] * (floor - possible) * per_flow,
                        price,
                    });
                }
                months[t].add_share(&floors, 1.0);
            }
        }
        for (&plant, share) in
            self.plants.iter().zip(&self.shares).filter(|(_, share)| share.withdrawal > 0.0)
        {
            for (month, Water { withdrawal, .. }) in months.iter_mut().zip(&self.water[plant]) {
                month.add(Claim { price: share.withdrawal * withdrawal.price, ..*withdrawal });
            }
        }
        months
    }

    /// The least penalty if the lakes that are `pooled` were one.
    fn with_pool(&self, pooled: &[bool], needs: &[Claims]) -> f64 {
        let horizon = self.physics.horizon;
        let network = &horizon.network;
        // By month: the pool's room, the water that can reach it, and the water that enters below it.
        let mut months = vec![[0.0; 3]; horizon.months];
        let mut reaches = vec![false; horizon.hydro.len()];
        for (&plant, &pooled) in self.plants.iter().zip(pooled) {
            let mut next =
                [network.downstream[plant], network.diversion[plant]].into_iter().flatten();
            reaches[plant] = pooled || next.any(|next| reaches[next]);
            let mut refilled = 0.0;
            for ([room, above, below], water) in months.iter_mut().zip(&self.water[plant]) {
                *(if reaches[plant] { above } else { below }) += water.supply + refilled;
                if pooled { *room += water.room } else { refilled = water.room }
            }
        }
        let mut later = Claims::default();
        let lakes =
            || self.plants.iter().zip(pooled).filter(|own| *own.1).map(|own| &self.water[*own.0]);
        for (t, [room, above, below]) in months.into_iter().enumerate().rev() {
            let mut floors = Claims::default();
            for ((&plant, share), _) in
                self.plants.iter().zip(&self.shares).zip(pooled).filter(|own| *own.1)
            {
                floors.add_share(&self.water[plant][t].floors, share.floors);
            }
            later.raise_by(&floors);
            later.keep(room);
            later.add_losses(lakes().map(|water| (water[t].room, water[t].loss)));
            let mut now = needs[t].clone();
            now.serve(below);
            later.add_share(&now, 1.0);
            later.serve(above);
            if t > 0 {
                later.add_losses(lakes().map(|water| (water[t - 1].room, water[t].loss)));
            }
        }
        later.keep(0.0);
        later.lost
    }
}
