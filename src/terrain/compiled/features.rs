//! Features, their models and cave biomes, with their names looked up.

use std::sync::Arc;

use glam::DVec3;

use super::{BiomeSet, FieldId, all_named, salt};
use crate::{
    field::{Seed, power_of_two_below},
    model::{Blueprint, Joint},
    recipe::{self, Compass, Fit, Recipe, Shape},
    voxel::{Block, BlockError, BlockSet, Side},
};

pub struct CompiledFeature {
    pub spec: recipe::Feature,
    pub seed: Seed,
    /// The size of the voxels that decide where it stands.
    pub own_voxel: f64,
    pub block: Block,
    pub mix: Vec<Block>,
    pub trunk: Block,
    /// Its wood, lying along each axis.
    pub wood: [Block; 3],
    /// A plant's stalks and blooms, below level 0.
    pub stalk: (Block, Option<Block>),
    pub on: Vec<Block>,
    pub inside: Vec<Block>,
    pub biomes: BiomeSet,
    /// Indices into the compiled cave biomes, unless any cave will do.
    pub cave_biomes: Option<Vec<usize>>,
    pub field: Option<FieldId>,
    /// The width of the square that one of its structures keeps for itself.
    pub site_width: i64,
    pub kind: FeatureKind,
    /// Where its structures look up the blocks that their swaps make.
    pub blocks: Arc<BlockSet>,
}

/// The three ways in which a feature is placed. Each has its own code.
pub enum FeatureKind {
    /// Spheres anywhere in space, which ask nothing of the ground.
    Balls,
    /// Trees, plants and stones, each rooted on the ground or in a cave.
    Scatter,
    /// Models, alone or joined, on sites that are chosen for them.
    Structure(StructureKit),
}

/// What a feature's structures are built from.
pub struct StructureKit {
    pub pieces: Vec<CompiledPiece>,
    pub swaps: Vec<CompiledSwap>,
    pub foundation: Block,
}

pub struct CompiledPiece {
    pub blueprint: Arc<Blueprint>,
    /// The blueprint's palette.
    pub blocks: Vec<Block>,
    /// Their pools are in lower case, as its own is.
    pub joints: Vec<Joint>,
    pub pool: String,
    pub weight: f64,
    pub fit: Fit,
    pub most: usize,
}

pub struct CompiledSwap {
    pub from: Block,
    pub to: Block,
    pub share: f64,
    pub whole: bool,
    pub biomes: BiomeSet,
}

pub struct CompiledCaveBiome {
    pub spec: recipe::CaveBiome,
    pub field: Option<FieldId>,
    pub rock: Block,
    pub floor: Block,
    pub lake: Block,
}

impl CompiledFeature {
    pub fn new(
        recipe: &Recipe,
        blocks: &Arc<BlockSet>,
        spec: &recipe::Feature,
        seed: Seed,
    ) -> Result<Self, BlockError> {
        let block = blocks.named(&spec.block)?;
        let trunk = blocks.named(&spec.trunk)?;
        let own_voxel = match spec.shape {
            Shape::Plant | Shape::Model => 1.0,
            // What shows from afar must not need the finest erosion under all of a far chunk.
            _ if recipe.is_eroded() && spec.size.1 >= 64.0 => power_of_two_below(spec.size.1 / 4.0),
            shape if shape.is_simple() => power_of_two_below(spec.size.1).min(1.0),
            // Few sizes, so that many features share one survey of the ground.
            _ => [1.0 / 256.0, 1.0 / 16.0].into_iter().find(|&size| spec.size.1 <= size).unwrap_or(1.0),
        };
        let caves = || recipe.cave_biomes.iter().filter(|biome| biome.enabled).map(|biome| &biome.name);
        let cave_biome = |name: &String| caves().position(|known| known.eq_ignore_ascii_case(name));
        let wood = if spec.shape == Shape::FallenLog { block } else { trunk };
        Ok(Self {
            own_voxel,
            seed: seed.salted("feature").salted(salt(&spec.salt, &spec.name)),
            block,
            mix: all_named(blocks, &spec.mix)?,
            trunk,
            wood: ["x", "y", "z"].map(|axis| wood.with("axis", axis)),
            stalk: (blocks.named(&block.kind().stalk)?, blocks.named(&block.kind().bloom).ok()),
            on: all_named(blocks, &spec.on)?,
            inside: all_named(blocks, &spec.inside)?,
            biomes: BiomeSet::of(recipe, &spec.biomes),
            cave_biomes: (!spec.cave_biomes.is_empty())
                .then(|| spec.cave_biomes.iter().filter_map(cave_biome).collect()),
            field: recipe.field_index(&spec.field),
            kind: match spec.shape {
                Shape::Ball => FeatureKind::Balls,
                Shape::Model => FeatureKind::Structure(StructureKit::new(recipe, blocks, spec)?),
                _ => FeatureKind::Scatter,
            },
            blocks: blocks.clone(),
            site_width: spec.site_width() as i64,
            spec: spec.clone(),
        })
    }

