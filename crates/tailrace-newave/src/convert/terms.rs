//! The terms of a deck's constraints: their names in the case, their range and their worth.

use tailrace_case::Quantity;

use super::changes::tidy;
use super::context::Context;
use crate::files::groups::{Group, Item};
use crate::files::plant::HM3_PER_FLOW_MONTH;

impl Context<'_> {
    /// The items of `group` that can be other than zero, with their weights.
    pub(super) fn items(&self, group: &Group) -> impl Iterator<Item = (Item, f64)> + Clone {
        let terms = group.terms.iter().map(|(&item, &weight)| (item, tidy(weight)));
        terms.filter(|&(item, weight)| match item {
            _ if weight == 0.0 => false,
            Item::Diverted(plant) => self.deck.plants[plant].channel.is_some(),
            Item::Stored(plant) => self.deck.plants[plant].useful_volume() > 0.0,
            _ => true,
        })
    }

    pub(super) fn quantity(&self, item: Item) -> (Quantity, &str) {
        match item {
            Item::Flow(link) => (Quantity::Flow, &self.links[link]),
            Item::Thermal(unit) => (Quantity::ThermalGeneration, &self.units[unit]),
            Item::Generation(plant) => (Quantity::Generation, &self.plants[plant]),
            Item::Turbined(plant) => (Quantity::Turbined, &self.plants[plant]),
            Item::Spilled(plant) => (Quantity::Spill, &self.plants[plant]),
            Item::Diverted(plant) => (Quantity::Diversion, &self.plants[plant]),
            Item::Stored(plant) => (Quantity::UsefulVolume, &self.plants[plant]),
        }
    }

    fn ceiling(&self, item: Item, t: usize, block: Option<usize>) -> f64 {
        let plants = &self.deck.plants;
        match item {
            Item::Flow(link) => self.capacity(link, t, block),
            Item::Thermal(unit) => self.deck.fleet.units[unit].rating(&self.study, t).max(),
            Item::Generation(at) => plants[at].installed_power(t) * plants[at].availability(),
            Item::Turbined(plant) => plants[plant].max_turbined(t),
            Item::Spilled(_) => f64::INFINITY,
            Item::Diverted(plant) => self.max_diversion(&plants[plant], t),
            Item::Stored(plant) => plants[plant].useful_volume(),
        }
    }

    /// The least and the most that the sum of `group` can be in month `t`.
    pub(super) fn reach(&self, group: &Group, t: usize, block: Option<usize>) -> (f64, f64) {
        self.items(group).fold((0.0, 0.0), |(low, high), (item, weight)| {
            let most = weight * self.ceiling(item, t, block);
            (low + most.min(0.0), high + most.max(0.0))
        })
    }

    /// The most MW that one unit of the sum of `group` can stand for: water counts for what it
    /// would give down its cascade.
    pub(super) fn power_per_unit(&self, group: &Group) -> f64 {
        let of_item = |(item, weight): (Item, f64)| {
            let power = match item {
                Item::Flow(_) | Item::Thermal(_) | Item::Generation(_) => 1.0,
                Item::Turbined(at) | Item::Spilled(at) | Item::Diverted(at) => self.water_worth(at),
                Item::Stored(plant) => self.water_worth(plant) / HM3_PER_FLOW_MONTH,
            };
            power / weight.abs()
        };
        self.items(group).map(of_item).fold(0.0, f64::max)
    }
}
