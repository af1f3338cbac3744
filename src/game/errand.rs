//! A piece of work that is too slow for a frame.

use std::thread::JoinHandle;

/// Runs on a thread of its own. Dropping it only discards the result.
pub struct Errand<T>(Option<Result<JoinHandle<Result<T, String>>, String>>);

impl<T: Send + 'static> Errand<T> {
    pub fn start(work: impl FnOnce() -> Result<T, String> + Send + 'static) -> Self {
        Self(Some(std::thread::Builder::new().spawn(work).map_err(|error| format!("cannot start a thread: {error}"))))
    }

    pub fn is_running(&self) -> bool {
        self.0.is_some()
    }

    /// Gives the result once, when it is there.
    pub fn poll(&mut self) -> Option<Result<T, String>> {
        let thread = self.0.take_if(|thread| thread.as_ref().map_or(true, JoinHandle::is_finished))?;
        Some(thread.and_then(|thread| thread.join().map_err(|_| "a fault in Orogen; please report it".to_owned())?))
    }
}

/// No errand.
impl<T> Default for Errand<T> {
    fn default() -> Self {
        Self(None)
    }
}
