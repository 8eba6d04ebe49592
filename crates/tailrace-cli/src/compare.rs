//! `tailrace compare`.

use std::process::ExitCode;

use tailrace::{Error, Month, Status, Variant};

use crate::NOT_SOLVED;
use crate::args::{CaseArgs, LimitArgs, ModelArgs};
use crate::outcome::span;
use crate::terminal::{grouped, progress, say, say_table};

#[derive(clap::Args)]
pub struct Args {
    /// The month of the inflow record that plays the first month [default: the case's]
    #[arg(long, value_name = "YYYY-MM")]
    inflow_start: Option<Month>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    case: CaseArgs,
    /// Print the table as Markdown
    #[arg(long)]
    markdown: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

const HEADERS: [&str; 9] = [
    "Variant",
    "Status",
    "Iterations",
    "Seconds",
    "Cost",
    "Above best",
    "Water m³/s",
    "Energy MW",
    "Limits",
];

pub fn run(args: &Args) -> Result<ExitCode, Error> {
    let case = args.case.load()?.case;
    let mut options = args.model.options();
    options.inflow_start = args.inflow_start;
    args.limits.apply(&mut options);

    let solves = tailrace::compare(&case, &options);
    let bar = progress("{bar:30} {pos}/{len} variants", Some(solves.len() as u64));
    bar.tick();
    let variants: Result<Vec<Variant>, Error> = solves.inspect(|_| bar.inc(1)).collect();
    bar.finish_and_clear();
    let variants = variants?;

    let costs = variants.iter().filter_map(|variant| variant.solution.costs);
    let best = costs.map(|costs| costs.total).fold(f64::INFINITY, f64::min);
    let mut rows = vec![HEADERS.map(String::from).to_vec()];
    rows.extend(variants.iter().map(|variant| row(variant, best)));
    let first = &variants[0].solution;
    let window = span(first.inflow_start, first.months);
    let name = &case.data().settings.name;
    say(format_args!("{name}, with the inflows of {window}"));
    say("");
    if args.markdown {
        let alignment = (0..HEADERS.len()).map(|i| if i < 2 { "---" } else { "--:" });
        rows.insert(1, alignment.map(String::from).collect());
        for row in &rows {
            say(format_args!("| {} |", row.join(" | ")));
        }
    } else {
        say_table(&rows, 2);
    }
    say("");
    say("The last three columns are the largest errors of the balances and hard limits.");
    let solved = |variant: &Variant| variant.solution.status == Status::Optimal;
    Ok(if variants.iter().any(solved) { ExitCode::SUCCESS } else { ExitCode::from(NOT_SOLVED) })
}

fn row(variant: &Variant, best: f64) -> Vec<String> {
    let solution = &variant.solution;
    let small = |value: Option<f64>| match value {
        None => "-".to_owned(),
        Some(0.0) => "0".to_owned(),
        Some(value) => format!("{value:.1e}"),
    };
    let cost = solution.costs.map(|costs| costs.total);
    vec![
        variant.name.clone(),
        solution.status.to_string(),
        solution.iterations.to_string(),
        format!("{:.3}", solution.solve_seconds),
        cost.map_or_else(|| "-".to_owned(), |cost| grouped(cost, 0)),
        small(cost.map(|cost| (cost - best) / best.abs().max(1.0))),
        small(solution.residuals.map(|residuals| residuals.water)),
        small(solution.residuals.map(|residuals| residuals.energy)),
        small(solution.residuals.map(|residuals| residuals.limits)),
    ]
}
