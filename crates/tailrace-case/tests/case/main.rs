//! Reading, checking and writing cases.

mod damaged;
mod dialects;
mod faults;
mod format_1;
mod limits;
mod planning;
mod round_trip;
mod scenarios;
mod support;
mod workbooks;
