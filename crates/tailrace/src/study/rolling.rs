//! The rolling policy: solve to the end on a forecast, keep the first month, move on.

use std::ops::ControlFlow;

use tailrace_case::{Faults, Horizon, Monthly};
use tailrace_dispatch::{Iteration, Options, Schedule, Solution, Solver, Status, audit};

use super::dead_end;
use super::prices::Prices;

/// How often a step's limits are eased before it fails. Each kind of limit may take a round.
const MAX_EASINGS: usize = 8;

/// One scenario's operation.
pub(super) struct Rolling<'a> {
    pub solver: &'a mut Solver,
    pub options: &'a Options,
    pub prices: &'a Prices,
    /// Replaces a step's inflows after its first month.
    pub forecast: &'a dyn Fn(&mut Horizon),
    /// Sees each iteration, and may stop the operation.
    pub observe: &'a mut dyn FnMut(&Iteration) -> ControlFlow<()>,
    /// Sees each step with its solution.
    pub inspect: &'a mut dyn FnMut(&Horizon, &Solution),
}

impl Rolling<'_> {
    /// Operates `horizon`, which is priced and has the true inflows.
    pub fn operate(&mut self, horizon: &Horizon) -> Result<Solution, Faults> {
        let mut operated = horizon.clone();
        let mut kept = Schedule::default();
        let mut beyond_limits = Vec::new();
        let mut whole = Solution::unsolved(horizon, self.options);
        let mut unproven = None;
        for t in 0..horizon.months {
            let mut step = horizon.tail(t);
            (self.forecast)(&mut step);
            for (row, plant) in step.hydro.iter_mut().zip(&kept.hydro) {
                row.initial_volume = Monthly::Constant(plant.volume[t - 1]);
            }
            let (solution, eased) = self.solve_step(&mut step, t > 0)?;
            (self.inspect)(&step, &solution);
            whole.iterations += solution.iterations;
            whole.solve_seconds += solution.solve_seconds;
            let advice = solution.advice.as_deref().unwrap_or("no schedule was found");
            let advice = || format!("In the step of {}: {advice}", step.start);
            let Some(schedule) = &solution.schedule else {
                whole.advice = Some(advice());
                (whole.status, whole.conflicts) = (solution.status, solution.conflicts);
                return Ok(whole);
            };
            if solution.status != Status::Optimal {
                unproven.get_or_insert_with(advice);
            }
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

    /// The step's solution, and whether its limits had to be eased.
    fn solve_step(&mut self, step: &mut Horizon, warm: bool) -> Result<(Solution, bool), Faults> {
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
        Ok((solution, eased))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_perfect_forecast_matches_foresight() {
        let case = tailrace_case::example();
        for (start, months) in [("1952-01", 60), ("1993-01", 24), ("2014-01", 24)] {
            let start = Some(start.parse().unwrap());
            let mut horizon = case.horizon(Some(months), start).unwrap();
            let prices = Prices::of(&horizon);
            prices.apply(&mut horizon);
            let (solver, options) = (&mut Solver::default(), &Options::default());
            let observe = &mut |_: &Iteration| ControlFlow::Continue(());
            let foresight = solver.solve(&horizon, options, observe).unwrap();
            let mut rolling = Rolling {
                solver,
                options,
                prices: &prices,
                forecast: &|_| {},
                observe,
                inspect: &mut |_, _| {},
            };
            let rolling = rolling.operate(&horizon).unwrap();
            assert_eq!(rolling.status, Status::Optimal, "{:?}", rolling.advice);
            let ratio = rolling.costs.unwrap().total / foresight.costs.unwrap().total;
            assert!((ratio - 1.0).abs() < 1e-4, "{start:?}: {ratio}");
        }
    }
}
