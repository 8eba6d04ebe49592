//! The first month, with a quadratic for the cost of the water that it leaves.

use std::ops::ControlFlow;

use tailrace_ipm::{Exit, Settings};
use tailrace_sparse::Lanes;

use super::damping::Damping;
use crate::checked::{self, Checked};
use crate::method::Choices;
use crate::model::{FutureCost, Lake, Model, Purpose};
use crate::newton::Condensed;
use crate::physics::Physics;
use crate::search::Search;
use crate::symmetric::Symmetric;
use crate::{Options, state};

/// The share of its lake that a volume is taken to have still to move, when damping holds it back.
const HELD_BACK: f64 = 0.1;

/// A cost's derivatives in the volumes of the first month's lakes, in present money and hm³.
#[derive(Clone, Default)]
pub(super) struct Quadratic {
    pub gradient: Vec<f64>,
    pub hessian: Symmetric,
}

/// A solution of the first month.
pub(super) struct Decision {
    pub checked: Checked,
    /// The [state](crate::state) at its end, as the solver left it.
    pub state: Vec<f64>,
    /// By lake, the future cost's gradient there.
    pub gradient: Vec<f64>,
    point: Vec<Lanes>,
}

pub(super) struct FirstMonth<'a> {
    physics: &'a Physics<'a>,
    options: &'a Options,
    choices: Choices,
    model: Model<'a>,
    system: Condensed,
    /// By lake.
    damping: Vec<Damping>,
    /// The last one taken.
    pub decided: Option<Decision>,
}

impl<'a> FirstMonth<'a> {
    pub fn new(physics: &'a Physics<'a>, options: &'a Options, choices: Choices) -> Self {
        let mut model = Model::new(physics, Purpose::Dispatch, options.deficit_cost);
        let zeros = vec![0.0; model.lakes.len()];
        let hessian = Symmetric::from_fn(zeros.len(), |_, _| 0.0);
        model.future = Some(FutureCost::new(zeros.clone(), zeros, hessian, 0.0));
        Self {
            system: Condensed::new(&model, None),
            damping: vec![Damping::new(); model.lakes.len()],
            physics,
            options,
            choices,
            model,
            decided: None,
        }
    }

    /// The parts of the state that it decides.
    pub fn lakes(&self) -> Vec<usize> {
        self.model.lakes.iter().map(|lake| lake.plant).collect()
    }

    /// The money below which a cost is as good as zero.
    pub fn least_cost(&self, settings: &Settings) -> f64 {
        settings.least_cost * self.model.units.cost
    }

    /// The state last decided, or at first the initial one.
    pub fn state(&self) -> Vec<f64> {
        match &self.decided {
            Some(decision) => decision.state.clone(),
            None => state::initial(self.physics.horizon),
        }
    }

    /// The last decision's schedule, and its state with that schedule's volumes.
    pub fn decision(&self) -> (Checked, Vec<f64>) {
        let checked = self.decided.as_ref().expect("a round has been completed").checked.clone();
        let mut state = self.state();
        state.iter_mut().zip(&checked.schedule.hydro).for_each(|(end, row)| *end = row.volume[0]);
        (checked, state)
    }

    /// The last decision's schedule with the solver's own volumes, if breaking its ties raised them.
    pub fn without_storing(&self) -> Option<Checked> {
        let Decision { checked, point, .. } = self.decided.as_ref()?;
        let plain =
            checked::without_storing(self.physics, self.options.deficit_cost, &self.model, point);
        let mut volumes = checked.schedule.hydro.iter().zip(&plain.schedule.hydro);
        let raised = volumes.any(|(tidied, plain)| tidied.volume != plain.volume);
        (raised && plain.verified()).then_some(Checked { unbroken_ties: true, ..plain })
    }

    /// What moving from the last decision to `next`, found with `future`, should save: Newton's decrement,
    /// lake by lake so that nothing cancels, and what the damping keeps from it.
    pub fn saving(&self, future: &Quadratic, next: &Decision) -> f64 {
        let Some(last) = &self.decided else { return f64::INFINITY };
        let slopes = future.gradient.iter().zip(&last.gradient).map(|(now, then)| now - then);
        let moves =
            self.model.lakes.iter().map(|lake| next.state[lake.plant] - last.state[lake.plant]);
        let hidden = |(lake, damping): (&Lake, &Damping)| {
            let moved = next.state[lake.plant] - last.state[lake.plant];
            (damping.weight * moved / lake.scale).abs() * HELD_BACK * self.model.units.cost
        };
        slopes.zip(moves).map(|(slope, moved)| (slope * moved).abs()).sum::<f64>()
            + self.model.lakes.iter().zip(&self.damping).map(hidden).sum::<f64>()
    }

    pub fn take(&mut self, decision: Decision) {
        let before = self.state();
        for (lake, damping) in self.model.lakes.iter().zip(&mut self.damping) {
            damping.follow((decision.state[lake.plant] - before[lake.plant]) / lake.scale);
        }
        self.decided = Some(decision);
    }

    pub fn reset_damping(&mut self) {
        self.damping.fill(Damping::new());
    }

    /// The largest difference between `gradient` and the one that the last decision was optimal for, in
    /// the solver's units: the error of stationarity in the volumes.
    pub fn stationarity(&self, gradient: &[f64]) -> f64 {
        let Some(decision) = &self.decided else { return f64::INFINITY };
        let lakes = self.model.lakes.iter().zip(gradient.iter().zip(&decision.gradient));
        let errors = lakes.map(|(lake, (now, then))| (now - then).abs() * lake.scale);
        errors.fold(0.0, f64::max) / self.model.units.cost
    }

    /// Solves the month with `future`, taken at the present volumes.
    pub fn solve(&mut self, future: &Quadratic) -> Result<Decision, Exit> {
        let (mut state, lakes, money) = (self.state(), &self.model.lakes, self.model.units.cost);
        let centre = lakes.iter().map(|lake| (state[lake.plant] - lake.origin) / lake.scale);
        let gradient =
            lakes.iter().zip(&future.gradient).map(|(lake, slope)| slope * lake.scale / money);
        let hessian = Symmetric::from_fn(lakes.len(), |row, column| {
            future.hessian.at(row, column) * lakes[row].scale * lakes[column].scale / money
                + if row == column { self.damping[row].weight } else { 0.0 }
        });
        let concavity = hessian.convexifying_shift(1e-6).ok_or(Exit::Overflow)?;
        self.model.future =
            Some(FutureCost::new(centre.collect(), gradient.collect(), hessian, concavity));

        let observe = &mut |_: &_| ControlFlow::Continue(());
        let mut search = Search::new(self.physics, self.options, self.choices, observe);
        let ending = search.find(&mut self.model, &mut self.system, None);
        let optimal = ending.optimal();
        let checked = ending.checked.filter(|_| optimal).ok_or(ending.exit)?;
        let lakes = &self.model.lakes;
        for lake in lakes {
            state[lake.plant] = lake.origin + lake.scale * ending.point[lake.variable].0[0];
        }
        let slopes = self.model.future.iter().flat_map(|future| &future.slopes);
        let gradient = lakes.iter().zip(slopes).map(|(lake, slope)| slope * money / lake.scale);
        Ok(Decision { checked, state, gradient: gradient.collect(), point: ending.point })
    }
}
