//! The scenarios of a plan, drawn or read, as horizons that share their first month.

use std::path::Path;

use tailrace_case::{Horizon, Scenario, read_scenarios};

use super::{DEFAULT_SCENARIOS, Drawing, MAX_SCENARIOS, PlanOptions, memory};
use crate::inflows::{self, Draws, RecentInflows, Request};
use crate::study::Prices;
use crate::{Case, Fault, Faults};

/// What is solved, and what was assumed to make it.
pub(super) struct Problem {
    /// There is at least one.
    pub horizons: Vec<Horizon>,
    pub names: Vec<String>,
    /// Those before the post-study years.
    pub months: usize,
    pub post_study_years: usize,
    pub prices: Option<Prices>,
    pub drawing: Option<Drawing>,
    pub recent: Option<RecentInflows>,
    pub warnings: Vec<String>,
}

impl Problem {
    pub fn new(case: &Case, options: &PlanOptions) -> Result<Self, Faults> {
        let settings = &case.data().settings;
        let months = options.solve.months.unwrap_or(settings.months);
        let post_study_years = options.post_years.unwrap_or(settings.post_study_years);
        let mut model = case.plan_horizon(Some(months), post_study_years)?;
        let prices = (options.priced || options.series.is_none()).then(|| Prices::of(&model));
        if let Some(prices) = &prices {
            prices.apply(&mut model);
        }
        let mut problem = Self {
            horizons: Vec::new(),
            names: Vec::new(),
            months,
            post_study_years,
            prices,
            drawing: None,
            recent: None,
            warnings: crate::warnings(case),
        };
        match &options.series {
            Some(path) => problem.read(case, path, &model)?,
            None => problem.draw(case, options, &model)?,
        }
        Ok(problem)
    }

    fn add(&mut self, model: &Horizon, scenario: Scenario) {
        let mut horizon = model.clone();
        (horizon.inflow_start, horizon.inflows) = (scenario.first, scenario.inflows);
        self.horizons.push(horizon);
        self.names.push(scenario.id);
    }

    fn draw(&mut self, case: &Case, options: &PlanOptions, model: &Horizon) -> Result<(), Faults> {
        let scenarios = options.scenarios.unwrap_or(DEFAULT_SCENARIOS);
        memory::check(model, scenarios, memory::available())?;
        let request = Request {
            scenarios,
            months: model.months,
            seed: options.seed.unwrap_or(inflows::DEFAULT_SEED),
            order: options.order.unwrap_or(inflows::DEFAULT_ORDER),
            openings: options.openings.unwrap_or(inflows::DEFAULT_OPENINGS),
            trend: !options.no_trend,
            risks: options.risk.map_or_else(|| case.risks(model.months), |r| vec![r; model.months]),
            shared_first_month: true,
        };
        let draws = Draws::new(case, &request)?;
        for index in 0..scenarios {
            let name = inflows::scenario_name(index);
            self.add(model, Scenario::from_parts(name, model.start, draws.scenario(index)));
        }
        self.warnings.extend(draws.warnings().iter().map(Fault::to_string));
        self.recent = inflows::recent(case)?;
        self.drawing = Some(Drawing {
            seed: request.seed,
            order: request.order,
            openings: request.openings,
            trend_months: draws.trend_months(),
            risks: request.risks,
        });
        Ok(())
    }

    fn read(&mut self, case: &Case, path: &Path, model: &Horizon) -> Result<(), Faults> {
        let series = read_scenarios(case, path)?;
        let (spans, fault) =
            (series.spans(), |cause| Fault::new(path.display().to_string(), cause));
        if spans.len() > MAX_SCENARIOS {
            let count = spans.len();
            let cause = format!("it has {count} scenarios; a plan takes at most {MAX_SCENARIOS}");
            return Err(fault(cause).into());
        }
        // Post-study months can be filled only from a whole year.
        let needed = self.months.max(model.months.min(12));
        let mut short = spans.iter().filter(|span| span.months < needed);
        if let Some(span) = short.next() {
            let others = match short.count() {
                0 => String::new(),
                count => format!(", and {count} more are too short"),
            };
            let flag = if needed > self.months { "--post-years" } else { "--months" };
            let cause = format!(
                "scenario `{}` has {} of the {needed} months planned{others}; lengthen it or lower {flag}",
                span.id, span.months
            );
            return Err(fault(cause).into());
        }
        memory::check(model, spans.len(), memory::available())?;

        let mut warnings = series.warnings().to_vec();
        if let Some(span) = spans.iter().find(|span| span.first.number() != model.start.number()) {
            warnings.push(fault(format!(
                "scenario `{}` starts in {} and the plan in {}, so its seasons are shifted",
                span.id, span.first, model.start
            )));
        }
        if spans.iter().any(|span| span.months < model.months) {
            warnings.push(fault(format!(
                "where a scenario ends before the {} months of the plan and its post-study years, \
                 it goes on with the scenarios' mean of each calendar month; --post-years 0 leaves \
                 those years out",
                model.months
            )));
        }
        self.warnings.extend(warnings.iter().map(Fault::to_string));

        let read = |index| {
            let mut scenario = series.get(index)?;
            scenario.inflows.iter_mut().for_each(|flows| flows.truncate(model.months));
            Ok(scenario)
        };
        let mut all = (0..spans.len()).map(read).collect::<Result<Vec<_>, Faults>>()?;
        for plant in 0..model.hydro.len() {
            let mut flows = Vec::from_iter(all.iter_mut().map(|one| &mut one.inflows[plant]));
            lengthen(&mut flows, model.months);
            share_first_month(&mut flows);
        }
        all.into_iter().for_each(|scenario| self.add(model, scenario));
        // The series stand without the record, so one that cannot measure the past is no fault.
        self.recent = inflows::recent(case).ok().flatten();
        Ok(())
    }
}

/// Continues one plant's scenarios to `months` with their mean of each month of the year.
fn lengthen(scenarios: &mut [&mut Vec<f64>], months: usize) {
    let mut totals = [(0.0, 0.0); 12];
    for (t, flow) in scenarios.iter().flat_map(|flows| flows.iter().enumerate()) {
        let (sum, count) = &mut totals[t % 12];
        (*sum, *count) = (*sum + flow, *count + 1.0);
    }
    for flows in scenarios {
        let missing = flows.len()..months;
        flows.extend(missing.map(|t| totals[t % 12].0 / totals[t % 12].1));
    }
}

/// Gives one plant's scenarios the mean of their first months; exactly theirs, if they agree.
fn share_first_month(scenarios: &mut [&mut Vec<f64>]) {
    let base = scenarios[0][0];
    let excess: f64 = scenarios.iter().map(|flows| flows[0] - base).sum();
    let mean = base + excess / scenarios.len() as f64;
    scenarios.iter_mut().for_each(|flows| flows[0] = mean);
}

/// For benchmarks: each scenario's name and horizon, as a plan would solve them.
#[doc(hidden)]
pub fn horizons(case: &Case, options: &PlanOptions) -> Result<Vec<(String, Horizon)>, Faults> {
    options.check()?;
    let Problem { names, horizons, .. } = Problem::new(case, options)?;
    Ok(names.into_iter().zip(horizons).collect())
}
