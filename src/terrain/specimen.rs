//! One of a recipe's trees or structures, at a place that a player has chosen.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::{
    Generator,
    compiled::CompiledFeature,
    features::{self, FeatureBuilder, Over, Rooted},
    structures,
};
use crate::{
    field::Seed,
    recipe::{Place, Shape},
    voxel::{Block, Level, Turn, VoxelBox, VoxelPos, WorldPos},
};

/// Features outside these sizes, in blocks, are not offered: they would be lost in a block, or be mountains.
const SIZES: std::ops::RangeInclusive<f64> = 1.0..=128.0;

/// Blocks in the order in which they are laid, each with what gives way to it.
pub struct Specimen(Vec<(VoxelPos, Block, Over)>);

impl Specimen {
    /// The blocks that it puts in a land that has these.
    pub fn over(self, present: impl Fn(VoxelPos) -> Block) -> FxHashMap<VoxelPos, Block> {
        let mut put = FxHashMap::default();
        for (at, block, over) in self.0 {
            let old = put.get(&at).copied().unwrap_or_else(|| present(at));
            if old != block && over.displaces(old) {
                put.insert(at, block);
            }
        }
        put
    }
}

fn can_be_planted(feature: &CompiledFeature) -> bool {
    let spec = &feature.spec;
    match spec.shape {
        Shape::Ball | Shape::Plant => false,
        _ if matches!(spec.place, Place::Buried | Place::CaveRoof) => false,
        Shape::Model => !feature.pieces().is_empty(),
        _ => SIZES.contains(&spec.size.1) && feature.block != Block::AIR,
    }
}

impl Generator {
    /// The names of the features that can be planted, each with whether it is a structure.
    pub(crate) fn plantable(&self) -> impl Iterator<Item = (&str, bool)> {
        let features = self.compiled.features.iter().filter(|feature| can_be_planted(feature));
        features.map(|feature| (feature.spec.name.as_str(), feature.spec.shape == Shape::Model))
    }

    /// The feature of that name, standing in the voxel `foot`.
    pub(crate) fn specimen(
        &self,
        name: &str,
        (level, foot): (Level, VoxelPos),
        turn: Turn,
        seed: Seed,
    ) -> Option<Specimen> {
        let index = self.compiled.features.iter().position(|it| it.spec.name == name && can_be_planted(it))?;
        let feature = &self.compiled.features[index];
        if feature.spec.shape == Shape::Model {
            let blocks = structures::planted(&self.compiled, index, (level, foot), turn, seed);
            let laid = |(at, block, is_footing)| (at, block, if is_footing { Over::Soft } else { Over::All });
            return Some(Specimen(blocks.into_iter().map(laid).collect()));
        }
        let mut dice = seed.dice();
        let size = dice.between(feature.spec.size.0, feature.spec.size.1);
        let rooted = Rooted { feature: index, root: DVec3::new(0.5, 0.0, 0.5), size, dice, rise: DVec2::ZERO };
        let mut parts = Vec::new();
        features::build(feature, rooted, 1.0, FeatureBuilder::EVERYWHERE, &mut parts);
        let mut blocks = Vec::new();
        for part in parts {
            let [low, high] = part.solid.bounds().map(|corner| WorldPos(corner).voxel(Level::BLOCK));
            let inside = VoxelBox::new(Level::BLOCK, low, high).iter();
            let inside = inside.filter(|at| part.solid.holds(at.centre(Level::BLOCK).0));
            blocks.extend(inside.map(|at| (VoxelPos(foot.0 + at.0), part.block, part.over)));
        }
        Some(Specimen(blocks))
    }
}
