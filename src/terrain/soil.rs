//! The surface: which soil each column has, and which block that is at each depth.

use super::{
    ground::Readings,
    plan::{BiomeSet, FieldId},
};
use crate::{
    field::{Noise, extremes},
    recipe::{Recipe, Stratum, SurfaceRule},
    simd::simd,
    voxel::{Block, BlockError},
};

pub struct Soil {
    /// Each layer, and the depth in blocks at which it ends.
    layers: Vec<(Block, f64)>,
    bands: Vec<(Block, f64)>,
    /// Below this depth there is only rock.
    pub depth: f64,
}

struct Rule {
    spec: SurfaceRule,
    field: Option<FieldId>,
    ragged: Option<FieldId>,
    biomes: BiomeSet,
}

pub struct Soils {
    /// The soil of each biome, at the biome's index, and then that of each rule.
    pub all: Vec<Soil>,
    rules: Vec<Rule>,
}

fn stacked(strata: &[Stratum]) -> Result<Vec<(Block, f64)>, BlockError> {
    let mut end = 0.0;
    let stack = |stratum: &Stratum| {
        end += stratum.depth;
        Ok((Block::named(&stratum.block)?, end))
    };
    strata.iter().map(stack).collect()
}

impl Soil {
    fn new(layers: &[Stratum], bands: &[Stratum], band_depth: f64) -> Result<Self, BlockError> {
        let (layers, bands) = (stacked(layers)?, stacked(bands)?);
        let depth = layers.last().map_or(0.0, |layer| layer.1).max(if bands.is_empty() { 0.0 } else { band_depth });
        Ok(Self { layers, bands, depth })
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.layers.iter().chain(&self.bands).map(|layer| layer.0)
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
    pub fn new(recipe: &Recipe) -> Result<Self, BlockError> {
        let rules = recipe.surface.iter().filter(|rule| rule.enabled);
        let home = (0..recipe.biomes.len().max(1)).map(|index| {
            let own = recipe.biomes.get(index).filter(|biome| biome.enabled && !biome.soil.is_empty());
            Soil::new(own.map_or(&recipe.soil, |biome| &biome.soil), &[], 0.0)
        });
        let ruled = rules.clone().map(|rule| Soil::new(&rule.soil, &rule.bands, rule.band_depth));
        let rule = |spec: &SurfaceRule| Rule {
            field: recipe.field_index(&spec.field),
            ragged: recipe.field_index(&spec.ragged),
            biomes: BiomeSet::of(recipe, &spec.biomes),
            spec: spec.clone(),
        };
        Ok(Self { all: home.chain(ruled).collect::<Result<_, _>>()?, rules: rules.map(rule).collect() })
    }

    /// Below this many blocks there is only rock, whatever the soil.
    #[inline]
    pub fn deepest(&self) -> f64 {
        self.all.iter().map(|soil| soil.depth).fold(0.0, f64::max)
    }

    /// The index into [`Self::all`] at each point.
    pub fn choose(&self, readings: &Readings<'_>, biomes: &[u8], height: &[f64], slope: &[f64]) -> Vec<u8> {
        let (mut soils, mut matches) = (biomes.to_vec(), vec![false; biomes.len()]);
        let present = biomes.chunk_by(|a, b| a == b).map(|run| run[0]).collect::<Vec<_>>();
        let [lowest, highest] = extremes(height);
        for (soil, rule) in ((self.all.len() - self.rules.len()) as u8..).zip(&self.rules) {
            let spec = &rule.spec;
            let wander = if rule.ragged.is_some() { spec.ragged_by * Noise::PEAK } else { 0.0 };
            if spec.height.is_some_and(|(low, high)| highest + wander < low || lowest - wander > high) {
                continue;
            }
            if present.iter().any(|&biome| rule.biomes.has(biome)) {
                apply(rule, readings, (biomes, height, slope), &mut matches);
                soils.iter_mut().zip(&matches).for_each(|(own, &matches)| *own = if matches { soil } else { *own });
            }
        }
        soils
    }
}

simd! {
    /// Marks the points that a rule matches.
    fn apply<'a>(rule: &Rule, readings: &Readings<'a>, ground: (&[u8], &[f64], &[f64]), matches: &mut [bool]) {
        let (spec, (biomes, height, slope)) = (&rule.spec, ground);
        let any = |matches: &[bool]| matches.iter().fold(false, |any, &matches| any | matches);
        let (set, [low, high]) = (rule.biomes, spec.slope.map_or([f64::NEG_INFINITY, f64::INFINITY], Into::into));
        for ((matches, &biome), &slope) in matches.iter_mut().zip(biomes).zip(slope) {
            *matches = set.has(biome) & (low <= slope) & (slope <= high);
        }
        // A field is sampled only if something still depends on it.
        if let Some((low, high)) = spec.height.filter(|_| any(matches)) {
            let (ragged, by) = rule.ragged.map_or((height, 0.0), |field| (readings.field(field), spec.ragged_by));
            for ((matches, height), ragged) in matches.iter_mut().zip(height).zip(ragged) {
                *matches &= (low <= height + ragged * by) & (height + ragged * by <= high);
            }
        }
        if let Some(field) = rule.field.filter(|_| any(matches)) {
            let threshold = spec.threshold;
            matches.iter_mut().zip(readings.field(field)).for_each(|(matches, &at)| *matches &= at > threshold);
        }
    }
}
