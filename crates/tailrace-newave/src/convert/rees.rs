//! The REEs, and the chain of `confhd.dat` along which NEWAVE values their water.

use tailrace_case::{CaseData, Month, Ree, ReePlant};

use super::changes::tidy;
use super::context::{Context, unique_names};
use crate::files::index::Role;
use crate::files::plant::Plant;

impl Context<'_> {
    /// Whether it is a plant of the case, or a fictitious copy of one.
    fn holds_water(&self, plant: &Plant) -> bool {
        plant.twin.map_or(plant, |twin| &self.deck.plants[twin]).is_real()
    }

    /// A copy is named for what it is, since decks have no one way to call it.
    fn member_name(&self, index: usize) -> String {
        let plant = &self.deck.plants[index];
        match plant.twin {
            Some(twin) => format!("copy {} of {}", plant.code, self.plants[twin]),
            None => self.plants[index].clone(),
        }
    }

    /// The plant's row from the month in which it joins, but for its levels.
    fn ree_plant(&self, index: usize, ree: &str) -> ReePlant {
        let (plants, mut row) = (&self.deck.plants, ReePlant::default());
        let plant = &plants[index];
        (row.name, row.ree) = (self.member_name(index), ree.to_owned());
        row.copy_of = plant.twin.map(|twin| self.plants[twin].clone());
        let mut chain = std::iter::successors(plant.listed_below, |&it| plants[it].listed_below);
        let below = chain.find(|&below| self.holds_water(&plants[below]));
        row.downstream = below.map(|below| self.member_name(below));
        row.from = match plant.joins {
            0 => None,
            joins if joins < self.study.months => Some(self.study.start + joins),
            _ => Month::new(9999, 12),
        };
        // Without a cap, the plant's own volumes say it, and go on doing so when they are edited.
        if plant.fictitious || !plant.dated.max_volume.is_empty() {
            row.useful_volume = tidy(plant.useful_volume());
        }
        row
    }

    pub(super) fn add_rees(&self, data: &mut CaseData) {
        let deck = self.deck;
        let names = deck.rees.iter().map(|ree| (ree.code, ree.name.as_str()));
        for (ree, name) in
            deck.rees.iter().zip(unique_names(names, deck.file(Role::Ree), self.notes))
        {
            let mut row = Ree::default();
            (row.name, row.subsystem) = (name, self.nodes[ree.node].clone());
            row.code = ree.code.try_into().ok();
            data.rees.push(row);
        }
        for (index, plant) in deck.plants.iter().enumerate().filter(|it| self.holds_water(it.1)) {
            let mut row = self.ree_plant(index, &data.rees[plant.ree].name);
            let levels = |t| {
                let tailrace = plant.dated.tailrace.at(t).unwrap_or(&plant.record.mean_tailrace);
                let forebay = plant.dated.forebay.at(t).filter(|_| !plant.stores());
                (*tailrace, forebay.copied().unwrap_or(f64::INFINITY))
            };
            if plant.is_real() {
                (row.tailrace_level, row.forebay_level) = levels(plant.joins);
            }
            let dated = !plant.dated.tailrace.is_empty() || !plant.dated.forebay.is_empty();
            if dated && plant.is_real() && plant.joins < self.study.months {
                for t in plant.joins + 1..self.study.with_post_year() {
                    if levels(t) != levels(t - 1) {
                        data.ree_plants.push(row.clone());
                        row.from = Some(self.study.start + t);
                        (row.tailrace_level, row.forebay_level) = levels(t);
                    }
                }
            }
            data.ree_plants.push(row);
        }
    }
}
