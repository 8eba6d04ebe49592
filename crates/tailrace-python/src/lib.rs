//! `tailrace._native`: the library's functions as the Python package calls them. Nothing here is
//! public; `python/tailrace/_native.pyi` gives the types.
#![cfg(feature = "extension")]

mod call;
mod campaign;
mod case;
mod diff;
mod frames;
mod inflows;
mod options;
mod plan;
mod solution;
mod stored;
mod study;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        campaign::{Campaign, run_scenario},
        case::{Case, example, load},
        diff::{Diff, diff},
        inflows::{Inflows, inflows},
        plan::{Plan, plan},
        solution::{Solution, solve},
        study::Study,
    };

    #[pymodule_export]
    const VERSION: &str = tailrace::VERSION;
}
