//! What a finished study says.

use serde::{Deserialize, Serialize};
use tailrace_case::{Limit, Month, Risk};
use tailrace_dispatch::{Cause, Conflict, Costs, Options, Status};

use super::options::Policy;
use super::prices::Prices;
use crate::fan::Fan;
use crate::notes;

/// A reason for zero prices is noted if it holds in this share of the months.
const NOTED_SHARE: f64 = 0.01;

/// A finished study. Each scenario's tables are in its output folder, not here.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Study {
    /// The case's name.
    pub name: String,
    /// How the scenarios were operated.
    pub policy: Policy,
    /// The prices of the hard limits, if the model was priced.
    pub prices: Option<Prices>,
    /// The first month.
    pub start: Month,
    /// How many months.
    pub months: usize,
    /// The choices of each solve.
    pub options: Options,
    /// Each scenario, in the order of the record or of the user's file.
    pub scenarios: Vec<ScenarioResult>,
    /// Over the scenarios that have a schedule; absent if none has.
    pub statistics: Option<Statistics>,
    /// How the scenarios were drawn, if they were.
    #[serde(default)]
    pub synthetic: Option<Synthetic>,
    /// How the stochastic policy planned.
    #[serde(default)]
    pub hedging: Option<Hedging>,
    /// What the case lacks of the deck that it was read from, and what was ignored in the input.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The what-ifs applied to the case.
    #[serde(default)]
    pub what_ifs: Vec<String>,
    /// The share of the lakes' useful volume that they are asked to end with; absent without storage.
    #[serde(default)]
    pub final_storage: Option<f64>,
    /// For reports: the symbol of the case's money, if it is known.
    #[doc(hidden)]
    #[serde(default)]
    pub currency: Option<String>,
    /// For reports: the subsystems that only pass power on.
    #[doc(hidden)]
    #[serde(default)]
    pub transit: Vec<String>,
}

/// How a study's scenarios were drawn from the inflow model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Synthetic {
    /// The seed.
    pub seed: u64,
    /// The model's lags.
    pub order: usize,
    /// Whether they start from recent inflows, and not from the monthly means.
    pub trend: bool,
    /// The outcomes of a month's noise; 0 is continuous.
    pub openings: usize,
    /// The aversion that makes them drier than a forecast, if any.
    pub risk: Option<Risk>,
}

/// How the stochastic policy made each month's plan.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hedging {
    /// The futures that a plan weighs.
    pub scenarios: usize,
    /// Their seed.
    pub seed: u64,
    /// The inflow model's lags.
    pub order: usize,
    /// The outcomes of a month's noise; 0 is continuous.
    pub openings: usize,
    /// Whether the futures of some month are drier than a forecast.
    pub risk_averse: bool,
    /// The aversion, unless it is the case's.
    pub risk: Option<Risk>,
}

impl Study {
    /// The accepted risk of any deficit in a year (Kleina 2012, section 3.1.5).
    pub const RISK_CRITERION: f64 = 0.05;
    /// [`Statistics::cvar_cost`] is the mean cost beyond this percentile.
    pub const CVAR_LEVEL: f64 = 0.95;

    /// The worst status of any scenario.
    pub fn status(&self) -> Status {
        let found = |status: &Status| self.scenarios.iter().any(|row| row.status == *status);
        let worst_first = [Status::NotConverged, Status::Infeasible, Status::Feasible];
        worst_first.into_iter().find(found).unwrap_or(Status::Optimal)
    }

    /// The scenarios without a schedule, which the statistics leave out.
    pub fn failed(&self) -> impl Iterator<Item = &ScenarioResult> {
        self.scenarios.iter().filter(|row| row.costs.is_none())
    }

    /// What a reader of the figures must know, in English.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.policy == Policy::Foresight {
            notes.push(
                "Foresight figures are optimistic: each scenario is solved knowing all its future \
                 inflows, which no operator does. The rolling policy does not know them."
                    .to_owned(),
            );
        }
        if let Some(drawn) = self.synthetic {
            let past = if drawn.trend { "the recent inflows" } else { "the monthly means" };
            let drier =
                drawn.risk.map_or("", |_| " Risk aversion makes them drier than a forecast.");
            notes.push(format!(
                "The scenarios are drawn from a model of the record, starting from {past}.{drier}"
            ));
        }
        if let Some(Hedging { scenarios, risk_averse, .. }) = self.hedging {
            let drier =
                if risk_averse { ", which risk aversion makes drier than a forecast" } else { "" };
            notes.push(format!(
                "Each month's decision is a plan over {scenarios} drawn futures{drier}. The costs \
                 are those of the inflows that came."
            ));
        }
        let (failed, all) = (self.failed().count(), self.scenarios.len());
        if 0 < failed && failed < all {
            notes.push(format!(
                "The statistics leave out the failed scenarios ({failed} of {all}). These are \
                 often the driest, so costs and risks may be understated."
            ));
        }
        let mean = self.statistics.as_ref().map(|all| all.mean_costs);
        if self.prices.is_some() && mean.is_some_and(|mean| mean.penalty > 0.05 * mean.total.abs())
        {
            notes.push(
                "Penalties weigh on the mean cost. Limits that the case leaves hard are priced \
                 above any deficit, so load is shed first; to weigh them otherwise, price them \
                 under [penalties]."
                    .to_owned(),
            );
        }
        let zero_prices = self.statistics.iter().flat_map(|all| &all.zero_prices);
        notes.extend(zero_prices.filter(|(_, share)| *share >= NOTED_SHARE).map(|(why, share)| {
            let (percent, why) = (100.0 * share, notes::reason(why));
            format!("The marginal cost is zero in {percent:.0}% of the subsystems' months because {why}.")
        }));
        notes.extend(self.final_storage.map(|share| notes::ending(share, 0)));
        if let tied @ 1.. = self.scenarios.iter().filter(|row| row.unbroken_ties).count() {
            notes.push(format!("In {tied} of {all} scenarios: {}", notes::UNBROKEN_TIES));
        }
        notes
    }
}

