//! All of a world's edits: a sparse tree of chunks, in which every chunk has its ancestors up to the coarsest level.
//!
//! Edits are sparse overrides, keyed by level and chunk, and run-length encoded. An edit removes the finer edits
//! inside it. Each coarser level keeps a summary of the edits below it. A summary does not depend on the terrain,
//! so a new recipe makes nothing stale. In a summary, a block that hides the one under it counts for both, so a
//! coarse voxel shows what can be seen of it.
//!
//! Saved chunks are read when they are needed, and unused ones are dropped. A changed chunk can be dropped once its
//! save is on the disk. A chunk that could not be read is tried again before each change, and by the streamer every
//! second.
//!
//! A command never undoes, so where it empties a chunk it drops the finer chunks inside by their range of keys,
//! unread.

mod awake;
mod cell;
mod change;
mod change_builder;
mod edit_chunk;
mod layers;
mod locations;
mod renewal;
mod source;
#[cfg(test)]
pub mod tests;

use std::{
    collections::VecDeque,
    sync::{
        Arc, OnceLock, Weak,
        atomic::{AtomicBool, Ordering},
    },
};

pub use awake::AwakeVoxels;
pub use cell::Cell;
pub use change::{Change, ChunkSwap};
pub use change_builder::{CHUNKS_PER_THREAD, ChangeBuilder, map_distinct, summarised};
pub use edit_chunk::{ChunkBox, ChunkData, EditChunk, EditSlot, identity};
pub use layers::EditLayers;
use parking_lot::{Mutex, MutexGuard, RwLock};
pub use renewal::{renew_blocks, replace_blocks};
use rustc_hash::{FxHashMap, FxHashSet};
pub use source::{EditSource, ReadError};

use crate::voxel::{BlockSet, ChunkKey, Level, VoxelBox};

/// Each time that this much has been read from the source, the chunks that went unused meanwhile are dropped.
pub const SWEEP_BYTES: usize = 16 << 20;

/// Keeps things that were worked out from the edits.
pub trait EditCache: Send + Sync {
    /// Drops all that depends on the voxels in these boxes.
    fn forget(&self, regions: &[VoxelBox]);
}

/// A moment at which no chunk was unreadable. See [`Edits::check_whole_since`].
#[derive(Clone, Copy)]
pub struct ReadMark {
    failures: u64,
}

/// The player's edits at every level. They know nothing of the terrain, so any number of lands may share them.
#[derive(Default)]
pub struct Edits {
    state: RwLock<EditTree>,
    /// A new world has none until it is first saved.
    source: OnceLock<Box<dyn EditSource>>,
    awake: Mutex<AwakeVoxels>,
    /// The caches of the lands that read these edits. Its lock also makes changes take turns.
    caches: Mutex<Vec<Weak<dyn EditCache>>>,
    /// See [`Self::forgo_undo`].
    has_no_undo: AtomicBool,
}

#[derive(Default)]
struct EditTree {
    roots: FxHashSet<ChunkKey>,
    /// The chunks that were changed since they were last saved. An empty slot hides a chunk that the source may still have.
    chunks: FxHashMap<ChunkKey, EditSlot>,
    /// The chunks that are as the source gave them, so that it can give them again.
    loaded: FxHashMap<ChunkKey, LoadedChunk>,
    bytes_since_sweep: usize,
    /// Counts the saves and the changes of packs, each of which changes what the source gives.
    saves: u64,
    /// The chunks that were changed and not saved yet.
    dirty: FxHashSet<ChunkKey>,
    /// The chunks that were emptied with no change to the finer chunks inside them, which the source still has.
    pruned: Vec<ChunkKey>,
    /// The chunks that the source failed to give. They count as empty until a retry succeeds. Each has the number
    /// of its failure, since the first is the likeliest to name the cause.
    unreadable: FxHashMap<ChunkKey, (u64, ReadError)>,
    /// The same keys, the next to retry first.
    retries: VecDeque<ChunkKey>,
    /// The chunks that a retry brought back, in order.
    recovered: Vec<ChunkKey>,
    failures: u64,
    last_failure: Option<ReadError>,
}

struct LoadedChunk {
    chunk: Arc<EditChunk>,
    /// Whether it was asked for since the last sweep.
    used: AtomicBool,
}

impl EditTree {
    fn find(&self, key: ChunkKey) -> Option<EditSlot> {
        self.chunks.get(&key).cloned().or_else(|| {
            let Some(loaded) = self.loaded.get(&key) else { return self.unreadable.get(&key).map(|_| None) };
            loaded.used.store(true, Ordering::Relaxed);
            Some(Some(loaded.chunk.clone()))
        })
    }

    fn fault(&self) -> Option<ReadError> {
        self.unreadable.values().min_by_key(|(number, _)| *number).map(|(_, error)| error.clone())
    }

