//! Trees that are too small for a level's voxels become a layer of leaves, so that forests stay forests.

use std::f64::consts::PI;

use crate::{
    recipe::Place,
    terrain::{
        columns::{Grid, Readings},
        compiled::{BiomeSet, within},
    },
    voxel::Block,
};

/// Up to this many tries under a chunk, each tree is found in its true place. Past it, leaves are scattered by chance.
const MOST_TRIES: f64 = 4000.0;
/// Seen at a low angle, a tree hides this much more than the ground that it stands over.
const LOW_ANGLE: f64 = 1.2;

/// For each column of `grid`, its leaves and their thickness in voxels; empty if it has none.
pub fn canopy(grid: &Grid<'_>, readings: &Readings<'_>) -> Vec<(Block, u8)> {
    let (compiled, patch, size) = (grid.compiled, grid.patch, grid.voxel_size);
    let mut canopy = Vec::new();
    let present = BiomeSet::among(&patch.biome);
    let too_small = compiled.features.iter().filter(|feature| size > 1.0 && !feature.is_visible(size));
    for feature in too_small.filter(|feature| feature.biomes.meets(present)) {
        let spec = &feature.spec;
        let Some(crown) = spec.shape.crown().filter(|_| spec.place == Place::Ground) else { continue };
        let soils =
            compiled.soils.all.iter().map(|soil| feature.stands_on(soil.block(0.0, 0.0).unwrap_or(compiled.rock)));
        let soils: Vec<_> = soils.collect();
        let shore = compiled.recipe.sea_level.map_or(f64::MIN, |_| (compiled.sea_top(size) as f64 + 0.5) * size);
        let suits = |column: usize| {
            let height = patch.height[column];
            feature.biomes.has(patch.biome[column])
                && patch.water_at(column) < height
                && feature.suits(patch.lie_at(column))
                && soils[usize::from(patch.soil[column])]
                && (compiled.recipe.ground.is_none() || height > shore && within(spec.height, height))
        };
        if !(0..grid.area()).any(suits) {
            continue;
        }
        canopy.resize(grid.area(), (Block::AIR, 0));
        let field = feature.field.map(|field| readings.field(field));
        let thinning = |column: usize| field.map_or(1.0, |values| feature.thinning(values[column]));
        let mut plant =
            |column: usize, height: f64| canopy[column] = (feature.block, (height * 0.8 / size + 0.5) as u8);
        let tries_per_block = f64::from(spec.count) / (spec.cell_width() * spec.cell_width());
        if tries_per_block * size * size * 1024.0 <= MOST_TRIES {
            let cells = |axis: usize| feature.cells(grid.centre(axis, 0) - size, grid.centre(axis, grid.width));
            feature.candidates([cells(0), 0..=0, cells(2)], |mut tree| {
                // A crown is widened so that it meets a voxel. Some then go, or far forests would be denser than near.
                let (own, radius) = (tree.size * crown, (tree.size * crown).max(size * 0.55));
                if tree.dice.unit() * radius * radius > own * own * LOW_ANGLE {
                    return;
                }
                for z in grid.between(2, tree.at.z - radius, tree.at.z + radius) {
                    for x in grid.between(0, tree.at.x - radius, tree.at.x + radius) {
                        let (dx, dz) = (grid.centre(0, x) - tree.at.x, grid.centre(2, z) - tree.at.z);
                        let (column, out) = (z * grid.width + x, (dx * dx + dz * dz) / (radius * radius));
                        if out < 1.0 && suits(column) && tree.vigour < thinning(column) {
                            plant(column, tree.size * (1.0 - 0.3 * out));
                        }
                    }
                }
            });
        } else {
            let height = (spec.size.0 + spec.size.1) / 2.0;
            let overlap = tries_per_block * spec.chance * PI * LOW_ANGLE * (height * crown) * (height * crown);
            for column in (0..grid.area()).filter(|&column| suits(column)) {
                let [x, z] =
                    [grid.origin[0] + (column % grid.width) as i64, grid.origin[2] + (column / grid.width) as i64];
                let crowns = overlap * thinning(column);
                if feature.seed.with(x).with(z).unit() * (1.0 + crowns + crowns * crowns) > 1.0 {
                    plant(column, height);
                }
            }
        }
    }
    canopy
}
