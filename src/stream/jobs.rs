//! The queue of chunks to build, and the threads that work through it at their own pace.

use std::{
    cmp::Reverse,
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
    },
    time::Duration,
};

use parking_lot::{Condvar, Mutex, MutexGuard};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{
    chunk_builder::{BuiltChunk, ChunkBuilder, MeshSettings},
    view_plan::JobReason,
};
use crate::voxel::ChunkKey;

/// What a result counts for besides its quads: its shading, and the work of taking it in.
const RESULT_BYTES: usize = 4096;

/// Jobs this many columns apart seldom need the same survey, neighbour or tile of erosion, so neither waits for the other.
const APART: i64 = 6;
/// A worker passes over at most this many jobs to find such a one.
const PASSED_OVER: usize = 256;

#[derive(Default)]
struct Flags {
    cancelled: AtomicBool,
    priority: AtomicU32,
}

/// The claim to a job's result. Dropping it cancels the job.
pub struct Ticket {
    flags: Arc<Flags>,
    pub settings: MeshSettings,
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.flags.cancelled.store(true, Relaxed);
    }
}

pub struct MeshJob {
    pub key: ChunkKey,
    settings: MeshSettings,
    builder: Arc<ChunkBuilder>,
    flags: Arc<Flags>,
}

impl MeshJob {
    /// A job that panics gives an empty chunk: one bad chunk must not stop the land around it from showing.
    pub fn run(self) -> FinishedJob {
        let built = catch_unwind(AssertUnwindSafe(|| self.builder.build(self.key, self.settings)));
        FinishedJob {
            key: self.key,
            failed: built.is_err(),
            built: built.unwrap_or(BuiltChunk::empty(self.settings)),
            flags: self.flags,
        }
    }
}

pub struct FinishedJob {
    pub key: ChunkKey,
    pub built: BuiltChunk,
    failed: bool,
    flags: Arc<Flags>,
}

impl FinishedJob {
    pub fn answers(&self, ticket: &Ticket) -> bool {
        Arc::ptr_eq(&self.flags, &ticket.flags)
    }
}

/// The jobs so far.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    /// Queued, running, or done and not yet taken.
    pub open: usize,
    pub finished: u64,
    pub failed: u64,
}

#[derive(Default)]
struct JobQueue {
    /// The next job is the last.
    queue: Vec<MeshJob>,
    done: VecDeque<FinishedJob>,
    /// Whether the last [`Jobs::take`] left results behind.
    has_backlog: bool,
    /// Jobs that the main thread is waiting for, and their results.
    rush: Vec<MeshJob>,
    rushed: Vec<FinishedJob>,
    chores: Vec<Box<dyn FnOnce() + Send>>,
    workers: usize,
    /// The chunks that they are building, and how many of them are at a chore.
    running: Vec<ChunkKey>,
    choring: usize,
    counts: Counts,
}

impl JobQueue {
    /// Of the next jobs that are wanted for the same reason, the first that lies apart from those that are running, or else
    /// the furthest.
    fn next(&mut self) -> Option<MeshJob> {
        let priority = |job: &MeshJob| job.flags.priority.load(Relaxed);
        let first = priority(self.queue.last()?);
        let next = self.queue.iter().enumerate().rev().take(PASSED_OVER);
        let mut chosen = self.queue.len() - 1;
        let mut widest = 0;
        for (index, job) in next.take_while(|(_, job)| JobReason::is_shared(first, priority(job))) {
            let beside = self.running.iter().filter(|key| key.level == job.key.level);
            let gap = beside.map(|key| (key.pos.0 - job.key.pos.0).with_y(0).abs().max_element()).fold(APART, i64::min);
            if gap > widest {
                chosen = index;
                widest = gap;
            }
            if gap == APART {
                break;
            }
        }
        Some(self.queue.remove(chosen))
    }

    fn count(&mut self, done: FinishedJob) -> FinishedJob {
        self.counts.finished += 1;
        self.counts.failed += u64::from(done.failed);
        done
    }
}

#[derive(Default)]
struct Shared {
    state: Mutex<JobQueue>,
    /// Signalled when a rushed job is done, and when a worker runs out of jobs.
    progress: Condvar,
}

