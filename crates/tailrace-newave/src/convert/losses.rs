//! What was read from the deck and has no place in the model: each is a warning.

use std::collections::{BTreeMap, BTreeSet};

use super::constraints::is_a_constraint;
use super::context::Context;
use super::flows::single_flow;
use crate::files::groups::{Group, Item};
use crate::files::index::Role;
use crate::notes::some_of;

/// The kinds of term that keep `group` out of the case.
fn foreign_terms(group: &Group) -> impl Iterator<Item = &str> {
    let known = group.terms.keys().filter_map(|item| match item {
        Item::Generation(_) | Item::Flow(_) => None,
        Item::Thermal(_) => Some("ger_usit"),
        Item::Turbined(_) => Some("qtur"),
        Item::Spilled(_) => Some("qver"),
        Item::Diverted(_) => Some("qdes"),
        Item::Stored(_) => Some("varm"),
    });
    known.chain(group.unknown_terms.iter().map(String::as_str))
}

impl Context<'_> {
    fn note_lost_constraints(&self) {
        let mut by_file: BTreeMap<&str, (Vec<String>, BTreeSet<String>)> = BTreeMap::new();
        let groups = self.deck.groups.iter();
        for group in groups.filter(|group| !is_a_constraint(group) && single_flow(group).is_none())
        {
            let (names, terms) = by_file.entry(&group.file).or_default();
            names.push(group.name.clone());
            terms.extend(foreign_terms(group).map(|term| format!("`{term}`")));
        }
        for (file, (names, terms)) in by_file {
            let (names, terms) = (some_of(&names), some_of(&Vec::from_iter(terms)));
            let message = format!("the whole of {names}: the model has no sum with a term {terms}");
            self.notes.lost(file, message);
        }
    }

    fn note_lost_channels(&self) {
        let channels = self.real_plants().filter_map(|(index, plant)| {
            let channel = plant.channel?;
            let (from, to) = (&self.plants[index], &self.plants[channel.target]);
            Some(format!("{from} to {to} ({} m³/s)", channel.capacity))
        });
        let (role, message) = match &channels.collect::<Vec<_>>()[..] {
            _ if !self.deck.general.uses.channels => return,
            [] => {
                (Role::Dger, "CANAL DE DESVIO is on, but no CDESVIO record joins two plants".into())
            }
            channels => (
                Role::Modif,
                format!(
                    "the diversion channel (CDESVIO) from {}; no water takes it",
                    some_of(channels)
                ),
            ),
        };
        self.notes.lost(self.deck.file(role), message);
    }

    pub(super) fn note_losses(&self) {
        self.note_lost_constraints();
        self.note_lost_channels();
        let yearly = self.deck.floors.iter().filter(|floor| floor.charged_in.is_some());
        if yearly.flat_map(|floor| &floor.percent).any(|&percent| percent > 0.0) {
            let message = "the penalty MAXPEN, which charges each year's worst shortfall once; here \
                           every month's is charged, so the floors weigh more";
            self.notes.lost(self.deck.file(Role::Curva), message);
        }
    }
}
