//! The tables of variables, and of their statistics.

use crate::file::{Folder, Kind, Table};
use crate::grid::{Grid, Place};
use crate::levels::{At, Entity, Level, System};
use crate::results::Results;
use crate::spool::Spool;
use crate::{Error, statistics};

/// A run whose scenarios have all been read.
pub(crate) struct Run<'a> {
    pub system: &'a System<'a>,
    /// Of any scenario, for the limits.
    pub results: &'a Results,
    /// The `cenario` of each row of `spool`.
    pub numbers: Vec<i64>,
    /// The values of all the grids, side by side.
    pub spool: Spool,
}

/// The columns of a variable's table, where `cenario` is a number, or of a table of statistics.
fn columns(level: Level, scenario: Kind) -> Vec<(&'static str, Kind)> {
    let variable = (scenario == Kind::Text).then_some(("variavel", Kind::Text));
    let codes = level.columns().iter().map(|&name| (name, Kind::Whole));
    let rest = [
        ("estagio", Kind::Whole),
        ("data_inicio", Kind::Time),
        ("data_fim", Kind::Time),
        ("cenario", scenario),
        ("patamar", Kind::Whole),
        ("duracao_patamar", Kind::Real),
        ("valor", Kind::Real),
        ("limite_inferior", Kind::Real),
        ("limite_superior", Kind::Real),
    ];
    variable.into_iter().chain(codes).chain(rest).collect()
}

impl Run<'_> {
    /// `grids` are in the spool's order, which is level by level.
    pub fn write(
        &mut self,
        grids: &[Grid],
        folder: &mut Folder,
        go_on: &mut dyn FnMut() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (system, mut column) = (self.system, 0);
        for grids in grids.chunk_by(|a, b| a.level == b.level) {
            let level = grids[0].level;
            let mut summary = folder.create(level.statistics_key(), &columns(level, Kind::Text))?;
            for grid in grids {
                let key = grid.variable.key_at(level);
                let mut table = folder.create(key, &columns(level, Kind::Whole))?;
                for entity in system.entities(level) {
                    for t in 0..system.horizon.months {
                        go_on()?;
                        column +=
                            self.month(grid, (entity, t), column, [&mut table, &mut summary])?;
                    }
                }
                table.close()?;
            }
            summary.close()?;
        }
        Ok(())
    }

    /// Writes one month of one entity, whose values start at the spool's column `first`, and
    /// returns how many columns it has.
    fn month(
        &mut self,
        grid: &Grid,
        (entity, t): (&Entity, usize),
        first: usize,
        [table, summary]: [&mut Table; 2],
    ) -> Result<usize, Error> {
        let Self { system, results, .. } = *self;
        let variable = grid.variable;
        let limits = |at| Place { variable, system, results, entity, at }.limits();
        let slots = Vec::from_iter(grid.slots(system, t).map(|at| (at, limits(at))));
        self.spool.load(first..first + slots.len())?;
        let stage = crate::legend::stage(system.horizon, t);
        let before_scenario = |table: &mut Table| {
            table.wholes(&entity.codes).wholes(&stage);
        };
        let after_scenario = |table: &mut Table, &(at, [low, high]): &(At, [f64; 2]), value| {
            let hours = system.horizon.hours[t] * system.share(at);
            table.wholes(&[at.slot() as i64]).reals(&[hours, value, low, high]).end_row()
        };
        for (row, &number) in self.numbers.iter().enumerate() {
            for (column, slot) in (first..).zip(&slots) {
                before_scenario(table);
                after_scenario(table.wholes(&[number]), slot, self.spool.get(row, column))?;
            }
        }
        let figures = Vec::from_iter((first..first + slots.len()).map(|column| {
            let rows = 0..self.numbers.len();
            statistics::of(&mut Vec::from_iter(rows.map(|row| self.spool.get(row, column))))
        }));
        for (place, name) in statistics::NAMES.into_iter().enumerate() {
            for (slot, figures) in slots.iter().zip(&figures) {
                before_scenario(summary.text(variable.key));
                after_scenario(summary.text(name), slot, figures[place])?;
            }
        }
        Ok(slots.len())
    }
}
