//! The packed form of a chunk's faces, which stays packed all the way to the vertex shader.

use std::ops::Range;

use crate::voxel::{Block, Side};

/// One rectangle of faces, in 16 bytes.
///
/// Its width and height run along the axes of [`Side::plane`]. Corner `i` is at `i & 1` of the width and `i >> 1` of
/// the height.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Quad {
    /// From the lowest bit: x, y and z of its lowest voxel, width − 1 and height − 1, five bits each; then three bits
    /// for its [`Side`], or 6 and 7 for the two crossed pictures of a plant.
    pub shape: u32,
    /// The block's id in 16 bits; then two bits of occlusion for each corner, 0 for open; then [`Self::WET`],
    /// [`Self::SHIFTED`], [`Self::SUNK`] and [`Self::DETAIL`].
    pub surface: u32,
    /// A byte for each corner: sky light in its low four bits, lamp light in the high four.
    pub light: u32,
    /// A byte for each corner: how far a liquid's surface lies below the top of the voxel there, in eighths. The last three
    /// flags give it other meanings.
    pub drop: u32,
}

impl Quad {
    /// Full sky light and no lamp light, at every corner.
    pub const DAYLIGHT: u32 = 0x0f0f_0f0f;
    /// The bit of `surface` for a face that looks into a liquid.
    pub const WET: u32 = 1 << 24;
    /// The bit for a face whose `drop` has [`Self::shifted_by`] for each corner.
    pub const SHIFTED: u32 = 1 << 25;
    /// The bit for a face under a river or lake. Its `drop` is then an `f32`: the height of that water's surface, in
    /// voxels above the chunk's floor.
    pub const SUNK: u32 = 1 << 26;

    /// The bit for a face of a 16³ model. Its width and height are then in sixteenths, while its light and occlusion are
    /// those of the whole voxel's corners. Its `drop` has, from the lowest bit: where it starts along its width and its
    /// height, four bits each; five bits for where its plane is; eight for the occlusion at its own corners; and, if it
    /// is [`Self::SUNK`], that height in eighths of a voxel.
    pub const DETAIL: u32 = 1 << 27;

    /// Marks it as lying under a river or lake whose surface is `height` voxels above the chunk's floor.
    pub fn sink(&mut self, height: f32) {
        self.surface |= Self::SUNK;
        self.drop = match self.is_detail() {
            true => self.drop | ((height * 8.0).round() as u32).min(0x7ff) << 21,
            false => height.to_bits(),
        };
    }

    pub fn is_detail(self) -> bool {
        self.surface & Self::DETAIL != 0
    }

    /// The byte that raises a corner by up to a voxel, or lowers it: 128, less 128 for each voxel.
    pub fn shifted_by(rise: f64) -> u32 {
        (128.5 - 128.0 * rise).clamp(0.0, 255.0) as u32
    }

    /// Its lowest voxel, within the chunk.
    #[inline(always)]
    pub fn voxel(self) -> [usize; 3] {
        let shape = self.shape as usize;
        [shape & 31, shape >> 5 & 31, shape >> 10 & 31]
    }

    /// Its width and height.
    pub fn size(self) -> [usize; 2] {
        [15, 20].map(|shift| (self.shape >> shift & 31) as usize + 1)
    }

    /// One of its faces, so many voxels from its lowest.
    pub fn single(self, [x, y, z]: [u32; 3]) -> Self {
        Self { shape: (self.shape & !(0x3ff << 15)) + (x | y << 5 | z << 10), ..self }
    }

    /// The direction that it looks in; a plant has none.
    pub fn side(self) -> Option<Side> {
        Side::ALL.get((self.shape >> 25 & 7) as usize).copied()
    }

    pub fn block(self) -> Block {
        Block::from_id(self.surface as u16)
    }
}

/// A run of a chunk's quads that is drawn, or skipped, as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Opaque(Side),
    /// Opaque faces on one side of the chunk that its neighbour hides. They close the seam where the neighbour on
    /// show is of another level or another recipe.
    Cap(Side),
    /// Leaves. Only level 0 has them; at other levels they are opaque.
    CutOut(Side),
    Plant,
    Liquid,
    Translucent,
}

impl Group {
    pub const COUNT: usize = 21;

