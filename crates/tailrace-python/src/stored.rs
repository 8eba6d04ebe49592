//! Results as versioned JSON, for pickles.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use tailrace::{Error, Fault, RESULT_FORMAT};

use crate::call::{from_json, to_json};

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    format: u32,
    #[serde(alias = "study")]
    result: T,
}

pub fn store(result: &impl Serialize) -> String {
    to_json(&Stored { format: RESULT_FORMAT, result })
}

/// What [`store`] wrote, in this or an earlier release; `what` names it in an error.
pub fn reopen<T: DeserializeOwned>(what: &str, text: &str) -> Result<T, Error> {
    let Stored::<IgnoredAny> { format, .. } = from_json(what, text)?;
    if !(1..=RESULT_FORMAT).contains(&format) {
        let message = format!(
            "it has format {format} and this release reads up to {RESULT_FORMAT}; update Tailrace"
        );
        return Err(Fault::new(what, message).into());
    }
    from_json(what, text).map(|Stored { result, .. }| result)
}
