//! Small programs given by plain functions, with derivatives by central differences.

use std::ops::ControlFlow;

use tailrace_ipm::{Bounding, Entries, Outcome, PlainSystem, Problem, Settings, Start};
use tailrace_sparse::{LANES, Lanes};

pub type Function = fn(&[f64]) -> f64;

#[derive(Clone)]
pub struct Program {
    pub start: &'static [f64],
    pub cost: Function,
    /// Each = 0.
    pub equations: &'static [Function],
    /// Each ≥ 0.
    pub inequalities: &'static [Function],
    /// Of the first variables; the rest are free.
    pub limits: &'static [(f64, f64)],
}

pub const FREE: Program =
    Program { start: &[], cost: |_| 0.0, equations: &[], inequalities: &[], limits: &[] };

/// The program with a slack for each inequality, all in one pack.
struct Posed {
    program: Program,
    lower: [Lanes; 1],
    upper: [Lanes; 1],
    x: [f64; LANES],
}

fn slope(
    function: &dyn Fn(&[f64; LANES]) -> f64,
    x: &[f64; LANES],
    along: usize,
    step: f64,
) -> f64 {
    let (mut ahead, mut behind) = (*x, *x);
    (ahead[along], behind[along]) = (x[along] + step, x[along] - step);
    (function(&ahead) - function(&behind)) / (2.0 * step)
}

impl Posed {
    fn row(&self, x: &[f64; LANES], row: usize) -> f64 {
        let Program { start, equations, inequalities, .. } = self.program;
        match row.checked_sub(equations.len()) {
            None => equations[row](x),
            Some(index) => {
                inequalities.get(index).map_or(0.0, |function| function(x) - x[start.len() + index])
            }
        }
    }

    fn lagrangian(&self, x: &[f64; LANES], weight: f64, y: &Lanes) -> f64 {
        weight * (self.program.cost)(x)
            + (0..LANES).map(|row| y.0[row] * self.row(x, row)).sum::<f64>()
    }
}

impl Problem for Posed {
    fn limits(&self) -> (&[Lanes], &[Lanes]) {
        (&self.lower, &self.upper)
    }

    fn row_units(&self) -> &[f64] {
        &[1.0]
    }

    fn evaluate(&mut self, x: &[Lanes], _: bool, constraints: &mut [Lanes]) -> f64 {
        self.x = x[0].0;
        constraints[0].0 = std::array::from_fn(|row| self.row(&self.x, row));
        (self.program.cost)(&self.x)
    }

    fn gradient(&mut self, x: &[Lanes], weight: f64, y: &[Lanes], gradient: &mut [Lanes]) {
        gradient[0].0 = std::array::from_fn(|i| {
            slope(&|x| self.lagrangian(x, weight, &y[0]), &x[0].0, i, 1e-5)
        });
    }

    fn add_jacobian_product(&mut self, dx: &[Lanes], rows: &mut [Lanes]) {
        for (row, sum) in rows[0].0.iter_mut().enumerate() {
            let term = |j: usize| slope(&|x| self.row(x, row), &self.x, j, 1e-5) * dx[0].0[j];
            *sum += (0..LANES).map(term).sum::<f64>();
        }
    }
}

impl Entries for Posed {
    fn entries(&self, multipliers: Option<&[Lanes]>, add: &mut dyn FnMut(usize, usize, f64)) {
        let y = multipliers.map_or(Lanes::ZERO, |y| y[0]);
        for j in 0..LANES {
            let first = |x: &[f64; LANES]| slope(&|x| self.lagrangian(x, 1.0, &y), x, j, 1e-3);
            (j..LANES).for_each(|i| add(i, j, slope(&first, &self.x, i, 1e-3)));
            (0..LANES).for_each(|row| {
                add(LANES + row, j, slope(&|x| self.row(x, row), &self.x, j, 1e-5))
            });
        }
    }
}

impl Program {
    pub fn solve(&self, settings: &Settings, bounding: Bounding) -> Outcome {
        let (size, mut x, [mut lower, mut upper]) =
            (self.start.len(), Lanes::ZERO, [Lanes::ZERO; 2]);
        for i in 0..size {
            (lower.0[i], upper.0[i]) =
                *self.limits.get(i).unwrap_or(&(f64::NEG_INFINITY, f64::INFINITY));
            x.0[i] = self.start[i];
        }
        for (i, inequality) in (size..).zip(self.inequalities) {
            (x.0[i], upper.0[i]) = (inequality(self.start), f64::INFINITY);
        }
        let mut posed = Posed { program: self.clone(), lower: [lower], upper: [upper], x: x.0 };
        let start = Start {
            point: vec![x, Lanes::ZERO],
            barrier: 1.0,
            repair: 0.0,
            weights: Vec::new(),
            bounding,
        };
        tailrace_ipm::solve(
            &mut posed,
            &mut PlainSystem::new(1e-9, 1),
            settings,
            start,
            &mut |_| ControlFlow::Continue(()),
        )
    }
}
