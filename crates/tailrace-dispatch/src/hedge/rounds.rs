//! The rounds in which the first month and the scenarios converge together.

use std::time::Instant;

use tailrace_ipm::{Exit, Settings};
use tailrace_tuning as tuning;

use super::first_month::{FirstMonth, Quadratic};
use super::scenario::{Pace, Scenario};
use super::threads::Threads;
use crate::search::Observer;
use crate::symmetric::Symmetric;
use crate::{Cause, Iteration, Solution};

/// The first month is frozen at this gap, as a share of the cost, and this error of stationarity in its
/// volumes.
const GAP: f64 = 1e-6;
const STATIONARITY: f64 = 1e-4;
/// A volume that sits on a kink of some scenario's cost has a slope that never rests. So after some rounds
/// within this gap, it is enough that Newton's step on the volumes would save less than [`GAP`].
const LOOSE_GAP: f64 = 1e-5;
/// Rounds after which the first month is frozen as it stands, unless the user gives another number.
pub(super) const USUAL_ROUNDS: usize = 150;
/// The share of the cost that closing the last balances may add to it.
const FINISHING_COST: f64 = 3e-5;

/// Why the rounds ended without a stationary first month.
pub(super) enum Stop {
    /// There were too many; the first month has a schedule.
    Unsettled,
    /// There is nothing to finish.
    Abandoned(Cause),
    /// This scenario has no schedule even with a first month of its own.
    Failed(usize, Box<Solution>),
}

pub(super) struct Rounds<'a> {
    scenarios: Vec<Scenario<'a>>,
    settings: Settings,
    /// Which scenarios are known to have a schedule on their own.
    feasible: Vec<bool>,
    /// Whether this is a second try: slower, and ended only by the test of stationarity.
    cautious: bool,
    /// The mean Hessian while the barrier still smoothed the scenarios' kinks.
    pub smooth_hessian: Symmetric,
}

impl<'a> Rounds<'a> {
    pub fn new(scenarios: Vec<Scenario<'a>>, settings: Settings, cautious: bool) -> Self {
        let feasible = vec![false; scenarios.len()];
        Self { scenarios, settings, feasible, cautious, smooth_hessian: Symmetric::default() }
    }

    pub fn scenarios(&self) -> &[Scenario<'a>] {
        &self.scenarios
    }

