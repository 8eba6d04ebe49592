//! From the deck's terms to the tables of a case.

mod changes;
mod constraints;
mod context;
mod demand;
mod grid;
mod hydro;
mod inflows;
mod losses;
mod prices;
mod rees;
mod tailrace;
mod terms;
mod thermal;

use tailrace_case::{CaseData, ChangeTable};

use self::changes::{Changes, tidy};
use self::context::Context;
use crate::DeckOptions;
use crate::files::Contents;
use crate::files::plant::{HM3_PER_FLOW_HOUR, HM3_PER_FLOW_MONTH};
use crate::notes::Notes;

/// The tables that mean what `deck` says.
pub(crate) fn case_data(deck: &Contents, options: &DeckOptions, notes: &Notes) -> CaseData {
    let context = Context::new(deck, notes);
    let (general, start) = (&deck.general, context.study.start);
    let name = match general.title.as_str() {
        "" => format!("NEWAVE deck of {start}"),
        title => title.to_owned(),
    };
    let mut data = CaseData::new(name, start, context.study.months);
    data.settings.source = "Converted from a NEWAVE deck.".to_owned();
    data.settings.annual_discount_rate = tidy(general.discount_rate / 100.0);
    data.settings.hours_per_month = Some(HM3_PER_FLOW_MONTH / HM3_PER_FLOW_HOUR);
    data.settings.post_study_years = general.post_study_years;
    let (study, months_of_data) = (context.study, context.months_of_demand());
    let mut changes = Changes { study, months_of_data, rows: Vec::new() };
    context.add_subsystems(&mut data);
    context.add_demand(months_of_data, &mut data);
    context.add_lines(&mut data, &mut changes);
    context.add_thermal(&mut data, &mut changes);
    context.add_inflows(&mut data);
    let limits = context.add_hydro(&mut data, &mut changes);
    let curves = context.add_tailraces(&mut data);
    context.add_prices(&limits, &mut data, &mut changes);
    context.add_final_storage(options, &limits, &curves, &mut data, &mut changes);
    context.add_constraints(&mut data, &mut changes);
    context.add_rees(&mut data);
    context.note_losses();
    let risks = &deck.risks;
    let (alphas, lambdas) = risks.iter().map(|risk| (risk.alpha, risk.lambda)).unzip();
    let shares: [(_, Vec<f64>); 2] = [("alpha", alphas), ("lambda", lambdas)];
    for (field, values) in shares {
        changes.set((ChangeTable::Risk, ""), &mut data.settings.risk, field, &values);
    }
    data.changes = changes.rows;
    data
}
