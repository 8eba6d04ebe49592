//! `vazpast.dat`: each gauge's natural flow in the twelve months before the study.

use std::collections::BTreeMap;

use tailrace_case::Fault;

use super::inflows::{History, MAX_FLOW, pass_through};
use super::plant::Plant;
use crate::calendar::Study;
use crate::notes::NoteKind;
use crate::text::{Line, Text, nth};
use crate::values::parse_number;

/// The third line says for which month the file was made: `MESPLAN = 10  ANOPLAN = 2023`.
fn check_date(line: &Line, study: &Study) {
    let numbers = line.bytes.split(|byte| !byte.is_ascii_digit()).filter_map(parse_number);
    let start = study.start;
    if let [month, year] = numbers.collect::<Vec<_>>()[..]
        && (month, year) != (start.number().into(), start.year().into())
    {
        let message = format!(
            "the recent inflows are headed {year}-{month:02}, but are taken as those before {start}"
        );
        line.note(NoteKind::Suspect, message);
    }
}

/// For each real plant, oldest first. The file has January to December, whatever the start.
pub(crate) fn inflows(
    text: &Text,
    study: &Study,
    plants: &[Plant],
    history: &History,
) -> Result<Vec<Vec<f64>>, Fault> {
    let mut lines = text.after(2)?;
    check_date(&lines.expect("a header line")?, study);
    let mut rows = BTreeMap::new();
    for line in lines.records() {
        let gauge = line.code(2..=5, "the gauge")?;
        if gauge == 9999 {
            break;
        }
        if let Some(earlier) = rows.insert(gauge, line)
            && earlier.field(20..=138) != line.field(20..=138)
        {
            return Err(
                line.fault(format!("gauge {gauge} has other flows on line {}", earlier.number))
            );
        }
    }
    let mut flows = vec![Vec::new(); plants.len()];
    for (index, plant) in plants.iter().enumerate().filter(|(_, plant)| plant.is_real()) {
        if history.ungauged[index] {
            flows[index] = vec![0.0; 12];
            continue;
        }
        let line = rows.get(&plant.gauge).ok_or_else(|| {
            let message = format!("the file ends without gauge {}, of {}", plant.gauge, plant.name);
            text.fault(message).at_row(text.lines().count() + 1)
        })?;
        let (most, first) = (f64::from(MAX_FLOW), study.start.number() as usize - 1);
        let flow = |t| line.required(nth(20..=28, 10, (first + t) % 12), "the flow", -most..=most);
        flows[index] = (0..12).map(flow).collect::<Result<_, _>>()?;
    }
    pass_through(plants, &history.ungauged, &mut flows);
    Ok(flows)
}
