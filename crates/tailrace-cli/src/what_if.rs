//! The arguments that change a case without editing it.

use std::path::PathBuf;

use tailrace::{Case, Error, Faults, WhatIf};

use crate::terminal::{remark, say};

/// Each may be repeated.
#[derive(clap::Args)]
#[command(next_help_heading = "What if (each may be repeated)")]
pub struct WhatIfArgs {
    /// Multiply load, wind, solar, inflows or fuel, like load=1.03 or wind:NORDESTE=0.8
    #[arg(long, value_name = "WHAT[:SUBSYSTEM]=FACTOR")]
    scale: Vec<String>,
    /// Start each lake at this percentage of its useful volume; the final target stays
    #[arg(long, value_name = "[SUBSYSTEM=]PERCENT", allow_negative_numbers = true)]
    initial_storage: Vec<String>,
    /// More rows of changes.csv, applied last
    #[arg(long, value_name = "FILE")]
    changes: Vec<PathBuf>,
}

impl WhatIfArgs {
    /// `case` with these changes. Shows the warnings that they add.
    pub fn apply(&self, case: Case) -> Result<Case, Error> {
        let given = (self.scale.iter().map(|text| WhatIf::scale(text)))
            .chain(self.initial_storage.iter().map(|text| WhatIf::initial_storage(text)))
            .chain(self.changes.iter().map(|path| WhatIf::changes_file(path)));
        let (mut what_ifs, mut faults) = (Vec::new(), Vec::new());
        for one in given {
            match one {
                Ok(what_if) => what_ifs.push(what_if),
                Err(found) => faults.extend(found.0),
            }
        }
        if !faults.is_empty() {
            return Err(Faults(faults).into());
        }
        if what_ifs.is_empty() {
            return Ok(case);
        }
        let changed = case.what_if(&what_ifs)?;
        for warning in changed.warnings().iter().filter(|it| !case.warnings().contains(it)) {
            remark(format_args!("warning: {warning}"));
        }
        Ok(changed)
    }
}

/// Lists the what-ifs of a result.
pub fn show(what_ifs: &[String]) {
    for (place, what_if) in what_ifs.iter().enumerate() {
        say(format_args!("{:15}{what_if}", if place == 0 { "What if" } else { "" }));
    }
}
