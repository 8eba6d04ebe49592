//! A NEWAVE deck in, a Tailrace case out.
//!
//! Data flows one way: a folder or zip (`source`) → the deck's own terms (`files`) → the
//! tables of a case (`convert`). This crate is internal; programs use the `tailrace` crate.

mod accents;
mod calendar;
mod convert;
mod curve;
#[cfg(test)]
mod expected;
mod files;
mod notes;
mod options;
mod source;
mod text;
mod values;
mod words;

use std::ops::RangeInclusive;
use std::path::Path;

use tailrace_case::{Case, Fault, Faults};

pub use notes::NoteKind;
pub use options::DeckOptions;
pub use source::is_deck;

/// More would bury one another. The rest stay among the notes.
const MAX_WARNINGS: usize = 16;

/// A deck, read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Deck {
    /// What it means. Its [`Case::warnings`] are the notes that change results.
    pub case: Case,
    /// All that was not used, adjusted or assumed; [`NoteKind::of`] tells which.
    pub notes: Vec<Fault>,
    /// The NEWAVE versions that write this layout, such as `30 or later`.
    pub version: &'static str,
    /// The years of the inflow history.
    pub history: RangeInclusive<i32>,
}

/// Reads the deck that `path` leads to: a folder, its `caso.dat` or a zip, or one of these within
/// another.
///
/// # Errors
/// The first fault of each damaged or missing file, as far as the others allow it to be read.
pub fn read(path: &Path, options: &DeckOptions) -> Result<Deck, Faults> {
    if let Some(percent) = options.final_storage {
        let what = "the final storage, in percent of the useful volume,";
        values::check(percent, what, 0.0..=100.0).map_err(|message| Fault::new("", message))?;
    }
    let notes = notes::Notes::default();
    let contents = files::Contents::read(path, &notes)?;
    let mut data = convert::case_data(&contents, options, &notes);
    let notes = notes.take();
    // An imported case goes on warning, when the deck's rows and spelling no longer matter.
    let lost = notes.iter().filter(|note| NoteKind::of(note) == Some(NoteKind::Lost));
    let told = |note: &Fault| format!("the deck's {}: {}", note.file.to_lowercase(), note.message);
    let lost = lost.chain(&contents.plan_faults).chain(&contents.block_faults);
    data.settings.lost = lost.take(MAX_WARNINGS).map(told).collect();
    let case = Case::new(data).map_err(|faults| {
        let of_deck = |fault: Fault| {
            let message = format!("the case that this deck gives is not valid: {fault}");
            Fault::new(path.display().to_string(), message)
        };
        Faults(faults.0.into_iter().map(of_deck).collect())
    })?;
    let years = &contents.history.years;
    let serious = notes.iter().filter(|note| NoteKind::of(note).is_some_and(NoteKind::is_warning));
    let obstacles = contents.plan_faults.iter().map(Fault::as_obstacle_to_a_plan);
    let obstacles = obstacles.chain(contents.block_faults.iter().map(Fault::as_obstacle_to_blocks));
    let slip = options.final_storage.and_then(|percent| {
        let cause = tailrace_case::WhatIf::slip(percent)?;
        Some(Fault::new("", format!("--final-storage {percent}: {cause}")))
    });
    let mut warnings: Vec<Fault> =
        slip.into_iter().chain(obstacles).chain(serious.cloned()).collect();
    if warnings.len() > MAX_WARNINGS {
        let more = warnings.split_off(MAX_WARNINGS - 1).len();
        warnings.push(Fault::new(
            "",
            format!("{more} more warnings; `tailrace check --all` lists them"),
        ));
    }
    Ok(Deck {
        case: case
            .with_findings(warnings, contents.plan_faults)
            .with_block_faults(contents.block_faults),
        notes,
        version: contents.general.version,
        history: *years.start() as i32..=*years.end() as i32,
    })
}
