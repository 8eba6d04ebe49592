//! A study's scenarios on this machine's threads.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::campaign::Campaign;
use super::worker::Worker;
use crate::progress::Progress;
use crate::{Error, Fault};

/// The longest that the observer waits to be called.
const HEARTBEAT: Duration = Duration::from_millis(100);

/// The scenarios that no thread has taken yet.
struct Queue {
    pending: Vec<usize>,
    next: AtomicUsize,
    stopped: AtomicBool,
}

impl Campaign {
    /// Runs and records every pending scenario. `observe` is called on the calling thread: at the
    /// start, as scenarios end, and at least ten times a second. If it breaks, the run ends in
    /// [`Error::Cancelled`], keeping the scenarios that had ended.
    pub fn run(&self, mut observe: impl FnMut(Progress) -> ControlFlow<()>) -> Result<(), Error> {
        if observe(self.progress()).is_break() {
            return Err(Error::Cancelled);
        }
        let queue = Queue {
            pending: self.pending(),
            next: AtomicUsize::new(0),
            stopped: AtomicBool::new(false),
        };
        let threads = (self.options.threads).or_else(|| thread::available_parallelism().ok());
        let threads = threads.map_or(1, NonZeroUsize::get).min(queue.pending.len());
        thread::scope(|scope| {
            let (sender, ended) = mpsc::channel();
            for started in 0..threads {
                let (sender, queue) = (sender.clone(), &queue);
                match thread::Builder::new().spawn_scoped(scope, move || self.work(queue, &sender))
                {
                    Err(error) if started == 0 => {
                        let message = format!("cannot start a thread: {error}");
                        return Err(Fault::new("", message).into());
                    }
                    // The threads that the system does allow will do the work.
                    Err(_) => break,
                    Ok(_) => {}
                }
            }
            drop(sender);
            let error = loop {
                match ended.recv_timeout(HEARTBEAT) {
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                    Ok(Err(error)) => break error,
                    _ if observe(self.progress()).is_break() => break Error::Cancelled,
                    _ => {}
                }
            };
            queue.stopped.store(true, Relaxed);
            Err(error)
        })
    }

    fn work(&self, queue: &Queue, ended: &Sender<Result<(), Error>>) {
        let mut worker = Worker::default();
        let proceed = || match queue.stopped.load(Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        while proceed().is_continue()
            && let Some(&index) = queue.pending.get(queue.next.fetch_add(1, Relaxed))
        {
            let outcome = (self.scenario(index))
                .and_then(|scenario| worker.run(&self.case, &self.options, &scenario, proceed));
            // Recording formats the rows, which is why it happens here and not in the caller.
            if ended.send(outcome.and_then(|one| self.record(&one))).is_err() {
                return;
            }
        }
    }
}
