//! Choices made in reading a deck.

/// What a deck does not say.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DeckOptions {
    /// The share of its useful volume, in percent, that each lake must hold at the end; by default,
    /// what it began with.
    pub final_storage: Option<f64>,
}
