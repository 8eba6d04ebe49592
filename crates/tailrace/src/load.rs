//! From a path to a case, whatever form it is kept in.

use std::path::Path;

use tailrace_newave::DeckOptions;

use crate::{Case, Error, Fault};

/// Choices that apply while reading.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// For a NEWAVE deck only: the percentage of its useful volume that each reservoir must hold
    /// at the end. By default each must end no lower than it began.
    pub final_storage: Option<f64>,
}

/// A case, with what its reader has to say about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The case.
    pub case: Case,
    /// What looks wrong but does not stop a solve, such as an unknown column or a part of a deck
    /// that the model lacks. The case keeps them as [`Case::warnings`].
    pub warnings: Vec<Fault>,
    /// For a deck, each part that was not used and each value that was adjusted.
    pub notes: Vec<Fault>,
    /// Whether it was read from a NEWAVE deck.
    pub from_deck: bool,
}

impl From<Case> for Loaded {
    fn from(case: Case) -> Self {
        Self { case, warnings: Vec::new(), notes: Vec::new(), from_deck: false }
    }
}

/// Reads a case folder, a workbook, or a NEWAVE deck as a folder, its `caso.dat` or a zip.
pub fn load(path: impl AsRef<Path>) -> Result<Loaded, Error> {
    load_with(path, &LoadOptions::default())
}

/// Like [`load`], with choices.
pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Loaded, Error> {
    let path = path.as_ref();
    if tailrace_newave::is_deck(path) {
        let final_storage = options.final_storage;
        let deck = tailrace_newave::read(path, &DeckOptions { final_storage })?;
        let (warnings, mut notes) = (deck.case.warnings().to_vec(), deck.notes);
        notes.retain(|note| !warnings.contains(note));
        return Ok(Loaded { warnings, notes, from_deck: true, ..deck.case.into() });
    }
    let (case, warnings) = tailrace_case::read_for_any_window(path)?;
    if options.final_storage.is_some() {
        let message = "a final storage applies to NEWAVE decks only; \
                       in a case, set `min_final_volume` in the hydro table";
        return Err(Fault::new(path.display().to_string(), message).into());
    }
    Ok(Loaded { warnings, ..case.into() })
}

/// The built-in example: the test system of Kleina (2012), reconstructed, with 21 hydro plants,
/// 32 thermal plants and 3 subsystems over 60 months.
pub fn example() -> Case {
    tailrace_case::example()
}
