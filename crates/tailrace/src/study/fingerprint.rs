//! What a study's results depend on, for an interrupted one to be recognised.

use std::fmt::{self, Write};
use std::hash::Hasher;

use serde_json::json;
use twox_hash::XxHash64;

use super::journal::{FORMAT, Header};
use super::options::{Policy, StudyOptions};
use super::source::Source;
use crate::{Case, CaseData, ChangeTable, Faults, Series, VERSION};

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

/// Of what the case says, however its files spell it.
fn case_fingerprint(case: &Case) -> u64 {
    let mut fingerprint = Fingerprint::default();
    fingerprint.add(&case.fingerprint());
    fingerprint.0.finish()
}

/// `header` as format 1 has it. That hashed the debugging form of a case with fewer fields.
pub(super) fn in_format_1(header: &Header, case: &Case) -> Header {
    let mut data = case.data().clone();
    let first = data.inflows.first;
    let record = std::mem::replace(&mut data.inflows, Series::new(first));
    // None of this bears on a study of given inflows without blocks.
    data.changes.retain(|change| change.table != ChangeTable::Risk && change.block.is_none());
    data.subsystems.iter_mut().for_each(|row| row.code = None);
    data.hydro.iter_mut().for_each(|row| row.code = None);
    data.thermal.iter_mut().for_each(|row| row.code = None);
    let CaseData { settings: s, penalties, subsystems, hydro, tailrace, thermal, lines, .. } =
        &data;
    let CaseData { constraints, constraint_terms, demand, inflows, changes, .. } = &data;
    let text = format!(
        "CaseData {{ settings: Settings {{ name: {:?}, source: {:?}, start: {:?}, months: {:?}, \
         inflow_start: {:?}, annual_discount_rate: {:?}, hours_per_month: {:?} }}, \
         penalties: {penalties:?}, subsystems: {subsystems:?}, hydro: {hydro:?}, \
         tailrace: {tailrace:?}, thermal: {thermal:?}, lines: {lines:?}, \
         constraints: {constraints:?}, constraint_terms: {constraint_terms:?}, \
         demand: {demand:?}, inflows: {inflows:?}, changes: {changes:?} }}",
        s.name,
        s.source,
        s.start,
        s.months,
        s.inflow_start,
        s.annual_discount_rate,
        s.hours_per_month
    );
    // A field that is set stays in the text, and so the case counts as another.
    let unset = [
        ", code: None",
        ", diversion_to: None",
        ", max_diversion: 0.0",
        ", charge_month: None",
        ", block: None",
    ];
    let mut fingerprint = Fingerprint::default();
    fingerprint.0.write(unset.iter().fold(text, |text, field| text.replace(field, "")).as_bytes());
    for (name, values) in &record.columns {
        fingerprint.add_column(name, values);
    }
    // Drawn inflows depend on more of the case than that, so such a study is not taken up.
    let drawn = header.options.contains_key("seed");
    Header {
        format: 1,
        case: if drawn { header.case } else { fingerprint.0.finish() },
        ..header.clone()
    }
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
        series: series_fingerprint(source)?,
        options: choices.as_object().cloned().unwrap_or_default(),
    })
}