impl Shared {
    fn work(&self) {
        let mut state = self.state.lock();
        loop {
            self.work_on_rush(&mut state);
            if let Some(chore) = state.chores.pop() {
                state.choring += 1;
                // The panic hook reports a panic.
                MutexGuard::unlocked(&mut state, || _ = catch_unwind(AssertUnwindSafe(chore)));
                state.choring -= 1;
                continue;
            }
            let Some(job) = state.next() else { break };
            if !job.flags.cancelled.load(Relaxed) {
                let key = job.key;
                state.running.push(key);
                let done = MutexGuard::unlocked(&mut state, || job.run());
                let done = state.count(done);
                state.done.push_back(done);
                let own = state.running.iter().position(|running| *running == key);
                own.map(|own| state.running.swap_remove(own));
            }
        }
        state.workers -= 1;
        self.progress.notify_all();
    }

    fn work_on_rush(&self, state: &mut MutexGuard<JobQueue>) {
        while let Some(job) = state.rush.pop() {
            let done = MutexGuard::unlocked(state, || job.run());
            let done = state.count(done);
            state.rushed.push(done);
            self.progress.notify_all();
        }
    }
}

pub struct Jobs {
    shared: Arc<Shared>,
    /// Without one, jobs and chores are run by [`Self::wait`].
    pool: Option<ThreadPool>,
    /// Not yet in the queue.
    new: Vec<MeshJob>,
    reordered: bool,
}

impl Jobs {
    pub fn new(threads: usize) -> Self {
        // The panic hook has already reported a panic; without a handler rayon would abort.
        let builder = ThreadPoolBuilder::new().thread_name(|index| format!("chunks {index}")).panic_handler(drop);
        let pool = (threads > 0).then(|| builder.num_threads(threads).build().ok()).flatten();
        Self { shared: Arc::default(), pool, new: Vec::new(), reordered: false }
    }

    /// Asks for a chunk. The job starts after [`Self::flush`].
    pub fn request(
        &mut self,
        builder: &Arc<ChunkBuilder>,
        key: ChunkKey,
        settings: MeshSettings,
        priority: u32,
    ) -> Ticket {
        let flags = Arc::new(Flags { priority: priority.into(), ..Flags::default() });
        self.new.push(MeshJob { key, settings, builder: builder.clone(), flags: flags.clone() });
        Ticket { flags, settings }
    }

    pub fn set_priority(&mut self, ticket: &Ticket, priority: u32) {
        self.reordered |= ticket.flags.priority.swap(priority, Relaxed) != priority;
    }

    /// Queues the new jobs, drops the cancelled ones, and puts all in order.
    pub fn flush(&mut self) {
        if self.new.is_empty() && !self.reordered {
            return;
        }
        self.reordered = false;
        let mut state = self.shared.state.lock();
        state.queue.retain(|job| !job.flags.cancelled.load(Relaxed));
        state.queue.append(&mut self.new);
        state.queue.sort_by_cached_key(|job| Reverse(job.flags.priority.load(Relaxed)));
        self.wake(&mut state);
    }

    /// Builds these chunks before it returns, on this thread and on any that are or come free.
    pub fn rush(&self, builder: &Arc<ChunkBuilder>, chunks: Vec<(ChunkKey, MeshSettings)>) -> Vec<FinishedJob> {
        let mut state = self.shared.state.lock();
        let count = chunks.len();
        let job = |(key, settings)| MeshJob { key, settings, builder: builder.clone(), flags: Arc::default() };
        state.rush.extend(chunks.into_iter().map(job));
        self.wake(&mut state);
        self.shared.work_on_rush(&mut state);
        self.shared.progress.wait_while(&mut state, |state| state.rushed.len() < count);
        std::mem::take(&mut state.rushed)
    }

    /// Results, oldest first, up to the one with which they come to `bytes`.
    pub fn take(&self, bytes: usize) -> Vec<FinishedJob> {
        let JobQueue { done, has_backlog, .. } = &mut *self.shared.state.lock();
        let mut spent = 0;
        let fits = |job: &&FinishedJob| {
            let quads = job.built.mesh.as_ref().map_or(0, |mesh| size_of_val(&mesh.quads[..]));
            let before = spent;
            spent += quads + RESULT_BYTES;
            before < bytes
        };
        let count = done.iter().take_while(fits).count();
        *has_backlog = count < done.len();
        done.drain(..count).collect()
    }

