//! Hydro plants and their monthly limits.

use tailrace_case::{CaseData, Change, ChangeTable, Hydro, LossKind};

use super::changes::{Changes, tidy};
use super::context::{Context, within};
use crate::calendar::Steps;
use crate::files::blocks::PerBlock;
use crate::files::index::Role;
use crate::files::plant::{Channel, HM3_PER_FLOW_MONTH, Plant, Volume};
use crate::files::status::Status;

const NONE: f64 = f64::INFINITY;

/// One plant's limits by month, named as in the case.
pub(super) struct Limits {
    pub max_volume: Vec<f64>,
    pub operating_min_volume: Vec<f64>,
    pub max_turbined: Vec<f64>,
    pub operating_min_turbined: Vec<f64>,
    pub operating_max_turbined: Vec<f64>,
    pub min_outflow: Vec<f64>,
    pub max_outflow: Vec<f64>,
    pub min_generation: Vec<f64>,
    pub max_generation: Vec<f64>,
    pub withdrawal: Vec<f64>,
    pub max_diversion: Vec<f64>,
    /// Those of each load block, if the deck tells the plant's blocks apart.
    pub by_block: Vec<Limits>,
}

impl Limits {
    fn fields(&self) -> [(&'static str, &[f64]); 11] {
        [
            ("max_volume", &self.max_volume),
            ("operating_min_volume", &self.operating_min_volume),
            ("max_turbined", &self.max_turbined),
            ("operating_min_turbined", &self.operating_min_turbined),
            ("operating_max_turbined", &self.operating_max_turbined),
            ("min_outflow", &self.min_outflow),
            ("max_outflow", &self.max_outflow),
            ("min_generation", &self.min_generation),
            ("max_generation", &self.max_generation),
            ("withdrawal", &self.withdrawal),
            ("max_diversion", &self.max_diversion),
        ]
    }
}

impl Context<'_> {
    /// `value` once the plant has joined the system, and `before` until then.
    fn once_joined(&self, plant: &Plant, before: f64, value: impl Fn(usize) -> f64) -> Vec<f64> {
        self.monthly(|t| if plant.as_built(t) < plant.joins { before } else { value(t) })
    }

    /// A channel carries water once the plants at both its ends have joined the system.
    pub(super) fn max_diversion(&self, plant: &Plant, t: usize) -> f64 {
        let open = |it: &Channel| plant.in_service(t) && self.deck.plants[it.target].in_service(t);
        plant.channel.filter(open).map_or(0.0, |channel| channel.capacity)
    }

    fn volume_limits(&self, plant: &Plant, name: &str) -> (Vec<f64>, Vec<f64>) {
        let (dated, (low, high)) = (&plant.dated, plant.volume_range());
        let floors = [&dated.min_volume, &dated.priced_min_volume];
        if low == high {
            if !dated.max_volume.is_empty() || floors.iter().any(|steps| !steps.is_empty()) {
                let message = format!("the volume limits of {name}, which stores no water");
                self.notes.not_used(self.deck.file(Role::Modif), message);
            }
            return (self.monthly(|_| 0.0), self.monthly(|_| high));
        }
        let total = |steps: &Steps<Volume>, t| steps.at(t).map(|&volume| plant.total(volume));
        let mut max = self.once_joined(plant, low, |t| total(&dated.max_volume, t).unwrap_or(high));
        let what = format!("VMAXT of {name} (hm³)");
        self.confine(
            &mut max,
            |_| (low, high),
            (Role::Modif, &what, "brought within the lake's range"),
        );
        let highest = |t| floors.iter().filter_map(|steps| total(steps, t)).fold(low, f64::max);
        let mut min = self.once_joined(plant, low, highest);
        let what = format!("the volume floor of {name} (hm³)");
        self.confine(
            &mut min,
            |t| (low, max[t]),
            (Role::Modif, &what, "lowered to the month's cap"),
        );
        // A floor at the physical minimum asks for nothing.
        (self.monthly(|t| if tidy(min[t]) > tidy(low) { min[t] } else { 0.0 }), max)
    }

