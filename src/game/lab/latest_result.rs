//! Background work that keeps up with a changing input.

use crate::game::app::BackgroundTask;

/// Follows an input that may change faster than the work can: one task runs at a time, always for the newest input.
pub struct LatestResult<K, T> {
    input: Option<K>,
    task: BackgroundTask<T>,
}

impl<K, T> Default for LatestResult<K, T> {
    fn default() -> Self {
        Self { input: None, task: BackgroundTask::default() }
    }
}

impl<K: PartialEq, T: Send + 'static> LatestResult<K, T> {
    pub fn is_busy(&self) -> bool {
        self.task.is_running()
    }

    /// Gives a result when one has come in. `start` is called only if there is new work to do.
    pub fn follow(&mut self, input: K, start: impl FnOnce() -> BackgroundTask<T>) -> Option<T> {
        let result = self.task.poll().and_then(Result::ok);
        if !self.task.is_running() && self.input.as_ref() != Some(&input) {
            self.input = Some(input);
            self.task = start();
        }
        result
    }
}
