//! The two-stage problem: one first month, shared by many scenarios of the later months.
//!
//! Only the [state](crate::state) v at the end of the first month, mostly volumes, joins the stages.
//! Each scenario is a run of the
//! interior-point method of its own, and in each *round*:
//!
//! 1. every scenario factorises its Newton system. That gives the slope of its cost in v after the step
//!    that it is about to take, and, as a Schur complement, the Hessian;
//! 2. the first month is solved with the mean of those quadratics as the cost of the water it leaves;
//! 3. every scenario takes its Newton step, to the new v.
//!
//! This is Newton's method on the whole problem, but each scenario has its own step lengths, barrier
//! parameter and shift, and is worked on while it is in the cache: a hard one takes more steps in a
//! round, and does not shorten the others'. Once v is stationary it is frozen, and the scenarios finish.

mod damping;
mod first_month;
mod price_error;
mod rounds;
mod scenario;
mod threads;

use std::ops::ControlFlow;
use std::time::Instant;

use tailrace_case::{Fault, Faults, Horizon};

use crate::checked::Checked;
use crate::method::{self, Choices};
use crate::model::Units;
use crate::physics::Physics;
use crate::search::Observer;
use crate::{Cause, Options, Schedule, Solution, Solver, Status, state, unavoidable};
use first_month::FirstMonth;
use price_error::PriceErrors;
use rounds::{Rounds, Stop, USUAL_ROUNDS};
use scenario::Scenario;
use threads::Threads;

/// The share of the cost by which two local optima may differ.
const OTHER_OPTIMA: f64 = 1e-4;

const LOOSEST_TOLERANCE: f64 = 1e-6;

/// The outcome of a two-stage problem.
#[derive(Clone, Debug)]
pub struct Hedge {
    /// Optimal only if the first month is stationary and every scenario is optimal and verified.
    pub status: Status,
    /// The mean of the scenarios' total costs.
    pub expected_cost: Option<f64>,
    /// Each scenario's audited solution, all with the same first month; empty if any has no schedule.
    pub scenarios: Vec<Solution>,
    /// By subsystem, the standard error of the first month's marginal cost that comes from having only
    /// these scenarios; zero with one of them.
    pub marginal_cost_error: Vec<f64>,
    /// The same by load block and subsystem; empty without blocks.
    pub block_marginal_cost_error: Vec<Vec<f64>>,
    /// A scenario that has no schedule.
    pub failed: Option<(usize, Solution)>,
    /// When not optimal, why.
    pub cause: Option<Cause>,
    /// The same in words, with what to try.
    pub advice: Option<String>,
    /// Newton iterations, summed over the scenarios.
    pub iterations: usize,
    /// From the horizons to the verified schedules.
    pub solve_seconds: f64,
}

impl Hedge {
    fn stopped(cause: Cause, iterations: usize) -> Self {
        Self {
            status: Status::NotConverged,
            expected_cost: None,
            scenarios: Vec::new(),
            marginal_cost_error: Vec::new(),
            block_marginal_cost_error: Vec::new(),
            failed: None,
            cause: Some(cause),
            advice: Some(cause.advice(true)),
            iterations,
            solve_seconds: 0.0,
        }
    }

    /// Of `scenarios` that have the same first month.
    fn of(
        mut scenarios: Vec<Solution>,
        unsettled: Option<Cause>,
        (marginal_cost_error, block_marginal_cost_error): PriceErrors,
    ) -> Self {
        let iterations = scenarios.iter().map(|solution| solution.iterations).sum();
        if let Some(index) = scenarios.iter().position(|solution| solution.schedule.is_none()) {
            return Self::failed(index, scenarios.swap_remove(index), iterations);
        }
        let cause = unsettled.or_else(|| scenarios.iter().find_map(|solution| solution.cause));
        let total: f64 = scenarios.iter().filter_map(|solution| Some(solution.costs?.total)).sum();
        Self {
            status: cause.map_or(Status::Optimal, |_| Status::Feasible),
            expected_cost: Some(total / scenarios.len() as f64),
            failed: None,
            advice: cause.map(|cause| cause.advice(true)),
            solve_seconds: 0.0,
            scenarios,
            marginal_cost_error,
            block_marginal_cost_error,
            cause,
            iterations,
        }
    }

