//! Stored energy (EAR) and natural inflow energy (ENA), as NEWAVE and ONS count them: at a constant
//! tailrace level, by REE.

use std::sync::Arc;

use crate::check::{Chain, Member};
use crate::polynomial::{mean, polynomial};
use crate::{Case, Horizon, LossKind, Monthly, Ree, ReePlant, Series};

/// hm³ in one m³/s for a month, so that energy is in MW-months.
const HM3_PER_FLOW_MONTH: f64 = 2.63;
/// The share of its useful volume at which a lake stands for the energy of its inflow.
const USUAL_STORAGE: f64 = 0.65;

/// A member of the chain in one month. The default counts for nothing.
#[derive(Clone, Copy, Debug, Default)]
struct Site {
    min_volume: f64,
    useful_volume: f64,
    forebay: [f64; 5],
    /// The lake level at which the net head is zero.
    datum: f64,
    /// MW per m³/s per m above the datum.
    slope: f64,
    /// MW per m³/s of natural inflow.
    inflow_productivity: f64,
}

impl Site {
    fn productivity(&self, level: f64) -> f64 {
        self.slope * (level - self.datum).max(0.0)
    }
}

/// The energy figures of one horizon's months. Each is by REE, in MW-months or mean MW.
#[derive(Clone, Debug)]
pub struct Energy {
    chain: Arc<Chain>,
    plants: usize,
    subsystems: usize,
    /// By month and member.
    sites: Vec<Vec<Site>>,
    max_ear: Vec<Vec<f64>>,
    ena_mlt: Vec<Vec<f64>>,
}

/// The tailrace level at `flow`, on the middle one of a plant's curves.
fn tailrace_level(horizon: &Horizon, plant: usize, t: usize, flow: f64) -> f64 {
    let curves = &horizon.network.tailrace_curves[plant];
    let Some(pieces) = curves.get(curves.len() / 2) else {
        return polynomial(&horizon.hydro[plant].tailrace.each_ref().map(|a| a.at(t)), flow);
    };
    let piece = pieces.iter().find(|piece| flow <= piece.to_flow).or(pieces.last());
    piece.map_or(0.0, |piece| polynomial(&piece.coefficients, flow.min(piece.to_flow)))
}

/// By calendar month and plant, the mean of the record; NaN where it has nothing.
fn long_term_means(record: &Series) -> [Vec<f64>; 12] {
    std::array::from_fn(|month| {
        let first = (month + 13 - record.first.number() as usize) % 12;
        let of = |(_, flows): &(String, Vec<f64>)| {
            let flows = flows.iter().skip(first).step_by(12).filter(|flow| !flow.is_nan());
            let (sum, count) =
                flows.fold((0.0, 0.0), |(sum, count), flow| (sum + flow, count + 1.0));
            sum / count
        };
        record.columns.iter().map(of).collect()
    })
}

impl Case {
    fn site(&self, horizon: &Horizon, index: usize, member: &Member, t: usize) -> Option<Site> {
        let (plant, month, unlisted) = (member.plant?, horizon.start + t, ReePlant::default());
        let rows = &self.data.ree_plants;
        let given = match member.rows.partition_point(|&row| rows[row].from <= Some(month)) {
            _ if member.rows.is_empty() => &unlisted,
            begun => &rows[member.rows[begun.checked_sub(1)?]],
        };
        let or = |value: f64, default: &dyn Fn() -> f64| {
            if value.is_finite() { value } else { default() }
        };
        let (hydro, at) = (&horizon.hydro[plant], |value: &Monthly| value.at(t));
        let (min_volume, flow) = (at(&hydro.min_volume), at(&hydro.max_turbined));
        // A dated cap, as for flood control, does not make the lake smaller.
        let full = at(&hydro.max_volume).max(self.data.hydro[plant].max_volume);
        let useful_volume = or(given.useful_volume, &|| (full - min_volume).max(0.0));
        let mut site = Site { min_volume, useful_volume, ..Site::default() };
        if index != plant || (member.rows.is_empty() && flow <= 0.0) {
            return Some(site);
        }
        site.forebay = match given.forebay_level {
            level if level.is_finite() => [level, 0.0, 0.0, 0.0, 0.0],
            _ => hydro.forebay.each_ref().map(at),
        };
        site.datum = or(given.tailrace_level, &|| tailrace_level(horizon, plant, t, flow));
        site.slope = at(&hydro.productivity);
        match hydro.loss_kind {
            LossKind::Constant => site.datum += at(&hydro.loss),
            LossKind::Fraction => site.slope *= 1.0 - at(&hydro.loss),
            LossKind::Quadratic => site.datum += at(&hydro.loss) * flow * flow,
        }
        if flow > 0.0 {
            let level = polynomial(&site.forebay, min_volume + USUAL_STORAGE * useful_volume);
            site.inflow_productivity = site.productivity(level);
        }
        Some(site)
    }

