//! What reading a deck left out, changed or had to choose.

use std::cell::RefCell;
use std::collections::HashSet;

use tailrace_case::Fault;

/// What a note of a [`Deck`](crate::Deck) reports. Its message opens with the kind's label and a
/// colon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum NoteKind {
    /// Part of the deck that changes its results is not in the case.
    Lost,
    /// A file may be damaged, in a way that cannot be proved.
    Suspect,
    /// The deck is silent, and a choice was made.
    Assumed,
    /// A value of the deck was changed.
    Adjusted,
    /// A file, keyword, switch or record has no effect on the case.
    NotUsed,
}

impl NoteKind {
    /// `lost`, `suspect`, `assumed`, `adjusted` or `not used`.
    pub fn label(self) -> &'static str {
        match self {
            Self::Lost => "lost",
            Self::Suspect => "suspect",
            Self::Assumed => "assumed",
            Self::Adjusted => "adjusted",
            Self::NotUsed => "not used",
        }
    }

    /// Whether every command tells of it, and not only `check`.
    pub fn is_warning(self) -> bool {
        matches!(self, Self::Lost | Self::Suspect)
    }

    /// The kind of one of [`Deck::notes`](crate::Deck::notes); `None` for any other fault.
    pub fn of(note: &Fault) -> Option<Self> {
        let (label, _) = note.message.split_once(": ")?;
        [Self::Lost, Self::Suspect, Self::Assumed, Self::Adjusted, Self::NotUsed]
            .into_iter()
            .find(|kind| kind.label() == label)
    }
}

/// The notes so far. Shared by reference, so that any line of any file can add one.
#[derive(Default)]
pub(crate) struct Notes(RefCell<Vec<Fault>>);

impl Notes {
    pub fn add(&self, kind: NoteKind, mut note: Fault) {
        note.message = format!("{}: {}", kind.label(), note.message);
        self.0.borrow_mut().push(note);
    }

    pub fn lost(&self, file: &str, message: impl Into<String>) {
        self.add(NoteKind::Lost, Fault::new(file, message));
    }

    pub fn assumed(&self, file: &str, message: impl Into<String>) {
        self.add(NoteKind::Assumed, Fault::new(file, message));
    }

    pub fn adjusted(&self, file: &str, message: impl Into<String>) {
        self.add(NoteKind::Adjusted, Fault::new(file, message));
    }

    pub fn not_used(&self, file: &str, message: impl Into<String>) {
        self.add(NoteKind::NotUsed, Fault::new(file, message));
    }

    /// The notes by kind, file and line. One that a file repeats stands once, at its first line.
    pub fn take(&self) -> Vec<Fault> {
        let mut seen = HashSet::new();
        let mut notes = self.0.take();
        notes.retain(|note| seen.insert((note.file.clone(), note.message.clone())));
        notes.sort_by_cached_key(|note| (NoteKind::of(note), note.file.to_lowercase(), note.row));
        notes
    }
}

/// `1 month`, `2 months`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a, b, c and 4 more`.
pub(crate) fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 5;
    match names.len().checked_sub(SHOWN) {
        Some(more @ 1..) => format!("{} and {more} more", names[..SHOWN].join(", ")),
        _ => names.join(", "),
    }
}
