//! `tailrace solve`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;

use tailrace::{Case, Error, Iteration, Month, Options, Output, Solution, Status};
use tailrace_report::WriteOptions;

use crate::args::{CaseArgs, FileArgs, MethodArgs, ModelArgs, at_least_one};
use crate::terminal::{counted, grouped, progress, remark, say};
use crate::what_if::WhatIfArgs;
use crate::{NOT_SOLVED, interrupt, outcome};

#[derive(clap::Args)]
pub struct Args {
    /// Write the summary, the tables and report.html to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The month of the inflow record that plays the first month [default: the case's]
    #[arg(long, value_name = "YYYY-MM")]
    inflow_start: Option<Month>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    files: FileArgs,
    /// The solve runs on one thread; a second writes the report beside the tables [default: 2]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    threads: Option<NonZeroUsize>,
    /// Show the iteration log
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    what_if: WhatIfArgs,
    #[command(flatten)]
    method: MethodArgs,
}

pub fn run(args: &Args) -> Result<ExitCode, Error> {
    let case = args.what_if.apply(args.case.load()?.case)?;
    // A folder that will be refused is refused before the solve.
    let output = args.out.as_ref().map(Output::new).transpose()?;
    output.iter().try_for_each(|output| output.expect_also(args.files.xlsx, args.files.parquet))?;
    let mut options = args.model.options();
    options.inflow_start = args.inflow_start;
    args.method.apply(&mut options);

    let solution = solve(&case, &options, args.verbose)?;
    outcome::warn(&case, &solution.warnings);
    // Files come first, so that they exist by the time a reader of the summary looks for them.
    let written = output.map(|output| {
        interrupt::shielded(|_| {
            tailrace_report::write(output, &case, &solution, &args.write_options())
        })
    });
    outcome::show(&case, &solution);
    say("");
    match args.out.as_ref().zip(written.transpose()?) {
        Some((folder, names)) => {
            // A folder stands for its files.
            let mut names =
                Vec::from_iter(names.iter().filter_map(|it| it.split_inclusive('/').next()));
            names.dedup();
            say(format_args!("Written to {}: {}", folder.display(), names.join(", ")))
        }
        None => say("Nothing was written; add --out DIR for the tables and the report."),
    }
    Ok(match solution.status {
        Status::Optimal => ExitCode::SUCCESS,
        _ => ExitCode::from(NOT_SOLVED),
    })
}

fn solve(case: &Case, options: &Options, verbose: bool) -> Result<Solution, Error> {
    let data = case.data();
    remark(format_args!(
        "Solving {}, {} and {} over {}",
        counted(data.hydro.len(), "hydro plant"),
        counted(data.thermal.len(), "thermal plant"),
        counted(data.subsystems.len(), "subsystem"),
        counted(options.months.unwrap_or(data.settings.months), "month"),
    ));
    let line = progress("{spinner} {msg}", None);
    let solution = tailrace::solve_observed(case, options, |iteration| {
        if verbose {
            log(iteration);
        } else if !line.is_hidden() {
            let (number, cost) = (iteration.number, grouped(iteration.cost, 0));
            let gap = iteration.gap;
            line.set_message(format!("iteration {number}, cost {cost}, gap {gap:.1e}"));
        }
        ControlFlow::Continue(())
    });
    line.finish_and_clear();
    solution
}

/// Writes a line of the iteration log.
pub fn log(iteration: &Iteration) {
    if iteration.number == 0 {
        remark("iter             cost    primal      dual       gap  step p  step d     shift");
    }
    // A plan has no first month to measure before its first round.
    let measured = iteration.dual_residual < f64::MAX;
    let dual = if measured { format!("{:.2e}", iteration.dual_residual) } else { "-".into() };
    remark(format_args!(
        "{:4} {:16.9e} {:9.2e} {dual:>9} {:9.2e} {:7.4} {:7.4} {:9.1e}",
        iteration.number,
        iteration.cost,
        iteration.primal_residual,
        iteration.gap,
        iteration.primal_step,
        iteration.dual_step,
        iteration.shift
    ));
}

impl Args {
    fn write_options(&self) -> WriteOptions {
        let mut options = self.files.options();
        options.single_thread = self.threads.is_some_and(|threads| threads.get() == 1);
        options
    }
}
