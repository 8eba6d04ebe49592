//! The search direction: which complementarity to aim at.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::vectorize;

use crate::bounds::{Bounds, Direction, Reach, Steps};
use crate::solver::Run;
use crate::{NewtonSystem, Phase, Problem, knob};
use tailrace_sparse::Lanes;

impl Steps {
    pub(crate) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self {
            primal: change(self.primal),
            dual: change(self.dual),
        }
    }
}

#[derive(Clone, Copy)]
enum Aim {
    Corrector { centre: f64, weight: f64 },
    Centrality { steps: Steps, low: f64, high: f64 },
}

#[simd]
fn aim<S: Simd>(
    simd: S,
    bounds: &Bounds,
    residual: &[Lanes],
    pair: (&Direction, &mut Direction),
    aim: Aim,
) {
    match aim {
        Aim::Corrector { centre, weight } => bounds.aim(
            simd,
            residual,
            pair,
            #[inline(always)]
            |_, p| (p.ds * p.dz).mul_add(-weight, centre),
        ),
        Aim::Centrality { steps, low, high } => bounds.aim(
            simd,
            residual,
            pair,
            #[inline(always)]
            |_, p| {
                let product = p.ds.mul_add(steps.primal, p.s) * p.dz.mul_add(steps.dual, p.z);
                p.target + (product.max(low).min(high) - product).max(-high)
            },
        ),
    }
}

impl<P: Problem, N: NewtonSystem<P>> Run<'_, P, N> {
    fn try_direction(&mut self, rule: Option<Aim>) -> Reach {
        let (bounds, residual) = (&self.bounds, &self.residual[..]);
        let (from, to) = (&self.direction, &mut self.candidate);
        self.profile.time(Phase::Bounds, || match rule {
            None => vectorize!(simd => bounds.aim_affine(simd, residual, to)),
            Some(rule) => vectorize!(simd => aim(simd, bounds, residual, (from, to), rule)),
        });
        self.profile.time(Phase::Solve, || {
            self.system.solve(self.problem, &mut to.step)
        });
        self.profile
            .time(Phase::Bounds, || vectorize!(simd => bounds.reach(simd, to)))
    }

    fn keep_direction(&mut self) {
        std::mem::swap(&mut self.direction, &mut self.candidate);
    }

    /// Leaves the direction in `self.direction` and returns how far to go along it.
    pub(crate) fn find_direction(&mut self) -> Steps {
        let predictor = self.try_direction(None);
        self.keep_direction();
        let steps = predictor.steps.map(|step| step.min(1.0));
        let share = (1.0 + predictor.gap_change(steps) / self.errors.gap).clamp(0.0, 1.0);
        let floor = knob!("FLOOR", 0.1) * self.settings.gap / self.progress.gap;
        let centre = share
            .powf(knob!("POW", 3.0))
            .min(knob!("SIGMAX", 1.0))
            .max(floor.min(1.0))
            * self.mean_gap();
        let weight = (steps.primal * steps.dual).powf(knob!("WPOW", 1.0));
        let mut reach = self.try_direction(Some(Aim::Corrector { centre, weight }));
        self.keep_direction();
        for _ in 0..knob!("NC", 2) as usize {
            let now = reach.steps.map(|step| step.min(1.0));
            if now.primal.min(now.dual) > knob!("ENOUGH", 0.9) {
                break;
            }
            let steps = now.map(|step| (knob!("GA", 1.5) * step + knob!("GB", 0.3)).min(1.0));
            let rule = Aim::Centrality {
                steps,
                low: knob!("LOW", 0.1) * centre,
                high: knob!("HIGH", 10.0) * centre,
            };
            let corrected = self.try_direction(Some(rule));
            let then = corrected.steps.map(|step| step.min(1.0));
            if then.primal * then.dual < knob!("GAIN", 1.01) * now.primal * now.dual {
                break;
            }
            reach = corrected;
            self.keep_direction();
        }
        let fraction = knob!("TAU", 0.99)
            .max(1.0 - self.progress.gap * knob!("TAUG", 100.0))
            .min(0.99995);
        let steps = reach.steps.map(|step| (fraction * step).min(1.0));
        if knob!("SAME", 0) > 0.0 {
            let a = steps.primal.min(steps.dual);
            return Steps { primal: a, dual: a };
        }
        steps
    }
}
