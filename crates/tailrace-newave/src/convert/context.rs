//! What the builders of the tables share; each of the other files adds its own to it.

use std::collections::HashSet;
use std::ops::Range;

use super::changes::tidy;
use crate::calendar::Study;
use crate::files::Contents;
use crate::files::blocks::PerBlock;
use crate::files::index::Role;
use crate::files::plant::Plant;
use crate::notes::{Notes, count};

/// A name for each row of a table. A case knows rows by name alone, so a name that is blank or taken
/// gains the code.
pub(super) fn unique_names<'a>(
    rows: impl Iterator<Item = (usize, &'a str)>,
    file: &str,
    notes: &Notes,
) -> Vec<String> {
    // `month` heads the first column of the series.
    let mut taken = HashSet::from([String::new(), "month".to_owned()]);
    let unique = |(code, given): (usize, &str)| {
        let mut name = given.to_owned();
        while !taken.insert(name.to_lowercase()) {
            name = format!("{name} ({code})").trim_start().to_owned();
        }
        if name != given {
            notes
                .adjusted(file, format!("`{given}` is named `{name}`, to tell it from the others"));
        }
        name
    };
    rows.map(unique).collect()
}

/// `name` for a note about the month's mean, or about one of its blocks.
pub(super) fn within(name: &str, block: Option<usize>) -> String {
    block.map_or_else(|| name.to_owned(), |block| format!("{name} in block {}", block + 1))
}

/// What every table is built from.
pub(super) struct Context<'a> {
    pub deck: &'a Contents,
    pub study: Study,
    pub notes: &'a Notes,
    /// The names of the subsystems, the links and the hydro and thermal plants, in the deck's order.
    pub nodes: Vec<String>,
    pub links: Vec<String>,
    pub plants: Vec<String>,
    pub units: Vec<String>,
}

impl<'a> Context<'a> {
    pub fn new(deck: &'a Contents, notes: &'a Notes) -> Self {
        let (system, sistema) = (&deck.system, deck.file(Role::Sistema));
        let nodes = system.nodes.iter().map(|node| (node.code, node.name.as_str()));
        let nodes = unique_names(nodes, sistema, notes);
        let links: Vec<String> = (system.links.iter())
            .map(|link| format!("{}-{}", nodes[link.from], nodes[link.to]))
            .collect();
        let plants = deck.plants.iter().map(|plant| (plant.code, plant.name.as_str()));
        let units = deck.fleet.units.iter().map(|unit| (unit.code, unit.name.as_str()));
        Self {
            deck,
            study: deck.general.study,
            notes,
            links: unique_names((1..).zip(links.iter().map(String::as_str)), sistema, notes),
            nodes,
            plants: unique_names(plants, deck.file(Role::Confhd), notes),
            units: unique_names(units, deck.file(Role::Conft), notes),
        }
    }

    /// A value for each month of the study and of the post-study year.
    pub fn monthly(&self, value: impl FnMut(usize) -> f64) -> Vec<f64> {
        (0..self.study.with_post_year()).map(value).collect()
    }

    /// The load blocks that the case gets: none if their factors have a fault.
    pub fn blocks(&self) -> Range<usize> {
        0..if self.deck.block_faults.is_empty() { self.deck.blocks.count } else { 0 }
    }

    /// One block's cap or, without a block, their mean, in which a free one counts at `ceiling`.
    pub fn cap(&self, t: usize, caps: &PerBlock, block: Option<usize>, ceiling: f64) -> f64 {
        let blocks = &self.deck.blocks;
        if block.is_some() || !blocks.differ(caps) {
            return caps[block.unwrap_or(0)];
        }
        blocks.mean(t, &caps.map(|cap| if cap.is_finite() { cap } else { ceiling }))
    }

    /// The plants of the case, each with its position in the deck.
    pub fn real_plants(&self) -> impl Iterator<Item = (usize, &'a Plant)> + use<'a> {
        let plants = self.deck.plants.iter().enumerate();
        plants.filter(|(_, plant)| plant.is_real())
    }

    /// Moves each of `values` into its month's `range`, with a note that says `what` moved, and why.
    pub fn confine(
        &self,
        values: &mut [f64],
        range: impl Fn(usize) -> (f64, f64),
        (role, what, why): (Role, &str, &str),
    ) {
        let (mut first, mut months, mut largest) = (None, 0, 0.0_f64);
        for (t, value) in values.iter_mut().enumerate() {
            let (low, high) = range(t);
            let confined = value.max(low).min(high);
            if t < self.study.months && tidy(confined) != tidy(*value) {
                first.get_or_insert(self.study.start + t);
                months += 1;
                largest = largest.max((confined - *value).abs());
            }
            *value = confined;
        }
        if let Some(first) = first {
            let (months, largest) = (count(months, "month"), tidy(largest));
            let message = format!("{what} is {why} in {months} from {first}, by up to {largest}");
            self.notes.adjusted(self.deck.file(role), message);
        }
    }
}
