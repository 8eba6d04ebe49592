//! Laying out a model's rows and variables.

use std::ops::Range;

use tailrace_case::Limit;
use tailrace_sparse::{Lanes, flat, flat_mut};

use super::hydro::flow_scale;
use super::{Calendar, Key, Link, Model, Role, Singleton, Span, Term, Units};
use crate::DeficitCost;
use crate::physics::Physics;
use crate::rules::Tranche;

/// Small plants and systems are solved to the same relative accuracy as a row of this size.
const LEAST_ROW_UNIT: f64 = 1000.0;
/// A narrower range, in the variable's scale, is rounding error. The variable is fixed, since the
/// barrier would give its two limits multipliers of 1e15 that take many steps to fade.
const LEAST_RANGE: f64 = 1e-12;

/// What a model is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The least cost.
    Dispatch,
    /// The same variables with no cost and no row that holds generation: the dissertation's start.
    LinearStart,
    /// The least violation of the hard limits, whatever it costs.
    Diagnosis,
}

/// A model under construction.
pub(super) struct Builder<'a> {
    pub physics: &'a Physics<'a>,
    pub purpose: Purpose,
    pub deficit_cost: DeficitCost,
    pub model: Model<'a>,
    /// By hydro plant, the m³/s in one unit of its flows.
    pub flow_scales: Vec<f64>,
    /// In the later months of a plan, the parts of the state that the first month decides.
    pub open_lakes: Option<&'a [usize]>,
    /// Upper limits and spans of the singletons, which come after all other variables.
    singleton_upper: Vec<Lanes>,
    singleton_spans: Vec<(Key, Span)>,
}

impl<'a> Model<'a> {
    pub fn new(physics: &'a Physics<'a>, purpose: Purpose, deficit_cost: DeficitCost) -> Self {
        Self::build(physics, purpose, deficit_cost, None)
    }

    /// The later months of a plan, whose first month decides the initial volumes of `open_lakes`.
    pub fn later_months(
        physics: &'a Physics<'a>,
        deficit_cost: DeficitCost,
        open_lakes: &'a [usize],
    ) -> Self {
        Self::build(physics, Purpose::Dispatch, deficit_cost, Some(open_lakes))
    }

    fn build(
        physics: &'a Physics<'a>,
        purpose: Purpose,
        deficit_cost: DeficitCost,
        open_lakes: Option<&'a [usize]>,
    ) -> Self {
        let horizon = physics.horizon;
        let calendar = Calendar::new(horizon.months);
        // Room for the usual number of series, so that nothing large is copied as it grows.
        let packs = |per_plant: usize, others: usize| {
            let series = per_plant * horizon.hydro.len() + others;
            Vec::with_capacity(calendar.packs * physics.blocks.len() * series)
        };
        let others = horizon.thermal.len() + horizon.lines.len() + 5 * horizon.subsystems.len();
        let model = Model {
            calendar,
            units: Units::of(horizon),
            lower: packs(9, others),
            upper: packs(9, others),
            constant: packs(4, others),
            active: Vec::new(),
            shared_rows: 0,
            lakes: Vec::new(),
            plants: Vec::new(),
            links: Vec::new(),
            singletons: Vec::new(),
            linear_cost: packs(6, others),
            quadratic_cost: Vec::new(),
            fixed_cost: 0.0,
            row_units: Vec::new(),
            opening: None,
            future: None,
            nodes: Vec::new(),
            variables: Vec::new(),
            rows: Vec::new(),
        };
        let (singleton_upper, singleton_spans) = (packs(6, others), Vec::new());
        let mut builder = Builder {
            physics,
            purpose,
            deficit_cost,
            model,
            flow_scales: (0..horizon.hydro.len()).map(|plant| flow_scale(physics, plant)).collect(),
            open_lakes,
            singleton_upper,
            singleton_spans,
        };
        let blocks = 0..physics.blocks.len();
        let energy: Vec<Vec<Span>> = blocks.map(|block| builder.add_subsystems(block)).collect();
        let sums = builder.add_constraints();
        for (block, energy) in energy.iter().enumerate() {
            builder.add_lines(block, energy, &sums);
            builder.add_constrained_thermal(block, energy, &sums);
        }
        let water = builder.add_water_balances();
        let yearly = builder.add_yearly_rows(&sums);
        builder.model.shared_rows = builder.model.constant.len();
        builder.add_hydro(&water, &energy, &sums);
        yearly.iter().for_each(|(constraint, row)| builder.add_worst(*constraint, row, &sums));
        if open_lakes.is_some() {
            builder.model.add_opening();
        }
        builder.finish()
    }
}

