//! Trees that are too small for a level's voxels become a layer of leaves, so that forests stay forests.

use std::{f64::consts::PI, ops::RangeInclusive};

use crate::{
    recipe::Place,
    simd::simd,
    terrain::{
        columns::{Grid, Readings},
        compiled::BiomeSet,
    },
    voxel::{Block, ones},
};

/// Up to this many tries under a chunk, each tree is found in its true place. Past it, leaves are scattered by chance.
const MOST_TRIES: f64 = 4000.0;
/// Seen at a low angle, a tree hides this much more than the ground that it stands over.
const LOW_ANGLE: f64 = 1.2;

/// For each column of `grid`, its leaves and their thickness in voxels; empty if it has none.
pub fn canopy(grid: &Grid<'_>, readings: &Readings<'_>) -> Vec<(Block, u8)> {
    let compiled = grid.compiled;
    let patch = grid.patch;
    let size = grid.voxel_size;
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
        let span = spec.height.filter(|_| compiled.recipe.ground.is_some());
        let mut homes = rough_homes(grid, feature.biomes, lowest, span.unwrap_or((f64::NEG_INFINITY, f64::INFINITY)));
        for (z, row) in homes.iter_mut().enumerate() {
            for (x, column) in ones(*row).map(|x| (x, z * grid.width + x)) {
                let suits = (patch.water_at(column) < patch.height[column])
                    & feature.suits(patch.lie_at(column))
                    & soils[usize::from(patch.soil[column])];
                *row ^= u64::from(!suits) << x;
            }
        }
        if homes.iter().all(|&row| row == 0) {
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
            let reach = (spec.size.1 * crown).max(size);
            let near = NearHomes::new(grid, [cells(0), cells(2)], spec.cell_width(), reach, &homes);
            feature.candidates_where(
                [cells(0), 0..=0, cells(2)],
                |x, z| near.has(x, z),
                |mut tree| {
                    // A crown is widened so that it meets a voxel. Some then go, or far forests would be denser than near.
                    let own = tree.size * crown;
                    let radius = (tree.size * crown).max(size * 0.55);
                    if tree.dice.unit() * radius * radius > own * own * LOW_ANGLE {
                        return;
                    }
                    for z in grid.between(2, tree.at.z - radius, tree.at.z + radius) {
                        for x in grid.between(0, tree.at.x - radius, tree.at.x + radius) {
                            let dx = grid.centre(0, x) - tree.at.x;
                            let dz = grid.centre(2, z) - tree.at.z;
                            let column = z * grid.width + x;
                            let out = (dx * dx + dz * dz) / (radius * radius);
                            if out < 1.0 && homes[z] >> x & 1 == 1 && tree.vigour < thinning(column) {
                                plant(column, tree.size * (1.0 - 0.3 * out));
                            }
                        }
                    }
                },
            );
        } else {
            let height = (spec.size.0 + spec.size.1) / 2.0;
            let overlap = tries_per_block * spec.chance * PI * LOW_ANGLE * (height * crown) * (height * crown);
            let seeds: Vec<_> = (grid.origin[0]..).take(grid.width).map(|x| feature.seed.with(x)).collect();
            for (row, (z, &homes)) in (grid.origin[2]..).zip(&homes).enumerate() {
                for (seed, column) in ones(homes).map(|x| (seeds[x], row * grid.width + x)) {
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

simd! {
    /// For each row, a bit for each column that is in one of `biomes`, above `shore`, and within a span of heights.
    fn rough_homes<'a>(grid: &Grid<'a>, biomes: BiomeSet, shore: f64, span: (f64, f64)) -> Vec<u64> {
        let mut homes = vec![0; grid.width];
        let mut marks = vec![0u8; grid.area() + 64];
        for ((mark, &biome), &height) in marks.iter_mut().zip(&grid.patch.biome).zip(&grid.patch.height) {
            *mark = u8::from(biomes.has(biome) & (height > shore) & (span.0 <= height) & (height <= span.1));
        }
        for (z, row) in homes.iter_mut().enumerate() {
            let marks = &marks[z * grid.width..][..64];
            *row = (0..64).fold(0, |row, x| row | u64::from(marks[x] != 0) << x) & !(u64::MAX << grid.width);
        }
        homes
    }
}

/// Which of a feature's cells lie within reach of a column that it can grow in.
struct NearHomes {
    first: [i64; 2],
    /// For each cell along x, a bit for each column in its reach.
    reached: Vec<u64>,
    /// For each cell along z, a bit for each x that has a home in its reach.
    homes: Vec<u64>,
}

impl NearHomes {
    fn new(grid: &Grid<'_>, [xs, zs]: [RangeInclusive<i64>; 2], width: f64, reach: f64, rows: &[u64]) -> Self {
        let near =
            |axis: usize, cell: i64| grid.between(axis, cell as f64 * width - reach, (cell + 1) as f64 * width + reach);
        Self {
            first: [*xs.start(), *zs.start()],
            reached: xs.map(|cell| near(0, cell).fold(0, |bits, x| bits | 1 << x)).collect(),
            homes: zs.map(|cell| near(2, cell).fold(0, |bits, z| bits | rows[z])).collect(),
        }
    }

    fn has(&self, x: i64, z: i64) -> bool {
        self.reached[(x - self.first[0]) as usize] & self.homes[(z - self.first[1]) as usize] != 0
    }
}
