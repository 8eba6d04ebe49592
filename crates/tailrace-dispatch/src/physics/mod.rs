//! The plants' physics in the user's units, one number at a time.
//!
//! Schedules are verified and reported with these functions; the solver has its own vectorised
//! statement of the same equations, with derivatives.

mod blocks;
mod polynomial;
mod tailrace;

pub(crate) use blocks::Block;
pub(crate) use polynomial::{Quartic, value};
pub(crate) use tailrace::{Curve, Kink, Tailrace};
use tailrace_case::{Horizon, Hydro, LossKind, Monthly};

/// hm³ in one m³/s for an hour.
const HM3_PER_FLOW_HOUR: f64 = 0.0036;
/// hm³ in one m³/s for the month in which stored energy is counted, as NEWAVE does.
const HM3_PER_FLOW_MONTH: f64 = 2.63;

/// A horizon, with what its physics needs worked out once.
pub(crate) struct Physics<'a> {
    pub horizon: &'a Horizon,
    /// At least one.
    pub blocks: Vec<Block<'a>>,
    /// What is decided for a month as a whole belongs to this one.
    pub whole: Block<'a>,
    /// From 0 for January.
    first_calendar_month: usize,
    /// By plant: one tailrace, or one a month if its polynomial has dated changes.
    tailraces: Vec<Vec<Tailrace>>,
    /// By plant and month: natural inflow less that of the plants just above.
    pub incremental: Vec<Vec<f64>>,
    /// By plant and month: MW-months in one hm³ of its lake.
    pub energy_per_volume: Vec<Vec<f64>>,
}

pub(crate) fn varies<'a>(fields: impl IntoIterator<Item = &'a Monthly>) -> bool {
    fields.into_iter().any(|field| !matches!(field, Monthly::Constant(_)))
}

#[inline(always)]
pub(crate) fn quartic(fields: &[Monthly; 5], t: usize) -> Quartic {
    [fields[0].at(t), fields[1].at(t), fields[2].at(t), fields[3].at(t), fields[4].at(t)]
}

/// Net head = `share`·gross − `constant` − `quadratic`·turbined² [32].
#[derive(Clone, Copy)]
pub(crate) struct Losses {
    pub share: f64,
    pub constant: f64,
    pub quadratic: f64,
}

impl Losses {
    pub fn of(plant: &Hydro<Monthly>, t: usize) -> Self {
        let (none, loss) = (Self { share: 1.0, constant: 0.0, quadratic: 0.0 }, plant.loss.at(t));
        match plant.loss_kind {
            LossKind::Fraction => Self { share: 1.0 - loss, ..none },
            LossKind::Quadratic => Self { quadratic: loss, ..none },
            _ => Self { constant: loss, ..none },
        }
    }
}

/// The levels that a plant works between in one month, m.
#[derive(Clone, Copy)]
pub(crate) struct Levels {
    pub forebay: f64,
    /// Of the lake below; unused unless the plant is drowned.
    pub below: f64,
}

impl<'a> Physics<'a> {
    pub fn new(horizon: &'a Horizon) -> Self {
        let network = &horizon.network;
        let tailraces =
            horizon.hydro.iter().zip(&network.tailrace_curves).map(|(plant, curves)| {
                if !curves.is_empty() {
                    return vec![Tailrace::from_segments(curves)];
                }
                let months = if varies(&plant.tailrace) { horizon.months } else { 1 };
                (0..months)
                    .map(|t| Tailrace::from_polynomial(quartic(&plant.tailrace, t)))
                    .collect()
            });
        let mut incremental = horizon.inflows.clone();
        for (natural, below) in horizon.inflows.iter().zip(&network.downstream) {
            if let Some(below) = *below {
                incremental[below].iter_mut().zip(natural).for_each(|(sum, flow)| *sum -= flow);
            }
        }
        let (tailraces, energy_per_volume) = (tailraces.collect(), Vec::new());
        let mut physics = Self {
            horizon,
            blocks: Block::all(horizon),
            whole: Block::whole(horizon),
            first_calendar_month: horizon.start.number() as usize - 1,
            tailraces,
            incremental,
            energy_per_volume,
        };
        physics.energy_per_volume = physics.accumulate_productivity();
        physics
    }

