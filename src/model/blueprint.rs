//! A model as the generator builds from it: small, unpacked, and with its blocks by name.

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::{Model, ModelBuilder, ModelTooLarge};
use crate::voxel::{Block, BlockSet, Level, Side, VoxelBox, VoxelPos};

const LONGEST_SIDE: i64 = 256;
const MOST_CELLS: i64 = 1 << 22;

#[derive(Debug, thiserror::Error)]
#[error(
    "it is {} × {} × {} blocks, but a feature's model may be {LONGEST_SIDE} along a side and {MOST_CELLS} in all; \
     cut it down", .0.x, .0.y, .0.z
)]
pub struct BlueprintTooLarge(pub I64Vec3);

/// A place where another model may be joined on.
#[derive(Clone, Debug, PartialEq)]
pub struct Joint {
    /// The last cell of this model. The other's joint lies one step further.
    pub at: I64Vec3,
    pub facing: Side,
    /// The pool that the other is drawn from. With none, it is a way in: this model is joined to others by it.
    pub pool: String,
}

#[derive(Debug, PartialEq)]
pub struct Blueprint {
    pub size: I64Vec3,
    /// The names of its blocks. The first is empty, and stands for the cells that leave the land as it is.
    pub palette: Vec<String>,
    /// Indices into the palette: x fastest, then z, then y.
    pub cells: Vec<u16>,
    /// How many of its layers lie under the ground.
    pub ground: i64,
    pub joints: Vec<Joint>,
}

impl Blueprint {
    pub const KEEP: u16 = 0;

    pub fn check_size(size: I64Vec3) -> Result<(), BlueprintTooLarge> {
        let fits = size.max_element() <= LONGEST_SIDE && size.element_product() <= MOST_CELLS;
        fits.then_some(()).ok_or(BlueprintTooLarge(size))
    }

    /// Air that has a block over it is a room, which is hollowed out. Other air leaves the land as it is.
    pub fn of_model(model: &Model) -> Result<Self, BlueprintTooLarge> {
        let size = model.size();
        Self::check_size(size)?;
        let blocks = model.read(model.bounds);
        let area = (size.x * size.z) as usize;
        let mut palette = vec![String::new()];
        let mut indices = FxHashMap::default();
        let mut cells = vec![Self::KEEP; blocks.len()];
        let mut is_covered = vec![false; area];
        for (index, &block) in blocks.iter().enumerate().rev() {
            is_covered[index % area] |= block != Block::AIR;
            if is_covered[index % area] {
                cells[index] = *indices.entry(block).or_insert_with(|| {
                    palette.push(block.name().into());
                    palette.len() as u16 - 1
                });
            }
        }
        Ok(Self { size, palette, cells, ground: 0, joints: Vec::new() })
    }

    pub fn to_model(&self, known: &BlockSet) -> Result<Model, ModelTooLarge> {
        let blocks: Vec<_> = self.palette.iter().map(|name| known.named(name).unwrap_or_default()).collect();
        let bounds = VoxelBox::new(Level::BLOCK, VoxelPos::default(), VoxelPos(self.size - 1));
        let mut builder = ModelBuilder::new(bounds);
        let mut cells = self.cells.iter();
        builder.add_box(bounds, |row| {
            for (block, &cell) in row.iter_mut().zip(&mut cells) {
                *block = blocks[usize::from(cell)];
            }
            Ok::<_, ModelTooLarge>(())
        })?;
        Ok(builder.finish())
    }

    #[inline]
    pub fn index_of(&self, at: I64Vec3) -> usize {
        ((at.y * self.size.z + at.z) * self.size.x + at.x) as usize
    }
}