    /// Returns when the queue has run out, or after `timeout`. With no threads, it runs the whole queue itself.
    ///
    /// It does not wait while results are left over: many workers finish more than one update takes in.
    pub fn wait(&self, timeout: Duration) {
        let mut state = self.shared.state.lock();
        if self.pool.is_none() {
            state.workers += 1;
            drop(state);
            self.shared.work();
        } else if state.workers > 0 && !state.has_backlog {
            self.shared.progress.wait_for(&mut state, timeout);
        }
    }

    /// Has a worker do something before its next job. A thread of its own would take the frame's core.
    pub fn chore(&self, chore: impl FnOnce() + Send + 'static) {
        let mut state = self.shared.state.lock();
        state.chores.push(Box::new(chore));
        self.wake(&mut state);
    }

    pub fn counts(&self) -> Counts {
        let state = self.shared.state.lock();
        Counts { open: state.queue.len() + state.running.len() + state.done.len(), ..state.counts }
    }

    fn wake(&self, state: &mut JobQueue) {
        let Some(pool) = &self.pool else { return };
        let work = state.running.len() + state.choring + state.queue.len() + state.rush.len() + state.chores.len();
        while state.workers < pool.current_num_threads().min(work) {
            state.workers += 1;
            let shared = self.shared.clone();
            pool.spawn(move || shared.work());
        }
    }
}

#[cfg(test)]
impl Jobs {
    /// Takes the job that `pick` chooses from the queue's length. The last is the one that a worker would take.
    pub fn start(&self, pick: impl FnOnce(usize) -> usize) -> Option<MeshJob> {
        let queue = &mut self.shared.state.lock().queue;
        queue.retain(|job| !job.flags.cancelled.load(Relaxed));
        (!queue.is_empty()).then(|| queue.remove(pick(queue.len())))
    }

    pub fn finish(&self, done: FinishedJob) {
        let mut state = self.shared.state.lock();
        let done = state.count(done);
        state.done.push_back(done);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{recipe::Recipe, terrain::Generator, voxel::Level, world::Land};

    #[test]
    fn a_worker_takes_a_job_away_from_those_that_are_running_but_none_that_is_less_pressing() {
        let generator = Generator::new(&Recipe::built_in("flat").unwrap(), "1").unwrap();
        let builder = Arc::new(ChunkBuilder::new(Arc::new(Land::new(generator.into(), Arc::default())), 0, false));
        let mut jobs = Jobs::new(0);
        let settings = builder.settings(Level::BLOCK, Level::BLOCK);
        let key = |x| ChunkKey::new(Level::BLOCK, x, 1, 0);
        let holes = [0, 1, 3, 7, 9].map(|x| (x, JobReason::Hole.priority(x as f64)));
        let wanted = holes.into_iter().chain([(20, JobReason::Detail.priority(0.0))]);
        let _tickets: Vec<_> = wanted.map(|(x, priority)| jobs.request(&builder, key(x), settings, priority)).collect();
        jobs.flush();
        let mut state = jobs.shared.state.lock();
        state.running.push(ChunkKey::new(Level::BLOCK, 0, 9, 0));
        let order: Vec<_> = std::iter::from_fn(|| state.next()).map(|job| job.key).collect();
        assert_eq!(order, [7, 9, 3, 1, 0, 20].map(key));
    }

    #[test]
    fn nobody_waits_for_a_busy_worker_while_results_are_left_over() {
        let generator = Generator::new(&Recipe::built_in("flat").unwrap(), "1").unwrap();
        let builder = Arc::new(ChunkBuilder::new(Arc::new(Land::new(generator.into(), Arc::default())), 0, false));
        let jobs = Jobs::new(1);
        let settings = builder.settings(Level::BLOCK, Level::BLOCK);
        let chunks = (0..3).map(|x| (ChunkKey::new(Level::BLOCK, x, 1, 0), settings)).collect();
        for done in jobs.rush(&builder, chunks) {
            jobs.finish(done);
        }
        let (release, released) = std::sync::mpsc::channel::<()>();
        jobs.chore(move || _ = released.recv_timeout(Duration::from_secs(60)));
        assert_eq!(jobs.take(1).len(), 1);
        jobs.wait(Duration::MAX);
        assert_eq!(jobs.shared.state.lock().workers, 1, "it waited for the chore to give up");
        drop(release);
    }
}
