//! A hydro plant as the deck describes it, and NEWAVE's constant-tailrace figures for it.

use tailrace_case::Fault;

use super::blocks::{MAX_BLOCKS, PerBlock};
use super::register::{MAX_SETS, MachineSet, Record};
use super::status::Status;
use crate::calendar::Steps;

/// One m³/s for any month of a deck.
pub(crate) const HM3_PER_FLOW_MONTH: f64 = 2.63;
/// One m³/s for an hour.
pub(crate) const HM3_PER_FLOW_HOUR: f64 = 0.0036;

/// A volume as `modif.dat` gives it.
#[derive(Clone, Copy)]
pub(crate) enum Volume {
    Total(f64),
    PercentOfUseful(f64),
}

/// The dated records of `modif.dat` and `ghmin.dat`.
#[derive(Default)]
pub(crate) struct Dated {
    /// VMAXT.
    pub max_volume: Steps<Volume>,
    /// VMINT.
    pub min_volume: Steps<Volume>,
    /// VMINP.
    pub priced_min_volume: Steps<Volume>,
    /// VAZMINT.
    pub min_outflow: Steps<f64>,
    /// VAZMAXT.
    pub max_outflow: Steps<PerBlock>,
    /// TURBMINT.
    pub min_turbined: Steps<PerBlock>,
    /// TURBMAXT.
    pub max_turbined: Steps<PerBlock>,
    /// CFUGA.
    pub tailrace: Steps<f64>,
    /// CMONT.
    pub forebay: Steps<f64>,
    /// For each load block.
    pub min_generation: [Steps<f64>; MAX_BLOCKS],
}

/// CDESVIO: a channel that may take water from a plant's lake to another's, past its turbines.
#[derive(Clone, Copy)]
pub(crate) struct Channel {
    /// The plant that receives the water, by position.
    pub target: usize,
    /// m³/s.
    pub capacity: f64,
}

/// A line of `confhd.dat`, with all that the other files add to it.
pub(crate) struct Plant {
    pub code: usize,
    pub name: String,
    pub line: usize,
    pub gauge: usize,
    /// The next plant of `confhd.dat`'s own chain, fictitious or not, by position.
    pub listed_below: Option<usize>,
    /// The next plant of the real cascade.
    pub below: Option<usize>,
    pub fictitious: bool,
    /// The real plant that a fictitious one copies.
    pub twin: Option<usize>,
    /// By position in `ree.dat`.
    pub ree: usize,
    pub status: Status,
    /// Whether `modif.dat` applies.
    pub modified: bool,
    /// V.INIC, % of the useful volume.
    pub initial_percent: f64,
    /// The first and last year of its inflows; 0 leaves them to `postos.dat`.
    pub history: [usize; 2],
    pub record: Record,
    /// The last line of `modif.dat` that changed its volumes or levels.
    pub reshaped: Option<Fault>,
    pub dated: Dated,
    /// Only where `dger.dat` switches channels on.
    pub channel: Option<Channel>,
    /// The month in which each machine that `exph.dat` adds enters, and its set.
    pub entries: Vec<(usize, usize)>,
    /// The first month in which the dam holds back water; the study's length if never.
    pub closes: usize,
    /// The first month with the dead volume full.
    pub joins: usize,
    /// The last month of the study.
    pub last_month: usize,
    /// hm³ taken from the river in each month between those two.
    pub filling: f64,
    /// The sum of `dsvagua.dat` by month: negative takes water out. NaN in a post-study month that
    /// has no `POS` row.
    pub diverted: Vec<f64>,
}

impl Plant {
    /// Whether it becomes a plant of the case.
    pub fn is_real(&self) -> bool {
        !self.fictitious && self.status != Status::LeftOut
    }

    pub fn stores(&self) -> bool {
        self.record.regulation == 'M'
    }

    /// The physical limits of the volume.
    pub fn volume_range(&self) -> (f64, f64) {
        let record = &self.record;
        if self.stores() {
            (record.min_volume, record.max_volume)
        } else {
            (record.reference_volume, record.reference_volume)
        }
    }

    pub fn useful_volume(&self) -> f64 {
        let (low, high) = self.volume_range();
        high - low
    }

    /// The total volume with `share` of the useful one.
    pub fn volume_at(&self, share: f64) -> f64 {
        self.volume_range().0 + share * self.useful_volume()
    }

    pub fn total(&self, volume: Volume) -> f64 {
        match volume {
            Volume::Total(volume) => volume,
            Volume::PercentOfUseful(percent) => self.volume_at(percent / 100.0),
        }
    }

