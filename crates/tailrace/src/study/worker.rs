//! Runs one scenario, on any thread or machine.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::{Deserialize, Serialize};
use tailrace_case::Horizon;
use tailrace_dispatch::Solver;

use super::forecast::{Forecast, Record};
use super::operation::Operator;
use super::options::{Policy, StudyOptions};
use super::prices::Prices;
use super::source::Scenario;
use super::{rolling, stochastic};
use crate::{Case, Error, Faults, Iteration, Month, Solution, energy};

/// How a scenario ended, for [`Campaign::record`](super::Campaign::record). Its serialised form is for
/// sending back to a campaign of the same release, not for storing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub(super) index: usize,
    pub(super) inflow_start: Month,
    pub(super) name: Option<String>,
    pub(super) solution: Solution,
}

impl Outcome {
    /// The scenario's solution. Unless the policy is foresight, it is the months kept, with no log.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }
}

/// Runs scenarios one after another, reusing the solver's analysis and memory. An outcome never
/// depends on what was run before it.
#[derive(Default)]
pub struct Worker {
    solver: Solver,
}

impl Worker {
    /// Runs `scenario` of the campaign made from `case` and `options`; it reads and writes no file.
    /// `observe` is called at each iteration, and if it breaks the run ends in
    /// [`Error::Cancelled`]. A scenario that fails, even by a panic, is an outcome.
    pub fn run(
        &mut self,
        case: &Case,
        options: &StudyOptions,
        scenario: &Scenario,
        mut observe: impl FnMut() -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        let case = &case.with_blocks(options.solve.blocks)?;
        let (horizon, prices) = model(case, options, scenario)?;
        let mut verdict = ControlFlow::Continue(());
        let mut observe = |_: &Iteration| {
            if verdict.is_continue() {
                verdict = observe();
            }
            verdict
        };
        let solved = catch_unwind(AssertUnwindSafe(|| {
            let (solver, observe) = (&mut self.solver, &mut observe);
            let Some(prices) = prices.as_ref().filter(|_| options.policy != Policy::Foresight)
            else {
                return solver.solve(&horizon, &options.solve, observe);
            };
            let operator = &mut Operator { solver, options: &options.solve, prices, observe };
            match options.policy {
                Policy::Stochastic => {
                    stochastic::operate(operator, (case, options), scenario, &horizon)
                }
                _ => roll(operator, case, &horizon, |_, _| {}),
            }
        }));
        let mut solution = solved.unwrap_or_else(|panic| {
            // The solver may have been left half way through a change.
            *self = Self::default();
            let cause = (panic.downcast_ref::<String>().map(String::as_str))
                .or(panic.downcast_ref::<&str>().copied());
            let mut failed = Solution::unsolved(&horizon, &options.solve);
            failed.advice = Some(format!(
                "Tailrace failed on this scenario ({}); please report it with the case.",
                cause.unwrap_or("no cause given")
            ));
            Ok(failed)
        })?;
        if verdict.is_break() {
            return Err(Error::Cancelled);
        }
        if let Some(schedule) = &mut solution.schedule {
            energy::add(case, &horizon, schedule);
        }
        Ok(Outcome {
            index: scenario.index,
            inflow_start: scenario.inflow_start,
            name: scenario.name.clone(),
            solution,
        })
    }

    /// For benchmarks: each step of the rolling policy after the first, as it was solved and
    /// solved again from a cold start.
    #[doc(hidden)]
    pub fn compare_starts(
        &mut self,
        case: &Case,
        options: &StudyOptions,
        scenario: &Scenario,
        mut each: impl FnMut(&Solution, &Solution),
    ) -> Result<(), Error> {
        let mut horizon = scenario.horizon(case, options.solve.months)?;
        let prices = Prices::of(&horizon);
        prices.apply(&mut horizon);
        let mut cold = Solver::default();
        let mut proceed = |_: &Iteration| ControlFlow::Continue(());
        let mut again = proceed;
        let compare = |step: &Horizon, warm: &Solution| {
            if step.start > horizon.start
                && let Ok(cold) = cold.solve(step, &options.solve, &mut again)
            {
                each(warm, &cold);
            }
        };
        let (solver, observe) = (&mut self.solver, &mut proceed);
        let operator = &mut Operator { solver, options: &options.solve, prices: &prices, observe };
        roll(operator, case, &horizon, compare)?;
        Ok(())
    }
}

/// The rolling policy, on the forecast of the case's record.
fn roll(
    operator: &mut Operator,
    case: &Case,
    horizon: &Horizon,
    inspect: impl FnMut(&Horizon, &Solution),
) -> Result<Solution, Faults> {
    let forecast = Forecast::fit(&Record::of(case), horizon)?;
    rolling::operate(operator, horizon, |step| forecast.apply(step), inspect)
}

/// What is solved for `scenario`, and the prices of its hard limits if they are priced.
pub(super) fn model(
    case: &Case,
    options: &StudyOptions,
    scenario: &Scenario,
) -> Result<(Horizon, Option<Prices>), Faults> {
    let mut horizon = scenario.horizon(case, options.solve.months)?;
    let prices = options.is_priced().then(|| Prices::of(&horizon));
    if let Some(prices) = &prices {
        prices.apply(&mut horizon);
    }
    Ok((horizon, prices))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Status;
    use crate::study::source::Source;

    #[test]
    fn a_panic_in_a_scenario_is_its_outcome_and_spares_the_next() {
        let case = crate::example();
        let mut options = StudyOptions::default();
        options.solve.months = Some(6);
        let scenario = Source::new(&case, &options, 6).unwrap().get(0).unwrap();
        let mut worker = Worker::default();
        let failed = worker.run(&case, &options, &scenario, || panic!("a test"));
        let failed = failed.unwrap().solution;
        assert_eq!(failed.status, Status::NotConverged);
        assert!(failed.advice.unwrap().contains("a test"));
        let next = worker.run(&case, &options, &scenario, || ControlFlow::Continue(()));
        assert_eq!(next.unwrap().solution.status, Status::Optimal);
    }
}