    fn cost(&self) -> f64 {
        self.expected_cost.unwrap_or(f64::INFINITY)
    }

    /// With the iterations of both. An interruption stands, whatever came before it.
    fn or_cheaper(self, other: Self) -> Self {
        let iterations = self.iterations + other.iterations;
        let rank = |hedge: &Self| (hedge.status != Status::Optimal, hedge.cost());
        let better = rank(&other) < rank(&self) || other.cause == Some(Cause::Interrupted);
        Self { iterations, ..if better { other } else { self } }
    }

    fn failed(index: usize, solution: Solution, iterations: usize) -> Self {
        let stopped = Self::stopped(solution.cause.unwrap_or(Cause::Unverified), iterations);
        Self { status: solution.status, failed: Some((index, solution)), ..stopped }
    }
}

/// About the most memory that [`hedge`] takes for so many scenarios like `horizon`, in bytes: the
/// horizons and the solutions included.
pub fn hedge_memory(horizon: &Horizon, scenarios: usize) -> u64 {
    // Measured on national decks, whose plants have the most limits.
    const PER_HYDRO_MONTH: u64 = 1500;
    const PER_OTHER_MONTH: u64 = 150;
    let others = horizon.thermal.len() + horizon.lines.len() + 8 * horizon.subsystems.len();
    let month = PER_HYDRO_MONTH * horizon.hydro.len() as u64 + PER_OTHER_MONTH * others as u64;
    month
        .saturating_mul(horizon.block_count() as u64)
        .saturating_mul(horizon.months.next_multiple_of(8) as u64)
        .saturating_mul(scenarios as u64 + 2)
}

/// Minimises the first month's cost plus the mean of the later costs of `scenarios`, which differ only
/// in their inflows after the first month. `observe` sees each round, on this thread, and may stop it.
/// The result does not depend on `threads`.
pub fn hedge(
    scenarios: &[Horizon],
    options: &Options,
    threads: usize,
    observe: Observer<'_>,
) -> Result<Hedge, Faults> {
    method::check(options)?;
    let began = Instant::now();
    let Some(horizon) = scenarios.first() else {
        return Err(Fault::new("", "a plan needs at least one scenario").into());
    };
    // The rounds compare slopes that only sharp solves can give, so a looser tolerance would save nothing.
    let tolerance = options.tolerance.map(|tolerance| tolerance.min(LOOSEST_TOLERANCE));
    let options = &Options { tolerance, ..options.clone() };
    let choices = Choices::new(options, Units::of(horizon), began);
    if !choices.automatic {
        let message = "a plan is solved by the default method: leave out the method, barrier, \
                       Hessian, centring, start and initial barrier";
        return Err(Fault::new("", message).into());
    }
    let hedge = if horizon.months == 1 {
        let solution = Solver::default().solve(horizon, options, observe)?;
        let zeros = vec![0.0; horizon.subsystems.len()];
        let errors = (zeros.clone(), vec![zeros; horizon.block_names().len()]);
        Hedge {
            iterations: solution.iterations,
            ..Hedge::of(vec![solution; scenarios.len()], None, errors)
        }
    } else {
        let mut threads = Threads::new(threads);
        let mut solve =
            |cautious| solve_stages(scenarios, (options, choices), cautious, &mut threads, observe);
        match solve(false) {
            (first, Finish::Worse) => first.or_cheaper(solve(true).0),
            (hedge, Finish::AsForeseen) => hedge,
        }
    };
    Ok(Hedge { solve_seconds: began.elapsed().as_secs_f64(), ..hedge })
}

/// How the finished scenarios compare with what the rounds foresaw.
enum Finish {
    AsForeseen,
    /// The rounds did not settle, or froze the first month too soon: the scenarios cost more, or one has
    /// no schedule.
    Worse,
}