    /// One of the blocks, or else the whole.
    #[inline]
    pub fn block(&self, index: Option<usize>) -> &Block<'a> {
        index.map_or(&self.whole, |index| &self.blocks[index])
    }

    /// hm³ in one m³/s for month `t`.
    #[inline]
    pub fn volume_per_flow(&self, t: usize) -> f64 {
        HM3_PER_FLOW_HOUR * self.horizon.hours[t]
    }

    /// The volume at the start of month `t`, given those at the months' ends.
    #[inline]
    pub fn volume_before(&self, plant: usize, t: usize, volumes: &[f64]) -> f64 {
        if t == 0 { self.horizon.hydro[plant].initial_volume.at(0) } else { volumes[t - 1] }
    }

    #[inline]
    pub fn tailrace(&self, plant: usize, t: usize) -> &Tailrace {
        let months = &self.tailraces[plant];
        &months[t.min(months.len() - 1)]
    }

    /// The plant whose lake sets this one's tailrace level.
    #[inline]
    pub fn drowned_by(&self, plant: usize) -> Option<usize> {
        self.horizon.network.downstream[plant].filter(|_| self.tailraces[plant][0].curves.len() > 1)
    }

    #[inline(always)]
    pub fn forebay(&self, plant: usize, t: usize, mean_volume: f64) -> f64 {
        value(&quartic(&self.horizon.hydro[plant].forebay, t), mean_volume)
    }

    /// The levels of `plant` in month `t`, given each lake's mean volume.
    #[inline(always)]
    pub fn levels(&self, plant: usize, t: usize, mean_volume: impl Fn(usize) -> f64) -> Levels {
        let level = |lake| self.forebay(lake, t, mean_volume(lake));
        Levels { forebay: level(plant), below: self.drowned_by(plant).map_or(0.0, level) }
    }

    /// [29-32].
    #[inline(always)]
    pub fn net_head(
        &self,
        plant: usize,
        t: usize,
        levels: Levels,
        turbined: f64,
        spill: f64,
    ) -> f64 {
        let hydro = &self.horizon.hydro[plant];
        let flow = if hydro.spill_raises_tailrace { turbined + spill } else { turbined };
        let gross = levels.forebay - self.tailrace(plant, t).level(flow, levels.below);
        let losses = Losses::of(hydro, t);
        losses.share * gross - losses.constant - losses.quadratic * turbined * turbined
    }

    /// m³/s that each km² of the lake loses in month `t`.
    #[inline]
    pub fn evaporation_rate(&self, plant: usize, t: usize) -> f64 {
        let calendar_month = (self.first_calendar_month + t) % 12;
        let millimetres = self.horizon.hydro[plant].evaporation[calendar_month].at(t);
        if millimetres == 0.0 { 0.0 } else { millimetres / 1000.0 / self.volume_per_flow(t) }
    }

    /// m³/s.
    #[inline(always)]
    pub fn evaporation(&self, plant: usize, t: usize, mean_volume: f64) -> f64 {
        let rate = self.evaporation_rate(plant, t);
        if rate == 0.0 {
            return 0.0;
        }
        let area = quartic(&self.horizon.hydro[plant].area, t);
        rate * value(&area, self.forebay(plant, t, mean_volume))
    }

    /// The most that a withdrawal may fall short: what the plant's own basin does not supply.
    pub fn largest_withdrawal_shortfall(&self, plant: usize, t: usize) -> f64 {
        let hydro = &self.horizon.hydro[plant];
        let evaporation = self.evaporation(plant, t, hydro.min_volume.at(t)).max(0.0);
        (hydro.withdrawal.at(t) - self.incremental[plant][t] + evaporation).max(0.0)
    }

    /// MW per m³/s, with the lake's level averaged over its range and the machines at full flow.
    pub fn equivalent_productivity(&self, plant: usize, t: usize) -> f64 {
        let range = |lake: usize| {
            let hydro = &self.horizon.hydro[lake];
            (hydro.min_volume.at(t), hydro.max_volume.at(t))
        };
        let hydro = &self.horizon.hydro[plant];
        let (turbined, (low, high)) = (hydro.max_turbined.at(t), range(plant));
        if turbined <= 0.0 {
            return 0.0;
        }
        let mut levels = self.levels(plant, t, |lake| range(lake).0.midpoint(range(lake).1));
        levels.forebay = polynomial::mean(&quartic(&hydro.forebay, t), low, high);
        (hydro.productivity.at(t) * self.net_head(plant, t, levels, turbined, 0.0)).max(0.0)
    }

    fn accumulate_productivity(&self) -> Vec<Vec<f64>> {
        let Horizon { hydro, network, months, .. } = self.horizon;
        let lake_varies = |lake: usize| {
            let plant = &hydro[lake];
            varies([&plant.min_volume, &plant.max_volume]) || varies(&plant.forebay)
        };
        let mut total = vec![Vec::new(); hydro.len()];
        for &plant in network.upstream_first.iter().rev() {
            let own = &hydro[plant];
            let steady = !(varies([&own.max_turbined, &own.productivity, &own.loss])
                || varies(&own.tailrace)
                || lake_varies(plant)
                || self.drowned_by(plant).is_some_and(lake_varies));
            let first = self.equivalent_productivity(plant, 0);
            let own = |t| {
                if steady { first } else { self.equivalent_productivity(plant, t) }
            };
            let below = |t: usize| network.downstream[plant].map_or(0.0, |below| total[below][t]);
            total[plant] = (0..*months).map(|t| own(t) / HM3_PER_FLOW_MONTH + below(t)).collect();
        }
        total
    }
}
