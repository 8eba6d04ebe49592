//! `tailrace study`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use tailrace::study::{Campaign, Statistics};
use tailrace::{Error, Policy, Status, Study, StudyOptions};
use tailrace_report::study_report;

use crate::args::{CaseArgs, FileArgs, MethodArgs, ModelArgs, at_least_one, choice};
use crate::drawing::DrawingArgs;
use crate::outcome::{self, show_block_prices, show_notes, span};
use crate::terminal::{counted, grouped, progress, remark, say, say_table};
use crate::what_if::{self, WhatIfArgs};
use crate::{NOT_SOLVED, interrupt};

/// How many scenarios that are not optimal are listed; `scenarios.csv` has them all.
const LISTED: usize = 10;
/// How many years the table of risks has side by side.
const YEARS_ACROSS: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// Write the summary, the tables and report.html to this folder; an interrupted study resumes from it
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Solve each scenario whole, or operate it month by month on a forecast or on a plan
    #[arg(long, default_value_t, value_parser = choice::<Policy>(Policy::NAMES))]
    policy: Policy,
    /// The first year in which a window starts [default: the record's first]
    #[arg(long, value_name = "YEAR")]
    from: Option<i32>,
    /// The last year in which a window starts [default: the last that fits]
    #[arg(long, value_name = "YEAR")]
    to: Option<i32>,
    /// Use these inflow scenarios instead of the record's windows
    #[arg(long, value_name = "FILE")]
    series: Option<PathBuf>,
    /// Draw N scenarios from the inflow model instead of the record's windows
    #[arg(long, value_name = "N")]
    synthetic: Option<usize>,
    /// Price the hard water limits, as the other policies always do
    #[arg(long)]
    priced: bool,
    /// Discard an interrupted study in DIR instead of resuming it
    #[arg(long, requires = "out")]
    restart: bool,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    files: FileArgs,
    /// How many scenarios run at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    what_if: WhatIfArgs,
    #[command(flatten)]
    drawing: DrawingArgs,
    #[command(flatten)]
    method: MethodArgs,
}

impl Args {
    fn options(&self) -> StudyOptions {
        let mut options = StudyOptions::default();
        options.policy = self.policy;
        options.priced = self.priced;
        (options.from, options.to) = (self.from, self.to);
        options.series.clone_from(&self.series);
        let drawing = &self.drawing;
        (options.synthetic, options.scenarios) = (self.synthetic, drawing.scenarios);
        (options.seed, options.risk) = (drawing.seed, drawing.risk);
        (options.order, options.openings) = (drawing.order, drawing.openings);
        options.no_trend = drawing.no_trend;
        options.solve = self.model.options();
        self.method.apply(&mut options.solve);
        options.out.clone_from(&self.out);
        options.restart = self.restart;
        (options.xlsx, options.parquet) = (self.files.xlsx, self.files.parquet);
        options.threads = self.threads;
        options
    }
}

