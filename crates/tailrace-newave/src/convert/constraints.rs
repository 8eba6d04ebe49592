//! Limits on sums of generation, flows and stored water.

use std::collections::BTreeMap;

use tailrace_case::{CaseData, ChangeTable, Constraint, ConstraintTerm, Quantity};

use super::changes::{Changes, tidy};
use super::context::Context;
use crate::files::floors::StorageFloor;
use crate::files::groups::{Group, Item};
use crate::files::index::Role;
use crate::files::plant::{HM3_PER_FLOW_MONTH, WHOLE_RANGE, accumulated_productivity};

const NONE: f64 = f64::INFINITY;

/// Whether the case's constraints have a quantity for each term of `group`.
pub(super) fn is_a_constraint(group: &Group) -> bool {
    let known = |item: &Item| matches!(item, Item::Generation(_) | Item::Flow(_));
    group.unknown_terms.is_empty() && group.terms.keys().all(known)
}

/// A constraint with its limits by month.
struct Sum<'a> {
    name: String,
    terms: Vec<(Quantity, &'a str, f64)>,
    min: Vec<f64>,
    max: Vec<f64>,
    penalty: f64,
}

impl Sum<'_> {
    fn binds(&self) -> bool {
        !self.terms.is_empty() && self.min.iter().chain(&self.max).any(|limit| limit.is_finite())
    }

    fn add(self, data: &mut CaseData, changes: &mut Changes) {
        let mut row = Constraint::default();
        row.penalty = self.penalty;
        for (field, values) in [("min", &self.min), ("max", &self.max)] {
            changes.set((ChangeTable::Constraints, &self.name), &mut row, field, values);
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
    /// The price of a constraint that needs one and has none in `file`.
    fn assume_price(&self, file: &str, name: &str, weight: f64) -> f64 {
        let price = tidy(self.default_price() / weight);
        self.notes.assumed(file, format!("{name} may be broken, at {price} per MWh"));
        price
    }

    /// The least and the most that the sum of `group` can be in month `t`.
    fn reach(&self, group: &Group, t: usize) -> (f64, f64) {
        group.terms.iter().fold((0.0, 0.0), |(low, high), (item, weight)| {
            let most = weight
                * match *item {
                    Item::Flow(link) => self.capacity(link, t),
                    Item::Generation(plant) => {
                        let plant = &self.deck.plants[plant];
                        plant.installed_power(t) * plant.availability()
                    }
                    _ => unreachable!("`is_a_constraint` lets no other item by"),
                };
            (low + most.min(0.0), high + most.max(0.0))
        })
    }

    fn group(&self, group: &Group) -> Sum<'_> {
        let term = |(item, &weight): (&Item, &f64)| match *item {
            Item::Generation(plant) => {
                (Quantity::Generation, self.plants[plant].as_str(), tidy(weight))
            }
            Item::Flow(link) => (Quantity::Flow, self.links[link].as_str(), tidy(weight)),
            _ => unreachable!("`is_a_constraint` lets no other item by"),
        };
        let reach: Vec<_> =
            (0..self.study.with_post_year()).map(|t| self.reach(group, t)).collect();
        let dated = |t| if group.dated_after { t } else { self.study.repeated(t) };
        let max = self.monthly(|t| self.mean_cap(t, &group.max[dated(t)], reach[t].1));
        let min = self.monthly(|t| match self.mean_cap(t, &group.min[dated(t)], reach[t].0) {
            floor if floor > reach[t].0 => floor.min(max[t]),
            _ => -NONE,
        });
        let mut sum = Sum {
            name: group.name.clone(),
            terms: group.terms.iter().map(term).filter(|term| term.2 != 0.0).collect(),
            min,
            max,
            penalty: NONE,
        };
        // Generating and sending nothing is always possible, so limits with room around zero can stay
        // hard whatever the inflows.
        let safe = sum.min.iter().all(|&min| min < 0.0) && sum.max.iter().all(|&max| max > 0.0);
        let given = self.deck.prices.highest("ELETRI").filter(|_| group.electrical);
        if let Some(price) = given {
            sum.penalty = price;
        } else if !safe && sum.binds() {
            let lightest = sum.terms.iter().map(|term| term.2.abs()).fold(NONE, f64::min);
            sum.penalty = self.assume_price(&group.file, &sum.name, lightest);
        }
        sum
    }

    /// A compulsory flow is priced: a dry year may leave nothing to send.
    fn compulsory_flow(&self, link: usize) -> Option<Sum<'_>> {
        let mut floors = self.deck.system.links[link].min.clone()?;
        let name = format!("minimum {}", self.links[link]);
        let note = (Role::Sistema, name.as_str(), "lowered to the line's limit");
        self.confine(&mut floors, |t| (0.0, self.capacity(link, t)), note);
        floors.iter().any(|&floor| floor > 0.0).then(|| Sum {
            terms: vec![(Quantity::Flow, &self.links[link], 1.0)],
            min: self.monthly(|t| if floors[t] > 0.0 { floors[t] } else { -NONE }),
            max: self.monthly(|_| NONE),
            penalty: (self.deck.prices.highest("INTMIN"))
                .unwrap_or_else(|| self.assume_price(self.deck.file(Role::Sistema), &name, 1.0)),
            name,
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
        Sum {
            terms: weights.iter().map(term).collect(),
            min: self.monthly(|t| match floor.percent[t] / 100.0 * most(t) {
                0.0 => -NONE,
                energy => energy,
            }),
            max: self.monthly(|_| NONE),
            penalty: (floor.price)
                .unwrap_or_else(|| self.assume_price(self.deck.file(Role::Curva), &name, 1.0)),
            name,
        }
    }

    pub(super) fn add_constraints(&self, data: &mut CaseData, changes: &mut Changes) {
        let deck = self.deck;
        let groups = deck.groups.iter().filter(|group| is_a_constraint(group));
        let groups = groups.map(|group| (self.group(group), group.file.as_str()));
        let flows = (0..deck.system.links.len()).filter_map(|link| self.compulsory_flow(link));
        let floors = deck.floors.iter().map(|floor| self.storage_floor(floor));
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
        let electrical = deck.groups.iter().any(|group| group.electrical);
        let compulsory = deck.system.links.iter().any(|link| link.min.is_some());
        for (keyword, used) in [("ELETRI", electrical), ("INTMIN", compulsory)] {
            if !used && deck.prices.highest(keyword).is_some() {
                let message = format!("the keyword {keyword}: the deck has no such limit");
                self.notes.not_used(deck.file(Role::Penalid), message);
            }
        }
    }
}
