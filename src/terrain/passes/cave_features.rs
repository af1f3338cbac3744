//! The pass that stands features on the floors of caves, and hangs them from their roofs.
//!
//! What is rooted in each level-0 chunk is cached, and only a chunk that holds cave asks its neighbours. A lake
//! brings its own basin of rock, so it needs no search for where it would spill.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::{
    Column, Columns, Contents, Extent, Pass,
    stamping::{CAVE_COVER, stamp},
};
use crate::{
    field::Seed,
    recipe::Place,
    simd::simd,
    terrain::{
        columns::{Grid, Scratch},
        compiled::{CompiledFeature, CompiledRecipe, within},
        features::{Rooted, build},
        ground::{holds_any, hollows, is_at_home, zones},
    },
    voxel::{Block, Cache, ChunkKey, EDGE, Level, PADDED, WorldPos},
};

const CACHED_CHUNKS: usize = 4096;
/// A feature takes at most this share of the height of its cave.
const HEADROOM: f64 = 0.85;

/// What is rooted in each level-0 chunk.
pub struct CaveRoots {
    columns: Arc<Columns>,
    roots: Cache<ChunkKey, Vec<Rooted>>,
}

pub struct CaveFeatures(pub Arc<CaveRoots>);

fn lives_in_caves(feature: &CompiledFeature) -> bool {
    feature.spec.place.is_in_cave() && feature.is_scatter()
}

fn shown<'a>(grid: &Grid<'a>, column: &Column) -> impl Iterator<Item = &'a CompiledFeature> + use<'a> {
    let size = grid.voxel_size;
    let compiled = grid.compiled;
    let applies = size <= 1.0 && grid.skin.is_none() && !compiled.caves.is_empty() && !column.is_open(grid);
    compiled.features.iter().filter(move |feature| applies && lives_in_caves(feature) && feature.is_visible(size))
}

impl CaveRoots {
    pub fn new(columns: Arc<Columns>) -> Self {
        Self { columns, roots: Cache::new(CACHED_CHUNKS) }
    }

    pub fn forget(&self) {
        self.roots.forget(|_| true);
    }

    pub fn get(&self, compiled: &CompiledRecipe, key: ChunkKey) -> Arc<Vec<Rooted>> {
        self.roots.get(key, || find_roots(compiled, &self.columns.get(compiled, key), key))
    }
}

fn find_roots(compiled: &CompiledRecipe, column: &Column, key: ChunkKey) -> Vec<Rooted> {
    let origin = (key.origin().0 - 1).to_array();
    let patch = &column.padded;
    let grid = Grid { compiled, patch, voxel_size: 1.0, origin, width: PADDED, layers: PADDED, skin: None };
    let zones = zones(&grid);
    let mut roots = Vec::new();
    let may_be_here = |(_, feature): &(usize, &CompiledFeature)| {
        let has_home = |homes: &Vec<usize>| zones.iter().any(|zone| homes.contains(&zone.index));
        lives_in_caves(feature) && feature.cave_biomes.as_ref().is_none_or(has_home)
    };
    let features: Vec<_> = compiled.features.iter().enumerate().filter(may_be_here).collect();
    if features.is_empty() || column.is_open(&grid) {
        return roots;
    }
    let voxels = Scratch::with(|scratch| hollows(&grid, &zones, scratch));
    if !holds_any(&voxels, &[Block::AIR]) {
        return roots;
    }
    for (index, feature) in features {
        let cell = |axis: usize, index: usize| (grid.centre(axis, index) / feature.spec.cell_width()).floor() as i64;
        let mut candidates = Vec::new();
        let storey = key.pos.0.y;
        feature.candidates([cell(0, 1)..=cell(0, EDGE), storey..=storey, cell(2, 1)..=cell(2, EDGE)], |it| {
            candidates.push(it)
        });
        feature.thin(compiled, &mut candidates);
        let hangs = feature.spec.place == Place::CaveRoof;
        for mut candidate in candidates {
            let [x, z] = [0, 2].map(|axis| (candidate.at[axis].floor() as i64 - origin[axis]) as usize);
            if !((1..=EDGE).contains(&x) && (1..=EDGE).contains(&z) && feature.biomes.has(patch.biome[z * PADDED + x]))
            {
                continue;
            }
            let column = z * PADDED + x;
            let seed = Seed(candidate.dice.unit().to_bits());
            // Layers are counted the way that the feature grows.
            let layer = |step: usize| if hangs { PADDED - 1 - step } else { step };
            let block = |step: usize| voxels[layer(step) * grid.area() + column];
            for step in (1..=EDGE).filter(|&step| block(step) == Block::AIR && block(step - 1).is_opaque()) {
                let y = grid.centre(1, layer(step));
                let room = (step..PADDED).position(|step| block(step) != Block::AIR);
                let size = room.map_or(candidate.size, |room| candidate.size.min(room as f64 * HEADROOM));
                if size >= feature.spec.size.0
                    && within(feature.spec.height, y)
                    && is_at_home(feature, &grid, &zones, column, y)
                {
                    let root = DVec3::new(grid.centre(0, x), y + if hangs { 0.5 } else { -0.5 }, grid.centre(2, z));
                    roots.push(Rooted {
                        feature: index,
                        root,
                        size,
                        dice: seed.with(step as i64).dice(),
                        rise: DVec2::ZERO,
                    });
                }
            }
        }
    }
    roots
}