/// How one scenario ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScenarioResult {
    /// The month of its first inflows.
    pub inflow_start: Month,
    /// Its name, if it is one of the user's series; its number, if it is synthetic.
    pub name: Option<String>,
    /// Month by month, `optimal` only if every step was.
    pub status: Status,
    /// Present if it has a schedule.
    pub costs: Option<Costs>,
    /// The sum of every subsystem's monthly deficits; present if it has a schedule.
    pub deficit_mw_months: Option<f64>,
    /// Newton iterations, of all steps together.
    pub iterations: usize,
    /// Why it is not optimal.
    pub message: Option<String>,
    /// When not optimal, why the solver stopped.
    #[serde(default)]
    pub cause: Option<Cause>,
    /// As [`Solution::unbroken_ties`](crate::Solution::unbroken_ties), in any month.
    #[serde(default)]
    pub unbroken_ties: bool,
    /// For reports: the conflicts that `message` names, each in its worst month.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub worst_misses: Vec<Conflict>,
}

impl ScenarioResult {
    /// Its name, or else its first month.
    pub fn label(&self) -> String {
        (self.name.clone()).unwrap_or_else(|| self.inflow_start.to_string())
    }
}

/// Figures over equally likely scenarios. Costs are present values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// How many scenarios they cover.
    pub scenarios: usize,
    /// The mean of each cost.
    pub mean_costs: Costs,
    /// The mean total cost of the costliest 5%.
    pub cvar_cost: f64,
    /// The mean unserved energy of the whole horizon, MWh.
    pub expected_unserved_mwh: f64,
    /// The same as a sum of monthly deficits, MW-months.
    pub expected_deficit_mw_months: f64,
    /// Each kind of priced limit that some scenario breaks.
    pub broken_limits: Vec<BrokenLimit>,
    /// The calendar years that the horizon touches.
    pub years: Vec<i32>,
    /// All subsystems together. Its marginal cost is theirs weighted by demand.
    pub system: Area,
    /// Each subsystem.
    pub subsystems: Vec<Area>,
    /// Like `cvar_cost`, of the thermal and deficit cost alone. Earlier releases did not store it.
    #[serde(default)]
    pub cvar_operating_cost: Option<f64>,
    /// For reports: each thermal plant.
    #[doc(hidden)]
    #[serde(default)]
    pub thermal_plants: Vec<ThermalUse>,
    /// For reports: each reason for a zero price, with its share of the subsystems' months.
    #[doc(hidden)]
    #[serde(default)]
    pub zero_prices: Vec<(String, f64)>,
}

/// How much a thermal plant runs.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ThermalUse {
    pub name: String,
    pub subsystem: String,
    /// Over the scenarios and the months, MW.
    pub mean_generation: f64,
    /// Its `cost_1`, averaged over the months.
    pub cost: f64,
}

/// How often a kind of priced limit is broken.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BrokenLimit {
    /// Which kind.
    pub limit: Limit,
    /// In how many scenarios.
    pub scenarios: usize,
    /// Its penalty, averaged over all the scenarios.
    pub mean_cost: f64,
}

/// The statistics of a subsystem or of the whole system.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Area {
    /// The subsystem; empty for the whole system.
    pub name: String,
    /// For each year, the share of scenarios with any deficit in it.
    pub deficit_risk: Vec<f64>,
    /// For each year, the mean unserved energy, MWh.
    pub expected_unserved_mwh: Vec<f64>,
    /// Money of each month per MWh.
    pub marginal_cost: Fan,
    /// At the end of each month, MW-months.
    pub stored_energy: Fan,
    /// The same with every lake full.
    pub max_stored_energy: Vec<f64>,
    /// Thermal generation, MW.
    pub thermal: Fan,
    /// Stored energy as NEWAVE counts it, MW-months. This and the fields below are empty where they
    /// are not known, as in a study stored by an earlier release.
    #[serde(default)]
    pub ear: Fan,
    /// The same with every lake full.
    #[serde(default)]
    pub max_ear: Vec<f64>,
    /// Natural inflow energy, MW-months.
    #[serde(default)]
    pub ena: Fan,
    /// Its long-term mean.
    #[serde(default)]
    pub ena_mlt: Vec<f64>,
    /// Each load block's name and mean marginal cost by month.
    #[serde(default)]
    pub block_marginal_cost: Vec<(String, Vec<f64>)>,
    /// For reports: in each of those blocks, the mean MW of demand, hydro and thermal generation, net
    /// import, deficit and surplus, over the scenarios and the months.
    #[doc(hidden)]
    #[serde(default)]
    pub block_supply: Vec<[f64; 6]>,
}
