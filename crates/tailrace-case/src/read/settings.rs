//! The settings, from `case.toml`, a worksheet or memory.

use toml::de::{DeTable, DeValue};

use crate::cells::dialect::{Dialect, broken};
use crate::cells::grid::{Cell, Grid, Line};
use crate::cells::sheet::refusal;
use crate::names::{find_word, near_miss, trim, word_key};
use crate::origin::Origin;
use crate::report::{Place, Report, quote};
use crate::{CaseData, FORMAT, Fault, Fields, Month, Penalties, Risk, Value, limits};

const GENERAL: [&str; 11] = [
    "format",
    "name",
    "source",
    "start",
    "months",
    "inflow_start",
    "annual_discount_rate",
    "hours_per_month",
    "post_study_years",
    "lost",
    "what_ifs",
];
const RISK: [&str; 2] = ["risk.alpha", "risk.lambda"];

/// Settings as a grid: the key in column 0, with any section before a dot, and the value in 1.
#[derive(Default)]
pub(crate) struct Entries {
    grid: Grid,
    /// Each line's row in its file; the grid's own numbers only keep the lines apart.
    rows: Vec<Option<usize>>,
    /// Of a text file, which helps to tell its decimal mark.
    separator: Option<u8>,
    /// Some lines could not be read, so a setting that seems missing may not be.
    incomplete: bool,
}

impl Entries {
    fn push(
        &mut self,
        file: &str,
        row: Option<usize>,
        key: &str,
        value: Cell,
    ) -> Result<(), Fault> {
        let key = if trim(key).is_empty() { "\"\"" } else { trim(key) };
        self.rows.push(row);
        let number = self.rows.len();
        check_length(file, number)?;
        let pushed = self
            .grid
            .push(number, 0, Cell::Text(key))
            .and_then(|()| self.grid.push(number, 1, value));
        pushed.map_err(|why| refusal(file, why))
    }

    pub fn unreadable() -> Self {
        Self { incomplete: true, ..Self::default() }
    }

    pub fn from_values(file: &str, values: &[(String, Value)]) -> Result<Self, Fault> {
        let mut entries = Self::default();
        for (key, value) in values {
            entries.push(file, None, key, value.into())?;
        }
        Ok(entries)
    }

    /// Each row has a key and, to its right, a value. Headers `setting` and `value` say where.
    pub fn from_sheet(file: &str, grid: &Grid) -> Result<Self, Fault> {
        let key_of = |cell: Cell| word_key(&cell.text());
        // Below the first of these, `value` can only be the case's name.
        let is_setting =
            |cell: (usize, Cell)| ["format", "start", "months"].contains(&key_of(cell.1).as_str());
        let mut above =
            grid.lines.iter().take_while(|line| !grid.cells(line).any(is_setting)).enumerate();
        let header = above.find_map(|(index, line)| {
            let titled = |titles: &[&str]| {
                let found = grid.cells(line).find(|cell| titles.contains(&key_of(cell.1).as_str()));
                found.map(|cell| cell.0)
            };
            let value = titled(&["value"])?;
            Some((index + 1, titled(&["setting", "key"]).or(value.checked_sub(1))?, value))
        });
        let (mut entries, mut section) = (Self::default(), "");
        for line in &grid.lines[header.map_or(0, |header| header.0)..] {
            let first = header.map_or(0, |header| header.1);
            let Some((column, key)) = grid.cells(line).find(|cell| cell.0 >= first) else {
                continue;
            };
            let wanted = header.filter(|_| column == first).map_or(column + 1, |header| header.2);
            let value =
                grid.cells(line).find(|cell| cell.0 == wanted).map_or(Cell::Empty, |it| it.1);
            let key = key.text();
            if word_key(&key) == "penalties" && value == Cell::Empty {
                section = "penalties.";
            } else if word_key(&key) == "risk" && value == Cell::Empty {
                section = "risk.";
            } else {
                let section = if key.contains('.') { "" } else { section };
                entries.push(file, Some(line.number), &format!("{section}{key}"), value)?;
            }
        }
        Ok(entries)
    }

