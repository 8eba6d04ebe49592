//! The variables of the layout: their names, and how each comes from the results.

use tailrace_case::Monthly;

use crate::levels::Level::{Hydro, Pair, Ree, Subsystem, Thermal};
use crate::levels::{At, Level, System};
use crate::results::{Column, Results};

/// One row of a result table in one month or block.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub system: &'a System<'a>,
    pub results: &'a Results,
    pub row: usize,
    pub at: At,
}

impl Cell<'_> {
    pub fn get(self, column: Column) -> f64 {
        self.results.get(column, self.row, self.at)
    }

    fn limit(self, limit: &Monthly) -> f64 {
        let of = |at: At| at.block.map_or(limit.at(at.t), |block| limit.in_block(at.t, block));
        self.system.mean(self.at, of)
    }

    fn hydro(&self) -> &tailrace_case::Hydro<Monthly> {
        &self.system.horizon.hydro[self.row]
    }

    fn volume_limits(self) -> [f64; 2] {
        [&self.hydro().min_volume, &self.hydro().max_volume].map(|limit| limit.at(self.at.t))
    }

    /// In millions, in money of that month.
    fn thermal_cost(self) -> f64 {
        let horizon = self.system.horizon;
        let plant = &horizon.thermal[self.row];
        let hourly = self.system.mean(self.at, |at| {
            let cell = Cell { at, ..self };
            let [fixed, linear, square] =
                [&plant.cost_0, &plant.cost_1, &plant.cost_2].map(|cost| cell.limit(cost));
            let generation = cell.get(Column::ThermalGeneration);
            fixed + (linear + square * generation) * generation
        });
        hourly * horizon.hours[self.at.t] / 1e6
    }
}

/// What a variable has for a load block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Blocks {
    /// No row.
    None,
    /// Its value there.
    Own,
    /// That value times the block's share, so that the blocks sum to the month.
    Share,
}

/// A variable. An area's value and limits are the sums over its rows.
pub(crate) struct Variable {
    pub key: &'static str,
    /// Short and long, as sintetizador-newave has them.
    pub names: [&'static str; 2],
    pub unit: &'static str,
    pub levels: &'static [Level],
    pub blocks: Blocks,
    /// The column that it is, or is made from.
    pub column: Column,
    /// Its value, if it is not the column's.
    pub value: Option<fn(Cell) -> f64>,
    /// The limits that are always hard.
    pub limits: Option<fn(Cell) -> [f64; 2]>,
    /// What it is a percentage of.
    pub whole: Option<fn(Cell) -> f64>,
}

impl Variable {
    const fn new(
        [key, short, long, unit]: [&'static str; 4],
        levels: &'static [Level],
        column: Column,
        blocks: Blocks,
    ) -> Self {
        let names = [short, long];
        Self { key, names, unit, levels, blocks, column, value: None, limits: None, whole: None }
    }

    const fn within(self, limits: fn(Cell) -> [f64; 2]) -> Self {
        Self { limits: Some(limits), ..self }
    }

    const fn valued(self, value: fn(Cell) -> f64) -> Self {
        Self { value: Some(value), ..self }
    }

    const fn percent_of(self, whole: fn(Cell) -> f64) -> Self {
        Self { whole: Some(whole), ..self }
    }

    /// Such as `CMO_SBM`.
    pub fn key_at(&self, level: Level) -> String {
        format!("{}_{}", self.key, level.key())
    }
}

const AREAS: &[Level] = &[Subsystem, Level::System];
const RESERVOIRS: &[Level] = &[Ree, Subsystem, Level::System];

/// In the order of their keys, which is that of the tables of statistics.
#[rustfmt::skip]
pub(crate) static VARIABLES: [Variable; 16] = [
    Variable::new(["CMO", "CMO", "Custo Marginal de Operação", "R$/MWh"], &[Subsystem], Column::MarginalCost, Blocks::Own),
    Variable::new(["CTER", "Custo de GT", "Custo de Geração Térmica", "10^6 R$"], AREAS, Column::ThermalGeneration, Blocks::None)
        .valued(|cell| cell.thermal_cost()),
    Variable::new(["DEF", "Déficit", "Déficit", "MWmes"], AREAS, Column::Deficit, Blocks::Share)
        .within(|_| [0.0, f64::INFINITY]),
    Variable::new(["EARMF", "EAR Final", "Energia Armazenada Absoluta Final", "MWmes"], RESERVOIRS, Column::Ear, Blocks::None)
        .within(|cell| [0.0, cell.get(Column::MaxEar)]),
    Variable::new(["EARPF", "EAR Percentual Final", "Energia Armazenada Percentual Final", "%"], RESERVOIRS, Column::Ear, Blocks::None)
        .within(|cell| [0.0, cell.get(Column::MaxEar)])
        .percent_of(|cell| cell.get(Column::MaxEar)),
    Variable::new(["ENAA", "ENA", "Energia Natural Afluente Absoluta", "MWmes"], RESERVOIRS, Column::Ena, Blocks::None),
    Variable::new(["GHID", "GH", "Geração Hidráulica", "MWmes"], &[Hydro, Ree, Subsystem, Level::System], Column::HydroGeneration, Blocks::Share)
        .within(|cell| [0.0, cell.limit(&cell.hydro().max_generation)]),
    Variable::new(["GTER", "GT", "Geração Térmica", "MWmes"], &[Thermal, Subsystem, Level::System], Column::ThermalGeneration, Blocks::Share)
        .within(|cell| {
            let plant = &cell.system.horizon.thermal[cell.row];
            [cell.limit(&plant.min_generation), cell.limit(&plant.max_generation)]
        }),
    Variable::new(["HLIQ", "Queda Líquida", "Queda Líquida", "m"], &[Hydro], Column::NetHead, Blocks::Own),
    Variable::new(["INT", "Intercâmbio", "Intercâmbio de Energia", "MWmes"], &[Pair], Column::Flow, Blocks::Share)
        .within(|cell| {
            let line = &cell.system.horizon.lines[cell.row];
            [cell.limit(&line.min_flow), cell.limit(&line.max_flow)]
        }),
    Variable::new(["MERL", "Mercado Líq.", "Mercado de Energia Líquido", "MWmes"], AREAS, Column::Demand, Blocks::Share),
    Variable::new(["QTUR", "Vazão TUR", "Vazão Turbinada", "m3/s"], &[Hydro], Column::Turbined, Blocks::Own)
        .within(|cell| [cell.limit(&cell.hydro().min_turbined), cell.limit(&cell.hydro().max_turbined)]),
    Variable::new(["QVER", "Vazão VER", "Vazão Vertida", "m3/s"], &[Hydro], Column::Spill, Blocks::Own)
        .within(|cell| [0.0, cell.limit(&cell.hydro().max_spill)]),
    Variable::new(["VAGUA", "VAGUA", "Valor da Água", "R$/hm3"], &[Hydro], Column::WaterValue, Blocks::None),
    Variable::new(["VARMF", "VAR Final", "Volume Armazenado Absoluto Final", "hm3"], &[Hydro], Column::Volume, Blocks::None)
        .within(|cell| cell.volume_limits()),
    Variable::new(["VARPF", "VAR Percentual Final", "Volume Armazenado Percentual Final", "%"], &[Hydro], Column::Volume, Blocks::None)
        .valued(|cell| cell.get(Column::Volume) - cell.volume_limits()[0])
        .within(|cell| cell.volume_limits().map(|limit| limit - cell.volume_limits()[0]))
        .percent_of(|cell| cell.system.energy.useful_volume(cell.row, cell.at.t)),
];
