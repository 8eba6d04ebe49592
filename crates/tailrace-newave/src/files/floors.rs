//! `curva.dat`: floors on the stored energy of REEs.

use tailrace_case::Fault;

use super::system::Ree;
use crate::calendar::{Study, YearRow};
use crate::notes::NoteKind;
use crate::text::{Line, Text};

/// A floor on an REE's stored energy.
pub(crate) struct StorageFloor {
    pub ree: usize,
    /// Per MWh.
    pub price: Option<f64>,
    /// Percent of the maximum, by month.
    pub percent: Vec<f64>,
}

#[derive(Default)]
pub(crate) struct Floors {
    pub curves: Vec<StorageFloor>,
    /// Under MAXPEN, the calendar month, from 1, in which the worst shortfall of the year up to it
    /// is charged, once. Otherwise every month's is charged.
    pub charge_month: Option<u32>,
}

pub(crate) fn storage_floors(text: &Text, study: &Study, rees: &[Ree]) -> Result<Floors, Fault> {
    const ROW: YearRow = YearRow {
        january: 7..=11,
        step: 6,
        what: "the storage floor",
        range: 0.0..=100.0,
        dense: false,
    };
    let ree_of = |line: &Line| {
        let code = line.code(2..=4, "the REE")?;
        let ree = rees.iter().position(|ree| ree.code == code);
        ree.ok_or_else(|| line.fault_in(&(2..=4), format!("ree.dat has no REE {code}")))
    };
    let mut lines = text.after(1)?;
    let options = lines.expect("the options")?;
    let charge_month = match options.integer(2..=4, "the kind of penalty", 0..=1)? {
        0 => None,
        _ => {
            let given = options.integer(6..=8, "the month of the penalty", 0..=12)? as u32;
            let month = if given == 0 { 12 } else { given };
            let message = format!(
                "under MAXPEN, the worst shortfall of the twelve months up to month {month} is \
                 charged once"
            );
            options.note(NoteKind::Assumed, message);
            Some(month)
        }
    };
    lines.headers(2)?;
    let mut prices = vec![None; rees.len()];
    while let Some(line) = lines.until("999", 2..=4)? {
        let price = line.amount(12..=18, "the penalty")?;
        prices[ree_of(&line)?] = Some(price).filter(|&price| price > 0.0);
    }
    lines.headers(3)?;
    let mut floors: Vec<StorageFloor> = Vec::new();
    while let Some(line) = lines.until("9999", 1..=4)? {
        let ree = ree_of(&line)?;
        if floors.iter().any(|floor| floor.ree == ree) {
            return Err(line.fault("this REE has a curve already"));
        }
        floors.push(StorageFloor {
            ree,
            price: prices[ree],
            percent: ROW.read(&line, &mut lines, study)?,
        });
    }
    if let Some(line) = lines.records().next() {
        line.not_used("the options of NEWAVE's iterative process");
    }
    Ok(Floors { curves: floors, charge_month })
}
