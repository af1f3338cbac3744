//! One recipe's terrain with the edits on top.
//!
//! A chunk has two readings. [`Land::chunk`] has shaped blocks by name, and carved blocks by their summary;
//! commands, flow and copies read that. [`Land::detailed`] has air or water in their place, and a list of models;
//! meshes, light, bodies and rays read that. Without models the two are the same chunk.
//!
//! The far rings read finer edits in one case only, which `thin_walls.rs` explains.

mod aim;
mod block_data;
mod census;
mod details;
mod dirty_regions;
mod error;
mod globes;
mod lamps;
mod prepare;
mod prepare_details;
mod sky_heightmap;
#[cfg(test)]
pub mod tests;
mod thin_walls;
mod voxel_reader;

use std::sync::{Arc, OnceLock};

pub use aim::{Aimed, Precision};
pub use census::{Census, CensusError};
use details::Carvings;
pub use details::finer_level;
pub use dirty_regions::DirtyRegions;
use dirty_regions::LightWatch;
pub use error::EditError;
pub use globes::MiniatureGround;
pub use prepare::{check_box, check_voxel_count};
use sky_heightmap::SkyHeightmap;
pub use sky_heightmap::{LIGHT_REACH, SKY_EDGE};
use thin_walls::{influenced, region_of};
pub use voxel_reader::VoxelReader;

use super::edits::{Change, EditCache, EditLayers, Edits};
use crate::{
    pack::Content,
    terrain::{Depth, Generator},
    voxel::{Block, BlockSet, Cache, Chunk, ChunkKey, FarLamp, Level, ShownPart, VOLUME, VoxelBox, VoxelPos},
};

/// Enough for level 0 at the default detail, with the neighbours that its jobs read.
const CACHED_CHUNKS: usize = 2048;
/// Each has up to eight carved voxels.
const CACHED_CARVINGS: usize = 16384;
const CACHED_LAMP_LISTS: usize = 16384;
const CACHED_COLUMNS: usize = 512;

/// The world as the player sees it. A new recipe means a new land, with the same edits.
pub struct Land {
    generator: Arc<Generator>,
    /// It has the generator's blocks, but may have newer textures, sounds and animals.
    content: Arc<Content>,
    edits: Arc<Edits>,
    caches: Arc<LandCaches>,
}

/// What comes of making a change.
#[derive(Debug)]
pub struct Applied {
    pub undo: Change,
    pub dirty: DirtyRegions,
}

struct LandCaches {
    chunks: Cache<ChunkKey, Chunk>,
    /// By the chunk of the finer level that they are read from.
    carvings: Cache<ChunkKey, Carvings>,
    /// The chunks that have models, with those in place.
    detailed: Cache<ChunkKey, Chunk>,
    /// By the x and z of a column of level-0 chunks.
    heightmaps: Cache<[i64; 2], SkyHeightmap>,
    /// The lamps that were built in each of some coarse chunks.
    lamps: Cache<ChunkKey, Vec<FarLamp>>,
    best_part: OnceLock<ShownPart>,
}

impl EditCache for LandCaches {
    /// Each kind is made from those before it, so they go in this order.
    fn forget(&self, regions: &[VoxelBox]) {
        let touches =
            |voxels: VoxelBox| regions.iter().any(|it| influenced(*it, voxels.level).overlap(voxels).is_some());
        self.chunks.forget(|key| touches(key.voxels()));
        self.carvings.forget(|key| touches(key.voxels()));
        self.detailed.forget(|key| touches(key.voxels().grown(1)));
        self.lamps.forget(|key| touches(key.voxels()));
        self.heightmaps.forget(|&[x, z]| {
            regions.iter().map(|region| region.at_level(Level::BLOCK).grown(1)).any(|VoxelBox { min, max, .. }| {
                (min.0.x >> 5..=max.0.x >> 5).contains(&x) && (min.0.z >> 5..=max.0.z >> 5).contains(&z)
            })
        });
    }
}

impl Land {
    pub fn new(generator: Arc<Generator>, edits: Arc<Edits>) -> Self {
        let caches = Arc::new(LandCaches {
            chunks: Cache::new(CACHED_CHUNKS),
            carvings: Cache::new(CACHED_CARVINGS),
            detailed: Cache::new(CACHED_CHUNKS),
            heightmaps: Cache::new(CACHED_COLUMNS),
            lamps: Cache::new(CACHED_LAMP_LISTS),
            best_part: OnceLock::new(),
        });
        edits.add_cache(Arc::<LandCaches>::downgrade(&caches));
        Self { content: generator.content().clone(), generator, edits, caches }
    }

