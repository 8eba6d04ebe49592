//! What results say of their case besides its figures.

use crate::Case;

/// The symbol of the case's money, if it is known: a deck's is R$.
#[doc(hidden)]
pub fn currency(case: &Case) -> Option<String> {
    case.data().settings.source.contains("NEWAVE deck").then(|| "R$".to_owned())
}

/// The case's warnings, such as what it lacks of its deck, which every result carries.
#[doc(hidden)]
pub fn warnings(case: &Case) -> Vec<String> {
    case.warnings().iter().map(ToString::to_string).collect()
}

/// The subsystems that only pass power on: they have no plant and never any demand, so nobody
/// pays their price.
#[doc(hidden)]
pub fn transit_nodes(case: &Case) -> Vec<String> {
    let data = case.data();
    let hydro = data.hydro.iter().map(|row| &row.subsystem);
    let with_plants = Vec::from_iter(hydro.chain(data.thermal.iter().map(|row| &row.subsystem)));
    let idle = data.demand.columns.iter().filter(|(name, demand)| {
        !with_plants.contains(&name) && !demand.iter().any(|value| value.abs() > 0.0)
    });
    let names = Vec::from_iter(idle.map(|column| column.0.clone()));
    if names.len() < data.subsystems.len() { names } else { Vec::new() }
}
