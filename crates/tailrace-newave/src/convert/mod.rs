//! From the deck's terms to the tables of a case.

mod constraints;
mod flows;
mod grid;
mod hydro;
mod losses;
mod prices;
mod tailrace;
mod thermal;

use std::collections::HashSet;

use tailrace_case::{CaseData, Change, ChangeTable, Fields, Month};

use crate::DeckOptions;
use crate::calendar::Study;
use crate::files::Contents;
use crate::files::index::Role;
use crate::notes::{Notes, count};
use crate::plant::{HM3_PER_FLOW_HOUR, HM3_PER_FLOW_MONTH, Plant};

/// Rounds away the noise of arithmetic, so that equal months compare equal and files stay legible.
fn tidy(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

/// The dated changes of the case being built.
struct Changes {
    study: Study,
    /// The months that the case takes as they stand; later ones repeat the year before.
    months_of_data: usize,
    rows: Vec<Change>,
}

impl Changes {
    /// Gives `field` of `row` the first month's value, and adds a change for each run of months that
    /// differs from it. Values past the study get one only where the case would not give them anyway.
    fn set<R: Fields<Value = f64>>(
        &mut self,
        (table, name): (ChangeTable, &str),
        row: &mut R,
        field: &str,
        values: &[f64],
    ) {
        let values: Vec<f64> = values.iter().copied().map(tidy).collect();
        let mut cells = R::FIELDS.iter().zip(row.values_mut());
        let cell = cells.find(|(known, _)| known.name == field);
        *cell.expect("the field is one of this table's").1 = values[0];
        let (Study { start, months, .. }, mut first) = (self.study, 0);
        let implied = |t: usize| match t {
            _ if t < months => values[0],
            _ if t < self.months_of_data => values[months - 1],
            _ => values[t.checked_sub(12).unwrap_or(t - 1)],
        };
        let (studied, added) = values.split_at(months);
        for run in studied.chunk_by(|a, b| a == b).chain(added.chunk_by(|a, b| a == b)) {
            let end = first + run.len();
            if (first..end).any(|t| values[t] != implied(t)) {
                let last = (end != months).then(|| start + (end - 1));
                self.rows.push(Change::new(table, name, field, (start + first, last), run[0]));
            }
            first = end;
        }
    }
}

/// A name for each row of a table. A case knows rows by name alone, so a name that is blank or taken
/// gains the code.
fn unique_names<'a>(
    rows: impl Iterator<Item = (usize, &'a str)>,
    file: &str,
    notes: &Notes,
) -> Vec<String> {
    // `month` heads the first column of the series.
    let mut taken = HashSet::from([String::new(), "month".to_owned()]);
    let unique = |(code, given): (usize, &str)| {
        let mut name = given.to_owned();
        while !taken.insert(name.to_lowercase()) {
            name = format!("{name} ({code})").trim_start().to_owned();
        }
        if name != given {
            notes
                .adjusted(file, format!("`{given}` is named `{name}`, to tell it from the others"));
        }
        name
    };
    rows.map(unique).collect()
}

/// What every table is built from.
struct Context<'a> {
    deck: &'a Contents,
    study: Study,
    notes: &'a Notes,
    /// The names of the subsystems, the links and the hydro plants, in the deck's order.
    nodes: Vec<String>,
    links: Vec<String>,
    plants: Vec<String>,
}

impl<'a> Context<'a> {
    fn new(deck: &'a Contents, notes: &'a Notes) -> Self {
        let (system, sistema) = (&deck.system, deck.file(Role::Sistema));
        let nodes = system.nodes.iter().map(|node| (node.code, node.name.as_str()));
        let nodes = unique_names(nodes, sistema, notes);
        let links: Vec<String> = (system.links.iter())
            .map(|link| format!("{}-{}", nodes[link.from], nodes[link.to]))
            .collect();
        let plants = deck.plants.iter().map(|plant| (plant.code, plant.name.as_str()));
        Self {
            deck,
            study: deck.general.study,
            notes,
            links: unique_names((1..).zip(links.iter().map(String::as_str)), sistema, notes),
            nodes,
            plants: unique_names(plants, deck.file(Role::Confhd), notes),
        }
    }

