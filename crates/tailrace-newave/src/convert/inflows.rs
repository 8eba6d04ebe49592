//! The record of inflows, and the recent past.

use tailrace_case::{CaseData, Month};

use super::context::Context;
use crate::notes::count;

impl Context<'_> {
    pub(super) fn add_inflows(&self, data: &mut CaseData) {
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