simd! {
    /// The centres of the lowest and highest corners of the box around the air that lies under the ground.
    fn cave_bounds<'a>(grid: &Grid<'a>, voxels: &[Block]) -> Option<[DVec3; 2]> {
        let mut columns = vec![false; grid.area()];
        let mut layers = Vec::new();
        for (layer, voxels) in voxels.chunks_exact(grid.area()).enumerate().filter(|it| holds_any(it.1, &[Block::AIR])) {
            let y = grid.centre(1, layer) + CAVE_COVER;
            let mut any = false;
            for ((&voxel, &top), column) in voxels.iter().zip(&grid.patch.height).zip(&mut columns) {
                let is_cave = (voxel == Block::AIR) & (y < top);
                *column |= is_cave;
                any |= is_cave;
            }
            layers.extend(any.then_some(layer));
        }
        let [bottom, top] = [layers.first()?, layers.last()?].map(|&layer| grid.centre(1, layer));
        let place = |column: usize| DVec3::new(grid.centre(0, column % grid.width), 0.0, grid.centre(2, column / grid.width));
        let places = (0..grid.area()).filter(|&column| columns[column]).map(place);
        let [low, high] = places.fold([DVec3::MAX, DVec3::MIN], |[low, high], at| [low.min(at), high.max(at)]);
        Some([low.with_y(bottom), high.with_y(top)])
    }
}

impl Pass for CaveFeatures {
    fn extent(&self, _: &CompiledRecipe, _: &Column, before: Extent) -> Extent {
        before
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        before.unless(before == Contents::All(Block::AIR) && shown(grid, column).next().is_some())
    }

    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], _: &mut Scratch) {
        let room =
            |feature: &CompiledFeature| DVec3::splat(feature.reach() + 1.0).with_y(feature.spec.size.1 * 1.1 + 1.0);
        let Some(reach) = shown(grid, column).map(room).reduce(DVec3::max) else { return };
        let Some([first, last]) = cave_bounds(grid, voxels) else { return };
        let [low, high] = [first - reach, last + reach].map(|at| WorldPos(at).voxel(Level::BLOCK));
        let window = [first, last].map(|at| DVec2::new(at.x, at.z));
        let mut parts = Vec::new();
        for key in crate::voxel::VoxelBox::new(Level::BLOCK, low, high).chunks() {
            for &rooted in self.0.get(grid.compiled, key).iter() {
                let feature = &grid.compiled.features[rooted.feature];
                let is_near =
                    (rooted.root + room(feature)).cmpge(first).all() && (rooted.root - room(feature)).cmple(last).all();
                if is_near && feature.is_visible(grid.voxel_size) {
                    parts.clear();
                    build(feature, rooted, grid.voxel_size, window, &mut parts);
                    stamp(grid, feature, &parts, voxels);
                }
            }
        }
    }
}
