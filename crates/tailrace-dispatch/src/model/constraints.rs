//! Building the rows of the constraints on sums. Their terms come with the plants, lakes and lines.

use tailrace_case::{Horizon, Limit, Quantity, Term};

use super::builder::Builder;
use super::units::largest;
use super::{Role, Span};
use crate::rules::constraint_prices;

/// A shared row for one side of a constraint.
pub(super) struct Sum {
    pub constraint: usize,
    pub row: Span,
    /// +1 for its floor, −1 for its cap.
    pub sign: f64,
}

pub(super) struct Sums {
    pub all: Vec<Sum>,
    /// By row of a plant's or a line's table: each quantity that is summed, its sum and its weight.
    terms: Vec<Vec<(Quantity, usize, f64)>>,
}

impl Sums {
    fn new(horizon: &Horizon, all: Vec<Sum>) -> Self {
        let rows = horizon.hydro.len().max(horizon.thermal.len()).max(horizon.lines.len());
        let mut terms = vec![Vec::new(); rows];
        for (index, sum) in all.iter().enumerate() {
            for term in &horizon.network.terms[sum.constraint] {
                let (own, weight) = (&mut terms[term.index], sum.sign * term.weight);
                match own.iter_mut().find(|(of, at, _)| (*of, *at) == (term.quantity, index)) {
                    Some((.., total)) => *total += weight,
                    None => own.push((term.quantity, index, weight)),
                }
            }
        }
        Self { all, terms }
    }

    /// The rows that hold the `quantity` of plant or line `index`, each with its signed weight: those of
    /// `block`, or all for a quantity that is the whole month's.
    pub fn weights(
        &self,
        block: Option<usize>,
        quantity: Quantity,
        index: usize,
    ) -> impl Iterator<Item = (&Span, f64)> {
        let terms =
            self.terms[index].iter().filter(move |term| term.0 == quantity && term.2 != 0.0);
        let rows = terms.map(|&(_, sum, weight)| (&self.all[sum].row, weight));
        rows.filter(move |(row, _)| block.is_none() || row.block == block)
    }
}

impl Builder<'_> {
    /// Adds a row for each side of each constraint: in each block, unless it sums only volumes.
    pub(super) fn add_constraints(&mut self) -> Sums {
        let (horizon, mut sums) = (self.physics.horizon, Vec::new());
        for index in 0..horizon.constraints.len() {
            if horizon.network.is_monthly(index) {
                self.add_sides(index, None, &mut sums);
            } else {
                for block in 0..self.physics.blocks.len() {
                    self.add_sides(index, Some(block), &mut sums);
                }
            }
        }
        Sums::new(horizon, sums)
    }

    /// The user's units in one of a constraint's rows.
    pub(super) fn constraint_scale(&self, index: usize) -> f64 {
        let horizon = self.physics.horizon;
        let size = |term: &Term| {
            term.weight.abs()
                * match term.quantity {
                    Quantity::UsefulVolume => largest(&horizon.hydro[term.index].max_volume) / 10.0,
                    Quantity::Turbined | Quantity::Spill | Quantity::Diversion => {
                        self.flow_scales[term.index]
                    }
                    _ => self.model.units.power,
                }
        };
        horizon.network.terms[index].iter().map(size).fold(1e-6, f64::max)
    }

    fn add_sides(&mut self, index: usize, block: Option<usize>, sums: &mut Vec<Sum>) {
        let part = self.physics.block(block);
        let (own, terms) = (&part.horizon.constraints[index], &part.horizon.network.terms[index]);
        let (effective, prices) =
            (self.effective_price(1.0), constraint_prices(&part.horizon, index));
        let price = |t: usize| effective(prices[t]);
        // Two hard sides that meet leave no interior, so they are one equation.
        let equation = |t| own.min.at(t) == own.max.at(t) && price(t).is_infinite();
        for (limit, bound, sign) in
            [(Limit::ConstraintMin, &own.min, 1.0), (Limit::ConstraintMax, &own.max, -1.0)]
        {
            let applies =
                |t| bound.at(t).is_finite() && price(t) > 0.0 && (sign > 0.0 || !equation(t));
            if !part.months().any(applies) {
                continue;
            }
            let (key, scale) = (((Role::Slack(limit), index), block), self.constraint_scale(index));
            let constant = |t| applies(t).then(|| -sign * bound.at(t));
            let row = self.row(key, self.all_packs(), scale, constant);
            if terms.iter().any(|term| term.quantity == Quantity::Generation) {
                self.mark_nonlinear(&row);
            }
            self.slack((limit, index), &row, |t| applies(t) && !equation(t));
            if !self.is_yearly(index) {
                self.shortfall((limit, index), (&row, 1.0), |t| {
                    if applies(t) { price(t) } else { f64::INFINITY }
                });
            }
            sums.push(Sum { constraint: index, row, sign });
        }
    }
}