    /// The month whose state of construction holds in `t`: nothing is built after the study.
    pub fn as_built(&self, t: usize) -> usize {
        t.min(self.last_month)
    }

    /// The sets with the machines that they have in month `t`.
    pub fn sets(&self, t: usize) -> [MachineSet; MAX_SETS] {
        let t = self.as_built(t);
        let mut sets = self.record.sets;
        for (index, set) in sets.iter_mut().enumerate() {
            let entered = |&&(month, of): &&(usize, usize)| month <= t && of == index;
            set.machines += self.entries.iter().filter(entered).count();
            if t < self.joins {
                set.machines = 0;
            }
        }
        sets
    }

    fn sum_machines(&self, t: usize, each: impl Fn(&MachineSet) -> f64) -> f64 {
        let sets = self.sets(t);
        sets.iter().map(|set| set.machines as f64 * each(set)).sum()
    }

    pub fn installed_power(&self, t: usize) -> f64 {
        self.sum_machines(t, |set| set.power)
    }

    pub fn nominal_flow(&self, t: usize) -> f64 {
        self.sum_machines(t, |set| set.nominal_flow)
    }

    pub fn availability(&self) -> f64 {
        (1.0 - self.record.forced_outage / 100.0) * (1.0 - self.record.planned_outage / 100.0)
    }

    pub fn net_head(&self, gross: f64) -> f64 {
        if self.record.loss_in_percent {
            gross * (1.0 - self.record.loss / 100.0)
        } else {
            gross - self.record.loss
        }
    }

    /// The net head in month `t` over the mean tailrace or CFUGA, with the level averaged between
    /// two shares of the useful volume, or at CMONT.
    pub fn constant_head(&self, t: usize, (low, high): (f64, f64)) -> f64 {
        let fixed = self.dated.forebay.at(t).filter(|_| !self.stores());
        let (low, high) = (self.volume_at(low), self.volume_at(high));
        let forebay = fixed.map_or_else(|| self.record.forebay.mean(low, high), |&level| level);
        let tailrace = self.dated.tailrace.at(t);
        self.net_head(forebay - tailrace.unwrap_or(&self.record.mean_tailrace))
    }

    /// MW per m³/s at [`Self::constant_head`].
    pub fn productivity(&self, t: usize, shares: (f64, f64)) -> f64 {
        self.record.productivity * self.constant_head(t, shares).max(0.0)
    }

    /// NEWAVE's limit on the turbined flow: the lesser of what the turbines pass and what the
    /// generators can take, at the head of a lake between empty and 65% full.
    pub fn max_turbined(&self, t: usize) -> f64 {
        let (head, power) = (self.constant_head(t, LOWER_PART), self.installed_power(t));
        if power == 0.0 || self.record.productivity == 0.0 {
            return 0.0;
        }
        let exponent = if self.record.kaplan { 0.2 } else { 0.5 };
        let turbines = self.sum_machines(t, |set| match set.nominal_head {
            0.0 => set.nominal_flow,
            nominal => set.nominal_flow * (head / nominal).powf(exponent),
        });
        self.availability() * turbines.min(power / (self.record.productivity * head))
    }

    /// Whether it counts in NEWAVE's configuration of month `t`.
    pub fn in_service(&self, t: usize) -> bool {
        self.as_built(t) >= self.joins && self.status != Status::LeftOut
    }
}

/// The shares of the useful volume over which the equivalent productivity averages the level.
pub(crate) const WHOLE_RANGE: (f64, f64) = (0.0, 1.0);
pub(crate) const LOWER_PART: (f64, f64) = (0.0, 0.65);
pub(crate) const FULL: (f64, f64) = (1.0, 1.0);

/// For each plant, the sum of `own` over it and all that `next` leads to.
pub(crate) fn accumulate(
    plants: &[Plant],
    next: fn(&Plant) -> Option<usize>,
    own: impl Fn(usize, &Plant) -> f64,
) -> Vec<f64> {
    let own: Vec<f64> = plants.iter().enumerate().map(|(i, p)| own(i, p)).collect();
    let chain = |first| std::iter::successors(Some(first), |&index| next(&plants[index]));
    let sum = |first| chain(first).map(|index| own[index]).sum();
    (0..plants.len()).map(sum).collect()
}

/// NEWAVE's accumulated productivity in month `t`, down `confhd.dat`'s own chain.
pub(crate) fn accumulated_productivity(plants: &[Plant], t: usize, shares: (f64, f64)) -> Vec<f64> {
    let own = |_, plant: &Plant| match plant.in_service(t) {
        true => plant.productivity(t, shares),
        false => 0.0,
    };
    accumulate(plants, |plant| plant.listed_below, own)
}