    pub fn is_balls(&self) -> bool {
        matches!(self.kind, FeatureKind::Balls)
    }

    pub fn is_scatter(&self) -> bool {
        matches!(self.kind, FeatureKind::Scatter)
    }

    pub fn kit(&self) -> Option<&StructureKit> {
        match &self.kind {
            FeatureKind::Structure(kit) => Some(kit),
            FeatureKind::Balls | FeatureKind::Scatter => None,
        }
    }

    /// The models that its structures are made of. Other features have none.
    pub fn pieces(&self) -> &[CompiledPiece] {
        self.kit().map_or(&[], |kit| &kit.pieces)
    }
}

impl StructureKit {
    fn new(recipe: &Recipe, blocks: &BlockSet, spec: &recipe::Feature) -> Result<Self, BlockError> {
        let first = recipe::Piece { model: spec.model.clone(), ..Default::default() };
        let pieces = [&first].into_iter().chain(&spec.models);
        let swap = |swap: &recipe::Swap| {
            let from = blocks.named(&swap.from)?;
            let to = blocks.named(&swap.to)?;
            let biomes = BiomeSet::of(recipe, &swap.biomes);
            Ok(CompiledSwap { from, to, share: swap.share, whole: swap.whole, biomes })
        };
        Ok(Self {
            pieces: pieces
                .filter_map(|piece| CompiledPiece::new(blocks, piece).transpose())
                .collect::<Result<_, _>>()?,
            swaps: spec.swaps.iter().map(swap).collect::<Result<_, _>>()?,
            foundation: blocks.named(&spec.foundation)?.material(),
        })
    }
}

impl CompiledPiece {
    fn new(blocks: &BlockSet, spec: &recipe::Piece) -> Result<Option<Self>, BlockError> {
        let Some(blueprint) = spec.model.attachment().and_then(|file| file.blueprint()) else { return Ok(None) };
        let added = spec.joints.iter().map(|joint| Joint {
            at: DVec3::from(joint.at).floor().as_i64vec3(),
            facing: match joint.facing {
                Compass::North => Side::North,
                Compass::East => Side::East,
                Compass::South => Side::South,
                Compass::West => Side::West,
            },
            pool: joint.pool.clone(),
        });
        let joints = blueprint.joints.iter().cloned().chain(added);
        let block = |name: &String| if name.is_empty() { Ok(Block::AIR) } else { blocks.kept(name) };
        Ok(Some(Self {
            blocks: blueprint.palette.iter().map(block).collect::<Result<_, _>>()?,
            joints: joints.map(|joint| Joint { pool: joint.pool.to_lowercase(), ..joint }).collect(),
            blueprint: blueprint.clone(),
            pool: spec.pool.to_lowercase(),
            weight: spec.weight,
            fit: spec.fit,
            most: spec.most as usize,
        }))
    }
}

impl CompiledCaveBiome {
    pub fn new(recipe: &Recipe, blocks: &BlockSet, spec: &recipe::CaveBiome) -> Result<Self, BlockError> {
        Ok(Self {
            field: recipe.field_index(&spec.field),
            rock: blocks.named(&spec.rock)?,
            floor: blocks.named(&spec.floor)?,
            lake: blocks.named(&spec.lake)?,
            spec: spec.clone(),
        })
    }
}
