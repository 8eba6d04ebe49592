//! A comparison as text: `diff.csv`, and the short table for a terminal.

use std::fmt::{self, Display, Formatter};

use crate::figures::ALL;
use crate::{Diff, Difference, Kind, Note, Row, Side};

/// The most names in one line about a table.
const NAMED: usize = 5;
/// The most plants in the short table.
const PLANTS: usize = 5;
/// The most periods in it.
const PERIODS: usize = 5;
/// In MW, the least that prints as a change.
const MOVED: f64 = 0.05;

/// Whether a spreadsheet would run `text` as a formula, once any leading apostrophes are gone.
pub(crate) fn is_formula_like(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

/// `text` with nothing that a terminal would obey.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// With commas between thousands, and no sign on a zero.
fn number(value: Option<f64>, decimals: usize, signed: bool) -> String {
    let Some(value) = value else {
        return "-".into();
    };
    let mut digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    (1..whole).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    match digits.contains(|digit| ('1'..='9').contains(&digit)) {
        true if value < 0.0 => format!("-{digits}"),
        true if signed => format!("+{digits}"),
        _ => digits,
    }
}

/// After an empty line; the first column aligns left and the others right.
fn table(f: &mut Formatter<'_>, rows: &[Vec<String>]) -> fmt::Result {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths = Vec::from_iter((0..rows[0].len()).filter_map(width));
    writeln!(f)?;
    for row in rows {
        let mut line = format!("{:1$}", printable(&row[0]), widths[0]);
        line.extend(
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}")),
        );
        writeln!(f, "{}", line.trim_end())?;
    }
    Ok(())
}

impl Diff {
    /// The text of `diff.csv`: the [`rows`](Self::rows), each with its `change`.
    pub fn csv(&self) -> String {
        let text =
            |text: &String| if is_formula_like(text) { format!("'{text}") } else { text.clone() };
        let digits =
            |value: Option<f64>| value.map(|value| format!("{value:?}")).unwrap_or_default();
        let mut writer = csv::Writer::from_writer(Vec::new());
        let header = ["quantity", "name", "period", "unit", "a", "b", "change"].map(str::to_owned);
        let line = |row: &Row| {
            let [quantity, name, period, unit] =
                [&row.quantity, &row.name, &row.period, &row.unit].map(text);
            [quantity, name, period, unit, digits(row.a), digits(row.b), digits(row.change())]
        };
        for line in std::iter::once(header).chain(self.rows.iter().map(line)) {
            writer.write_record(line).expect("memory takes any row");
        }
        let bytes = writer.into_inner().expect("memory takes any row");
        String::from_utf8(bytes).expect("the cells are text")
    }

    fn of<'a>(&'a self, quantity: &'a str) -> impl Iterator<Item = &'a Row> {
        self.rows.iter().filter(move |row| row.quantity == quantity)
    }

    fn money(&self) -> &str {
        self.currency.as_deref().unwrap_or("$")
    }

    fn cost_table(&self) -> Vec<Vec<String>> {
        let size = self.of("total_cost").flat_map(|row| [row.a, row.b]).flatten();
        let large = size.fold(0.0, |most, cost| cost.abs().max(most)) >= 1e8;
        let (scale, unit) = if large { (1e6, " million") } else { (1.0, "") };
        let title = match self.kind {
            Kind::Solve => "Cost",
            Kind::Study => "Mean cost",
            Kind::Plan => "Expected cost",
        };
        let title = format!("{title}, {}{unit}", self.money());
        let mut rows = vec![[&title, "A", "B", "Change", ""].map(str::to_owned).to_vec()];
        for (quantity, label) in [
            ("operating_cost", "Thermal and deficit"),
            ("thermal_cost", "  thermal"),
            ("deficit_cost", "  deficit"),
            ("penalty_cost", "Penalties"),
            ("unavoidable_penalty_cost", "  unavoidable"),
            ("total_cost", "Total"),
            ("cvar_operating_cost", "CVaR, no penalties"),
            ("cvar_cost", "CVaR"),
        ] {
            rows.extend(self.of(quantity).map(|row| {
                let cell = |cost: Option<f64>, signed| {
                    number(cost.map(|cost| cost / scale), usize::from(large), signed)
                };
                // A share of what prints as nothing would say nothing.
                let base = row.a.map(f64::abs).filter(|base| base / scale >= 0.5);
                let share = base.zip(row.change()).map(|(base, change)| 100.0 * change / base);
                let share = share.map_or(String::new(), |share| number(Some(share), 2, true) + "%");
                let [a, b] = [row.a, row.b].map(|cost| cell(cost, false));
                vec![label.to_owned(), a, b, cell(row.change(), true), share]
            }));
        }
        rows
    }

