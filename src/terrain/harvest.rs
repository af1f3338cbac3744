//! Finding features. Space is cut into cells, each with a seed from its own coordinates, so any chunk finds the same
//! features in them without help from its neighbours.

use std::ops::RangeInclusive;

use glam::DVec3;

use super::{
    caves,
    figures::{Figure, Part},
    grid::{Grid, Scratch},
    ground::Readings,
    patch::{Patch, centres},
    plan::{BiomeSet, Feature, Plan, within},
    shape,
};
use crate::{
    field::{Dice, Points, power_of_two_below, smoothstep},
    recipe::Shape,
    voxel::Block,
};

/// A search for the surface looks at no more voxels than this at a time.
const PROBE_LAYERS: f64 = 256.0;

/// A try that passed its chance.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub at: DVec3,
    pub size: f64,
    /// From 0 to 1: the lowest survive where a grove thins out.
    pub vigour: f64,
    pub dice: Dice,
}

impl Feature {
    pub fn reach(&self) -> f64 {
        self.spec.shape.reach(self.spec.size.1)
    }

    /// The share of tries that survive where the feature's field has this value.
    pub fn thinning(&self, value: f64) -> f64 {
        smoothstep((value - self.spec.threshold) * 3.0)
    }

    pub fn stands_on(&self, block: Block) -> bool {
        block.is_solid() && (self.on.is_empty() || self.on.contains(&block))
    }

    /// The cells along one axis that hold everything that reaches from `low` to `high`.
    pub fn cells(&self, low: f64, high: f64) -> RangeInclusive<i64> {
        let cell = |at: f64| (at / self.spec.cell_width()).floor() as i64;
        cell(low - self.reach())..=cell(high + self.reach())
    }

    /// The successful tries of some cells, always in the same order.
    pub fn candidates(&self, [xs, ys, zs]: [RangeInclusive<i64>; 3], mut found: impl FnMut(Candidate)) {
        let (spec, width) = (&self.spec, self.spec.cell_width());
        for (y, z) in ys.flat_map(|y| zs.clone().map(move |z| (y, z))) {
            let row = self.seed.with(y).with(z);
            for x in xs.clone() {
                let cell = row.with(x);
                for seed in
                    (0..spec.count).map(|index| cell.with(index.into())).filter(|seed| seed.unit() < spec.chance)
                {
                    let mut dice = seed.dice();
                    let at = DVec3::new(x as f64 + dice.unit(), y as f64 + dice.unit(), z as f64 + dice.unit()) * width;
                    found(Candidate { at, size: dice.between(spec.size.0, spec.size.1), vigour: dice.unit(), dice });
                }
            }
        }
    }

    /// Drops the candidates that their biome or the feature's field rules out.
    pub fn sift(&self, plan: &Plan, candidates: &mut Vec<Candidate>, by_biome: bool) {
        let axes = |candidates: &[Candidate]| [0, 1, 2].map(|i| candidates.iter().map(|c| c.at[i]).collect::<Vec<_>>());
        if let Some(field) = self.field {
            let ([x, y, z], mut values) = (axes(candidates), vec![0.0; candidates.len()]);
            let y = if self.spec.shape == Shape::Ball { &y[..] } else { &[] };
            plan.fields[field].sample(Points { x: &x, y, z: &z }, f64::MAX, &mut values);
            let mut values = values.into_iter();
            candidates.retain(|candidate| values.next().is_some_and(|value| candidate.vigour < self.thinning(value)));
        }
        if by_biome && self.biomes != BiomeSet::ALL && !candidates.is_empty() {
            let [x, _, z] = axes(candidates);
            let mut biomes = plan.regions.blend(&Readings::new(plan, &x, &z, self.own_voxel())).biome.into_iter();
            candidates.retain(|_| biomes.next().is_some_and(|biome| self.biomes.has(biome)));
        }
    }

    /// The size of the voxels that decide where it stands: blocks, unless it is smaller than one.
    fn own_voxel(&self) -> f64 {
        if self.spec.shape == Shape::Plant { 1.0 } else { power_of_two_below(self.spec.size.1).min(1.0) }
    }

