//! Tries again to read the edits that a disk failed to give, so that they come back into the picture.

use std::{
    sync::{Arc, mpsc},
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use super::jobs::Jobs;
use crate::world::{DirtyRegions, Edits};

/// The time between two tries.
const PERIOD: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct ReadRetry {
    last_try: Option<Instant>,
    /// Its sender is dropped when the try is over. The mutex only lets threads share a streamer.
    running: Option<Mutex<mpsc::Receiver<()>>>,
    /// How many of the chunks that came back have been dealt with.
    recovered: usize,
}

impl ReadRetry {
    /// For edits of which nothing is on show yet.
    pub fn new(edits: &Edits) -> Self {
        Self { recovered: edits.recovered_after(0).len(), ..Self::default() }
    }

    /// Starts a try on a worker if one is due. Returns where edits have come back since the last call, whoever read them.
    pub fn advance(&mut self, edits: &Arc<Edits>, jobs: &Jobs) -> DirtyRegions {
        self.running.take_if(|running| running.get_mut().try_recv() == Err(mpsc::TryRecvError::Disconnected));
        let is_due = self.running.is_none() && self.last_try.is_none_or(|last| last.elapsed() >= PERIOD);
        if is_due && edits.fault().is_some() {
            let (sender, receiver) = mpsc::channel();
            let edits = edits.clone();
            jobs.chore(move || {
                edits.retry_unreadable();
                drop(sender);
            });
            self.running = Some(receiver.into());
            self.last_try = Some(Instant::now());
        }
        let mut dirty = DirtyRegions::default();
        for key in edits.recovered_after(self.recovered) {
            self.recovered += 1;
            dirty.merge(DirtyRegions::around(key.voxels()));
        }
        dirty
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }
}
