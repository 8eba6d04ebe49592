//! The model's derivatives against finite differences, and its condensed Newton step against the
//! plain sparse one.

use tailrace_case::{CaseData, LossKind};
use tailrace_ipm::{Entries, Inertia, Matrix, NewtonSystem, PlainSystem, Problem};
use tailrace_sparse::{LANES, Lanes, flat, flat_mut};

use super::build::horizon;
use super::random::{Dice, random_case};
use crate::DeficitCost;
use crate::model::{Model, Purpose};
use crate::newton::{Condensed, DUAL_REGULARISATION};
use crate::physics::Physics;

const STEP: f64 = 1e-6;

/// A model at a random point inside its limits, with its Newton matrix by central differences: of the
/// rows for J, and of the analytic gradient for the Hessian.
struct Probe<'a> {
    model: Model<'a>,
    x: Vec<Lanes>,
    y: Vec<Lanes>,
    moving: Vec<usize>,
    /// By moving variable: the derivatives of the cost and of the rows, and the Hessian's column.
    columns: Vec<(f64, Vec<f64>, Vec<f64>)>,
}

impl<'a> Probe<'a> {
    fn new(physics: &'a Physics<'a>, dice: &mut Dice) -> Self {
        let mut model = Model::new(physics, Purpose::Dispatch, DeficitCost::Tiers);
        model.plants.iter_mut().for_each(|plant| plant.least_bend = f64::NEG_INFINITY);
        let (mut x, mut y) = (model.lower.clone(), vec![Lanes::ZERO; model.constant.len()]);
        let (lower, upper) = (flat(&model.lower), flat(&model.upper));
        let moving: Vec<usize> = (0..lower.len()).filter(|&i| lower[i] < upper[i]).collect();
        for &i in &moving {
            flat_mut(&mut x)[i] += (upper[i] - lower[i]).min(2.0) * dice.between(0.1, 0.9);
        }
        for (y, active) in y.iter_mut().zip(&model.active) {
            y.0 =
                std::array::from_fn(|lane| dice.between(-1.0, 1.0) * f64::from(active >> lane & 1));
        }
        let mut probe = Self { model, x, y, moving, columns: Vec::new() };
        for i in probe.moving.clone() {
            let (ahead, behind) = (probe.moved(i, STEP), probe.moved(i, -STEP));
            let slopes = |a: &[Lanes], b: &[Lanes]| {
                flat(a).iter().zip(flat(b)).map(|(a, b)| (a - b) / (2.0 * STEP)).collect()
            };
            probe.columns.push((
                (ahead.0 - behind.0) / (2.0 * STEP),
                slopes(&ahead.1, &behind.1),
                slopes(&ahead.2, &behind.2),
            ));
        }
        probe.model.evaluate(&probe.x, true, &mut probe.y.clone());
        probe
    }

    /// The cost, rows and gradient with variable `i` moved by `step`.
    fn moved(&mut self, i: usize, step: f64) -> (f64, Vec<Lanes>, Vec<Lanes>) {
        let (mut x, mut rows, mut gradient) = (self.x.clone(), self.y.clone(), self.x.clone());
        flat_mut(&mut x)[i] += step;
        let cost = self.model.evaluate(&x, false, &mut rows);
        self.model.gradient(&x, 1.0, &self.y, &mut gradient);
        (cost, rows, gradient)
    }
}

impl Entries for Probe<'_> {
    fn entries(&self, _: Option<&[Lanes]>, add: &mut dyn FnMut(usize, usize, f64)) {
        for (&column, (_, rows, hessian)) in self.moving.iter().zip(&self.columns) {
            (column..hessian.len()).for_each(|row| add(row, column, hessian[row]));
            rows.iter()
                .enumerate()
                .for_each(|(row, &value)| add(hessian.len() + row, column, value));
        }
    }
}

