//! What the edits hold for one voxel of one level.

use crate::voxel::{Block, Level};

/// A voxel's own edit, and a summary of the finer edits inside it. Neither depends on the terrain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(8))]
pub struct Cell {
    own: Block,
    /// The commonest block that the finer edits put here.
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
        let filled = if level <= Level::BLOCK {
            self.solid > Self::WHOLE / 2
        } else {
            self.solid >= VISIBLE_FROM_AFAR && (self.solid >= self.air || under.is_clear())
        };
        match filled {
            true => self.block,
            false if self.air > Self::WHOLE / 2 => Block::AIR,
            false => under,
        }
    }

    /// The summary of eight cells one level finer. On a tie the later cell gives the block.
    pub fn summarise(parts: [Self; 8]) -> Self {
        if parts.iter().all(|part| *part == parts[0]) {
            return parts[0].flattened();
        }
        let parts = parts.map(Self::flattened);
        let total = |share: &dyn Fn(&Self) -> u16| parts.iter().map(|part| u32::from(share(part))).sum::<u32>();
        let weight = |block: &Block| total(&|part| if part.block == *block { part.solid } else { 0 });
        let block = parts.iter().filter(|part| part.solid > 0).map(|part| part.block).max_by_key(weight);
        Self {
            own: NO_EDIT,
            block: block.unwrap_or(Block::AIR),
            solid: total(&|part| part.solid).div_ceil(8) as u16,
            air: total(&|part| part.air).div_ceil(8) as u16,
        }
    }

    /// Its own edit and the finer ones, as one summary.
    fn flattened(self) -> Self {
        let (block, solid, air) = match self.own() {
            None => return self,
            Some(own) if own.is_clear() => (self.block, self.solid, Self::WHOLE - self.solid),
            Some(own) => {
                let solid = Self::WHOLE - self.air;
                (if self.solid > solid / 2 { self.block } else { own }, solid, self.air)
            }
        };
        Self { own: NO_EDIT, block, solid, air }
    }
}
