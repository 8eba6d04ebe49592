//! From text to values, however a table was saved: text → [`grid::Grid`] (cells) → [`sheet::Sheet`]
//! (header and dialect) → [`record::Record`] (values). It knows nothing of a case's tables.

mod date;
pub(crate) mod dialect;
pub(crate) mod grid;
pub(crate) mod number;
pub(crate) mod record;
pub(crate) mod sheet;
pub(crate) mod text;
