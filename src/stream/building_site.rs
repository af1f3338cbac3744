//! A land to build on and mesh without a streamer, for the benchmarks and tests of shapes and carving.

use std::sync::Arc;

use super::chunk_builder::ChunkBuilder;
use crate::{
    mesh::{ChunkMesh, Mesher, Style},
    terrain::Generator,
    voxel::{Block, Chunk, ChunkKey, Detail, DetailBox, Level, Padded, VoxelBox, VoxelPos},
    world::{EditError, Land, Piece, prepare_chisel},
};

/// Level 0 of a generator's land, with edits.
pub struct BuildingSite(ChunkBuilder);

impl BuildingSite {
    /// A site with no edits yet.
    pub fn new(generator: Generator) -> Self {
        Self(ChunkBuilder::new(Arc::new(Land::new(Arc::new(generator), Arc::default())), 0, false))
    }

    #[cfg(test)]
    pub(crate) fn land(&self) -> &Land {
        &self.0.land
    }

    /// Places blocks.
    pub fn set(&self, blocks: Vec<(VoxelPos, Block)>) -> Result<(), EditError> {
        self.0.land.apply(self.0.land.prepare_voxels(Level::BLOCK, blocks)?);
        Ok(())
    }

    /// Places carved blocks. `block_at` is given the number of the place, and a sixteenth of it.
    pub fn carve(&self, places: &[VoxelPos], block_at: impl Fn(usize, [usize; 3]) -> Block) -> Result<(), EditError> {
        let models = places.iter().enumerate().map(|(number, &at)| (at, Detail::from_fn(|it| block_at(number, it))));
        self.0.land.apply(self.0.land.with_carvings(Default::default(), Level::BLOCK, models.collect())?);
        Ok(())
    }

    /// Does all that a stroke of the chisel does in its frame, and gives the chunks that it rebuilt.
    pub fn chisel(
        &self,
        at: VoxelPos,
        min: [u8; 3],
        max: [u8; 3],
        block: Block,
    ) -> Result<Vec<Arc<ChunkMesh>>, EditError> {
        let piece = Piece { level: Level::BLOCK, at, part: DetailBox { min, max } };
        let dirty = self.0.land.apply(prepare_chisel(&self.0.land, piece, block)?).dirty;
        let near = VoxelBox::single(Level::BLOCK, at).grown(32).chunks();
        Ok(near.filter(|&key| dirty.reshapes(key) || dirty.relights(key)).map(|key| self.build(key)).collect())
    }

    /// Lights, meshes and shades a chunk, as a job does.
    pub fn build(&self, key: ChunkKey) -> Arc<ChunkMesh> {
        self.0.build(key, self.0.settings(key.level, key.level)).mesh.unwrap_or_default()
    }

    /// Gives the meshing of a chunk alone, with no light, to be done again and again.
    pub fn meshing(&self, key: ChunkKey) -> impl FnMut() -> ChunkMesh {
        let around = super::chunk_builder::around(&self.0.land, key);
        let mut voxels = Padded::default();
        let mut mesher = Mesher::default();
        voxels.gather(&around.each_ref().map(Arc::as_ref));
        move || {
            let models = Chunk::details_around(&around.each_ref().map(Arc::as_ref), 1);
            mesher.mesh_with(&voxels, &models, Style { level: key.level, occlusion: true, caps: false, light: None })
        }
    }
}
