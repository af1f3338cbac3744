//! Work that the panel must not wait for.

use std::sync::{Arc, LazyLock};

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::stream::cores;

/// Apart from the streamer's, so that a map does not queue behind a whole view.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let threads = cores().div_ceil(4);
    // The panic has been printed by then; without a handler it would also end the game.
    ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "lab".into()).panic_handler(drop).build().ok()
});

/// A result on its way. Dropped before its turn comes, the work is not done.
pub struct Job<T>(Arc<Mutex<Option<T>>>);

impl<T: Send + 'static> Job<T> {
    pub fn spawn(work: impl FnOnce() -> T + Send + 'static) -> Self {
        let job = Self(Arc::default());
        let slot = job.0.clone();
        let run = move || {
            if Arc::strong_count(&slot) > 1 {
                let result = work();
                *slot.lock() = Some(result);
            }
        };
        match &*POOL {
            Some(pool) => pool.spawn_fifo(run),
            None => run(),
        }
        job
    }

    pub fn is_over(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }

    /// Its result, once. Work that panicked is over without one.
    pub fn take(&self) -> Option<T> {
        self.0.lock().take()
    }
}

/// Follows an input that may change faster than the work can: one job runs at a time, always for the newest input.
pub struct Follower<K, T> {
    input: Option<K>,
    job: Option<Job<T>>,
}

impl<K, T> Default for Follower<K, T> {
    fn default() -> Self {
        Self { input: None, job: None }
    }
}

impl<K: PartialEq, T: Send + 'static> Follower<K, T> {
    /// Gives a result when one has come in. `start` is called only if there is new work to do.
    pub fn follow(&mut self, input: K, start: impl FnOnce() -> Job<T>) -> Option<T> {
        let result = self.job.take_if(|job| job.is_over()).and_then(|job| job.take());
        if self.job.is_none() && self.input.as_ref() != Some(&input) {
            (self.input, self.job) = (Some(input), Some(start()));
        }
        result
    }
}