pub fn run(args: &Args) -> Result<ExitCode, Error> {
    let case = args.what_if.apply(args.case.load()?.case)?;
    let began = Instant::now();
    let plan = Campaign::new(&case, &args.options())?;
    for warning in plan.warnings() {
        remark(format_args!("warning: {warning}"));
    }
    let at_first = plan.progress();
    let scenarios = counted(at_first.total, "scenario");
    remark(match (at_first.done, &args.out) {
        (0, None) => format!("Running {scenarios}"),
        (0, Some(_)) => format!("Running {scenarios}; if interrupted, the same command resumes"),
        (done, _) => format!("Resuming with {done} of {scenarios} done"),
    });
    let template = "{bar:30} {pos}/{len} scenarios, {eta} left";
    let bar = progress(template, Some(at_first.total as u64)).with_position(at_first.done as u64);
    bar.reset_eta();
    let ran = plan.run(|now| {
        bar.set_position(now.done as u64);
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    ran?;
    let study = interrupt::shielded(|proceed| {
        plan.finish_observed(|study| study_report(study, args.files.lang), proceed)
    })?;
    remark(format_args!("Done in {:.2} s", began.elapsed().as_secs_f64()));

    show(&study);
    say("");
    match &args.out {
        Some(folder) => {
            say(format_args!("Written to {}; start with report.html.", folder.display()))
        }
        None => say("Nothing was written; add --out DIR for the tables and the report."),
    }
    Ok(match study.status() {
        Status::Optimal => ExitCode::SUCCESS,
        _ => ExitCode::from(NOT_SOLVED),
    })
}

fn show(study: &Study) {
    let all = &study.scenarios;
    let troubled = Vec::from_iter(all.iter().filter(|row| row.status != Status::Optimal));
    let priced = study.prices.map_or("", |_| ", with hard water limits priced");
    say(&study.name);
    say(format_args!("Policy         {}{priced}", study.policy));
    say(format_args!("Months         {}", span(study.start, study.months)));
    let which = match &all[..] {
        [first, .., last] => format!("{} to {}", first.label(), last.label()),
        only => only.iter().map(|row| row.label()).collect(),
    };
    let optimal = all.len() - troubled.len();
    say(format_args!("Scenarios      {} ({which}), {optimal} optimal", all.len()));
    what_if::show(&study.what_ifs);
    if let Some(statistics) = &study.statistics {
        show_costs(statistics);
        show_blocks(statistics, &study.transit);
        show_risks(statistics, &study.transit);
    }
    if !troubled.is_empty() {
        say("");
        say("Not optimal:");
        for row in troubled.iter().take(LISTED) {
            let message = row.message.as_deref().unwrap_or_default();
            say(format_args!("  {}  {}. {message}", row.label(), row.status));
        }
        if troubled.len() > LISTED {
            let rest = troubled.len() - LISTED;
            say(format_args!("  and {rest} more, all in scenarios.csv"));
        }
    }
    show_notes(&study.notes());
}

fn show_costs(statistics: &Statistics) {
    outcome::show_costs(("Mean cost", "mean present value"), &statistics.mean_costs);
    say(format_args!(
        "CVaR 95%       {} of operating cost, {} with penalties (mean of the costliest 5%)",
        grouped(statistics.cvar_operating_cost.unwrap_or(f64::NAN), 0),
        grouped(statistics.cvar_cost, 0)
    ));
    say(format_args!(
        "Unserved       {} MWh expected ({} MW-months)",
        grouped(statistics.expected_unserved_mwh, 0),
        grouped(statistics.expected_deficit_mw_months, 1)
    ));
    for (place, broken) in statistics.broken_limits.iter().enumerate() {
        say(format_args!(
            "{:15}{} in {}, mean cost {}",
            if place == 0 { "Broken limits" } else { "" },
            broken.limit.name(),
            counted(broken.scenarios, "scenario"),
            grouped(broken.mean_cost, 0)
        ));
    }
}

fn show_blocks(statistics: &Statistics, transit: &[String]) {
    let mean =
        |(_, months): &(String, Vec<f64>)| Some(months.iter().sum::<f64>() / months.len() as f64);
    let paying = statistics.subsystems.iter().filter(|area| !transit.contains(&area.name));
    show_block_prices(
        statistics.system.block_marginal_cost.iter().map(|block| &block.0),
        paying
            .map(|area| (area.name.as_str(), area.block_marginal_cost.iter().map(mean).collect())),
    );
}

fn show_risks(statistics: &Statistics, transit: &[String]) {
    say("");
    say("Risk of any deficit in the year (* above the 5% criterion)");
    let subsystems = statistics.subsystems.iter().filter(|area| !transit.contains(&area.name));
    let mut areas = Vec::from_iter(subsystems.map(|area| (area.name.as_str(), area)));
    areas.push(("Any subsystem", &statistics.system));
    let cell = |&risk: &f64| {
        let mark = if risk > Study::RISK_CRITERION { '*' } else { ' ' };
        format!("{:.1}%{mark}", 100.0 * risk)
    };
    for (block, years) in statistics.years.chunks(YEARS_ACROSS).enumerate() {
        let mut rows = vec![vec![String::new()]];
        rows[0].extend(years.iter().map(|year| format!("{year} ")));
        for (name, area) in &areas {
            let risks = &area.deficit_risk[block * YEARS_ACROSS..][..years.len()];
            let cells = std::iter::once(name.to_string()).chain(risks.iter().map(cell));
            rows.push(cells.collect());
        }
        say_table(&rows, 1);
    }
}
