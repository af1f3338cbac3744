//! Land that is shaped on purpose: by dials, landforms and paint, layers, rock and ice, and real elevations.

mod dials;
mod landforms;
mod layers;
mod real_land;

use glam::DVec2;

use super::Generator;
use crate::{
    recipe::Recipe,
    voxel::{Level, VoxelBox, VoxelPos},
};

fn of_text(text: &str) -> Generator {
    Generator::new(&Recipe::from_ron(text).unwrap_or_else(|error| panic!("{error}")), "1").unwrap()
}

fn changed(name: &str, seed: &str, change: impl FnOnce(&mut Recipe)) -> Generator {
    let mut recipe = Recipe::built_in(name).unwrap();
    change(&mut recipe);
    Generator::new(&recipe, seed).unwrap()
}

fn height(generator: &Generator, place: impl Into<DVec2>) -> f64 {
    let place = place.into();
    generator.survey(Level::BLOCK, &[place.x], &[place.y]).height[0]
}

/// How many blocks of a box have one of these names.
fn count(generator: &Generator, [min, max]: [[i64; 3]; 2], names: &[&str]) -> f64 {
    let mut count = 0.0;
    let voxels = VoxelBox::new(Level::BLOCK, VoxelPos(min.into()), VoxelPos(max.into()));
    generator.for_each(voxels, |_, block| count += f64::from(names.contains(&block.name())));
    count
}
