//! The blocks of a structure that a player puts down.

use glam::{I64Vec3, Vec3Swizzles};

use super::{assembly, sampler::GroundSampler, site::Site};
use crate::{
    field::Seed,
    terrain::compiled::CompiledRecipe,
    voxel::{Block, Level, Turn, VoxelPos},
};

/// Each block has whether it is of a foundation. Further pieces follow the recipe's ground, so at other levels than
/// that of blocks there is only the first.
pub fn planted(
    compiled: &CompiledRecipe,
    index: usize,
    (level, foot): (Level, VoxelPos),
    turn: Turn,
    seed: Seed,
) -> Vec<(VoxelPos, Block, bool)> {
    let feature = &compiled.features[index];
    let sampler = GroundSampler { compiled, voxel_size: 1.0 };
    let Some(first) = feature.draw("", &mut seed.dice(), |_, _| true) else { return Vec::new() };
    let in_blocks = foot.centre(level).voxel(Level::BLOCK).0.xz();
    let biome = sampler.sample(&[in_blocks])[0].map_or(0, |sample| sample.biome);
    let low = foot.0.xz() - feature.site_width / 2;
    let site = Site { corners: [low, low + feature.site_width - 1], ground: foot.0.y as f64, biome, first, turn, seed };
    let structure = match level {
        Level::BLOCK => assembly::assemble_anywhere(&sampler, index, &site),
        _ => assembly::landmark(feature, index, &site),
    };
    let mut blocks = Vec::new();
    for piece in &structure.pieces {
        let (corner, size) = (piece.pose.corner, piece.pose.size);
        let columns: Vec<_> = (0..size.z).flat_map(|z| (0..size.x).map(move |x| I64Vec3::new(x, 0, z))).collect();
        let places: Vec<_> = columns.iter().map(|at| (corner + at).xz()).collect();
        let heights = piece.is_draped().then(|| sampler.heights(&places));
        for (number, within) in columns.into_iter().enumerate() {
            let on_ground = |heights: &Vec<f64>| (heights[number] - 0.5).ceil() as i64 - piece.blueprint.ground;
            let base = (corner + within).with_y(heights.as_ref().map_or(corner.y, on_ground));
            let at = |y: i64| VoxelPos(base + I64Vec3::Y * y);
            if piece.foundation != Block::AIR && piece.block(within).is_some_and(Block::is_solid) {
                blocks.extend((-piece.pose.footing..0).map(|y| (at(y), piece.foundation, true)));
            }
            let storeys = 0..piece.blueprint.size.y;
            blocks.extend(storeys.filter_map(|y| Some((at(y), piece.block(within.with_y(y))?, false))));
        }
    }
    blocks
}
