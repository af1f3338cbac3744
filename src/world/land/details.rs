//! The voxels that are not plain cubes: shaped blocks, and those that finer edits have carved.

use std::sync::{Arc, OnceLock};

use super::Land;
use crate::{
    voxel::{
        Block, Chunk, ChunkKey, DETAIL_LEVELS, DETAIL_VOLUME, Detail, DetailedVoxel, Level, Side, VOLUME, VoxelBox,
        VoxelPos,
    },
    world::edits::EditLayers,
};

/// The models of the eight voxels that one chunk of the finer level holds, as far as they have been read.
pub type Carvings = [OnceLock<Arc<Detail>>; 8];

/// The level whose voxels make up the models of `level`. Only the player's sizes have one, and not the smallest.
pub fn finer_level(level: Level) -> Option<Level> {
    Level::new(level.get() - DETAIL_LEVELS).filter(|_| level <= Level::BLOCK && level.get() % DETAIL_LEVELS == 0)
}

impl Land {
    /// A chunk as it is drawn, lit and walked on: with a model for each shaped or carved voxel. Above level 0 there are
    /// none.
    pub fn detailed(&self, key: ChunkKey) -> Arc<Chunk> {
        let chunk = self.chunk(key);
        let is_carved = || finer_level(key.level).and_then(|_| self.edits.get(key)).is_some_and(|it| it.has_details());
        if key.level > Level::BLOCK || !(chunk.palette().iter().any(|block| block.shaped().is_some()) || is_carved()) {
            return chunk;
        }
        // The chunk is read again, since an edit may have come between.
        self.caches.detailed.get(key, || self.add_details(key, &self.chunk(key)))
    }

    /// Whether a chunk below level 0, or one beside it, may have models. At those levels only edits make any.
    pub fn has_details_near(&self, key: ChunkKey) -> bool {
        let has_carving = finer_level(key.level).is_some();
        let has_details =
            |key| self.edits.get(key).is_some_and(|it| it.has_shapes() || has_carving && it.has_details());
        !self.edits.is_empty() && key.voxels().grown(1).chunks().any(has_details)
    }

    /// The model of any voxel, be it a plain cube.
    pub fn model(&self, level: Level, at: VoxelPos) -> Arc<Detail> {
        let chunk = self.detailed(at.chunk(level));
        match chunk.detail(at.index()) {
            Some(detail) => detail.model.clone(),
            None => Detail::new(&[chunk.get(at.index()); DETAIL_VOLUME]),
        }
    }

    /// The carved voxels of a box within one chunk, in their order.
    pub fn carvings_in(&self, part: VoxelBox) -> Vec<(VoxelPos, Arc<Detail>)> {
        let key = part.min.chunk(part.level);
        let Some((finer, edits)) = finer_level(part.level).zip(self.edits.get(key).filter(|it| it.has_children()))
        else {
            return Vec::new();
        };
        let carved = edits.runs_in(0..VOLUME).filter(|(_, cell)| cell.is_carved()).flat_map(|(run, _)| run);
        let carved = carved.map(|index| key.voxel(index)).filter(|&at| part.contains(at));
        carved.map(|at| (at, self.carving(VoxelBox::single(part.level, at), finer))).collect()
    }

    fn carving(&self, voxel: VoxelBox, finer: Level) -> Arc<Detail> {
        let region = voxel.at_level(finer);
        let within = voxel.min.0 & 1i64;
        let key = region.min.chunk(finer);
        let read = || {
            let layers = EditLayers::of(&self.edits, region);
            let mut voxels = [layers.base.unwrap_or_default(); DETAIL_VOLUME];
            if layers.base.is_some() {
                self.paint(&layers, &mut voxels);
            } else {
                let chunk = self.chunk(key);
                for (voxel, at) in voxels.iter_mut().zip(region.iter()) {
                    *voxel = chunk.get(at.index());
                }
            }
            Detail::new(&voxels)
        };
        let slots = self.caches.carvings.get(key, Carvings::default);
        slots[(within.x | within.y << 1 | within.z << 2) as usize].get_or_init(read).clone()
    }

    fn add_details(&self, key: ChunkKey, chunk: &Chunk) -> Chunk {
        let mut voxels = vec![Block::AIR; VOLUME];
        for (row, out) in voxels.chunks_mut(32).enumerate() {
            chunk.read(row * 32, out);
        }
        let block_at = |at: VoxelPos| match at.chunk(key.level) == key {
            true => chunk.get(at.index()),
            false => self.block(key.level, at),
        };
        let mut carvings = self.carvings_in(key.voxels()).into_iter().peekable();
        let mut details = Vec::new();
        for (index, voxel) in voxels.iter_mut().enumerate() {
            let at = key.voxel(index);
            let (shaped, model) = match (carvings.next_if(|carving| carving.0 == at), voxel.shaped()) {
                (Some((_, model)), _) => (None, model),
                (None, Some(shaped)) => (Some(*voxel), shaped.model(|side| block_at(at.step(side))).clone()),
                (None, None) => continue,
            };
            *voxel = match model.as_uniform() {
                Some(block) if block != Block::AIR => block,
                _ if voxel.is_liquid() => *voxel,
                _ if voxel.is_waterlogged() => voxel.surrounding(),
                _ => water_around(&model, |side| block_at(at.step(side))),
            };
            details.extend(model.as_uniform().is_none().then_some(DetailedVoxel {
                index: index as u16,
                shaped,
                model,
            }));
        }
        Chunk::pack(&voxels).with_details(details)
    }
}

/// The deepest water that can reach into a model from above or from beside it, or else air.
fn water_around(model: &Detail, beside: impl Fn(Side) -> Block) -> Block {
    let open = Side::ALL.into_iter().filter(|&side| side != Side::Down && model.closed_sides >> side as u8 & 1 == 0);
    let waters = open.map(beside).filter(|block| block.is_liquid());
    waters.max_by_key(|water| water.kind().flow.wrapping_sub(1)).unwrap_or(Block::AIR)
}