    /// The energy figures for the months of `horizon`, which is one of this case's.
    #[doc(hidden)]
    pub fn energy(&self, horizon: &Horizon) -> Energy {
        let of_month = |t| {
            let members = self.chain.members.iter().enumerate();
            members
                .map(|(index, it)| self.site(horizon, index, it, t).unwrap_or_default())
                .collect()
        };
        let mut energy = Energy {
            chain: Arc::clone(&self.chain),
            plants: horizon.hydro.len(),
            subsystems: horizon.subsystems.len(),
            sites: (0..horizon.months).map(of_month).collect(),
            max_ear: Vec::new(),
            ena_mlt: Vec::new(),
        };
        let means = long_term_means(&self.data.inflows);
        for t in 0..horizon.months {
            energy.max_ear.push(energy.stored(t, |_, site| site.useful_volume));
            energy.ena_mlt.push(energy.ena(t, &means[(horizon.start + t).number() as usize - 1]));
        }
        energy
    }

    /// Each hydro plant's physical useful volume, where `ree_plants` gives one: 0 for a lake that is
    /// not yet in service at the start.
    pub(crate) fn listed_useful_volume(&self, plant: usize) -> Option<f64> {
        let rows = self.chain.members[plant].rows.iter().map(|&row| &self.data.ree_plants[row]);
        let start = Some(self.data.settings.start);
        match rows.clone().rfind(|row| row.from <= start) {
            Some(row) => Some(row.useful_volume).filter(|volume| volume.is_finite()),
            None => (rows.len() > 0).then_some(0.0),
        }
    }
}

impl Energy {
    /// The case's REEs, and one for each subsystem that has hydro plants in none.
    pub fn rees(&self) -> &[Ree] {
        &self.chain.rees
    }

    /// The REE of a hydro plant.
    pub fn ree_of(&self, plant: usize) -> usize {
        self.chain.members[plant].ree
    }

    /// The subsystem of an REE.
    pub fn subsystem_of(&self, ree: usize) -> usize {
        self.chain.subsystems[ree]
    }

    /// What a hydro plant's lake holds above `min_volume` when full in month `t`, whatever its dated cap.
    pub fn useful_volume(&self, plant: usize, t: usize) -> f64 {
        self.sites[t][plant].useful_volume
    }

    /// Sums a figure by subsystem.
    pub fn by_subsystem(&self, by_ree: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.subsystems];
        self.chain.subsystems.iter().zip(by_ree).for_each(|(&own, value)| sums[own] += value);
        sums
    }

    /// Σ useful volume × the productivity accumulated down the chain, each lake's level being the
    /// mean over the water that it holds.
    fn stored(&self, t: usize, useful: impl Fn(usize, &Site) -> f64) -> Vec<f64> {
        let mut accumulated = vec![0.0; self.chain.members.len()];
        let mut sums = vec![0.0; self.chain.rees.len()];
        for &index in &self.chain.downstream_first {
            let (member, site) = (&self.chain.members[index], &self.sites[t][index]);
            accumulated[index] = member.below.map_or(0.0, |below| accumulated[below]);
            if member.plant.is_some() {
                let (low, held) = (site.min_volume, useful(index, site));
                accumulated[index] += site.productivity(mean(&site.forebay, low, low + held));
                sums[member.ree] += held * accumulated[index] / HM3_PER_FLOW_MONTH;
            }
        }
        sums
    }

    /// The energy stored in month `t`, from each hydro plant's total volume.
    pub fn ear(&self, t: usize, volumes: &[f64]) -> Vec<f64> {
        self.stored(t, |index, site| {
            let volume = self.chain.members[index].plant.map_or(0.0, |plant| volumes[plant]);
            // A copy that is smaller than its lake counts the first water, up to its own size.
            let capped = index >= self.plants || site.useful_volume == 0.0;
            let most = if capped { site.useful_volume } else { f64::INFINITY };
            (volume - site.min_volume).clamp(0.0, most)
        })
    }

    /// The energy stored with every lake full.
    pub fn max_ear(&self, t: usize) -> Vec<f64> {
        self.max_ear[t].clone()
    }

    /// The energy of each hydro plant's natural inflow through its own machines, with the lakes at
    /// 65% of their useful volume.
    pub fn ena(&self, t: usize, inflows: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.chain.rees.len()];
        for ((member, site), flow) in self.chain.members.iter().zip(&self.sites[t]).zip(inflows) {
            if site.inflow_productivity > 0.0 {
                sums[member.ree] += flow * site.inflow_productivity;
            }
        }
        sums
    }

    /// The same for the record's mean inflows in that calendar month; NaN if it has none.
    pub fn ena_mlt(&self, t: usize) -> Vec<f64> {
        self.ena_mlt[t].clone()
    }
}
