//! Limits on sums of generation, flows and stored water.

use std::collections::BTreeMap;

use tailrace_case::{CaseData, ChangeTable, Constraint, ConstraintTerm, Fault, Quantity};

use super::changes::{Changes, tidy};
use super::context::{Context, within};
use crate::files::blocks::PerBlock;
use crate::files::floors::StorageFloor;
use crate::files::groups::{Group, Kind};
use crate::files::index::Role;
use crate::files::plant::{HM3_PER_FLOW_MONTH, WHOLE_RANGE, accumulated_productivity};
use crate::notes::NoteKind;

const NONE: f64 = f64::INFINITY;

/// A sum's floor and cap by month, and the price of passing them.
struct Bounds {
    min: Vec<f64>,
    max: Vec<f64>,
    penalty: f64,
}

/// A constraint of the case.
struct Sum<'a> {
    name: String,
    terms: Vec<(Quantity, &'a str, f64)>,
    monthly: Bounds,
    /// Empty for a sum that is the whole month's.
    by_block: Vec<Bounds>,
    charge_month: Option<u32>,
}

impl Bounds {
    fn exist(&self) -> bool {
        self.min.iter().chain(&self.max).any(|limit| limit.is_finite())
    }
}

impl Sum<'_> {
    fn binds(&self) -> bool {
        !self.terms.is_empty() && (self.monthly.exist() || self.by_block.iter().any(Bounds::exist))
    }

    fn add(self, data: &mut CaseData, changes: &mut Changes) {
        let (mut row, monthly) = (Constraint::default(), &self.monthly);
        let of = (ChangeTable::Constraints, self.name.as_str());
        (row.penalty, row.charge_month) = (monthly.penalty, self.charge_month);
        changes.set(of, &mut row, "min", &monthly.min);
        changes.set(of, &mut row, "max", &monthly.max);
        for (block, own) in self.by_block.iter().enumerate() {
            changes.set_in_block(of, ("min", block), &monthly.min, &own.min);
            changes.set_in_block(of, ("max", block), &monthly.max, &own.max);
            let [usual, price] = [monthly, own].map(|it| vec![it.penalty; it.max.len()]);
            changes.set_in_block(of, ("penalty", block), &usual, &price);
        }
        for (quantity, name, weight) in self.terms {
            let term = ConstraintTerm::new(&self.name, quantity, name, weight);
            data.constraint_terms.push(term);
        }
        row.name = self.name;
        data.constraints.push(row);
    }
}

