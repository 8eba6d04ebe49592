//! `tailrace import` and `tailrace init`, which both write a case.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use tailrace::Error;

use crate::args::DeckArgs;
use crate::check::describe;
use crate::terminal::say;
use crate::what_if::WhatIfArgs;

#[derive(clap::Args)]
pub struct ImportArgs {
    /// A NEWAVE deck (folder or zip); or a case, to turn a folder into a workbook or back
    deck: PathBuf,
    /// The case to write: a new or empty folder, or a workbook if it ends in .xlsx
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    reading: DeckArgs,
    #[command(flatten)]
    what_if: WhatIfArgs,
}

#[derive(clap::Args)]
pub struct InitArgs {
    /// A new or empty folder, or a workbook if it ends in .xlsx
    dir: PathBuf,
}

pub fn import(args: &ImportArgs) -> Result<ExitCode, Error> {
    let mut loaded = args.reading.load(&args.deck)?;
    // The case would come out neutral, or without its recent inflows.
    loaded.case.check_for_plan()?;
    loaded.case.check_blocks()?;
    loaded.case = args.what_if.apply(loaded.case)?;
    loaded.case.write(&args.out)?;
    describe(&loaded, false)?;
    say("");
    Ok(written("The case", &args.out))
}

pub fn init(args: &InitArgs) -> Result<ExitCode, Error> {
    tailrace::example().write(&args.dir)?;
    Ok(written("The example", &args.dir))
}

fn written(what: &str, path: &Path) -> ExitCode {
    let path = path.display();
    say(format_args!(
        "{what} was written to {path}. Edit it, then give it to `tailrace check` or `tailrace solve`."
    ));
    ExitCode::SUCCESS
}
