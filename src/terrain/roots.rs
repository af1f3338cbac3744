//! Standing features on the ground of a column of chunks, with those that reach in from the land around it.

use std::{ops::Range, slice};

use glam::DVec3;

use super::{
    caves,
    figures::{Figure, Part},
    grid::{Grid, Scratch},
    ground::Readings,
    harvest::{Candidate, biomes_at},
    patch::{Patch, centres},
    plan::{BiomeSet, Feature, Plan, within},
    shape,
};
use crate::{field::power_of_two_below, recipe::Shape, voxel::Block};

/// A search for the surface looks at no more voxels than this at a time.
const PROBE_LAYERS: f64 = 256.0;

/// A candidate at the centre of its voxel.
struct Root {
    candidate: Candidate,
    /// An index into the plan's features.
    feature: usize,
    /// Its column of the grid's patch. A stranger has none: it stands outside, or on voxels of another size.
    column: Option<usize>,
}

/// For each feature, the parts that stand on the ground and reach into the columns of `grid`.
pub fn rooted(grid: &Grid<'_>) -> Vec<Vec<Part>> {
    let features = &grid.plan.features;
    let stands = |feature: &Feature| feature.spec.shape != Shape::Ball && feature.is_visible(grid.voxel_size);
    let mut standing: Vec<usize> = (0..features.len()).filter(|&index| stands(&features[index])).collect();
    standing.sort_by(|&a, &b| features[a].own_voxel().total_cmp(&features[b].own_voxel()));
    let mut parts: Vec<_> = features.iter().map(|_| Vec::new()).collect();
    // A look at the land costs much the same for one stranger as for sixteen, so features share theirs.
    for group in standing.chunk_by(|&a, &b| features[a].own_voxel() == features[b].own_voxel()) {
        let (own, mut roots) = (features[group[0]].own_voxel(), Vec::new());
        group.iter().for_each(|&feature| gather(grid, feature, &mut roots));
        let is_in_doubt = |root: &Root| root.column.is_none() && features[root.feature].biomes != BiomeSet::ALL;
        let doubtful = roots.iter().filter(|root| is_in_doubt(root)).map(|root| &root.candidate);
        let mut biomes = biomes_at(grid.plan, doubtful, own).into_iter();
        roots
            .retain(|root| !is_in_doubt(root) || biomes.next().is_some_and(|at| features[root.feature].biomes.has(at)));
        plant(grid, &roots, own, &mut parts);
    }
    parts
}

fn voxel_of(at: DVec3, own: f64) -> [i64; 2] {
    [at.x, at.z].map(|at| (at / own).floor() as i64)
}

/// Adds a feature's candidates that reach into `grid`. The biomes of strangers are left to check.
fn gather(grid: &Grid<'_>, index: usize, roots: &mut Vec<Root>) {
    let feature = &grid.plan.features[index];
    let own = feature.own_voxel();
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
    feature.thin(grid.plan, &mut candidates);
    let root = |candidate: Candidate| Root { candidate, feature: index, column: column_of(candidate.at) };
    roots.extend(candidates.into_iter().map(root));
}

/// Builds the features whose roots find ground that suits them.
fn plant(grid: &Grid<'_>, roots: &[Root], own: f64, parts: &mut [Vec<Part>]) {
    let (plan, strangers) = (grid.plan, roots.iter().filter(|root| root.column.is_none()));
    let corners: Vec<_> = strangers.map(|root| voxel_of(root.candidate.at, own).map(|at| at - 1)).collect();
    let [x, z] = centres(&corners, 3, own);
    let abroad = if corners.is_empty() {
        Patch::default()
    } else {
        Patch::survey(&Readings::new(plan, &x, &z, own), 3, own).patch
    };
    let mut middles = (4..).step_by(9);
    for &Root { candidate: Candidate { at, size, dice, .. }, feature, column } in roots {
        let (feature, parts, home) = (&plan.features[feature], &mut parts[feature], column.map(|at| (grid.patch, at)));
        let (patch, column) = home.unwrap_or_else(|| (&abroad, middles.next().unwrap_or_default()));
        if !may_bear(plan, patch, column, feature) {
            continue;
        }
        let Some((y, block)) = surface(plan, patch, column, voxel_of(at, own), own) else { continue };
        if y >= plan.sea_top(own) && feature.stands_on(block) && within(feature.spec.height, (y + 1) as f64 * own) {
            let root = at.with_y((y + 1) as f64 * own);
            let bounds = &plan.recipe.bounds;
            if within(bounds.x, root.x.floor()) && within(bounds.z, root.z.floor()) {
                Figure { feature, root, size, dice, voxel_size: grid.voxel_size, parts }.build();
            }
        }
    }
}

/// Whether a feature stands on any block that [`surface`] could find in a column.
fn may_bear(plan: &Plan, patch: &Patch, column: usize, feature: &Feature) -> bool {
    let soils = [patch.soil[column], patch.biome[column]].map(|soil| plan.soils.all[usize::from(soil)].blocks());
    let leaves = patch.canopy.get(column).map(|canopy| canopy.0);
    soils.into_iter().flatten().chain([plan.rock, plan.sea]).chain(leaves).any(|block| feature.stands_on(block))
}

/// The top voxel of the land in one column, and its block; nothing if there is none, or a cave has taken it.
fn surface(plan: &Plan, patch: &Patch, column: usize, [x, z]: [i64; 2], own: f64) -> Option<(i64, Block)> {
    let is_set = |lists: &[Vec<f32>]| lists.iter().any(|list| list.get(column).is_some_and(|&value| value > 0.0));
    if !is_set(&patch.strength) && !is_set(&patch.opening) && plan.caves.iter().all(|cave| cave.spec.depth.0 >= own) {
        plan.recipe.ground?;
        let y = (patch.height[column] / own - 0.5).ceil() as i64 - 1;
        let soil = &plan.soils.all[usize::from(patch.soil[column])];
        return Some((y, soil.block(0.0, (y as f64 + 0.5) * own).unwrap_or(plan.rock)));
    }
    let patch = patch.pick(&[column]);
    let [mut low, mut high] = patch.surface_span(plan)?;
    loop {
        // A tall span is searched with coarse voxels first.
        let voxel_size = power_of_two_below((high - low) / PROBE_LAYERS * 2.0).max(own);
        let voxel = |at: f64| (at / voxel_size).floor() as i64;
        let search = |layers: Range<i64>| {
            let origin = [voxel((x as f64 + 0.5) * own), layers.start, voxel((z as f64 + 0.5) * own)];
            let mut voxels = vec![Block::AIR; (layers.end - layers.start) as usize];
            let grid = Grid { plan, patch: &patch, voxel_size, origin, width: 1, layers: voxels.len(), skin: None };
            let top = Scratch::with(|scratch| shape::top(&grid, &mut voxels, scratch))?;
            Some((Grid { origin: [origin[0], origin[1] + top as i64, origin[2]], layers: 1, ..grid }, voxels[top]))
        };
        // The top is seldom in the lowest third of the span.
        let (bottom, split) = (voxel(low) - 1, voxel(low + (high - low) / 3.0) - 1);
        let lower = || (bottom < split).then(|| search(bottom..split)).flatten();
        let (top, mut block) = search(split..voxel(high) + 1).or_else(lower)?;
        if voxel_size == own {
            Scratch::with(|scratch| caves::apply(&top, slice::from_mut(&mut block), scratch));
            return Some((top.origin[1], block));
        }
        (low, high) = (top.centre(1, 0) - 8.0 * voxel_size, top.centre(1, 0) + 8.0 * voxel_size);
    }
}
