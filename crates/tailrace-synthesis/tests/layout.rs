//! Tables written by hand, whose Parquet files can be checked on paper.

use std::collections::HashMap;
use std::fs::{self, File};

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use tailrace_case::{Block, Case, CaseData};
use tailrace_synthesis::{Error, file_names, is_ours, write};
use tempfile::TempDir;

/// Two months of the example. January has blocks of a quarter and three quarters, and February only
/// the second of them. The first thermal plant has a deck's code, and a name like a formula.
fn case(edit: impl FnOnce(&mut CaseData)) -> Case {
    let mut data = tailrace_case::example().data().clone();
    (data.settings.months, data.settings.hours_per_month) = (2, Some(1000.0));
    let (start, plant) = (data.settings.start, &mut data.thermal[0]);
    (plant.name, plant.code) = ("=Coal".into(), Some(77));
    data.thermal.iter_mut().for_each(|it| (it.cost_0, it.cost_1, it.cost_2) = (0.0, 0.0, 0.0));
    (data.thermal[0].cost_1, data.thermal[0].cost_2) = (100.0, 1.0);
    let shares = [(0, "peak", 0.25), (0, "rest", 0.75), (1, "peak", 0.0), (1, "rest", 1.0)];
    let block = |(t, name, share): (usize, _, _)| Block::new(start + t, name, share, Vec::new());
    data.blocks.rows = shares.map(block).into();
    edit(&mut data);
    Case::new(data).unwrap()
}

struct Run {
    folder: TempDir,
    case: Case,
}

impl Run {
    /// A scenario for each of `levels`, after one that failed. Every figure is the level, but `max_ear`
    /// is 50, and in January's blocks it is 2.5 and 0.5 times the level.
    fn new(case: Case, blocks: bool, levels: &[f64]) -> Self {
        let (folder, case) = (tempfile::tempdir().unwrap(), case.with_blocks(blocks).unwrap());
        let (data, energy) = (case.data(), case.energy(&case.horizon(None, None).unwrap()));
        macro_rules! names {
            ($rows:expr) => {
                Vec::from_iter($rows.iter().map(|row| row.name.replace('=', "'=")))
            };
        }
        let tables = [
            ("subsystems", names!(data.subsystems), "demand,deficit,marginal_cost"),
            ("rees", names!(energy.rees()), "ear,ena"),
            ("hydro", names!(data.hydro), "generation,turbined,spill,net_head,volume,water_value"),
            ("thermal", names!(data.thermal), "generation"),
            ("lines", names!(data.lines), "flow"),
        ];
        let months = [("2021-01", "", 1.0), ("2021-02", "", 1.0)];
        let parts = [("2021-01", "peak", 2.5), ("2021-01", "rest", 0.5), ("2021-02", "rest", 1.0)];
        for (table, names, columns) in tables {
            for (end, slots) in [("", &months[..]), ("_blocks", &parts)] {
                let mut text = format!("inflow_start,month,name,block,max_ear,{columns}\n");
                for (year, level) in (1931..).zip(levels) {
                    for (month, block, factor) in slots {
                        let cells =
                            format!(",{}", level * factor).repeat(columns.split(',').count());
                        let row = |name| format!("{year}-01,{month},{name},{block},50{cells}\n");
                        text.extend(names.iter().map(row));
                    }
                }
                fs::write(folder.path().join(format!("{table}{end}.csv")), text).unwrap();
            }
        }
        let rows = String::from_iter((1931..).take(levels.len()).map(|it| format!("{it}-01,1\n")));
        let scenarios = format!("inflow_start,total_cost\n1930-01,\n{rows}");
        fs::write(folder.path().join("scenarios.csv"), scenarios).unwrap();
        Self { folder, case }
    }

    fn write(&self, go_on: bool) -> Result<Vec<String>, Error> {
        let (path, horizon) =
            (|name: &str| self.folder.path().join(name), self.case.horizon(None, None));
        write(&self.case, &horizon.unwrap(), &path, &path, &mut || go_on)
    }

    /// One column of the rows of `table` that have the `wanted` cells.
    #[track_caller]
    fn cells(&self, table: &str, column: &str, wanted: &[(&str, &str)]) -> Vec<String> {
        let file = File::open(self.folder.path().join(format!("{table}.parquet"))).unwrap();
        let text = |field: &Field| match field {
            Field::Str(text) => text.clone(),
            Field::Double(number) => number.to_string(),
            Field::TimestampMillis(time) => time.to_string(),
            other => other.to_string(),
        };
        let reader = SerializedFileReader::new(file).unwrap();
        let rows = reader.get_row_iter(None).unwrap().map(|row| -> HashMap<_, _> {
            row.unwrap().get_column_iter().map(|(name, it)| (name.clone(), text(it))).collect()
        });
        let rows = rows.filter(|row| wanted.iter().all(|&(name, cell)| row[name] == cell));
        rows.map(|row| row[column].clone()).collect()
    }
}

