//! `tailrace check`.

use std::path::PathBuf;
use std::process::ExitCode;

use tailrace::{CaseData, Error, Fault, Loaded, Series};
use tailrace_case::Fields;

use crate::args::DeckArgs;
use crate::outcome::span;
use crate::terminal::{counted, grouped, say, say_table};

#[derive(clap::Args)]
pub struct Args {
    /// A case folder, a workbook, or a NEWAVE deck (folder or zip)
    case: PathBuf,
    #[command(flatten)]
    deck: DeckArgs,
    /// List every remark on a deck, and not only the first
    #[arg(long, short_alias = 'v', alias = "verbose")]
    all: bool,
}

/// The most that `check` and `import` print without `--all`, warnings included.
const LINES: usize = 40;
/// The lines of that which are neither warnings, subsystems nor remarks.
const FRAME: usize = 18;
/// A deck's assumptions sort first among its remarks, and are about this many.
const REMARKS: usize = 10;

pub fn run(args: &Args) -> Result<ExitCode, Error> {
    let loaded = args.deck.load(&args.case)?;
    describe(&loaded, args.all)?;
    say("");
    match loaded.warnings.len() {
        0 => say("No faults found."),
        count => say(format_args!("No faults found; {}.", counted(count, "warning"))),
    }
    Ok(ExitCode::SUCCESS)
}

/// Says what was understood, and what a deck's reader left out or adjusted.
pub fn describe(loaded: &Loaded, all: bool) -> Result<(), Error> {
    // Finds the holes in demand and inflows that a solve would meet.
    let horizon = loaded.case.horizon(None, None)?;
    loaded.case.check_for_plan()?;
    loaded.case.check_blocks()?;
    let data = loaded.case.data();
    let settings = &data.settings;
    say(&settings.name);
    say(format_args!(
        "Months       {} ({}), discounted at {}% a year",
        span(settings.start, settings.months),
        settings.months,
        grouped(100.0 * settings.annual_discount_rate, 2)
    ));
    if !data.hydro.is_empty() {
        say(format_args!(
            "Inflows      {}, from a record of {}",
            span(horizon.inflow_start, settings.months),
            extent(&data.inflows)
        ));
    }
    if !settings.what_ifs.is_empty() {
        say(format_args!("What if      {}", settings.what_ifs.join("; ")));
    }
    say_plan(loaded);
    say_tables(data);
    say("");
    let headers = [
        ["", "Demand", "Hydro", "Useful volume", "Thermal", "Thermal"],
        ["Subsystem", "mean MW", "plants", "largest, hm³", "plants", "largest, MW"],
    ];
    let mut rows: Vec<Vec<String>> = headers.map(|row| row.map(String::from).to_vec()).to_vec();
    let room = match all || !loaded.from_deck {
        true => usize::MAX,
        false => {
            LINES.saturating_sub(FRAME + loaded.warnings.len() + settings.what_ifs.len().min(1))
        }
    };
    for (subsystem, demand) in data.subsystems.iter().zip(&horizon.demand).take(room) {
        let name = &subsystem.name;
        let hydro = || horizon.hydro.iter().filter(|row| row.subsystem == *name);
        let thermal = || horizon.thermal.iter().filter(|row| row.subsystem == *name);
        let peak = |at: &dyn Fn(usize) -> f64| (0..horizon.months).map(at).fold(0.0, f64::max);
        let useful = |t| hydro().map(|p| p.max_volume.at(t) - p.min_volume.at(t)).sum();
        let capacity = |t| thermal().map(|plant| plant.max_generation.at(t)).sum();
        rows.push(vec![
            name.clone(),
            grouped(demand.iter().sum::<f64>() / demand.len() as f64, 0),
            hydro().count().to_string(),
            grouped(peak(&useful), 0),
            thermal().count().to_string(),
            grouped(peak(&capacity), 0),
        ]);
    }
    say_table(&rows, 1);
    if data.subsystems.len() > room {
        say(format_args!("  and {} more", data.subsystems.len() - room));
    }
    let room = room.saturating_sub(data.subsystems.len());
    say_remarks(&loaded.notes, if all { room } else { room.min(REMARKS) });
    Ok(())
}

fn say_remarks(notes: &[Fault], most: usize) {
    if notes.is_empty() {
        return;
    }
    say("");
    say("Assumed, adjusted or not used:");
    for note in notes.iter().take(most) {
        say(format_args!("  {note}"));
    }
    if notes.len() > most {
        let more = counted(notes.len() - most, "more remark");
        say(format_args!("  {more}; `tailrace check --all` lists them"));
    }
}

/// What only a plan uses.
fn say_plan(loaded: &Loaded) {
    let (case, settings) = (&loaded.case, &loaded.case.data().settings);
    let risks = case.risks(settings.months);
    let risk = match risks[0] {
        _ if risks.iter().all(|risk| risk.is_neutral()) => "neutral".into(),
        first if risks.iter().any(|&risk| risk != first) => "by month".into(),
        risk => format!("alpha {}, lambda {}", risk.alpha, risk.lambda),
    };
    let recent = case.recent_inflows().first().map_or(0, Vec::len);
    say(format_args!(
        "For a plan   risk {risk}; {} of recent inflows; {}",
        counted(recent, "month"),
        counted(settings.post_study_years, "post-study year")
    ));
}

fn say_tables(data: &CaseData) {
    let lakes = data.hydro.iter().filter(|p| p.max_volume > p.min_volume);
    let mouths = data.hydro.iter().filter(|p| p.downstream.is_none());
    say(format_args!(
        "Plants       {} ({} with storage, in {}), {}",
        counted(data.hydro.len(), "hydro plant"),
        lakes.count(),
        counted(mouths.count(), "cascade"),
        counted(data.thermal.len(), "thermal plant")
    ));
    say(format_args!(
        "Grid         {}, {}{}",
        counted(data.subsystems.len(), "subsystem"),
        counted(data.lines.len(), "line"),
        if data.blocks.rows.is_empty() { "" } else { "; load blocks, which --blocks uses" }
    ));
    say(format_args!(
        "Also         {}, {}, {}",
        counted(data.constraints.len(), "constraint"),
        counted(data.changes.len(), "dated change"),
        counted(data.tailrace.len(), "tailrace curve piece")
    ));
    let prices: Vec<String> = <tailrace::Penalties as Fields>::FIELDS
        .iter()
        .zip(data.penalties.values())
        .filter(|(_, price)| price.is_finite())
        .map(|(field, price)| format!("{} {}", field.name, grouped(*price, 2)))
        .collect();
    if prices.is_empty() {
        say("Penalties    none for the whole case");
    } else {
        say(format_args!("Penalties    {}", prices.join("; ")));
    }
}

fn extent(series: &Series) -> String {
    let months = series.columns.iter().map(|column| column.1.len()).max();
    span(series.first, months.unwrap_or(0))
}
