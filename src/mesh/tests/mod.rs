//! Holds the bitwise code equal to slow and obvious versions of it.

mod faces;
mod light;
mod openings;

use fastrand::Rng;
use glam::IVec3;

use super::{ChunkMesh, Light, Mesher, Style, flood::SPAN};
use crate::voxel::{Block, Chunk, Level, Padded, Side, VOLUME};

fn block(name: &str) -> Block {
    Block::named(name).unwrap()
}

/// Every voxel of a cube, in the order of storage.
fn cube(low: i32, high: i32) -> impl Iterator<Item = IVec3> {
    (low..=high).flat_map(move |y| (low..=high).flat_map(move |z| (low..=high).map(move |x| IVec3::new(x, y, z))))
}

fn normal(side: Side) -> IVec3 {
    side.normal().as_ivec3()
}

const PLAIN: Style = Style { level: Level::BLOCK, occlusion: true, caps: false, light: None };

/// A chunk and its 26 neighbours. Coordinates run from −32 to 63.
struct TestChunks(Vec<Block>);

impl TestChunks {
    fn new(block: impl FnMut(IVec3) -> Block) -> Self {
        Self(cube(-32, 63).map(block).collect())
    }

    /// Ground with boxes of every kind of block in and on it, some solid and some speckled.
    fn random(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let ground = random.i32(-20..60);
        let stone = block("stone");
        let mut scene = Self::new(|at| if at.y < ground + (at.x - at.z) / 5 { stone } else { Block::AIR });
        let kinds = "air air air air stone dirt #102030 leaves needles glass ice water flowing_water_2 flowing_water_6 \
                     falling_water tuft lamp crystal";
        let kinds: Vec<_> = kinds.split(' ').map(block).collect();
        // Every third scene has no lamps.
        let kinds = &kinds[..kinds.len() - if seed.is_multiple_of(3) { 2 } else { 0 }];
        for _ in 0..random.usize(20..160) {
            let corner = IVec3::from([0; 3].map(|_| random.i32(-20..48)));
            let size = [0; 3].map(|_| random.i32(1..16));
            let kind = kinds[random.usize(..kinds.len())];
            let share = [1.0, 1.0, 0.5][random.usize(..3)];
            let share = if kind.kind().light > 0 { 0.005 } else { share };
            for at in cube(0, 15).filter(|at| at.cmplt(size.into()).all() && random.f64() < share) {
                scene.0[Self::index(corner + at)] = kind;
            }
        }
        scene
    }

    fn index(at: IVec3) -> usize {
        (((at.y + 32) * 96 + at.z + 32) * 96 + at.x + 32) as usize
    }

    fn get(&self, at: IVec3) -> Block {
        self.0[Self::index(at)]
    }

    fn chunk(&self, place: IVec3) -> Chunk {
        let mut voxels = Vec::with_capacity(VOLUME);
        voxels.extend(cube(0, 31).map(|at| self.get(place * 32 + at)));
        Chunk::pack(&voxels)
    }

    /// The lowest height with direct sky in a column.
    fn sky_from(&self, x: i32, z: i32) -> i32 {
        (-32..64).rev().find(|&y| self.get(IVec3::new(x, y, z)).shades()).map_or(-1000, |y| y + 1)
    }

    /// The light of the chunk at `place`, which sees its own 27 chunks. Those outside the scene are air.
    fn light_of(&self, place: IVec3) -> Light {
        let chunk = |at: IVec3| if at.abs().max_element() > 1 { Chunk::uniform(Block::AIR) } else { self.chunk(at) };
        let chunks: Vec<_> = cube(-1, 1).map(|at| chunk(place + at)).collect();
        let sky_from = std::array::from_fn(|column| {
            let at = place * 32 + IVec3::new((column % SPAN) as i32 - 15, 0, (column / SPAN) as i32 - 15);
            self.sky_from(at.x.clamp(-32, 63), at.z.clamp(-32, 63)) - at.y
        });
        Light::flood(&std::array::from_fn(|index| &chunks[index]), &sky_from)
    }

    fn light(&self) -> Light {
        self.light_of(IVec3::ZERO)
    }

    fn padded(&self) -> Padded {
        let chunks: Vec<_> = cube(-1, 1).map(|place| self.chunk(place)).collect();
        let mut padded = Padded::default();
        padded.gather(&std::array::from_fn(|index| &chunks[index]));
        padded
    }

    fn mesh(&self, style: Style) -> ChunkMesh {
        Mesher::default().mesh(&self.padded(), style)
    }
}
