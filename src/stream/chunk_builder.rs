//! From a land to one chunk's mesh.

use std::{cell::RefCell, sync::Arc};

use glam::I64Vec3;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{
    far_ground::FarGround,
    shading::{mark_sunk, shading},
};
use crate::{
    mesh::{ChunkMesh, Light, Mesher, Openings, Style},
    terrain::Depth,
    voxel::{AREA, Block, Cache, Chunk, ChunkKey, Draw, EDGE, Level, Padded, Side, VOLUME},
    world::{DirtyRegions, Land},
};

/// The finer levels lie within about this many level-0 chunks.
const CACHED_LIGHTS: usize = 256;

/// Everything but the edits that decides what a chunk's mesh is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MeshSettings {
    /// Counts the lands that the streamer has had.
    pub revision: u32,
    /// Whether sealed caves and ores are left out.
    pub skin: bool,
    pub occlusion: bool,
}

/// The result of a job.
#[derive(Clone, Debug)]
pub struct BuiltChunk {
    pub settings: MeshSettings,
    /// Nothing, if it has neither faces nor caps.
    pub mesh: Option<Arc<ChunkMesh>>,
    /// Whether it is all opaque, and buried in more of the same.
    pub solid: bool,
    /// Only level 0 knows its openings.
    pub openings: Openings,
}

impl BuiltChunk {
    pub fn empty(settings: MeshSettings) -> Self {
        Self { settings, mesh: None, solid: false, openings: Openings::OPEN }
    }
}

/// Builds the chunks of one land, on any thread.
pub struct ChunkBuilder {
    pub land: Arc<Land>,
    pub revision: u32,
    pub biome_colours: bool,
    /// Level 0's light, for the finer levels.
    lights: Cache<ChunkKey, Light>,
    solids: Mutex<FxHashMap<Block, Arc<ChunkMesh>>>,
}

impl ChunkBuilder {
    pub fn new(land: Arc<Land>, revision: u32, biome_colours: bool) -> Self {
        Self { land, revision, biome_colours, lights: Cache::new(CACHED_LIGHTS), solids: Mutex::default() }
    }

    /// How a chunk of `level` is made while `finest` is the finest level on show.
    pub fn settings(&self, level: Level, finest: Level) -> MeshSettings {
        MeshSettings {
            revision: self.revision,
            skin: level > finest.max(Level::BLOCK),
            occlusion: level <= finest.offset(1),
        }
    }

    pub fn forget(&self, dirty: &DirtyRegions) {
        self.lights.forget(|&key| dirty.relights(key));
    }

    pub fn build(&self, key: ChunkKey, settings: MeshSettings) -> BuiltChunk {
        thread_local!(static BUFFERS: RefCell<(Padded, Mesher)> = RefCell::default());
        BUFFERS.with_borrow_mut(|(voxels, mesher)| match key.level {
            Level::BLOCK => self.build_blocks(key, settings, voxels, mesher),
            level if level < Level::BLOCK && self.land.has_details_near(key) => {
                let around = around(&self.land, key);
                self.mesh_among(key, settings, &around, voxels, mesher, &self.fine_light(key))
            }
            _ => self.build_scaled(key, settings, voxels, mesher),
        })
    }

    /// Level 0 is gathered from the cached chunks, which its light needs anyway.
    fn build_blocks(
        &self,
        key: ChunkKey,
        settings: MeshSettings,
        voxels: &mut Padded,
        mesher: &mut Mesher,
    ) -> BuiltChunk {
        let chunk = self.land.detailed(key);
        let beside = |side: Side| self.land.detailed(key.moved(side.normal()));
        if chunk.palette().iter().all(|block| block.is_opaque()) {
            if Side::ALL.into_iter().all(|side| is_walled(&beside(side), side.opposite())) {
                return self.uniform(commonest(|index| chunk.get(index), VOLUME), settings);
            }
        } else if let Some(block) = chunk.as_uniform().filter(|_| chunk.details().is_empty())
            && (block == Block::AIR || Side::ALL.into_iter().all(|side| beside(side).as_uniform() == Some(block)))
        {
            return self.uniform(block, settings);
        }
        let around = around(&self.land, key);
        let light = Light::flood(&around.each_ref().map(Arc::as_ref), &self.land.sky_from(key));
        BuiltChunk { openings: Openings::of(&chunk), ..self.mesh_among(key, settings, &around, voxels, mesher, &light) }
    }

