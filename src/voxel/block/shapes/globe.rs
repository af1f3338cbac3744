//! The shape of a globe: a glass case on a plate. Its land is drawn apart from it.

use std::sync::{Arc, LazyLock};

use super::BlockShape;
use crate::voxel::{Block, Detail, globe::LandName};

const GLASS: &str = "globe_glass";

/// No pack can replace it, so it is in no list of shapes.
pub static GLOBE: LazyLock<BlockShape> =
    LazyLock::new(|| BlockShape { name: "globe".into(), material: GLASS.into(), ..BlockShape::default() });

impl Block {
    /// What lets a body through that has shrunk.
    pub(crate) fn globe_glass() -> Self {
        static BLOCK: LazyLock<Block> = LazyLock::new(|| Block::built_in(GLASS));
        *BLOCK
    }
}

fn is_edge(along: usize) -> bool {
    along == 0 || along == 15
}

fn plate(x: usize, z: usize) -> Block {
    Block::built_in(if is_edge(x) || is_edge(z) { "gold" } else { "dark_planks" })
}

pub fn case() -> Arc<Detail> {
    static CASE: LazyLock<Arc<Detail>> = LazyLock::new(|| {
        Detail::from_fn(|at @ [x, y, z]| match y {
            0 => plate(x, z),
            _ if at.into_iter().any(is_edge) => Block::globe_glass(),
            _ => Block::AIR,
        })
    });
    CASE.clone()
}

/// What is shown in the hand and in lists: two toy hills that differ from name to name, in the colours of the recipe.
pub fn toy(land: &LandName) -> Arc<Detail> {
    let [low, middle, high] = match land.recipe().unwrap_or_default() {
        "dunes" => ["sand", "sand", "sandstone"],
        "canyonlands" => ["red_sand", "red_sand", "sandstone"],
        "archipelago" | "islands" => ["blue_cloth", "sand", "grass"],
        "karst" => ["cyan_cloth", "grass", "limestone"],
        _ => ["blue_cloth", "grass", "snow"],
    }
    .map(Block::built_in);
    let bits = crc32fast::hash(land.to_string().as_bytes()) as usize;
    let hill = |x: usize, z: usize, bits: usize, top: usize| {
        let [east, south] = [x.abs_diff(4 + (bits & 7)), z.abs_diff(4 + (bits >> 3 & 7))];
        top.saturating_sub(east + south + east.max(south) / 2)
    };
    Detail::from_fn(|[x, y, z]| {
        let height = 2 + hill(x, z, bits, 10).max(hill(x, z, bits >> 6, 7));
        match y {
            0 => plate(x, z),
            _ if [x, y, z].into_iter().filter(|&along| is_edge(along)).count() > 1 => Block::built_in("frosted_glass"),
            _ if y > height || is_edge(x) || is_edge(z) => Block::AIR,
            _ if height == 2 => low,
            _ if y < 8 => middle,
            _ => high,
        }
    })
}
