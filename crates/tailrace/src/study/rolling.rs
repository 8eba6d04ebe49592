//! The rolling policy: solve to the end on a forecast, keep the first month, move on.

use tailrace_case::{Faults, Horizon};
use tailrace_dispatch::Solution;

use super::operation::Operator;

/// Operates `horizon`. `forecast` replaces a step's inflows after its first month, and `inspect` sees
/// each step with its solution.
pub(super) fn operate(
    operator: &mut Operator,
    horizon: &Horizon,
    forecast: impl Fn(&mut Horizon),
    mut inspect: impl FnMut(&Horizon, &Solution),
) -> Result<Solution, Faults> {
    operator.operate(horizon, |operator, step, t| {
        forecast(step);
        let decision = operator.solve(step, t > 0)?;
        inspect(step, &decision.solution);
        Ok(decision)
    })
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use tailrace_dispatch::{Iteration, Options, Solver, Status};

    use super::*;
    use crate::study::prices::Prices;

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
            let operator = &mut Operator { solver, options, prices: &prices, observe };
            let rolling = operate(operator, &horizon, |_| {}, |_, _| {}).unwrap();
            assert_eq!(rolling.status, Status::Optimal, "{:?}", rolling.advice);
            let ratio = rolling.costs.unwrap().total / foresight.costs.unwrap().total;
            assert!((ratio - 1.0).abs() < 1e-4, "{start:?}: {ratio}");
        }
    }
}
