//! Standing features on the ground of a column of chunks, with those that reach in from the land around it.

use std::ops::RangeInclusive;

use glam::{DVec2, DVec3, I64Vec2, Vec3Swizzles};

use super::{
    build,
    builder::Rooted,
    scatter::{Candidate, biomes_at},
    solid::FeaturePart,
};
use crate::{
    recipe::{Place, Shape},
    terrain::{
        columns::{Grid, Patch, Readings, centres},
        compiled::{BiomeSet, CompiledFeature, CompiledRecipe, within},
        ground::surface,
        structures::Nearby,
    },
};

/// Features that reach no further than this many blocks give way to structures.
pub const GIVES_WAY_WITHIN: f64 = 32.0;

/// What features stand on.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub compiled: &'a CompiledRecipe,
    pub structures: &'a Nearby,
}

/// The features that stand on the ground and reach into one column of chunks.
pub struct Standing {
    /// The parts of each of the recipe's features that has any, in the recipe's order.
    pub parts: Vec<(usize, Vec<FeaturePart>)>,
    /// The heights that all of them span. With no parts, the first is above the second.
    pub span: [f64; 2],
    /// Below level 0, all that was built, for the next finer level to start from.
    rooted: Vec<Rooted>,
}

struct Root {
    candidate: Candidate,
    /// An index into the recipe's features.
    feature: usize,
    /// Its column of the grid's patch. A root has none if it stands beyond the patch, or on voxels of another size.
    column: Option<usize>,
}

impl CompiledFeature {
    /// Whether it is small, and so dense that it takes its ground from a lattice and not from a survey of its own.
    fn is_tiny(&self) -> bool {
        !self.spec.shape.is_simple() && self.spec.size.1 < 2.0
    }

    pub fn is_on_the_land(&self) -> bool {
        self.is_scatter() && !self.spec.place.is_in_cave()
    }
}

/// What stands on the ground and reaches into the columns of `grid`. `coarser` is the same for the column around it, one
/// level up, which has found all but the smallest.
pub fn standing(grid: &Grid<'_>, ground: Ground<'_>, coarser: Option<&Standing>) -> Standing {
    let features = &grid.compiled.features;
    let is_known = |feature: &CompiledFeature| coarser.is_some() && feature.is_visible(2.0 * grid.voxel_size);
    let stands = |it: &CompiledFeature| it.is_on_the_land() && it.is_visible(grid.voxel_size) && !is_known(it);
    let kind = |&index: &usize| (features[index].own_voxel.to_bits(), features[index].is_tiny());
    let mut standing: Vec<usize> = (0..features.len()).filter(|&index| stands(&features[index])).collect();
    standing.sort_by_key(kind);
    let mut parts: Vec<_> = features.iter().map(|_| Vec::new()).collect();
    let window = [0, grid.width - 1].map(|index| DVec2::new(grid.centre(0, index), grid.centre(2, index)));
    let is_near = |it: &&Rooted| {
        let reach = features[it.feature].spec.shape.reach(it.size) + slack(&features[it.feature], grid.voxel_size);
        (it.root.xz() + reach).cmpge(window[0]).all() && (it.root.xz() - reach).cmple(window[1]).all()
    };
    let mut rooted: Vec<_> = coarser.iter().flat_map(|it| &it.rooted).filter(is_near).copied().collect();
    // Surveying the ground under sixteen roots costs little more than under one, so features are surveyed together.
    for group in standing.chunk_by(|a, b| kind(a) == kind(b)) {
        let mut roots = Vec::new();
        group.iter().for_each(|&feature| gather(grid, feature, &mut roots));
        rooted.extend(ground.plant(grid.patch, roots));
    }
    rooted.iter().for_each(|&it| build(&features[it.feature], it, grid.voxel_size, window, &mut parts[it.feature]));
    parts.iter_mut().for_each(Vec::shrink_to_fit);
    let bounds = parts.iter().flatten().map(|part| part.solid.bounds());
    let span = bounds.fold([f64::MAX, f64::MIN], |[low, high], [a, b]| [low.min(a.y), high.max(b.y)]);
    let parts = parts.into_iter().enumerate().filter(|(_, parts)| !parts.is_empty()).collect();
    Standing { parts, span, rooted: if grid.voxel_size < 1.0 { rooted } else { Vec::new() } }
}

/// The instances of one feature that stand in a rectangle of its cells.
pub fn rooted_in(ground: Ground<'_>, index: usize, [xs, zs]: [RangeInclusive<i64>; 2]) -> Vec<Rooted> {
    let feature = &ground.compiled.features[index];
    let mut candidates = Vec::new();
    feature.candidates([xs, 0..=0, zs], |candidate| candidates.push(settled(feature, candidate)));
    feature.thin(ground.compiled, &mut candidates);
    let roots = candidates.into_iter().map(|candidate| Root { candidate, feature: index, column: None });
    if feature.is_tiny() {
        // One lattice under all of them could be kilometres wide.
        return roots.flat_map(|root| ground.plant(&Patch::default(), vec![root])).collect();
    }
    ground.plant(&Patch::default(), roots.collect())
}

