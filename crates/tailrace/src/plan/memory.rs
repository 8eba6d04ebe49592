//! Refusing a plan that would not fit in memory, since the system would kill it without a word.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};
use tailrace_case::Horizon;
use tailrace_dispatch::hedge_memory;

use crate::Fault;

/// The bytes that this process may still take, if the system tells.
pub(super) fn available() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let group = sysinfo::get_current_pid().ok().and_then(|pid| {
        let (this, nothing) = ([pid], ProcessRefreshKind::nothing().without_tasks());
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&this), false, nothing);
        system.process(pid)?.cgroup_limits()
    });
    // A group's own count of free memory leaves out its cache of files, which gives way.
    let group = group.map(|limits| limits.total_memory.saturating_sub(limits.rss));
    machine.into_iter().chain(group).min()
}

/// Refuses `scenarios` like `horizon` if they need more than `available` bytes.
pub(super) fn check(
    horizon: &Horizon,
    scenarios: usize,
    available: Option<u64>,
) -> Result<(), Fault> {
    let needed = hedge_memory(horizon, scenarios);
    let Some(available) = available.filter(|&available| needed > available) else {
        return Ok(());
    };
    let counts = Vec::from_iter(1..scenarios);
    let remedy = match counts.partition_point(|&count| hedge_memory(horizon, count) <= available) {
        0 => String::new(),
        fitting => format!("at most {fitting} scenarios, or "),
    };
    let gigabytes = |bytes: u64| bytes as f64 / 1e9;
    let message = format!(
        "{scenarios} scenarios of {} months need about {:.1} GB of memory, and {:.1} GB is \
         available; use {remedy}fewer --months or --post-years",
        horizon.months,
        gigabytes(needed),
        gigabytes(available)
    );
    Err(Fault::new("", message))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plan_too_large_is_told_how_many_scenarios_fit() {
        let horizon = crate::example().horizon(None, None).unwrap();
        let room = Some(hedge_memory(&horizon, 256));
        assert_eq!(check(&horizon, 256, room), Ok(()));
        assert_eq!(check(&horizon, 9000, None), Ok(()));
        let message = check(&horizon, 9000, room).unwrap_err().message;
        assert!(message.starts_with("9000 scenarios of 60 months"), "{message}");
        assert!(message.contains("at most 256 scenarios"), "{message}");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn the_system_tells_what_is_available() {
        assert!(available().is_some_and(|bytes| bytes > 1 << 20));
    }
}
