//! Telling the ground from what grows, lies and is built on it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{
    voxel::{Block, Chunk, ChunkKey, Draw, Group, Level, Side, VoxelBox, VoxelPos},
    world::{edits::EditSlot, land::Land},
};

/// No stalk or bloom is wider than this many blocks.
const STALK_WIDTH: f64 = 0.25;
/// The levels at which plants are thin stalks. At finer ones they are as large as hills, and count as ground.
const STALK_LEVELS: std::ops::RangeInclusive<i32> = -6..=-2;

/// What a voxel is to a terrain brush.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matter {
    /// Air, plants, water and ice: the ground may take its place.
    Open,
    Ground,
    /// A trunk, a bough or a cactus.
    Wood,
    Leaves,
    /// Part of a plant, as it is when the player has shrunk.
    Stalk,
    /// A building material or a carving, which is never moved, buried or undermined.
    Built,
}

/// Reads one level of the land. A chunk stays as it was when it was first read.
pub struct GroundReader<'a> {
    land: &'a Land,
    pub level: Level,
    pub chunks: FxHashMap<ChunkKey, Arc<Chunk>>,
    /// The edits of each chunk that has been met, if it has any carved voxel.
    carved: FxHashMap<ChunkKey, EditSlot>,
    /// What is known of each block that has been met. Finding a colour block's kind takes a lock.
    matters: FxHashMap<Block, Matter>,
    /// What plants are made of below level 0.
    stalk_blocks: Vec<Block>,
}

impl<'a> GroundReader<'a> {
    pub fn new(land: &'a Land, level: Level) -> Self {
        Self {
            land,
            level,
            stalk_blocks: land.blocks().stalks_and_blooms(),
            chunks: FxHashMap::default(),
            carved: FxHashMap::default(),
            matters: FxHashMap::default(),
        }
    }

    /// Reads the chunks of a box now, before they change.
    pub fn remember(&mut self, region: VoxelBox) {
        for key in region.chunks() {
            _ = self.chunk(key);
        }
    }

    /// Whether a line of sight ends at a voxel. It passes through all that grows.
    pub fn stops_aim(&mut self, at: VoxelPos) -> bool {
        matches!(self.matter(at), Matter::Ground | Matter::Built)
    }

    /// The height of the ground's top voxel: above `near` if that is in the ground, and else below it. There is none if
    /// it is more than `reach` voxels away.
    pub fn surface(&mut self, near: VoxelPos, reach: i64) -> Option<i64> {
        let start = near.0.y;
        let mut is_ground = |y| self.matter(VoxelPos(near.0.with_y(y))) == Matter::Ground;
        if is_ground(start) {
            (start..=start + reach).find(|y| !is_ground(y + 1))
        } else {
            (start - reach..start).rfind(|&y| is_ground(y))
        }
    }

    pub(super) fn block(&mut self, at: VoxelPos) -> Block {
        self.chunk(at.chunk(self.level)).get(at.index())
    }

    pub(super) fn matter(&mut self, at: VoxelPos) -> Matter {
        let block = self.block(at);
        if self.holds_finer_work(at) {
            Matter::Built
        } else if block.is_clear() || block.is_liquid() {
            Matter::Open
        } else if self.is_stalk(at, block) {
            Matter::Stalk
        } else {
            *self.matters.entry(block).or_insert_with(|| matter_of(block))
        }
    }

    /// Whether a voxel is carved. One that is larger than a block counts only if something is built in it, since any
    /// digging or sculpting carves it.
    pub(super) fn holds_finer_work(&mut self, at: VoxelPos) -> bool {
        let key = at.chunk(self.level);
        let edits = self.carved.entry(key).or_insert_with(|| self.land.edits().get(key).filter(|it| it.has_children()));
        let Some(cell) = edits.as_ref().map(|edits| edits.get(at.index())) else { return false };
        match self.level > Level::BLOCK {
            true => cell.solid > 0 && !cell.block.is_liquid() && matter_of(cell.block) == Matter::Built,
            false => cell.is_carved(),
        }
    }

    fn chunk(&mut self, key: ChunkKey) -> &Chunk {
        self.chunks.entry(key).or_insert_with(|| self.land.chunk(key))
    }

    /// Stalks are of blocks that also make ground and trees, so they are known by being thin and not put there by hand.
    fn is_stalk(&mut self, at: VoxelPos, block: Block) -> bool {
        if !STALK_LEVELS.contains(&self.level.get()) || !self.stalk_blocks.contains(&block) {
            return false;
        }
        let width = (STALK_WIDTH / self.level.voxel_size()) as i64;
        let is_open = |side: &Side| (1..=width).any(|by| !self.block(VoxelPos(at.0 + side.normal() * by)).is_solid());
        let open_sides = Side::LEVEL.into_iter().chain([Side::Down]).filter(is_open).count();
        // Stalks that cross hide some of each other's sides. The edge of a trunk has three open sides too.
        let is_thin = open_sides >= if block.kind().group == Group::Tree { 4 } else { 3 };
        is_thin
            && self
                .land
                .edits()
                .get(at.chunk(self.level))
                .is_none_or(|edits| edits.get(at.index()).own() != Some(block))
    }
}

/// For a block that is not air, a plant or water.
fn matter_of(block: Block) -> Matter {
    match (block.kind().group, block.draw()) {
        _ if block.shaped().is_some() => Matter::Built,
        (Group::Ground | Group::Rock | Group::Ore | Group::Other, _) if block.is_opaque() => Matter::Ground,
        (Group::Tree, _) if block.is_opaque() => Matter::Wood,
        (Group::Tree, Draw::CutOut) => Matter::Leaves,
        (Group::Ground, Draw::Translucent) => Matter::Open,
        _ => Matter::Built,
    }
}
