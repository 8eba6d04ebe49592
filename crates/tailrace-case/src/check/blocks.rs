//! `blocks.csv`, and the changes that name a block. They are checked when blocks are switched on.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::timeline::Timeline;
use super::values::series_value_fault;
use crate::columns::Keyword;
use crate::names::{Names, name_key, trim};
use crate::origin::{Origin, Part};
use crate::report::{Report, quote};
use crate::{CaseData, ChangeTable, Faults, Month, Network, limits};

/// How far a month's shares may sum from 1: three thirds written to three decimals pass.
const SHARE_ROUNDING: f64 = 2e-3;
/// How far the blocks' mean may lie from the demand, as a share of the largest figure behind it.
/// A deck's four-decimal shares and factors leave about a tenth of this.
const DEMAND_ROUNDING: f64 = 2e-3;
/// And in MW, for demands written as whole numbers.
const WHOLE_MEGAWATT: f64 = 0.5;

/// The blocks of one month, in the order of [`BlockTable::names`].
#[derive(Debug)]
pub(crate) struct BlockMonth {
    /// Its first row in the table.
    pub row: usize,
    pub rows: Vec<usize>,
    /// They sum to 1.
    pub shares: Vec<f64>,
}

/// A case's blocks, found sound.
#[derive(Debug)]
pub(crate) struct BlockTable {
    pub names: Arc<[String]>,
    pub months: BTreeMap<Month, BlockMonth>,
    /// For each block, the fields that its own changes touch, and their contradictions.
    pub timelines: Vec<Timeline>,
}

/// Whether a field can differ between the blocks of a month. Water is stored and counted by month.
fn varies_by_block(table: ChangeTable, field: &str) -> bool {
    let limit = field.trim_end_matches("_penalty");
    let of_flow = ["_turbined", "_spill", "_outflow", "_generation", "surplus"];
    match table {
        ChangeTable::Hydro | ChangeTable::Penalties => of_flow.iter().any(|it| limit.ends_with(it)),
        ChangeTable::Risk => false,
        _ => true,
    }
}

struct BlockChecker<'a> {
    data: &'a CaseData,
    origin: &'a Origin,
    report: Report,
}

