//! Soils: which block each has at each depth, and the rules that choose among them.

use super::{BiomeSet, FieldId};
use crate::{
    recipe::{Landform, Recipe, Stratum, SurfaceRule},
    voxel::{Block, BlockError, BlockSet},
};

/// What lies on the coldest ice.
pub const GLACIER_SNOW: &str = "snow";
const COVER_DEPTH: f64 = 3.0;

pub struct Soil {
    /// Each layer, and the depth in blocks at which it ends.
    layers: Vec<(Block, f64)>,
    bands: Vec<(Block, f64)>,
    /// Below this depth there is only rock.
    pub depth: f64,
}

pub struct SoilRule {
    pub spec: SurfaceRule,
    pub field: Option<FieldId>,
    pub ragged: Option<FieldId>,
    pub biomes: BiomeSet,
}

pub struct Soils {
    /// The soil of each biome, at the biome's index, then that of each rule, and then the covers.
    pub all: Vec<Soil>,
    pub first_rule: usize,
    /// By block, the soils that landforms and glaciers lay over the others.
    covers: Vec<(String, u8)>,
    pub rules: Vec<SoilRule>,
}

fn stacked(blocks: &BlockSet, strata: &[Stratum]) -> Result<Vec<(Block, f64)>, BlockError> {
    let mut end = 0.0;
    let stack = |stratum: &Stratum| {
        end += stratum.depth;
        Ok((blocks.named(&stratum.block)?, end))
    };
    strata.iter().map(stack).collect()
}

impl Soil {
    fn new(blocks: &BlockSet, layers: &[Stratum], bands: &[Stratum], band_depth: f64) -> Result<Self, BlockError> {
        let layers = stacked(blocks, layers)?;
        let bands = stacked(blocks, bands)?;
        let depth = layers.last().map_or(0.0, |layer| layer.1).max(if bands.is_empty() { 0.0 } else { band_depth });
        Ok(Self { layers, bands, depth })
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.layers.iter().chain(&self.bands).map(|layer| layer.0)
    }

    /// The one block that it has at every depth from `least` to `most`, where nothing stands for the rock.
    pub fn only_block(&self, least: f64, most: f64) -> Option<Option<Block>> {
        match self.layers.iter().find(|layer| least < layer.1) {
            Some(&(block, end)) => (most < end).then_some(Some(block)),
            None => (least >= self.depth).then_some(None),
        }
    }

    /// The block of a voxel whose top lies `depth` blocks under the surface and whose centre is at height `y`.
    #[inline(always)]
    pub fn block(&self, depth: f64, y: f64) -> Option<Block> {
        let at = |stack: &[(Block, f64)], place: f64| stack.iter().find(|layer| place < layer.1).map(|layer| layer.0);
        at(&self.layers, depth).or_else(|| {
            let period = self.bands.last().filter(|_| depth < self.depth)?.1;
            at(&self.bands, y - (y / period).floor() * period)
        })
    }
}

impl Soils {
    pub fn new(recipe: &Recipe, blocks: &BlockSet) -> Result<Self, BlockError> {
        let rules = recipe.surface.iter().filter(|rule| rule.enabled);
        let home = (0..recipe.biomes.len().max(1)).map(|index| {
            let own = recipe.biomes.get(index).filter(|biome| biome.enabled && !biome.soil.is_empty());
            Soil::new(blocks, own.map_or(&recipe.soil, |biome| &biome.soil), &[], 0.0)
        });
        let ruled = rules.clone().map(|rule| Soil::new(blocks, &rule.soil, &rule.bands, rule.band_depth));
        let rule = |spec: &SurfaceRule| SoilRule {
            field: recipe.field_index(&spec.field),
            ragged: recipe.field_index(&spec.ragged),
            biomes: BiomeSet::of(recipe, &spec.biomes),
            spec: spec.clone(),
        };
        let first_rule = home.len();
        let mut all = home.chain(ruled).collect::<Result<Vec<_>, _>>()?;
        let of_glaciers = [&recipe.glaciers.ice, GLACIER_SNOW].into_iter().filter(|_| !recipe.glaciers.is_off());
        let mut covers: Vec<(String, u8)> = Vec::new();
        for block in recipe.landforms.iter().filter_map(Landform::cover_block).chain(of_glaciers) {
            if covers.iter().all(|(known, _)| known != block) {
                covers.push((block.into(), all.len() as u8));
                all.push(Soil::new(blocks, &[Stratum { block: block.into(), depth: COVER_DEPTH }], &[], 0.0)?);
            }
        }
        Ok(Self { all, first_rule, covers, rules: rules.map(rule).collect() })
    }

    /// The soil of a landform's or a glacier's block.
    pub fn cover(&self, block: &str) -> Option<u8> {
        self.covers.iter().find(|(known, _)| known == block).map(|(_, soil)| *soil)
    }

    /// Whether any rule asks for heat or moisture.
    pub fn read_climate(&self) -> bool {
        self.rules.iter().any(|rule| rule.spec.heat.is_some() || rule.spec.moisture.is_some())
    }

    /// Below this many blocks there is only rock, whatever the soil.
    #[inline]
    pub fn deepest(&self) -> f64 {
        self.all.iter().map(|soil| soil.depth).fold(0.0, f64::max)
    }
}