fn voxel_of(at: DVec3, own: f64) -> [i64; 2] {
    [at.x, at.z].map(|at| (at / own).floor() as i64)
}

/// Every feature but a tiny one moves to the centre of its voxel.
fn settled(feature: &CompiledFeature, candidate: Candidate) -> Candidate {
    let own = feature.own_voxel;
    if feature.is_tiny() {
        candidate
    } else {
        Candidate { at: ((candidate.at / own).floor() + 0.5) * own, ..candidate }
    }
}

/// How much further than its reach a feature may show: a root moves to the centre of its voxel, and coarse voxels fatten
/// thin parts.
fn slack(feature: &CompiledFeature, voxel_size: f64) -> f64 {
    match feature.spec.shape {
        Shape::Plant => feature.own_voxel / 2.0,
        _ if feature.is_tiny() => 2.0 * voxel_size,
        shape if shape.is_simple() => feature.own_voxel / 2.0 + voxel_size,
        _ => feature.own_voxel / 2.0 + voxel_size + 1.0,
    }
}

/// Adds a feature's candidates that reach into `grid`. The biomes of those with no column are left to check.
fn gather(grid: &Grid<'_>, index: usize, roots: &mut Vec<Root>) {
    let feature = &grid.compiled.features[index];
    let own = feature.own_voxel;
    let slack = slack(feature, grid.voxel_size);
    let [(west, east), (north, south)] =
        [0, 2].map(|i| (grid.centre(i, 0) - slack, grid.centre(i, grid.width - 1) + slack));
    let column_of = |at: DVec3| {
        let [x, z] = voxel_of(at, own);
        let x = (x - grid.origin[0]) as usize;
        let z = (z - grid.origin[2]) as usize;
        (own == grid.voxel_size && !feature.is_tiny() && x < grid.width && z < grid.width).then(|| z * grid.width + x)
    };
    // Plants stay within their own column, whose biome and soil are known.
    let is_local = feature.spec.shape == Shape::Plant && own == grid.voxel_size;
    let patch = grid.patch;
    let is_new =
        |&it: &usize| it == 0 || (patch.biome[it], patch.soil[it]) != (patch.biome[it - 1], patch.soil[it - 1]);
    let suits =
        |column: usize| feature.biomes.has(patch.biome[column]) && may_bear(grid.compiled, patch, column, feature);
    if is_local && patch.canopy.is_empty() && !feature.is_tiny() && !(0..grid.area()).filter(is_new).any(suits) {
        return;
    }
    let mut candidates = Vec::new();
    feature.candidates([feature.cells(west, east), 0..=0, feature.cells(north, south)], |candidate| {
        let at = candidate.at;
        let reach = feature.spec.shape.reach(candidate.size);
        let is_near = at.x + reach >= west && at.x - reach <= east && at.z + reach >= north && at.z - reach <= south;
        if is_near && column_of(at).map_or(!is_local, |column| feature.biomes.has(grid.patch.biome[column])) {
            candidates.push(settled(feature, candidate));
        }
    });
    feature.thin(grid.compiled, &mut candidates);
    let root = |candidate: Candidate| Root { candidate, feature: index, column: column_of(candidate.at) };
    roots.extend(candidates.into_iter().map(root));
}

