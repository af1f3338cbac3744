//! The bare ground seen from above, and the trees that stand on it, for those who take the land elsewhere.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{
    Generator, Relief, centres,
    columns::{Patch, Readings, Surveyed},
    features::{Ground, rooted_in},
    passes::{ReliefMap, SURVEYED},
};
use crate::{
    recipe::Feature,
    voxel::{Block, ChunkKey},
};

/// The columns along a plan's edge: those of a chunk, and two more on each side.
pub const PLAN_EDGE: usize = SURVEYED;

/// Each list but the last has a value for each column, x fastest.
pub struct GroundPlan {
    pub height: Vec<f64>,
    /// The surface of the river, lake or sea; −∞ where there is none.
    pub water: Vec<f64>,
    /// From −1 on a crest to 1 in a gully.
    pub hollow: Vec<f64>,
    /// In blocks a second, along x and z.
    pub current: Vec<[f32; 2]>,
    pub biome: Vec<u8>,
    /// What the top of the ground is made of.
    pub material: Vec<Block>,
    /// As [`Generator::relief`] gives it.
    pub relief: Vec<Relief>,
}

pub struct Tree<'a> {
    pub feature: &'a Feature,
    /// The middle of its foot.
    pub root: DVec3,
    pub size: f64,
}

impl Generator {
    /// The recipe must have ground.
    pub(crate) fn plan(&self, key: ChunkKey) -> GroundPlan {
        let compiled = &self.compiled;
        let voxel_size = key.level.voxel_size();
        let corner = key.origin().0 - 2;
        let [x, z] = centres(&[[corner.x, corner.z]], PLAN_EDGE, voxel_size);
        let Surveyed { patch, land } = Patch::survey(&Readings::new(compiled, &x, &z, voxel_size), PLAN_EDGE, &[]);
        let relief = ReliefMap::new(compiled, &land, None, voxel_size).unpack(compiled);
        let material = |(index, &height): (usize, &f64)| {
            let strata = compiled.strata.as_ref().zip(patch.bed_phase.get(index));
            let bed = || strata.map(|(strata, phase)| strata.block(phase.wrapping_add(strata.phase(height))));
            compiled.soils.all[usize::from(patch.soil[index])].block(0.0, height).or_else(bed).unwrap_or(compiled.rock)
        };
        let material = land.height.iter().enumerate().map(material).collect();
        let dry = || (vec![f64::NEG_INFINITY; x.len()], vec![0.0; x.len()], vec![[0.0; 2]; x.len()]);
        let (mut water, hollow, current) = land.watershed.map_or_else(dry, |it| (it.water, it.hollow, it.current));
        let sea = self.recipe().sea_height().unwrap_or(f64::NEG_INFINITY);
        water.iter_mut().for_each(|water| *water = water.max(sea));
        GroundPlan { height: land.height, water, hollow, current, biome: patch.biome, material, relief }
    }

    /// The trees whose feet lie from the first corner up to the second.
    pub(crate) fn trees_between(&self, [low, high]: [DVec2; 2]) -> Vec<Tree<'_>> {
        let compiled = &self.compiled;
        let structures = &self.passes.columns.structures_around(compiled, [low, high], 1.0);
        let is_tree = |(_, it): &(usize, &super::compiled::CompiledFeature)| {
            it.is_on_the_land() && it.spec.is_tree() && it.spec.size.1 >= 2.0
        };
        let mut trees = Vec::new();
        for (index, feature) in compiled.features.iter().enumerate().filter(is_tree) {
            // A root moves to the centre of its voxel, which may lie over the border of its cell.
            let margin = feature.own_voxel;
            let [first, last] =
                [low - margin, high + margin].map(|at| (at / feature.spec.cell_width()).floor().as_i64vec2());
            let rooted = rooted_in(Ground { compiled, structures }, index, [first.x..=last.x, first.y..=last.y]);
            let inside =
                rooted.into_iter().filter(|it| it.root.xz().cmpge(low).all() && it.root.xz().cmplt(high).all());
            trees.extend(inside.map(|it| Tree { feature: &feature.spec, root: it.root, size: it.size }));
        }
        trees
    }
}