    fn keep(&mut self, key: ChunkKey, chunk: Arc<EditChunk>) {
        self.bytes_since_sweep += chunk.bytes() + size_of::<(ChunkKey, LoadedChunk)>();
        self.loaded.insert(key, LoadedChunk { chunk, used: AtomicBool::new(true) });
        if self.bytes_since_sweep > SWEEP_BYTES {
            self.bytes_since_sweep = 0;
            // Dropping one that is held elsewhere would free nothing, and a prepared change counts on finding it.
            self.loaded.retain(|_, it| std::mem::take(it.used.get_mut()) || Arc::strong_count(&it.chunk) > 1);
        }
    }
}

impl Edits {
    /// Edits that are read from `source` as they are needed. `roots` are its chunks of [`Level::MAX`].
    pub fn with_source(source: Box<dyn EditSource>, roots: impl IntoIterator<Item = ChunkKey>) -> Self {
        let state = RwLock::new(EditTree { roots: roots.into_iter().collect(), ..EditTree::default() });
        Self { state, source: source.into(), ..Self::default() }
    }

    /// Promises that no change will be undone. One that empties a chunk then leaves the finer chunks inside it unread.
    pub fn forgo_undo(&self) {
        self.has_no_undo.store(true, Ordering::Relaxed);
    }

    fn has_undo(&self) -> bool {
        !self.has_no_undo.load(Ordering::Relaxed)
    }

    pub fn is_empty(&self) -> bool {
        self.state.read().roots.is_empty()
    }

    /// The chunks of [`Level::MAX`] that hold edits.
    pub fn roots(&self) -> Vec<ChunkKey> {
        self.state.read().roots.iter().copied().collect()
    }

    /// The edits of one chunk, read from the source if need be.
    pub fn get(&self, key: ChunkKey) -> EditSlot {
        let state = self.state.read();
        if let Some(slot) = state.find(key) {
            return slot;
        }
        let source = self.source.get().filter(|_| state.roots.contains(&key.ancestor(Level::MAX)))?;
        let saves = state.saves;
        drop(state);
        if key.level < Level::MAX && !self.get(key.ancestor(key.level.offset(1)))?.has_child(key.octant()) {
            return None;
        }
        let loaded = source.load(key);
        // A change may have overtaken the load, and then a failure means nothing.
        let mut state = self.state.write();
        if state.saves != saves {
            drop(state);
            return self.get(key);
        }
        state.find(key).unwrap_or_else(|| match loaded {
            Ok(chunk) => {
                state.keep(key, chunk.clone());
                Some(chunk)
            }
            Err(error) => {
                state.failures += 1;
                state.last_failure = Some(error.clone());
                let number = state.failures;
                state.unreadable.insert(key, (number, error));
                state.retries.push_back(key);
                None
            }
        })
    }

    /// Why some chunk is hidden, while one is. Until it is read, no change can be prepared, as that would lose edits.
    pub fn fault(&self) -> Option<ReadError> {
        self.state.read().fault()
    }

    /// Asks the source again for the chunks that it failed to give, and stops at the first that still fails. The next
    /// call starts with another, so one that is lost for good does not keep the rest hidden.
    pub fn retry_unreadable(&self) {
        let Some(source) = self.source.get() else { return };
        loop {
            let Some(key) = self.state.write().retries.pop_front() else { return };
            let Ok(chunk) = source.load(key) else { return self.state.write().retries.push_back(key) };
            let caches = self.caches.lock();
            // The fault stands until no cache holds anything that was made without the chunk.
            self.state.write().keep(key, chunk.clone());
            for cache in caches.iter().filter_map(Weak::upgrade) {
                cache.forget(&[key.voxels()]);
            }
            let mut state = self.state.write();
            state.unreadable.remove(&key);
            state.recovered.push(key);
        }
    }

    /// The chunks that [`Self::retry_unreadable`] has brought back, without the first `known` of them.
    pub fn recovered_after(&self, known: usize) -> Vec<ChunkKey> {
        self.state.read().recovered.iter().skip(known).copied().collect()
    }

    /// Starts work that must see every edit. It retries the chunks that are hidden, and fails if one stays so.
    pub fn begin_reading(&self) -> Result<ReadMark, ReadError> {
        if self.fault().is_some() {
            self.retry_unreadable();
        }
        let state = self.state.read();
        state.fault().map_or(Ok(ReadMark { failures: state.failures }), Err)
    }

    /// Fails if a chunk could not be read at any time since `mark`, even if it has come back by now.
    pub fn check_whole_since(&self, mark: ReadMark) -> Result<(), ReadError> {
        let state = self.state.read();
        if state.failures == mark.failures {
            return Ok(());
        }
        state.fault().or(state.last_failure.clone()).map_or(Ok(()), Err)
    }

