//! All of a world's edits: a sparse tree of chunks, in which every chunk has its ancestors up to the coarsest level.

use std::sync::{
    Arc, OnceLock, Weak,
    atomic::{AtomicBool, Ordering},
};

use parking_lot::{Mutex, RwLock};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Change, EditChunk, edit_chunk::Slot, land::Caches};
use crate::voxel::{ChunkKey, Level};

/// Each time that this much has been read from the source, the chunks that went unused meanwhile are dropped.
pub(super) const SWEEP_BYTES: usize = 16 << 20;

/// Where the edits of a saved world come from, a chunk at a time.
pub trait EditSource: Send + Sync {
    /// Reads a chunk. It is asked only for a root, or for a chunk whose parent says that it exists.
    fn load(&self, key: ChunkKey) -> Result<EditChunk, String>;
}

/// The player's edits at every level. They know nothing of the terrain, so any number of lands may share them.
#[derive(Default)]
pub struct Edits {
    state: RwLock<State>,
    source: Option<Box<dyn EditSource>>,
    fault: OnceLock<String>,
    /// The caches of the lands that read these edits. Its lock also makes changes take turns.
    readers: Mutex<Vec<Weak<Caches>>>,
}

#[derive(Default)]
struct State {
    roots: FxHashSet<ChunkKey>,
    /// Those that were changed, or could not be read. An empty slot hides a chunk that the source may still have.
    chunks: FxHashMap<ChunkKey, Slot>,
    /// Those that are as the source gave them, so that it can give them again.
    loaded: FxHashMap<ChunkKey, Loaded>,
    bytes_since_sweep: usize,
    dirty: FxHashSet<ChunkKey>,
}

struct Loaded {
    chunk: Arc<EditChunk>,
    /// Whether it was asked for since the last sweep.
    used: AtomicBool,
}

impl State {
    fn find(&self, key: ChunkKey) -> Option<Slot> {
        self.chunks.get(&key).cloned().or_else(|| {
            let loaded = self.loaded.get(&key)?;
            loaded.used.store(true, Ordering::Relaxed);
            Some(Some(loaded.chunk.clone()))
        })
    }

    fn keep(&mut self, key: ChunkKey, chunk: Arc<EditChunk>) {
        self.bytes_since_sweep += chunk.bytes() + size_of::<(ChunkKey, Loaded)>();
        self.loaded.insert(key, Loaded { chunk, used: AtomicBool::new(true) });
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
        let state = RwLock::new(State { roots: roots.into_iter().collect(), ..State::default() });
        Self { state, source: Some(source), ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.state.read().roots.is_empty()
    }

    /// The chunks of [`Level::MAX`] that hold edits.
    pub fn roots(&self) -> Vec<ChunkKey> {
        self.state.read().roots.iter().copied().collect()
    }

    /// The edits of one chunk, read from the source if need be.
    pub fn get(&self, key: ChunkKey) -> Slot {
        let state = self.state.read();
        if let Some(slot) = state.find(key) {
            return slot;
        }
        let source = self.source.as_ref().filter(|_| state.roots.contains(&key.ancestor(Level::MAX)))?;
        drop(state);
        if key.level < Level::MAX && !self.get(key.ancestor(key.level.offset(1)))?.has_child(key.octant()) {
            return None;
        }
        let loaded = source.load(key);
        // A change may have overtaken the load, and then a failure means nothing.
        let mut state = self.state.write();
        state.find(key).unwrap_or_else(|| {
            let slot = loaded.map(Arc::new).map_err(|error| self.fault.set(error)).ok();
            match &slot {
                Some(chunk) => state.keep(key, chunk.clone()),
                None => _ = state.chunks.insert(key, None),
            }
            slot
        })
    }

    /// Why the source could not give a chunk. From then on no change can be prepared, as it would lose edits.
    pub fn fault(&self) -> Option<&str> {
        self.fault.get().map(String::as_str)
    }

    /// Whether [`Self::take_dirty`] would give anything.
    pub fn is_dirty(&self) -> bool {
        !self.state.read().dirty.is_empty()
    }

    /// Refuses after a [`Self::fault`], since a change might then be laid over edits that nobody has seen.
    pub fn check_changeable(&self) -> Result<(), String> {
        let refusal =
            |fault| format!("this world cannot be changed, because some of its edits could not be read: {fault}");
        self.fault().map(refusal).map_or(Ok(()), Err)
    }

    /// Every chunk that changed since the last call, or nothing for one that is gone. It never splits a change.
    pub fn take_dirty(&self) -> Vec<(ChunkKey, Option<Arc<EditChunk>>)> {
        let state = &mut *self.state.write();
        std::mem::take(&mut state.dirty)
            .into_iter()
            .map(|key| (key, state.chunks.get(&key).cloned().flatten()))
            .collect()
    }

    /// Gives back keys from [`Self::take_dirty`] that could not be saved.
    pub fn mark_dirty(&self, keys: impl IntoIterator<Item = ChunkKey>) {
        self.state.write().dirty.extend(keys);
    }

    pub(super) fn add_reader(&self, caches: &Arc<Caches>) {
        let mut readers = self.readers.lock();
        readers.retain(|reader| reader.strong_count() > 0);
        readers.push(Arc::downgrade(caches));
    }

    /// Makes a change, and returns the one that undoes it.
    pub(super) fn apply(&self, change: Change) -> Change {
        let readers = self.readers.lock();
        let is_overtaken = change.swaps.iter().any(|(&key, swap)| self.get(key) != swap.before);
        let change = if is_overtaken { change.rebased(self) } else { change };
        // Rebasing sums up neighbours anew, and would leave out one that could not be read again.
        if is_overtaken && self.fault().is_some() {
            return Change::default();
        }
        let mut state = self.state.write();
        for (&key, swap) in &change.swaps {
            state.dirty.insert(key);
            state.loaded.remove(&key);
            if swap.after.is_some() || self.source.is_some() {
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
        readers.iter().filter_map(Weak::upgrade).for_each(|caches| caches.forget(&change.regions));
        change.inverse()
    }
}
