//! Reading the land voxel by voxel, for bodies and rays.

use std::{
    cell::RefCell,
    sync::Arc,
    time::{Duration, Instant},
};

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::{Land, MiniatureGround};
use crate::{
    physics::{Body, Matter, Sixteenths, Solidity},
    voxel::{Block, Chunk, ChunkKey, DetailedVoxel, GlobeWindow, Level, VoxelBox, VoxelPos, WorldPos},
};

/// The land, with the chunks read so far at hand. It does not see later edits, so it lives for one system's run.
pub struct VoxelReader<'a> {
    land: &'a Land,
    chunks: RefCell<FxHashMap<ChunkKey, Arc<Chunk>>>,
    deadline: Option<Instant>,
    /// If it makes no chunk itself: those that it was asked for and that the land did not have.
    missed: Option<RefCell<Vec<ChunkKey>>>,
    miniatures: &'a [(GlobeWindow, MiniatureGround)],
}

/// So many chunks are read however late it is, so that a body at a usual speed never waits.
const ALWAYS_READ: usize = 64;

impl<'a> VoxelReader<'a> {
    pub fn new(land: &'a Land) -> Self {
        Self { land, chunks: RefCell::default(), deadline: None, missed: None, miniatures: &[] }
    }

    /// With the ground in some globes, for a body that has shrunk.
    pub fn with_miniatures(self, miniatures: &'a [(GlobeWindow, MiniatureGround)]) -> Self {
        Self { miniatures, ..self }
    }

    /// Reads only the chunks that the land has at hand. To a body the others are unknown, so it waits.
    pub fn of_ready_chunks(land: &'a Land) -> Self {
        Self { missed: Some(RefCell::default()), ..Self::new(land) }
    }

    pub fn into_missed(self) -> Vec<ChunkKey> {
        self.missed.unwrap_or_default().into_inner()
    }

    /// Gets a body out of any solid voxels: to a place within `reach` metres, or else up. Says whether that worked.
    pub fn free(&self, body: &mut Body, reach: f64) -> bool {
        body.free(reach, self) || {
            let column = body.feet().voxel(body.level()).chunk(body.level());
            let sky = self.land.generator().heights(column).top + body.level().voxel_size();
            body.lift(sky.is_finite().then_some(sky), self)
        }
    }

    fn read<T>(&self, key: ChunkKey, read: impl FnOnce(&Chunk) -> T) -> Option<T> {
        let mut chunks = self.chunks.borrow_mut();
        if let Some(chunk) = chunks.get(&key) {
            return Some(read(chunk));
        }
        if let Some(missed) = self.missed.as_ref().filter(|_| !self.land.is_ready(key)) {
            missed.borrow_mut().push(key);
            return None;
        }
        Some(read(chunks.entry(key).or_insert(self.land.detailed(key))))
    }

    /// After `patience`, chunks not yet read are unknown: a body that outruns the generator waits, and the frame does
    /// not. The land keeps what was made, so the next frame gets further.
    pub fn with_patience(land: &'a Land, patience: Duration) -> Self {
        Self { deadline: Some(Instant::now() + patience), ..Self::new(land) }
    }

    /// Whether any model in a box is `wanted`.
    fn any_model(&self, voxels: VoxelBox, wanted: impl Fn(VoxelPos, &DetailedVoxel) -> bool) -> bool {
        let has_any = |key: ChunkKey, chunk: &Chunk| {
            let is_wanted = |at: VoxelPos| chunk.detail(at.index()).is_some_and(|it| wanted(at, it));
            !chunk.details().is_empty() && voxels.overlap(key.voxels()).is_some_and(|part| part.iter().any(is_wanted))
        };
        voxels.chunks().any(|key| self.read(key, |chunk| has_any(key, chunk)) == Some(true))
    }

    /// A model counts as its shaped block or its material.
    pub fn block(&self, level: Level, at: VoxelPos) -> Block {
        self.known_block(level, at).unwrap_or_default()
    }

    pub fn known_block(&self, level: Level, at: VoxelPos) -> Option<Block> {
        self.read(at.chunk(level), |chunk| chunk.shown(at.index()))
    }
}

