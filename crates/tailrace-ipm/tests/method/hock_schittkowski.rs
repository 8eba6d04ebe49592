//! Problems of W. Hock and K. Schittkowski, Test Examples for Nonlinear Programming Codes (1981), from
//! their own starting points, with their published optima.

use crate::program::{FREE, Program};

const NONE: f64 = f64::INFINITY;

fn square(x: f64) -> f64 {
    x * x
}

fn squares(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

pub fn problems() -> Vec<(u32, f64, Program)> {
    vec![
        (
            1,
            0.0,
            Program {
                start: &[-2.0, 1.0],
                cost: |x| 100.0 * square(x[1] - x[0] * x[0]) + square(1.0 - x[0]),
                limits: &[(-NONE, NONE), (-1.5, NONE)],
                ..FREE
            },
        ),
        (
            6,
            0.0,
            Program {
                start: &[-1.2, 1.0],
                cost: |x| square(1.0 - x[0]),
                equations: &[|x| 10.0 * (x[1] - x[0] * x[0])],
                ..FREE
            },
        ),
        (
            7,
            -3.0_f64.sqrt(),
            Program {
                start: &[2.0, 2.0],
                cost: |x| (1.0 + x[0] * x[0]).ln() - x[1],
                equations: &[|x| square(1.0 + x[0] * x[0]) + x[1] * x[1] - 4.0],
                ..FREE
            },
        ),
        (
            14,
            9.0 - 2.875 * 7.0_f64.sqrt(),
            Program {
                start: &[2.0, 2.0],
                cost: |x| square(x[0] - 2.0) + square(x[1] - 1.0),
                equations: &[|x| x[0] - 2.0 * x[1] + 1.0],
                inequalities: &[|x| 1.0 - x[0] * x[0] / 4.0 - x[1] * x[1]],
                ..FREE
            },
        ),
        (
            21,
            -99.96,
            Program {
                start: &[-1.0, -1.0],
                cost: |x| 0.01 * x[0] * x[0] + x[1] * x[1] - 100.0,
                inequalities: &[|x| 10.0 * x[0] - x[1] - 10.0],
                limits: &[(2.0, 50.0), (-50.0, 50.0)],
                ..FREE
            },
        ),
        (
            26,
            0.0,
            Program {
                start: &[-2.6, 2.0, 2.0],
                cost: |x| square(x[0] - x[1]) + (x[1] - x[2]).powi(4),
                equations: &[|x| (1.0 + x[1] * x[1]) * x[0] + x[2].powi(4) - 3.0],
                ..FREE
            },
        ),
        (
            35,
            1.0 / 9.0,
            Program {
                start: &[0.5; 3],
                cost: |x| {
                    9.0 + x[0] * (2.0 * (x[0] + x[1] + x[2]) - 8.0)
                        + x[1] * (2.0 * x[1] - 6.0)
                        + x[2] * (x[2] - 4.0)
                },
                inequalities: &[|x| 3.0 - x[0] - x[1] - 2.0 * x[2]],
                limits: &[(0.0, NONE); 3],
                ..FREE
            },
        ),
        (
            36,
            -3300.0,
            Program {
                start: &[10.0; 3],
                cost: |x| -x[0] * x[1] * x[2],
                inequalities: &[|x| 72.0 - x[0] - 2.0 * x[1] - 2.0 * x[2]],
                limits: &[(0.0, 20.0), (0.0, 11.0), (0.0, 42.0)],
                ..FREE
            },
        ),
        (
            38,
            0.0,
            Program {
                start: &[-3.0, -1.0, -3.0, -1.0],
                cost: |x| {
                    let valleys =
                        100.0 * square(x[1] - x[0] * x[0]) + 90.0 * square(x[3] - x[2] * x[2]);
                    let coupling = 10.1 * (square(x[1] - 1.0) + square(x[3] - 1.0))
                        + 19.8 * (x[1] - 1.0) * (x[3] - 1.0);
                    valleys + square(1.0 - x[0]) + square(1.0 - x[2]) + coupling
                },
                limits: &[(-10.0, 10.0); 4],
                ..FREE
            },
        ),
        (
            39,
            -1.0,
            Program {
                start: &[2.0; 4],
                cost: |x| -x[0],
                equations: &[
                    |x| x[1] - x[0].powi(3) - x[2] * x[2],
                    |x| x[0] * x[0] - x[1] - x[3] * x[3],
                ],
                ..FREE
            },
        ),
        (
            40,
            -0.25,
            Program {
                start: &[0.8; 4],
                cost: |x| -x[..4].iter().product::<f64>(),
                equations: &[
                    |x| x[0].powi(3) + x[1] * x[1] - 1.0,
                    |x| x[0] * x[0] * x[3] - x[2],
                    |x| x[3] * x[3] - x[1],
                ],
                ..FREE
            },
        ),
        (
            43,
            -44.0,
            Program {
                start: &[0.0; 4],
                cost: |x| {
                    squares(&x[..4]) + x[2] * x[2] - 5.0 * x[0] - 5.0 * x[1] - 21.0 * x[2]
                        + 7.0 * x[3]
                },
                inequalities: &[
                    |x| 8.0 - squares(&x[..4]) - x[0] + x[1] - x[2] + x[3],
                    |x| 10.0 - squares(&x[..4]) - x[1] * x[1] - x[3] * x[3] + x[0] + x[3],
                    |x| 5.0 - squares(&x[..3]) - x[0] * x[0] - 2.0 * x[0] + x[1] + x[3],
                ],
                ..FREE
            },
        ),
        (
            65,
            0.9535288567,
            Program {
                start: &[-5.0, 5.0, 0.0],
                cost: |x| {
                    square(x[0] - x[1]) + square(x[0] + x[1] - 10.0) / 9.0 + square(x[2] - 5.0)
                },
                inequalities: &[|x| 48.0 - squares(&x[..3])],
                limits: &[(-4.5, 4.5), (-4.5, 4.5), (-5.0, 5.0)],
                ..FREE
            },
        ),
        (
            71,
            17.0140173,
            Program {
                start: &[1.0, 5.0, 5.0, 1.0],
                cost: |x| x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
                equations: &[|x| squares(&x[..4]) - 40.0],
                inequalities: &[|x| x[..4].iter().product::<f64>() - 25.0],
                limits: &[(1.0, 5.0); 4],
            },
        ),
        (
            78,
            -2.91970041,
            Program {
                start: &[-2.0, 1.5, 2.0, -1.0, -1.0],
                cost: |x| x[..5].iter().product(),
                equations: &[
                    |x| squares(&x[..5]) - 10.0,
                    |x| x[1] * x[2] - 5.0 * x[3] * x[4],
                    |x| x[0].powi(3) + x[1].powi(3) + 1.0,
                ],
                ..FREE
            },
        ),
    ]
}
