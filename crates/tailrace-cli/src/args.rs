//! Groups of arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tailrace::{
    Barrier, Centring, DeficitCost, Error, Fault, Hessian, LoadOptions, Loaded, Method, Options,
    Start,
};
use tailrace_report::{Language, WriteOptions};

use crate::terminal::{counted, remark};

/// The case to work on.
#[derive(clap::Args)]
pub struct CaseArgs {
    /// A case folder, a workbook, or a NEWAVE deck (folder or zip) [default: the built-in example]
    pub case: Option<PathBuf>,
    #[command(flatten)]
    pub deck: DeckArgs,
}

impl CaseArgs {
    /// Reads the case and shows its warnings.
    pub fn load(&self) -> Result<Loaded, Error> {
        let Some(path) = &self.case else {
            if self.deck.final_storage.is_some() {
                let message = "--final-storage applies to NEWAVE decks only, and none was given";
                return Err(Fault::new("", message).into());
            }
            return Ok(tailrace::example().into());
        };
        let loaded = self.deck.load(path)?;
        if !loaded.notes.is_empty() {
            remark(format_args!(
                "note: {} on what the deck's reader left out or adjusted; `tailrace check --all` lists them",
                counted(loaded.notes.len(), "remark")
            ));
        }
        Ok(loaded)
    }
}

/// How a deck is read.
#[derive(clap::Args)]
pub struct DeckArgs {
    /// For a deck: the share of useful volume that each reservoir must end with [default: what it began with]
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true)]
    final_storage: Option<f64>,
}

impl DeckArgs {
    /// Whether `--final-storage` was given.
    pub fn has_final_storage(&self) -> bool {
        self.final_storage.is_some()
    }

    /// Reads the case or deck at `path` and shows its warnings.
    pub fn load(&self, path: &Path) -> Result<Loaded, Error> {
        let mut options = LoadOptions::default();
        options.final_storage = self.final_storage;
        let loaded = tailrace::load_with(path, &options)?;
        for warning in &loaded.warnings {
            remark(format_args!("warning: {warning}"));
        }
        Ok(loaded)
    }
}

/// What is solved.
#[derive(clap::Args)]
pub struct ModelArgs {
    /// Plan only the first N months [default: the case's]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    months: Option<NonZeroUsize>,
    /// Price deficit tiers one by one, or by the quadratic fitted to them
    #[arg(long, value_name = "KIND", default_value_t, value_parser = choice::<DeficitCost>(DeficitCost::NAMES))]
    deficit_cost: DeficitCost,
    /// Split each month into the case's load blocks, each with its own demand, limits and price
    #[arg(long)]
    blocks: bool,
}

impl ModelArgs {
    /// Options with these choices, and defaults for the rest.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.months = self.months.map(NonZeroUsize::get);
        options.deficit_cost = self.deficit_cost;
        options.blocks = self.blocks;
        options
    }
}

/// The form of the files.
#[derive(clap::Args)]
pub struct FileArgs {
    /// The language of the report: en or pt
    #[arg(long, default_value_t)]
    pub lang: Language,
    /// Also write the tables as results.xlsx; of a study, those that sum it up
    #[arg(long, requires = "out")]
    pub xlsx: bool,
    /// Also write Parquet tables in DIR/sintese, in the layout of sintetizador-newave
    #[arg(long, requires = "out")]
    pub parquet: bool,
}

impl FileArgs {
    pub fn options(&self) -> WriteOptions {
        let mut options = WriteOptions::default();
        (options.language, options.xlsx, options.parquet) = (self.lang, self.xlsx, self.parquet);
        options
    }
}

/// Which variant of the solver runs.
#[derive(clap::Args)]
#[command(next_help_heading = "Solver")]
pub struct MethodArgs {
    /// The set of defaults for the choices below; `thesis` is Algorithm 4.4.1 of Kleina (2012)
    #[arg(long, default_value_t, value_parser = choice::<Method>(Method::NAMES))]
    method: Method,
    /// The barrier function
    #[arg(long, default_value_t, value_parser = choice::<Barrier>(Barrier::NAMES))]
    barrier: Barrier,
    /// The second derivatives used
    #[arg(long, value_parser = choice::<Hessian>(Hessian::NAMES))]
    hessian: Option<Hessian>,
    /// How the barrier parameter falls
    #[arg(long, value_parser = choice::<Centring>(Centring::NAMES))]
    centring: Option<Centring>,
    /// The first iterate
    #[arg(long, value_parser = choice::<Start>(Start::NAMES))]
    start: Option<Start>,
    #[command(flatten)]
    limits: LimitArgs,
}

impl MethodArgs {
    /// Sets these choices in `options`.
    pub fn apply(&self, options: &mut Options) {
        options.method = self.method;
        options.barrier = self.barrier;
        options.hessian = self.hessian;
        options.centring = self.centring;
        options.start = self.start;
        self.limits.apply(options);
    }
}

/// Where the solver starts and stops.
#[derive(clap::Args)]
#[command(next_help_heading = "Solver")]
pub struct LimitArgs {
    /// The first barrier parameter, ρ₀
    #[arg(long, value_name = "RHO", value_parser = positive, allow_negative_numbers = true)]
    initial_barrier: Option<f64>,
    /// The optimality tolerance; balances are verified to the same limits whatever it is
    #[arg(long, value_name = "TOL", value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Give up after N iterations
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = positive, allow_negative_numbers = true)]
    time_limit: Option<f64>,
}

impl LimitArgs {
    /// Sets these choices in `options`.
    pub fn apply(&self, options: &mut Options) {
        options.initial_barrier = self.initial_barrier;
        options.tolerance = self.tolerance;
        options.max_iterations = self.max_iterations;
        options.time_limit = self.time_limit;
    }
}

/// Parses one of `names`, and lists them in the help.
pub fn choice<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// Parses a count that cannot be zero.
pub fn at_least_one(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number, 1 or more")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse::<f64>().ok();
    number
        .filter(|number| number.is_finite() && *number > 0.0)
        .ok_or("expected a number above zero, with a decimal point")
}
