//! The `tailrace` command, run as a user runs it.

mod blocks;
mod cases;
mod measures;
mod plan;
mod reference;
mod solve;
mod study;
mod tools;
mod what_if;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// What a run printed.
struct Run {
    stdout: String,
    stderr: String,
}

/// A scratch folder to run the command in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a case in `small`: a river gives 50 MW of the 100 wanted, and a thermal plant the rest
    /// at 10 a MWh, so two months of 720 hours cost 720,000.
    fn with_small_case() -> Self {
        let desk = Self::new();
        let settings = "format = 1\nname = \"Small\"\nstart = \"2021-01\"\nmonths = 2\nhours_per_month = 720\n";
        desk.write("small/case.toml", settings);
        desk.write("small/subsystems.csv", "name,deficit_cost_1\nSul,1000\n");
        desk.write("small/thermal.csv", "name,subsystem,max_generation,cost_1\nCoal,Sul,80,10\n");
        desk.write(
            "small/hydro.csv",
            "name,subsystem,max_turbined,productivity,forebay_0,min_outflow\nItá,Sul,90,0.01,100,0\n",
        );
        desk.write("small/demand.csv", "month,Sul\n2021-01,100\n2021-02,100\n");
        desk.write("small/inflows.csv", "month,Itá\n2021-01,50\n2021-02,50\n");
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no `{from}`");
        self.write(name, &text.replace(from, to));
    }

    /// The names in a folder, sorted and joined by spaces.
    fn list(&self, folder: &str) -> String {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names.join(" ")
    }

    fn summary(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    /// The cells of one column of a CSV file whose cells have no commas.
    fn column(&self, name: &str, header: &str) -> Vec<String> {
        let text = self.read(name);
        let mut rows = text.lines().map(|line| line.split(','));
        let place = rows.next().unwrap().position(|it| it == header).expect(header);
        rows.map(|mut cells| cells.nth(place).unwrap().to_owned()).collect()
    }

    fn numbers(&self, name: &str, header: &str) -> Vec<f64> {
        self.column(name, header).iter().map(|cell| cell.parse().unwrap()).collect()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tailrace"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command
    }

    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> Run {
        finish(&mut self.command(arguments), status)
    }
}

#[track_caller]
fn finish(command: &mut Command, status: i32) -> Run {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
    assert_eq!(output.status.code(), Some(status), "{command:?}\n{stdout}{stderr}");
    Run { stdout, stderr }
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], share: f64) {
    let near = |(a, b): (&f64, &f64)| (a - b).abs() <= share * b.abs().max(1.0);
    let all = found.len() == expected.len() && found.iter().zip(expected).all(near);
    assert!(all, "{found:?} is not {expected:?}");
}

/// The folder of reference cases and decks beside the checkout, if it is there.
fn shared() -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    if path.is_dir() {
        return Some(path);
    }
    assert!(std::env::var("CI").as_deref() != Ok("true"), "../shared is absent");
    // Unlike `eprintln!`, this is not captured.
    let _ = writeln!(std::io::stderr(), "skipped: ../shared is absent");
    None
}