#[test]
fn scenarios_keep_their_numbers_and_have_statistics() {
    let run = Run::new(case(|_| {}), false, &[10.0, 30.0, 20.0]);
    let mut names = run.write(true).unwrap();
    assert!(names.iter().all(|name| is_ours(&run.folder.path().join(name))));
    assert!(!is_ours(&run.folder.path().join("hydro.csv")));
    let mut expected = file_names();
    names.sort();
    expected.sort();
    assert_eq!(names, expected);

    let first = [("codigo_submercado", "1"), ("estagio", "1")];
    assert_eq!(run.cells("CMO_SBM", "cenario", &first), ["2", "3", "4"]);
    assert_eq!(run.cells("CMO_SBM", "valor", &first), ["10", "30", "20"]);
    for (statistic, value) in [("mean", "20"), ("std", "10"), ("p5", "11"), ("max", "30")] {
        let wanted = [first[0], first[1], ("variavel", "CMO"), ("cenario", statistic)];
        assert_eq!(run.cells("ESTATISTICAS_OPERACAO_SBM", "valor", &wanted), [value]);
    }
    let one = [("cenario", "2"), ("estagio", "1")];
    assert_eq!(run.cells("GHID_SIN", "valor", &one), ["210"]);
    assert_eq!(run.cells("EARPF_SIN", "valor", &one), ["20"]);
    // 1,000 hours at 100 × 10 + 10².
    assert_eq!(run.cells("CTER_SIN", "valor", &one), ["1.1"]);
    assert_eq!(run.cells("UTE", "usina", &[("codigo_usina", "77")]), ["=Coal"]);
    assert_eq!(run.cells("EST", "data_fim", &[]), ["1612137600000", "1614556800000"]);
}

#[test]
fn energy_by_block_sums_to_the_month_and_prices_do_not() {
    let run = Run::new(case(|_| {}), true, &[8.0]);
    run.write(true).unwrap();
    let plant = [("codigo_usina", "77")];
    assert_eq!(run.cells("GTER_UTE", "patamar", &plant), ["0", "1", "2", "0", "2"]);
    assert_eq!(run.cells("GTER_UTE", "valor", &plant), ["8", "5", "3", "8", "8"]);
    let hours = run.cells("GTER_UTE", "duracao_patamar", &plant);
    assert_eq!(hours, ["1000", "250", "750", "1000", "1000"]);
    let prices = run.cells("CMO_SBM", "valor", &[("codigo_submercado", "2")]);
    assert_eq!(prices, ["8", "20", "4", "8", "8"]);
    // A quarter at 20 MW and the rest at 4 cost more than 8 MW throughout.
    assert_eq!(run.cells("CTER_SIN", "valor", &[]), ["0.912", "0.864"]);
}

#[test]
fn lines_between_two_subsystems_are_one_pair() {
    let opposed = |data: &mut CaseData| {
        data.lines.truncate(1);
        (data.lines[0].min_flow, data.lines[0].max_flow) = (-1.0, 20.0);
        let mut back = data.lines[0].clone();
        (back.name, back.from, back.to) = ("back".into(), back.to, back.from);
        (back.min_flow, back.max_flow) = (-300.0, 4000.0);
        data.lines.push(back);
    };
    let run = Run::new(case(opposed), false, &[8.0]);
    run.write(true).unwrap();
    let row = ["valor", "limite_inferior", "limite_superior"]
        .map(|column| run.cells("INT_SBP", column, &[("estagio", "1")]).concat());
    assert_eq!(row, ["0", "-4001", "320"]);
}

#[test]
fn it_stops_when_asked_and_refuses_the_tables_of_another_run() {
    assert_eq!(Run::new(case(|_| {}), false, &[]).write(true).unwrap(), [""; 0]);
    let run = Run::new(case(|_| {}), false, &[8.0]);
    assert!(matches!(run.write(false), Err(Error::Cancelled)));
    let other = Run { case: case(|data| data.thermal[1].name = "Other".into()), ..run };
    let message = other.write(true).unwrap_err().to_string();
    assert_eq!(message, "thermal.csv: row 3 is not that of a run of this case");
}
