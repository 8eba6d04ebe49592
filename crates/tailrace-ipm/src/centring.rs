//! Choosing the barrier parameter, the direction and its step lengths.

use tailrace_sparse::vectorize;
use tailrace_tuning as tuning;

use crate::barrier::Target;
use crate::direction::Steps;
use crate::iterate::Iterate;
use crate::newton::{Newton, Rule};
use crate::problem::{NewtonSystem, Problem};
use crate::settings::{Barrier, Centring, Settings};
use crate::vectors::weighted_violation;

/// δ of \[84, 85\].
const SAFETY: f64 = 0.99995;
/// ρ/s² is so steep near a bound that a slack cut by δ takes dozens of steps to recover.
const INVERSE_SAFETY: f64 = 0.9;

/// How to go along a direction.
#[derive(Clone, Copy)]
pub(crate) struct Proposal {
    pub steps: Steps,
    /// How fast its barrier term falls.
    pub barrier_slope: f64,
    /// If the step is projected, the barrier parameter that it is projected towards.
    pub projection: Option<f64>,
}

/// What the caller says about the barrier parameter.
#[derive(Clone, Copy)]
pub(crate) struct Guide {
    /// Its value in the dissertation's first iteration.
    pub first: f64,
    /// It does not fall below this, unless it already has.
    pub least: f64,
    /// Whether open balances may raise it.
    pub may_rise: bool,
}

/// Finds the direction, and returns the mean s·z that is its target.
pub(crate) fn find_direction<P: Problem, N: NewtonSystem<P>>(
    newton: &mut Newton<'_, P, N>,
    settings: &Settings,
    guide: Guide,
) -> f64 {
    let (iterate, barrier) = (newton.iterate, settings.barrier);
    let (share, second_order) = match settings.centring {
        Centring::PredictorCorrector => {
            let second_order =
                if barrier == Barrier::Modified { 0.0 } else { iterate.bounds.stiffness };
            (predict(newton, barrier), second_order)
        }
        // \[87\], with β₀ = 0.2 and β ← max(0.95β, 0.1).
        Centring::GapShare => {
            ((0.2 * 0.95_f64.powf(iterate.progress.iteration as f64 - 1.0)).max(0.1), 0.0)
        }
    };
    let mean = iterate.mean_gap();
    let mut centre = (share * mean).max(mean.min(guide.least.max(least_centre(iterate, settings))));
    if !settings.line_search {
        let (y, c) = (iterate.multipliers(), iterate.constraints());
        let open = vectorize!(simd => weighted_violation(simd, c, (y, 0.0, y), 0.0));
        let floor = tuning::infeasibility_floor() * open / iterate.bounds.count;
        centre = centre.max(if guide.may_rise { floor } else { floor.min(mean) });
    }
    if settings.centring == Centring::GapShare && iterate.progress.iteration == 0 {
        centre = guide.first;
    }
    newton.solve(Rule::Path { target: iterate.bounds.target(barrier, centre), second_order });
    centre
}

/// Mehrotra's (1992) σ, from the share of the gap that the predictor leaves.
fn predict<P: Problem, N: NewtonSystem<P>>(newton: &mut Newton<'_, P, N>, barrier: Barrier) -> f64 {
    newton.solve(match newton.iterate.bounds.target(barrier, 0.0) {
        target @ Target::Modified { .. } => Rule::Path { target, second_order: 0.0 },
        Target::Log { .. } | Target::Inverse { .. } => Rule::Affine,
    });
    let prediction = newton.predict();
    let left = match barrier {
        Barrier::Modified => 1.0 - prediction.steps.shorter(),
        Barrier::Log | Barrier::Inverse => {
            1.0 + prediction.change / newton.iterate.products.max(1e-300)
        }
    };
    let least = if barrier == Barrier::Log { 0.0 } else { tuning::least_centring_of_variants() };
    left.max(0.0).powf(tuning::centring_power()).max(least).min(tuning::most_centring())
}

/// A small share of the mean s·z that the tolerances ask for.
fn least_centre(iterate: &Iterate, settings: &Settings) -> f64 {
    let for_gap = iterate.mean_gap() * settings.gap / iterate.progress.gap.max(1e-300);
    tuning::least_gap_share() * settings.complementarity.min(for_gap)
}

/// The step lengths of the direction found, whose target is `centre`.
pub(crate) fn propose<P: Problem, N: NewtonSystem<P>>(
    newton: &mut Newton<'_, P, N>,
    settings: &Settings,
    centre: f64,
) -> Proposal {
    newton.refine(settings);
    let (test, iterate) = (newton.ratio_test(), newton.iterate);
    let mut proposal =
        Proposal { steps: test.steps, barrier_slope: test.barrier_slope, projection: None };
    if settings.centring == Centring::GapShare {
        let safety = if settings.barrier == Barrier::Inverse { INVERSE_SAFETY } else { SAFETY };
        proposal.steps = test.steps.map(|step| safety * step.min(1.0));
        return proposal;
    }
    proposal.steps = test.steps.map(|step| (tuning::fraction_to_boundary() * step).min(1.0));
    if settings.barrier == Barrier::Log && iterate.bounds.offset.is_empty() {
        // The overshoot is convex in the step length and zero up to the boundary, so its chord bounds it.
        let allowed = tuning::overshoot()
            * iterate.products.max(tuning::least_overshoot_gap() * iterate.size(settings));
        let longer =
            |step: f64, overshoot: f64| step + (1.0 - step) * (allowed / overshoot.abs()).min(1.0);
        proposal.steps = Steps {
            primal: longer(proposal.steps.primal, test.overshoot.primal),
            dual: longer(proposal.steps.dual, test.overshoot.dual),
        };
        proposal.projection = Some(centre);
    }
    proposal
}
