//! Ctrl-C while files are written. At any other time nothing is half done, and it ends the process
//! at once.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// Runs `write`, which may ask whether to go on. After a signal the process ends only once `write`
/// has finished or cleared up; a second signal does not wait.
pub fn shielded<T>(write: impl FnOnce(&dyn Fn() -> ControlFlow<()>) -> T) -> T {
    let signals = [SIGINT, SIGTERM].map(|signal| (signal, Arc::new(AtomicBool::new(false))));
    for (signal, seen) in &signals {
        // Without a handler the signal still ends the process, and no result is ever half in place.
        let _ = flag::register_conditional_default(*signal, Arc::clone(seen));
        let _ = flag::register(*signal, Arc::clone(seen));
    }
    let outcome = write(&|| match signals.iter().any(|(_, seen)| seen.load(SeqCst)) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    for (signal, seen) in &signals {
        if seen.swap(true, SeqCst) {
            let _ = low_level::emulate_default_handler(*signal);
        }
    }
    outcome
}
