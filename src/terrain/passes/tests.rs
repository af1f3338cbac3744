use glam::DVec3;
use rayon::prelude::*;

use super::*;
use crate::{
    field::{Kernels, Seed},
    pack::Content,
    recipe::{BUILT_IN, Recipe, random::random_recipe},
    voxel::{Level, PADDED, WorldPos},
};

/// Runs the passes one by one on boxes in and around the land. Returns how often each claimed a plain box.
fn hold_to_bounds(recipe: &Recipe, random: &mut fastrand::Rng, case: &str) -> Vec<usize> {
    let compiled = CompiledRecipe::new(recipe, Content::built_in(), Seed::of(case), Kernels::Simd).unwrap();
    let passes = Passes::new(&compiled).unwrap();
    let mut claims = vec![0; passes.list.len()];
    for level in [-4, 0, random.i32(1..8)] {
        let level = Level::new(level).unwrap();
        let voxel_size = level.voxel_size();
        let place = WorldPos(DVec3::new(random.f64() * 300.0, 0.0, random.f64() * -300.0));
        let column = passes.columns.get(&compiled, place.voxel(level).chunk(level));
        let [low, high] = column.surface.unwrap_or_default();
        let sea = recipe.sea_level.unwrap_or(0.0);
        for height in [low, low, high, high, sea, recipe.bedrock.unwrap_or(low)] {
            let mut origin = (column.key.origin().0 - 1).to_array();
            origin[1] = (height / voxel_size) as i64 + random.i64(-60..30);
            let skin = (voxel_size > 1.0 && random.bool()).then_some(10.0);
            let patch = &column.padded;
            let grid = Grid { compiled: &compiled, patch, voxel_size, origin, width: PADDED, layers: 12, skin };
            let mut voxels = vec![Block::AIR; grid.area() * grid.layers];
            let mut known = Contents::Mixed;
            let mut extent = Extent::EMPTY;
            for (index, pass) in passes.list.iter().enumerate() {
                known = pass.outcome(&grid, &column, known);
                extent = pass.extent(&compiled, &column, extent);
                Scratch::with(|scratch| pass.apply(&grid, &column, &mut voxels, scratch));
                let case = format!("pass {index} of {case}, voxels of {voxel_size} from {origin:?}");
                if let Contents::All(block) = known {
                    claims[index] += 1;
                    assert_eq!(voxels.iter().find(|&&voxel| voxel != block), None, "{case}: not all {block:?}");
                }
                let above = grid.between(1, extent.heights(voxel_size).top.next_up(), f64::MAX).start;
                assert!(voxels[above * grid.area()..].iter().all(|&voxel| voxel == Block::AIR), "{case}: too high");
            }
        }
    }
    claims
}

#[test]
fn every_pass_keeps_to_its_own_bounds() {
    let claims = (0..600).into_par_iter().map(|seed| {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let built_in = BUILT_IN.get(seed / 4).map(|(name, _)| Recipe::built_in(name).unwrap());
        let recipe = built_in.unwrap_or_else(|| random_recipe(&mut random));
        hold_to_bounds(&recipe, &mut random, &format!("seed {seed}"))
    });
    let totals = claims.reduce_with(|a, b| a.iter().zip(b).map(|(a, b)| a + b).collect()).unwrap();
    assert!(totals.iter().all(|&claims| claims > 1000), "too few claims were put to the test: {totals:?}");
}