    /// `settings.csv`, which is laid out like the sheet.
    pub fn from_csv(file: &str, text: &str, report: &mut Report) -> Result<Self, Fault> {
        let split = |separator: u8| {
            let mut grid = Grid::default();
            grid.split(text, separator, 1, limits::SETTING_ROWS + 1).map(|()| (grid, separator))
        };
        let known = |found: &Result<(Grid, u8), _>| {
            let is_key = |text: &str| find_word(text, GENERAL.into_iter()).is_some();
            let has_value = |line: &&Line| line.width > Some(1);
            found.as_ref().map_or(1, |(grid, _)| {
                let cells = grid.lines.iter().filter(has_value).flat_map(|line| grid.texts(line));
                2 * cells.filter(|cell| is_key(cell.1)).count()
            })
        };
        let found = b"|\t;,".map(split).into_iter().max_by_key(known).expect("four were tried");
        let (grid, separator) = found.map_err(|why| refusal(file, why))?;
        // `0,12` between commas would be read as 0, with a remark beside it.
        for line in grid.lines.iter().filter(|_| separator == b',') {
            let cells: Vec<_> = grid.cells(line).map(|cell| cell.1.text()).collect();
            let digits = |text: &String| text.starts_with(|first: char| first.is_ascii_digit());
            if let [.., key, whole, fraction] = &cells[..]
                && !digits(key)
                && digits(whole)
                && fraction.bytes().all(|byte| byte.is_ascii_digit())
            {
                report.error(Place::file(file).row(line.number).setting(key), "split values", || {
                    "the value is split in two cells; use a decimal point, or put quotes around it".into()
                });
            }
        }
        Ok(Self { separator: Some(separator), ..Self::from_sheet(file, &grid)? })
    }

    pub fn from_toml(file: &str, text: &str, report: &mut Report) -> Result<Self, Fault> {
        // No-break spaces come with text copied from a page.
        let text = text.replace(['\u{a0}', '\u{202f}'], " ");
        let ends: Vec<usize> = text.match_indices('\n').map(|end| end.0).collect();
        check_length(file, ends.len())?;
        let row_of = |offset: usize| ends.partition_point(|&end| end < offset) + 1;
        let (table, errors) = DeTable::parse_recoverable(&text);
        let mut faulty = std::collections::HashSet::new();
        for error in &errors {
            let row = error.span().map(|span| row_of(span.start));
            if faulty.insert(row) {
                report.error(Place::file(file).row(row), "lines that are not TOML", || {
                    let line = row.and_then(|row| text.lines().nth(row - 1)).unwrap_or("");
                    format!(
                        "{} is not valid TOML ({}); text and months take quotes, as in start = \"2021-01\", and numbers a decimal point",
                        quote(line.trim()), error.message().replace('\n', " "),
                    )
                });
            }
        }
        let mut entries = Self { incomplete: !errors.is_empty(), ..Self::default() };
        let mut add = |key: &str, offset: usize, value: &DeValue| {
            let (row, date) = (Some(row_of(offset)), value.as_datetime().map(ToString::to_string));
            if faulty.contains(&row) {
                return Ok(());
            }
            entries.push(
                file,
                row,
                key,
                date.as_deref().map_or_else(|| toml_cell(value), Cell::Text),
            )
        };
        for (key, value) in table.get_ref() {
            match value.get_ref().as_table() {
                Some(section) => {
                    for (inner, value) in section {
                        add(
                            &format!("{}.{}", key.get_ref(), inner.get_ref()),
                            inner.span().start,
                            value.get_ref(),
                        )?;
                    }
                }
                None => add(key.get_ref(), key.span().start, value.get_ref())?,
            }
        }
        Ok(entries)
    }

    fn iter(&self) -> impl Iterator<Item = (Option<usize>, String, Cell<'_>)> {
        self.grid.lines.iter().zip(&self.rows).filter_map(|(line, &row)| {
            let mut cells = self.grid.cells(line).map(|cell| cell.1);
            Some((row, cells.next()?.text(), cells.next().unwrap_or(Cell::Empty)))
        })
    }
}

