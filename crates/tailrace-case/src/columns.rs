//! What the columns of a table may hold.

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// With what an empty cell means.
    Text(&'static str),
    /// With what an empty cell means.
    Number(f64),
    Month,
}

/// A column of a table.
#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub name: &'static str,
    pub kind: Kind,
    /// A table with rows must have it.
    pub required: bool,
}

pub(crate) const TEXT: Kind = Kind::Text("");

pub(crate) const fn required(name: &'static str, kind: Kind) -> Column {
    Column { name, kind, required: true }
}

pub(crate) const fn optional(name: &'static str, kind: Kind) -> Column {
    Column { name, kind, required: false }
}

/// A cell that holds one of a few words.
pub(crate) trait Keyword: Copy + PartialEq + 'static {
    /// The first word of each value is the one written.
    const WORDS: &[(&str, Self)];

    fn word(self) -> &'static str {
        let found = Self::WORDS.iter().find(|word| word.1 == self);
        found.expect("every value has a word").0
    }
}