    /// The same land, with all that it has cached, under content that has the same blocks.
    pub fn with_content(&self, content: Arc<Content>) -> Self {
        Self { generator: self.generator.clone(), content, edits: self.edits.clone(), caches: self.caches.clone() }
    }

    /// The same edits and content over another generator.
    pub fn with_generator(&self, generator: Arc<Generator>) -> Self {
        Self { content: self.content.clone(), ..Self::new(generator, self.edits.clone()) }
    }

    /// Frees what it and its generator have cached, when nobody is in it.
    pub fn forget(&self) {
        let LandCaches { chunks, carvings, detailed, heightmaps, lamps, .. } = &*self.caches;
        chunks.forget(|_| true);
        carvings.forget(|_| true);
        detailed.forget(|_| true);
        heightmaps.forget(|_| true);
        lamps.forget(|_| true);
        self.generator.forget();
    }

    pub fn content(&self) -> &Arc<Content> {
        &self.content
    }

    pub fn blocks(&self) -> &Arc<BlockSet> {
        self.content.blocks()
    }

    pub fn generator(&self) -> &Arc<Generator> {
        &self.generator
    }

    pub fn edits(&self) -> &Arc<Edits> {
        &self.edits
    }

    /// A chunk in full depth, from the cache or made now.
    pub fn chunk(&self, key: ChunkKey) -> Arc<Chunk> {
        self.caches.chunks.get(key, || self.compose(key))
    }

    /// Whether a chunk can be had without generating it.
    fn is_ready(&self, key: ChunkKey) -> bool {
        self.caches.chunks.has(key)
    }

    pub fn block(&self, level: Level, at: VoxelPos) -> Block {
        self.chunk(at.chunk(level)).get(at.index())
    }

    /// Writes a chunk's 32³ voxels, or its 34³ padded ones, without the cache. If it can tell at once that they
    /// are all one block, it returns that and leaves `out` alone.
    pub fn fill(&self, key: ChunkKey, depth: Depth, out: &mut [Block]) -> Option<Block> {
        let layers = EditLayers::of(&self.edits, region_of(key, out));
        if key.level > Level::BLOCK && layers.has_emptied_voxels {
            return self.fill_keeping_walls(key, depth, &layers, out);
        }
        self.fill_from(key, depth, &layers, out)
    }

    fn fill_from(&self, key: ChunkKey, depth: Depth, layers: &EditLayers, out: &mut [Block]) -> Option<Block> {
        let uniform = layers.base.or_else(|| self.generator.fill(key, depth, out));
        if layers.is_plain() {
            return if layers.base.is_some() { self.generator.add_grain(key, uniform, out) } else { uniform };
        }
        if let Some(block) = uniform {
            out.fill(block);
        }
        self.paint(layers, out);
        self.generator.add_grain(key, None, out)
    }

    /// Shapes of levels above 0 join nothing: a coarse chunk is made from level 0, so level 0 cannot be made from it.
    fn paint(&self, layers: &EditLayers, out: &mut [Block]) {
        layers.paint_joined(out, &|level, at| if level <= Level::BLOCK { self.block(level, at) } else { Block::AIR });
    }

    /// Whether there are finer edits inside a voxel.
    pub fn is_carved(&self, level: Level, at: VoxelPos) -> bool {
        self.edits.get(at.chunk(level)).is_some_and(|chunk| chunk.get(at.index()).is_carved())
    }

    /// For each z of the padded chunk, a bit for each x where an edit shows within it.
    pub fn edited_columns(&self, key: ChunkKey) -> Vec<u64> {
        EditLayers::of(&self.edits, key.voxels().grown(1)).columns()
    }

    /// Makes a change, in every land that shares these edits. Other changes may have been made since it was prepared.
    pub fn apply(&self, change: Change) -> Applied {
        let watch = LightWatch::before(self, &change.regions);
        let undo = self.edits.apply(change);
        Applied { dirty: watch.after(self), undo }
    }

    fn compose(&self, key: ChunkKey) -> Chunk {
        thread_local!(static VOXELS: std::cell::Cell<Vec<Block>> = const { std::cell::Cell::new(Vec::new()) });
        // It is taken and not borrowed, since a coarse chunk may need a level-0 one while it is being filled.
        let mut voxels = VOXELS.take();
        voxels.resize(VOLUME, Block::AIR);
        let chunk = self.fill(key, Depth::Full, &mut voxels).map_or_else(|| Chunk::pack(&voxels), Chunk::uniform);
        VOXELS.set(voxels);
        chunk
    }
}
