//! The tables of a case, as written. Units: hm³, m³/s, m, MW (monthly mean), money per MWh.

use crate::fields::row;
use crate::{Block, BySubsystem, Change, DemandPart, Month, Ree, ReePlant, Risk};

const NONE: f64 = f64::INFINITY;

/// Everything that a case says, not yet validated. [`Case::new`](crate::Case::new) checks it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CaseData {
    /// `case.toml`.
    pub settings: Settings,
    /// `[penalties]` of `case.toml`.
    pub penalties: Penalties,
    /// `subsystems.csv`.
    pub subsystems: Vec<Subsystem>,
    /// `hydro.csv`.
    pub hydro: Vec<Hydro>,
    /// `tailrace.csv`.
    pub tailrace: Vec<TailraceSegment>,
    /// `thermal.csv`.
    pub thermal: Vec<Thermal>,
    /// `lines.csv`.
    pub lines: Vec<Line>,
    /// `constraints.csv`.
    pub constraints: Vec<Constraint>,
    /// `constraint_terms.csv`.
    pub constraint_terms: Vec<ConstraintTerm>,
    /// `demand.csv`: a column per subsystem, MW.
    pub demand: Series,
    /// `inflows.csv`: a column per hydro plant, natural (total) inflow in m³/s.
    pub inflows: Series,
    /// `changes.csv`; later rows win.
    pub changes: Vec<Change>,
    /// `recent_inflows.csv`: like `inflows`, for up to twelve months just before the start.
    pub recent_inflows: Series,
    /// `blocks.csv`: each month's load blocks, for a run that asks for them.
    pub blocks: BySubsystem<Block>,
    /// `demand_parts.csv`: the load and generation behind the demand, for what-ifs.
    pub demand_parts: BySubsystem<DemandPart>,
    /// `rees.csv`.
    pub rees: Vec<Ree>,
    /// `ree_plants.csv`.
    pub ree_plants: Vec<ReePlant>,
}

impl CaseData {
    /// A case of `months` months from `start`, with empty tables.
    pub fn new(name: impl Into<String>, start: Month, months: usize) -> Self {
        Self {
            settings: Settings {
                name: name.into(),
                source: String::new(),
                start,
                months,
                inflow_start: None,
                annual_discount_rate: 0.0,
                hours_per_month: None,
                post_study_years: 0,
                risk: Risk::NEUTRAL,
                lost: Vec::new(),
                what_ifs: Vec::new(),
            },
            penalties: Penalties::default(),
            subsystems: Vec::new(),
            hydro: Vec::new(),
            tailrace: Vec::new(),
            thermal: Vec::new(),
            lines: Vec::new(),
            constraints: Vec::new(),
            constraint_terms: Vec::new(),
            demand: Series::new(start),
            inflows: Series::new(start),
            changes: Vec::new(),
            recent_inflows: Series::new(start),
            blocks: BySubsystem::default(),
            demand_parts: BySubsystem::default(),
            rees: Vec::new(),
            ree_plants: Vec::new(),
        }
    }
}

/// The settings of `case.toml`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The title shown in reports.
    pub name: String,
    /// Where the figures come from, and their credit; may be empty.
    pub source: String,
    /// The first month of the study.
    pub start: Month,
    /// Its length.
    pub months: usize,
    /// The month of the inflow record that plays the first month; `start` if absent.
    pub inflow_start: Option<Month>,
    /// 0.12 is 12% a year.
    pub annual_discount_rate: f64,
    /// The length of every month; its calendar hours if absent.
    pub hours_per_month: Option<f64>,
    /// Years that a plan adds after the study. `solve` and `study` ignore them.
    pub post_study_years: usize,
    /// `[risk]`: the aversion under which a plan draws its inflows.
    pub risk: Risk,
    /// What the case lacks of the deck that it came from. Each entry is one of its warnings.
    pub lost: Vec<String>,
    /// The what-ifs that the tables already hold, for summaries to list.
    pub what_ifs: Vec<String>,
}

impl Settings {
    /// Between the entries of `lost` and of `what_ifs`, which a file holds as one text.
    pub(crate) const LIST_SEPARATOR: &str = " | ";
}

/// Named columns of consecutive months. NaN marks a hole, which is an error if it is studied.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Series {
    /// The month of each column's first value.
    pub first: Month,
    /// Each column's name and values.
    pub columns: Vec<(String, Vec<f64>)>,
}

impl Series {
    /// No columns yet.
    pub fn new(first: Month) -> Self {
        Self { first, columns: Vec::new() }
    }

    /// The length of its longest column.
    pub fn months(&self) -> usize {
        self.columns.iter().map(|column| column.1.len()).max().unwrap_or(0)
    }
}

impl PartialEq for Series {
    /// Holes equal holes.
    fn eq(&self, other: &Self) -> bool {
        let same = |a: &f64, b: &f64| a == b || (a.is_nan() && b.is_nan());
        self.first == other.first
            && self.columns.len() == other.columns.len()
            && self.columns.iter().zip(&other.columns).all(|((name, a), (other_name, b))| {
                name == other_name && a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
            })
    }
}

