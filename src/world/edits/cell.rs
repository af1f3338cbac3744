//! What the edits hold for one voxel of one level.

use crate::voxel::{Block, DETAIL_VOLUME, Level};

/// A voxel's own edit, and a summary of the finer edits inside it. Neither depends on the terrain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(8))]
pub struct Cell {
    own: Block,
    /// Of the blocks that the finer edits put here, the one that shows most.
    pub block: Block,
    /// The share that the finer edits fill, out of [`Self::WHOLE`]. Shares round up, so no edit is too small to count.
    pub solid: u16,
    /// The share that the finer edits empty.
    pub air: u16,
}

const NO_EDIT: Block = Block::from_id(u16::MAX);

/// From afar a building is mostly the air inside it: a wall one block thick fills a sixteenth of a level-4 voxel.
const VISIBLE_FROM_AFAR: u16 = Cell::WHOLE / 20;

impl Cell {
    pub const WHOLE: u16 = 1 << 15;
    pub const EMPTY: Self = Self::new(None);

    /// A voxel with no finer edits inside.
    pub const fn new(own: Option<Block>) -> Self {
        let own = match own {
            Some(block) => block,
            None => NO_EDIT,
        };
        Self { own, block: Block::AIR, solid: 0, air: 0 }
    }

    /// The block that was put here at this level.
    pub fn own(self) -> Option<Block> {
        (self.own != NO_EDIT).then_some(self.own)
    }

    pub fn with_own(self, own: Option<Block>) -> Self {
        Self { own: own.unwrap_or(NO_EDIT), ..self }
    }

    /// Whether there are finer edits inside.
    pub fn is_carved(self) -> bool {
        self.solid | self.air != 0
    }

    /// The block that shows at this cell's `level`, where the terrain and the coarser edits give `under`.
    pub fn over(self, under: Block, level: Level) -> Block {
        let under = self.own().unwrap_or(under);
        match self.is_filled(under, level) {
            true => self.block,
            false if self.is_mostly_emptied() => Block::AIR,
            false => under,
        }
    }

    /// Whether the finer edits empty more than half of it.
    pub fn is_mostly_emptied(self) -> bool {
        self.air > Self::WHOLE / 2
    }

    /// Whether its own edit and the finer ones leave nothing in it but air and plants.
    pub fn is_wholly_emptied(self) -> bool {
        self.air == Self::WHOLE || (self.solid == 0 && self.own().is_some_and(Block::is_clear))
    }

    /// Whether the finer edits fill enough of it to show in place of `under`.
    fn is_filled(self, under: Block, level: Level) -> bool {
        if level <= Level::BLOCK {
            self.solid > Self::WHOLE / 2
        } else {
            self.solid >= VISIBLE_FROM_AFAR && (self.solid >= self.air || under.is_clear())
        }
    }

    /// The summary of eight cells of `level`, the lower four first.
    ///
    /// Land is mostly seen from above. So an upper cell that hides the one under it counts for both, and a snowy roof
    /// stays white however much slate lies under it. On a tie the later cell gives the block.
    pub fn summarise(parts: [Self; 8], level: Level) -> Self {
        if parts.iter().all(|part| *part == parts[0]) {
            return parts[0].flattened(level);
        }
        let mut parts = parts;
        for [west, east] in parts.as_chunks_mut::<2>().0 {
            let flat = west.flattened(level);
            *east = if east == west { flat } else { east.flattened(level) };
            *west = flat;
        }
        for lower in 0..4 {
            let upper = parts[lower + 4];
            if upper.block.shades() && upper.is_filled(Block::AIR, level) {
                parts[lower].block = upper.block;
            }
        }
        let blocks = parts.map(|part| part.block);
        let solids = parts.map(|part| u32::from(part.solid));
        // For each cell, how much there is of its block. Without branches, the eight are summed side by side.
        let mut weights = [0; 8];
        for other in 0..8 {
            for own in 0..8 {
                weights[own] += u32::from(blocks[own] == blocks[other]) * solids[other];
            }
        }
        let rank = |own: usize| u32::from(solids[own] > 0) * (weights[own] * 8 + own as u32);
        let best = (0..8).map(rank).fold(0, u32::max);
        Self {
            own: NO_EDIT,
            block: if best > 0 { blocks[best as usize % 8] } else { Block::AIR },
            solid: solids.iter().sum::<u32>().div_ceil(8) as u16,
            air: parts.iter().map(|part| u32::from(part.air)).sum::<u32>().div_ceil(8) as u16,
        }
    }

    /// Its own edit and the finer ones, as one summary.
    fn flattened(self, level: Level) -> Self {
        let (block, solid, air) = match self.own() {
            None => return self,
            Some(own) if own.is_clear() => (self.block, self.solid, Self::WHOLE - self.solid),
            Some(own) if let Some(shaped) = own.shaped() => {
                let filled = shaped.sample().filled * (Self::WHOLE / DETAIL_VOLUME as u16);
                let solid = (filled + self.solid.min(Self::WHOLE - filled)).saturating_sub(self.air);
                (if self.solid > solid / 2 { self.block } else { shaped.material }, solid, Self::WHOLE - solid)
            }
            Some(own) => {
                let solid = Self::WHOLE - self.air;
                let finer_shows = self.solid > solid / 2 || self.is_filled(own, level);
                (if finer_shows { self.block } else { own }, solid, self.air)
            }
        };
        Self { own: NO_EDIT, block, solid, air }
    }
}