    /// Whether any limit of the plant `index` may differ between load blocks.
    fn varies_by_block(&self, index: usize) -> bool {
        let (dated, blocks) = (&self.deck.plants[index].dated, &self.deck.blocks);
        let flows = [&dated.min_turbined, &dated.max_turbined, &dated.max_outflow];
        let floors = &dated.min_generation[..blocks.count];
        flows.iter().flat_map(|steps| steps.values()).any(|flows| blocks.differ(flows))
            || floors.iter().any(|steps| *steps != floors[0])
    }

    /// The limits of the plant `index` for the month's mean, or for one block.
    fn limits(&self, index: usize, block: Option<usize>) -> Limits {
        let (plant, name) = (&self.deck.plants[index], &self.plants[index]);
        let (dated, blocks) = (&plant.dated, &self.deck.blocks);
        let cap = |steps: &Steps<PerBlock>, t, ceiling| {
            steps.at(t).map_or(NONE, |caps| self.cap(t, caps, block, ceiling))
        };
        let (operating_min_volume, max_volume) = self.volume_limits(plant, name);
        let max_turbined = self.monthly(|t| plant.max_turbined(t));
        let power = self.monthly(|t| match max_turbined[t] {
            0.0 => 0.0,
            _ => plant.installed_power(t) * plant.availability(),
        });
        let mut limits = Limits {
            max_volume,
            operating_min_volume,
            operating_min_turbined: self.once_joined(plant, 0.0, |t| {
                dated.min_turbined.at(t).map_or(0.0, |flows| blocks.value(t, flows, block))
            }),
            operating_max_turbined: self
                .once_joined(plant, NONE, |t| cap(&dated.max_turbined, t, max_turbined[t])),
            min_outflow: self.once_joined(plant, 0.0, |t| {
                *dated.min_outflow.at(t).unwrap_or(&plant.record.min_outflow)
            }),
            max_outflow: self.once_joined(plant, NONE, |t| cap(&dated.max_outflow, t, NONE)),
            min_generation: self.once_joined(plant, 0.0, |t| {
                let floors = dated.min_generation.each_ref();
                blocks.value(t, &floors.map(|steps| steps.at(t).copied().unwrap_or(0.0)), block)
            }),
            // Without machines the flow limit says it all; a cap of zero would say it twice.
            max_generation: self.monthly(|t| if power[t] > 0.0 { power[t] } else { NONE }),
            withdrawal: self.monthly(|t| match t {
                _ if plant.as_built(t) < plant.closes => 0.0,
                _ if t < plant.joins => plant.filling / HM3_PER_FLOW_MONTH - plant.diverted[t],
                _ if plant.diverted[t].is_nan() => -plant.diverted[self.study.repeated(t)],
                _ => -plant.diverted[t],
            }),
            max_diversion: self.monthly(|t| self.max_diversion(plant, t)),
            max_turbined,
            by_block: Vec::new(),
        };
        let turbinable =
            self.monthly(|t| limits.max_turbined[t].min(limits.operating_max_turbined[t]));
        for (floor, cap, role, what) in [
            (&mut limits.operating_min_turbined, &turbinable, Role::Modif, "TURBMINT"),
            (&mut limits.min_outflow, &limits.max_outflow, Role::Modif, "the minimum outflow"),
            (&mut limits.min_generation, &power, Role::Ghmin, "the minimum generation"),
        ] {
            let what = format!("{what} of {}", within(name, block));
            self.confine(floor, |t| (0.0, cap[t]), (role, &what, "lowered to its maximum"));
        }
        limits
    }

    fn row(&self, index: usize, plant: &Plant) -> Hydro {
        let record = &plant.record;
        let mut row = Hydro::default();
        (row.name, row.code) = (self.plants[index].clone(), plant.code.try_into().ok());
        row.subsystem = self.nodes[self.deck.rees[plant.ree].node].clone();
        row.downstream = plant.below.map(|below| self.plants[below].clone());
        row.diversion_to = plant.channel.map(|channel| self.plants[channel.target].clone());
        row.min_volume = tidy(plant.volume_range().0);
        let share = if plant.joins > 0 { 0.0 } else { plant.initial_percent / 100.0 };
        row.initial_volume = tidy(plant.volume_at(share));
        row.productivity = record.productivity;
        (row.loss_kind, row.loss) = match record.loss_in_percent {
            true => (LossKind::Fraction, tidy(record.loss / 100.0)),
            false => (LossKind::Constant, record.loss),
        };
        row.spill_raises_tailrace = record.spill_raises_tailrace;
        (row.forebay, row.area) = (record.forebay.0, record.area.0);
        row.evaporation = record.evaporation;
        row
    }

