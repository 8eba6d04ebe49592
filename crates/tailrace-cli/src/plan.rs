//! `tailrace plan`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use tailrace::plan::{Plan, Progress};
use tailrace::{Case, Error, Fault, Output, PlanOptions, Schedule, Status};
use tailrace_report::{WriteOptions, write_plan};

use crate::args::{CaseArgs, FileArgs, LimitArgs, ModelArgs, at_least_one};
use crate::drawing::{DrawingArgs, risk_in_words};
use crate::outcome::{
    final_ear, meaning, show_blocks, show_conflicts, show_costs, show_notes, span, warn,
};
use crate::terminal::{counted, grouped, percent, progress, remark, say, say_table};
use crate::what_if::{self, WhatIfArgs};
use crate::{NOT_SOLVED, interrupt};

#[derive(clap::Args)]
pub struct Args {
    /// Write the summary, the tables and report.html to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Use these inflow scenarios, equally likely, instead of drawing
    #[arg(long, value_name = "FILE")]
    series: Option<PathBuf>,
    /// Price the hard water limits for --series too, as for drawn scenarios
    #[arg(long)]
    priced: bool,
    /// Plan N more years, so that water keeps its value at the end [default: the case's]
    #[arg(long, value_name = "N")]
    post_years: Option<usize>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    case: CaseArgs,
    /// Also write each scenario's inflows and whole schedule, in DIR/paths
    #[arg(long, requires = "out")]
    paths: bool,
    #[command(flatten)]
    files: FileArgs,
    /// How many threads work [default: one for each core]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    threads: Option<NonZeroUsize>,
    /// Show the iteration log
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    what_if: WhatIfArgs,
    #[command(flatten)]
    drawing: DrawingArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    fn options(&self) -> PlanOptions {
        let (mut options, drawing) = (PlanOptions::default(), &self.drawing);
        (options.scenarios, options.seed) = (drawing.scenarios, drawing.seed);
        (options.order, options.openings) = (drawing.order, drawing.openings);
        (options.risk, options.no_trend) = (drawing.risk, drawing.no_trend);
        options.series.clone_from(&self.series);
        options.priced = self.priced;
        options.post_years = self.post_years;
        options.solve = self.model.options();
        self.limits.apply(&mut options.solve);
        options.threads = self.threads;
        options.paths = self.paths;
        options
    }
}

pub fn run(args: &Args) -> Result<ExitCode, Error> {
    let case = args.what_if.apply(args.case.load()?.case)?;
    let options = args.options();
    let post_years = args.post_years.unwrap_or(case.data().settings.post_study_years);
    if post_years > 0 && args.case.deck.has_final_storage() {
        let message = "--final-storage does not apply with post-study years; add --post-years 0";
        return Err(Fault::new("", message).into());
    }
    // A folder that will be refused is refused before the plan.
    let output = args.out.as_ref().map(|folder| Output::for_plan(folder, &options)).transpose()?;
    output.iter().try_for_each(|output| output.expect_also(args.files.xlsx, args.files.parquet))?;
    let plan = plan(&case, &options, args.verbose)?;
    warn(&case, &plan.warnings);
    // Files come first, so that they exist by the time a reader of the summary looks for them.
    let written = output.map(|output| write(output, &case, &plan, &args.files.options()));
    show(&case, &plan);
    say("");
    match args.out.as_ref().zip(written.transpose()?) {
        Some((folder, ())) => {
            say(format_args!("Written to {}; start with report.html.", folder.display()))
        }
        None => say("Nothing was written; add --out DIR for the tables and the report."),
    }
    Ok(match plan.status {
        Status::Optimal => ExitCode::SUCCESS,
        _ => ExitCode::from(NOT_SOLVED),
    })
}