    /// Whether voxels of this size can show its form.
    pub fn is_visible(&self, voxel_size: f64) -> bool {
        match self.spec.shape {
            Shape::Plant => voxel_size <= 1.0,
            Shape::Ball | Shape::Boulder => self.spec.size.1 >= voxel_size * 0.75,
            _ => self.spec.size.1 >= voxel_size * if voxel_size > 2.0 { 5.0 } else { 2.0 },
        }
    }
}

/// The parts of the features of one kind that stand on the ground and reach into the columns of `grid`.
pub fn rooted(grid: &Grid<'_>, feature: &Feature) -> Vec<Part> {
    let (plan, own, mut parts) = (grid.plan, feature.own_voxel(), Vec::new());
    if feature.spec.shape == Shape::Ball || !feature.is_visible(grid.voxel_size) {
        return parts;
    }
    // A root moves to the centre of its voxel, and coarse voxels fatten thin parts.
    let slack = own / 2.0 + if feature.spec.shape == Shape::Plant { 0.0 } else { grid.voxel_size };
    let [(west, east), (north, south)] =
        [0, 2].map(|i| (grid.centre(i, 0) - slack, grid.centre(i, grid.width - 1) + slack));
    let column_of = |at: DVec3| {
        let [x, z] = [0, 2].map(|axis| ((at[axis] / own).floor() as i64 - grid.origin[axis]) as usize);
        (own == grid.voxel_size && x < grid.width && z < grid.width).then(|| z * grid.width + x)
    };
    // Plants stay within their own column, whose biome is known.
    let is_local = feature.spec.shape == Shape::Plant && own == grid.voxel_size;
    if is_local && !grid.patch.biome.iter().any(|&biome| feature.biomes.has(biome)) {
        return parts;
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
    feature.sift(plan, &mut candidates, !is_local);
    let voxel_of = |at: DVec3| [at.x, at.z].map(|at| (at / own).floor() as i64);
    let strangers = candidates.iter().filter(|candidate| column_of(candidate.at).is_none());
    let corners: Vec<_> = strangers.map(|candidate| voxel_of(candidate.at).map(|at| at - 1)).collect();
    let [x, z] = centres(&corners, 3, own);
    let abroad = if corners.is_empty() {
        Patch::default()
    } else {
        Patch::survey(&Readings::new(plan, &x, &z, own), 3, own).patch
    };
    let mut middles = (4..).step_by(9);
    for Candidate { at, size, dice, .. } in candidates {
        let home = column_of(at).map(|column| (grid.patch, column));
        let (patch, column) = home.unwrap_or_else(|| (&abroad, middles.next().unwrap_or_default()));
        let Some((y, block)) = surface(plan, patch, column, voxel_of(at), own) else { continue };
        if y >= plan.sea_top(own) && feature.stands_on(block) && within(feature.spec.height, (y + 1) as f64 * own) {
            let root = at.with_y((y + 1) as f64 * own);
            let bounds = &plan.recipe.bounds;
            if within(bounds.x, root.x.floor()) && within(bounds.z, root.z.floor()) {
                Figure { feature, root, size, dice, voxel_size: grid.voxel_size, parts: &mut parts }.build();
            }
        }
    }
    parts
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
        let origin = [voxel((x as f64 + 0.5) * own), voxel(low) - 1, voxel((z as f64 + 0.5) * own)];
        let layers = (voxel(high) + 1 - origin[1]) as usize;
        let grid = Grid { plan, patch: &patch, voxel_size, origin, width: 1, layers, skin: None };
        let mut voxels = vec![Block::AIR; layers];
        let top = Scratch::with(|scratch| shape::top(&grid, &mut voxels, scratch))?;
        if voxel_size == own {
            let grid = Grid { origin: [x, origin[1] + top as i64, z], layers: 1, ..grid };
            Scratch::with(|scratch| caves::apply(&grid, &mut voxels[top..=top], scratch));
            return Some((grid.origin[1], voxels[top]));
        }
        (low, high) = (grid.centre(1, top) - 8.0 * voxel_size, grid.centre(1, top) + 8.0 * voxel_size);
    }
}
