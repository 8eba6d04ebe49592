//! `rees.csv` and `ree_plants.csv`, resolved into the chain along which stored energy is valued.
//!
//! They change no schedule, and a plant may be renamed or removed with no thought of them. So a
//! name that leads nowhere is a warning, and the plants that they lack count as in a case without.

use super::checker::Checker;
use crate::names::{Names, tidy, trim};
use crate::origin::Part;
use crate::report::quote;
use crate::{CaseData, Network, Ree};

/// A hydro plant, a copy of one, or a name that only passes water on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Member {
    /// The plant whose water it counts.
    pub plant: Option<usize>,
    pub ree: usize,
    pub below: Option<usize>,
    /// Its rows of `ree_plants`, by date.
    pub rows: Vec<usize>,
}

/// The REEs and their members. The first members are the hydro plants, in their order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chain {
    pub rees: Vec<Ree>,
    pub subsystems: Vec<usize>,
    pub members: Vec<Member>,
    /// Each member after the one below it.
    pub downstream_first: Vec<usize>,
}

impl Chain {
    /// The first REE of a subsystem, made if there is none.
    fn ree_of(&mut self, subsystem: usize, name: &str) -> usize {
        self.subsystems.iter().position(|&own| own == subsystem).unwrap_or_else(|| {
            let mut ree = Ree { name: name.into(), subsystem: name.into(), code: None };
            while self.rees.iter().any(|other| other.name == ree.name) {
                ree.name += "'";
            }
            self.rees.push(ree);
            self.subsystems.push(subsystem);
            self.rees.len() - 1
        })
    }
}

impl Checker<'_> {
    /// The row of `names` that a cell refers to; `effect` says what follows if there is none.
    fn refer(
        &mut self,
        (part, row, column): (Part, usize, &str),
        (noun, found): (&str, Option<usize>),
        name: &str,
        effect: &str,
    ) -> Option<usize> {
        if found.is_none() {
            self.report.warn_once(self.origin.cell(part, row, column), "unknown names", || {
                format!("unknown {noun} {}; in stored and inflow energy, {effect}", quote(name))
            });
        }
        found
    }

    /// For a case whose other names have all resolved.
    pub(super) fn chain(&mut self, data: &mut CaseData, network: &Network) -> Chain {
        let mut chain = Chain::default();
        let mut kept = Vec::new();
        for (row, ree) in data.rees.iter_mut().enumerate() {
            let found = ("subsystem", self.names[Part::Subsystems as usize].find(&ree.subsystem));
            let place = (Part::Rees, row, "subsystem");
            let subsystem = self.refer(place, found, &ree.subsystem, "the REE is left out");
            kept.push(subsystem.map(|subsystem| {
                ree.subsystem.clone_from(&data.subsystems[subsystem].name);
                chain.rees.push(ree.clone());
                chain.subsystems.push(subsystem);
                chain.rees.len() - 1
            }));
        }
        for row in &mut data.ree_plants {
            for cell in [&mut row.copy_of, &mut row.downstream] {
                cell.take_if(|name| trim(name).is_empty());
            }
            tidy(&mut row.name);
        }
        let plants = data.hydro.iter().map(|plant| plant.name.as_str());
        let names = Names::new(plants.chain(data.ree_plants.iter().map(|row| row.name.as_str())));
        let own = |(plant, &below)| Member { plant: Some(plant), below, ..Member::default() };
        chain.members = network.downstream.iter().enumerate().map(own).collect();
        // A later row of a name stays a member without rows, plant or link.
        chain.members.resize(names.all.len(), Member::default());
        let mut rees = vec![None; names.all.len()];
        for (row, given) in data.ree_plants.iter().enumerate() {
            let place = |column| (Part::ReePlants, row, column);
            let index = names.find(&given.name).unwrap_or(data.hydro.len() + row);
            let member = &mut chain.members[index];
            member.rows.push(row);
            if member.rows.len() > 1 {
                continue;
            }
            if member.plant.is_none() {
                let (column, name) =
                    given.copy_of.as_ref().map_or(("name", &given.name), |name| ("copy_of", name));
                let found = ("hydro plant", self.names[Part::Hydro as usize].find(name));
                member.plant = self.refer(place(column), found, name, "it counts for nothing");
            }
            let found = ("REE", self.names[Part::Rees as usize].find(&given.ree));
            let effect = "the plant counts in the first REE of its subsystem";
            rees[index] =
                self.refer(place("ree"), found, &given.ree, effect).and_then(|it| kept[it]);
            member.below = given.downstream.as_ref().and_then(|name| {
                self.refer(
                    place("downstream"),
                    ("plant", names.find(name)),
                    name,
                    "the river ends here",
                )
            });
        }
        let mut homes: Vec<_> = (chain.members.iter().zip(&rees).enumerate())
            .filter(|(_, (_, ree))| ree.is_none())
            .filter_map(|(index, (member, _))| {
                Some((network.hydro_subsystem[member.plant?], index))
            })
            .collect();
        homes.sort_unstable();
        for (subsystem, index) in homes {
            rees[index] = Some(chain.ree_of(subsystem, &data.subsystems[subsystem].name));
        }
        for (member, ree) in chain.members.iter_mut().zip(rees) {
            member.ree = ree.unwrap_or(0);
            member.rows.sort_by_key(|&row| data.ree_plants[row].from);
        }
        self.order(&mut chain, &names);
        chain
    }

    /// Orders the members, cutting any loop.
    fn order(&mut self, chain: &mut Chain, names: &Names) {
        let members = &mut chain.members;
        // The walk that first reached each member.
        let mut reached = vec![None; members.len()];
        for source in 0..members.len() {
            let (mut path, mut next) = (Vec::new(), Some(source));
            while let Some(member) = next.filter(|&member| reached[member].is_none()) {
                reached[member] = Some(source);
                path.push(member);
                next = members[member].below;
            }
            if let Some(&last) =
                path.last().filter(|_| next.is_some_and(|it| reached[it] == Some(source)))
            {
                members[last].below = None;
                let row = path.iter().rev().find_map(|&member| members[member].rows.first());
                let place = self.origin.cell(Part::ReePlants, *row.unwrap_or(&0), "downstream");
                self.report.warn(place, "loops", || {
                    format!(
                        "the river below {} leads back to it; in stored energy it ends there",
                        quote(&names.all[last])
                    )
                });
            }
            chain.downstream_first.extend(path.into_iter().rev());
        }
    }
}