    /// Says where the plant departs from what its records seem to state.
    fn note_plant(&self, plant: &Plant, row: &Hydro, limits: &Limits) {
        let (name, start, months) = (&row.name, self.study.start, self.study.months);
        let (confhd, modif) = (self.deck.file(Role::Confhd), self.deck.file(Role::Modif));
        if plant.joins > 0 {
            let until = match plant.joins {
                joins if joins < months => format!("before it joins in {}", start + joins),
                _ => "in the study, since it never joins".to_owned(),
            };
            let message = format!(
                "{name} has no storage, machines or limits {until}, and no withdrawal or \
                 evaporation before its filling starts"
            );
            self.notes.adjusted(confhd, message);
        } else if plant.status != Status::Existing && plant.installed_power(months - 1) == 0.0 {
            let message =
                format!("{name} has no machines: neither NUMMAQ nor exph.dat gives it any");
            self.notes.assumed(confhd, message);
        }
        if plant.stores() && !plant.dated.forebay.is_empty() {
            self.notes.not_used(modif, format!("CMONT of {name}, whose level follows its volume"));
        }
        if !plant.dated.tailrace.is_empty() || !plant.dated.forebay.is_empty() {
            let message = "CFUGA and CMONT set flow limits and prices, but not the head that gives generation";
            self.notes.assumed(modif, message);
        }
        let (initial, cap) = (row.initial_volume, tidy(limits.max_volume[0]));
        let floor = tidy(limits.operating_min_volume[0]);
        if initial > cap || initial < floor {
            let limit = match initial > cap {
                true => format!("above its cap of {cap:.1}"),
                false => format!("below its floor of {floor:.1}"),
            };
            let message = format!(
                "{name} starts at {initial:.1} hm³, {limit}; limits hold at the end of a month"
            );
            self.notes.assumed(confhd, message);
        }
    }

    /// Adds the real plants, and returns their limits in the same order.
    pub(super) fn add_hydro(&self, data: &mut CaseData, changes: &mut Changes) -> Vec<Limits> {
        let mut all = Vec::new();
        for (index, plant) in self.real_plants() {
            let name = &self.plants[index];
            let (mut row, mut limits) = (self.row(index, plant), self.limits(index, None));
            let of = (ChangeTable::Hydro, name.as_str());
            for (field, values) in limits.fields() {
                changes.set(of, &mut row, field, values);
            }
            if self.varies_by_block(index) {
                limits.by_block = self.blocks().map(|it| self.limits(index, Some(it))).collect();
            }
            for (block, own) in limits.by_block.iter().enumerate() {
                for ((field, monthly), (_, own)) in limits.fields().into_iter().zip(own.fields()) {
                    changes.set_in_block(of, (field, block), monthly, own);
                }
            }
            // No lake, no evaporation.
            for t in 0..plant.closes.min(12) {
                let month = self.study.year_and_month(t).1;
                if row.evaporation[month] != 0.0 {
                    let field = format!("evaporation_{}", month + 1);
                    let months = (self.study.start, Some(self.study.start + (plant.closes - 1)));
                    changes.rows.push(Change::new(ChangeTable::Hydro, name, &field, months, 0.0));
                    if plant.closes + 12 > self.study.months {
                        let built = plant.closes < self.study.months;
                        let depth = if built { row.evaporation[month] } else { 0.0 };
                        let first = self.study.start + self.study.months;
                        let months = (first, Some(first + 11));
                        changes.rows.push(Change::new(
                            ChangeTable::Hydro,
                            name,
                            field,
                            months,
                            depth,
                        ));
                    }
                }
            }
            self.note_plant(plant, &row, &limits);
            data.hydro.push(row);
            all.push(limits);
        }
        all
    }
}
