//! The stochastic policy: in each month, one decision for many drawn futures.

use tailrace_case::{Case, Faults, Horizon};
use tailrace_dispatch::Solution;
use tailrace_inflow::{Aversion, Model, Sampling, State, derive_seed};

use super::dead_end;
use super::operation::{Decision, Operator};
use super::options::StudyOptions;
use super::source::{Scenario, years};
use crate::inflows::{History, aversion, by_plant, past};

/// The policy's stream of the user's seed. Synthetic scenarios take the first streams, one a month,
/// so the policy never draws the future that it will meet.
const POLICY_STREAM: u64 = u64::MAX;

/// The futures that the operator of one scenario weighs.
struct Futures {
    model: Model,
    /// What it has seen so far.
    state: State,
    count: usize,
    seed: u64,
    /// By month of the study.
    aversion: Vec<Aversion>,
}

impl Futures {
    /// Fits the record without the years of `horizon`'s inflows.
    fn new(
        case: &Case,
        options: &StudyOptions,
        scenario: &Scenario,
        horizon: &Horizon,
    ) -> Result<Self, Faults> {
        let request = options.plan_request(case, horizon.months);
        request.check()?;
        let (history, first) = (History::of(case)?, horizon.inflow_start);
        let hidden = years(first, horizon.months);
        let model = history.fit((request.order, request.openings), Some(hidden))?;
        let before = match scenario.name {
            _ if !request.trend => Vec::new(),
            None => history.before(first),
            // Any other scenario follows the case's own past, if it starts in the same season.
            Some(_) if first.number() == horizon.start.number() => past(case),
            Some(_) => Vec::new(),
        };
        let state = model.after(&before, first.number() as usize - 1);
        // A window keeps its draws whatever --from and --to leave around it.
        let stream =
            if scenario.name.is_some() { scenario.index as u64 } else { first.year() as u64 };
        let seed = derive_seed(derive_seed(request.seed, POLICY_STREAM), stream);
        let aversion = request.risks.iter().map(aversion).collect();
        Ok(Self { model, state, count: request.scenarios, seed, aversion })
    }

    /// Sees the first month of `step`, which is month `t` of the study, and draws the others. Each
    /// future is by plant and month, and begins with the month seen.
    fn draw(&mut self, step: &Horizon, t: usize) -> Vec<Vec<Vec<f64>>> {
        let seen = Vec::from_iter(step.inflows.iter().map(|plant| plant[0]));
        self.model.observe(&mut self.state, &seen);
        let sampling = Sampling {
            scenarios: self.count,
            seed: derive_seed(self.seed, t as u64),
            aversion: &self.aversion[t + 1..],
        };
        let future = |index| {
            let later = self.model.draw(&self.state, &sampling, index, step.months - 1);
            by_plant(seen.len(), std::iter::once(&seen).chain(&later))
        };
        (0..self.count).map(future).collect()
    }
}

/// Operates `horizon`, the priced model of `scenario`.
pub(super) fn operate(
    operator: &mut Operator,
    (case, options): (&Case, &StudyOptions),
    scenario: &Scenario,
    horizon: &Horizon,
) -> Result<Solution, Faults> {
    let mut futures = Futures::new(case, options, scenario, horizon)?;
    operator.operate(horizon, |operator, step, t| {
        if step.months == 1 || step.hydro.is_empty() {
            // Nothing is uncertain.
            return operator.solve(step, false);
        }
        decide(operator, step, &futures.draw(step, t))
    })
}

/// The plan of `step` over `futures`. If it has none, the limits that a future may not meet are eased
/// for all, and it is tried once more.
fn decide(
    operator: &mut Operator,
    step: &mut Horizon,
    futures: &[Vec<Vec<f64>>],
) -> Result<Decision, Faults> {
    let mut solution = plan(operator, step, futures)?;
    if solution.conflicts.is_empty() {
        return Ok(Decision { solution, eased: false });
    }
    let mut eased = dead_end::price_later_months(step, operator.prices);
    let mut spent = (solution.iterations, solution.solve_seconds);
    for inflows in futures {
        step.inflows.clone_from(inflows);
        let alone = operator.solve(step, false)?;
        spent = (spent.0 + alone.solution.iterations, spent.1 + alone.solution.solve_seconds);
        eased |= alone.eased;
    }
    if eased {
        solution = plan(operator, step, futures)?;
        spent = (spent.0 + solution.iterations, spent.1 + solution.solve_seconds);
    }
    (solution.iterations, solution.solve_seconds) = spent;
    Ok(Decision { solution, eased })
}

/// The two-stage plan, as the solution of one of its futures: they share the first month.
fn plan(
    operator: &mut Operator,
    step: &Horizon,
    futures: &[Vec<Vec<f64>>],
) -> Result<Solution, Faults> {
    let with = |inflows: &Vec<Vec<f64>>| {
        let mut horizon = step.clone();
        horizon.inflows.clone_from(inflows);
        horizon
    };
    let horizons = Vec::from_iter(futures.iter().map(with));
    // The study's threads are spent on its scenarios.
    let hedge = tailrace_dispatch::hedge(&horizons, operator.options, 1, operator.observe)?;
    let first = hedge.scenarios.into_iter().next();
    let mut solution = first.unwrap_or_else(|| Solution::unsolved(step, operator.options));
    (solution.status, solution.cause, solution.advice) = (hedge.status, hedge.cause, hedge.advice);
    (solution.iterations, solution.solve_seconds) = (hedge.iterations, hedge.solve_seconds);
    if let Some((_, failed)) = hedge.failed {
        solution.conflicts = failed.conflicts;
        solution.advice = failed.advice.or(solution.advice);
    }
    Ok(solution)
}
