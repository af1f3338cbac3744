//! A source of edits for the tests of this folder and of later ones.

use std::{io, sync::Arc};

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cell, EditChunk, EditSource, Edits, ReadError};
use crate::voxel::{Block, ChunkKey, Level};

/// Every chunk that can be reached from the roots.
pub fn contents(edits: &Edits) -> FxHashMap<ChunkKey, Arc<EditChunk>> {
    let mut all = FxHashMap::default();
    let mut keys = edits.roots();
    while let Some(key) = keys.pop() {
        let chunk = edits.get(key).expect("a chunk that its parent names");
        keys.extend((0..8).filter(|&octant| chunk.has_child(octant)).map(|octant| key.child(octant)));
        all.insert(key, chunk);
    }
    all
}

/// Saved edits on a disk that fails to give the chunks in `failing`.
#[derive(Clone)]
pub struct FlakySource {
    chunks: FxHashMap<ChunkKey, Arc<EditChunk>>,
    pub failing: Arc<Mutex<FxHashSet<ChunkKey>>>,
}

impl FlakySource {
    /// A copy of `edits` of which nothing has been read yet, and its source.
    pub fn reopen(edits: &Edits) -> (Arc<Edits>, Self) {
        let source = Self { chunks: contents(edits), failing: Arc::default() };
        (Arc::new(Edits::with_source(Box::new(source.clone()), edits.roots())), source)
    }
}

impl EditSource for FlakySource {
    fn load(&self, key: ChunkKey) -> Result<Arc<EditChunk>, ReadError> {
        if self.failing.lock().contains(&key) {
            return Err(ReadError::new(io::Error::other("the disk is unplugged")));
        }
        Ok(EditChunk::from_runs(self.chunks[&key].runs()).unwrap().into())
    }
}

#[test]
fn a_summary_names_the_block_on_top_unless_that_can_be_seen_through() {
    let summary = |names: [&str; 8]| {
        Cell::summarise(names.map(|name| Cell::new(Some(Block::built_in(name)))), Level::BLOCK).block.name()
    };
    let on_slate = |[a, b, c, d]: [&str; 4]| summary(["slate", "slate", "slate", "slate", a, b, c, d]);
    assert_eq!(on_slate(["snow", "snow", "snow", "sand"]), "snow");
    assert_eq!(on_slate(["snow", "gravel", "snow", "sand"]), "snow");
    assert_eq!(on_slate(["glass", "glass", "air", "sand"]), "slate");
    assert_eq!(on_slate(["air", "air", "air", "snow"]), "slate");
}
