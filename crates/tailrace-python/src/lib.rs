//! `tailrace._native`: the library's functions as the Python package calls them. Nothing here is
//! public; `python/tailrace/_native.pyi` gives the types.
#![cfg(feature = "extension")]

mod call;
mod case;
mod options;
mod plan;
mod solution;
mod study;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        case::{Case, example, load},
        plan::{Plan, run_scenario},
        solution::{Solution, solve},
        study::Study,
    };

    #[pymodule_export]
    const VERSION: &str = tailrace::VERSION;
}
