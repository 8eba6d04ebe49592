//! A NEWAVE deck in, a Tailrace case out.

use std::ops::RangeInclusive;
use std::path::Path;

use tailrace_case::{Case, Fault, Faults};

/// What a deck does not say.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DeckOptions {
    /// The share of its useful volume, in percent, that each lake must hold at the end; by default,
    /// what it began with.
    pub final_storage: Option<f64>,
}

/// A deck, read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Deck {
    /// What it means.
    pub case: Case,
    /// All that was not used, adjusted or assumed; [`NoteKind::of`] tells which.
    pub notes: Vec<Fault>,
    /// The NEWAVE versions that write this layout, such as `30 or later`.
    pub version: &'static str,
    /// The years of the inflow history.
    pub history: RangeInclusive<i32>,
}

/// What a note of a [`Deck`] reports. Its message opens with the kind's label and a colon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum NoteKind {
    /// The deck is silent, and a choice was made.
    Assumed,
    /// A value of the deck was changed.
    Adjusted,
    /// A file, keyword, switch or record has no effect on the case.
    NotUsed,
}

impl NoteKind {
    /// `assumed`, `adjusted` or `not used`.
    pub fn label(self) -> &'static str {
        match self {
            Self::Assumed => "assumed",
            Self::Adjusted => "adjusted",
            Self::NotUsed => "not used",
        }
    }

    /// The kind of one of [`Deck::notes`]; `None` for any other fault.
    pub fn of(note: &Fault) -> Option<Self> {
        let (label, _) = note.message.split_once(": ")?;
        [Self::Assumed, Self::Adjusted, Self::NotUsed]
            .into_iter()
            .find(|kind| kind.label() == label)
    }
}

/// Whether `path` is a folder with a `caso.dat`, or a zip.
pub fn is_deck(path: &Path) -> bool {
    let named = |entry: std::fs::DirEntry| entry.file_name().eq_ignore_ascii_case("caso.dat");
    path.extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("zip"))
        || path
            .read_dir()
            .is_ok_and(|files| files.flatten().any(named))
}

/// Reads the deck in a folder or a zip.
pub fn read(path: &Path, _options: &DeckOptions) -> Result<Deck, Faults> {
    Err(Fault::new(path.display().to_string(), "decks cannot be read yet").into())
}
