//! What was read from the deck and has no place in the model: each is a warning.

use std::collections::{BTreeMap, BTreeSet};

use super::context::Context;
use crate::files::groups::{Item, Kind};
use crate::files::index::Role;
use crate::notes::some_of;

impl Context<'_> {
    fn note_lost_constraints(&self) {
        let mut by_file: BTreeMap<&str, (Vec<String>, BTreeSet<String>)> = BTreeMap::new();
        for group in self.deck.groups.iter().filter(|group| !group.unknown_terms.is_empty()) {
            let (names, terms) = by_file.entry(&group.file).or_default();
            names.push(group.name.clone());
            terms.extend(group.unknown_terms.iter().map(|term| format!("`{term}`")));
        }
        for (file, (names, terms)) in by_file {
            let (names, terms) = (some_of(&names), some_of(&Vec::from_iter(terms)));
            let message = format!("the whole of {names}: the model has no sum with a term {terms}");
            self.notes.lost(file, message);
        }
    }

    /// A case limits a sum of flows in each block, and has no limit on their mean alone.
    fn note_monthly_volumes(&self) {
        let is_flow = |(item, _)| !matches!(item, Item::Stored(_));
        for group in self.deck.groups.iter().filter(|group| group.kind == Kind::Volumes) {
            if self.blocks().len() > 1
                && group.unknown_terms.is_empty()
                && self.items(group).any(is_flow)
            {
                let message = "with load blocks only, the freedom to share out an RHV's volume of \
                               flow: its limits then hold at each block's rate";
                self.notes.lost(&group.file, message);
            }
        }
    }

    pub(super) fn note_losses(&self) {
        let deck = self.deck;
        self.note_lost_constraints();
        self.note_monthly_volumes();
        let plants = || self.real_plants().map(|(_, plant)| plant);
        if deck.general.uses.channels && plants().all(|plant| plant.channel.is_none()) {
            let message = "CANAL DE DESVIO is on, but no CDESVIO record joins two plants";
            self.notes.lost(deck.file(Role::Dger), message);
        }
        if deck.floors.charge_month.is_some()
            && plants().any(|plant| plant.stores() && !plant.dated.priced_min_volume.is_empty())
        {
            let message = "MAXPEN for the floors VMINP of modif.dat: each month's shortfall of a \
                           lake is charged, and not only the year's worst";
            self.notes.lost(deck.file(Role::Curva), message);
        }
    }
}
