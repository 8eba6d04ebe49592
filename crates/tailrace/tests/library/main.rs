//! The public API, as a program would use it.

mod inflows;
mod output;
mod plan;
mod solving;
mod stored;
mod study;
mod tables;

use tailrace::Solution;

/// A solution as format 1 stores it. Never edit the file: every release must go on opening it.
const FORMAT_1: &str = include_str!("solution-format-1.json");

fn solution() -> Solution {
    tailrace::reopen(FORMAT_1).unwrap()
}