    /// What may still move. Hold it while making a change that wakes or moves anything, and while taking what is
    /// to be saved, so that a save never has the one without the other.
    pub fn awake(&self) -> MutexGuard<'_, AwakeVoxels> {
        self.awake.lock()
    }

    /// Whether [`Self::take_dirty`] would give anything.
    pub fn is_dirty(&self) -> bool {
        !self.state.read().dirty.is_empty()
    }

    /// Every chunk that changed since the last call, or nothing for one that is gone. It never splits a change. If any of
    /// them is of [`Level::MAX`], it also gives the roots that go with them.
    pub fn take_dirty(&self) -> (Vec<(ChunkKey, EditSlot)>, Option<Vec<ChunkKey>>) {
        let EditTree { dirty, chunks, roots, .. } = &mut *self.state.write();
        let roots = dirty.iter().any(|key| key.level == Level::MAX).then(|| roots.iter().copied().collect());
        (std::mem::take(dirty).into_iter().map(|key| (key, chunks.get(&key).cloned().flatten())).collect(), roots)
    }

    /// The chunks that were emptied since the last call, and whose finer chunks are gone too, though they are not dirty.
    pub fn take_pruned(&self) -> Vec<ChunkKey> {
        std::mem::take(&mut self.state.write().pruned)
    }

    /// Like [`Self::take_dirty`], for the levels up to `coarsest` only. Those chunks also leave memory, so their places
    /// must not be read or changed again.
    pub fn drain_dirty(&self, coarsest: Level) -> Vec<(ChunkKey, EditSlot)> {
        let EditTree { dirty, chunks, .. } = &mut *self.state.write();
        dirty.extract_if(|key| key.level <= coarsest).map(|key| (key, chunks.remove(&key).flatten())).collect()
    }

    /// Lets chunks from [`Self::take_dirty`] leave memory when they go unused, now that they are saved. If there is no
    /// source yet, `source` gives them back from now on.
    pub fn release(&self, saved: impl IntoIterator<Item = ChunkKey>, source: impl FnOnce() -> Box<dyn EditSource>) {
        self.source.get_or_init(source);
        let state = &mut *self.state.write();
        state.saves += 1;
        for key in saved {
            if let Some(Some(chunk)) = (!state.dirty.contains(&key)).then(|| state.chunks.remove(&key)).flatten() {
                state.keep(key, chunk);
            }
        }
        state.chunks.shrink_to(state.chunks.len() * 2 + 64);
    }

    /// The bytes of the chunks that are in memory.
    #[cfg(test)]
    pub fn resident_bytes(&self) -> usize {
        let state = self.state.read();
        state
            .chunks
            .values()
            .flatten()
            .chain(state.loaded.values().map(|it| &it.chunk))
            .map(|chunk| chunk.bytes())
            .sum()
    }

    /// Gives back keys from [`Self::take_dirty`] that could not be saved.
    pub fn mark_dirty(&self, keys: impl IntoIterator<Item = ChunkKey>) {
        self.state.write().dirty.extend(keys);
    }

    /// Gives every voxel the block of another set that has its name, after the packs have changed. Lands that were made before keep
    /// what they have cached, so make a new one.
    pub fn renew_blocks(&self, blocks: &BlockSet) {
        let _no_change_meanwhile = self.caches.lock();
        let state = &mut *self.state.write();
        state.loaded.clear();
        // A chunk that is being read may have the old blocks, so it is read again.
        state.saves += 1;
        renew_blocks(state.chunks.values_mut(), blocks);
    }

    /// Tells `cache` of every change from now on, for as long as it lives.
    pub fn add_cache(&self, cache: Weak<dyn EditCache>) {
        let mut caches = self.caches.lock();
        caches.retain(|cache| cache.strong_count() > 0);
        caches.push(cache);
    }

    /// Makes a change, and returns the one that undoes it.
    pub fn apply(&self, change: Change) -> Change {
        let caches = self.caches.lock();
        let is_overtaken = change.swaps.iter().any(|(&key, swap)| self.get(key) != swap.before);
        let change = if is_overtaken { change.rebased(self) } else { change };
        // Rebasing works out summaries again, and they would leave out the edits of an unreadable chunk.
        if is_overtaken && self.fault().is_some() {
            return Change::default();
        }
        let mut state = self.state.write();
        if !self.has_undo() {
            // Some of them may lie inside a chunk that the change empties.
            state.loaded.clear();
        }
        for (&key, swap) in &change.swaps {
            state.dirty.insert(key);
            state.loaded.remove(&key);
            if !self.has_undo() && swap.after.is_none() && swap.before.as_deref().is_some_and(EditChunk::has_children) {
                state.pruned.push(key);
            }
            if swap.after.is_some() || self.source.get().is_some() {
                state.chunks.insert(key, swap.after.clone());
            } else {
                state.chunks.remove(&key);
            }
            if key.level == Level::MAX && swap.after.is_some() {
                state.roots.insert(key);
            } else if key.level == Level::MAX {
                state.roots.remove(&key);
            }
        }
        drop(state);
        for cache in caches.iter().filter_map(Weak::upgrade) {
            cache.forget(&change.regions);
        }
        change.inverse()
    }
}
