//! The keys of a world's records.

use std::ops::Range;

use crate::{
    voxel::{ChunkKey, Level},
    world::save::chunk_record::COORDINATE_BITS,
};

/// Kind, owner, place and piece.
pub const KEY_BYTES: usize = 1 + 4 + 16 + 4;

/// What a record holds. The numbers are part of the format, and records of other numbers are left alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Format = 0,
    Head = 1,
    Thumbnail = 2,
    Roots = 3,
    Player = 4,
    Flow = 5,
    File = 6,
    Chunk = 7,
    Land = 8,
    LandFile = 9,
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Format => "number of its format",
            Self::Head => "seed",
            Self::Thumbnail => "picture",
            Self::Roots => "list of edited places",
            Self::Player => "player",
            Self::Flow => "list of moving water and sand",
            Self::File => "copy of a file",
            Self::Chunk => "edits of a chunk",
            Self::Land => "seed of a globe's land",
            Self::LandFile => "recipe of a globe's land",
        }
    }
}

/// The land that a record belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Owner(u32);

impl Owner {
    /// The outermost land, and the world as a whole.
    pub const TOP: Self = Self(0);

    /// The numbers that the land of a globe may have. It takes the first that is free, and so is likely to have the same
    /// in every restore point.
    pub fn candidates(globe: &str) -> impl Iterator<Item = Self> + use<> {
        let first = crc32fast::hash(globe.as_bytes());
        (0..=u32::MAX).map(move |step| Self(first.wrapping_add(step))).filter(|&owner| owner != Self::TOP)
    }
}

impl std::fmt::Display for Owner {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:08x}", self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RecordKey {
    kind: u8,
    pub owner: Owner,
    pub place: u128,
}

impl From<Kind> for RecordKey {
    /// The key of the only record of its kind.
    fn from(kind: Kind) -> Self {
        Self { kind: kind as u8, owner: Owner::TOP, place: 0 }
    }
}

impl From<ChunkKey> for RecordKey {
    /// The level, and then the bits of x, y and z in turns. The chunks inside any coarser one then lie side by side.
    fn from(chunk: ChunkKey) -> Self {
        let at = (chunk.pos.0 + (1 << (COORDINATE_BITS - 1))).to_array();
        let [x, y, z] = at.map(|at| (0..5).fold(0, |all, byte| all | spread((at >> (8 * byte)) as u8) << (24 * byte)));
        let level = ((chunk.level.get() + 128) as u128) << (3 * COORDINATE_BITS);
        Self::from(Kind::Chunk).at(level | z << 2 | y << 1 | x)
    }
}

/// The bits of a byte, with two zeros after each.
fn spread(byte: u8) -> u128 {
    let bits = u32::from(byte);
    let bits = (bits | bits << 8) & 0x00_f00f;
    let bits = (bits | bits << 4) & 0x0c_30c3;
    ((bits | bits << 2) & 0x24_9249).into()
}

impl RecordKey {
    pub fn at(self, place: u128) -> Self {
        Self { place, ..self }
    }

    pub fn is(self, kind: Kind) -> bool {
        self.kind == kind as u8
    }

    pub fn of(key: impl Into<Self>, owner: Owner) -> Self {
        Self { owner, ..key.into() }
    }

    /// The chunk whose key this is, if the world has such a chunk.
    pub fn chunk(self) -> Option<ChunkKey> {
        let level = Level::new((self.place >> (3 * COORDINATE_BITS)) as i32 - 128)?;
        let gather = |axis| (0..COORDINATE_BITS).map(|bit| ((self.place >> (3 * bit + axis)) as i64 & 1) << bit).sum();
        let [x, y, z] = [0, 1, 2].map(gather).map(|at: i64| at - (1 << (COORDINATE_BITS - 1)));
        Some(ChunkKey::new(level, x, y, z)).filter(|chunk| self.is(Kind::Chunk) && chunk.voxels().in_world())
    }

    /// For each level up to a chunk's own, the places of the chunks of that level that lie in it.
    pub fn places_inside(chunk: ChunkKey) -> impl Iterator<Item = Range<u128>> {
        let firsts = std::iter::successors(Some(chunk), |key| (key.level > Level::MIN).then(|| key.child(0)));
        firsts.zip(0..).map(|(first, depth)| {
            let start = Self::from(first).place;
            start..start + (1 << (3 * depth))
        })
    }

    /// Big-endian, so that SQLite orders keys as they compare here.
    pub fn of_piece(self, piece: u32) -> [u8; KEY_BYTES] {
        let mut bytes = [self.kind; KEY_BYTES];
        bytes[1..5].copy_from_slice(&self.owner.0.to_be_bytes());
        bytes[5..21].copy_from_slice(&self.place.to_be_bytes());
        bytes[21..].copy_from_slice(&piece.to_be_bytes());
        bytes
    }

    /// The key and the piece.
    pub fn from_bytes(bytes: &[u8; KEY_BYTES]) -> (Self, u32) {
        let number = |range: Range<usize>| bytes[range].iter().fold(0, |all, &byte| all << 8 | u128::from(byte));
        (Self { kind: bytes[0], owner: Owner(number(1..5) as u32), place: number(5..21) }, number(21..KEY_BYTES) as u32)
    }
}