impl Ground<'_> {
    /// The roots that find ground that suits them. Their features have voxels of one size, and are all tiny or none.
    fn plant(self, home: &Patch, mut roots: Vec<Root>) -> Vec<Rooted> {
        let features = &self.compiled.features;
        roots.retain(|Root { candidate, feature, .. }| {
            let (feature, spec) = (&features[*feature], &features[*feature].spec);
            let gives_way = spec.place != Place::Buried && feature.reach() <= GIVES_WAY_WITHIN;
            let at = candidate.at.xz();
            let reach = spec.shape.reach(candidate.size);
            !(gives_way && self.structures.is_in_the_way(at, reach))
                || feature.is_tiny() && self.structures.paving(at).is_some()
        });
        let Some(first) = roots.first().map(|root| &features[root.feature]) else { return Vec::new() };
        let own = first.own_voxel;
        if first.is_tiny() {
            return self.plant_tiny(&roots, own);
        }
        let is_in_doubt = |root: &Root| root.column.is_none() && features[root.feature].biomes != BiomeSet::ALL;
        let doubtful = roots.iter().filter(|root| is_in_doubt(root)).map(|root| &root.candidate);
        let mut biomes = biomes_at(self.compiled, doubtful, own, |at| at.biomes()).into_iter();
        roots
            .retain(|root| !is_in_doubt(root) || biomes.next().is_some_and(|at| features[root.feature].biomes.has(at)));
        let without_column = roots.iter().filter(|root| root.column.is_none());
        let corners: Vec<_> = without_column.map(|root| voxel_of(root.candidate.at, own).map(|at| at - 1)).collect();
        let outside = self.survey(&corners, 3, own);
        let mut middles = (4..).step_by(9);
        let plant = |root: &Root| {
            let (patch, column) =
                root.column.map_or_else(|| (&outside, middles.next().unwrap_or_default()), |at| (home, at));
            let y = self.footing(root, patch, column, voxel_of(root.candidate.at, own))?;
            self.rooted(root, y, patch.lie_at(column).rise())
        };
        roots.iter().filter_map(plant).collect()
    }

    /// Litter takes its ground from the centres of the four voxels around it.
    fn plant_tiny(self, roots: &[Root], own: f64) -> Vec<Rooted> {
        let place = |root: &Root| root.candidate.at.xz() / own - 0.5;
        let cells = roots.iter().map(|root| place(root).floor().as_i64vec2());
        let [low, high] = cells.fold([I64Vec2::MAX, I64Vec2::MIN], |[low, high], at| [low.min(at), high.max(at)]);
        let corner = low - 1;
        let width = (high - low).max_element() as usize + 4;
        let patch = self.survey(&[corner.to_array()], width, own);
        let column = |at: I64Vec2| (at.y - corner.y) as usize * width + (at.x - corner.x) as usize;
        let plant = |root: &Root| {
            let voxel = voxel_of(root.candidate.at, own);
            let cell = place(root).floor();
            let home = column(voxel.into());
            let is_at_home = self.compiled.features[root.feature].biomes.has(patch.biome[home]);
            let top = is_at_home.then(|| self.footing(root, &patch, home, voxel))??;
            let [a, b, c, d] = [0, 1, width, width + 1].map(|step| patch.height[column(cell.as_i64vec2()) + step]);
            let share = place(root) - cell;
            let north = a + (b - a) * share.x;
            let south = c + (d - c) * share.x;
            let rise = DVec2::new(b - a + (d - c - b + a) * share.y, south - north) / own;
            // An overhang may have moved the ground from where its height says.
            let is_smooth = (top - patch.height[home]).abs() <= own;
            self.rooted(root, if is_smooth { north + (south - north) * share.y } else { top }, rise)
        };
        roots.iter().filter_map(plant).collect()
    }

    fn survey(self, corners: &[[i64; 2]], width: usize, own: f64) -> Patch {
        if corners.is_empty() {
            return Patch::default();
        }
        let [x, z] = centres(corners, width, own);
        let [[west, east], [north, south]] = [&x, &z].map(|along| crate::field::extremes(along));
        let pads = self.structures.pads([DVec2::new(west, north), DVec2::new(east, south)]);
        Patch::survey(&Readings::new(self.compiled, &x, &z, own), width, &pads).patch
    }

    /// The height of the ground in a column, if it suits the root's feature.
    fn footing(self, root: &Root, patch: &Patch, column: usize, voxel: [i64; 2]) -> Option<f64> {
        let compiled = self.compiled;
        let feature = &self.compiled.features[root.feature];
        let own = feature.own_voxel;
        let paving = feature.is_tiny().then(|| self.structures.paving(root.candidate.at.xz())).flatten();
        if !(paving.is_some() || may_bear(compiled, patch, column, feature)) || !feature.suits(patch.lie_at(column)) {
            return None;
        }
        let (y, block) = surface(compiled, patch, column, voxel, own)?;
        let is_dry = y >= compiled.water_top(patch.water_at(column), own);
        let is_right = feature.spec.place == Place::Buried || is_dry == (feature.spec.place == Place::Ground);
        (is_right && feature.stands_on(paving.unwrap_or(block))).then_some((y + 1) as f64 * own)
    }

    fn rooted(self, root: &Root, mut y: f64, rise: DVec2) -> Option<Rooted> {
        let Candidate { at, size, mut dice, .. } = root.candidate;
        let spec = &self.compiled.features[root.feature].spec;
        if spec.place == Place::Buried {
            y -= size + dice.between(spec.depth.0, spec.depth.1.min(spec.depth.0 + 4096.0));
        }
        let bounds = &self.compiled.recipe.bounds;
        let is_inside = within(spec.height, y) && within(bounds.x, at.x.floor()) && within(bounds.z, at.z.floor());
        is_inside.then_some(Rooted { feature: root.feature, root: at.with_y(y), size, dice, rise })
    }
}

/// Whether a feature stands on any block that could be on top of a column.
fn may_bear(compiled: &CompiledRecipe, patch: &Patch, column: usize, feature: &CompiledFeature) -> bool {
    let soils = [patch.soil[column], patch.biome[column]].map(|soil| compiled.soils.all[usize::from(soil)].blocks());
    let leaves = patch.canopy.get(column).map(|canopy| canopy.0);
    soils.into_iter().flatten().chain([compiled.rock, compiled.sea]).chain(leaves).any(|block| feature.stands_on(block))
}
