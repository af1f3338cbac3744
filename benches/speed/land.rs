//! Real chunks of the `earth` recipe, with all that a mesh job reads around them.

use orogen::{
    Generator, Level, Recipe,
    internals::{Chunk, ChunkKey, Depth, Draw, Kernels, Mesher, Padded, Style, draw},
};

/// Enough different chunks that the branch predictor cannot learn them.
const SITES: usize = 24;
/// Fewer quads than this is a sliver of surface in a corner, which would flatter a mesher that skips empty space.
const FEWEST_QUADS: usize = 400;

pub struct Site {
    pub key: ChunkKey,
    chunks: Vec<Chunk>,
    pub sky_from: [i32; 62 * 62],
}

impl Site {
    fn new(generator: &Generator, [x, y, z]: [i64; 3]) -> Self {
        let key = |i: i64| ChunkKey::new(Level::BLOCK, x + i % 3 - 1, y + i / 9 - 1, z + i / 3 % 3 - 1);
        let chunks: Vec<_> = (0..27).map(|i| generator.chunk(key(i))).collect();
        let sky_from = std::array::from_fn(|column| {
            let x = column % 62 + 17;
            let z = column / 62 + 17;
            let block = |y: usize| chunks[(y / 32 * 3 + z / 32) * 3 + x / 32].get((y % 32 * 32 + z % 32) * 32 + x % 32);
            let cover = (0..96).rev().find(|&y| matches!(draw(block(y)), Draw::Opaque | Draw::CutOut | Draw::Liquid));
            cover.map_or(-1000, |y| y as i32 - 31)
        });
        Self { key: key(13), chunks, sky_from }
    }

    pub fn chunks(&self) -> [&Chunk; 27] {
        std::array::from_fn(|index| &self.chunks[index])
    }

    pub fn padded(&self) -> Padded {
        let mut padded = Padded::default();
        padded.gather(&self.chunks());
        padded
    }
}

pub fn earth(kernels: Kernels) -> Generator {
    Generator::with_kernels(&Recipe::built_in("earth").unwrap(), "speed", kernels).unwrap()
}

/// Chunks on the surface of dry land, and chunks with caves deep under them, from places far apart.
pub fn sites() -> [Vec<Site>; 2] {
    let generator = earth(Kernels::chosen());
    let mut random = fastrand::Rng::with_seed(1);
    let mut mesher = Mesher::default();
    let mut padded = Padded::default();
    let style = Style { level: Level::BLOCK, occlusion: true, caps: false, light: None };
    [0, 4].map(|chunks_down| {
        let places = (0..100 * SITES).filter_map(|_| {
            let [x, z] = [0; 2].map(|_| random.i64(-1000..1000));
            let key = |y| ChunkKey::new(Level::BLOCK, x, y, z);
            let top = generator.heights(key(0)).top as i64 / 32;
            let ground = (0..=top).rev().find(|&y| generator.chunk(key(y)).get(16 * 32 + 16).is_solid())?;
            let y = ground - chunks_down;
            let mixed = generator.fill(key(y), Depth::Full, &mut padded.0[..]).is_none();
            (mixed && mesher.mesh(&padded, style).quads.len() >= FEWEST_QUADS).then_some([x, y, z])
        });
        let sites: Vec<_> = places.take(SITES).map(|place| Site::new(&generator, place)).collect();
        assert_eq!(sites.len(), SITES, "`earth` has too few such chunks");
        sites
    })
}
