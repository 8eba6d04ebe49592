//! Compares warm and cold starts on the same steps of a rolling study.
//!
//! ```text
//! cargo run --release -p tailrace --example warm_start -- CASE YEAR...
//! ```
//!
//! Prints one line of JSON for the window that starts in each year.

use std::error::Error;

use tailrace::study::{Campaign, Worker};
use tailrace::{Policy, Solution, Status, StudyOptions};

#[derive(Default, serde::Serialize)]
struct Totals {
    steps: usize,
    optimal: usize,
    iterations: usize,
    seconds: f64,
}

impl Totals {
    fn add(&mut self, step: &Solution) {
        self.steps += 1;
        self.optimal += usize::from(step.status == Status::Optimal);
        self.iterations += step.iterations;
        self.seconds += step.solve_seconds;
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((path, years @ [_, ..])) = arguments.split_first() else {
        return Err("usage: warm_start CASE YEAR...".into());
    };
    let case = tailrace::load(path)?.case;
    for year in years {
        let year: i32 = year.parse()?;
        let mut options = StudyOptions::default();
        options.policy = Policy::Rolling;
        (options.from, options.to) = (Some(year), Some(year));
        let scenario = Campaign::new(&case, &options)?.scenario(0)?;
        let (mut warm, mut cold) = (Totals::default(), Totals::default());
        Worker::default().compare_starts(&case, &options, &scenario, |warm_step, cold_step| {
            warm.add(warm_step);
            cold.add(cold_step);
        })?;
        let ratio = warm.iterations as f64 / cold.iterations as f64;
        let line = serde_json::json!({"year": year, "warm": warm, "cold": cold, "ratio": ratio});
        println!("{line}");
    }
    Ok(())
}
