//! Bringing the picture up to date with edits. The chunks that one edit reshapes change in one frame.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    build::{Builder, Built},
    jobs::{Done, Jobs, Ticket},
    plan::Need,
    recent::Recent,
    stage::Stage,
    tree::Tree,
};
use crate::{
    voxel::{ChunkKey, Level},
    world::Touched,
};

/// This many chunks are rebuilt within the frame: those that one block's light can reach, and a few under them.
const RUSHED_CHUNKS: usize = 36;

/// The edits that are not on show yet.
#[derive(Default)]
pub struct Backlog {
    new: Touched,
    /// Too big for one frame. It waits for the batch before it, which would otherwise never end under a held brush.
    big: Touched,
    batch: FxHashMap<ChunkKey, Ticket>,
    batch_built: Vec<(ChunkKey, Built)>,
}

/// The parts of the streamer that an edit reaches.
pub struct Canvas<'a> {
    pub finest: Level,
    pub builder: &'a Arc<Builder>,
    pub tree: &'a mut Tree,
    pub jobs: &'a mut Jobs,
    pub recent: &'a mut Recent,
    pub stage: &'a mut Stage,
}

impl Backlog {
    pub fn add(&mut self, touched: &Touched) {
        self.new.merge(touched.clone());
    }

    pub fn is_empty(&self) -> bool {
        self.new.is_empty() && self.big.is_empty() && self.batch.is_empty() && self.batch_built.is_empty()
    }

    /// Keeps a result if it is of the batch, or gives it back.
    pub fn claim(&mut self, done: Done) -> Option<Done> {
        if !self.batch.get(&done.key).is_some_and(|ticket| done.answers(ticket)) {
            return Some(done);
        }
        self.batch.remove(&done.key);
        self.batch_built.push((done.key, done.built));
        None
    }

    pub fn advance(&mut self, canvas: &mut Canvas) {
        if self.batch.is_empty() {
            for (key, built) in self.batch_built.drain(..) {
                canvas.replace(key, built);
            }
        }
        // Failing the whole edit, its shape is rushed and its light follows.
        let mut new = std::mem::take(&mut self.new);
        if !new.is_empty() && !canvas.rush(&new) {
            let shape = Touched { voxels: new.voxels.clone(), light: Vec::new() };
            if canvas.rush(&shape) {
                new.voxels.clear();
            }
            self.big.merge(new);
        }
        if self.batch.is_empty() && !self.big.is_empty() {
            let big = std::mem::take(&mut self.big);
            for key in canvas.spoil(&big) {
                let make = canvas.builder.make(key.level, canvas.finest);
                self.batch.insert(key, canvas.jobs.request(canvas.builder, key, make, Need::Edit.priority(0.0)));
            }
        }
    }
}

impl Canvas<'_> {
    /// Rebuilds what an edit touched at once, if that is little enough.
    fn rush(&mut self, touched: &Touched) -> bool {
        if self.affected(touched).len() > RUSHED_CHUNKS {
            return false;
        }
        let keys = self.spoil(touched);
        let chunks = keys.into_iter().map(|key| (key, self.builder.make(key.level, self.finest))).collect();
        for done in self.jobs.rush(self.builder, chunks) {
            self.replace(done.key, done.built);
        }
        true
    }

    /// The chunks on show that an edit changes.
    fn affected(&self, touched: &Touched) -> Vec<ChunkKey> {
        let mut keys = Vec::new();
        self.tree.walk(|node| {
            let (key, reshaped) = (node.key, touched.reshapes(node.key));
            let Some(shown) = &node.shown else { return reshaped || touched.relights(key) };
            // What waits for a batch may be given faces by it.
            let has_light = shown.stale || (shown.built.mesh.is_some() && !shown.built.solid);
            if reshaped || (key.level <= Level::BLOCK && has_light && touched.relights(key)) {
                keys.push(key);
            }
            false
        });
        keys
    }

    /// Drops every job and spare mesh that an edit changes. Marks the chunks on show that it changes, and returns them.
    fn spoil(&mut self, touched: &Touched) -> Vec<ChunkKey> {
        let changes = |key: ChunkKey| touched.reshapes(key) || (key.level <= Level::BLOCK && touched.relights(key));
        self.recent.forget(changes);
        self.tree.walk_mut(|node| {
            if changes(node.key) {
                (node.job, node.built) = (None, None);
            }
            let inside = touched.reshapes(node.key) || touched.relights(node.key);
            node.dirty |= inside;
            inside
        });
        let keys = self.affected(touched);
        for &key in &keys {
            if let Some(shown) = self.tree.find(key, false).and_then(|node| node.shown.as_mut()) {
                shown.stale = true;
            }
        }
        keys
    }

    /// A chunk that is no longer stale has been replaced by something newer meanwhile.
    fn replace(&mut self, key: ChunkKey, built: Built) {
        if let Some(node) =
            self.tree.find(key, true).filter(|node| node.shown.as_ref().is_some_and(|shown| shown.stale))
        {
            self.stage.show(node, built);
        }
    }
}
