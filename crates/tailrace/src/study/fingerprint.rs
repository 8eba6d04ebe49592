//! What a study's results depend on, for an interrupted one to be recognised.

use std::fmt::{self, Write};
use std::hash::Hasher;

use serde_json::json;
use twox_hash::XxHash64;

use super::journal::{FORMAT, Header};
use super::options::{Policy, StudyOptions};
use super::source::Source;
use crate::{Case, ChangeTable, Faults, Risk, Series, VERSION};

#[derive(Default)]
struct Fingerprint(XxHash64);

impl Write for Fingerprint {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.write(text.as_bytes());
        Ok(())
    }
}

impl Fingerprint {
    /// The debugging form has every field and every digit.
    fn add(&mut self, value: &impl fmt::Debug) {
        write!(self, "{value:?}").expect("hashing cannot fail");
    }

    fn add_column(&mut self, name: &str, values: &[f64]) {
        self.add(&(name, values.len()));
        (values.iter()).for_each(|value| self.0.write(&value.to_le_bytes()));
    }
}

/// Of what the case says, however its files spell it, less what only drawn inflows depend on.
fn case_fingerprint(case: &Case) -> u64 {
    let mut data = case.data().clone();
    // Printing the record would take as long as a small solve.
    let first = data.inflows.first;
    let record = std::mem::replace(&mut data.inflows, Series::new(first));
    // Journals of format 1 were first written by a case without these fields.
    let settings = &mut data.settings;
    (settings.post_study_years, settings.risk) = (0, Risk::NEUTRAL);
    settings.lost.clear();
    data.changes.retain(|change| change.table != ChangeTable::Risk);
    data.recent_inflows = Series::new(first);
    let unset = [
        format!(", post_study_years: 0, risk: {:?}, lost: []", Risk::NEUTRAL),
        format!(", recent_inflows: {:?}", Series::new(first)),
    ];
    let text = unset.iter().fold(format!("{data:?}"), |text, field| text.replacen(field, "", 1));
    let mut fingerprint = Fingerprint::default();
    fingerprint.0.write(text.as_bytes());
    for (name, values) in &record.columns {
        fingerprint.add_column(name, values);
    }
    fingerprint.0.finish()
}

fn drawing_fingerprint(case: &Case, months: usize) -> u64 {
    let mut fingerprint = Fingerprint::default();
    fingerprint.add(&(case.risks(months), case.recent_inflows()));
    fingerprint.0.finish()
}

fn series_fingerprint(source: &Source) -> Result<Option<u64>, Faults> {
    let Source::Series(series) = source else {
        return Ok(None);
    };
    let mut fingerprint = Fingerprint::default();
    for index in 0..source.len() {
        let scenario = series.get(index)?;
        fingerprint.add(&scenario.first);
        for values in &scenario.inflows {
            fingerprint.add_column(&scenario.id, values);
        }
    }
    Ok(Some(fingerprint.0.finish()))
}

/// Everything that the results depend on.
pub(super) fn header(
    case: &Case,
    options: &StudyOptions,
    source: &Source,
    months: usize,
) -> Result<Header, Faults> {
    let mut choices = json!(options.solve);
    choices["months"] = json!(months);
    choices["policy"] = json!(options.policy);
    choices["priced"] = json!(options.is_priced());
    if let Source::Windows(starts) = source {
        choices["from"] = json!(starts.first().map(|month| month.year()));
        choices["to"] = json!(starts.last().map(|month| month.year()));
    }
    let stochastic = options.policy == Policy::Stochastic;
    let synthetic = options.synthetic.map(|count| options.synthetic_request(count, months));
    let drawn = stochastic.then(|| options.plan_request(case, months)).or(synthetic);
    if let Some(request) = &drawn {
        choices["synthetic"] = json!(options.synthetic);
        choices["scenarios"] = json!(stochastic.then_some(request.scenarios));
        choices["seed"] = json!(request.seed);
        choices["order"] = json!(request.order);
        choices["openings"] = json!(request.openings);
        choices["no_trend"] = json!(!request.trend);
        choices["risk"] = json!(options.risk.map(|risk| format!("{},{}", risk.alpha, risk.lambda)));
    }
    Ok(Header {
        format: FORMAT,
        release: VERSION.to_owned(),
        case: case_fingerprint(case),
        drawing: drawn.map(|_| drawing_fingerprint(case, months)),
        series: series_fingerprint(source)?,
        options: choices.as_object().cloned().unwrap_or_default(),
    })
}