    pub fn into_scenarios(self) -> Vec<Scenario<'a>> {
        self.scenarios
    }

    pub fn iterations(&self) -> usize {
        self.scenarios.iter().map(Scenario::iterations).sum()
    }

    /// Takes at `most` so many rounds, until the first month is stationary. `alone` solves a scenario with a first month of
    /// its own.
    pub fn settle(
        &mut self,
        first: &mut FirstMonth<'_>,
        most: usize,
        threads: &mut Threads,
        alone: &dyn Fn(usize) -> Solution,
        observe: Observer<'_>,
    ) -> Result<(), Stop> {
        let (mut pace, mut ending) = (self.pace(None), 0);
        for number in 0..most.max(1) {
            let future = self.take_round((&first.state(), pace), threads, alone)?;
            let line = self.measure(number, first);
            if observe(&line).is_break() {
                return Err(Stop::Abandoned(Cause::Interrupted));
            }
            if self.settings.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(Stop::Abandoned(Cause::TimeLimit));
            }
            if line.gap <= GAP && line.dual_residual <= STATIONARITY {
                return Ok(());
            }
            ending += usize::from(line.gap <= LOOSE_GAP);
            pace = self.pace(Some((pace, &line)));
            if number == 0 || line.gap > tuning::plan_error_gap() {
                self.smooth_hessian.clone_from(&future.hessian);
            }
            match first.solve(&future) {
                Ok(decision) => {
                    let little =
                        !self.cautious && first.saving(&future, &decision) <= GAP * line.cost.abs();
                    first.take(decision);
                    if little && line.gap <= LOOSE_GAP && ending as f64 > tuning::plan_patience() {
                        return Ok(());
                    }
                }
                Err(exit) => {
                    self.require_schedule(0, alone)?;
                    if first.decided.is_none() || exit == Exit::TimeLimit {
                        return Err(Stop::Abandoned(Cause::of(exit)));
                    }
                }
            }
        }
        Err(Stop::Unsettled)
    }

    /// The pace after the `last` round. With a small barrier parameter a scenario's cost is nearly piecewise
    /// linear in the volumes, and Newton's method on them loses its way. So the parameter falls fast only
    /// while the first month is near stationary, and no further than the rounds need.
    fn pace(&self, last: Option<(Pace, &Iteration)>) -> Pace {
        let logarithms = self.scenarios.iter().map(|one| one.mean_gap().max(1e-300).ln());
        let mean = (logarithms.sum::<f64>() / self.scenarios.len() as f64).exp();
        let mut least =
            mean * if self.cautious { tuning::plan_cautious_lead() } else { tuning::plan_lead() };
        if let Some((pace, line)) = last {
            let calm = line.dual_residual <= tuning::plan_calm();
            let fall = if calm { tuning::plan_fast() } else { tuning::plan_slow() };
            let needed = tuning::plan_least_gap() * mean * GAP / line.gap.max(1e-300);
            least = least.max(fall * pace.least).max(needed.min(pace.least));
        }
        Pace { mean, least }
    }

    /// Returns the mean of the scenarios' costs after their next steps.
    fn take_round(
        &mut self,
        (state, pace): (&[f64], Pace),
        threads: &mut Threads,
        alone: &dyn Fn(usize) -> Solution,
    ) -> Result<Quadratic, Stop> {
        let share = 1.0 / self.scenarios.len() as f64;
        let costs = threads
            .map(&mut self.scenarios, |one, workspace| one.take_round(state, pace, workspace));
        let mut sum = Quadratic::default();
        for (index, cost) in costs.into_iter().enumerate() {
            if cost.is_err() || self.scenarios[index].looks_infeasible() {
                self.require_schedule(index, alone)?;
            }
            let cost = cost.map_err(|exit| Stop::Abandoned(Cause::of(exit)))?;
            if index == 0 {
                let lakes = cost.gradient.len();
                sum = Quadratic {
                    gradient: vec![0.0; lakes],
                    hessian: Symmetric::from_fn(lakes, |_, _| 0.0),
                };
            }
            sum.gradient
                .iter_mut()
                .zip(&cost.gradient)
                .for_each(|(sum, slope)| *sum += share * slope);
            sum.hessian.add(share, &cost.hessian);
        }
        Ok(sum)
    }

    fn require_schedule(
        &mut self,
        index: usize,
        alone: &dyn Fn(usize) -> Solution,
    ) -> Result<(), Stop> {
        if !std::mem::replace(&mut self.feasible[index], true) {
            let solution = alone(index);
            if solution.schedule.is_none() {
                return Err(Stop::Failed(index, Box::new(solution)));
            }
        }
        Ok(())
    }

    /// What the finished plan should cost at most, if the rounds have settled.
    pub fn cost_at_most(&self, first: &FirstMonth<'_>) -> f64 {
        let cost = self.measure(0, first).cost;
        cost + FINISHING_COST * cost.abs().max(first.least_cost(&self.settings))
    }

    /// The mean slope of the scenarios' costs in the first month's volumes.
    pub fn mean_gradient(&self) -> Vec<f64> {
        let mut gradients = self.scenarios.iter().map(Scenario::gradient);
        let mut sum = gradients.next().unwrap_or_default();
        gradients.for_each(|one| sum.iter_mut().zip(one).for_each(|(sum, slope)| *sum += slope));
        sum.iter().map(|sum| sum / self.scenarios.len() as f64).collect()
    }

    /// The whole problem's state: means over the scenarios, and the stationarity of the first month's
    /// volumes.
    fn measure(&self, number: usize, first: &FirstMonth<'_>) -> Iteration {
        let mean = |value: &dyn Fn(tailrace_ipm::Progress) -> f64| {
            let sum: f64 = self.scenarios.iter().map(|one| value(one.progress())).sum();
            (sum / self.scenarios.len() as f64).min(f64::MAX)
        };
        let own = first.decided.as_ref().map_or(0.0, |decision| decision.checked.costs.total);
        let least = first.least_cost(&self.settings);
        let size = |cost: f64| cost.abs().max(least);
        Iteration {
            number,
            cost: own + mean(&|one| one.cost),
            primal_residual: mean(&|one| one.primal_residual),
            dual_residual: first.stationarity(&self.mean_gradient()).min(f64::MAX),
            // A scenario that costs nothing has a large relative gap, which says little of the whole.
            gap: mean(&|one| one.gap * size(one.cost)) / mean(&|one| size(one.cost)),
            primal_step: mean(&|one| one.primal_step),
            dual_step: mean(&|one| one.dual_step),
            shift: mean(&|one| one.shift),
        }
    }
}
