//! Case folders.

use std::collections::HashMap;
use std::path::Path;

use crate::*;

type Rows = Vec<HashMap<String, String>>;

fn bad(file: &str, cause: impl std::fmt::Display) -> Fault {
    Fault::new(file, cause.to_string())
}

fn rows(file: &str, text: Option<String>) -> Result<Rows, Fault> {
    let text = text.unwrap_or_default();
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let rows: Result<Rows, _> = reader.deserialize().collect();
    rows.map_err(|error| bad(file, error))
}

fn cell(row: &HashMap<String, String>, column: &str) -> String {
    row.get(column).cloned().unwrap_or_default()
}

fn numbers<R: Fields<Value = f64>>(
    mut target: R,
    row: &HashMap<String, String>,
) -> Result<R, Fault> {
    for (value, field) in target.values_mut().zip(R::FIELDS) {
        if let Some(text) = row.get(field.name).filter(|text| !text.is_empty()) {
            *value = text.parse().map_err(|error| bad(field.name, error))?;
        }
    }
    Ok(target)
}

fn series(file: &str, text: Option<String>, mut series: Series) -> Result<Series, Fault> {
    let text = text.unwrap_or_default();
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let headers = reader.headers().map_err(|error| bad(file, error))?;
    series.columns = headers
        .iter()
        .skip(1)
        .map(|name| (name.into(), Vec::new()))
        .collect();
    for (t, record) in reader.records().enumerate() {
        let record = record.map_err(|error| bad(file, error))?;
        if t == 0 {
            series.first = record[0].parse().map_err(|error| bad(file, error))?;
        }
        for (column, text) in series.columns.iter_mut().zip(record.iter().skip(1)) {
            column.1.push(text.parse().unwrap_or(f64::NAN));
        }
    }
    Ok(series)
}

fn parse(file: impl Fn(&str) -> Option<String>) -> Result<Case, Faults> {
    let toml = |cause: String| bad("case.toml", cause);
    let head = file("case.toml").ok_or_else(|| toml("missing".into()))?;
    let head: toml::Table = head.parse().map_err(|error| bad("case.toml", error))?;
    let text = |key| head.get(key).and_then(toml::Value::as_str);
    let float = |value: &toml::Value| value.as_float().or(value.as_integer().map(|i| i as f64));
    let number = |key| head.get(key).and_then(float);
    let start = text("start").unwrap_or("").parse().map_err(toml)?;
    let months = number("months").unwrap_or(0.0) as usize;
    let mut data = CaseData::new(text("name").unwrap_or(""), start, months);
    data.settings.inflow_start = text("inflow_start")
        .map(str::parse)
        .transpose()
        .map_err(toml)?;
    data.settings.annual_discount_rate = number("annual_discount_rate").unwrap_or(0.0);
    data.settings.hours_per_month = number("hours_per_month");
    for (value, field) in data.penalties.values_mut().zip(<Penalties>::FIELDS) {
        let price = head.get("penalties").and_then(|all| all.get(field.name));
        *value = price.and_then(float).unwrap_or(field.default);
    }
    let table = |name| rows(name, file(name));
    for row in table("subsystems.csv")? {
        let name = cell(&row, "name");
        data.subsystems.push(numbers(
            Subsystem {
                name,
                ..Default::default()
            },
            &row,
        )?);
    }
    for row in table("hydro.csv")? {
        let plant = Hydro {
            name: cell(&row, "name"),
            subsystem: cell(&row, "subsystem"),
            downstream: Some(cell(&row, "downstream")).filter(|name| !name.is_empty()),
            loss_kind: match cell(&row, "loss_kind").as_str() {
                "fraction" => LossKind::Fraction,
                "quadratic" => LossKind::Quadratic,
                _ => LossKind::Constant,
            },
            spill_raises_tailrace: cell(&row, "spill_raises_tailrace") != "false",
            ..Default::default()
        };
        data.hydro.push(numbers(plant, &row)?);
    }
    for row in table("thermal.csv")? {
        let (name, subsystem) = (cell(&row, "name"), cell(&row, "subsystem"));
        data.thermal.push(numbers(
            Thermal {
                name,
                subsystem,
                ..Default::default()
            },
            &row,
        )?);
    }
    for row in table("lines.csv")? {
        let [name, from, to] = ["name", "from", "to"].map(|column| cell(&row, column));
        data.lines.push(numbers(
            Line {
                name,
                from,
                to,
                ..Default::default()
            },
            &row,
        )?);
    }
    for row in table("changes.csv")? {
        let fault = |cause: String| bad("changes.csv", cause);
        let table = match cell(&row, "table").as_str() {
            "hydro" => ChangeTable::Hydro,
            "thermal" => ChangeTable::Thermal,
            "lines" => ChangeTable::Lines,
            "subsystems" => ChangeTable::Subsystems,
            other => return Err(fault(format!("unknown table `{other}`")).into()),
        };
        let months = (
            cell(&row, "from").parse().map_err(fault)?,
            cell(&row, "to").parse().ok(),
        );
        let value = cell(&row, "value")
            .parse()
            .map_err(|error| bad("changes.csv", error))?;
        data.changes.push(Change::new(
            table,
            cell(&row, "name"),
            cell(&row, "field"),
            months,
            value,
        ));
    }
    data.demand = series("demand.csv", file("demand.csv"), Series::new(start))?;
    data.inflows = series("inflows.csv", file("inflows.csv"), Series::new(start))?;
    Case::new(data)
}

/// Reads a case folder, with its warnings.
pub fn read(path: &Path) -> Result<(Case, Vec<Fault>), Faults> {
    let case = parse(|name| std::fs::read_to_string(path.join(name)).ok())?;
    Ok((case, Vec::new()))
}

