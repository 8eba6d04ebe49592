//! The dispatch as a scaled nonlinear program, laid out for SIMD across months.
//!
//! Variables come in four kinds, by how the Newton system treats them: a [`Lake`]'s volume joins
//! months; a [`Plant`]'s flows are nonlinear and local; a [`Link`]'s flow joins rows of one month;
//! a [`Singleton`] (thermal output, deficit, slack, shortfall) appears in one row only.
//!
//! The first rows are *shared*: water balances, energy balances and constraints on sums. The rest are
//! *local* to one plant: its limits. A *node* vector has a pack for each shared row and, for each
//! lake, one for the volume before each run of months followed by one per month. A *pack* is eight
//! months, one in each SIMD lane.
//!
//! Each load block has its own plants, links, singletons, energy balances and limits; the lakes and the
//! water balances are the month's. A block's variables and rows are its flows and powers times its
//! share of the month. So they add up to monthly means and cost what a month's would, and the shares
//! appear only in bounds, constants and the production function.

mod builder;
mod calendar;
mod constraints;
mod decisions;
mod evaluate;
mod gradient;
mod grid;
mod hydro;
mod plant;
mod production;
mod stages;
mod start;
mod tangent;
mod units;
mod yearly;

pub(crate) use builder::Purpose;
pub(crate) use calendar::{Calendar, Span};
pub(crate) use decisions::snap;
pub(crate) use evaluate::{gather, scatter};
pub(crate) use gradient::ByMeasure;
pub(crate) use stages::{FutureCost, Opening};
pub(crate) use start::Memory;
use tailrace_case::Limit;
use tailrace_ipm::Problem;
use tailrace_sparse::{LANES, Lanes, vectorize};
pub(crate) use units::Units;

use crate::limits::Measure;
use crate::physics::Tailrace;

pub(crate) struct Model<'a> {
    pub calendar: Calendar,
    pub units: Units,
    pub lower: Vec<Lanes>,
    pub upper: Vec<Lanes>,
    /// Each row's constant term.
    pub constant: Vec<Lanes>,
    /// Each row's lanes that are in force; the others are identically zero.
    pub active: Vec<u8>,
    /// The user's units in one of each row's.
    pub row_units: Vec<f64>,
    pub shared_rows: usize,
    pub lakes: Vec<Lake>,
    /// For each hydro plant in turn, one for each block.
    pub plants: Vec<Plant<'a>>,
    pub links: Vec<Link>,
    /// The last variables, one pack each.
    pub singletons: Vec<Singleton>,
    /// Cost coefficients of the singletons; those past the end of a list are zero.
    pub linear_cost: Vec<Lanes>,
    pub quadratic_cost: Vec<Lanes>,
    pub fixed_cost: f64,
    /// In the later months of a plan: the volumes that they start from, as variables.
    pub opening: Option<Opening>,
    /// In the first month of a plan: what the volumes that it leaves will cost.
    pub future: Option<FutureCost>,
    /// A node vector to work in.
    pub nodes: Vec<Lanes>,
    /// Every series of variables, and of rows, with its meaning.
    pub variables: Vec<(Key, Span)>,
    pub rows: Vec<(Key, Span)>,
}

/// A series' role, and the row of the case's table that it belongs to.
pub(crate) type Key = (Role, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// Counted from the lake's lowest `min_volume`.
    Volume,
    Turbined,
    Spill,
    /// Into a plant's diversion channel.
    Diverted,
    Flow,
    /// Counted from the month's lowest output.
    Thermal,
    /// Of this tier.
    Deficit(usize),
    /// The margin to a limit; as a row, the limit itself.
    Slack(Limit),
    /// The amount by which a limit is broken.
    Shortfall(Limit),
    /// A constraint's worst shortfall so far in its year; as a row, what carries it to the next month.
    Worst,
    /// What a month adds to that.
    Worsening,
    Water,
    Energy,
}

/// A coefficient on the series of nodes that begins at `first`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub first: usize,
    pub coefficient: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Singleton {
    pub row: usize,
    pub coefficient: f64,
}

pub(crate) struct Link {
    pub variable: usize,
    pub terms: Vec<Term>,
    /// By pack, its linear and quadratic cost; empty if it has none.
    pub cost: Vec<[Lanes; 2]>,
}

/// The value for pack `k` of a list that has one entry if it is the same for all packs.
#[inline(always)]
pub(crate) fn for_pack<T>(list: &[T], k: usize) -> &T {
    &list[k.min(list.len() - 1)]
}

