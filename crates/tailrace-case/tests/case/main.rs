//! Reading, checking and writing cases.

mod blocks;
mod damaged;
mod dialects;
mod energy;
mod faults;
mod format_1;
mod limits;
mod planning;
mod round_trip;
mod scenarios;
mod spreadsheets;
mod support;
mod what_ifs;
mod workbooks;
