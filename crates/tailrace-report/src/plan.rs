//! The page of a plan: this month's decision and price, then the outlook.

use serde_json::{Value, json};
use tailrace::plan::Plan;
use tailrace::{Case, Error, Fault, Schedule, SubsystemSchedule};
use tailrace_case::Horizon;

use crate::page::{Common, page, units};
use crate::solution::same_rows;
use crate::{Language, blocks, fans, thermal, zero_prices};

const SCRIPT: &str = include_str!("../assets/plan.js");

/// The report of `plan`, as one HTML page. It is an error if `case` is not the one planned.
pub fn plan_report(case: &Case, plan: &Plan, language: Language) -> Result<String, Error> {
    let case = &case.with_blocks(plan.options.blocks)?;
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
        what_ifs: &plan.what_ifs,
        final_storage: plan.final_storage,
        unbroken_ties: plan.unbroken_ties,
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
        "decision": first.map(|first| decision(case, plan, first, &horizon)),
        "zero_prices": first.map(|first| zero_prices::of(&horizon, first, &common.transit)),
        "outlook": Vec::from_iter(plan.outlook.iter().map(fans::area)),
        "recent": plan.recent,
        "failed": plan.failed.as_ref().map(|failed| &failed.scenario),
        "conflicts": conflicts,
        "cause": plan.cause,
        "advice": plan.advice,
    });
    Ok(page(&common, language, &data, &[fans::SCRIPT, SCRIPT]))
}

/// What meets each subsystem's demand in the first month or one block of it, and at what price.
fn subsystems(during: &Schedule, errors: &[Option<f64>]) -> Vec<Value> {
    let subsystem = |(i, row): (usize, &SubsystemSchedule)| {
        json!({
            "name": row.name,
            "marginal_cost": row.marginal_cost[0],
            "error": errors.get(i),
            "demand": row.demand[0],
            "hydro": row.hydro[0],
            "thermal": row.thermal[0],
            "net_import": row.net_import[0],
            "deficit": row.deficit[0],
            "surplus": row.surplus[0],
            "ear": row.ear.first(),
            "max_ear": row.max_ear.first(),
            "ena": row.ena.first(),
            "ena_mlt": row.ena_mlt.first(),
        })
    };
    during.subsystems.iter().enumerate().map(subsystem).collect()
}

/// The first month beside its limits.
fn decision(case: &Case, plan: &Plan, first: &Schedule, horizon: &Horizon) -> Value {
    let given = |value| blocks::in_month(horizon, 0, value);
    let thermal =
        first.thermal.iter().zip(&horizon.thermal).enumerate().map(|(i, (row, plant))| {
            let [least, most] = thermal::range(horizon, i, 0);
            json!({
                "name": row.name,
                "area": first.subsystems[horizon.network.thermal_subsystem[i]].name,
                "output": row.generation[0],
                "price": given(&plant.cost_1) + 2.0 * given(&plant.cost_2) * row.generation[0],
                "cost": thermal::cost(horizon, first, i) / horizon.discount[0],
                "min_generation": least,
                "max_generation": most,
            })
        });
    let energy = case.energy(horizon);
    let lakes =
        first.hydro.iter().zip(&horizon.hydro).enumerate().filter_map(|(i, (row, plant))| {
            let empty = plant.min_volume.at(0);
            let useful = Some(energy.useful_volume(i, 0)).filter(|&useful| useful > 0.0)?;
            Some(json!({
                "name": row.name,
                "useful": useful,
                "start": (plant.initial_volume.at(0) - empty) / useful,
                "end": (row.volume[0] - empty) / useful,
                "water_value": row.water_value[0],
            }))
        });
    let lines = (first.lines.iter().zip(&horizon.lines))
        .map(|(row, line)| (&row.name, row.flow[0], given(&line.min_flow), given(&line.max_flow)));
    let blocks = first.blocks.iter().zip(&plan.block_marginal_cost_error);
    let blocks = blocks.filter(|(block, _)| block.share[0] > 0.0).map(|(block, errors)| {
        let subsystems = subsystems(&block.schedule, errors);
        json!({"name": block.name, "share": block.share[0], "subsystems": subsystems})
    });
    json!({
        "subsystems": subsystems(first, &plan.marginal_cost_error),
        "blocks": Vec::from_iter(blocks),
        "thermal": Vec::from_iter(thermal),
        "lakes": Vec::from_iter(lakes),
        "lines": Vec::from_iter(lines),
        "violations": first.violations,
    })
}
