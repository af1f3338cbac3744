//! Standing features on the ground of a column of chunks, with those that reach in from the land around it.

use glam::DVec3;

use super::{
    scatter::{Candidate, biomes_at},
    shapes::{FeatureBuilder, FeaturePart},
};
use crate::{
    recipe::Shape,
    terrain::{
        columns::{Grid, Patch, Readings, centres},
        compiled::{BiomeSet, CompiledFeature, CompiledRecipe, within},
    },
    voxel::Block,
};

/// Finds the top voxel of the land, and its block, from a patch, one of its columns, that column's voxel along x
/// and z, and the size of that voxel.
pub type FindSurface = fn(&CompiledRecipe, &Patch, usize, [i64; 2], f64) -> Option<(i64, Block)>;

/// The features that stand on the ground and reach into one column of chunks.
pub struct Standing {
    /// The parts of each of the recipe's features.
    pub parts: Vec<Vec<FeaturePart>>,
    /// The heights that all of them span. With no parts, the first is above the second.
    pub span: [f64; 2],
}

/// A candidate at the centre of its voxel.
struct Root {
    candidate: Candidate,
    /// An index into the recipe's features.
    feature: usize,
    /// Its column of the grid's patch. An outsider has none: it stands beyond the patch, or on voxels of another size.
    column: Option<usize>,
}

/// What stands on the ground and reaches into the columns of `grid`.
pub fn standing(grid: &Grid<'_>, surface: FindSurface) -> Standing {
    let features = &grid.compiled.features;
    let stands = |feature: &CompiledFeature| feature.spec.shape != Shape::Ball && feature.is_visible(grid.voxel_size);
    let mut standing: Vec<usize> = (0..features.len()).filter(|&index| stands(&features[index])).collect();
    standing.sort_by(|&a, &b| features[a].own_voxel.total_cmp(&features[b].own_voxel));
    let mut parts: Vec<_> = features.iter().map(|_| Vec::new()).collect();
    // Surveying the ground under sixteen outsiders costs little more than under one, so features are surveyed together.
    for group in standing.chunk_by(|&a, &b| features[a].own_voxel == features[b].own_voxel) {
        let (own, mut roots) = (features[group[0]].own_voxel, Vec::new());
        group.iter().for_each(|&feature| gather(grid, feature, &mut roots));
        let is_in_doubt = |root: &Root| root.column.is_none() && features[root.feature].biomes != BiomeSet::ALL;
        let doubtful = roots.iter().filter(|root| is_in_doubt(root)).map(|root| &root.candidate);
        let mut biomes = biomes_at(grid.compiled, doubtful, own, |at| at.biomes()).into_iter();
        roots
            .retain(|root| !is_in_doubt(root) || biomes.next().is_some_and(|at| features[root.feature].biomes.has(at)));
        plant(grid, &roots, own, surface, &mut parts);
    }
    let bounds = parts.iter().flatten().map(|part| part.solid.bounds());
    let span = bounds.fold([f64::MAX, f64::MIN], |[low, high], [a, b]| [low.min(a.y), high.max(b.y)]);
    Standing { parts, span }
}

fn voxel_of(at: DVec3, own: f64) -> [i64; 2] {
    [at.x, at.z].map(|at| (at / own).floor() as i64)
}

/// Adds a feature's candidates that reach into `grid`. The biomes of outsiders are left to check.
fn gather(grid: &Grid<'_>, index: usize, roots: &mut Vec<Root>) {
    let feature = &grid.compiled.features[index];
    let own = feature.own_voxel;
    // A root moves to the centre of its voxel, and coarse voxels fatten thin parts.
    let slack = own / 2.0 + if feature.spec.shape == Shape::Plant { 0.0 } else { grid.voxel_size };
    let [(west, east), (north, south)] =
        [0, 2].map(|i| (grid.centre(i, 0) - slack, grid.centre(i, grid.width - 1) + slack));
    let column_of = |at: DVec3| {
        let [x, z] = voxel_of(at, own);
        let (x, z) = ((x - grid.origin[0]) as usize, (z - grid.origin[2]) as usize);
        (own == grid.voxel_size && x < grid.width && z < grid.width).then(|| z * grid.width + x)
    };
    // Plants stay within their own column, whose biome is known.
    let is_local = feature.spec.shape == Shape::Plant && own == grid.voxel_size;
    if is_local && !grid.patch.biome.iter().any(|&biome| feature.biomes.has(biome)) {
        return;
    }
    let mut candidates = Vec::new();
    feature.candidates([feature.cells(west, east), 0..=0, feature.cells(north, south)], |mut candidate| {
        let (at, reach) = (candidate.at, feature.spec.shape.reach(candidate.size));
        let is_near = at.x + reach >= west && at.x - reach <= east && at.z + reach >= north && at.z - reach <= south;
        if is_near && column_of(at).map_or(!is_local, |column| feature.biomes.has(grid.patch.biome[column])) {
            candidate.at = ((at / own).floor() + 0.5) * own;
            candidates.push(candidate);
        }
    });
    feature.thin(grid.compiled, &mut candidates);
    let root = |candidate: Candidate| Root { candidate, feature: index, column: column_of(candidate.at) };
    roots.extend(candidates.into_iter().map(root));
}

/// Builds the features whose roots find ground that suits them.
fn plant(grid: &Grid<'_>, roots: &[Root], own: f64, surface: FindSurface, parts: &mut [Vec<FeaturePart>]) {
    let (compiled, outsiders) = (grid.compiled, roots.iter().filter(|root| root.column.is_none()));
    let corners: Vec<_> = outsiders.map(|root| voxel_of(root.candidate.at, own).map(|at| at - 1)).collect();
    let [x, z] = centres(&corners, 3, own);
    let outside = if corners.is_empty() {
        Patch::default()
    } else {
        Patch::survey(&Readings::new(compiled, &x, &z, own), 3).patch
    };
    let mut middles = (4..).step_by(9);
    for &Root { candidate: Candidate { at, size, dice, .. }, feature, column } in roots {
        let (feature, parts, home) =
            (&compiled.features[feature], &mut parts[feature], column.map(|at| (grid.patch, at)));
        let (patch, column) = home.unwrap_or_else(|| (&outside, middles.next().unwrap_or_default()));
        if !may_bear(compiled, patch, column, feature) {
            continue;
        }
        let Some((y, block)) = surface(compiled, patch, column, voxel_of(at, own), own) else { continue };
        if y >= compiled.water_top(patch.water_at(column), own)
            && feature.stands_on(block)
            && within(feature.spec.height, (y + 1) as f64 * own)
        {
            let root = at.with_y((y + 1) as f64 * own);
            let bounds = &compiled.recipe.bounds;
            if within(bounds.x, root.x.floor()) && within(bounds.z, root.z.floor()) {
                FeatureBuilder { feature, root, size, dice, voxel_size: grid.voxel_size, parts }.build();
            }
        }
    }
}

/// Whether a feature stands on any block that could be on top of a column.
fn may_bear(compiled: &CompiledRecipe, patch: &Patch, column: usize, feature: &CompiledFeature) -> bool {
    let soils = [patch.soil[column], patch.biome[column]].map(|soil| compiled.soils.all[usize::from(soil)].blocks());
    let leaves = patch.canopy.get(column).map(|canopy| canopy.0);
    soils.into_iter().flatten().chain([compiled.rock, compiled.sea]).chain(leaves).any(|block| feature.stands_on(block))
}
