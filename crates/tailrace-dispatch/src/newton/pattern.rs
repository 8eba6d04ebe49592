//! The entries of the reduced matrix, in the order in which `factor` produces them.

use tailrace_sparse::Pattern;

use super::{LAKES, MAX_PORTS, OUTFLOW, POWER, TURBINES};
use crate::model::{Model, Term};

/// A series of entries that receives `coefficient` times one entry of a small eliminated matrix.
#[derive(Clone, Copy)]
pub(super) struct Coupling {
    /// That matrix's entry: row · `MAX_PORTS` + column, with row ≥ column.
    pub source: usize,
    pub coefficient: f64,
    nodes: (usize, usize),
}

/// The couplings of each link and of each plant.
pub(super) struct Couplings {
    pub links: Vec<Vec<Coupling>>,
    pub plants: Vec<Vec<Coupling>>,
}

/// Every pair of `terms`, which are listed by rising port.
fn pairs(terms: &[(usize, Term)]) -> Vec<Coupling> {
    let mut couplings = Vec::with_capacity(terms.len() * (terms.len() + 1) / 2);
    for (index, &(row, a)) in terms.iter().enumerate() {
        couplings.extend(terms[..=index].iter().enumerate().map(|(other, &(column, b))| {
            // Two terms in one row meet on its diagonal, in both orders.
            let orders = if other < index && a.first == b.first { 2.0 } else { 1.0 };
            Coupling {
                source: row * MAX_PORTS + column,
                coefficient: orders * a.coefficient * b.coefficient,
                nodes: (a.first, b.first),
            }
        }));
    }
    couplings
}

impl Couplings {
    pub fn new(model: &Model<'_>) -> Self {
        let port = |port: usize, terms: &[Term]| {
            terms.iter().map(|&term| (port, term)).collect::<Vec<_>>()
        };
        let plants = model.plants.iter().map(|plant| {
            let mut terms = [port(OUTFLOW, &plant.outflow), port(POWER, &plant.power)].concat();
            for (lake, &node) in plant.lake_nodes.iter().enumerate() {
                terms.extend(
                    [node, node + 1].map(|first| (LAKES + lake, Term { first, coefficient: 1.0 })),
                );
            }
            terms.extend(port(TURBINES, &plant.turbines));
            pairs(&terms)
        });
        let links = model.links.iter().map(|link| pairs(&port(0, &link.terms)));
        Self { links: links.collect(), plants: plants.collect() }
    }
}

pub(super) fn pattern(model: &Model<'_>, couplings: &Couplings) -> Pattern {
    let packs = model.calendar.packs;
    let mut pattern = Pattern {
        nodes: model.nodes.len(),
        bordered: model.opening.is_some(),
        ..Pattern::default()
    };
    let mut add = |a: usize, b: usize| pattern.entries.push((a as u32, b as u32));
    (0..model.shared_rows).for_each(|row| add(row, row));
    for lake in &model.lakes {
        for k in 0..packs {
            let (before, after) = (lake.node + k, lake.node + k + 1);
            add(after, after);
            add(lake.water_row + k, before);
            add(lake.water_row + k, after);
            if !lake.evaporation.is_empty() {
                add(before, before);
                add(before, after);
            }
            lake.sums.iter().for_each(|(row, _)| add(row + k, after));
        }
    }
    for couplings in couplings.links.iter().chain(&couplings.plants) {
        for k in 0..packs {
            couplings.iter().for_each(|coupling| add(coupling.nodes.0 + k, coupling.nodes.1 + k));
        }
    }
    if model.future.is_some() {
        for (index, lake) in model.lakes.iter().enumerate() {
            model.lakes[..=index].iter().for_each(|other| add(lake.node + 1, other.node + 1));
        }
    }
    pattern
        .seams
        .extend(model.lakes.iter().map(|lake| (lake.node as u32, (lake.node + packs) as u32)));
    pattern
}
