//! The chunks that were on show a moment ago, in case the eye comes back.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::chunk_builder::{BuiltChunk, MeshSettings};
use crate::{mesh::Shading, voxel::ChunkKey};

/// About a second of level 0 in flight.
const LIMIT: usize = 16 << 20;

#[derive(Default)]
pub struct MeshCache {
    chunks: FxHashMap<ChunkKey, (u64, BuiltChunk)>,
    /// The keys, by when they were kept.
    order: BTreeMap<u64, ChunkKey>,
    clock: u64,
    bytes: usize,
}

impl MeshCache {
    pub fn keep(&mut self, key: ChunkKey, built: BuiltChunk) {
        self.remove(key);
        self.clock += 1;
        self.bytes += bytes(&built);
        self.order.insert(self.clock, key);
        self.chunks.insert(key, (self.clock, built));
        while self.bytes > LIMIT
            && let Some((_, &oldest)) = self.order.first_key_value()
        {
            self.remove(oldest);
        }
    }

    pub fn take(&mut self, key: ChunkKey, settings: MeshSettings) -> Option<BuiltChunk> {
        self.remove(key).filter(|built| built.settings == settings)
    }

    pub fn forget(&mut self, stale: impl Fn(ChunkKey) -> bool) {
        for key in self.chunks.keys().copied().filter(|&key| stale(key)).collect::<Vec<_>>() {
            self.remove(key);
        }
    }

    fn remove(&mut self, key: ChunkKey) -> Option<BuiltChunk> {
        let (time, built) = self.chunks.remove(&key)?;
        self.order.remove(&time);
        self.bytes -= bytes(&built);
        Some(built)
    }
}

/// Chunks without a mesh of their own are charged too, which bounds their number.
fn bytes(built: &BuiltChunk) -> usize {
    size_of::<Shading>() + built.mesh.as_ref().map_or(0, |mesh| size_of_val(&*mesh.quads))
}
