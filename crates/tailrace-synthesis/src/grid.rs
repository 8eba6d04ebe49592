//! One variable at one level: which values it has in a scenario, and what they are.

use crate::catalogue::{Blocks, Cell, VARIABLES, Variable};
use crate::levels::{At, Entity, Level, System};
use crate::results::Results;

/// One table of the layout. Its values go by entity, then by month, then by [`Grid::slots`].
pub(crate) struct Grid {
    pub variable: &'static Variable,
    pub level: Level,
}

impl Grid {
    /// The tables that the run has anything for, level by level.
    pub fn all(system: &System, results: &Results) -> Vec<Self> {
        let at = |level| VARIABLES.iter().map(move |variable| Self { variable, level });
        let all = Level::ALL.into_iter().flat_map(at).filter(|Self { variable, level }| {
            let source = variable.column.source();
            // An area with no plant of a kind has a sum of zero.
            let known = results.has(source) || system.names(source).is_empty();
            known && variable.levels.contains(level) && !system.entities(*level).is_empty()
        });
        all.collect()
    }

    /// The month, then any blocks of it.
    pub fn slots(&self, system: &System, t: usize) -> impl Iterator<Item = At> {
        let by_block = self.variable.blocks != Blocks::None;
        std::iter::once(At { t, block: None }).chain(system.blocks(t).filter(move |_| by_block))
    }

    /// Adds the values of the scenario in `results`.
    pub fn values(&self, system: &System, results: &Results, values: &mut Vec<f64>) {
        let Variable { column, value, .. } = *self.variable;
        for entity in system.entities(self.level) {
            for at in (0..system.horizon.months).flat_map(|t| self.slots(system, t)) {
                let place = Place { variable: self.variable, system, results, entity, at };
                values.push(place.total(|cell, sign| {
                    sign * value.map_or_else(|| cell.get(column), |value| value(cell))
                }));
            }
        }
    }
}

/// Where one value of a table is.
pub(crate) struct Place<'a> {
    pub variable: &'a Variable,
    pub system: &'a System<'a>,
    pub results: &'a Results,
    pub entity: &'a Entity,
    pub at: At,
}

impl Place<'_> {
    fn sum(&self, term: impl Fn(Cell, f64) -> f64) -> f64 {
        let Self { system, results, at, .. } = *self;
        let members = self.entity.members(self.variable.column.source()).iter();
        members.fold(0.0, |sum, &(row, sign)| sum + term(Cell { system, results, row, at }, sign))
    }

    /// The sum of `term` over the entity's rows, in the variable's unit.
    fn total(&self, term: impl Fn(Cell, f64) -> f64) -> f64 {
        let sum = self.sum(term);
        match self.variable.whole.map(|whole| self.sum(|cell, _| whole(cell))) {
            Some(whole) if whole > 0.0 => 100.0 * (sum / whole),
            Some(_) => 0.0,
            None if self.variable.blocks == Blocks::Share => sum * self.system.share(self.at),
            None => sum,
        }
    }

    /// Lower and upper; they are the same in every scenario.
    pub fn limits(&self) -> [f64; 2] {
        let Some(limits) = self.variable.limits else {
            return [f64::NEG_INFINITY, f64::INFINITY];
        };
        // Against its pair, a line's upper limit is the pair's lower.
        [0, 1].map(|side| {
            self.total(|cell, sign| sign * limits(cell)[if sign < 0.0 { 1 - side } else { side }])
        })
    }
}
