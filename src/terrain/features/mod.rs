//! Trees, plants, stones and balls: where they are, and the forms that they take.
//!
//! Features are lists of solids, and roll the same dice at every level. Each solid bounds its distance from any
//! point, so fine levels step over the space between blades of grass. Dense, small ones take their ground from one
//! lattice.

mod arch;
mod balls;
mod builder;
mod canopy;
mod foliage;
mod placement;
mod scatter;
mod simple_shapes;
mod small_shapes;
mod solid;
#[cfg(test)]
mod tests;
mod trees;

use glam::DVec2;

pub use self::{
    balls::{balls, balls_around},
    builder::{FeatureBuilder, Rooted},
    canopy::canopy,
    placement::{GIVES_WAY_WITHIN, Ground, Standing, rooted_in, standing},
    solid::{FeaturePart, Over},
};
use super::compiled::CompiledFeature;
use crate::recipe::Shape;

/// Adds the parts of a feature that lie between two corners along x and z, as voxels of this size show them.
pub fn build(
    feature: &CompiledFeature,
    rooted: Rooted,
    voxel_size: f64,
    window: [DVec2; 2],
    parts: &mut Vec<FeaturePart>,
) {
    let mut builder = FeatureBuilder::new(feature, rooted, voxel_size, window, parts);
    match feature.spec.shape {
        Shape::Ball => builder.ball(),
        Shape::Boulder => builder.boulder(),
        Shape::Broadleaf => builder.broadleaf(),
        Shape::Conifer => builder.conifer(),
        Shape::Umbrella => builder.umbrella(),
        Shape::Cactus => builder.cactus(),
        Shape::Plant => builder.plant(),
        Shape::Model => {}
        Shape::Oak => builder.oak(),
        Shape::Birch => builder.birch(),
        Shape::Poplar => builder.poplar(),
        Shape::Willow => builder.willow(),
        Shape::Pine => builder.pine(),
        Shape::Spruce => builder.spruce(),
        Shape::Palm => builder.palm(),
        Shape::Acacia => builder.acacia(),
        Shape::Kapok => builder.kapok(),
        Shape::DeadTree => builder.dead_tree(),
        Shape::FallenLog => builder.fallen_log(),
        Shape::Mushroom => builder.mushroom(),
        Shape::Spike => builder.spike(),
        Shape::Crystal => builder.crystal(),
        Shape::Blades => builder.blades(),
        Shape::Clover => builder.clover(),
        Shape::Leaf => builder.leaf(),
        Shape::Shell => builder.shell(),
        Shape::Pebble => builder.pebble(),
        Shape::Moss => builder.moss(),
        Shape::Thread => builder.thread(),
        Shape::Flake => builder.flake(),
        Shape::Pollen => builder.pollen(),
        Shape::Diatom => builder.diatom(),
        Shape::Arch => builder.arch(),
    }
}