fn solve_stages(
    horizons: &[Horizon],
    (options, mut choices): (&Options, Choices),
    cautious: bool,
    threads: &mut Threads,
    observe: Observer<'_>,
) -> (Hedge, Finish) {
    choices.settings.line_search = cautious;
    let head = state::first_month(&horizons[0]);
    let head = Physics::new(&head);
    let mut first = FirstMonth::new(&head, options, choices);
    let (lakes, initial) = (first.lakes(), first.state());
    let tails = threads.map(horizons, |horizon, _| state::later_months(horizon, 1, &initial));
    let physics = threads.map(&tails, |tail, _| Physics::new(tail));
    let scenarios = Scenario::all(&physics, (options, choices), &lakes, threads);

    let alone = |index: usize| solve(&horizons[index], options);
    let mut rounds = Rounds::new(scenarios, choices.settings, cautious);
    // Only the second try is worth more than the usual rounds.
    let most = options.max_iterations.unwrap_or(USUAL_ROUNDS);
    let most = if cautious { most } else { most.min(USUAL_ROUNDS) };
    let unsettled = match rounds.settle(&mut first, most, threads, &alone, observe) {
        Ok(()) => None,
        Err(Stop::Unsettled) => Some(Cause::IterationLimit),
        Err(Stop::Abandoned(cause)) => {
            return (Hedge::stopped(cause, rounds.iterations()), Finish::AsForeseen);
        }
        Err(Stop::Failed(index, solution)) => {
            return (Hedge::failed(index, *solution, rounds.iterations()), Finish::AsForeseen);
        }
    };
    let (month, end) = first.decision();
    let (errors, settled) =
        (price_error::estimate(&mut first, &rounds), rounds.cost_at_most(&first));
    let scenarios = rounds.into_scenarios().into_iter().zip(horizons);
    let solutions = threads.map(scenarios, |(scenario, horizon), workspace| {
        let later = scenario.finish(&month.schedule.resume(horizon, 1), &end, workspace);
        join(horizon, options, &month, later)
    });
    let mut hedge = Hedge::of(solutions, unsettled, errors.clone());
    // Water that is worth nothing in the first month is stored before it is spilled, but a fuller lake
    // may have no room for some scenario's flood. Then the solver's own first month is kept.
    if let Some(month) = (hedge.cost() > settled).then(|| first.without_storing()).flatten() {
        let solutions = threads.map(horizons, |horizon, _| {
            let later = solve(&month.schedule.resume(horizon, 1), options);
            join(horizon, options, &month, Solution { log: Vec::new(), ..later })
        });
        hedge = hedge.or_cheaper(Hedge::of(solutions, unsettled, errors));
    }
    // Scenarios that are solved afresh may end in other local optima, which are close.
    let worse = match unsettled {
        Some(_) => options.max_iterations.is_none_or(|most| most >= USUAL_ROUNDS),
        None => hedge.cost() > settled + OTHER_OPTIMA * settled.abs(),
    };
    (hedge, if worse { Finish::Worse } else { Finish::AsForeseen })
}

fn solve(horizon: &Horizon, options: &Options) -> Solution {
    let solved = Solver::default().solve(horizon, options, &mut |_| ControlFlow::Continue(()));
    solved.expect("the options were checked")
}

/// One scenario's whole solution, audited again as one schedule.
fn join(horizon: &Horizon, options: &Options, first: &Checked, later: Solution) -> Solution {
    let Horizon { start, inflow_start, months, .. } = *horizon;
    let mut whole = Solution { start, inflow_start, months, ..later };
    if let Some(later) = whole.schedule.take() {
        let mut schedule = Schedule::default();
        schedule.push_months(&first.schedule, start, 1);
        schedule.push_months(&later, start + 1, months - 1);
        let physics = Physics::new(horizon);
        let checked = Checked::new(&physics, options.deficit_cost, schedule);
        whole.residuals = Some(checked.residuals);
        whole.unbroken_ties |= first.unbroken_ties;
        if checked.verified() {
            let costs = unavoidable::add_to(checked.costs, &physics, &checked.schedule);
            (whole.costs, whole.schedule) = (Some(costs), Some(checked.schedule));
        } else {
            (whole.status, whole.costs) = (Status::NotConverged, None);
            (whole.cause, whole.advice) =
                (Some(Cause::Unverified), Some(Cause::Unverified.advice(true)));
        }
    }
    whole
}
