//! Work on each scenario, shared among threads.

use std::sync::Mutex;
use std::thread;

use tailrace_ipm::Workspace;

/// A workspace for each thread.
pub(super) struct Threads(Vec<Workspace>);

impl Threads {
    pub fn new(count: usize) -> Self {
        Self((0..count.clamp(1, 1024)).map(|_| Workspace::default()).collect())
    }

    /// `work` of each item, in the items' order. Threads take the next item as they come free.
    pub fn map<I: IntoIterator<IntoIter: ExactSizeIterator + Send>, R: Send>(
        &mut self,
        items: I,
        work: impl Fn(I::Item, &mut Workspace) -> R + Sync,
    ) -> Vec<R> {
        let items = items.into_iter();
        let count = items.len();
        let queue = Mutex::new(items.enumerate());
        let drain = |workspace: &mut Workspace| {
            let next = || queue.lock().expect("taking an item does not panic").next();
            let done = std::iter::from_fn(next).map(|(index, item)| (index, work(item, workspace)));
            done.collect::<Vec<_>>()
        };
        let (own, others) = self.0.split_first_mut().expect("there is at least one");
        let mut results = thread::scope(|scope| {
            // The threads that the system does allow will do the work.
            let spawn =
                |workspace| thread::Builder::new().spawn_scoped(scope, || drain(workspace)).ok();
            let helpers: Vec<_> =
                others.iter_mut().take(count.saturating_sub(1)).map_while(spawn).collect();
            let mut results = drain(own);
            for helper in helpers {
                results
                    .extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.sort_unstable_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