    /// Its place among the groups of a mesh.
    pub const fn index(self) -> usize {
        match self {
            Self::Opaque(side) => side as usize,
            Self::Cap(side) => 6 + side as usize,
            Self::CutOut(side) => 12 + side as usize,
            Self::Plant => 18,
            Self::Liquid => 19,
            Self::Translucent => 20,
        }
    }
}

/// Samples along the edge of a [`Shading`]: one at every second corner between voxels, both edges included.
pub const SHADING_EDGE: usize = 17;

/// What the land under a chunk's columns is like, x fastest. It is kept beside the quads rather than in them, so that
/// a tint or slope that changes smoothly does not stop faces from merging.
#[derive(Clone, Debug, PartialEq)]
pub struct Shading {
    /// RGB: the biome's tint, as a factor on linear light with 128 for 1. A: the depth of the water, as
    /// `255 × sqrt(blocks / 64)`, 0 on land.
    pub tint: [[u8; 4]; SHADING_EDGE * SHADING_EDGE],
    /// R, G: x and z of the ground's smooth unit normal, as `128 + 127 × n`. B: the ground's height above the chunk's
    /// floor, as `96 + 2 × voxels`, saturating. A: 255 where R, G and B hold; 0 where the recipe has no ground or the
    /// player has changed it.
    pub relief: [[u8; 4]; SHADING_EDGE * SHADING_EDGE],
    /// R, G: the current along x and z, as `128 + 32 × blocks a second`. B: foam. A: 255 at a river or lake.
    pub water: [[u8; 4]; SHADING_EDGE * SHADING_EDGE],
    /// RGB: the colour of the land or the water, in sRGB, for the light that it throws back.
    pub ground: [[u8; 4]; SHADING_EDGE * SHADING_EDGE],
}

impl Default for Shading {
    fn default() -> Self {
        Self {
            tint: [[128, 128, 128, 0]; _],
            relief: [[128, 128, 0, 0]; _],
            water: [[128, 128, 0, 0]; _],
            ground: [[96, 92, 62, 0]; _],
        }
    }
}

/// Voxels along the edge of a core.
pub const CORE_EDGE: usize = 8;

/// For each of a chunk's 4 × 4 bundles of columns, x fastest, a bit for each layer in which all of it is opaque. These are
/// what hide the land behind.
pub type Cores = [u32; 16];

/// The colours of the lamp light and then of the daylight: the square roots of red, green and blue, in five bits each.
pub type Tint = u32;

const WARM_AND_WHITE: Tint = 31 | 25 << 5 | 18 << 10 | 0x7fff << 15;

/// The colours of the light on a mesh.
#[derive(Clone, Debug, PartialEq)]
pub enum Tints {
    Even(Tint),
    /// For each corner of each quad.
    Varied(Vec<[Tint; 4]>),
}

impl Default for Tints {
    fn default() -> Self {
        Self::Even(WARM_AND_WHITE)
    }
}

/// Everything that the renderer needs of one chunk.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ChunkMesh {
    /// In the order of [`Group::index`].
    pub quads: Vec<Quad>,
    /// Where each group ends.
    pub ends: [u32; Group::COUNT],
    pub shading: Box<Shading>,
    pub cores: Cores,
    pub tints: Tints,
}

impl ChunkMesh {
    pub fn range(&self, group: Group) -> Range<u32> {
        group.index().checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[group.index()]
    }

    /// Puts other quads in place of a group's.
    pub fn replace(&mut self, group: Group, quads: Vec<Quad>) {
        let old = self.range(group);
        self.ends[group.index()..].iter_mut().for_each(|end| *end = *end + quads.len() as u32 - old.len() as u32);
        self.quads.splice(old.start as usize..old.end as usize, quads);
    }

    pub fn append(&mut self, group: Group, quads: &[Quad]) {
        let end = self.range(group).end as usize;
        self.ends[group.index()..].iter_mut().for_each(|end| *end += quads.len() as u32);
        self.quads.reserve_exact(quads.len());
        self.quads.splice(end..end, quads.iter().copied());
    }

    pub fn group(&self, group: Group) -> &[Quad] {
        let range = self.range(group);
        &self.quads[range.start as usize..range.end as usize]
    }
}
