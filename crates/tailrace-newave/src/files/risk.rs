//! `cvar.dat`: the aversion to risk, in percent.

use tailrace_case::{Fault, Risk};

use super::general::{Aversion, General};
use crate::calendar::YearRow;
use crate::notes::NoteKind;
use crate::text::{Line, Text};

const fn percents(what: &'static str) -> YearRow {
    YearRow { january: 8..=12, step: 7, what, range: 0.0..=100.0, dense: true }
}

fn risk(line: &Line, alpha: f64, lambda: f64, when: &str) -> Result<Risk, Fault> {
    if alpha > 0.0 && alpha < 1.0 && lambda <= 1.0 {
        line.note(NoteKind::Suspect, "alpha and lambda are below 1%; this file takes 15% as 15.0");
    }
    match (alpha, lambda) {
        (0.0, 0.0) => Ok(Risk::NEUTRAL),
        (0.0, _) => {
            Err(line.fault(format!("alpha is 0{when}; it must be above 0 and at most 100")))
        }
        _ => Ok(Risk { alpha: alpha / 100.0, lambda: lambda / 100.0 }),
    }
}

/// By month, the post-study year included.
pub(crate) fn risks(text: &Text, general: &General) -> Result<Vec<Risk>, Fault> {
    let study = &general.study;
    let mut lines = text.after(2)?;
    let pair = lines.expect("alpha and lambda")?;
    if general.aversion == Aversion::Constant {
        let alpha = pair.required(8..=12, "alpha", 0.0..=100.0)?;
        let lambda = pair.required(15..=19, "lambda", 0.0..=100.0)?;
        return Ok(vec![risk(&pair, alpha, lambda, "")?; study.with_post_year()]);
    }
    let mut table = |what| {
        let title = lines.expect("a header line")?;
        lines.headers(1)?;
        Ok::<_, Fault>((title, percents(what).read(&title, &mut lines, study)?))
    };
    let ((title, alphas), (_, lambdas)) = (table("alpha")?, table("lambda")?);
    let of_month = |t| risk(&title, alphas[t], lambdas[t], &format!(" in {}", study.start + t));
    (0..study.with_post_year()).map(of_month).collect()
}
