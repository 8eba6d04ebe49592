//! Names, and the connections that they make.

use std::collections::HashMap;

use super::checker::Checker;
use crate::names::{Names, name_key, tidy, trim, word_key};
use crate::origin::Part;
use crate::report::{Place, quote};
use crate::{CaseData, Network, Quantity, Term, limits};

impl Checker<'_> {
    fn define<'n>(&mut self, part: Part, names: impl Iterator<Item = &'n mut String>) {
        let names = Names::new(names.map(|name| {
            tidy(name);
            name.as_str()
        }));
        for (index, name) in names.all.iter().enumerate() {
            let place = self.origin.cell(part, index, "name");
            let heads_a_column = matches!(part, Part::Subsystems | Part::Hydro);
            let cause = if name.is_empty() {
                "the name is empty".into()
            } else if name.contains(char::is_control) {
                format!("{} holds a control character", quote(name))
            } else if name.chars().count() > limits::NAME_LENGTH {
                format!("{} is past the limit of {} characters", quote(name), limits::NAME_LENGTH)
            } else if heads_a_column && word_key(name) == "month" {
                format!(
                    "a {} cannot be called {}, which heads the column of months",
                    part.noun(),
                    quote(name)
                )
            } else {
                if let Some(first) = names.find(name).filter(|&first| first != index) {
                    self.report.error(place, "duplicate names", || {
                        let row = self.origin.row_number(part, first).unwrap_or(0);
                        format!("duplicate name: {} is already on row {row}", quote(name))
                    });
                }
                continue;
            };
            self.report.error(place, "unusable names", || cause);
        }
        self.names[part as usize] = names;
    }

    pub(super) fn define_names(&mut self, data: &mut CaseData) {
        self.define(Part::Subsystems, data.subsystems.iter_mut().map(|row| &mut row.name));
        self.define(Part::Hydro, data.hydro.iter_mut().map(|row| &mut row.name));
        self.define(Part::Thermal, data.thermal.iter_mut().map(|row| &mut row.name));
        self.define(Part::Lines, data.lines.iter_mut().map(|row| &mut row.name));
        self.define(Part::Constraints, data.constraints.iter_mut().map(|row| &mut row.name));
        self.define(Part::Rees, data.rees.iter_mut().map(|row| &mut row.name));
        if data.subsystems.is_empty() && !self.origin.table(Part::Subsystems).incomplete {
            let message = "it is missing or has no rows; a case needs at least one subsystem";
            self.report.refuse(self.origin.file(Part::Subsystems).fault(message));
        }
    }

    /// Whether a name that `part` lacks is a fault of its own, and not the echo of another.
    pub(super) fn is_settled(&self, part: Part) -> bool {
        let no_subsystems = part == Part::Subsystems && self.names[part as usize].all.is_empty();
        !self.origin.table(part).incomplete && !no_subsystems
    }

    /// The row of `part` that `name` refers to, whose spelling it is given.
    pub(super) fn resolve(&mut self, part: Part, name: &mut String, place: Place) -> Option<usize> {
        let names = &self.names[part as usize];
        let found = names.find(name);
        match found {
            Some(row) if names.all[row] != *name => name.clone_from(&names.all[row]),
            None if trim(name).is_empty() => {
                self.report.error(place, "empty cells", || {
                    format!("the cell is empty; name a {}", part.noun())
                });
            }
            None if self.is_settled(part) => self.report.error(place, "unknown names", || {
                let blank =
                    ["-", "0", "none", "nan", "na", "n/a"].contains(&name_key(name).as_str());
                let hint = if blank && part == Part::Hydro {
                    "; leave the cell empty if there is none".into()
                } else {
                    names.suggest(name)
                };
                format!("unknown {} {}{hint}", part.noun(), quote(name))
            }),
            _ => {}
        }
        found
    }

    /// Connections with a fault are left at row 0 or left out; such a network is never used.
    pub(super) fn network(&mut self, data: &mut CaseData) -> Network {
        let origin = self.origin;
        let mut network = Network::default();
        for (index, plant) in data.hydro.iter_mut().enumerate() {
            let place = |column| origin.cell(Part::Hydro, index, column);
            let subsystem =
                self.resolve(Part::Subsystems, &mut plant.subsystem, place("subsystem"));
            network.hydro_subsystem.push(subsystem.unwrap_or(0));
            plant.downstream.take_if(|name| trim(name).is_empty());
            let below = plant.downstream.as_mut();
            network
                .downstream
                .push(below.and_then(|name| self.resolve(Part::Hydro, name, place("downstream"))));
            plant.diversion_to.take_if(|name| trim(name).is_empty());
            let target = plant.diversion_to.as_mut();
            let target =
                target.and_then(|name| self.resolve(Part::Hydro, name, place("diversion_to")));
            network.diversion.push(target);
        }
        network.upstream_first = self.cascade_order(&network.downstream);
        if network.diversion.iter().any(Option::is_some) && !self.report.has_errors() {
            network.upstream_first = self.order_with_channels(&network);
        }
        network.tailrace_curves = self.tailrace_curves(data);
        for (index, plant) in data.thermal.iter_mut().enumerate() {
            let place = origin.cell(Part::Thermal, index, "subsystem");
            network
                .thermal_subsystem
                .push(self.resolve(Part::Subsystems, &mut plant.subsystem, place).unwrap_or(0));
        }
        for (index, line) in data.lines.iter_mut().enumerate() {
            let place = |column| origin.cell(Part::Lines, index, column);
            let from = self.resolve(Part::Subsystems, &mut line.from, place("from"));
            let to = self.resolve(Part::Subsystems, &mut line.to, place("to"));
            if from.is_some() && from == to {
                self.report.error(place("to"), "lines to their own origin", || {
                    format!("{} runs from {} to itself", quote(&line.name), quote(&line.to))
                });
            }
            network.line_ends.push((from.unwrap_or(0), to.unwrap_or(0)));
        }
        network.terms = self.terms(data);
        for (index, constraint) in data.constraints.iter().enumerate() {
            let cause = match constraint.charge_month {
                Some(month @ (0 | 13..)) => format!("it is a calendar month, 1 to 12, not {month}"),
                Some(_) if !network.is_monthly(index) => {
                    "only a sum of `useful_volume` and `stored_energy` can be charged once a year"
                        .into()
                }
                _ => continue,
            };
            let place = origin.cell(Part::Constraints, index, "charge_month");
            self.report.error(place, "yearly charges", || cause);
        }
        network
    }

    /// The cascade's order, with each plant put off until all that feed it have come.
    fn order_with_channels(&mut self, network: &Network) -> Vec<usize> {
        let next = |plant: usize| {
            [network.downstream[plant], network.diversion[plant]].into_iter().flatten()
        };
        let mut feeders = vec![0; network.downstream.len()];
        (0..feeders.len()).flat_map(next).for_each(|plant| feeders[plant] += 1);
        let mut order = network.upstream_first.clone();
        order.retain(|&plant| feeders[plant] == 0);
        let mut done = 0;
        while let Some(&plant) = order.get(done) {
            done += 1;
            for below in next(plant) {
                feeders[below] -= 1;
                order.extend((feeders[below] == 0).then_some(below));
            }
        }
        // The rivers have no loop, so a plant that never came is on or below one that a channel closes.
        let stuck = |plant: &&usize| feeders[**plant] > 0 && network.diversion[**plant].is_some();
        if let Some(&plant) = network.upstream_first.iter().find(stuck) {
            let name = quote(&self.names[Part::Hydro as usize].all[plant]);
            let message = format!(
                "the channel of {name} leads back to it or to a plant above it; water cannot be pumped"
            );
            self.report.refuse(self.origin.cell(Part::Hydro, plant, "diversion_to").fault(message));
        }
        order
    }

    /// The plants, farthest from the sea first. Each loop is reported once.
    fn cascade_order(&mut self, downstream: &[Option<usize>]) -> Vec<usize> {
        const ON_PATH: usize = usize::MAX;
        // Plants from each one to the sea; 0 until it is visited.
        let mut depth = vec![0; downstream.len()];
        let mut path = Vec::new();
        for source in 0..downstream.len() {
            let mut next = Some(source);
            while let Some(plant) = next.filter(|&plant| depth[plant] == 0) {
                depth[plant] = ON_PATH;
                path.push(plant);
                next = downstream[plant];
            }
            let mut below = next.map_or(0, |plant| depth[plant]);
            if below == ON_PATH {
                let entry = path.iter().position(|&plant| Some(plant) == next).unwrap_or(0);
                self.report_loop(&path[entry..]);
                below = 0;
            }
            while let Some(plant) = path.pop() {
                below += 1;
                depth[plant] = below;
            }
        }
        let mut order: Vec<usize> = (0..downstream.len()).collect();
        order.sort_by_key(|&plant| std::cmp::Reverse(depth[plant]));
        order
    }

    fn report_loop(&mut self, plants: &[usize]) {
        let names = &self.names[Part::Hydro as usize].all;
        let place = self.origin.cell(Part::Hydro, plants[plants.len() - 1], "downstream");
        self.report.error(place, "loops", || {
            let mut shown: Vec<_> =
                plants.iter().chain(&plants[..1]).map(|&plant| quote(&names[plant])).collect();
            if shown.len() > 20 {
                shown.splice(10..shown.len() - 2, ["…".into()]);
            }
            format!("the cascade has a loop: {}", shown.join(" → "))
        });
    }

    fn terms(&mut self, data: &mut CaseData) -> Vec<Vec<Term>> {
        let origin = self.origin;
        let mut terms = vec![Vec::new(); data.constraints.len()];
        let mut seen = HashMap::new();
        for (row, term) in data.constraint_terms.iter_mut().enumerate() {
            let place = |column| origin.cell(Part::ConstraintTerms, row, column);
            let (quantity, weight) = (term.quantity, term.weight);
            let part = match quantity {
                Quantity::Flow => Part::Lines,
                Quantity::ThermalGeneration => Part::Thermal,
                _ => Part::Hydro,
            };
            let constraint =
                self.resolve(Part::Constraints, &mut term.constraint, place("constraint"));
            let index = self.resolve(part, &mut term.name, place("name"));
            let (Some(constraint), Some(index)) = (constraint, index) else {
                continue;
            };
            terms[constraint].push(Term { quantity, index, weight });
            if let Some(earlier) = seen.insert((constraint, quantity as u8, index), row) {
                self.report.warn(place("name"), "duplicate terms", || {
                    let row = origin.row_number(Part::ConstraintTerms, earlier).unwrap_or(0);
                    format!("the same term is on row {row}; their weights add up")
                });
            }
        }
        for (index, _) in terms.iter().enumerate().filter(|(_, terms)| terms.is_empty()) {
            self.report.warn(
                origin.cell(Part::Constraints, index, "name"),
                "constraints without terms",
                || {
                    format!(
                        "{} has no row in constraint_terms, so its sum is 0",
                        quote(&data.constraints[index].name)
                    )
                },
            );
        }
        terms
    }
}