fn check_length(file: &str, rows: usize) -> Result<(), Fault> {
    if rows > limits::SETTING_ROWS {
        return Err(Fault::new(
            file,
            format!("the settings are past the limit of {} rows", limits::SETTING_ROWS),
        ));
    }
    Ok(())
}

fn toml_cell<'a>(value: &'a DeValue) -> Cell<'a> {
    let number = match value {
        DeValue::String(text) => return Cell::Text(trim(text)),
        DeValue::Boolean(true) => return Cell::Text("true"),
        DeValue::Boolean(false) => return Cell::Text("false"),
        DeValue::Integer(whole) => {
            i128::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64)
        }
        DeValue::Float(float) => float.as_str().parse().ok().filter(|float: &f64| !float.is_nan()),
        _ => return Cell::Broken("give one value, not a list or table"),
    };
    number.map_or(Cell::Broken("the value is not a number that can be used"), Cell::Number)
}

/// Why the unknown `key` is probably a mistake, if it is.
fn misplaced(
    key: &str,
    keys: &[String],
    given: &[Option<(Option<usize>, Cell)>],
) -> Option<String> {
    let (section, last) = key.rsplit_once('.').unwrap_or(("", key));
    let in_penalties =
        near_miss(section, [("penalties", false), ("penalty", false)].into_iter()).is_some();
    let candidates = keys
        .iter()
        .zip(given)
        .map(|(key, given)| (key.rsplit('.').next().unwrap_or(key), given.is_some()));
    let in_risk = near_miss(section, [("risk", false), ("cvar", false)].into_iter()).is_some();
    let Some(meant) = near_miss(last, candidates) else {
        return (in_risk || word_key(key) == "risk")
            .then(|| "the risk is a section, [risk], with `alpha` and `lambda`".into());
    };
    // Nobody types these, and `cost` is one letter from the first.
    if ["lost", "what_ifs"].contains(&meant) {
        return None;
    }
    if ["alpha", "lambda"].contains(&meant) {
        // Another program's section may have an `alpha` of its own.
        return (in_risk || in_penalties || section.is_empty())
            .then(|| format!("unknown setting; did you mean `{meant}` under [risk]?"));
    }
    Some(match (GENERAL.contains(&meant), in_penalties) {
        (true, true) => format!("`{meant}` is not a penalty; move it above [penalties]"),
        // Another program's section may have a `name` of its own.
        (true, false) if !section.is_empty() && meant == "name" => return None,
        (true, false) if !section.is_empty() => {
            format!("`{meant}` belongs at the top, in no section")
        }
        (false, _) if word_key(section) != "penalties" => {
            format!("unknown setting; did you mean `{meant}` under [penalties]?")
        }
        _ => format!("unknown setting; did you mean `{meant}`?"),
    })
}

/// Refuses a case of a later format, of which nothing else can be judged.
fn check_format(format: Option<f64>, place: Place, report: &mut Report) -> Result<(), Fault> {
    match format {
        Some(format) if format > FORMAT.into() && format.fract() == 0.0 => Err(place.fault(format!(
            "the case is of format {format}, newer than the format {FORMAT} that this release reads; upgrade Tailrace"
        ))),
        Some(format) if format < 1.0 || format.is_infinite() || format.fract() > 0.0 => {
            report.refuse(place.fault(format!("there is no format {format}; write format = {FORMAT}")));
            Ok(())
        }
        Some(_) => Ok(()),
        None => {
            report.warn(place, "missing settings", || "not given, so format 1 was assumed".into());
            Ok(())
        }
    }
}

