//! Reading the land voxel by voxel, for bodies and rays.

use std::{
    cell::RefCell,
    sync::Arc,
    time::{Duration, Instant},
};

use glam::DVec2;
use rustc_hash::FxHashMap;

use crate::{
    physics::{Matter, Solidity},
    voxel::{Block, Chunk, ChunkKey, Level, VoxelBox, VoxelPos, WorldPos},
    world::Land,
};

/// The land, with the chunks read so far at hand. It does not see later edits, so it lives for one system's run.
pub struct VoxelReader<'a> {
    land: &'a Land,
    chunks: RefCell<FxHashMap<ChunkKey, Arc<Chunk>>>,
    deadline: Option<Instant>,
}

/// So many chunks are read however late it is, so that a body at a usual speed never waits.
const ALWAYS_READ: usize = 64;

impl<'a> VoxelReader<'a> {
    pub fn new(land: &'a Land) -> Self {
        Self { land, chunks: RefCell::default(), deadline: None }
    }

    /// After `patience`, chunks not yet read are unknown: a body that outruns the generator waits, and the frame does
    /// not. The land keeps what was made, so the next frame gets further.
    pub fn with_patience(land: &'a Land, patience: Duration) -> Self {
        Self { deadline: Some(Instant::now() + patience), ..Self::new(land) }
    }

    pub fn block(&self, level: Level, at: VoxelPos) -> Block {
        let key = at.chunk(level);
        self.chunks.borrow_mut().entry(key).or_insert_with(|| self.land.chunk(key)).get(at.index())
    }
}

impl Solidity for VoxelReader<'_> {
    fn matter(&self, voxels: VoxelBox) -> Option<Matter> {
        let mut chunks = self.chunks.borrow_mut();
        let mut most = Matter::Air;
        for key in voxels.chunks() {
            let is_late = || self.deadline.is_some_and(|deadline| Instant::now() > deadline);
            if chunks.len() >= ALWAYS_READ && !chunks.contains_key(&key) && is_late() {
                return None;
            }
            let chunk = chunks.entry(key).or_insert_with(|| self.land.chunk(key));
            if let Some(block) = chunk.as_uniform() {
                most = most.max(matter_of(block));
            } else {
                for voxel in voxels.overlap(key.voxels())?.iter() {
                    most = most.max(matter_of(chunk.get(voxel.index())));
                    if most == Matter::Solid {
                        break;
                    }
                }
            }
            if most == Matter::Solid {
                break;
            }
        }
        Some(most)
    }

    fn current(&self, at: WorldPos) -> DVec2 {
        let waterway = self.land.generator().waterway(at.voxel(Level::BLOCK)).filter(|waterway| waterway.holds(at.0.y));
        waterway.map_or(DVec2::ZERO, |waterway| waterway.current.map(f64::from).into())
    }
}

fn matter_of(block: Block) -> Matter {
    if block.is_solid() {
        Matter::Solid
    } else if block.is_liquid() {
        Matter::Liquid
    } else {
        Matter::Air
    }
}
