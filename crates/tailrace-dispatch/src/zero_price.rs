//! Why one more MWh costs nothing.

use tailrace_case::Horizon;

use crate::Schedule;
use crate::audit::TOLERANCE;

/// A price this close to zero reads as zero to the cent. A token penalty on surplus makes it −0.01.
const ZERO: f64 = 0.0101;

/// What would supply one more MWh for nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ZeroPrice {
    /// Generation that cannot be lowered exceeds the demand.
    Surplus,
    /// Water that could be turbined is spilled.
    Spill,
    /// A thermal plant that costs nothing has room.
    FreeGeneration,
    /// The lakes hold water that has no later use.
    SpareWater,
    /// There is no load, and nothing could send or take power.
    Isolated,
}

impl ZeroPrice {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Surplus => "surplus",
            Self::Spill => "spill",
            Self::FreeGeneration => "free_generation",
            Self::SpareWater => "spare_water",
            Self::Isolated => "isolated",
        }
    }
}

/// Why the marginal cost of `subsystem` is zero in month `t`, or in the first of its load blocks in
/// which it is. Absent if it is not zero, or for a reason that is not listed. `horizon` gives the
/// network and the limits; its inflows are not read.
pub fn why_zero(
    horizon: &Horizon,
    schedule: &Schedule,
    subsystem: usize,
    t: usize,
) -> Option<ZeroPrice> {
    let present = |&block: &usize| schedule.blocks.get(block).is_none_or(|own| own.share[t] > 0.0);
    let mut blocks = (0..schedule.blocks.len().max(1)).filter(present);
    blocks.find_map(|block| in_block(horizon, schedule.block(block), subsystem, (t, block)))
}

fn in_block(
    horizon: &Horizon,
    schedule: &Schedule,
    subsystem: usize,
    (t, block): (usize, usize),
) -> Option<ZeroPrice> {
    let (network, rows) = (&horizon.network, &schedule.subsystems);
    let zero = |subsystem: usize| rows[subsystem].marginal_cost[t].abs() <= ZERO;
    if !zero(subsystem) {
        return None;
    }
    // The subsystems that could send it more power, which are then at that price too.
    let (mut senders, mut next) = (vec![subsystem], 0);
    while let Some(&near) = senders.get(next) {
        let lines = horizon.lines.iter().zip(&schedule.lines).zip(&network.line_ends);
        for ((own, row), &(from, to)) in lines {
            let (far, room) = match near {
                _ if near == to => (from, own.max_flow.in_block(t, block) - row.flow[t]),
                _ if near == from => (to, row.flow[t] - own.min_flow.in_block(t, block)),
                _ => continue,
            };
            if room > TOLERANCE && zero(far) && !senders.contains(&far) {
                senders.push(far);
            }
        }
        next += 1;
    }
    let hydro = horizon.hydro.iter().zip(&schedule.hydro).zip(&network.hydro_subsystem);
    let hydro = hydro.filter(|((own, row), subsystem)| {
        senders.contains(subsystem)
            && row.turbined[t] < own.max_turbined.in_block(t, block) - TOLERANCE
            && row.generation[t] < own.max_generation.in_block(t, block) - TOLERANCE
    });
    let thermal = horizon.thermal.iter().zip(&schedule.thermal).zip(&network.thermal_subsystem);
    let mut thermal = thermal.filter(|((own, row), subsystem)| {
        senders.contains(subsystem)
            && row.generation[t] < own.max_generation.in_block(t, block) - TOLERANCE
            && !own.committed_generation.in_block(t, block).is_finite()
    });
    // A token penalty leaves a trace of surplus wherever energy is free.
    if senders.iter().any(|&sender| {
        rows[sender].surplus[t] > 0.01 * rows[sender].demand[t].max(0.0)
            || rows[sender].marginal_cost[t] < 0.0
    }) {
        Some(ZeroPrice::Surplus)
    } else if hydro.clone().any(|((_, row), _)| row.spill[t] > 0.0) {
        Some(ZeroPrice::Spill)
    } else if thermal.any(|((own, row), _)| {
        own.cost_1.in_block(t, block) + 2.0 * own.cost_2.in_block(t, block) * row.generation[t]
            <= ZERO
    }) {
        Some(ZeroPrice::FreeGeneration)
    } else if hydro.count() > 0 {
        Some(ZeroPrice::SpareWater)
    } else {
        (rows[subsystem].demand[t] == 0.0).then_some(ZeroPrice::Isolated)
    }
}