/// A case with these settings and no tables yet. `name` serves if it has none of its own.
pub(super) fn read(
    entries: &Entries,
    name: &str,
    origin: &mut Origin,
    report: &mut Report,
) -> Result<CaseData, Fault> {
    let prices = <Penalties>::FIELDS.iter().map(|field| format!("penalties.{}", field.name));
    let keys: Vec<String> =
        GENERAL.into_iter().chain(RISK).map(String::from).chain(prices).collect();
    let file = origin.settings.file.clone();
    let mut given = vec![None; keys.len()];
    let (mut unknown, mut dialect) =
        (Vec::new(), Dialect { separator: entries.separator, ..Dialect::default() });
    for (row, key, cell) in entries.iter() {
        let Some(index) = find_word(&key, keys.iter().map(String::as_str)) else {
            unknown.push((row, key));
            continue;
        };
        if given[index].replace((row, cell)).is_some() {
            report.error(Place::file(&file).row(row).setting(&key), "repeated settings", || {
                "the setting is given twice".into()
            });
        }
        origin.setting_rows.extend(row.map(|row| (keys[index].clone(), row)));
        if let (Cell::Text(text), false) =
            (cell, ["name", "source", "lost", "what_ifs"].contains(&keys[index].as_str()))
        {
            dialect.marks.observe(text);
            dialect.calendar.observe(text);
        }
    }
    let mut misspelt = false;
    for (row, key) in &unknown {
        let place = Place::file(&file).row(*row).setting(key);
        match misplaced(key, &keys, &given) {
            Some(message) => {
                misspelt = true;
                report.error(place, "misspelt settings", || message);
            }
            None => report.warn(place, "unknown settings", || "unknown setting, ignored".into()),
        }
    }

    let find =
        |key: &str| keys.iter().position(|known| known == key).and_then(|index| given[index]);
    let cell = |key: &str| find(key).map_or(Cell::Empty, |given| given.1);
    let number =
        |key: &str, report: &mut Report| dialect.number(cell(key), origin.setting(key), report);
    let month =
        |key: &str, report: &mut Report| dialect.month(cell(key), origin.setting(key), report);
    let text = |key: &str, report: &mut Report| {
        if let Cell::Broken(why) = cell(key) {
            report.refuse(origin.setting(key).fault(broken(why)));
        }
        cell(key).text()
    };
    check_format(number("format", report), origin.setting("format"), report)?;
    for (key, example) in [("start", "\"2021-01\""), ("months", "60")] {
        if cell(key) == Cell::Empty && !entries.incomplete {
            report.refuse(
                origin
                    .setting(key)
                    .fault(format!("the setting is missing; add it, like {key} = {example}")),
            );
        }
    }
    let start = month("start", report);
    let whole = |key: &str, unit: &str, report: &mut Report| {
        let count = number(key, report).filter(|count| !count.is_nan())?;
        if count < 0.0 || count.fract() != 0.0 {
            let message = format!("{count} is not a whole number of {unit}");
            report.refuse(origin.setting(key).fault(message));
            return None;
        }
        Some(count as usize)
    };
    let months = whole("months", "months", report);
    let name = if find("name").is_some() { text("name", report) } else { name.into() };
    let stand_in = Month::new(2000, 1).expect("a valid month");
    let mut data = CaseData::new(name, start.unwrap_or(stand_in), months.unwrap_or(1));
    data.settings.source = text("source", report);
    data.settings.lost = vec![text("lost", report)];
    data.settings.what_ifs = vec![text("what_ifs", report)];
    data.settings.inflow_start = month("inflow_start", report);
    data.settings.annual_discount_rate = number("annual_discount_rate", report).unwrap_or(0.0);
    data.settings.hours_per_month = number("hours_per_month", report);
    data.settings.post_study_years = whole("post_study_years", "years", report).unwrap_or(0);
    for (share, key) in data.settings.risk.values_mut().zip(RISK) {
        *share = number(key, report).unwrap_or(*share);
    }
    // Either alone would leave the case neutral.
    if let [lacking] =
        RISK.into_iter().filter(|key| cell(key) == Cell::Empty).collect::<Vec<_>>()[..]
        && data.settings.risk != Risk::NEUTRAL
        && !(misspelt || entries.incomplete)
    {
        let message = "the setting is missing; [risk] needs both `alpha` and `lambda`";
        report.refuse(origin.setting(lacking).fault(message));
    }
    for (price, key) in data.penalties.values_mut().zip(&keys[GENERAL.len() + RISK.len()..]) {
        *price = number(key, report).unwrap_or(*price);
    }
    let inflow_start_failed =
        data.settings.inflow_start.is_none() && cell("inflow_start") != Cell::Empty;
    origin.settings.incomplete = entries.incomplete
        || misspelt
        || start.is_none()
        || months.is_none()
        || inflow_start_failed;
    Ok(data)
}