row! {
    /// Prices that make limits soft. Infinite, the default, leaves a limit hard.
    Penalties {
        text {}
        numbers {
            /// Per hm³ not released.
            min_outflow = NONE,
            /// Per hm³ not withdrawn.
            withdrawal = NONE,
            /// Per hm³ missing at the end.
            min_final_volume = NONE,
            /// Per hm³ missing, each month.
            operating_min_volume = NONE,
            /// Per hm³ not turbined.
            operating_min_turbined = NONE,
            /// Per hm³ turbined in excess.
            operating_max_turbined = NONE,
            /// Per hm³ released in excess.
            max_outflow = NONE,
            /// Per MWh of hydro generation missing.
            min_generation = NONE,
            /// Per MWh generated beyond the demand.
            surplus = NONE,
        }
        arrays {}
    }
}

row! {
    /// A node of the grid, with its own demand and price.
    Subsystem {
        text {
            /// Unique among subsystems.
            name: String = String::new(),
            /// Its number in a NEWAVE deck.
            code: Option<u32> = None,
        }
        numbers {
            /// Linear cost of unserved energy.
            deficit_cost_1 = 0.0,
            /// Quadratic cost of unserved energy, per MWh per MW.
            deficit_cost_2 = 0.0,
        }
        arrays {
            /// Each deficit tier's share of the demand. All zero: the quadratic above applies.
            tier_depth = ["tier_depth_1", "tier_depth_2", "tier_depth_3", "tier_depth_4"],
            /// Each deficit tier's cost.
            tier_cost = ["tier_cost_1", "tier_cost_2", "tier_cost_3", "tier_cost_4"],
        }
    }
}

row! {
    /// A hydro plant, or a lake without machines.
    Hydro {
        text {
            /// Unique among hydro plants.
            name: String = String::new(),
            /// Where its power enters the grid.
            subsystem: String = String::new(),
            /// The plant that receives its outflow.
            downstream: Option<String> = None,
            /// How `loss` reduces the gross head.
            loss_kind: LossKind = LossKind::Constant,
            /// If false, the tailrace level follows the turbined flow alone.
            spill_raises_tailrace: bool = true,
            /// The plant whose lake its diversion channel leads to.
            diversion_to: Option<String> = None,
            /// Its number in a NEWAVE deck.
            code: Option<u32> = None,
        }
        numbers {
            /// Lowest end-of-month volume; useful volume is counted from here.
            min_volume = 0.0,
            /// Highest end-of-month volume.
            max_volume = 0.0,
            /// Volume before the first month; it may lie outside that month's limits.
            initial_volume = 0.0,
            /// Floor on the last month's volume; hard or priced.
            min_final_volume = 0.0,
            /// Lowest turbined flow; always hard.
            min_turbined = 0.0,
            /// Highest turbined flow; always hard.
            max_turbined = 0.0,
            /// Highest spill; always hard.
            max_spill = NONE,
            /// Floor on turbined flow plus spill; hard or priced.
            min_outflow = 0.0,
            /// Flow taken out of the lake, negative if returned to it; hard or priced.
            withdrawal = 0.0,
            /// Highest generation; always hard.
            max_generation = NONE,
            /// MW per m³/s per m of net head.
            productivity = 0.0,
            /// Hydraulic loss, in the unit of `loss_kind`.
            loss = 0.0,
            /// Floor on the end-of-month volume; hard or priced.
            operating_min_volume = 0.0,
            /// Floor on the turbined flow; hard or priced.
            operating_min_turbined = 0.0,
            /// Cap on the turbined flow; hard or priced.
            operating_max_turbined = NONE,
            /// Cap on turbined flow plus spill; hard or priced.
            max_outflow = NONE,
            /// Floor on generation; hard or priced.
            min_generation = 0.0,
            /// This plant's price, in place of the case's.
            min_outflow_penalty = NONE,
            /// This plant's price, in place of the case's.
            withdrawal_penalty = NONE,
            /// This plant's price, in place of the case's.
            min_final_volume_penalty = NONE,
            /// This plant's price, in place of the case's.
            operating_min_volume_penalty = NONE,
            /// This plant's price, in place of the case's.
            operating_min_turbined_penalty = NONE,
            /// This plant's price, in place of the case's.
            operating_max_turbined_penalty = NONE,
            /// This plant's price, in place of the case's.
            max_outflow_penalty = NONE,
            /// This plant's price, in place of the case's.
            min_generation_penalty = NONE,
        }
        arrays {
            /// Lake level from volume: polynomial coefficients, constant first.
            forebay = ["forebay_0", "forebay_1", "forebay_2", "forebay_3", "forebay_4"],
            /// Tailrace level from outflow; unused if the plant has rows in `tailrace.csv`.
            tailrace = ["tailrace_0", "tailrace_1", "tailrace_2", "tailrace_3", "tailrace_4"],
            /// Lake area in km² from the lake's level.
            area = ["area_0", "area_1", "area_2", "area_3", "area_4"],
            /// Net evaporation in mm, January to December; may be negative.
            evaporation = [
                "evaporation_1", "evaporation_2", "evaporation_3", "evaporation_4",
                "evaporation_5", "evaporation_6", "evaporation_7", "evaporation_8",
                "evaporation_9", "evaporation_10", "evaporation_11", "evaporation_12"
            ],
        }
        later {
            /// Highest flow from its lake into the diversion channel, past turbines and spillway.
            max_diversion = 0.0,
        }
    }
}

