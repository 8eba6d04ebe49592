//! The page of a plan: this month's decision and price, then the outlook.

use serde_json::{Value, json};
use tailrace::plan::Plan;
use tailrace::{Case, Error, Fault, Schedule};
use tailrace_case::Horizon;

use crate::page::{Common, page, units};
use crate::solution::same_rows;
use crate::{Language, fans};

const SCRIPT: &str = include_str!("../assets/plan.js");

/// The report of `plan`, as one HTML page. It is an error if `case` is not the one planned.
pub fn plan_report(case: &Case, plan: &Plan, language: Language) -> Result<String, Error> {
    let horizon = case.plan_horizon(Some(1), 0)?;
    let first = plan.first_month.as_ref();
    if horizon.start != plan.start || first.is_some_and(|first| !same_rows(first, &horizon)) {
        return Err(Fault::new("", "the plan is not a plan of this case").into());
    }
    let conflicts = plan.failed.as_ref().map_or(&[][..], |failed| &failed.conflicts);
    let broken = first.into_iter().flat_map(|first| &first.violations).map(|row| row.limit);
    let common = Common {
        name: &plan.name,
        currency: tailrace::currency(case),
        transit: tailrace::transit_nodes(case),
        warnings: &plan.warnings,
        units: units(conflicts.iter().map(|conflict| conflict.limit).chain(broken)),
    };
    let drawing = plan.drawing.as_ref().map(|drawing| {
        json!({
            // As text, since JavaScript would round a large one.
            "seed": drawing.seed.to_string(),
            "order": drawing.order,
            "openings": drawing.openings,
            "from_recent": drawing.trend_months > 0,
            "risk": drawing.risk(),
            "risk_varies": drawing.risk_varies(),
        })
    });
    let data = json!({
        "status": plan.status,
        "start": plan.start,
        "months": plan.months,
        "post_study_years": plan.post_study_years,
        "scenarios": plan.scenarios,
        "drawing": drawing,
        "prices": plan.prices,
        "costs": plan.expected_costs,
        "decision": first.map(|first| decision(plan, first, &horizon)),
        "outlook": Vec::from_iter(plan.outlook.iter().map(fans::area)),
        "recent": plan.recent,
        "failed": plan.failed.as_ref().map(|failed| &failed.scenario),
        "conflicts": conflicts,
        "cause": plan.cause,
        "advice": plan.advice,
    });
    Ok(page(&common, language, &data, &[fans::SCRIPT, SCRIPT]))
}

/// The first month beside its limits.
fn decision(plan: &Plan, first: &Schedule, horizon: &Horizon) -> Value {
    let subsystems = first.subsystems.iter().zip(&plan.marginal_cost_error).map(|(row, error)| {
        json!({
            "name": row.name,
            "marginal_cost": row.marginal_cost[0],
            "error": error,
            "demand": row.demand[0],
            "hydro": row.hydro[0],
            "thermal": row.thermal[0],
            "net_import": row.net_import[0],
            "deficit": row.deficit[0],
            "stored_energy": row.stored_energy[0],
            "max_stored_energy": row.max_stored_energy[0],
        })
    });
    let thermal = first.thermal.iter().zip(&horizon.thermal).map(|(row, plant)| {
        json!({
            "name": row.name,
            "generation": row.generation[0],
            "cost": plant.cost_1.at(0) + 2.0 * plant.cost_2.at(0) * row.generation[0],
            "min_generation": plant.min_generation.at(0),
            "max_generation": plant.max_generation.at(0),
        })
    });
    let lakes = first.hydro.iter().zip(&horizon.hydro).filter_map(|(row, plant)| {
        let empty = plant.min_volume.at(0);
        let useful = Some(plant.max_volume.at(0) - empty).filter(|&useful| useful > 0.0)?;
        Some(json!({
            "name": row.name,
            "useful": useful,
            "start": (plant.initial_volume.at(0) - empty) / useful,
            "end": (row.volume[0] - empty) / useful,
            "water_value": row.water_value[0],
        }))
    });
    let lines = (first.lines.iter().zip(&horizon.lines))
        .map(|(row, line)| (&row.name, row.flow[0], line.min_flow.at(0), line.max_flow.at(0)));
    json!({
        "subsystems": Vec::from_iter(subsystems),
        "thermal": Vec::from_iter(thermal),
        "lakes": Vec::from_iter(lakes),
        "lines": Vec::from_iter(lines),
        "violations": first.violations,
    })
}
