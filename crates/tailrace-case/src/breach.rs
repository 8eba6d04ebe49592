//! The limits that results name when they are broken.

use serde::{Deserialize, Serialize};

/// A limit that a schedule may break at a price, or that an infeasible case cannot meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// `min_outflow`, m³/s.
    MinOutflow,
    /// `withdrawal`, which also stands for a negative incremental inflow, m³/s.
    Withdrawal,
    /// `min_final_volume`, hm³.
    MinFinalVolume,
    /// `operating_min_volume`, hm³.
    OperatingMinVolume,
    /// `operating_min_turbined`, m³/s.
    OperatingMinTurbined,
    /// `operating_max_turbined`, m³/s.
    OperatingMaxTurbined,
    /// `max_outflow`, m³/s.
    MaxOutflow,
    /// A hydro plant's `min_generation`, MW.
    MinGeneration,
    /// Power that a subsystem can neither use nor export, MW.
    Surplus,
    /// A constraint's `min`, in the unit of its sum.
    ConstraintMin,
    /// A constraint's `max`, in the unit of its sum.
    ConstraintMax,
    /// `min_volume`, hm³; never priced.
    MinVolume,
    /// `min_turbined`, m³/s; never priced.
    MinTurbined,
    /// `max_spill`, m³/s; never priced.
    MaxSpill,
    /// A hydro plant's `max_generation`, MW; never priced.
    MaxGeneration,
    /// Power that a subsystem must export and does not have, MW; never priced.
    Supply,
}

impl Limit {
    /// The limit's name in files and tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::MinOutflow => "min_outflow",
            Self::Withdrawal => "withdrawal",
            Self::MinFinalVolume => "min_final_volume",
            Self::OperatingMinVolume => "operating_min_volume",
            Self::OperatingMinTurbined => "operating_min_turbined",
            Self::OperatingMaxTurbined => "operating_max_turbined",
            Self::MaxOutflow => "max_outflow",
            Self::MinGeneration => "min_generation",
            Self::Surplus => "surplus",
            Self::ConstraintMin => "constraint_min",
            Self::ConstraintMax => "constraint_max",
            Self::MinVolume => "min_volume",
            Self::MinTurbined => "min_turbined",
            Self::MaxSpill => "max_spill",
            Self::MaxGeneration => "max_generation",
            Self::Supply => "supply",
        }
    }

    /// The unit of an amount by which it is broken.
    pub fn unit(self) -> &'static str {
        match self {
            Self::MinFinalVolume | Self::OperatingMinVolume | Self::MinVolume => "hm³",
            Self::MinGeneration | Self::MaxGeneration | Self::Surplus | Self::Supply => "MW",
            Self::ConstraintMin | Self::ConstraintMax => "units of the sum",
            _ => "m³/s",
        }
    }
}
