//! Bringing the picture up to date with edits. The chunks that one edit reshapes change in one frame.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    chunk_builder::{BuiltChunk, ChunkBuilder},
    jobs::{FinishedJob, Jobs, Ticket},
    mesh_cache::MeshCache,
    tree::Tree,
    view_plan::JobReason,
    visible_set::VisibleSet,
};
use crate::{
    voxel::{ChunkKey, Level},
    world::DirtyRegions,
};

/// This many chunks are rebuilt within the frame: those that one block's light can reach, and a few under them.
const RUSHED_CHUNKS: usize = 36;

/// The edits that are not on show yet.
#[derive(Default)]
pub struct PendingEdits {
    new: DirtyRegions,
    /// Too big for one frame. It waits for the batch before it, which would otherwise never end under a held brush.
    big: DirtyRegions,
    batch: FxHashMap<ChunkKey, Ticket>,
    batch_built: Vec<(ChunkKey, BuiltChunk)>,
}

/// The parts of the streamer that an edit reaches.
pub struct Redrawer<'a> {
    pub finest: Level,
    pub builder: &'a Arc<ChunkBuilder>,
    pub tree: &'a mut Tree,
    pub jobs: &'a mut Jobs,
    pub mesh_cache: &'a mut MeshCache,
    pub visible: &'a mut VisibleSet,
}

impl PendingEdits {
    pub fn add(&mut self, dirty: &DirtyRegions) {
        self.new.merge(dirty.clone());
    }

    pub fn is_empty(&self) -> bool {
        self.new.is_empty() && self.big.is_empty() && self.batch.is_empty() && self.batch_built.is_empty()
    }

    /// Keeps a result if it is of the batch, or gives it back.
    pub fn claim(&mut self, done: FinishedJob) -> Option<FinishedJob> {
        if !self.batch.get(&done.key).is_some_and(|ticket| done.answers(ticket)) {
            return Some(done);
        }
        self.batch.remove(&done.key);
        self.batch_built.push((done.key, done.built));
        None
    }

    pub fn advance(&mut self, redrawer: &mut Redrawer) {
        if self.batch.is_empty() {
            for (key, built) in self.batch_built.drain(..) {
                redrawer.replace(key, built);
            }
        }
        // If the whole edit is too much for this frame, its shape may still fit, and its light follows later.
        let mut new = std::mem::take(&mut self.new);
        if !new.is_empty() && !redrawer.rush(&new) {
            let shape = DirtyRegions { voxels: new.voxels.clone(), light: Vec::new() };
            if redrawer.rush(&shape) {
                new.voxels.clear();
            }
            self.big.merge(new);
        }
        if self.batch.is_empty() && !self.big.is_empty() {
            let big = std::mem::take(&mut self.big);
            for key in redrawer.invalidate(&big) {
                let settings = redrawer.builder.settings(key.level, redrawer.finest);
                self.batch
                    .insert(key, redrawer.jobs.request(redrawer.builder, key, settings, JobReason::Edit.priority(0.0)));
            }
        }
    }
}

impl Redrawer<'_> {
    /// Rebuilds what an edit touched at once, if that is little enough.
    fn rush(&mut self, dirty: &DirtyRegions) -> bool {
        if self.affected(dirty).len() > RUSHED_CHUNKS {
            return false;
        }
        let keys = self.invalidate(dirty);
        let chunks = keys.into_iter().map(|key| (key, self.builder.settings(key.level, self.finest))).collect();
        for done in self.jobs.rush(self.builder, chunks) {
            self.replace(done.key, done.built);
        }
        true
    }

    /// The chunks on show that an edit changes.
    fn affected(&self, dirty: &DirtyRegions) -> Vec<ChunkKey> {
        let mut keys = Vec::new();
        self.tree.walk(|node| {
            let key = node.key;
            let reshaped = dirty.reshapes(node.key);
            let Some(shown) = &node.shown else { return reshaped || dirty.relights(key) };
            // A stale chunk may have no faces now and get some when it is rebuilt.
            let has_light = shown.stale || (shown.built.mesh.is_some() && !shown.built.solid);
            if reshaped || (key.level <= Level::BLOCK && has_light && dirty.relights(key)) {
                keys.push(key);
            }
            false
        });
        keys
    }

    /// Drops every job and spare mesh that an edit changes. Marks the chunks on show that it changes, and returns them.
    fn invalidate(&mut self, dirty: &DirtyRegions) -> Vec<ChunkKey> {
        let changes = |key: ChunkKey| dirty.reshapes(key) || (key.level <= Level::BLOCK && dirty.relights(key));
        self.mesh_cache.forget(changes);
        self.tree.walk_mut(|node| {
            if changes(node.key) {
                node.job = None;
                node.built = None;
            }
            let inside = dirty.reshapes(node.key) || dirty.relights(node.key);
            node.dirty |= inside;
            inside
        });
        let keys = self.affected(dirty);
        for &key in &keys {
            if let Some(shown) = self.tree.find(key, false).and_then(|node| node.shown.as_mut()) {
                shown.stale = true;
            }
        }
        keys
    }

    /// Shows a rebuilt chunk, unless something newer has taken the stale one's place meanwhile.
    fn replace(&mut self, key: ChunkKey, built: BuiltChunk) {
        if let Some(node) =
            self.tree.find(key, true).filter(|node| node.shown.as_ref().is_some_and(|shown| shown.stale))
        {
            self.visible.show(node, built);
        }
    }
}
