//! What a change did to the picture: where voxels changed, and where the light may have.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    Land,
    sky_heightmap::{LIGHT_REACH, SkyHeightmap},
    thin_walls::influenced,
};
use crate::voxel::{Chunk, ChunkKey, Level, VoxelBox, VoxelPos, WORLD_REACH};

/// Up to this many level-0 chunks, a change's effect on the light is worked out exactly.
const WATCHED_CHUNKS: f64 = 12.0;

/// The places that must be drawn again after a change.
#[derive(Clone, Debug, Default)]
pub struct DirtyRegions {
    /// Boxes around the voxels that were written, at the level of the edit.
    pub voxels: Vec<VoxelBox>,
    /// Level-0 boxes around all the light that may differ.
    pub light: Vec<VoxelBox>,
}

impl DirtyRegions {
    /// All that a change to any voxels of `region` may touch: it may shade everything under it.
    pub fn around(region: VoxelBox) -> Self {
        let mut shaded = region.at_level(Level::BLOCK);
        shaded.min.0.y = -WORLD_REACH as i64;
        Self { voxels: vec![region], light: vec![shaded.grown(LIGHT_REACH)] }
    }

    pub fn is_empty(&self) -> bool {
        self.voxels.is_empty() && self.light.is_empty()
    }

    pub fn merge(&mut self, other: Self) {
        self.voxels.extend(other.voxels);
        self.light.extend(other.light);
    }

    /// Whether a voxel in or beside this chunk may have changed.
    pub fn reshapes(&self, key: ChunkKey) -> bool {
        self.voxels.iter().any(|region| influenced(*region, key.level).overlap(key.voxels().grown(1)).is_some())
    }

    /// Whether the light in or beside this chunk may have changed.
    pub fn relights(&self, key: ChunkKey) -> bool {
        self.light.iter().any(|region| region.grown(1).at_level(key.level).overlap(key.voxels()).is_some())
    }
}

/// What light depends on, as it was before a change.
pub(super) struct LightWatch {
    regions: Vec<VoxelBox>,
    /// Empty if the change is too big to watch.
    chunks: FxHashMap<ChunkKey, (Arc<Chunk>, Arc<SkyHeightmap>)>,
}

impl LightWatch {
    pub fn before(land: &Land, regions: &[VoxelBox]) -> Self {
        let blocks = regions.iter().map(|region| region.at_level(Level::BLOCK));
        let small = blocks.clone().map(VoxelBox::chunk_count).sum::<f64>() <= WATCHED_CHUNKS;
        let keys = blocks.filter(|_| small).flat_map(VoxelBox::chunks);
        let chunks =
            keys.map(|key| (key, (land.detailed(key), land.sky_heightmap([key.pos.0.x, key.pos.0.z])))).collect();
        Self { regions: regions.to_vec(), chunks }
    }

    pub fn after(self, land: &Land) -> DirtyRegions {
        let blocks = self.regions.iter().map(|region| region.at_level(Level::BLOCK));
        let light = blocks.filter_map(|region| self.relit(land, region)).map(|region| region.grown(LIGHT_REACH));
        DirtyRegions { light: light.collect(), voxels: self.regions }
    }

    /// The box around the blocks of `region` that changed, stretched along the columns that gained or lost the sky.
    fn relit(&self, land: &Land, mut region: VoxelBox) -> Option<VoxelBox> {
        let bottom = -WORLD_REACH as i64;
        if self.chunks.is_empty() {
            region.min.0.y = bottom;
            return Some(region);
        }
        let mut relit: Option<VoxelBox> = None;
        for key in region.chunks() {
            let (old_chunk, old_cover) = &self.chunks[&key];
            let chunk = land.detailed(key);
            let cover = land.sky_heightmap([key.pos.0.x, key.pos.0.z]);
            for at in region.overlap(key.voxels())?.iter().filter(|at| !lights_alike(&chunk, old_chunk, at.index())) {
                let mut changed = VoxelBox::single(Level::BLOCK, at);
                let column = VoxelPos::new(at.0.x, 0, at.0.z).index();
                if cover.0[column] != old_cover.0[column] {
                    changed.min.0.y = i64::from(cover.0[column].min(old_cover.0[column])).max(bottom).min(at.0.y);
                }
                relit = Some(relit.map_or(changed, |all| all.union(changed)));
            }
        }
        relit
    }
}

/// Whether a voxel of two chunks does the same to the light around it. Most strokes of a chisel change nothing there.
fn lights_alike(one: &Chunk, other: &Chunk, index: usize) -> bool {
    let outline = |chunk: &Chunk| {
        let model = &chunk.detail(index)?.model;
        let mut hollows: Vec<_> = model.hollows.iter().map(|it| (it.sides, it.light, it.is_lamp)).collect();
        hollows.sort_unstable();
        Some((model.shades, hollows))
    };
    one.get(index) == other.get(index) && outline(one) == outline(other)
}
