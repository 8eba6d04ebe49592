//! The reader on a miniature deck whose figures can be worked by hand.

mod blocks;
mod damage;
mod keywords;
mod layouts;
mod meaning;
mod miniature;
mod planning;
mod properties;
mod real;

use miniature::Miniature;
use tailrace_case::{Constraint, Faults, Horizon, Hydro, Monthly};
use tailrace_newave::Deck;

const NONE: f64 = f64::INFINITY;

#[track_caller]
fn refused(result: Result<Deck, Faults>, expected: &str) {
    let message = result.map(|deck| deck.notes.len()).unwrap_err().to_string();
    assert!(message.contains(expected), "no `{expected}` in:\n{message}");
}

/// A deck that was read, month by month.
struct Read {
    deck: Deck,
    horizon: Horizon,
}

impl Read {
    #[track_caller]
    fn of(miniature: &Miniature) -> Self {
        let deck = miniature.read().unwrap();
        let horizon = deck.case.horizon(None, None).unwrap();
        Self { deck, horizon }
    }

    /// The same with its load blocks in use.
    #[track_caller]
    fn by_block(miniature: &Miniature) -> Self {
        let deck = miniature.read().unwrap();
        let horizon = deck.case.with_blocks(true).unwrap().horizon(None, None).unwrap();
        Self { deck, horizon }
    }

    fn usual() -> Self {
        Self::of(&Miniature::usual())
    }

    fn hydro(&self, name: &str) -> &Hydro<Monthly> {
        self.horizon.hydro.iter().find(|row| row.name == name).unwrap()
    }

    fn constraint(&self, name: &str) -> &Constraint<Monthly> {
        self.horizon.constraints.iter().find(|row| row.name == name).unwrap()
    }

    fn terms(&self, constraint: &str) -> Vec<(&str, f64)> {
        let terms = self.deck.case.data().constraint_terms.iter();
        let terms = terms.filter(|term| term.constraint == constraint);
        terms.map(|term| (term.name.as_str(), term.weight)).collect()
    }

    #[track_caller]
    fn warned(&self, part: &str) {
        let warnings: Vec<_> = self.deck.case.warnings().iter().map(ToString::to_string).collect();
        assert!(warnings.iter().any(|line| line.contains(part)), "no `{part}` in {warnings:#?}");
    }

    #[track_caller]
    fn noted(&self, part: &str) {
        let notes: Vec<String> = self.deck.notes.iter().map(ToString::to_string).collect();
        assert!(notes.iter().any(|note| note.contains(part)), "no `{part}` in {notes:#?}");
    }
}

#[track_caller]
fn close(value: f64, expected: f64) {
    let same =
        value == expected || (value - expected).abs() <= 1e-6 * expected.abs().clamp(1.0, 1e12);
    assert!(same, "{value} should be {expected}");
}

/// Compares the first months.
#[track_caller]
fn begins(field: &Monthly, expected: &[f64]) {
    for (t, &expected) in expected.iter().enumerate() {
        close(field.at(t), expected);
    }
}
