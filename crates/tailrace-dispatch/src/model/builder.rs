//! Laying out a model's rows and variables.

use std::ops::Range;

use tailrace_case::Limit;
use tailrace_sparse::{Lanes, flat, flat_mut};

use super::{Calendar, Key, Model, Role, Singleton, Span, Term, Units};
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
    /// In the later months of a plan, the plants whose initial volume the first month decides.
    pub open_lakes: Option<&'a [usize]>,
    /// Upper limits and spans of the singletons, which come after all other variables.
    singleton_upper: Vec<Lanes>,
    singleton_spans: Vec<(Key, Span)>,
}

/// A shared row for one side of a constraint on a sum.
pub(super) struct Sum {
    pub constraint: usize,
    pub row: Span,
    /// +1 for its floor, −1 for its cap.
    pub sign: f64,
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
            Vec::with_capacity(calendar.packs * (per_plant * horizon.hydro.len() + others))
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
            open_lakes,
            singleton_upper,
            singleton_spans,
        };
        let energy = builder.add_subsystems();
        let sums = builder.add_constraints();
        builder.add_lines(&energy, &sums);
        builder.add_hydro(&energy, &sums);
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

    /// Adds rows in units of `scale`. `constant` is in the user's units, and absent in a month
    /// without the row.
    pub fn row(
        &mut self,
        key: Key,
        packs: Range<usize>,
        scale: f64,
        constant: impl Fn(usize) -> Option<f64>,
    ) -> Span {
        let model = &mut self.model;
        let span = Span { first: model.constant.len(), packs, scale };
        for k in span.packs.clone() {
            let (mut pack, mut active) = (Lanes::ZERO, 0);
            for (lane, t) in model.calendar.months_of(k).enumerate() {
                if let Some(value) = constant(t) {
                    (pack.0[lane], active) = (value / scale, active | 1 << lane);
                }
            }
            model.constant.push(pack);
            model.active.push(active);
            model.row_units.push(scale.max(LEAST_ROW_UNIT));
        }
        model.rows.push((key, span.clone()));
        span
    }

    /// Adds `amount`, in the user's units, to the constant of `row`.
    pub fn add_constant(&mut self, row: &Span, amount: impl Fn(usize) -> f64) {
        for k in row.packs.clone() {
            let pack = &mut self.model.constant[row.at(k)].0;
            for (constant, t) in pack.iter_mut().zip(self.model.calendar.months_of(k)) {
                *constant += amount(t) / row.scale;
            }
        }
    }

    /// Takes `row` out of force if the model is to hold linear rows only.
    pub fn mark_nonlinear(&mut self, row: &Span) {
        if self.purpose == Purpose::LinearStart {
            self.model.active[row.indices()].fill(0);
        }
    }

    /// Adds a series of variables with limits in the user's units; returns its first pack.
    pub fn variable(
        &mut self,
        key: Key,
        scale: f64,
        limits: impl Fn(usize) -> (f64, f64),
    ) -> usize {
        let (model, per_unit) = (&mut self.model, 1.0 / scale);
        let span = Span { first: model.lower.len(), packs: 0..model.calendar.packs, scale };
        for k in span.packs.clone() {
            model.lower.push(model.calendar.pack(k, 0.0, |t| limits(t).0 * per_unit));
            model.upper.push(model.calendar.pack(k, 0.0, |t| limits(t).1 * per_unit));
        }
        model.variables.push((key, span.clone()));
        span.first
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
        let model = &mut self.model;
        let packs = model.calendar.packs_with(row.packs.clone(), |t| tranche(t).size > 0.0);
        let span = Span { first: model.singletons.len(), packs, scale };
        let costs = f64::from(self.purpose != Purpose::LinearStart) * scale / model.units.cost;
        for k in span.packs.clone() {
            let [mut size, mut linear, mut quadratic] = [Lanes::ZERO; 3];
            for (lane, t) in model.calendar.months_of(k).enumerate() {
                let tranche = tranche(t);
                if tranche.size > 0.0 && model.active[row.at(k)] >> lane & 1 == 1 {
                    size.0[lane] = tranche.size / scale;
                    linear.0[lane] = tranche.linear * costs;
                    quadratic.0[lane] = tranche.quadratic * scale * costs;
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
