//! Moving one column of ground up or down, with its soil and the plant on it.

use rustc_hash::FxHashMap;

use super::{
    heights::ColumnMove,
    matter::{GroundReader, Matter},
};
use crate::voxel::{Block, Draw, Group, Level, VoxelPos};

/// No more than this many voxels of soil move. A shrunken player's soil may be thousands deep.
const DEEPEST_SOIL: i64 = 80;
/// Ground with something built this many voxels over it, or fewer, is a floor and stays.
const HIGHEST_ROOF: i64 = 12;

/// The land as it was before the dab, and what the dab puts in it.
pub struct Rewrite<'a> {
    pub before: GroundReader<'a>,
    pub written: FxHashMap<VoxelPos, Block>,
}

pub fn above(at: VoxelPos, by: i64) -> VoxelPos {
    VoxelPos(at.0.with_y(at.0.y + by))
}

impl<'a> Rewrite<'a> {
    pub fn new(before: GroundReader<'a>) -> Self {
        Self { before, written: FxHashMap::default() }
    }

    /// The block at a voxel, with what has been written so far.
    pub fn block(&mut self, at: VoxelPos) -> Block {
        self.written.get(&at).copied().unwrap_or_else(|| self.before.block(at))
    }

    /// Moves a column as far as there is room, and leaves that distance in it. Says whether it moved at all.
    pub fn move_column(&mut self, column: &mut ColumnMove) -> bool {
        let top = column.top;
        let soil = self.soil(top);
        let depth = soil.len() as i64;
        column.rise = self.room(*column, depth);
        let rise = column.rise;
        if rise == 0 {
            return false;
        }
        let subsoil = self.subsoil(top, &soil);
        let cover = self.before.block(above(top, 1));
        let left_behind = if cover.is_liquid() && cover.kind().flow == 0 { cover } else { Block::AIR };
        let riders = self.riders(top);

        // Finer levels see natural ground as smooth, and a little above or below its top voxel. So the voxels around the
        // surface are written even where they look right at this level.
        for by in 1..=riders.len().max(1) as i64 {
            for at in [above(top, by), above(top, by + rise.max(0))] {
                if self.before.block(at).is_clear() || (at == above(top, by) && !riders.is_empty()) {
                    self.written.insert(at, Block::AIR);
                }
            }
        }
        for by in rise.min(0) + 1 - depth..=rise.max(0) {
            let block =
                usize::try_from(rise - by).map_or(left_behind, |down| soil.get(down).copied().unwrap_or(subsoil));
            if by >= rise.min(0) - 1 || self.before.block(above(top, by)) != block {
                self.written.insert(above(top, by), block);
            }
        }
        for (at, rider) in (rise + 1..).map(|by| above(top, by)).zip(riders) {
            if self.block(at) == Block::AIR {
                self.written.insert(at, rider);
            }
        }
        true
    }

    /// The blocks that stay on top, from the surface down: the top one, and the soil under it.
    fn soil(&mut self, top: VoxelPos) -> Vec<Block> {
        let is_soil = |block: &Block| block.is_opaque() && block.kind().group == Group::Ground;
        let mut soil = vec![self.before.block(top)];
        soil.extend((1..DEEPEST_SOIL).map(|down| self.before.block(above(top, -down))).take_while(is_soil));
        soil
    }

    /// What fills the room under soil that rises. Ore is not multiplied, and turf is not buried.
    fn subsoil(&mut self, top: VoxelPos, soil: &[Block]) -> Block {
        let under = above(top, -(soil.len() as i64));
        let block = match self.before.matter(under) {
            Matter::Ground => self.before.block(under),
            _ => self.before.block(above(under, 1)),
        };
        match block.kind() {
            kind if kind.group == Group::Ore => Block::built_in("stone"),
            kind if kind.cover && self.before.level >= Level::BLOCK => Block::built_in("dirt"),
            _ => block,
        }
    }

    /// How much of its move a column can make, without closing on a cave's roof or touching anything built.
    fn room(&mut self, ColumnMove { top, rise }: ColumnMove, depth: i64) -> i64 {
        let mut matter = |by| self.before.matter(above(top, by));
        let overhead = (1..=HIGHEST_ROOF.max(rise))
            .map(|by| (by, matter(by)))
            .find(|(_, matter)| matches!(matter, Matter::Ground | Matter::Built));
        match overhead {
            Some((_, Matter::Built)) => 0,
            Some((by, _)) if rise > 0 => rise.min(by - 1),
            _ if rise > 0 => rise,
            _ => -((0..-rise).take_while(|down| matter(-depth - down) != Matter::Built).count() as i64),
        }
    }

    /// What stands on a column and moves with it: plants, and trees where they are only a few voxels.
    fn riders(&mut self, top: VoxelPos) -> Vec<Block> {
        let is_coarse = self.before.level > Level::BLOCK;
        let rides = |block: &Block| block.draw() == Draw::Plant || (is_coarse && block.kind().group == Group::Tree);
        (1..DEEPEST_SOIL).map(|by| self.before.block(above(top, by))).take_while(rides).collect()
    }
}
