//! `penalid.dat`: the prices of breaking limits, per MWh.

use std::collections::BTreeMap;

use tailrace_case::Fault;

use super::blocks::{Blocks, MAX_BLOCKS, PerBlock};
use crate::notes::NoteKind;
use crate::text::{CUT_SHORT, Text};
use crate::values::{parse_number, quote};

/// The keywords that price a limit of the case.
const KEYWORDS: [&str; 11] = [
    "DESVIO", "VAZMIN", "VAZMAX", "TURBMN", "TURBMX", "GHMIN", "ELETRI", "INTMIN", "VOLMIN", "RHQ",
    "RHV",
];

/// By keyword and REE code, of which 0 is all.
#[derive(Default)]
pub(crate) struct Prices(BTreeMap<(&'static str, usize), f64>);

impl Prices {
    pub fn get(&self, keyword: &'static str, ree: usize) -> Option<f64> {
        let of = |ree| self.0.get(&(keyword, ree)).copied();
        of(ree).or_else(|| of(0))
    }

    /// The highest under `keyword`, for a limit that belongs to no one REE.
    pub fn highest(&self, keyword: &'static str) -> Option<f64> {
        let prices = self.0.range((keyword, 0)..=(keyword, usize::MAX));
        prices.map(|(_, &price)| price).reduce(f64::max)
    }
}

pub(crate) fn prices(text: &Text, blocks: &Blocks) -> Result<Prices, Fault> {
    let mut given: BTreeMap<_, PerBlock> = BTreeMap::new();
    let mut before = None;
    for line in text.after(2)?.records_to_the_end() {
        let word = line.keyword(2..=7);
        // Without its REE, a record would seem to price them all.
        let by_ree = !line.field(37..=39).is_empty();
        let lacks_ree =
            before.replace((word.clone(), by_ree)) == Some((word.clone(), true)) && !by_ree;
        if line.unterminated && (lacks_ree || line.bytes.len() < 15) {
            line.note(NoteKind::Suspect, CUT_SHORT);
        }
        let price = line.amount(15..=22, "the penalty")?;
        let Some(keyword) = KEYWORDS.into_iter().find(|&keyword| keyword == word) else {
            line.not_used(format!("the keyword {}", quote(word.as_bytes())));
            continue;
        };
        if line.amount(25..=32, "the second penalty")? > 0.0 {
            line.lost(format!("the second-step penalty of {keyword}; the first prices all of it"));
        }
        if parse_number(line.field(47..=54)).is_some_and(|price| price > 0.0) {
            line.lost(format!("the penalty of {keyword} per hm³; only those per MWh are read"));
        }
        let ree = line.integer(37..=39, "the REE", 0..=999)?;
        let block = line.integer(43..=44, "the load block", 0..=blocks.count)?;
        if price == 0.0 {
            line.not_used(format!("a record of {keyword} with no penalty per MWh"));
            continue;
        }
        // Blocks that have no record of their own take the first price given.
        let prices = given.entry((keyword, ree)).or_insert([price; MAX_BLOCKS]);
        prices[blocks.select(block)].fill(price);
    }
    for ((keyword, _), _) in given.iter().filter(|(_, prices)| blocks.differ(prices)) {
        let message = format!("{keyword} has one price in all load blocks, the first month's mean");
        text.notes.adjusted(&text.name, message);
    }
    let means = given.iter().map(|(&key, prices)| (key, blocks.mean(0, prices)));
    Ok(Prices(means.collect()))
}
