//! `tailrace inflows`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;

use indicatif::ProgressBar;
use tailrace::study::Progress;
use tailrace::{Error, InflowOptions, Inflows, Output};
use tailrace_report::{Language, inflows_report};

use crate::args::{CaseArgs, at_least_one};
use crate::drawing::{DrawingArgs, risk_in_words};
use crate::interrupt;
use crate::outcome::span;
use crate::terminal::{counted, grouped, percent, progress, remark, say, say_table};

#[derive(clap::Args)]
#[command(mut_arg("final_storage", |arg| arg.hide(true)))]
pub struct Args {
    /// Write series.csv, statistics.csv and report.html to this folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Draw N months [default: the case's]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    months: Option<NonZeroUsize>,
    #[command(flatten)]
    case: CaseArgs,
    /// The language of the report: en or pt
    #[arg(long, default_value_t)]
    lang: Language,
    #[command(flatten)]
    drawing: DrawingArgs,
}

impl Args {
    fn options(&self) -> InflowOptions {
        let (mut options, drawing) = (InflowOptions::default(), &self.drawing);
        options.scenarios = drawing.scenarios.unwrap_or(options.scenarios);
        options.seed = drawing.seed.unwrap_or(options.seed);
        options.order = drawing.order.unwrap_or(options.order);
        options.openings = drawing.openings.unwrap_or(options.openings);
        (options.risk, options.trend) = (drawing.risk, !drawing.no_trend);
        options.months = self.months.map(NonZeroUsize::get);
        options
    }
}

pub fn run(args: &Args) -> Result<ExitCode, Error> {
    if args.case.deck.has_final_storage() {
        return Err(tailrace::Fault::new("", "--final-storage has no effect on inflows").into());
    }
    let case = args.case.load()?.case;
    // A folder that will be refused is refused before the drawing.
    let mut output = Output::for_inflows(&args.out)?;
    let inflows = with_bar("drawn", |bar| {
        tailrace::inflows_observed(&case, &args.options(), |now| {
            advance(bar, now);
            ControlFlow::Continue(())
        })
    })?;
    // The case's own were shown as it was read.
    let shown = Vec::from_iter(case.warnings().iter().map(ToString::to_string));
    for warning in inflows.warnings.iter().filter(|warning| !shown.contains(warning)) {
        remark(format_args!("warning: {warning}"));
    }
    let drawn = &inflows;
    interrupt::shielded(move |proceed| {
        with_bar("written", |bar| {
            output.add_inflows_observed(drawn, |now| {
                advance(bar, now);
                proceed()
            })
        })?;
        output.add_report(&inflows_report(drawn, args.lang))?;
        output.commit()
    })?;
    show(&inflows);
    say("");
    say(format_args!("Written to {}; start with report.html.", args.out.display()));
    Ok(ExitCode::SUCCESS)
}

fn with_bar<T>(verb: &'static str, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let bar = progress("{bar:30} {pos}/{len} scenarios {msg}", None).with_message(verb);
    let outcome = work(&bar);
    bar.finish_and_clear();
    outcome
}

fn advance(bar: &ProgressBar, now: Progress) {
    bar.set_length(now.total as u64);
    bar.set_position(now.done as u64);
}

fn show(inflows: &Inflows) {
    let options = &inflows.options;
    let past = if inflows.recent.is_some() { "recent inflows" } else { "monthly means" };
    say(&inflows.name);
    say(format_args!("Months         {}", span(inflows.start, inflows.months)));
    say(format_args!("Record         {}", counted(inflows.record_years, "year")));
    say(format_args!(
        "Scenarios      {}, drawn from the {past} with seed {}",
        grouped(inflows.series.len() as f64, 0),
        options.seed
    ));
    say(format_args!("Risk           {}", risk_in_words(options.risk)));
    if let Some(recent) = &inflows.recent {
        let share = percent(Some(recent.system.last_month));
        say(format_args!("Last month     {share} of its mean inflow energy"));
    }
    let mut rows = vec![["Inflow energy, MW", "Recorded", "Drawn"].map(String::from).to_vec()];
    for row in &inflows.statistics {
        let months = counted(row.months.unwrap_or(1), "month");
        let label = match row.statistic.as_str() {
            "energy_mean" => "Mean".to_owned(),
            "energy_deviation" => format!("Deviation over {months}"),
            "energy_driest" => format!("Driest {months}"),
            _ => continue,
        };
        let cell = |value: Option<f64>| value.map_or_else(|| "-".into(), |it| grouped(it, 0));
        rows.push(vec![label, cell(row.recorded), cell(row.drawn)]);
    }
    if rows.len() > 1 {
        say("");
        say_table(&rows, 1);
    }
    for note in inflows.notes() {
        say("");
        say(note);
    }
}
