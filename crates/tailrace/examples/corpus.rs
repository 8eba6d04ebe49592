//! Solves each window of a case's record, or scenarios drawn as a plan draws them, one by one.
//!
//! ```text
//! cargo run --release -p tailrace --example corpus -- [--years odd|even] [--months N] CASE
//! cargo run --release -p tailrace --example corpus -- --draws N [--seed S] [--post-years Y] CASE
//! ```
//!
//! Prints one line of JSON for each solve. `--only NAME,…` keeps the scenarios whose names start so,
//! `--blocks` solves them with load blocks, and `--log` adds their iterations.

use std::error::Error;
use std::ops::ControlFlow;

use tailrace::{Case, Options, PlanOptions};
use tailrace_case::Horizon;
use tailrace_dispatch::Solver;
use tailrace_ipm::Phase;

type Fallible<T> = Result<T, Box<dyn Error>>;

#[derive(Default)]
struct Arguments {
    case: String,
    /// Windows, unless it has a number of scenarios.
    plan: PlanOptions,
    /// What a window's year leaves when it is divided by two.
    parity: Option<i32>,
    only: Vec<String>,
    log: bool,
}

impl Arguments {
    fn read() -> Fallible<Self> {
        let (mut given, mut words) = (Self::default(), std::env::args().skip(1));
        given.plan.post_years = Some(0);
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or_else(|| format!("{word} needs a value"));
            match word.as_str() {
                "--draws" => given.plan.scenarios = Some(value()?.parse()?),
                "--seed" => given.plan.seed = Some(value()?.parse()?),
                "--post-years" => given.plan.post_years = Some(value()?.parse()?),
                "--months" => given.plan.solve.months = Some(value()?.parse()?),
                "--years" => match value()?.as_str() {
                    "even" => given.parity = Some(0),
                    "odd" => given.parity = Some(1),
                    other => return Err(format!("--years is odd or even, not {other}").into()),
                },
                "--only" => given.only = value()?.split(',').map(String::from).collect(),
                "--blocks" => given.plan.solve.blocks = true,
                "--log" => given.log = true,
                _ if word.starts_with("--") => return Err(format!("unknown flag {word}").into()),
                _ => given.case = word,
            }
        }
        Ok(given)
    }

    fn keeps(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|start| name.starts_with(start))
    }
}

/// Those that fit in the record and start in the case's own calendar month.
fn windows(case: &Case, arguments: &Arguments) -> Vec<(String, Horizon)> {
    let record = &case.data().inflows;
    let starts = (0..record.months()).map(|offset| record.first + offset);
    starts
        .filter(|start| start.number() == case.data().settings.start.number())
        .filter(|start| arguments.parity.is_none_or(|parity| start.year() % 2 == parity))
        .filter(|start| arguments.keeps(&start.to_string()))
        .filter_map(|start| {
            Some((start.to_string(), case.horizon(arguments.plan.solve.months, Some(start)).ok()?))
        })
        .collect()
}

fn main() -> Fallible<()> {
    let arguments = Arguments::read()?;
    let case = tailrace::load(&arguments.case)?.case.with_blocks(arguments.plan.solve.blocks)?;
    let mut scenarios = match arguments.plan.scenarios {
        Some(_) => tailrace::plan::horizons(&case, &arguments.plan)?,
        None => windows(&case, &arguments),
    };
    scenarios.retain(|(name, _)| arguments.keeps(name));
    let (mut solver, options): (Solver, &Options) = (Solver::default(), &arguments.plan.solve);
    for (name, horizon) in scenarios {
        let solution = solver.solve(&horizon, options, &mut |_| ControlFlow::Continue(()))?;
        let (_, profile, ties) = solver.inspect().ok_or("nothing was solved")?;
        let seconds = |phase| profile.of(phase).0.as_secs_f64();
        let mut line = serde_json::json!({
            "scenario": name,
            "status": solution.status,
            "iterations": solution.iterations,
            "factorisations": profile.of(Phase::Factor).1,
            "total_cost": solution.costs.map(|costs| costs.total),
            "penalty_cost": solution.costs.map(|costs| costs.penalty),
            "unavoidable_penalty_cost": solution.costs.map(|costs| costs.unavoidable_penalty),
            "unbroken_ties": solution.unbroken_ties,
            "solve_seconds": solution.solve_seconds,
            "seconds": {
                "evaluate": seconds(Phase::Evaluate),
                "factor": seconds(Phase::Factor),
                "solve": seconds(Phase::Solve),
                "bounds": seconds(Phase::Bounds),
                "refine": seconds(Phase::Check) + seconds(Phase::Refine),
                "ties": ties.as_secs_f64(),
            },
        });
        if arguments.log {
            line["log"] = serde_json::to_value(&solution.log)?;
        }
        println!("{line}");
    }
    Ok(())
}