/// A reservoir whose volume can change, or another part of the [state](crate::state) that is carried
/// from month to month like one.
#[derive(Default)]
pub(crate) struct Lake {
    /// Its place in the state: for a reservoir, its row in the case's table.
    pub plant: usize,
    pub variable: usize,
    /// The node of the volume before pack 0; pack k's is `node` + 1 + k.
    pub node: usize,
    pub water_row: usize,
    /// hm³ at zero, and in one unit, of the variable.
    pub origin: f64,
    pub scale: f64,
    pub initial: f64,
    /// The water balance's coefficient on the change of volume.
    pub storage: Vec<Lanes>,
    /// The share of the volume before each month that is carried into it; empty if all is.
    pub carried: Vec<Lanes>,
    pub forebay: Vec<[Lanes; 5]>,
    /// Empty if it does not evaporate.
    pub area: Vec<[Lanes; 5]>,
    /// The water balance's coefficient on the area.
    pub evaporation_rate: Vec<Lanes>,
    /// Shared rows that hold the volume, with their coefficients.
    pub sums: Vec<(usize, Vec<Lanes>)>,
    /// Local rows, each with coefficient one.
    pub floors: Vec<Span>,
    /// The level and its two derivatives in the sum of the month's two volumes.
    pub level: Vec<[Lanes; 3]>,
    /// The two derivatives of evaporation in that sum.
    pub evaporation: Vec<[Lanes; 2]>,
}

/// A water level that a plant's head depends on.
pub(crate) enum Level {
    Fixed(Vec<Lanes>),
    Lake(usize),
}

/// One of a plant's limits: a local row.
#[derive(Clone, Copy)]
pub(crate) struct LimitRow {
    pub first: usize,
    pub measure: Measure,
    pub coefficient: f64,
}

/// The coefficients of generation = turbined·(`per_head`·gross − `loss` − `friction`·turbined²), with
/// the flow and the generation scaled.
#[derive(Clone, Copy)]
pub(crate) struct Machines {
    pub per_head: Lanes,
    pub loss: Lanes,
    pub friction: Lanes,
    /// m³/s, while the block lasts, in one unit of flow.
    pub flow: Lanes,
}

/// The tailrace of a plant.
pub(crate) enum Channel<'a> {
    Steady(&'a Tailrace),
    /// A polynomial with dated changes: by pack, its coefficients and the flow at its peak.
    Dated(Vec<([Lanes; 5], Lanes)>),
}

pub(crate) struct Plant<'a> {
    pub turbined: usize,
    pub spill: usize,
    /// m³/s over the whole month in one unit of those.
    pub flow_scale: f64,
    /// Where turbined + spill goes: its own water balance, the one below and the sums that hold it.
    pub outflow: Vec<Term>,
    /// The sums that weigh the turbined flow otherwise than the spill, with the difference.
    pub turbines: Vec<Term>,
    /// Where generation goes: its energy balance and the sums that hold it.
    pub power: Vec<Term>,
    pub limits: Vec<LimitRow>,
    pub forebay: Level,
    pub below: Option<Level>,
    /// The first nodes of the lakes among those two levels.
    pub lake_nodes: Vec<usize>,
    pub spill_raises_tailrace: bool,
    pub machines: Vec<Machines>,
    pub channel: Channel<'a>,
    /// By pack, generation's derivatives in: turbined, spill, then each lake.
    pub slopes: Vec<Lanes>,
    /// By pack, its second derivatives in: (turbined, turbined), (turbined, spill), (spill, spill),
    /// then for each lake (turbined, lake), (spill, lake), (lake, lake).
    pub curvatures: Vec<Lanes>,
    /// The tailrace's kinks, and what is expected of them by pack.
    pub kinks: usize,
    pub expected: Vec<production::Expected>,
    /// The least curvature that the Hessian takes from a rounded kink in the level below: zero, or −∞
    /// for the exact one.
    pub least_bend: f64,
}

impl Model<'_> {
    pub fn first_singleton(&self) -> usize {
        self.lower.len() - self.singletons.len()
    }
}

impl Lake {
    /// Copies the lake's variables to its nodes; `before` precedes the first month.
    #[inline(always)]
    pub fn spread(&self, x: &[Lanes], before: f64, nodes: &mut [Lanes]) {
        let own = &x[self.variable..][..self.storage.len()];
        let ends = own[own.len() - 1].0;
        nodes[self.node].0[0] = before;
        nodes[self.node].0[1..].copy_from_slice(&ends[..LANES - 1]);
        nodes[self.node + 1..][..own.len()].copy_from_slice(own);
    }
}

impl Problem for Model<'_> {
    fn limits(&self) -> (&[Lanes], &[Lanes]) {
        (&self.lower, &self.upper)
    }

    fn row_units(&self) -> &[f64] {
        &self.row_units
    }

    fn evaluate(&mut self, x: &[Lanes], curvature: bool, constraints: &mut [Lanes]) -> f64 {
        vectorize!(simd => evaluate::evaluate(simd, self, x, curvature, constraints))
    }

    fn gradient(&mut self, x: &[Lanes], cost_weight: f64, y: &[Lanes], out: &mut [Lanes]) {
        vectorize!(simd => gradient::gradient(simd, self, (x, y), cost_weight, out));
    }

    fn add_jacobian_product(&mut self, dx: &[Lanes], rows: &mut [Lanes]) {
        vectorize!(simd => tangent::add_jacobian_product(simd, self, dx, rows));
    }
}
