//! From a user's [`Options`] to the interior-point method's settings.

use std::time::{Duration, Instant};

use tailrace_case::{Fault, Faults};
use tailrace_ipm as ipm;

use crate::model::Units;
use crate::{Barrier, Centring, Hessian, Method, Options, Start};

/// The largest error of any row, in the user's units: a tenth of what the audit allows.
const FEASIBILITY: f64 = 1e-4;
/// Kleina (2012), chapter 6.
const THESIS_TOLERANCE: f64 = 0.01;
const THESIS_BARRIER: f64 = 100.0;
/// The default method's gap, as a share of the cost.
const GAP: f64 = 1e-7;

/// The options with their defaults filled in.
#[derive(Clone, Copy)]
pub(crate) struct Choices {
    pub settings: ipm::Settings,
    pub start: Start,
    /// ρ₀, unless the start chooses it.
    pub barrier: Option<f64>,
    /// Whether nothing about the path was chosen, so that another may be tried if it fails.
    pub automatic: bool,
}

pub(crate) fn check(options: &Options) -> Result<(), Faults> {
    let numbers = [
        ("the initial barrier", options.initial_barrier, 1e-12, 1e12),
        ("the tolerance", options.tolerance, 1e-14, 1.0),
        ("the time limit", options.time_limit, 0.0, 1e9),
    ];
    let fault = |(name, value, low, high): (&str, Option<f64>, f64, f64)| {
        let wrong = value.filter(|value| !(low..=high).contains(value))?;
        Some(Fault::new("", format!("{name} must be between {low:e} and {high:e}, not {wrong:?}")))
    };
    let faults: Vec<Fault> = numbers.into_iter().filter_map(fault).collect();
    if faults.is_empty() { Ok(()) } else { Err(Faults(faults)) }
}

impl Choices {
    pub fn new(options: &Options, units: Units, began: Instant) -> Self {
        let thesis = options.method == Method::Thesis;
        let (hessian, centring, start) = match options.method {
            Method::Default => (Hessian::Exact, Centring::PredictorCorrector, Start::Interior),
            Method::Thesis => (Hessian::GaussNewton, Centring::Thesis, Start::Linear),
        };
        let (hessian, centring) =
            (options.hessian.unwrap_or(hessian), options.centring.unwrap_or(centring));
        let start = options.start.unwrap_or(start);
        let automatic = (options.barrier, hessian, centring, start, options.initial_barrier)
            == (Barrier::Log, Hessian::Exact, Centring::PredictorCorrector, Start::Interior, None);
        let tolerance = options.tolerance.unwrap_or(if thesis { THESIS_TOLERANCE } else { GAP });
        let settings = ipm::Settings {
            barrier: match options.barrier {
                Barrier::Log => ipm::Barrier::Log,
                Barrier::Inverse => ipm::Barrier::Inverse,
                Barrier::Modified => ipm::Barrier::Modified,
            },
            hessian: match hessian {
                Hessian::Exact => ipm::Hessian::Exact,
                Hessian::GaussNewton => ipm::Hessian::GaussNewton,
            },
            centring: match centring {
                Centring::PredictorCorrector => ipm::Centring::PredictorCorrector,
                Centring::Thesis => ipm::Centring::GapShare,
            },
            // If the automatic path fails, a second run has one.
            line_search: !automatic,
            feasibility: FEASIBILITY,
            // The dissertation's tolerance is on the KKT equations as it writes them: prices per MWh,
            // and slacks in MW times such prices. In a very small or very cheap system that says
            // little, so there are relative limits too.
            stationarity: if thesis {
                tolerance / units.price.max(100.0)
            } else {
                100.0 * tolerance
            },
            complementarity: if thesis {
                tolerance / (units.price * units.power)
            } else {
                f64::INFINITY
            },
            gap: if thesis { 3e-3 * tolerance } else { tolerance },
            max_iterations: options.max_iterations.unwrap_or(if automatic { 600 } else { 2000 }),
            deadline: options.time_limit.map(|seconds| began + Duration::from_secs_f64(seconds)),
            ..ipm::Settings::default()
        };
        let barrier =
            options.initial_barrier.or((start == Start::Linear).then_some(THESIS_BARRIER));
        Self { settings, start, barrier, automatic }
    }

    /// Settings for an auxiliary problem. They keep the user's Hessian and deadline.
    pub fn auxiliary(&self) -> ipm::Settings {
        let ipm::Settings { hessian, deadline, feasibility, max_iterations, .. } = self.settings;
        ipm::Settings { hessian, deadline, feasibility, max_iterations, ..ipm::Settings::default() }
    }
}
