//! What lays out a recipe's biomes.

use crate::{
    field::{Fractal, Kernels, Kind, Noise, NoiseShape, Seed},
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
}

impl RegionMap {
    pub fn new(recipe: &Recipe, seed: Seed, kernels: Kernels) -> Self {
        let shape = NoiseShape {
            kind: Kind::Perlin,
            fractal: Fractal::Fbm,
            solid: false,
            frequency: 1.7 / recipe.regions.size,
            octaves: 5,
            persistence: 0.47,
            lacunarity: 2.5,
            offset: [0.0; 3],
            stretch: 1.0,
            warp: None,
            kernels,
        };
        let live = (0..).zip(&recipe.biomes).filter(|(_, biome)| biome.enabled && biome.weight > 0.0);
        let seed = seed.salted("regions").with(0);
        let spots = NoiseShape { frequency: recipe.block_size / 150.0, octaves: 4, persistence: 0.62, ..shape.clone() };
        Self {
            seed,
            mixing: Noise::new(spots, seed.salted("mixing")),
            ragged: Noise::new(shape, seed),
            live: live.map(|(index, _)| index).collect(),
        }
    }
}
