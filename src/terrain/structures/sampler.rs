//! What lies at single places, before any structure has changed it.

use glam::I64Vec2;

use crate::{
    terrain::{
        columns::{Lie, Patch, Readings, centres},
        compiled::{CompiledFeature, CompiledRecipe},
        ground::{cave_for, surface},
    },
    voxel::Block,
};

#[derive(Clone, Copy)]
pub struct GroundSample {
    /// The top of the ground, in blocks.
    pub ground: f64,
    /// How deep the water over it is.
    pub water: f64,
    pub block: Block,
    pub biome: u8,
    pub lie: Lie,
}

pub struct GroundSampler<'a> {
    pub compiled: &'a CompiledRecipe,
    pub voxel_size: f64,
}

impl GroundSampler<'_> {
    /// Nothing where there is no ground, or a cave has taken it.
    pub fn sample(&self, places: &[I64Vec2]) -> Vec<Option<GroundSample>> {
        let compiled = self.compiled;
        let size = self.voxel_size;
        let voxels: Vec<_> = places.iter().map(|at| (at.as_dvec2() / size).floor().as_i64vec2()).collect();
        let corners: Vec<_> = voxels.iter().map(|&at| (at - 1).to_array()).collect();
        let [x, z] = centres(&corners, 3, size);
        let surveyed = Patch::survey(&Readings::new(compiled, &x, &z, size), 3, &[]);
        let patch = &surveyed.patch;
        let sample = |(index, voxel): (usize, &I64Vec2)| {
            let column = index * 9 + 4;
            let (top, block) = surface(compiled, patch, column, voxel.to_array(), size)?;
            let ground = if size > 1.0 { surveyed.land.height[column] } else { (top + 1) as f64 };
            let level = patch.water_at(column).max(compiled.recipe.sea_level.unwrap_or(f64::MIN));
            let biome = patch.biome[column];
            let lie = patch.lie_at(column);
            block.is_solid().then_some(GroundSample { ground, water: (level - ground).max(0.0), block, biome, lie })
        };
        voxels.iter().enumerate().map(sample).collect()
    }

    /// The ground alone, which is quicker.
    pub fn heights(&self, places: &[I64Vec2]) -> Vec<f64> {
        let (x, z): (Vec<_>, Vec<_>) = places.iter().map(|at| (at.x as f64 + 0.5, at.y as f64 + 0.5)).unzip();
        Readings::new(self.compiled, &x, &z, self.voxel_size).topography().height
    }

    pub fn cave(&self, feature: &CompiledFeature, at: I64Vec2, from: i64, room: i64) -> Option<[i64; 2]> {
        let [x, z] = centres(&[(at - 1).to_array()], 3, 1.0);
        let patch = Patch::survey(&Readings::new(self.compiled, &x, &z, 1.0), 3, &[]).patch;
        cave_for(self.compiled, feature, &patch, 4, [at.x, from, at.y], room)
    }
}
