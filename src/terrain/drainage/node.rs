//! What is known of one node of a lattice.

/// Heights are whole numbers of these parts of a block, so that a lake is exactly level.
pub const UNIT: i32 = 1024;
/// Still water lies within this many units above a whole block. It falls one unit a node, to keep a way out.
pub const STILL_BAND: i32 = 256;
/// The height of a node that the land has not grown to yet.
pub const UNREACHED: i32 = 1 << 30;
/// Below every height, so that as a floor, a ledge or a sill it holds nothing up. It is a number so that the rounds vectorise.
pub const BOTTOMLESS: i32 = i32::MIN;
/// The sill of a node that no lake may cover.
pub const NEVER_FLOODED: i32 = i32::MAX;
/// The way of a node that drains to no other.
pub const NO_WAY: u8 = 6;

/// No guide is further than this from height 0, in blocks, so that heights in units cannot overflow.
const HIGHEST: f32 = 262_144.0;

pub fn units(blocks: f32) -> i32 {
    (blocks.clamp(-HIGHEST, HIGHEST) * UNIT as f32) as i32
}

pub fn blocks(units: i32) -> f32 {
    units as f32 / UNIT as f32
}

/// The top of the whole blocks of water under a height.
pub fn water_level(units: i32) -> i32 {
    units & !(UNIT - 1)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cover {
    #[default]
    Land,
    /// A lake or the sea, in which a finer tier may find land.
    Shallows,
    /// A lake or the sea that stays one on every finer tier, so that a river may end in it.
    Deep,
}

/// The valley floor that runs through a node. Finer tiers keep it where it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Course {
    /// The square root of the area that drains through it, in blocks; 0 if there is no course.
    pub flow: f32,
    /// An index into `WAYS`, or [`NO_WAY`] at the bottom of a basin with no outlet.
    pub way: u8,
    /// The tier on which it began. It never runs into a course of a later one.
    pub born: u8,
    /// Whether it drops to the next node all at once.
    pub falls: bool,
}

impl Course {
    pub fn exists(self) -> bool {
        self.flow > 0.0
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct LatticeNode {
    /// The height at which water runs through it, in units.
    pub level: i32,
    /// The level of the course beside it, under which its land may not sink; [`BOTTOMLESS`] if there is none.
    pub floor: i32,
    /// The level of a river close by. Erosion may not cut under this either, so a fall drops from a cliff, not a dyke.
    pub ledge: i32,
    pub course: Course,
    pub cover: Cover,
    /// The height of the ground or of the bed, in blocks.
    pub ground: f32,
    /// The rise of the ground for one step along each axis of the lattice.
    pub rise: [f32; 2],
    pub guide: f32,
    /// From −1 on a crest to 1 in a hollow.
    pub hollow: f32,
    /// The distance to water, in blocks.
    pub shore: f32,
    /// How far inside a flood plain it lies, in blocks; negative outside.
    pub plain: f32,
    /// How far inside the bowl of a mountain lake it lies, in blocks, and the level of that lake.
    pub tarn: f32,
    pub tarn_level: f32,
}
