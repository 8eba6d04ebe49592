//! What a user may choose about one solve. None of it needs tuning.

use serde::{Deserialize, Serialize};
use tailrace_case::Month;

/// Choices for one solve. An absent one follows the case or the `method`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The month of the inflow record that plays the first month.
    pub inflow_start: Option<Month>,
    /// How many months to plan.
    pub months: Option<usize>,
    /// How deficit tiers are priced.
    pub deficit_cost: DeficitCost,
    /// The set of defaults for the choices below.
    pub method: Method,
    /// The barrier function.
    pub barrier: Barrier,
    /// The second derivatives used.
    pub hessian: Option<Hessian>,
    /// How the barrier parameter falls.
    pub centring: Option<Centring>,
    /// The first iterate.
    pub start: Option<Start>,
    /// The first barrier parameter, ρ₀.
    pub initial_barrier: Option<f64>,
    /// The optimality tolerance. Balances are verified to the same limits whatever it is.
    pub tolerance: Option<f64>,
    /// Give up after this many iterations.
    pub max_iterations: Option<usize>,
    /// Give up after this many seconds.
    pub time_limit: Option<f64>,
    /// Whether to split each month into the case's load blocks.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub blocks: bool,
}

/// Declares a choice among named variants, the first being the default.
macro_rules! choice {
    ($(#[$doc:meta])* $choice:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $choice {
            $($(#[$variant_doc])* #[serde(rename = $name)] $variant,)*
        }

        impl $choice {
            /// The names that `parse` accepts.
            pub const NAMES: &'static [&'static str] = &[$($name),*];
        }

        impl Default for $choice {
            fn default() -> Self {
                [$(Self::$variant),*][0]
            }
        }

        impl std::fmt::Display for $choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $name,)*
                })
            }
        }

        impl std::str::FromStr for $choice {
            type Err = String;

            fn from_str(name: &str) -> Result<Self, String> {
                match name {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(format!("`{name}` is not one of: {}", Self::NAMES.join(", "))),
                }
            }
        }
    };
}

choice! {
    /// A set of solver choices.
    Method {
        /// Exact Hessian, predictor-corrector, a start of our own.
        Default = "default",
        /// Algorithm 4.4.1 of Kleina (2012).
        Thesis = "thesis",
    }
}

choice! {
    /// The function that keeps iterates inside their limits.
    Barrier {
        /// −ρ ln s.
        Log = "log",
        /// ρ / s.
        Inverse = "inverse",
        /// Polyak's −ρ λ ln(1 + s/ρ).
        Modified = "modified",
    }
}

choice! {
    /// The second derivatives in the Newton system.
    Hessian {
        /// Those of the cost and of the constraints.
        Exact = "exact",
        /// Those of the cost alone, plus γ·I set from first derivatives.
        GaussNewton = "gauss-newton",
    }
}

choice! {
    /// How the barrier parameter is chosen at each iteration.
    Centring {
        /// Mehrotra's predictor-corrector, with steps projected onto the limits.
        PredictorCorrector = "predictor-corrector",
        /// Equation 87 of Kleina (2012).
        Thesis = "thesis",
    }
}

choice! {
    /// The first iterate.
    Start {
        /// Inside the limits, with multipliers sized to the costs.
        Interior = "interior",
        /// A point that satisfies the linear constraints, with slacks and multipliers at one.
        Linear = "linear",
    }
}

choice! {
    /// The cost of unserved energy in subsystems that have tiers.
    DeficitCost {
        /// Each tier at its own price.
        Tiers = "tiers",
        /// The quadratic fitted to the tiers (Kleina 2012, section 3.2.1).
        Quadratic = "quadratic",
    }
}