/// The built-in example: the test system of Kleina (2012), reconstructed.
pub fn example() -> Case {
    let file = |name: &str| match name {
        "case.toml" => Some(include_str!("../example/case.toml")),
        "subsystems.csv" => Some(include_str!("../example/subsystems.csv")),
        "hydro.csv" => Some(include_str!("../example/hydro.csv")),
        "thermal.csv" => Some(include_str!("../example/thermal.csv")),
        "lines.csv" => Some(include_str!("../example/lines.csv")),
        "demand.csv" => Some(include_str!("../example/demand.csv")),
        "inflows.csv" => Some(include_str!("../example/inflows.csv")),
        _ => None,
    };
    parse(|name| file(name).map(String::from)).expect("the example is valid")
}

fn grid<R: Fields<Value = f64>>(
    rows: &[R],
    headers: &[&str],
    text: impl Fn(&R) -> Vec<String>,
) -> Vec<Vec<String>> {
    let names = headers
        .iter()
        .copied()
        .chain(R::FIELDS.iter().map(|field| field.name));
    let number = |value: &f64| {
        if value.is_finite() {
            format!("{value:?}")
        } else {
            String::new()
        }
    };
    let body = rows.iter().map(|row| {
        text(row)
            .into_iter()
            .chain(row.values().map(number))
            .collect()
    });
    std::iter::once(names.map(String::from).collect())
        .chain(body)
        .collect()
}

fn series_grid(series: &Series) -> Vec<Vec<String>> {
    let months = series
        .columns
        .iter()
        .map(|column| column.1.len())
        .min()
        .unwrap_or(0);
    let mut rows = vec![vec!["month".to_string()]];
    rows[0].extend(series.columns.iter().map(|column| column.0.clone()));
    for t in 0..months {
        let values = series.columns.iter().map(|column| column.1[t].to_string());
        rows.push(
            std::iter::once((series.first + t).to_string())
                .chain(values)
                .collect(),
        );
    }
    rows
}

impl Case {
    /// Writes the case as a folder.
    pub fn write(&self, path: &Path) -> Result<(), Faults> {
        let data = self.data();
        let place = path.display().to_string();
        let workbook = path
            .extension()
            .is_some_and(|extension| extension == "xlsx");
        if workbook || !data.tailrace.is_empty() || !data.constraints.is_empty() {
            return Err(bad(
                &place,
                "workbooks, tailrace curves and constraints cannot be written",
            )
            .into());
        }
        let settings = &data.settings;
        let name = toml::Value::from(settings.name.as_str());
        let Settings {
            start,
            months,
            annual_discount_rate: rate,
            ..
        } = settings;
        let mut head = format!(
            "format = {FORMAT}\nname = {name}\nstart = \"{start}\"\nmonths = {months}\nannual_discount_rate = {rate:?}\n"
        );
        head.extend(
            settings
                .inflow_start
                .map(|month| format!("inflow_start = \"{month}\"\n")),
        );
        head.extend(
            settings
                .hours_per_month
                .map(|hours| format!("hours_per_month = {hours:?}\n")),
        );
        head += "[penalties]\n";
        for (price, field) in data.penalties.values().zip(<Penalties>::FIELDS) {
            head.extend(
                price
                    .is_finite()
                    .then(|| format!("{} = {price:?}\n", field.name)),
            );
        }
        let mut changes = vec![
            ["table", "name", "field", "from", "to", "value"]
                .map(String::from)
                .to_vec(),
        ];
        changes.extend(data.changes.iter().map(|c| {
            vec![
                format!("{:?}", c.table).to_lowercase(),
                c.name.clone(),
                c.field.clone(),
                c.from.to_string(),
                c.to.map(String::from).unwrap_or_default(),
                c.value.to_string(),
            ]
        }));
        let tables = [
            (
                "subsystems",
                grid(&data.subsystems, &["name"], |row| vec![row.name.clone()]),
            ),
            (
                "hydro",
                grid(
                    &data.hydro,
                    &[
                        "name",
                        "subsystem",
                        "downstream",
                        "loss_kind",
                        "spill_raises_tailrace",
                    ],
                    |row| {
                        vec![
                            row.name.clone(),
                            row.subsystem.clone(),
                            row.downstream.clone().unwrap_or_default(),
                            format!("{:?}", row.loss_kind).to_lowercase(),
                            row.spill_raises_tailrace.to_string(),
                        ]
                    },
                ),
            ),
            (
                "thermal",
                grid(&data.thermal, &["name", "subsystem"], |row| {
                    vec![row.name.clone(), row.subsystem.clone()]
                }),
            ),
            (
                "lines",
                grid(&data.lines, &["name", "from", "to"], |row| {
                    vec![row.name.clone(), row.from.clone(), row.to.clone()]
                }),
            ),
            ("demand", series_grid(&data.demand)),
            ("inflows", series_grid(&data.inflows)),
            ("changes", changes),
        ];
        let write = || -> std::io::Result<()> {
            std::fs::create_dir_all(path)?;
            if path.read_dir()?.next().is_some() {
                return Err(std::io::Error::other("the folder is not empty"));
            }
            std::fs::write(path.join("case.toml"), head)?;
            for (name, rows) in tables {
                let mut writer = csv::Writer::from_path(path.join(format!("{name}.csv")))?;
                rows.iter().try_for_each(|row| writer.write_record(row))?;
                writer.flush()?;
            }
            Ok(())
        };
        write().map_err(|error| bad(&place, error).into())
    }
}
