//! The two real decks beside the checkout, against NEWAVE's own report for one of them.

mod energy;
mod hydro;
mod system;
mod traps;

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use tailrace_case::{Energy, Horizon, Hydro, Month, Monthly};

use crate::files::Contents;
use crate::files::plant::Plant;
use crate::notes::Notes;
use crate::{Deck, DeckOptions};

/// One deck at both stages of reading.
struct Real {
    contents: Contents,
    deck: Deck,
    horizon: Horizon,
    by_block: Horizon,
    energy: Energy,
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/newave")
}

fn load(name: &str) -> Real {
    let path = folder().join(name);
    let deck = crate::read(&path, &DeckOptions::default()).unwrap();
    let horizon = deck.case.horizon(None, None).unwrap();
    Real {
        contents: Contents::read(&path, &Notes::default()).unwrap(),
        by_block: deck.case.with_blocks(true).unwrap().horizon(None, None).unwrap(),
        energy: deck.case.energy(&horizon),
        horizon,
        deck,
    }
}

static OF_2018: LazyLock<Real> = LazyLock::new(|| load("2018-01"));
static OF_2023: LazyLock<Real> = LazyLock::new(|| load("2023-10"));

/// `None`, having said that the test is skipped, if the decks are not there.
fn real(deck: &'static LazyLock<Real>) -> Option<&'static Real> {
    if folder().is_dir() {
        return Some(deck);
    }
    assert!(std::env::var("CI").as_deref() != Ok("true"), "../shared is absent");
    writeln!(std::io::stderr(), "skipped: ../shared is absent").unwrap();
    None
}

impl Real {
    fn position(&self, row: &Row) -> usize {
        let mut plants = self.contents.plants.iter();
        plants.position(|plant| plant.code == row.code("code")).unwrap()
    }

    fn plant(&self, row: &Row) -> &Plant {
        &self.contents.plants[self.position(row)]
    }

    /// The case's row, which a fictitious plant lacks.
    fn hydro(&self, name: &str) -> Option<&Hydro<Monthly>> {
        let hydro = self.horizon.hydro.iter().find(|hydro| hydro.name == name);
        assert_eq!(hydro.is_none(), name.starts_with("FICT."), "{name}");
        hydro
    }
}

#[derive(Debug)]
struct Row(HashMap<String, String>);

impl Row {
    fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap()
    }

    fn code(&self, column: &str) -> usize {
        self.text(column).parse().unwrap()
    }

    /// The study month.
    fn t(&self) -> usize {
        let month = Month::new(self.code("year") as i32, self.code("month") as u32);
        (month.unwrap() - Month::new(2023, 10).unwrap()).try_into().unwrap()
    }

    #[track_caller]
    fn within(&self, column: &str, value: f64, tolerance: f64) {
        let error = (self.number(column) - value).abs();
        assert!(error <= tolerance + 1e-9, "{column} is read as {value}: {self:?}");
    }

    /// Equal to one unit of the last digit printed.
    #[track_caller]
    fn agrees(&self, column: &str, value: f64) {
        let digits = self.text(column).split('.').nth(1).map_or(0, str::len);
        self.within(column, value, 0.1_f64.powi(digits as i32));
    }
}

/// Runs `check` on each of the `count` rows of one of the report's tables.
fn each_row(table: &str, count: usize, check: impl Fn(&Real, &Row)) {
    let Some(real) = real(&OF_2023) else { return };
    let text =
        std::fs::read_to_string(folder().join(format!("expected-2023-10/{table}.csv"))).unwrap();
    let mut lines = text.lines().map(|line| line.split(',').map(str::to_owned));
    let header = lines.next().unwrap();
    assert_eq!(lines.clone().count(), count);
    lines.for_each(|cells| check(real, &Row(header.clone().zip(cells).collect())));
}

fn status_text(status: crate::files::status::Status) -> &'static str {
    ["EX", "EE", "NE", "NC"][status as usize]
}
