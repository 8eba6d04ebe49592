//! Constraints that charge only each year's worst shortfall, as NEWAVE's MAXPEN does.
//!
//! One variable for a year would join twelve months. Instead the worst shortfall so far, w, is carried
//! from month to month like a lake's volume, and starts each year from zero:
//!
//! ```text
//! sum + w ≥ min,    sum − w ≤ max,    w − w_before = worsening ≥ 0
//! ```
//!
//! Each worsening costs the year's price, so together they cost that of the year's worst.

use tailrace_sparse::Lanes;

use super::builder::{Builder, Purpose};
use super::constraints::Sums;
use super::{Lake, Role, Span};
use crate::rules::{Tranche, constraint_prices, opens_year};

impl Builder<'_> {
    /// A diagnosis keeps only the hard limits, and those hold month by month.
    pub(super) fn is_yearly(&self, constraint: usize) -> bool {
        self.physics.horizon.constraints[constraint].charge_month.is_some()
            && self.purpose != Purpose::Diagnosis
    }

    /// Adds the row that carries w, for each constraint that needs one.
    pub(super) fn add_yearly_rows(&mut self, sums: &Sums) -> Vec<(usize, Span)> {
        let (horizon, mut rows) = (self.physics.horizon, Vec::new());
        for index in 0..horizon.constraints.len() {
            let open =
                self.open_lakes.is_some_and(|open| open.contains(&(horizon.hydro.len() + index)));
            if !(open
                || self.is_yearly(index) && sums.all.iter().any(|sum| sum.constraint == index))
            {
                continue;
            }
            let (prices, scale) = (constraint_prices(horizon, index), self.constraint_scale(index));
            let charged = |t: usize| is_charged(prices[t]).then_some(0.0);
            let row = self.row(((Role::Worst, index), None), self.all_packs(), scale, charged);
            self.singleton((Role::Worsening, index), (&row, -1.0), scale, |t| Tranche {
                size: f64::INFINITY,
                linear: prices[t],
                quadratic: 0.0,
            });
            rows.push((index, row));
        }
        rows
    }

    /// Adds w itself.
    pub(super) fn add_worst(&mut self, index: usize, row: &Span, sums: &Sums) {
        let (horizon, calendar, scale) = (self.physics.horizon, self.model.calendar, row.scale);
        let prices = constraint_prices(horizon, index);
        let limits =
            |t: usize| if is_charged(prices[t]) { (0.0, f64::INFINITY) } else { (0.0, 0.0) };
        let ones = calendar.series(|_| 1.0);
        let own = sums.all.iter().filter(|sum| sum.constraint == index);
        let lake = Lake {
            plant: horizon.hydro.len() + index,
            variable: self.variable(((Role::Worst, index), None), scale, limits),
            node: self.next_lake_node(),
            water_row: row.first,
            scale,
            initial: horizon.worst_shortfalls[index] / scale,
            storage: calendar.series(|t| f64::from(is_charged(prices[t]))),
            carried: calendar.series(|t| f64::from(!opens_year(horizon, index, t))),
            sums: own.map(|sum| (sum.row.first, ones.clone())).collect(),
            forebay: vec![[Lanes::ZERO; 5]],
            level: vec![[Lanes::ZERO; 3]; calendar.packs],
            ..Lake::default()
        };
        self.model.lakes.push(lake);
    }
}

/// Whether a year's shortfall is neither free nor forbidden.
fn is_charged(price: f64) -> bool {
    price > 0.0 && price.is_finite()
}
