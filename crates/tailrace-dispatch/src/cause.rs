//! Why a solve did not end optimal, and what to try.

use serde::{Deserialize, Serialize};
use tailrace_ipm::Exit;

/// Why the solver stopped short of a verified optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// The hard limits cannot all be met.
    Infeasible,
    /// The caller stopped it.
    Interrupted,
    /// The iteration limit was reached.
    IterationLimit,
    /// The time limit was reached.
    TimeLimit,
    /// Prices grew without bound, yet no conflict among the hard limits was found.
    Diverged,
    /// A cost or a balance became too large for a number.
    Overflow,
    /// The Newton system could not be factorised.
    Singular,
    /// No step along the Newton direction gave finite costs and balances.
    NoStep,
    /// The solver's tolerances were met, but the schedule failed the audit.
    Unverified,
}

impl Cause {
    /// Of a run that ended in `exit` without a verified optimum.
    pub(crate) fn of(exit: Exit) -> Self {
        match exit {
            Exit::Converged => Self::Unverified,
            Exit::Diverged => Self::Diverged,
            Exit::Overflow => Self::Overflow,
            Exit::Singular => Self::Singular,
            Exit::NoStep => Self::NoStep,
            Exit::IterationLimit => Self::IterationLimit,
            Exit::TimeLimit => Self::TimeLimit,
            Exit::Interrupted => Self::Interrupted,
        }
    }

    /// What happened and what to try. The solver's path was `automatic` if the user chose none of it.
    pub(crate) fn advice(self, automatic: bool) -> String {
        let advice = match self {
            Self::Infeasible => {
                return "Price or relax the limits listed; one change may clear several.".into();
            }
            Self::Interrupted => return "The solve was interrupted.".into(),
            Self::IterationLimit => {
                "The iteration limit was reached. Raise `--max-iterations`, or loosen `--tolerance`."
            }
            Self::TimeLimit => {
                "The time limit was reached. Raise `--time-limit`, or plan fewer `--months`."
            }
            Self::Diverged => {
                "Prices grew without bound, as when hard limits leave no room. Price those limits under \
                 [penalties]; planning fewer months finds the place."
            }
            Self::Overflow => {
                "A cost or a balance became too large for a number. Look for a value in the wrong unit, \
                 and for a level or area polynomial that explodes within a plant's range."
            }
            Self::Singular => {
                "The Newton system could not be factorised. Look for penalties, costs or plant sizes \
                 many orders of magnitude apart."
            }
            Self::NoStep => {
                "No step from the last point gave finite costs and balances. Look for limits that are \
                 nearly equal without being so, and for polynomials that misbehave near a limit."
            }
            Self::Unverified => {
                "The solver converged, but its schedule did not pass the audit of balances and limits. \
                 Look for plants or demands many orders of magnitude apart."
            }
        };
        let variant =
            if automatic { "" } else { " The default method and barrier are the most reliable." };
        format!("{advice}{variant}")
    }
}
