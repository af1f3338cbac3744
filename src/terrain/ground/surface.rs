//! Finding the top of the land in a single column, for the features that stand on it.

use std::{ops::Range, slice};

use super::{caves, solid};
use crate::{
    field::power_of_two_below,
    terrain::{
        columns::{Grid, Patch, Scratch},
        compiled::CompiledRecipe,
    },
    voxel::Block,
};

/// A search for the surface looks at no more voxels than this at a time.
const PROBE_LAYERS: f64 = 256.0;

/// The top voxel of the land in one column, and its block; nothing if there is none, or a cave has taken it.
///
/// The voxels are `own` blocks wide, and `x` and `z` count them.
pub fn surface(
    compiled: &CompiledRecipe,
    patch: &Patch,
    column: usize,
    [x, z]: [i64; 2],
    own: f64,
) -> Option<(i64, Block)> {
    let is_set = |lists: &[Vec<f32>]| lists.iter().any(|list| list.get(column).is_some_and(|&value| value > 0.0));
    if !is_set(&patch.strength) && !is_set(&patch.opening) && compiled.caves.iter().all(|cave| cave.spec.depth.0 >= own)
    {
        compiled.recipe.ground?;
        let y = (patch.height[column] / own - 0.5).ceil() as i64 - 1;
        let soil = &compiled.soils.all[usize::from(patch.soil[column])];
        return Some((y, soil.block(0.0, (y as f64 + 0.5) * own).unwrap_or(compiled.rock)));
    }
    let patch = patch.single(column);
    let [mut low, mut high] = patch.surface_span(compiled)?;
    loop {
        // A tall span is searched with coarse voxels first.
        let voxel_size = power_of_two_below((high - low) / PROBE_LAYERS * 2.0).max(own);
        let voxel = |at: f64| (at / voxel_size).floor() as i64;
        let search = |layers: Range<i64>| {
            let origin = [voxel((x as f64 + 0.5) * own), layers.start, voxel((z as f64 + 0.5) * own)];
            let mut voxels = vec![Block::AIR; (layers.end - layers.start) as usize];
            let grid = Grid { compiled, patch: &patch, voxel_size, origin, width: 1, layers: voxels.len(), skin: None };
            let top = Scratch::with(|scratch| solid::top(&grid, &mut voxels, scratch))?;
            Some((Grid { origin: [origin[0], origin[1] + top as i64, origin[2]], layers: 1, ..grid }, voxels[top]))
        };
        // The top is seldom in the lowest third of the span.
        let bottom = voxel(low) - 1;
        let split = voxel(low + (high - low) / 3.0) - 1;
        let lower = || (bottom < split).then(|| search(bottom..split)).flatten();
        let (top, mut block) = search(split..voxel(high) + 1).or_else(lower)?;
        if voxel_size == own {
            Scratch::with(|scratch| caves::carve_all(&top, slice::from_mut(&mut block), scratch));
            return Some((top.origin[1], block));
        }
        low = top.centre(1, 0) - 8.0 * voxel_size;
        high = top.centre(1, 0) + 8.0 * voxel_size;
    }
}
