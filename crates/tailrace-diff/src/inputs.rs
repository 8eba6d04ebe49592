//! What differed in the inputs of two runs, and what their comparison cannot say.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde_json::Value;

use crate::folder::{Folder, Tables};
use crate::record::{Digest, Record};
use crate::{Difference, Kind, Note, Side};

/// The keys of a summary, beside `options`, that are choices and not results.
const CHOICES: [&str; 13] = [
    "inflow_start",
    "policy",
    "scenarios",
    "seed",
    "risk",
    "order",
    "openings",
    "trend_months",
    "post_study_years",
    "synthetic",
    "hedging",
    "blocks",
    "tailrace_version",
];

type Settings = BTreeMap<String, String>;

/// Adds `value`, or each of its fields. What is off is left out, as an earlier release leaves it.
fn flatten(key: &str, value: &Value, settings: &mut Settings) {
    let text = match value {
        Value::Object(fields) => {
            let inner = |(name, value)| flatten(&format!("{key}.{name}"), value, settings);
            return fields.iter().for_each(inner);
        }
        // A list here is a result, such as a study's `risk`.
        Value::Null | Value::Bool(false) | Value::Array(_) => return,
        Value::String(text) => text.clone(),
        Value::Number(_) | Value::Bool(true) => value.to_string().trim_end_matches(".0").to_owned(),
    };
    settings.insert(key.to_owned(), text);
}

fn settings(folder: &Folder, with_case: bool) -> Settings {
    let (summary, mut settings) = (&folder.summary, Settings::new());
    for (key, value) in folder.record.iter().filter(|_| with_case).flat_map(|it| &it.settings) {
        // The summary has these as they were run, whatever the case said.
        if !["months", "inflow_start", "post_study_years"].contains(&&key[..]) {
            flatten(key, &serde_json::json!(value), &mut settings);
        }
    }
    if folder.kind == Kind::Plan {
        settings.retain(|key, _| !key.starts_with("risk."));
    }
    let options = summary["options"].as_object().into_iter().flatten();
    for (key, value) in options.filter(|(key, _)| !["months", "inflow_start"].contains(&&key[..])) {
        flatten(key, value, &mut settings);
    }
    CHOICES.into_iter().for_each(|key| flatten(key, &summary[key], &mut settings));
    flatten("priced", &summary["prices"].is_object().into(), &mut settings);
    settings
}

fn what_ifs(folders: &[Folder; 2]) -> Vec<Difference> {
    let [mut a, mut b] = folders.each_ref().map(|folder| folder.run().what_ifs);
    // One of B's cancels one of A's: a what-if given twice is applied twice.
    a.retain(|text| b.iter().position(|other| other == text).map(|at| b.remove(at)).is_none());
    let own = |(side, texts): (Side, Vec<String>)| {
        texts.into_iter().map(move |text| Difference::WhatIf { side, text })
    };
    Side::BOTH.into_iter().zip([a, b]).flat_map(own).collect()
}

/// The names whose checksums differ, and whether one side lacks any of them.
fn unequal(sums: [&[(String, u32)]; 2]) -> (Vec<String>, bool) {
    let [a, b] = sums.map(|sums| HashMap::<_, _>::from_iter(sums.iter().map(|(k, sum)| (k, sum))));
    let only_in_b = sums[1].iter().filter(|(name, _)| !a.contains_key(name));
    let names = sums[0].iter().chain(only_in_b).map(|sum| &sum.0);
    let names = Vec::from_iter(names.filter(|name| a.get(name) != b.get(name)).cloned());
    let lacking = names.iter().any(|name| !a.contains_key(name) || !b.contains_key(name));
    (names, lacking)
}

fn case_tables(records: [&Record; 2]) -> Vec<Difference> {
    let absent = Digest::default();
    let difference = |name: &String| {
        let [a, b] = records.map(|record| record.tables.get(name).unwrap_or(&absent));
        let (rows, came_or_went) = unequal([&a.rows, &b.rows]);
        let (mut columns, _) = unequal([&a.columns, &b.columns]);
        // A row that comes or goes is in every column.
        if came_or_went && name != "changes" {
            columns.clear();
        }
        (a != b).then(|| Difference::Table { name: name.clone(), columns, rows })
    };
    let names = BTreeSet::from_iter(records.iter().flat_map(|record| record.tables.keys()));
    names.into_iter().filter_map(difference).collect()
}

fn inflows_differ([a, b]: &[Tables; 2]) -> bool {
    a.hydro.names().any(|name| {
        let [a, b] = [a, b].map(|run| run.hydro.get(name, "incremental_inflow").unwrap_or(&[]));
        a.iter().zip(b).any(|(a, b)| (a - b).abs() > 1e-9 * (1.0 + a.abs()))
    })
}

pub(crate) fn differences(folders: &[Folder; 2], tables: &[Tables; 2]) -> Vec<Difference> {
    let records = folders[0].record.as_ref().zip(folders[1].record.as_ref());
    let mut all = what_ifs(folders);
    let [a, b] = folders.each_ref().map(|folder| settings(folder, records.is_some()));
    let keys = BTreeSet::from_iter(a.keys().chain(b.keys()));
    all.extend(keys.into_iter().filter(|key| a.get(*key) != b.get(*key)).map(|key| {
        Difference::Setting { name: key.clone(), a: a.get(key).cloned(), b: b.get(key).cloned() }
    }));
    all.extend(records.into_iter().flat_map(|records| case_tables(records.into())));
    // Means over other scenarios differ anyway, and a note says so.
    if tables[0].solved == tables[1].solved && inflows_differ(tables) {
        all.push(Difference::Inflows);
    }
    all
}

pub(crate) fn notes(folders: &[Folder; 2], tables: &[Tables; 2]) -> Vec<Note> {
    let mut notes = Vec::new();
    for (side, folder) in Side::BOTH.into_iter().zip(folders) {
        notes.extend((folder.summary["status"] != "optimal").then_some(Note::NotOptimal(side)));
        notes.extend(folder.record.is_none().then_some(Note::NoRecord(side)));
    }
    let [a, b] = folders.each_ref().map(|folder| &folder.summary["post_study_years"]);
    notes.extend((folders[0].kind == Kind::Plan && a != b).then_some(Note::OtherPostStudy));
    notes.extend((tables[0].solved != tables[1].solved).then_some(Note::OtherScenarios));
    notes
}