fn plan(case: &Case, options: &PlanOptions, verbose: bool) -> Result<Plan, Error> {
    let bar = progress("{bar:30} {pos}%, {elapsed}, {msg}", Some(100));
    if !verbose {
        bar.set_message("preparing the scenarios");
        bar.enable_steady_tick(Duration::from_millis(500));
    }
    let plan = tailrace::plan_observed(case, options, |now: &Progress| {
        match now.iteration {
            None => bar.suspend(|| {
                let (scenarios, months) = (now.scenarios, now.months);
                let size = [counted(scenarios, "scenario"), counted(months, "month")];
                remark(format_args!("Planning for {}", size.join(" of ")));
            }),
            Some(iteration) if verbose => crate::solve::log(&iteration),
            Some(iteration) => {
                bar.set_position(now.percent.into());
                bar.set_message(format!("iteration {}", iteration.number));
            }
        }
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    plan
}

fn write(output: Output, case: &Case, plan: &Plan, options: &WriteOptions) -> Result<(), Error> {
    interrupt::shielded(move |proceed| {
        let bar = progress("{bar:30} {pos}/{len} scenarios written", Some(plan.paths.len() as u64));
        let written = write_plan(output, case, plan, options, |done| {
            bar.set_position(done as u64);
            proceed()
        });
        bar.finish_and_clear();
        written.map(drop)
    })
}

fn show(case: &Case, plan: &Plan) {
    say(&plan.name);
    say(format_args!(
        "Status         {}{} after {}, {:.2} s",
        plan.status,
        meaning(plan.status),
        counted(plan.iterations, "iteration"),
        plan.solve_seconds
    ));
    let after = match plan.post_study_years {
        0 => String::new(),
        years => format!(", and {}", counted(years, "post-study year")),
    };
    say(format_args!("Months         {}{after}", span(plan.start, plan.months)));
    let count = grouped(plan.scenarios as f64, 0);
    if let Some(drawing) = &plan.drawing {
        let past = if drawing.trend_months > 0 { "recent inflows" } else { "monthly means" };
        say(format_args!(
            "Scenarios      {count}, drawn from the {past} with seed {}",
            drawing.seed
        ));
        let varies = if drawing.risk_varies() { ", changing by month" } else { "" };
        say(format_args!("Risk           {}{varies}", risk_in_words(drawing.risk())));
    } else {
        say(format_args!("Scenarios      {count}, from the file of series"));
    }
    what_if::show(&plan.what_ifs);
    if let (Some(costs), Some(first)) = (&plan.expected_costs, &plan.first_month) {
        show_costs(("Expected cost", "expected present value"), costs);
        say("");
        let transit = tailrace::transit_nodes(case);
        show_decision(plan, first, &transit);
        show_blocks(first, &transit);
    }
    if let Some(failed) = &plan.failed {
        say("");
        say(format_args!("Scenario `{}` has no schedule, and a plan drops none.", failed.scenario));
        show_conflicts(&failed.conflicts);
    }
    show_notes(plan.advice.iter().chain(&plan.notes()));
}

fn show_decision(plan: &Plan, first: &Schedule, transit: &[String]) {
    let month = plan.start.to_string();
    let headers = [
        [&month, "Marginal cost", "Standard", "Hydro", "Thermal", "Deficit", "EAR", "Last month's"],
        ["Subsystem", "per MWh", "error", "MW", "MW", "MW", "at the end", "inflows"],
    ];
    let mut rows: Vec<Vec<String>> = headers.map(|row| row.map(String::from).to_vec()).to_vec();
    let all = first.subsystems.iter().zip(&plan.marginal_cost_error);
    for (row, error) in all.filter(|(row, _)| !transit.contains(&row.name)) {
        let mut recent = plan.recent.iter().flat_map(|recent| &recent.subsystems);
        let mut cells = vec![row.name.clone(), grouped(row.marginal_cost[0], 2)];
        cells.push(error.map_or_else(|| "-".into(), |error| grouped(error, 2)));
        cells.extend([&row.hydro, &row.thermal, &row.deficit].map(|power| grouped(power[0], 0)));
        cells.push(percent(final_ear(row)));
        cells.push(percent(recent.find(|one| one.name == row.name).map(|one| one.last_month)));
        rows.push(cells);
    }
    if plan.recent.is_none() {
        rows.iter_mut().for_each(|row| drop(row.pop()));
    }
    say_table(&rows, 1);
}