impl Context<'_> {
    /// The price of a constraint that needs one and has none in `file`, if a unit of its sum can
    /// stand for `power` MW.
    fn assume_price(&self, file: &str, (name, unit): (&str, &str), power: f64) -> f64 {
        let price = tidy(self.default_price() * power);
        self.notes.assumed(file, format!("{name} may be broken, at {price} per {unit}"));
        price
    }

    /// What `penalid.dat` asks for a unit of a sum of this kind, for an hour.
    fn given_price(&self, kind: Kind) -> Option<f64> {
        let price = self.deck.prices.highest(kind.keyword()?)?;
        Some(match kind {
            Kind::Interchange | Kind::Electrical => price,
            Kind::Flows => tidy(price * self.mean_productivity(0)),
            Kind::Volumes => tidy(price * self.mean_productivity(0) / HM3_PER_FLOW_MONTH),
        })
    }

    fn group(&self, group: &Group) -> Sum<'_> {
        let term = |(item, weight)| {
            let (quantity, name) = self.quantity(item);
            (quantity, name, weight)
        };
        let terms: Vec<_> = self.items(group).map(term).collect();
        let given = self.given_price(group.kind);
        // Lakes and lines can always generate and send nothing, so limits on those alone that have
        // room around zero can stay hard whatever the inflows.
        let can_stop =
            terms.iter().all(|term| matches!(term.0, Quantity::Generation | Quantity::Flow));
        let priced = |block, fallback: f64| {
            let mut bounds = self.bounds(group, block);
            let safe = (can_stop || !bounds.exist())
                && bounds.min.iter().all(|&min| min < 0.0)
                && bounds.max.iter().all(|&max| max > 0.0);
            bounds.penalty = given.unwrap_or(fallback);
            if bounds.penalty == NONE && !safe && !terms.is_empty() {
                let (name, power) = (within(&group.name, block), self.power_per_unit(group));
                bounds.penalty = self.assume_price(&group.file, (&name, group.kind.unit()), power);
            }
            bounds
        };
        let monthly = priced(None, NONE);
        let blocks = self.blocks().filter(|_| group.kind != Kind::Volumes);
        let by_block = blocks.map(|block| priced(Some(block), monthly.penalty)).collect();
        Sum { name: group.name.clone(), terms, monthly, by_block, charge_month: None }
    }

    /// The limits of `group` for the month's mean or for one block, not yet priced.
    fn bounds(&self, group: &Group, block: Option<usize>) -> Bounds {
        let (mut min, mut max) = (self.monthly(|_| -NONE), self.monthly(|_| NONE));
        for t in 0..max.len() {
            let dated = if group.dated_after { t } else { self.study.repeated(t) };
            let (floors, caps) = (&group.min[dated], &group.max[dated]);
            let is_partial = |limits: &PerBlock| {
                let given = limits[..self.deck.blocks.count].iter().filter(|it| it.is_finite());
                (1..self.deck.blocks.count).contains(&given.count())
            };
            let (least, most) = match is_partial(caps) || floors.iter().any(|it| it.is_finite()) {
                true => self.reach(group, t, block),
                false => (-NONE, NONE),
            };
            max[t] = self.cap(t, caps, block, most);
            let floor = self.cap(t, floors, block, least);
            if floor > least {
                min[t] = floor.min(max[t]);
            }
            if group.kind == Kind::Volumes && floor > most {
                let message = format!(
                    "{} asks for more than its lakes can hold; `varm` is read as useful volume",
                    group.name
                );
                self.notes.add(NoteKind::Suspect, Fault::new(&group.file, message));
            }
        }
        Bounds { min, max, penalty: NONE }
    }

    /// A compulsory flow is priced: a dry year may leave nothing to send.
    fn compulsory_flow(&self, index: usize) -> Option<Sum<'_>> {
        let link = &self.deck.system.links[index];
        let mut floors = link.min.clone()?;
        let name = format!("minimum {}", self.links[index]);
        let note = (Role::Sistema, name.as_str(), "lowered to the line's limit");
        self.confine(&mut floors, |t| (0.0, self.capacity(index, t, None)), note);
        if floors.iter().all(|&floor| floor <= 0.0) {
            return None;
        }
        let penalty = (self.deck.prices.highest("INTMIN")).unwrap_or_else(|| {
            self.assume_price(self.deck.file(Role::Sistema), (&name, "MWh"), 1.0)
        });
        let bounds = |block| Bounds {
            min: self.monthly(|t| match floors[t] * link.profile.at(&self.study, t, block) {
                0.0 => -NONE,
                floor => floor,
            }),
            max: self.monthly(|_| NONE),
            penalty,
        };
        Some(Sum {
            name,
            terms: vec![(Quantity::Flow, &self.links[index], 1.0)],
            monthly: bounds(None),
            by_block: self.blocks().map(Some).map(bounds).collect(),
            charge_month: None,
        })
    }

    /// MW-months per hm³ of each real lake that counts in `ree`, as NEWAVE values it in the lake's
    /// first month. A fictitious copy is taken to be as full, in percent, as its twin.
    fn energy_weights(&self, ree: usize) -> BTreeMap<usize, f64> {
        let plants = &self.deck.plants;
        let (mut weights, mut by_month) = (BTreeMap::new(), BTreeMap::new());
        for (index, plant) in plants.iter().enumerate().filter(|(_, plant)| plant.ree == ree) {
            let real = plant.twin.unwrap_or(index);
            let (useful, of_real) = (plant.useful_volume(), plants[real].useful_volume());
            if plants[real].is_real() && useful * of_real > 0.0 && plant.joins < self.study.months {
                let accumulated = (by_month.entry(plant.joins))
                    .or_insert_with(|| accumulated_productivity(plants, plant.joins, WHOLE_RANGE));
                let weight = accumulated[index] / HM3_PER_FLOW_MONTH * useful / of_real;
                *weights.entry(real).or_default() += weight;
            }
        }
        weights.values_mut().for_each(|weight| *weight = tidy(*weight));
        weights.retain(|_, weight| *weight > 0.0);
        weights
    }

    fn storage_floor(&self, floor: &StorageFloor) -> Sum<'_> {
        let (plants, ree) = (&self.deck.plants, &self.deck.rees[floor.ree]);
        let weights = self.energy_weights(floor.ree);
        let most = |t: usize| -> f64 {
            let lakes = weights.iter().filter(|(lake, _)| plants[**lake].in_service(t));
            lakes.map(|(&lake, weight)| weight * plants[lake].useful_volume()).sum()
        };
        let term = |(&lake, &weight): (&usize, &f64)| {
            (Quantity::UsefulVolume, self.plants[lake].as_str(), weight)
        };
        let name = format!("curva {} {}", ree.code, ree.name).trim_end().to_owned();
        let monthly = Bounds {
            min: self.monthly(|t| match floor.percent[t] / 100.0 * most(t) {
                0.0 => -NONE,
                energy => energy,
            }),
            max: self.monthly(|_| NONE),
            penalty: (floor.price).unwrap_or_else(|| {
                self.assume_price(self.deck.file(Role::Curva), (&name, "MWh"), 1.0)
            }),
        };
        let (terms, charge_month) =
            (weights.iter().map(term).collect(), self.deck.floors.charge_month);
        Sum { name, terms, monthly, by_block: Vec::new(), charge_month }
    }

    pub(super) fn add_constraints(&self, data: &mut CaseData, changes: &mut Changes) {
        let deck = self.deck;
        let groups = deck.groups.iter().filter(|group| group.unknown_terms.is_empty());
        let groups = groups.map(|group| (self.group(group), group.file.as_str()));
        let flows = (0..deck.system.links.len()).filter_map(|link| self.compulsory_flow(link));
        let floors = deck.floors.curves.iter().map(|floor| self.storage_floor(floor));
        let sums = groups
            .chain(flows.map(|sum| (sum, deck.file(Role::Sistema))))
            .chain(floors.map(|sum| (sum, deck.file(Role::Curva))));
        for (sum, file) in sums {
            if sum.binds() {
                sum.add(data, changes);
            } else {
                let message =
                    format!("{}, which has no terms or no limit within the study", sum.name);
                self.notes.not_used(file, message);
            }
        }
        let of_kind = |kind: Kind| {
            Some((kind.keyword()?, deck.groups.iter().any(|group| group.kind == kind)))
        };
        let of_groups =
            [Kind::Electrical, Kind::Flows, Kind::Volumes].into_iter().filter_map(of_kind);
        let compulsory = deck.system.links.iter().any(|link| link.min.is_some());
        for (keyword, used) in of_groups.chain([("INTMIN", compulsory)]) {
            if !used && deck.prices.highest(keyword).is_some() {
                let message = format!("the keyword {keyword}: the deck has no such limit");
                self.notes.not_used(deck.file(Role::Penalid), message);
            }
        }
    }
}
