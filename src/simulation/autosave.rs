//! Saving a world again and again, on a thread of its own.

use std::{
    sync::{
        Arc,
        mpsc::{self, RecvTimeoutError, Sender},
    },
    thread::JoinHandle,
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use super::Simulation;
use crate::world::SaveError;

/// An edit waits at most this long for its save to begin, and a failed save for its next try.
const PERIOD: Duration = Duration::from_secs(1);
/// A player who only walks about is saved this often.
const PLAYER_PERIOD: Duration = Duration::from_secs(10);

/// The error is shared between whoever asked for the save and the [`SaveReport`].
pub type SaveResult = Result<(), Arc<SaveError>>;

/// How the latest save went. It outlives the [`Autosave`], and so tells of the last one too.
#[derive(Clone, Default)]
pub struct SaveReport(Arc<Mutex<Option<Arc<SaveError>>>>);

impl SaveReport {
    pub fn failure(&self) -> Option<Arc<SaveError>> {
        self.0.lock().clone()
    }

    pub fn clear(&self) {
        *self.0.lock() = None;
    }
}

/// Keeps a world saved. Dropping it saves once more and closes the world, even during a panic.
pub struct Autosave {
    report: SaveReport,
    /// Each request is the place for its outcome.
    worker: Option<(Sender<Sender<SaveResult>>, JoinHandle<()>)>,
}

impl Autosave {
    pub fn start(world: Arc<Simulation>, report: SaveReport) -> Result<Self, SaveError> {
        let (requests, inbox) = mpsc::channel::<Sender<SaveResult>>();
        let latest = report.clone();
        let work = move || {
            let mut last: Option<Instant> = None;
            loop {
                let request = inbox.recv_timeout(PERIOD);
                let idle = matches!(request, Err(RecvTimeoutError::Timeout)) && !world.has_unsaved_changes();
                if idle && last.is_some_and(|last| last.elapsed() < PLAYER_PERIOD) {
                    continue;
                }
                let result = world.save().map_err(Arc::new);
                last = result.is_ok().then(Instant::now);
                *latest.0.lock() = result.clone().err();
                match request {
                    Ok(asker) => _ = asker.send(result),
                    Err(RecvTimeoutError::Disconnected) => break,
                    Err(RecvTimeoutError::Timeout) => {}
                }
            }
            if let Some(saved) = world.saved_world() {
                saved.close();
            }
        };
        let thread = std::thread::Builder::new().name("autosave".into()).spawn(work);
        let thread = thread.map_err(SaveError::NoThread)?;
        Ok(Self { report, worker: Some((requests, thread)) })
    }

    /// Saves without waiting for the period. The outcome arrives when all that has changed by now is on the disk.
    pub fn save_now(&self) -> mpsc::Receiver<SaveResult> {
        let (sender, outcome) = mpsc::channel();
        _ = self.worker.as_ref().map(|(requests, _)| requests.send(sender));
        outcome
    }
}

impl Drop for Autosave {
    fn drop(&mut self) {
        if let Some((requests, thread)) = self.worker.take() {
            drop(requests);
            if thread.join().is_err() {
                *self.report.0.lock() = Some(Arc::new(SaveError::ThreadPanicked));
            }
        }
    }
}