impl Solidity for VoxelReader<'_> {
    fn matter(&self, voxels: VoxelBox) -> Option<Matter> {
        let mut most = Matter::Air;
        for key in voxels.chunks() {
            let is_late = || self.deadline.is_some_and(|deadline| Instant::now() > deadline);
            if self.chunks.borrow().len() >= ALWAYS_READ && !self.chunks.borrow().contains_key(&key) && is_late() {
                return None;
            }
            let part = voxels.overlap(key.voxels())?;
            most = most.max(self.read(key, |chunk| greatest_matter(chunk, part))?);
            if most == Matter::Solid {
                break;
            }
        }
        Some(most)
    }

    fn meets_model(&self, part: Sixteenths) -> bool {
        if self.miniatures.iter().any(|(window, ground)| ground.meets(*window, part)) {
            return true;
        }
        let mut voxels = part.voxels();
        // A fence reaches into the voxel above it.
        voxels.min.0.y -= 1;
        self.any_model(voxels, |at, detail| {
            let shape = detail.shape();
            shape.is_none_or(|it| !it.passable) && part.meets(at, &detail.model, shape.is_some_and(|it| it.tall))
        })
    }

    fn is_climbable(&self, voxels: VoxelBox) -> bool {
        self.any_model(voxels, |_, detail| detail.shape().is_some_and(|shape| shape.climbable))
    }

    fn current(&self, at: WorldPos) -> DVec2 {
        let waterway = self.land.generator().waterway(at.voxel(Level::BLOCK)).filter(|waterway| waterway.holds(at.0.y));
        waterway.map_or(DVec2::ZERO, |waterway| waterway.current.map(f64::from).into())
    }
}

fn greatest_matter(chunk: &Chunk, part: VoxelBox) -> Matter {
    if let Some(block) = chunk.as_uniform() {
        return matter_of(block, part.level);
    }
    let mut most = Matter::Air;
    for voxel in part.iter() {
        most = most.max(matter_of(chunk.get(voxel.index()), part.level));
        if most == Matter::Solid {
            break;
        }
    }
    most
}

fn matter_of(block: Block, level: Level) -> Matter {
    if block.is_solid() && (level >= Level::BLOCK || block != Block::globe_glass()) {
        Matter::Solid
    } else if block.is_liquid() {
        Matter::Liquid
    } else {
        Matter::Air
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::{
        physics::{Intent, Tuning},
        world::Site,
    };

    const EAST: Intent = Intent { heading: DVec2::X, up: false, down: false, run: true };

    /// Where the feet end up, and the highest that they come.
    fn go(site: &Site, from: [f64; 3], intent: Intent, seconds: u32) -> (DVec3, f64) {
        let mut body = Body::new(WorldPos(from.into()), Level::BLOCK, 1.0);
        let mut highest = f64::MIN;
        let voxels = VoxelReader::new(&site.land);
        for _ in 0..seconds * 60 {
            body.advance(1.0 / 60.0, intent, &Tuning::default(), &voxels);
            assert!(!body.is_stuck(&voxels));
            highest = highest.max(body.feet().0.y);
        }
        (body.feet().0, highest)
    }

    #[test]
    fn a_plate_a_sixteenth_thick_stops_a_run_and_a_fall_of_a_thousand_blocks() {
        let mut site = Site::at_level(-4);
        site.fill([167, 0, -32], [167, 47, 31], "glass").fill([-96, 85, -16], [-65, 85, 15], "glass");
        assert!((go(&site, [0.0; 3], EAST, 3).0.x - (167.0 / 16.0 - 0.3)).abs() < 1e-4);
        assert_eq!(go(&site, [-5.0, 1000.0, 0.0], Intent::default(), 16).0.y, 86.0 / 16.0);
    }

    #[test]
    fn a_body_walks_up_slabs_and_stairs_and_climbs_a_ladder() {
        let mut site = Site::new();
        site.put([2, 0, 0], "stone_slab").fill([3, 0, 0], [60, 0, 0], "stone");
        for y in 1..5 {
            _ = site.fill([4 + y, y, 0], [60, y, 0], "stone").put([3 + y, y, 0], "stone_stairs[facing=east]")
        }
        assert_eq!(go(&site, [0.5, 0.0, 0.5], EAST, 3).0.y, 5.0);
        site.fill([3, 0, 5], [60, 5, 5], "stone");
        assert_eq!(go(&site, [0.5, 0.0, 5.5], EAST, 4).1, 0.0);
        site.fill([2, 0, 5], [2, 5, 5], "planks_ladder[facing=west]");
        assert_eq!(go(&site, [0.5, 0.0, 5.5], EAST, 4).0.y, 6.0);
        let holding_on = Intent { down: true, ..Intent::default() };
        assert_eq!(go(&site, [2.5, 3.0, 5.5], holding_on, 1).0.y, 3.0);
    }

    #[test]
    fn a_fence_cannot_be_jumped_and_an_open_door_or_gate_lets_a_body_through() {
        let mut site = Site::new();
        let passes = |site: &Site, z: f64| go(site, [0.5, 0.0, z], Intent { up: z != 0.5, ..EAST }, 3).0.x > 6.0;
        for name in ["cobble_wall", "planks_fence"] {
            site.fill([4, 0, -9], [4, 0, 9], name);
            assert!(!passes(&site, 3.0) && !passes(&site, 3.5), "{name}");
        }
        for name in ["planks_gate", "planks_door"] {
            assert!(!passes(site.put([4, 0, 0], &format!("{name}[facing=east]")), 0.5), "{name}");
            assert!(passes(site.put([4, 0, 0], &format!("{name}[facing=east,open=true]")), 0.5), "{name}");
        }
    }
}
