//! Trees that are too small for a level's voxels become a layer of leaves, so that forests stay forests.

use std::{f64::consts::PI, ops::RangeInclusive};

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
        let lowest = if compiled.recipe.ground.is_some() { shore } else { f64::NEG_INFINITY };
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
            let is_open = |column: usize| feature.biomes.has(patch.biome[column]) & (patch.height[column] > lowest);
            let homes =
                Homes::new(grid, [cells(0), cells(2)], spec.cell_width(), (spec.size.1 * crown).max(size), is_open);
            feature.candidates_where(
                [cells(0), 0..=0, cells(2)],
                |x, z| homes.are_near(x, z),
                |mut tree| {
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
                },
            );
        } else {
            let height = (spec.size.0 + spec.size.1) / 2.0;
            let overlap = tries_per_block * spec.chance * PI * LOW_ANGLE * (height * crown) * (height * crown);
            for (x, first) in (grid.origin[0]..).zip(0..grid.width) {
                let (seed, columns) = (feature.seed.with(x), (first..grid.area()).step_by(grid.width));
                for (z, column) in (grid.origin[2]..).zip(columns).filter(|&(_, column)| suits(column)) {
                    let crowns = overlap * thinning(column);
                    if seed.with(z).unit() * (1.0 + crowns + crowns * crowns) > 1.0 {
                        plant(column, height);
                    }
                }
            }
        }
    }
    canopy
}

/// Which of a feature's cells lie within reach of a column that it might grow in.
struct Homes {
    first: [i64; 2],
    /// For each cell along x, a bit for each column in its reach.
    reached: Vec<u64>,
    /// For each cell along z, a bit for each x that has a home in its reach.
    homes: Vec<u64>,
}

impl Homes {
    fn new(
        grid: &Grid<'_>,
        [xs, zs]: [RangeInclusive<i64>; 2],
        width: f64,
        reach: f64,
        is_home: impl Fn(usize) -> bool,
    ) -> Self {
        let row = |z: usize| (0..grid.width).fold(0, |row, x| row | u64::from(is_home(z * grid.width + x)) << x);
        let rows: Vec<_> = (0..grid.width).map(row).collect();
        let near =
            |axis: usize, cell: i64| grid.between(axis, cell as f64 * width - reach, (cell + 1) as f64 * width + reach);
        Self {
            first: [*xs.start(), *zs.start()],
            reached: xs.map(|cell| near(0, cell).fold(0, |bits, x| bits | 1 << x)).collect(),
            homes: zs.map(|cell| near(2, cell).fold(0, |bits, z| bits | rows[z])).collect(),
        }
    }

    fn are_near(&self, x: i64, z: i64) -> bool {
        self.reached[(x - self.first[0]) as usize] & self.homes[(z - self.first[1]) as usize] != 0
    }
}