/// Random cases, with every plant given each kind of loss in turn.
fn for_each_probe(check: impl Fn(Probe<'_>, &mut Dice)) {
    for seed in 0..45 {
        let mut data: CaseData = random_case(seed);
        data.settings.months = data.settings.months.min(18);
        for plant in &mut data.hydro {
            let friction = 3.0 / plant.max_turbined.max(1.0).powi(2);
            (plant.loss_kind, plant.loss) = [
                (LossKind::Constant, 2.0),
                (LossKind::Fraction, 0.1),
                (LossKind::Quadratic, friction),
            ][seed as usize % 3];
        }
        let (horizon, dice) = (horizon(&data), &mut Dice(seed));
        check(Probe::new(&Physics::new(&horizon), dice), dice);
    }
}

#[test]
fn the_gradient_matches_finite_differences() {
    for_each_probe(|mut probe, _| {
        let (cost, _, gradient) = probe.moved(0, 0.0);
        for (&i, (slope, rows, _)) in probe.moving.iter().zip(&probe.columns) {
            let expected = slope + rows.iter().zip(flat(&probe.y)).map(|(a, y)| a * y).sum::<f64>();
            let actual = flat(&gradient)[i];
            assert!(
                (actual - expected).abs() < 1e-6 * (1.0 + expected.abs()) + 1e-9 * cost.abs(),
                "{actual} is not {expected}"
            );
        }
    });
}

#[test]
fn so_does_the_product_with_the_jacobian() {
    for_each_probe(|mut probe, dice| {
        let (mut dx, mut rows) =
            (vec![Lanes::ZERO; probe.x.len()], vec![Lanes::ZERO; probe.y.len()]);
        let mut expected = flat(&rows).to_vec();
        for (&i, (_, column, _)) in probe.moving.iter().zip(&probe.columns) {
            let step = dice.between(-1.0, 1.0);
            flat_mut(&mut dx)[i] = step;
            expected.iter_mut().zip(column).for_each(|(sum, slope)| *sum += slope * step);
        }
        probe.model.add_jacobian_product(&dx, &mut rows);
        for (actual, expected) in flat(&rows).iter().zip(expected) {
            assert!(
                (actual - expected).abs() < 1e-5 * (1.0 + expected.abs()),
                "{actual} is not {expected}"
            );
        }
    });
}

/// The plain system is given the Hessian by finite differences, so this checks the analytic one too.
#[test]
fn the_condensed_step_and_inertia_are_the_plain_ones() {
    let seen = std::cell::Cell::new((0, 0));
    for_each_probe(|probe, dice| {
        let (variables, mut condensed) = (probe.x.len(), Condensed::new(&probe.model, None));
        for (least, most) in [(0.3, 30.0), (0.001, 0.1)] {
            let mut diagonal = vec![Lanes::splat(f64::INFINITY); variables];
            let mut rhs = [vec![Lanes::ZERO; variables], probe.y.clone()].concat();
            for &i in &probe.moving {
                (flat_mut(&mut diagonal)[i], flat_mut(&mut rhs)[i]) =
                    (dice.between(least, most), dice.between(-1.0, 1.0));
            }
            let matrix = Matrix {
                diagonal: &diagonal,
                multipliers: Some(&probe.y),
                shift: 0.0,
                damping: 1e-4,
            };
            let mut plain = PlainSystem::new(DUAL_REGULARISATION, probe.y.len());
            let inertia = plain.factor(&probe, matrix);
            assert_eq!(condensed.factor(&probe.model, matrix), inertia);
            let (correct, wrong) = seen.get();
            seen.set(if inertia == Inertia::Correct {
                (correct + 1, wrong)
            } else {
                (correct, wrong + 1)
            });
            if inertia == Inertia::Correct && least > 0.1 {
                let mut expected = rhs.clone();
                plain.solve(&probe, &mut expected);
                condensed.solve(&probe.model, &mut rhs);
                for (i, (actual, expected)) in flat(&rhs).iter().zip(flat(&expected)).enumerate() {
                    assert!(
                        (actual - expected).abs() < 1e-4 * (1.0 + expected.abs()),
                        "pack {}: {actual} is not {expected}",
                        i / LANES
                    );
                }
            }
        }
    });
    assert!(seen.get().0 > 30 && seen.get().1 > 5, "{seen:?}");
}