    /// A value for each month of the study and of the post-study year.
    fn monthly(&self, value: impl FnMut(usize) -> f64) -> Vec<f64> {
        (0..self.study.with_post_year()).map(value).collect()
    }

    /// The plants of the case, each with its position in the deck.
    fn real_plants(&self) -> impl Iterator<Item = (usize, &'a Plant)> + use<'a> {
        let plants = self.deck.plants.iter().enumerate();
        plants.filter(|(_, plant)| plant.is_real())
    }

    /// Moves each of `values` into its month's `range`, with a note that says `what` moved, and why.
    fn confine(
        &self,
        values: &mut [f64],
        range: impl Fn(usize) -> (f64, f64),
        (role, what, why): (Role, &str, &str),
    ) {
        let (mut first, mut months, mut largest) = (None, 0, 0.0_f64);
        for (t, value) in values.iter_mut().enumerate() {
            let (low, high) = range(t);
            let confined = value.max(low).min(high);
            if t < self.study.months && tidy(confined) != tidy(*value) {
                first.get_or_insert(self.study.start + t);
                months += 1;
                largest = largest.max((confined - *value).abs());
            }
            *value = confined;
        }
        if let Some(first) = first {
            let (months, largest) = (count(months, "month"), tidy(largest));
            let message = format!("{what} is {why} in {months} from {first}, by up to {largest}");
            self.notes.adjusted(self.deck.file(role), message);
        }
    }

    fn add_inflows(&self, data: &mut CaseData) {
        let history = &self.deck.history;
        let month = |year: usize, number| Month::new(year as i32, number).expect("within `YEARS`");
        data.inflows.first = month(*history.years.start(), 1);
        for (index, _) in self.real_plants() {
            let column = (self.plants[index].clone(), history.flows[index].clone());
            data.inflows.columns.push(column);
        }
        if let Some(recent) = &self.deck.recent_inflows {
            data.recent_inflows.first = self.study.month(-12);
            let column =
                |(index, _): (usize, _)| (self.plants[index].clone(), recent[index].clone());
            data.recent_inflows.columns = self.real_plants().map(column).collect();
        }
        let last = *history.years.end();
        let first = month(last + 1 - self.study.years, self.study.start.number());
        data.settings.inflow_start = Some(first);
        let message = format!(
            "the inflows are those of {first} to {last}-12, the latest window of the history that \
             fits, unless another is asked for"
        );
        self.notes.assumed("", message);

        let mut incremental = history.flows.clone();
        for (index, plant) in self.real_plants() {
            if let Some(below) = plant.below {
                let months = incremental[below].iter_mut().zip(&history.flows[index]);
                months.for_each(|(rest, flow)| *rest -= flow);
            }
        }
        let negative = |flows: &&Vec<f64>| flows.iter().any(|&flow| flow < 0.0);
        let plants = incremental.iter().filter(negative).count();
        if plants > 0 {
            let message = format!(
                "negative incremental inflows, at {}, are kept; what the river cannot cover is \
                 priced as an unmet withdrawal",
                count(plants, "plant")
            );
            self.notes.assumed("", message);
        }
    }
}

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
    context.add_lines(&mut data, &mut changes);
    context.add_thermal(&mut data, &mut changes);
    context.add_inflows(&mut data);
    let limits = context.add_hydro(&mut data, &mut changes);
    let curves = context.add_tailraces(&mut data);
    context.add_prices(&limits, &mut data, &mut changes);
    context.add_final_storage(options, &limits, &curves, &mut data, &mut changes);
    context.add_constraints(&mut data, &mut changes);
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
