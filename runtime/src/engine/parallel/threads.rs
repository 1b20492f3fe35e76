//! The threads that a run may use.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Options;
use crate::engine::Values;

/// The threads of one run, which start when they are first needed.
#[derive(Debug, Default)]
pub(in crate::engine) struct Threads {
    /// `Some(None)` stands for the caller's own pool.
    pool: Option<Option<ThreadPool>>,
}

impl Threads {
    /// How many threads there are. `wanted` is 0 for as many as the caller's pool has.
    pub(super) fn count(&mut self, wanted: usize) -> usize {
        let build = || {
            (wanted > 1)
                .then(|| ThreadPoolBuilder::new().num_threads(wanted).build().ok())
                .flatten()
        };
        match self.pool.get_or_insert_with(build) {
            Some(pool) => pool.current_num_threads(),
            None if wanted == 0 => rayon::current_num_threads(),
            None => 1,
        }
    }

    pub(super) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.pool {
            Some(Some(pool)) => pool.install(work),
            _ => work(),
        }
    }
}

/// The options for a run that holds a lock, which jobs of the caller's pool may want too.
///
/// A worker that waits for other threads runs further jobs meanwhile, and would block on its own
/// lock, so it works alone. Any other caller gets a new pool, whose threads cannot be blocked.
pub(crate) fn under_lock(values: &dyn Values, options: &Options) -> Options {
    let threads = match options.threads {
        _ if values.shared().is_none() || rayon::current_thread_index().is_some() => 1,
        0 => rayon::current_num_threads(),
        wanted => wanted,
    };
    options.clone().threads(threads)
}
