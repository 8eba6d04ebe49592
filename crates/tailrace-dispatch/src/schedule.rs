//! What each plant, line and subsystem does. Every vector has one value a month.

use serde::{Deserialize, Serialize};
use tailrace_case::{Limit, Month};

/// A verified schedule. Rows are in the order of the case's tables.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Schedule {
    /// The hydro plants.
    pub hydro: Vec<HydroSchedule>,
    /// The thermal plants.
    pub thermal: Vec<ThermalSchedule>,
    /// The lines.
    pub lines: Vec<LineSchedule>,
    /// The subsystems.
    pub subsystems: Vec<SubsystemSchedule>,
    /// The constraints on weighted sums.
    pub constraints: Vec<ConstraintSchedule>,
    /// Each priced limit that is broken, by month.
    pub violations: Vec<Violation>,
    /// The load blocks, if it was solved with them. What differs by block is then, in the rows above,
    /// the mean weighted by share.
    #[serde(default)]
    pub blocks: Vec<BlockSchedule>,
    /// The equivalent energy reservoirs (REEs).
    #[serde(default)]
    pub rees: Vec<ReeSchedule>,
}

/// A load block's months.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BlockSchedule {
    /// The block.
    pub name: String,
    /// Of the month's hours. Where it is zero the month has no such block, and its values mean nothing.
    pub share: Vec<f64>,
    /// What happens during the block. Volumes, water values and all else that belongs to a whole month
    /// are repeated; violations, blocks, REEs, `ear` and `ena` are left empty.
    pub schedule: Schedule,
}

/// An equivalent energy reservoir's months.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReeSchedule {
    /// The REE.
    pub name: String,
    /// Stored energy at the end of the month as NEWAVE counts it, MW-months.
    pub ear: Vec<f64>,
    /// The same with every lake full.
    pub max_ear: Vec<f64>,
    /// Natural inflow energy, MW-months.
    pub ena: Vec<f64>,
    /// Its long-term mean for that calendar month.
    pub ena_mlt: Vec<f64>,
}

/// A hydro plant's months.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HydroSchedule {
    /// The plant.
    pub name: String,
    /// At the end of the month, hm³.
    pub volume: Vec<f64>,
    /// m³/s.
    pub turbined: Vec<f64>,
    /// m³/s.
    pub spill: Vec<f64>,
    /// MW.
    pub generation: Vec<f64>,
    /// Missing from `min_outflow`, m³/s.
    pub outflow_shortfall: Vec<f64>,
    /// Missing from `withdrawal`, m³/s.
    pub withdrawal_shortfall: Vec<f64>,
    /// Missing from `min_final_volume`, hm³; zero before the last month.
    pub final_volume_shortfall: Vec<f64>,
    /// What reaches the lake: incremental inflow plus the outflow of the plants just above and what
    /// channels divert to it, m³/s.
    pub inflow: Vec<f64>,
    /// m.
    pub net_head: Vec<f64>,
    /// What one more hm³ in this lake would save, in money of that month.
    pub water_value: Vec<f64>,
    /// Natural inflow less that of the plants just above, m³/s.
    pub incremental_inflow: Vec<f64>,
    /// As a flow, m³/s.
    pub evaporation: Vec<f64>,
    /// Of the useful volume at the end of the month, down the whole cascade, MW-months.
    pub stored_energy: Vec<f64>,
    /// Into its diversion channel, m³/s.
    #[serde(default)]
    pub diverted: Vec<f64>,
}

/// A thermal plant's months.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ThermalSchedule {
    /// The plant.
    pub name: String,
    /// MW.
    pub generation: Vec<f64>,
}

/// A line's months.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LineSchedule {
    /// The line.
    pub name: String,
    /// MW; negative from `to` to `from`.
    pub flow: Vec<f64>,
}

/// A subsystem's months.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SubsystemSchedule {
    /// The subsystem.
    pub name: String,
    /// MW.
    pub demand: Vec<f64>,
    /// Hydro generation, MW.
    pub hydro: Vec<f64>,
    /// Thermal generation, MW.
    pub thermal: Vec<f64>,
    /// Imports less exports, MW.
    pub net_import: Vec<f64>,
    /// Unserved demand, MW.
    pub deficit: Vec<f64>,
    /// Generation beyond the demand, MW.
    pub surplus: Vec<f64>,
    /// What one more MWh of demand would cost, in money of that month. Without load, the value of one
    /// more MWh delivered there.
    pub marginal_cost: Vec<f64>,
    /// In its lakes at the end of the month, MW-months.
    pub stored_energy: Vec<f64>,
    /// The same with every lake at that month's `max_volume`.
    pub max_stored_energy: Vec<f64>,
    /// Stored energy at the end of the month as NEWAVE counts it, MW-months.
    #[serde(default)]
    pub ear: Vec<f64>,
    /// The same with every lake full.
    #[serde(default)]
    pub max_ear: Vec<f64>,
    /// Natural inflow energy, MW-months.
    #[serde(default)]
    pub ena: Vec<f64>,
    /// Its long-term mean for that calendar month.
    #[serde(default)]
    pub ena_mlt: Vec<f64>,
}

/// A constraint's months.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConstraintSchedule {
    /// The constraint.
    pub name: String,
    /// Its weighted sum.
    pub value: Vec<f64>,
}

/// A priced limit broken in one month.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Violation {
    /// When.
    pub month: Month,
    /// The hydro plant, subsystem or constraint.
    pub name: String,
    /// Which limit.
    pub limit: Limit,
    /// By how much, in [`Limit::unit`].
    pub amount: f64,
    /// Its discounted penalty. For a constraint that is charged once a year, what this month adds to
    /// the year's worst.
    pub cost: f64,
    /// The load block, unless it is broken in the month as a whole.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<String>,
}