    /// A line for each area in which `quantity` is ever other than zero, and a column for each of
    /// the first periods.
    fn area_table(&self, quantity: &str, title: String, decimals: usize) -> Vec<Vec<String>> {
        let rows = Vec::from_iter(self.of(quantity).filter(|row| row.period != ALL));
        let mut areas = Vec::from_iter(rows.chunk_by(|a, b| a.name == b.name));
        areas.retain(|area| {
            let used = |row: &&Row| [row.a, row.b].into_iter().flatten().any(|value| value != 0.0);
            area[0].name.is_empty() || quantity == "marginal_cost" || area.iter().any(used)
        });
        let label = |name: &str| if name.is_empty() { "Whole system" } else { name }.to_owned();
        let names = areas.iter().map(|area| vec![label(&area[0].name)]);
        let mut table = Vec::from_iter(std::iter::once(vec![title]).chain(names));
        let periods = areas.first().map_or(&[][..], |area| area);
        for (column, first) in periods.iter().take(PERIODS).enumerate() {
            let figures = |row: &Row| [row.a, row.b].map(|value| number(value, decimals, false));
            let cells = Vec::from_iter(
                areas.iter().filter_map(|area| area.get(column).map(|row| figures(row))),
            );
            let width = cells.iter().map(|[_, b]| b.len()).max().unwrap_or(0);
            table[0].push(first.period.clone());
            for (line, [a, b]) in table[1..].iter_mut().zip(cells) {
                line.push(format!("{a} → {b:>width$}"));
            }
        }
        table
    }

    fn plant_table(&self) -> Vec<Vec<String>> {
        let title = match self.kind {
            Kind::Plan => format!("Plants that moved most in {}, MW", self.start),
            _ => "Plants that moved most, mean MW".to_owned(),
        };
        let moved = self.rows.iter().filter(|row| row.movement() >= MOVED).filter_map(|row| {
            let name = format!("{} ({})", row.name, row.quantity.strip_suffix("_plant")?);
            let [a, b] = [row.a, row.b].map(|power| number(power, 1, false));
            Some(vec![name, a, b, number(row.change(), 1, true)])
        });
        let header = [&title, "A", "B", "Change"].map(str::to_owned).to_vec();
        std::iter::once(header).chain(moved.take(PLANTS)).collect()
    }
}

impl Display for Diff {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (side, run) in Side::BOTH.iter().zip(&self.runs) {
            let (kind, last) = (self.kind, self.start + self.months.saturating_sub(1));
            let line = format!("{}: {kind}, {} to {last}, {}", run.label, self.start, run.status);
            writeln!(f, "{side:?}  {}", printable(&line))?;
        }
        match self.inputs.is_empty() {
            true => writeln!(f, "\nNo recorded input differs.")?,
            false => writeln!(f, "\nInputs that differ")?,
        }
        self.inputs.iter().try_for_each(|one| writeln!(f, "  {}", printable(&one.to_string())))?;
        table(f, &self.cost_table())?;
        let storage =
            [("ear_percent", "EAR at the end, %", 1), ("ear", "EAR at the end, MW-months", 0)]
                .into_iter()
                .find(|(quantity, ..)| self.of(quantity).next().is_some())
                .unwrap_or(("stored_energy", "Stored at the end, MW-months", 0));
        let price = format!("Marginal cost, {}/MWh", self.money());
        for (quantity, title, decimals) in
            [("marginal_cost", &price[..], 1), storage, ("thermal", "Thermal, mean MW", 0)]
        {
            table(f, &self.area_table(quantity, title.to_owned(), decimals))?;
        }
        let periods = self.of("thermal").filter(|row| row.name.is_empty() && row.period != ALL);
        if periods.count() > PERIODS {
            writeln!(f, "Later years are in diff.csv, which `--out` writes.")?;
        }
        match &self.plant_table()[..] {
            [_header] => writeln!(f, "\nNo plant's mean generation moved.")?,
            rows => table(f, rows)?,
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "\n{note}"))
    }
}

impl Display for Kind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Solve => "solve",
            Self::Study => "study",
            Self::Plan => "plan",
        })
    }
}

fn some_of(names: &[String]) -> String {
    let named = names[..names.len().min(NAMED)].join(", ");
    match names.len().saturating_sub(NAMED) {
        0 => named,
        rest => format!("{named} and {rest} more"),
    }
}

impl Display for Difference {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::WhatIf { side, text } => write!(f, "only in {side:?}: {text}"),
            Self::Setting { name, a, b } => {
                let [a, b] = [a, b].map(|value| value.as_deref().unwrap_or("not set"));
                write!(f, "{name}: {a} → {b}")
            }
            Self::Table { name, columns, rows } => match [columns, rows].map(|all| some_of(all)) {
                [columns, rows] if columns.is_empty() && rows.is_empty() => {
                    write!(f, "{name}.csv: its order")
                }
                [columns, rows] if columns.is_empty() || rows.is_empty() => {
                    write!(f, "{name}.csv: {columns}{rows}")
                }
                [columns, rows] => write!(f, "{name}.csv: {columns} of {rows}"),
            },
            Self::Inflows => f.write_str("the inflows that were played"),
        }
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoRecord(side) => write!(
                f,
                "{side:?} has no inputs.json that this release reads, so the cases' tables and \
                 settings were not compared."
            ),
            Self::NotOptimal(side) => {
                write!(f, "{side:?} is not optimal throughout, which may explain part of the change.")
            }
            Self::OtherScenarios => f.write_str(
                "The means are over different scenarios: the studies played others, or some have no \
                 schedule in one of them.",
            ),
            Self::OtherPostStudy => f.write_str(
                "The plans have different numbers of post-study years, so their costs cover \
                 different spans.",
            ),
        }
    }
}
