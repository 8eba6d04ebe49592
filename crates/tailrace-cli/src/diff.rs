//! `tailrace diff`.

use std::path::PathBuf;
use std::process::ExitCode;

use tailrace::{Error, Output};
use tailrace_report::{Language, write_diff};

use crate::interrupt;
use crate::terminal::say;

#[derive(clap::Args)]
pub struct Args {
    /// A folder of results
    a: PathBuf,
    /// Another of the same kind and months
    b: PathBuf,
    /// Write diff.csv and report.html to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The language of the report: en or pt
    #[arg(long, default_value_t)]
    lang: Language,
}

pub fn run(args: &Args) -> Result<ExitCode, Error> {
    let diff = tailrace::diff(&args.a, &args.b)?;
    if let Some(folder) = &args.out {
        interrupt::shielded(|_| write_diff(Output::new(folder)?, &diff, args.lang))?;
    }
    diff.to_string().lines().for_each(say);
    say("");
    match &args.out {
        Some(folder) => say(format_args!("Written to {}: diff.csv, report.html", folder.display())),
        None => say("Nothing was written; add --out DIR for every figure and the report."),
    }
    Ok(ExitCode::SUCCESS)
}
