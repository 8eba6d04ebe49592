//! The `tailrace` command: a thin front on the `tailrace` library.

mod args;
mod check;
mod compare;
mod convert;
mod diff;
mod drawing;
mod heap;
mod inflows;
mod interrupt;
mod outcome;
mod plan;
mod solve;
mod study;
mod terminal;
mod what_if;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use tailrace::Error;

use crate::terminal::remark;

/// The exit status of a case that is infeasible or did not converge.
const NOT_SOLVED: u8 = 1;
/// The exit status of bad input or usage; clap uses the same.
const BAD_INPUT: u8 = 2;

/// Plans the monthly operation of a hydrothermal power system.
#[derive(Parser)]
#[command(
    name = "tailrace",
    version,
    after_help = "Try `tailrace plan --out results`, then open results/report.html.\n\
                  Exit status: 0 solved, 1 infeasible or not converged, 2 bad input or usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decide and price this month, when the inflows to come are not known
    Plan(plan::Args),
    /// Schedule a case for one window of inflows, known in advance
    Solve(solve::Args),
    /// Run a case over many inflow scenarios, and measure cost and risk
    Study(study::Args),
    /// Draw inflow scenarios, and compare them with the record
    Inflows(inflows::Args),
    /// Compare two folders of results
    Diff(diff::Args),
    /// Read and validate a case or deck, and say what was understood
    Check(check::Args),
    /// Write a NEWAVE deck as a case
    Import(convert::ImportArgs),
    /// Write the built-in example, to be edited
    Init(convert::InitArgs),
    /// Solve a case with each variant of the solver, side by side
    Compare(compare::Args),
}

fn main() -> ExitCode {
    heap::use_huge_pages();
    let outcome = match Cli::parse().command {
        Command::Plan(args) => plan::run(&args),
        Command::Inflows(args) => inflows::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Study(args) => study::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Import(args) => convert::import(&args),
        Command::Init(args) => convert::init(&args),
        Command::Compare(args) => compare::run(&args),
    };
    outcome.unwrap_or_else(|error| {
        match error {
            Error::Input(faults) => {
                for fault in faults.0 {
                    remark(format_args!("error: {fault}"));
                }
            }
            other => remark(format_args!("error: {other}")),
        }
        ExitCode::from(BAD_INPUT)
    })
}
