//! A scenario that reaches a worker without its file.

use crate::{Month, Scenario};

impl Scenario {
    /// A scenario from the fields of one that was read elsewhere.
    #[doc(hidden)]
    pub fn from_parts(id: String, first: Month, inflows: Vec<Vec<f64>>) -> Self {
        Self { id, first, inflows }
    }
}
