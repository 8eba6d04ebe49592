//! A scenario operated month by month: decide to the end, keep the first month, move on. The rolling
//! and the stochastic policies differ only in how they decide.

use std::ops::ControlFlow;

use tailrace_case::{Faults, Horizon};
use tailrace_dispatch::{Iteration, Options, Schedule, Solution, Solver, Status, audit};

use super::dead_end;
use super::prices::Prices;

/// How often a step's limits are eased before it fails. Each kind of limit may take a round.
const MAX_EASINGS: usize = 8;

/// What a policy decides in one month.
pub(super) struct Decision {
    /// Only its first month is kept.
    pub solution: Solution,
    /// Whether the step's limits had to be eased.
    pub eased: bool,
}

/// What a policy decides with.
pub(super) struct Operator<'a> {
    pub solver: &'a mut Solver,
    pub options: &'a Options,
    pub prices: &'a Prices,
    /// Sees each iteration, and may stop the operation.
    pub observe: &'a mut dyn FnMut(&Iteration) -> ControlFlow<()>,
}

impl Operator<'_> {
    /// Operates `horizon`, which is priced and has the true inflows. `decide` is given what is left
    /// of it in month t, and must replace the inflows after the first month.
    pub fn operate(
        &mut self,
        horizon: &Horizon,
        mut decide: impl FnMut(&mut Self, &mut Horizon, usize) -> Result<Decision, Faults>,
    ) -> Result<Solution, Faults> {
        let mut operated = horizon.clone();
        let mut kept = Schedule::default();
        let mut beyond_limits = Vec::new();
        let mut whole = Solution::unsolved(horizon, self.options);
        let mut unproven = None;
        for t in 0..horizon.months {
            let mut step = kept.resume(horizon, t);
            let Decision { solution, eased } = decide(self, &mut step, t)?;
            whole.iterations += solution.iterations;
            whole.solve_seconds += solution.solve_seconds;
            let advice = solution.advice.as_deref().unwrap_or("no schedule was found");
            let advice = || format!("In the step of {}: {advice}", step.start);
            let Some(schedule) = &solution.schedule else {
                whole.advice = Some(advice());
                (whole.status, whole.cause) = (solution.status, solution.cause);
                whole.conflicts = solution.conflicts;
                return Ok(whole);
            };
            if solution.status != Status::Optimal {
                unproven.get_or_insert_with(advice);
                whole.cause = whole.cause.or(solution.cause);
            }
            whole.unbroken_ties |= solution.unbroken_ties;
            kept.push_first_month(schedule, step.start);
            if eased {
                let step = (&mut step, schedule);
                beyond_limits.extend(dead_end::settle(&mut operated, t, step, self.prices));
            }
        }

        let (mut costs, residuals) = audit(&operated, self.options, &kept);
        whole.residuals = Some(residuals);
        if !residuals.verified() {
            whole.advice = Some(format!("The months kept do not balance: {residuals:?}."));
            return Ok(whole);
        }
        let penalty: f64 = beyond_limits.iter().map(|broken| broken.cost).sum();
        costs.penalty += penalty;
        costs.total += penalty;
        kept.violations.append(&mut beyond_limits);
        kept.violations.sort_by_key(|broken| broken.month);
        whole.status = unproven.as_ref().map_or(Status::Optimal, |_| Status::Feasible);
        (whole.costs, whole.schedule, whole.advice) = (Some(costs), Some(kept), unproven);
        Ok(whole)
    }

    /// Solves `step` for its own inflows, easing its limits if it must. If `warm`, it starts from
    /// the solution of the month before.
    pub fn solve(&mut self, step: &mut Horizon, warm: bool) -> Result<Decision, Faults> {
        let mut solution = if warm {
            (self.solver).solve_next_month(step, self.options, self.observe)?
        } else {
            self.solver.solve(step, self.options, self.observe)?
        };
        let mut eased = false;
        let mut spent = (0, 0.0);
        for _ in 0..MAX_EASINGS {
            let mut solve = |horizon: &Horizon| {
                let solution = self.solver.solve(horizon, self.options, self.observe)?;
                spent = (spent.0 + solution.iterations, spent.1 + solution.solve_seconds);
                Ok::<_, Faults>(solution)
            };
            let trial = |trial: &Horizon| Ok(solve(trial)?.schedule);
            if !dead_end::ease(step, &solution.conflicts, self.prices, trial)? {
                break;
            }
            eased = true;
            let first = (solution.iterations, solution.solve_seconds);
            solution = solve(step)?;
            (solution.iterations, solution.solve_seconds) = first;
        }
        solution.iterations += spent.0;
        solution.solve_seconds += spent.1;
        Ok(Decision { solution, eased })
    }
}
