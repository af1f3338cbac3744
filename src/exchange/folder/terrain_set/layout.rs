//! How a box is cut into pictures of the sizes that engines take.

use glam::{I64Vec2, I64Vec3, Vec3Swizzles};

use crate::{
    exchange::folder::FolderError,
    voxel::{VoxelBox, VoxelPos},
};

/// A picture takes about 25 bytes of memory for each pixel while it is made.
pub const LARGEST_TILE: i64 = 8193;
const MOST_PIXELS_ACROSS: i64 = 131_073;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// 127, 253, 505, 1009, 2017, 4033 or 8129 pixels
    Unreal,
    /// 33, 65, 129 and so on to 4097 pixels
    Unity,
    /// 64, 128, 256 and so on to 4096 pixels, as Terrain3D takes
    Godot,
}

impl Engine {
    fn sizes(self) -> Vec<i64> {
        match self {
            Self::Unreal => vec![127, 253, 505, 1009, 2017, 4033, 8129],
            Self::Unity => (5..=12).map(|power| (1 << power) + 1).collect(),
            Self::Godot => (6..=12).map(|power| 1 << power).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TerrainOptions {
    /// With one, the box grows to the east and the south until it has a size that this engine takes.
    pub engine: Option<Engine>,
    /// The width of each tile, in pixels.
    pub tile: Option<u16>,
}

pub struct Layout {
    /// All that is drawn. Its heights mean nothing.
    pub voxels: VoxelBox,
    /// The pixels of each tile, along x and z.
    pub tile: I64Vec2,
    /// The pixels that a tile shares with the next.
    pub overlap: i64,
    pub count: I64Vec2,
}

impl Layout {
    pub fn new(voxels: VoxelBox, options: TerrainOptions) -> Result<Self, FolderError> {
        let size = voxels.size().xz();
        if size.max_element() > MOST_PIXELS_ACROSS {
            let way = if size.x > size.y { "wide" } else { "long" };
            return Err(FolderError::DoesNotFit {
                game: "a terrain set",
                way,
                size: size.max_element(),
                most: MOST_PIXELS_ACROSS,
            });
        }
        let wanted = options.tile.map_or(size.max_element(), i64::from).max(2);
        let tile = match options.engine.map(Engine::sizes) {
            Some(sizes) => {
                I64Vec2::splat(sizes.iter().copied().find(|size| *size >= wanted).unwrap_or(sizes[sizes.len() - 1]))
            }
            None if options.tile.is_some() => I64Vec2::splat(wanted.min(LARGEST_TILE)),
            None if wanted > LARGEST_TILE => I64Vec2::splat(LARGEST_TILE / 2 + 1),
            None => size,
        };
        let overlap = i64::from(options.engine != Some(Engine::Godot));
        let step = (tile - overlap).max(I64Vec2::ONE);
        let count = ((size - tile).max(I64Vec2::ZERO) + step - 1) / step + 1;
        let last = (count - 1) * step + tile - 1;
        let max = VoxelPos(voxels.min.0 + I64Vec3::new(last.x, 0, last.y));
        Ok(Self { voxels: VoxelBox::new(voxels.level, voxels.min, max), tile, overlap, count })
    }

    /// Each tile's number along x and z, and its first voxel.
    pub fn tiles(&self) -> impl Iterator<Item = (I64Vec2, I64Vec2)> {
        let numbers = (0..self.count.y).flat_map(|z| (0..self.count.x).map(move |x| I64Vec2::new(x, z)));
        numbers.map(|number| (number, self.voxels.min.0.xz() + number * (self.tile - self.overlap)))
    }

    /// A file's name for one tile, in the form that Unreal knows.
    pub fn file_name(&self, stem: &str, number: I64Vec2, ending: &str) -> String {
        match self.count == I64Vec2::ONE {
            true => format!("{stem}.{ending}"),
            false => format!("{stem}_x{}_y{}.{ending}", number.x, number.y),
        }
    }
}
