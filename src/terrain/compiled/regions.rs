//! What lays out a recipe's biomes.

use std::sync::OnceLock;

use glam::DVec2;

use crate::{
    field::{Kernels, Noise, NoiseShape, Seed},
    recipe::Recipe,
};

pub struct RegionMap {
    pub seed: Seed,
    /// Pushes the borders about.
    pub ragged: Noise,
    /// Varies the climate from spot to spot.
    pub mixing: Noise,
    /// The biomes that can occur.
    pub live: Vec<u8>,
    /// By climate, what makes each biome take its share. It is empty if no biome has one.
    pub claims: OnceLock<Vec<Claim>>,
}

/// What is added to how well a climate suits a biome.
#[derive(Clone, Copy)]
pub struct Claim {
    pub bias: f64,
    /// The heat and moisture in the middle of what suits it.
    pub home: DVec2,
}

impl RegionMap {
    pub fn new(recipe: &Recipe, seed: Seed, kernels: Kernels) -> Self {
        let plain = NoiseShape::plain(1.7 / recipe.regions.size, 5, kernels);
        let shape = NoiseShape { persistence: 0.47, lacunarity: 2.5, ..plain };
        let live = (0..).zip(&recipe.biomes).filter(|(_, biome)| biome.is_laid_out());
        let seed = seed.salted("regions").with(0);
        let spots = NoiseShape { frequency: recipe.block_size / 150.0, octaves: 4, persistence: 0.62, ..shape.clone() };
        Self {
            seed,
            claims: OnceLock::new(),
            mixing: Noise::new(spots, seed.salted("mixing")),
            ragged: Noise::new(shape, seed),
            live: live.map(|(index, _)| index).collect(),
        }
    }
}
