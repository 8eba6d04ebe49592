//! The page of a study: cost, risk and percentile fans.

use serde_json::json;
use tailrace::study::ScenarioResult;
use tailrace::{Status, Study};

use crate::Language;
use crate::fans::{self, area};
use crate::page::{Common, page, units};

const SCRIPT: &str = include_str!("../assets/study.js");
/// The most scenarios that the page names in a list; `scenarios.csv` has them all.
const LISTED: usize = 50;
/// The most bars in the chart of costs. A larger study shows evenly spaced ranks.
const BARS: usize = 400;

/// The report of `study`, as one HTML page.
pub fn study_report(study: &Study, language: Language) -> String {
    let all = &study.scenarios;
    let troubled = || all.iter().filter(|row| row.status != Status::Optimal);
    let cost = |row: &ScenarioResult| row.costs.map_or(0.0, |costs| costs.total);
    let mut ranked = Vec::from_iter(all.iter().filter(|row| row.costs.is_some()));
    ranked.sort_by(|a, b| cost(b).total_cmp(&cost(a)));
    let bars = ranked.len().min(BARS);
    let rank_of = |bar: usize| bar * (ranked.len() - 1) / (bars - 1).max(1);
    let statistics = study.statistics.as_ref().map(|statistics| {
        json!({
            "scenarios": statistics.scenarios,
            "mean_costs": statistics.mean_costs,
            "cvar_cost": statistics.cvar_cost,
            "cvar_operating_cost": statistics.cvar_operating_cost,
            "zero_prices": statistics.zero_prices,
            "thermal_plants": statistics.thermal_plants,
            "unserved_mwh": statistics.expected_unserved_mwh,
            "deficit_mw_months": statistics.expected_deficit_mw_months,
            "broken_limits": statistics.broken_limits,
            "years": statistics.years,
            "system": area(&statistics.system),
            "subsystems": Vec::from_iter(statistics.subsystems.iter().map(area)),
        })
    });
    // Seeds go as text, since JavaScript would round a large one.
    let synthetic = study.synthetic.map(|drawn| {
        json!({
            "seed": drawn.seed.to_string(),
            "order": drawn.order,
            "openings": drawn.openings,
            "from_recent": drawn.trend,
            "risk": drawn.risk,
        })
    });
    let hedging = study.hedging.map(|plans| {
        json!({
            "seed": plans.seed.to_string(),
            "scenarios": plans.scenarios,
            "risk_averse": plans.risk_averse,
            "risk": plans.risk,
        })
    });
    let data = json!({
        "synthetic": synthetic,
        "hedging": hedging,
        "policy": study.policy,
        "prices": study.prices,
        "start": study.start,
        "months": study.months,
        "criterion": Study::RISK_CRITERION,
        "scenarios": all.len(),
        "not_optimal": troubled().count(),
        "failed": study.failed().count(),
        "troubled": Vec::from_iter(troubled().take(LISTED)),
        "costliest": ranked[..ranked.len().min(LISTED)],
        "ranks": Vec::from_iter((0..bars).map(|bar| (rank_of(bar) + 1, ranked[rank_of(bar)].costs))),
        "statistics": statistics,
    });
    let misses = troubled().take(LISTED).flat_map(|row| &row.worst_misses);
    let common = Common {
        name: &study.name,
        currency: study.currency.clone(),
        transit: study.transit.clone(),
        warnings: &study.warnings,
        what_ifs: &study.what_ifs,
        final_storage: study.final_storage,
        unbroken_ties: all.iter().any(|row| row.unbroken_ties),
        units: units(misses.map(|miss| miss.limit)),
    };
    page(&common, language, &data, &[fans::SCRIPT, SCRIPT])
}
