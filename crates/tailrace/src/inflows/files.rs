//! `series.csv` and `statistics.csv`.

use std::io::{self, Write};
use std::ops::ControlFlow;

use super::draws::scenario_name;
use super::result::Inflows;
use crate::output::csv::write_text;
use crate::progress::Progress;
use crate::{Case, Error, Month, Output, Values};

const SERIES: &str = "series.csv";
/// The columns of `statistics.csv` that hold whole numbers.
const COUNTS: [&str; 2] = ["calendar_month", "months"];

/// Writes named scenarios, each by plant and month, as `--series` reads them.
pub(crate) fn write_series<'a>(
    out: impl Write,
    case: &Case,
    start: Month,
    scenarios: impl Iterator<Item = (String, &'a [Vec<f64>])>,
) -> io::Result<()> {
    let plants = case.data().hydro.iter().map(|plant| &plant.name);
    write(out, plants, start, scenarios)
}

fn write<'a, 'b>(
    out: impl Write,
    plants: impl Iterator<Item = &'b String>,
    start: Month,
    scenarios: impl Iterator<Item = (String, &'a [Vec<f64>])>,
) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out);
    for title in ["scenario", "month"].into_iter().chain(plants.map(String::as_str)) {
        write_text(&mut writer, title)?;
    }
    writer.write_record(None::<&[u8]>)?;
    let mut digits = zmij::Buffer::new();
    for (name, flows) in scenarios {
        for t in 0..flows.first().map_or(0, Vec::len) {
            write_text(&mut writer, &name)?;
            writer.write_field((start + t).to_string())?;
            flows.iter().try_for_each(|plant| writer.write_field(digits.format(plant[t])))?;
            writer.write_record(None::<&[u8]>)?;
        }
    }
    writer.flush()
}

impl Output {
    /// Adds `series.csv` and `statistics.csv`.
    pub fn add_inflows(&mut self, inflows: &Inflows) -> Result<(), Error> {
        self.add_inflows_observed(inflows, |_| ControlFlow::Continue(()))
    }

    /// Like [`add_inflows`](Self::add_inflows). `observe` is called before each scenario is
    /// written. If it breaks the result is [`Error::Cancelled`], and this output must be dropped.
    pub fn add_inflows_observed(
        &mut self,
        inflows: &Inflows,
        mut observe: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.expect([SERIES, "statistics.csv"].map(str::to_owned))?;
        let (total, mut cancelled) = (inflows.series.len(), false);
        let scenarios = inflows.series.iter().enumerate().map_while(|(done, flows)| {
            cancelled = observe(Progress { done, total }).is_break();
            (!cancelled).then(|| (scenario_name(done), &flows[..]))
        });
        write(self.create(SERIES)?, inflows.plants.iter(), inflows.start, scenarios)
            .map_err(|error| self.failure(SERIES, error))?;
        if cancelled {
            return Err(Error::Cancelled);
        }
        let mut table = inflows.statistics_table();
        let counts = table.columns.iter_mut().filter(|column| COUNTS.contains(&column.name));
        counts.for_each(|column| without_decimals(&mut column.values));
        self.add_table(&table)
    }
}

fn without_decimals(values: &mut Values) {
    if let Values::Numbers(numbers) = values {
        let text = |count: &f64| if count.is_nan() { String::new() } else { count.to_string() };
        *values = Values::Text(numbers.iter().map(text).collect());
    }
}