/// How a plant's `loss` turns gross head into net head (Kleina 2012, equation 32).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LossKind {
    /// gross − loss.
    Constant,
    /// gross · (1 − loss).
    Fraction,
    /// gross − loss · turbined².
    Quadratic,
}

/// One piece of one tailrace curve. A plant's rows with the same `downstream_level` are one curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TailraceSegment {
    /// The hydro plant.
    pub name: String,
    /// The level of the lake below for which the curve holds; unused if the plant has one curve.
    pub downstream_level: f64,
    /// Where the piece begins: 0, or where the one before ends.
    pub from_flow: f64,
    /// Where it ends; the last may be infinite. The level is held flat past a finite last end.
    pub to_flow: f64,
    /// Level from the flow itself (not from flow − `from_flow`), constant first.
    pub coefficients: [f64; 5],
}

impl Default for TailraceSegment {
    fn default() -> Self {
        Self {
            name: String::new(),
            downstream_level: 0.0,
            from_flow: 0.0,
            to_flow: NONE,
            coefficients: [0.0; 5],
        }
    }
}

row! {
    /// A thermal plant.
    Thermal {
        text {
            /// Unique among thermal plants.
            name: String = String::new(),
            /// Where its power enters the grid.
            subsystem: String = String::new(),
            /// Its number in a NEWAVE deck.
            code: Option<u32> = None,
        }
        numbers {
            /// Lowest generation.
            min_generation = 0.0,
            /// Highest generation.
            max_generation = 0.0,
            /// Per hour, whatever it generates.
            cost_0 = 0.0,
            /// Per MWh.
            cost_1 = 0.0,
            /// Per MWh per MW.
            cost_2 = 0.0,
            /// Output decided beforehand, as for LNG; held within the plant's limits.
            committed_generation = NONE,
        }
        arrays {}
    }
}

row! {
    /// A transmission line; a negative flow runs from `to` to `from`.
    Line {
        text {
            /// Unique among lines.
            name: String = String::new(),
            /// The subsystem that a positive flow leaves.
            from: String = String::new(),
            /// The subsystem that a positive flow enters.
            to: String = String::new(),
        }
        numbers {
            /// Lowest flow.
            min_flow = 0.0,
            /// Highest flow.
            max_flow = 0.0,
        }
        arrays {}
    }
}

row! {
    /// Limits on a weighted sum, in every month.
    Constraint {
        text {
            /// Unique among constraints.
            name: String = String::new(),
            /// For a sum of volumes: the calendar month, 1 to 12, in which the worst violation of the
            /// twelve months up to it is charged, once. If absent, every month's is charged.
            charge_month: Option<u32> = None,
        }
        numbers {
            /// Floor on the sum.
            min = -NONE,
            /// Cap on the sum.
            max = NONE,
            /// Price of one unit of violation for one hour (per MWh, for MW and MW-months);
            /// infinite leaves the limits hard.
            penalty = NONE,
        }
        arrays {}
    }
}

/// One term of a [`Constraint`]'s sum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ConstraintTerm {
    /// The constraint.
    pub constraint: String,
    /// What is summed.
    pub quantity: Quantity,
    /// The hydro plant, thermal plant or line that has the quantity.
    pub name: String,
    /// Its coefficient.
    pub weight: f64,
}

impl ConstraintTerm {
    /// `weight` times the `quantity` of `name`, in the sum of `constraint`.
    pub fn new(
        constraint: impl Into<String>,
        quantity: Quantity,
        name: impl Into<String>,
        weight: f64,
    ) -> Self {
        Self { constraint: constraint.into(), quantity, name: name.into(), weight }
    }
}

/// What a [`ConstraintTerm`] measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// A hydro plant's generation, MW.
    Generation,
    /// A line's signed flow, MW.
    Flow,
    /// A lake's end-of-month volume above that month's `min_volume`, hm³.
    UsefulVolume,
    /// The energy of that useful volume down the whole cascade, MW-months.
    StoredEnergy,
    /// A thermal plant's generation, MW.
    ThermalGeneration,
    /// A hydro plant's turbined flow, m³/s.
    Turbined,
    /// A hydro plant's spill, m³/s.
    Spill,
    /// The flow into a hydro plant's diversion channel, m³/s.
    Diversion,
}
