//! What must hold between the fields of one row, in each month.

use crate::origin::Part;
use crate::{
    ChangeTable, Constraint, Fields, Hydro, Line, LossKind, Penalties, Subsystem, Thermal,
};

/// Fields of one row that contradict each other.
pub(crate) struct Contradiction {
    /// The first is where it is shown, unless a change brought it about.
    pub fields: Vec<&'static str>,
    /// What the row has, following its name.
    pub cause: String,
    /// It matters only in the last month of a run.
    pub at_end: bool,
}

fn contradiction(fields: &[&'static str], cause: String) -> Contradiction {
    Contradiction { fields: fields.to_vec(), cause, at_end: false }
}

/// A row that takes dated changes.
pub(crate) trait Related: Fields<Value = f64> + Clone {
    const TABLE: ChangeTable;
    const ROWS: Part;

    fn name(&self) -> &str;

    fn contradictions(&self, prices: &Penalties, found: &mut Vec<Contradiction>);
}

/// A floor or cap.
#[derive(Clone, Copy)]
struct Bound {
    field: &'static str,
    value: f64,
    /// The field that could price it, and whether anything does.
    price: Option<(&'static str, bool)>,
}

fn hard(field: &'static str, value: f64) -> Bound {
    Bound { field, value, price: None }
}

/// A floor may pass a cap if either has a price.
fn ordered(floor: Bound, cap: Bound, found: &mut Vec<Contradiction>) {
    // An infinity on the wrong side has a fault of its own.
    let crossed = floor.value > cap.value && floor.value.is_finite() && cap.value.is_finite();
    let prices = || [floor.price, cap.price].into_iter().flatten();
    if crossed && !prices().any(|price| price.1) {
        let fields = [floor.field, cap.field].into_iter().chain(prices().map(|price| price.0));
        let fields: Vec<_> = fields.collect();
        let hint =
            fields.get(2).map_or(String::new(), |price| format!(" and no {price} to make it soft"));
        found.push(Contradiction {
            cause: format!(
                "{} {} above {} {}{hint}",
                floor.field, floor.value, cap.field, cap.value
            ),
            at_end: floor.field == "min_final_volume",
            fields,
        });
    }
}

impl Related for Hydro {
    const TABLE: ChangeTable = ChangeTable::Hydro;
    const ROWS: Part = Part::Hydro;

    fn name(&self) -> &str {
        &self.name
    }

    fn contradictions(&self, prices: &Penalties, found: &mut Vec<Contradiction>) {
        macro_rules! soft {
            ($field:ident, $penalty:ident) => {{
                let priced = self.$penalty != f64::INFINITY || prices.$field != f64::INFINITY;
                let price = Some((stringify!($penalty), priced));
                Bound { field: stringify!($field), value: self.$field, price }
            }};
        }
        let volume_floors = [
            hard("min_volume", self.min_volume),
            soft!(operating_min_volume, operating_min_volume_penalty),
            soft!(min_final_volume, min_final_volume_penalty),
        ];
        for floor in volume_floors {
            ordered(floor, hard("max_volume", self.max_volume), found);
        }
        let max_outflow = soft!(max_outflow, max_outflow_penalty);
        let turbined_floors = [
            hard("min_turbined", self.min_turbined),
            soft!(operating_min_turbined, operating_min_turbined_penalty),
        ];
        let turbined_caps = [
            hard("max_turbined", self.max_turbined),
            soft!(operating_max_turbined, operating_max_turbined_penalty),
            max_outflow,
        ];
        for floor in turbined_floors {
            turbined_caps.iter().for_each(|&cap| ordered(floor, cap, found));
        }
        ordered(soft!(min_outflow, min_outflow_penalty), max_outflow, found);
        ordered(
            soft!(min_generation, min_generation_penalty),
            hard("max_generation", self.max_generation),
            found,
        );
        if self.loss_kind == LossKind::Fraction && self.loss >= 1.0 {
            let cause =
                format!("a fraction loss of {}, which must be below 1 (2% is 0.02)", self.loss);
            found.push(contradiction(&["loss"], cause));
        }
    }
}

impl Related for Thermal {
    const TABLE: ChangeTable = ChangeTable::Thermal;
    const ROWS: Part = Part::Thermal;

    fn name(&self) -> &str {
        &self.name
    }

    fn contradictions(&self, _: &Penalties, found: &mut Vec<Contradiction>) {
        ordered(
            hard("min_generation", self.min_generation),
            hard("max_generation", self.max_generation),
            found,
        );
    }
}

impl Related for Line {
    const TABLE: ChangeTable = ChangeTable::Lines;
    const ROWS: Part = Part::Lines;

    fn name(&self) -> &str {
        &self.name
    }

    fn contradictions(&self, _: &Penalties, found: &mut Vec<Contradiction>) {
        ordered(hard("min_flow", self.min_flow), hard("max_flow", self.max_flow), found);
    }
}

impl Related for Constraint {
    const TABLE: ChangeTable = ChangeTable::Constraints;
    const ROWS: Part = Part::Constraints;

    fn name(&self) -> &str {
        &self.name
    }

    fn contradictions(&self, _: &Penalties, found: &mut Vec<Contradiction>) {
        let price = Some(("penalty", self.penalty != f64::INFINITY));
        ordered(Bound { price, ..hard("min", self.min) }, hard("max", self.max), found);
    }
}

impl Related for Subsystem {
    const TABLE: ChangeTable = ChangeTable::Subsystems;
    const ROWS: Part = Part::Subsystems;

    fn name(&self) -> &str {
        &self.name
    }

    fn contradictions(&self, _: &Penalties, found: &mut Vec<Contradiction>) {
        const DEPTHS: [&str; 4] = ["tier_depth_1", "tier_depth_2", "tier_depth_3", "tier_depth_4"];
        const COSTS: [&str; 4] = ["tier_cost_1", "tier_cost_2", "tier_cost_3", "tier_cost_4"];
        let total: f64 = self.tier_depth.iter().sum();
        let quadratic =
            [("deficit_cost_1", self.deficit_cost_1), ("deficit_cost_2", self.deficit_cost_2)];
        let quadratic = quadratic.into_iter().find(|cost| cost.1 != 0.0);
        if total == 0.0 {
            if quadratic.is_none() && self.tier_cost.iter().any(|&cost| cost > 0.0) {
                let cause = "tier costs but no tier depths, which would make its deficit free";
                found.push(contradiction(&[DEPTHS, COSTS].concat(), cause.into()));
            }
            return;
        }
        if (total - 1.0).abs() > 1e-3 + 1e-12 {
            let cause = format!(
                "tier depths that sum to {total:.4}; as shares of the demand they must sum to 1"
            );
            found.push(contradiction(&DEPTHS, cause));
        }
        if let Some((field, _)) = quadratic.filter(|cost| cost.1 > 0.0 && total > 0.0) {
            found.push(contradiction(
                &[&[field], &DEPTHS[..]].concat(),
                format!("both deficit tiers and {field}; give one or the other"),
            ));
        }
        let used: Vec<usize> = (0..4).filter(|&tier| self.tier_depth[tier] > 0.0).collect();
        for pair in used.windows(2) {
            let (first, next) = (pair[0], pair[1]);
            let (low, high) = (self.tier_cost[first], self.tier_cost[next]);
            if high < low {
                let cause = format!(
                    "{} {high} below {} {low}, which makes the cost concave",
                    COSTS[next], COSTS[first]
                );
                found.push(contradiction(
                    &[COSTS[next], COSTS[first], DEPTHS[next], DEPTHS[first]],
                    cause,
                ));
            }
        }
    }
}

/// What `row` has that cannot be, if anything.
pub(crate) fn first_contradiction(row: &impl Related, prices: &Penalties) -> Option<String> {
    let mut found = Vec::new();
    row.contradictions(prices, &mut found);
    found.into_iter().next().map(|contradiction| contradiction.cause)
}
