//! A validated case.

use std::collections::HashMap;
use std::sync::Arc;

use crate::{
    CaseData, ChangeTable, Constraint, Fault, Faults, Fields, Hydro, Line, Month, Penalties,
    Quantity, Subsystem, TailraceSegment, Thermal,
};

/// A case whose names all resolve and whose values make sense.
#[derive(Clone, Debug)]
pub struct Case {
    data: CaseData,
    pub(crate) network: Arc<Network>,
    pub(crate) changes: Vec<ResolvedChange>,
    pub(crate) demand_columns: Vec<usize>,
    pub(crate) inflow_columns: Vec<usize>,
}

/// Who is connected to whom, by row number.
#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Each hydro plant's subsystem.
    pub hydro_subsystem: Vec<usize>,
    /// The plant below each hydro plant.
    pub downstream: Vec<Option<usize>>,
    /// The hydro plants, each before the one below it.
    pub upstream_first: Vec<usize>,
    /// For each hydro plant, its curves of `tailrace.csv` by rising downstream level, each a list of
    /// pieces by rising flow.
    pub tailrace_curves: Vec<Vec<Vec<TailraceSegment>>>,
    /// Each thermal plant's subsystem.
    pub thermal_subsystem: Vec<usize>,
    /// Each line's `from` and `to`.
    pub line_ends: Vec<(usize, usize)>,
    /// Each constraint's terms.
    pub terms: Vec<Vec<Term>>,
}

/// A term of a constraint.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// What is summed.
    pub quantity: Quantity,
    /// The hydro plant or line.
    pub index: usize,
    /// Its coefficient.
    pub weight: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ResolvedChange {
    pub table: ChangeTable,
    pub row: usize,
    pub field: usize,
    pub from: Month,
    pub to: Option<Month>,
    pub value: f64,
}

fn index<'a>(names: impl Iterator<Item = &'a String>) -> HashMap<&'a str, usize> {
    names
        .enumerate()
        .map(|(i, name)| (name.as_str(), i))
        .collect()
}

impl Case {
    /// Validates `data`, reporting every fault at once.
    pub fn new(data: CaseData) -> Result<Self, Faults> {
        let find = |names: &HashMap<&str, usize>, name: &str| {
            names
                .get(name)
                .copied()
                .ok_or_else(|| Fault::new("", format!("unknown `{name}`")))
        };
        let subsystems = index(data.subsystems.iter().map(|row| &row.name));
        let hydro = index(data.hydro.iter().map(|row| &row.name));
        let thermal = index(data.thermal.iter().map(|row| &row.name));
        let lines = index(data.lines.iter().map(|row| &row.name));
        let constraints = index(data.constraints.iter().map(|row| &row.name));
        let mut network = Network::default();
        for plant in &data.hydro {
            network
                .hydro_subsystem
                .push(find(&subsystems, &plant.subsystem)?);
            let below = plant.downstream.as_ref().map(|name| find(&hydro, name));
            network.downstream.push(below.transpose()?);
            let mut pieces: Vec<_> = data
                .tailrace
                .iter()
                .filter(|piece| piece.name == plant.name)
                .cloned()
                .collect();
            pieces.sort_by(|a, b| {
                let by_level = a.downstream_level.total_cmp(&b.downstream_level);
                by_level.then(a.from_flow.total_cmp(&b.from_flow))
            });
            let curves = pieces.chunk_by(|a, b| a.downstream_level == b.downstream_level);
            network
                .tailrace_curves
                .push(curves.map(<[_]>::to_vec).collect());
        }
        let depth = |plant: &usize| {
            std::iter::successors(Some(*plant), |&p| network.downstream[p])
                .take(hydro.len())
                .count()
        };
        let mut order: Vec<usize> = (0..data.hydro.len()).collect();
        order.sort_by_key(|plant| std::cmp::Reverse(depth(plant)));
        network.upstream_first = order;
        for plant in &data.thermal {
            network
                .thermal_subsystem
                .push(find(&subsystems, &plant.subsystem)?);
        }
        for line in &data.lines {
            network
                .line_ends
                .push((find(&subsystems, &line.from)?, find(&subsystems, &line.to)?));
        }
        network.terms = vec![Vec::new(); data.constraints.len()];
        for term in &data.constraint_terms {
            let names = if term.quantity == Quantity::Flow {
                &lines
            } else {
                &hydro
            };
            let index = find(names, &term.name)?;
            let resolved = Term {
                quantity: term.quantity,
                index,
                weight: term.weight,
            };
            network.terms[find(&constraints, &term.constraint)?].push(resolved);
        }
        let mut changes = Vec::new();
        for change in &data.changes {
            let name = &change.name;
            let (row, fields) = match change.table {
                ChangeTable::Hydro => (find(&hydro, name)?, <Hydro>::FIELDS),
                ChangeTable::Thermal => (find(&thermal, name)?, <Thermal>::FIELDS),
                ChangeTable::Lines => (find(&lines, name)?, <Line>::FIELDS),
                ChangeTable::Subsystems => (find(&subsystems, name)?, <Subsystem>::FIELDS),
                ChangeTable::Constraints => (find(&constraints, name)?, <Constraint>::FIELDS),
                ChangeTable::Penalties => (0, <Penalties>::FIELDS),
            };
            let field = fields.iter().position(|field| field.name == change.field);
            let field =
                field.ok_or_else(|| Fault::new("", format!("unknown `{}`", change.field)))?;
            let (table, from, to, value) = (change.table, change.from, change.to, change.value);
            changes.push(ResolvedChange {
                table,
                row,
                field,
                from,
                to,
                value,
            });
        }
        let demand = index(data.demand.columns.iter().map(|column| &column.0));
        let inflows = index(data.inflows.columns.iter().map(|column| &column.0));
        let demand_columns = data
            .subsystems
            .iter()
            .map(|row| find(&demand, &row.name))
            .collect::<Result<_, _>>()?;
        let inflow_columns = data
            .hydro
            .iter()
            .map(|row| find(&inflows, &row.name))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            network: Arc::new(network),
            changes,
            demand_columns,
            inflow_columns,
            data,
        })
    }

    /// The tables. To change a case, clone them, edit them and call [`Case::new`].
    pub fn data(&self) -> &CaseData {
        &self.data
    }
}