    /// Meshes the middle one of 27 chunks, with its models.
    fn mesh_among(
        &self,
        key: ChunkKey,
        settings: MeshSettings,
        around: &[Arc<Chunk>; 27],
        voxels: &mut Padded,
        mesher: &mut Mesher,
        light: &Light,
    ) -> BuiltChunk {
        let around = around.each_ref().map(Arc::as_ref);
        voxels.gather(&around);
        let style = Style { level: key.level, occlusion: settings.occlusion, caps: true, light: Some(light) };
        self.shaded(key, settings, mesher.mesh_with(voxels, &Chunk::details_around(&around, 1), style))
    }

    fn fine_light(&self, key: ChunkKey) -> Light {
        let outer = key.ancestor(Level::BLOCK);
        self.lights.get(outer, || light_of(&self.land, outer)).finer(key)
    }

    /// Other levels are generated with their border, so they need no neighbours.
    fn build_scaled(
        &self,
        key: ChunkKey,
        settings: MeshSettings,
        voxels: &mut Padded,
        mesher: &mut Mesher,
    ) -> BuiltChunk {
        let depth = if settings.skin { Depth::Skin } else { Depth::Full };
        if let Some(block) = self.land.fill(key, depth, &mut voxels.0[..]) {
            return self.uniform(block, settings);
        }
        // Blocks are numbered from the clearest to the most opaque.
        let layers = || voxels.0.chunks(AREA).map(|layer| layer.iter().map(|block| block.id() as u16));
        if layers().rev().all(|ids| ids.fold(u16::MAX, u16::min) >= Draw::Opaque.first_id()) {
            return self.uniform(commonest(|index| voxels.0[index], voxels.0.len()), settings);
        }
        if layers().all(|ids| ids.fold(0, u16::max) == 0) {
            return BuiltChunk::empty(settings);
        }
        let light = (key.level < Level::BLOCK).then(|| self.fine_light(key));
        let light = light.as_ref();
        let far_ground = settings.skin.then(|| FarGround::cut(&self.land, key, voxels)).flatten();
        let mut mesh =
            mesher.mesh(voxels, Style { level: key.level, occlusion: settings.occlusion, caps: true, light });
        if let Some(far_ground) = &far_ground {
            far_ground.finish(&mut mesh, voxels);
        }
        self.shaded(key, settings, mesh)
    }

    fn shaded(&self, key: ChunkKey, settings: MeshSettings, mut mesh: ChunkMesh) -> BuiltChunk {
        if mesh.quads.is_empty() {
            return BuiltChunk::empty(settings);
        }
        let relief = self.land.generator().relief(key);
        mark_sunk(&mut mesh, &self.land, key, &relief);
        *mesh.shading = shading(&self.land, key, &relief, self.biome_colours);
        BuiltChunk { mesh: Some(Arc::new(mesh)), ..BuiltChunk::empty(settings) }
    }

    /// A chunk with no faces, which is or may pass for all one block.
    fn uniform(&self, block: Block, settings: MeshSettings) -> BuiltChunk {
        let mesh = self.solids.lock().entry(block).or_insert_with(|| Arc::new(ChunkMesh::solid(block))).clone();
        let openings = if block.is_opaque() { Openings::SEALED } else { Openings::OPEN };
        BuiltChunk { settings, solid: block.is_opaque(), openings, mesh: (!mesh.quads.is_empty()).then_some(mesh) }
    }
}

pub(super) fn around(land: &Land, key: ChunkKey) -> [Arc<Chunk>; 27] {
    let offset = |i: i64| I64Vec3::new(i % 3, i / 9, i / 3 % 3) - 1;
    std::array::from_fn(|i| land.detailed(key.moved(offset(i as i64))))
}

/// The light of a level-0 chunk.
pub fn light_of(land: &Land, key: ChunkKey) -> Light {
    Light::flood(&around(land, key).each_ref().map(Arc::as_ref), &land.sky_from(key))
}

/// Whether every voxel on one side of a chunk is opaque.
fn is_walled(chunk: &Chunk, side: Side) -> bool {
    if chunk.palette().iter().all(|block| block.is_opaque()) {
        return true;
    }
    let rows = chunk.opaque_rows();
    let depth = if side.is_positive() { EDGE - 1 } else { 0 };
    match side.axis() {
        0 => rows.iter().fold(u32::MAX, |all, row| all & row) >> depth & 1 == 1,
        1 => rows[depth * EDGE..][..EDGE].iter().all(|&row| row == u32::MAX),
        _ => rows[depth..].iter().step_by(EDGE).all(|&row| row == u32::MAX),
    }
}

/// The commonest of a few voxels spread through `count`.
fn commonest(voxel: impl Fn(usize) -> Block, count: usize) -> Block {
    let sample: [_; 7] = std::array::from_fn(|i| voxel(count * (2 * i + 1) / 14));
    sample.into_iter().max_by_key(|block| sample.iter().filter(|other| *other == block).count()).unwrap_or_default()
}
