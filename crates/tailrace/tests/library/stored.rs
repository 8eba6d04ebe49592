use serde_json::Value;
use tailrace::{Options, reopen, store};

use crate::{FORMAT_1, solution};

/// Whether `new` has all that `old` has; it may have gained fields.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(_), Value::Object(old)) => old.iter().all(|(key, v)| keeps(&new[key], v)),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn a_solution_of_format_1_opens_whole() {
    let parse = |text: &str| serde_json::from_str::<Value>(text).unwrap()["solution"].take();
    assert!(keeps(&parse(&store(&solution())), &parse(FORMAT_1)));
}

#[test]
fn a_solved_case_reopens_exactly() {
    let solved = tailrace::solve(&tailrace::example(), &Options::default()).unwrap();
    assert!(reopen(&store(&solved)).unwrap() == solved);
}

#[test]
fn newer_or_damaged_text_is_refused() {
    let error = |text: &str| reopen(text).unwrap_err().to_string();
    assert!(error(r#"{"format":99,"solution":"unknown"}"#).contains("format 99"));
    assert!(error(&FORMAT_1[..300]).contains("damaged"));
    assert!(error(&FORMAT_1.replace("[-1.0,1.0]", "[1.0]")).contains("one value a month"));
}