impl BlockChecker<'_> {
    fn refuse(&mut self, row: usize, column: &str, kind: &'static str, cause: String) {
        self.report.error(self.origin.cell(Part::Blocks, row, column), kind, || cause);
    }

    /// The names that most months have, in the order of their first rows. A rare one is a slip.
    fn names(&mut self, months: usize) -> Names {
        let rows = &self.data.blocks.rows;
        let mut counts: HashMap<String, (usize, usize)> = HashMap::new();
        for (row, block) in rows.iter().enumerate().filter(|row| !trim(&row.1.name).is_empty()) {
            counts.entry(name_key(&block.name)).or_insert((row, 0)).1 += 1;
        }
        let most = counts.values().map(|count| count.1).max().unwrap_or(0).min(months);
        let mut firsts: Vec<_> =
            counts.values().filter(|count| 2 * count.1 >= most).map(|count| count.0).collect();
        firsts.sort_unstable();
        if let Some(&row) = firsts.get(limits::BLOCKS) {
            let (count, limit, month) = (firsts.len(), limits::BLOCKS, rows[row].month);
            let cause = format!("in {month}, {count} blocks are past the limit of {limit}");
            self.refuse(row, "block", "blocks past the limit", cause);
        }
        for &row in &firsts {
            let name = &rows[row].name;
            if name.contains(char::is_control) || name.chars().count() > limits::NAME_LENGTH {
                let cause = format!("{} is too long, or holds a control character", quote(name));
                self.refuse(row, "block", "unusable names", cause);
            }
        }
        Names::new(firsts.iter().map(|&row| trim(&rows[row].name)))
    }

    fn values(&mut self, row: usize) {
        let table = &self.data.blocks;
        let (block, month) = (&table.rows[row], table.rows[row].month);
        if !(0.0..=1.0 + SHARE_ROUNDING).contains(&block.share) {
            let cause = format!(
                "in {month}, the share is {}; it must be from 0 to 1 (25% is 0.25)",
                block.share
            );
            self.refuse(row, "share", "shares out of range", cause);
        }
        for (column, name) in table.subsystems.iter().enumerate().filter(|_| block.share > 0.0) {
            let cause = match block.demand.get(column).filter(|power| !power.is_nan()) {
                Some(&power) => series_value_fault(power),
                None => Some("there is no demand; a hole is never taken as 0".into()),
            };
            if let Some(cause) = cause {
                self.refuse(row, name, "holes", format!("in {month}, {cause}"));
            }
        }
    }

    /// A month's rows in the order of `names`, if it has one for each.
    fn arrange(&mut self, month: Month, rows: &[usize], names: &Names) -> Option<Vec<usize>> {
        let (mut found, mut sound) = (vec![None; names.all.len()], true);
        for &row in rows {
            let name = &self.data.blocks.rows[row].name;
            let (kind, cause) = match names.find(name).map(|block| found[block].replace(row)) {
                Some(None) => continue,
                Some(Some(earlier)) => {
                    let earlier = self.origin.row_number(Part::Blocks, earlier).unwrap_or(0);
                    let name = quote(name);
                    (
                        "repeated blocks",
                        format!("the block {name} is repeated; it is on row {earlier} too"),
                    )
                }
                None if trim(name).is_empty() => ("empty cells", "the block has no name".into()),
                None => {
                    let (hint, name) = (names.suggest(name), quote(name));
                    (
                        "unknown blocks",
                        format!("unknown block {name}, which most months lack{hint}"),
                    )
                }
            };
            self.refuse(row, "block", kind, format!("in {month}, {cause}"));
            sound = false;
        }
        for (name, _) in names.all.iter().zip(&found).filter(|block| sound && block.1.is_none()) {
            let cause = format!(
                "{month} has no row for the block {}; to leave it out, give it a share of 0",
                quote(name)
            );
            self.refuse(rows[0], "block", "missing blocks", cause);
        }
        found.into_iter().collect::<Option<_>>().filter(|_| sound)
    }

    fn shares(&mut self, month: Month, first: usize, rows: &[usize]) -> Option<Vec<f64>> {
        let shares = rows.iter().map(|&row| self.data.blocks.rows[row].share);
        let sum: f64 = shares.clone().sum();
        if (sum - 1.0).abs() <= SHARE_ROUNDING + 1e-12 {
            return Some(shares.map(|share| share / sum).collect());
        }
        let cause = format!("the shares of {month} sum to {sum:.4}; they must sum to 1");
        self.refuse(first, "share", "shares that do not sum to 1", cause);
        None
    }

    /// `gross` has the month's largest part of the demand, by column of `demand_parts`.
    fn means(&mut self, month: Month, blocks: &BlockMonth, gross: Option<&Vec<f64>>) {
        let data = self.data;
        let Ok(t) = usize::try_from(month - data.demand.first) else { return };
        for (name, demands) in &data.demand.columns {
            let (Some(column), Some(&demand)) = (data.blocks.column(name), demands.get(t)) else {
                continue;
            };
            let part = gross.zip(data.demand_parts.column(name)).map(|(all, column)| all[column]);
            let (mut mean, mut largest) = (0.0, part.unwrap_or(0.0));
            for (&row, share) in blocks.rows.iter().zip(&blocks.shares).filter(|it| *it.1 > 0.0) {
                let power = data.blocks.rows[row].demand[column];
                (mean, largest) = (mean + share * power, largest.max(power.abs()));
            }
            let rounding = (DEMAND_ROUNDING * largest).max(WHOLE_MEGAWATT.min(0.01 * largest));
            if (mean - demand).abs() > rounding + 1e-9 {
                let file = &self.origin.table(Part::Demand).file;
                let cause = format!(
                    "the blocks of {month} average {mean:.1} MW by their shares, but {file} has {demand}"
                );
                self.refuse(blocks.row, name, "demands that do not average to the month's", cause);
            }
        }
    }

    /// For each block, its changes. One that cannot be by block is refused.
    fn changes(&mut self, names: &Names, network: &Network, general: &Timeline) -> Vec<Vec<usize>> {
        let mut by_block = vec![Vec::new(); names.all.len()];
        for (position, target) in general.targets.iter().enumerate() {
            let change = &self.data.changes[target.change];
            let Some(name) = &change.block else { continue };
            let of_volumes =
                change.table == ChangeTable::Constraints && network.is_monthly(target.row);
            let cause = match names.find(name) {
                _ if of_volumes => format!(
                    "{} sums volumes, which are the whole month's; leave the block empty",
                    quote(&change.name)
                ),
                _ if !varies_by_block(change.table, &change.field) => format!(
                    "`{}` of `{}` is the whole month's; leave the block empty",
                    change.field,
                    change.table.word()
                ),
                None => format!("unknown block {}{}", quote(name), names.suggest(name)),
                Some(block) => {
                    by_block[block].push(position);
                    continue;
                }
            };
            let place = self.origin.cell(Part::Changes, target.change, "block");
            self.report
                .error(place, "changes by block", || format!("from {}, {cause}", change.from));
        }
        by_block
    }
}

/// Each month's largest part of the demand, by column.
fn gross_loads(data: &CaseData) -> HashMap<Month, Vec<f64>> {
    let (mut all, columns) = (HashMap::new(), data.demand_parts.subsystems.len());
    for part in &data.demand_parts.rows {
        let largest = all.entry(part.month).or_insert_with(|| vec![0.0_f64; columns]);
        largest.iter_mut().zip(&part.power).for_each(|(most, power)| *most = most.max(power.abs()));
    }
    all
}

/// Checks the blocks of a case that has passed the other checks.
pub(crate) fn blocks(
    data: &CaseData,
    origin: &Origin,
    network: &Network,
    general: &Timeline,
) -> Result<BlockTable, Faults> {
    if data.blocks.rows.is_empty() {
        let message = "it is missing or has no rows, so the case has no load blocks to use";
        return Err(origin.file(Part::Blocks).fault(message).into());
    }
    let mut checker = BlockChecker { data, origin, report: Report::default() };
    let mut rows_by_month: BTreeMap<Month, Vec<usize>> = BTreeMap::new();
    for (row, block) in data.blocks.rows.iter().enumerate() {
        rows_by_month.entry(block.month).or_default().push(row);
        checker.values(row);
    }
    let names = checker.names(rows_by_month.len());
    if checker.report.has_errors() {
        return Err(checker.report.into_errors());
    }
    let (mut months, gross) = (BTreeMap::new(), gross_loads(data));
    for (month, given) in rows_by_month {
        let Some(rows) = checker.arrange(month, &given, &names) else { continue };
        let Some(shares) = checker.shares(month, given[0], &rows) else { continue };
        let blocks = BlockMonth { row: given[0], rows, shares };
        checker.means(month, &blocks, gross.get(&month));
        months.insert(month, blocks);
    }
    let changes = checker.changes(&names, network, general);
    checker.report.finish()?;
    let timeline = |(name, own): (&String, Vec<usize>)| general.of_block(name, &own, data, origin);
    let timelines = names.all.iter().zip(changes).map(timeline).collect();
    Ok(BlockTable { names: names.all.into(), months, timelines })
}
