//! Work that is too slow for a frame.

use std::{
    io,
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, AtomicU32, Ordering},
    },
};

use parking_lot::{Condvar, Mutex};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{
    stream::cores,
    voxel::{Cancelled, Progress},
};

/// Where queued tasks take turns. It is apart from the streamer's pool, so that a map does not wait for a whole view.
static QUEUE: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    ThreadPoolBuilder::new().num_threads(cores().div_ceil(4)).thread_name(|_| "queued task".into()).build().ok()
});

/// One thread for each kind of routine work, so that none waits: flow, animals, the survey, and watching packs. A new
/// thread for each task would make its buffers anew, and scatter what it caches over heaps that nobody tidies.
static ROUTINE: LazyLock<Option<ThreadPool>> =
    LazyLock::new(|| ThreadPoolBuilder::new().num_threads(4).thread_name(|_| "routine task".into()).build().ok());

/// Why a task gave no result.
#[derive(Debug, thiserror::Error)]
pub enum TaskError {
    #[error("it was cancelled")]
    Cancelled,
    #[error("a fault in Orogen; please report it")]
    Panicked,
    #[error("cannot start a thread: {0}")]
    NoThread(io::Error),
}

/// A result that another thread is working out. The default is no task. Dropping a task cancels it.
pub struct BackgroundTask<T>(Option<Arc<SharedWithWorker<T>>>);

struct SharedWithWorker<T> {
    result: Mutex<Option<Result<T, TaskError>>>,
    ended: Condvar,
    /// The share of the work that is done, as the bits of an `f32`.
    done: AtomicU32,
    cancelled: AtomicBool,
}

impl<T: Send + 'static> BackgroundTask<T> {
    /// Starts the work at once. This is for what the player is waiting for.
    pub fn start(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self::start_with_progress(|_| work())
    }

    /// Like [`Self::start`], for work that reports the share of it that is done. Once the task is cancelled, each
    /// report answers [`Cancelled`]. The work must then return, and what it returns is dropped.
    pub fn start_with_progress(work: impl FnOnce(Progress<'_>) -> T + Send + 'static) -> Self {
        let shared = SharedWithWorker::new();
        let worker = shared.clone();
        if let Err(error) = std::thread::Builder::new().spawn(move || worker.run(work)) {
            shared.end(Err(TaskError::NoThread(error)));
        }
        Self(Some(shared))
    }

    /// Has the work wait its turn on a quarter of the cores. This is for what is asked for in bulk, like a map's tiles.
    pub fn queue(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self::start_in(QUEUE.as_ref(), work)
    }

    /// Starts the work at once, on a thread that is kept. This is for what comes round several times a second.
    pub fn routine(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self::start_in(ROUTINE.as_ref(), work)
    }

    fn start_in(pool: Option<&ThreadPool>, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let Some(pool) = pool else { return Self::start(work) };
        let shared = SharedWithWorker::new();
        let worker = shared.clone();
        pool.spawn_fifo(move || worker.run(|_| work()));
        Self(Some(shared))
    }
}

impl<T> BackgroundTask<T> {
    /// Whether there is a result still to be taken, now or later.
    pub fn is_running(&self) -> bool {
        self.0.is_some()
    }

    /// Gives the result once, when it is there.
    pub fn poll(&mut self) -> Option<Result<T, TaskError>> {
        let result = self.0.as_ref()?.result.lock().take()?;
        self.0 = None;
        Some(result)
    }

    /// Blocks until the work has ended. Without a task, it gives nothing.
    pub fn wait(&mut self) -> Option<Result<T, TaskError>> {
        let shared = self.0.take()?;
        let mut result = shared.result.lock();
        shared.ended.wait_while(&mut result, |result| result.is_none());
        result.take()
    }

    /// The greatest share of the work that has been reported as done, from 0 to 1.
    pub fn progress(&self) -> f32 {
        self.0.as_ref().map_or(0.0, |shared| f32::from_bits(shared.done.load(Ordering::Relaxed)))
    }

    /// Work that has not begun is skipped, and work that reports its progress stops at its next report. Any other runs
    /// to its end.
    pub fn cancel(&self) {
        if let Some(shared) = &self.0 {
            shared.cancelled.store(true, Ordering::Relaxed);
        }
    }
}

impl<T, E: From<TaskError>> BackgroundTask<Result<T, E>> {
    /// Like [`Self::poll`], with the task's own failure as one more error of the work.
    pub fn poll_flattened(&mut self) -> Option<Result<T, E>> {
        Some(self.poll()?.unwrap_or_else(|error| Err(error.into())))
    }
}

impl<T> Default for BackgroundTask<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Drop for BackgroundTask<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl<T: Send> SharedWithWorker<T> {
    fn new() -> Arc<Self> {
        Arc::new(Self { result: Mutex::new(None), ended: Condvar::new(), done: 0.into(), cancelled: false.into() })
    }

    fn run(&self, work: impl FnOnce(Progress<'_>) -> T) {
        // Work that ends without having heard of the cancelling has taken effect, so its result counts.
        let was_told_to_stop = AtomicBool::new(false);
        let report = |share: f64| {
            // The bits of floats that are not negative are in the order of their values.
            self.done.fetch_max((share as f32).to_bits(), Ordering::Relaxed);
            if self.cancelled.load(Ordering::Relaxed) {
                was_told_to_stop.store(true, Ordering::Relaxed);
                return Err(Cancelled);
            }
            Ok(())
        };
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| report(0.0).map(|()| work(&report))));
        self.end(match outcome {
            Ok(Ok(result)) if !was_told_to_stop.into_inner() => Ok(result),
            Ok(_) => Err(TaskError::Cancelled),
            Err(_) => Err(TaskError::Panicked),
        });
    }

    fn end(&self, result: Result<T, TaskError>) {
        *self.result.lock() = Some(result);
        self.ended.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn a_result_is_given_once_and_a_panic_is_an_error_however_the_task_began() {
        for mut task in [BackgroundTask::start(|| 7), BackgroundTask::queue(|| 7), BackgroundTask::routine(|| 7)] {
            let result = std::iter::repeat_with(|| task.poll()).flatten().next();
            assert!(matches!(result, Some(Ok(7))) && !task.is_running() && task.poll().is_none());
        }
        let fault = || -> u8 { panic!("as a fault would") };
        for mut task in [BackgroundTask::start(fault), BackgroundTask::queue(fault), BackgroundTask::routine(fault)] {
            assert!(matches!(task.wait(), Some(Err(TaskError::Panicked))));
        }
    }

    #[test]
    fn a_cancelled_task_stops_at_its_next_report() {
        let (go_on, wait) = mpsc::channel::<()>();
        let mut task = BackgroundTask::start_with_progress(move |progress| {
            progress(0.5)?;
            _ = wait.recv();
            progress(0.6)
        });
        while task.progress() != 0.5 {
            std::thread::yield_now();
        }
        task.cancel();
        drop(go_on);
        assert!(matches!(task.wait(), Some(Err(TaskError::Cancelled))));
    }

    #[test]
    fn a_queued_task_that_is_dropped_before_its_turn_never_runs() {
        let gate = Arc::new(Mutex::new(()));
        let shut = gate.lock();
        let block = |gate: Arc<Mutex<()>>| BackgroundTask::queue(move || drop(gate.lock()));
        let _ahead: Vec<_> = std::iter::repeat_n(gate.clone(), cores()).map(block).collect();
        let (ran, heard) = mpsc::channel();
        drop(BackgroundTask::queue(move || ran.send(())));
        drop(shut);
        assert!(heard.recv().is_err());
    }
}