impl<'a> Builder<'a> {
    pub fn all_packs(&self) -> Range<usize> {
        0..self.model.calendar.packs
    }

    /// By month, the share of `block`; one for what is the whole month's.
    pub fn share(&self, block: Option<usize>) -> &'a [f64] {
        &self.physics.block(block).share
    }

    /// Adds rows of `block` in units of `scale`. `constant` is in the user's units, and absent in a month
    /// without the row.
    pub fn row(
        &mut self,
        (key, block): (Key, Option<usize>),
        packs: Range<usize>,
        scale: f64,
        constant: impl Fn(usize) -> Option<f64>,
    ) -> Span {
        let (share, model) = (self.share(block), &mut self.model);
        let span = Span { first: model.constant.len(), packs, scale, block };
        for k in span.packs.clone() {
            let (mut pack, mut active, mut least_share) = (Lanes::ZERO, 0, 1.0_f64);
            for (lane, t) in model.calendar.months_of(k).enumerate() {
                if let Some(value) = constant(t).filter(|_| share[t] > 0.0) {
                    (pack.0[lane], active) = (share[t] * value / scale, active | 1 << lane);
                    least_share = least_share.min(share[t]);
                }
            }
            model.constant.push(pack);
            model.active.push(active);
            model.row_units.push(scale.max(LEAST_ROW_UNIT) / least_share);
        }
        model.rows.push((key, span.clone()));
        span
    }

    /// Adds `amount`, in the user's units, to the constant of `row`.
    pub fn add_constant(&mut self, row: &Span, amount: impl Fn(usize) -> f64) {
        let share = self.share(row.block);
        for k in row.packs.clone() {
            let pack = &mut self.model.constant[row.at(k)].0;
            for (constant, t) in pack.iter_mut().zip(self.model.calendar.months_of(k)) {
                *constant += share[t] * amount(t) / row.scale;
            }
        }
    }

    /// Takes `row` out of force if the model is to hold linear rows only.
    pub fn mark_nonlinear(&mut self, row: &Span) {
        if self.purpose == Purpose::LinearStart {
            self.model.active[row.indices()].fill(0);
        }
    }

    /// Adds a series of variables of `block` with limits in the user's units; returns its first pack.
    pub fn variable(
        &mut self,
        (key, block): (Key, Option<usize>),
        scale: f64,
        limits: impl Fn(usize) -> (f64, f64),
    ) -> usize {
        let (share, model, per_unit) = (self.share(block), &mut self.model, 1.0 / scale);
        let span = Span { first: model.lower.len(), packs: 0..model.calendar.packs, scale, block };
        for k in span.packs.clone() {
            let [mut lower, mut upper] = [Lanes::ZERO; 2];
            for (lane, t) in model.calendar.months_of(k).enumerate() {
                if share[t] > 0.0 {
                    let ((low, high), factor) = (limits(t), share[t] * per_unit);
                    (lower.0[lane], upper.0[lane]) = (low * factor, high * factor);
                }
            }
            model.lower.push(lower);
            model.upper.push(upper);
        }
        model.variables.push((key, span.clone()));
        span.first
    }

    /// Adds a variable of `block` that enters each of `rows` with its weight.
    pub fn link<'r>(
        &mut self,
        (key, block): (Key, usize),
        scale: f64,
        limits: impl Fn(usize) -> (f64, f64),
        rows: impl IntoIterator<Item = (&'r Span, f64)>,
    ) -> &mut Link {
        let variable = self.variable((key, Some(block)), scale, limits);
        let terms = rows.into_iter().map(|(row, weight)| term(row, weight, scale)).collect();
        self.model.links.push_mut(Link { variable, terms, cost: Vec::new() })
    }

    /// What turns a tranche's present costs, in a block of some share, into the linear and quadratic
    /// costs of a variable counted in `scale`.
    pub fn scaled_costs(&self, scale: f64) -> impl Fn(Tranche, f64) -> [f64; 2] + use<> {
        let costs = f64::from(self.purpose != Purpose::LinearStart) * scale / self.model.units.cost;
        move |tranche, share| [tranche.linear * costs, tranche.quadratic * scale * costs / share]
    }

    /// Adds variables from zero that enter `row` with `sign`, each month as `tranche` says: its size in
    /// the user's units and its present costs.
    pub fn singleton(
        &mut self,
        key: Key,
        (row, sign): (&Span, f64),
        scale: f64,
        tranche: impl Fn(usize) -> Tranche,
    ) {
        let (share, costs) = (self.share(row.block), self.scaled_costs(scale));
        let model = &mut self.model;
        let packs = model.calendar.packs_with(row.packs.clone(), |t| tranche(t).size > 0.0);
        let span = Span { first: model.singletons.len(), packs, scale, block: row.block };
        for k in span.packs.clone() {
            let [mut size, mut linear, mut quadratic] = [Lanes::ZERO; 3];
            for (lane, t) in model.calendar.months_of(k).enumerate() {
                let tranche = tranche(t);
                if tranche.size > 0.0 && model.active[row.at(k)] >> lane & 1 == 1 {
                    size.0[lane] = share[t] * tranche.size / scale;
                    [linear.0[lane], quadratic.0[lane]] = costs(tranche, share[t]);
                }
            }
            if quadratic != Lanes::ZERO {
                model.quadratic_cost.resize(model.singletons.len(), Lanes::ZERO);
                model.quadratic_cost.push(quadratic);
            }
            model
                .singletons
                .push(Singleton { row: row.at(k), coefficient: sign * scale / row.scale });
            model.linear_cost.push(linear);
            self.singleton_upper.push(size);
        }
        if !span.packs.is_empty() {
            self.singleton_spans.push((key, span));
        }
    }

    /// What breaking a limit by one unit costs in this model, given its price in the case. A
    /// diagnosis frees the priced limits and charges `weight` MW-months for the hard ones.
    pub fn effective_price(&self, weight: f64) -> impl Fn(f64) -> f64 + use<> {
        let Units { cost, power, .. } = self.model.units;
        let diagnosis = self.purpose == Purpose::Diagnosis;
        move |price| match (diagnosis, price.is_finite()) {
            (false, _) => price,
            (true, true) => 0.0,
            (true, false) => weight * cost / power,
        }
    }

    /// Lets `row` fall short, with no cap, in the months in which `price` is finite.
    pub fn shortfall(
        &mut self,
        (limit, owner): (Limit, usize),
        row: (&Span, f64),
        price: impl Fn(usize) -> f64,
    ) {
        self.singleton((Role::Shortfall(limit), owner), row, row.0.scale, |t| match price(t) {
            linear if linear.is_finite() => Tranche { size: f64::INFINITY, linear, quadratic: 0.0 },
            _ => Tranche::default(),
        });
    }

    /// Turns `row` = 0 into `row` ≥ 0.
    pub fn slack(
        &mut self,
        (limit, owner): (Limit, usize),
        row: &Span,
        wanted: impl Fn(usize) -> bool,
    ) {
        let size = |t| if wanted(t) { f64::INFINITY } else { 0.0 };
        let tranche = |t| Tranche { size: size(t), ..Tranche::default() };
        self.singleton((Role::Slack(limit), owner), (row, -1.0), row.scale, tranche);
    }

    fn finish(mut self) -> Model<'a> {
        let model = &mut self.model;
        let first = model.lower.len();
        model.upper.append(&mut self.singleton_upper);
        model.lower.resize(model.upper.len(), Lanes::ZERO);
        for (upper, &lower) in flat_mut(&mut model.upper).iter_mut().zip(flat(&model.lower)) {
            *upper = if *upper - lower < LEAST_RANGE { lower } else { *upper };
        }
        for (key, span) in self.singleton_spans {
            model.variables.push((key, Span { first: first + span.first, ..span }));
        }
        let nodes = model.shared_rows + model.lakes.len() * (model.calendar.packs + 1);
        model.nodes = vec![Lanes::ZERO; nodes];
        self.model
    }
}

/// The term that puts `weight` times a quantity counted in `scale` into `row`.
pub(super) fn term(row: &Span, weight: f64, scale: f64) -> Term {
    Term { first: row.first, coefficient: weight * scale / row.scale }
}
