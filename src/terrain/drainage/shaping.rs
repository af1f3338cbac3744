//! A recipe's erosion keys, with their noises seeded.

use super::node::{UNIT, units};
use crate::{
    field::{Curve, Kernels, Noise, NoiseShape, Points, Seed},
    recipe::{Erosion, Recipe},
};

/// A push in the plane that follows a noise. It is weak enough never to fold the plane over.
pub struct Warp {
    noise: Noise,
    pub blocks: f64,
}

impl Warp {
    /// Moves each place, by the share of the full push that `share` gives for its index.
    pub fn push(&self, places: &mut [Vec<f64>; 2], finest: f64, share: impl Fn(usize) -> f64) {
        if self.noise.shape.frequency > finest {
            return;
        }
        let [mut x, mut z] = [(); 2].map(|()| vec![0.0; places[0].len()]);
        self.noise.sample_pair(Points { x: &places[0], y: &[], z: &places[1] }, finest, [&mut x, &mut z]);
        for (places, pushes) in places.iter_mut().zip([x, z]) {
            for (index, (place, push)) in places.iter_mut().zip(pushes).enumerate() {
                *place += push * self.blocks * share(index);
            }
        }
    }
}

pub struct Shaping {
    pub spec: Erosion,
    pub seed: Seed,
    pub sea_level: Option<f64>,
    /// The dial of that name.
    pub mountains: f64,
    /// The height that the land counts as lifted from: the sea, or else about the lowest ground.
    pub base: f64,
    /// These bend all of the land.
    pub warps: [Warp; 2],
    /// These swing rivers across their flood plains: the wide loops of great rivers, and the tight ones of brooks.
    pub meanders: [Warp; 2],
    /// Hollows hold lakes where this is low, and are filled with sediment elsewhere.
    pub dryness: Noise,
}

impl Shaping {
    pub fn new(recipe: &Recipe, seed: Seed, kernels: Kernels) -> Self {
        let spec = recipe.erosion.clone();
        let seed = seed.salted("erosion");
        let noise = |salt: &str, wavelength: f64, octaves: u32| {
            let plain = NoiseShape::plain(1.0 / (wavelength * spec.basin), octaves, kernels);
            let shape = NoiseShape { persistence: 0.45, lacunarity: 2.1, ..plain };
            Noise::new(shape, seed.salted(salt))
        };
        let warp = |salt: &str, wavelength: f64, octaves: u32, strength: f64| Warp {
            noise: noise(salt, wavelength, octaves),
            blocks: strength * spec.bends * wavelength * spec.basin,
        };
        let layers = recipe.height.iter().filter(|layer| layer.enabled);
        let deepest =
            layers.map(|layer| Curve::new(&layer.curve).range(0.8).map(|y| y * layer.amplitude)).map(|[a, b]| a.min(b));
        Self {
            warps: [warp("valleys", 2.4, 3, 0.11), warp("gullies", 0.17, 3, 0.075)],
            meanders: [warp("loops", 0.3, 1, 0.25), warp("bends", 0.08, 1, 0.2)],
            dryness: noise("dryness", 5.0, 1),
            sea_level: recipe.sea_level,
            mountains: recipe.dials.mountains,
            base: recipe.sea_level.unwrap_or(recipe.ground.unwrap_or(0.0) + deepest.sum::<f64>()),
            seed,
            spec,
        }
    }

    /// The distance between a tier's nodes, in blocks.
    pub fn spacing(&self, tier: u8) -> f64 {
        self.spec.basin / f64::from(1u32 << tier)
    }

    /// Whether the courses that begin on a tier carry water. Those of finer ones are dry gullies.
    pub fn is_wet(&self, born: u8) -> bool {
        i32::from(born) < self.spec.brooks
    }

    /// The lowest level that a river can have, in units: that of the sea, rounded up to a whole block.
    pub fn sea(&self) -> Option<i32> {
        self.sea_level.map(|level| units(level.ceil() as f32) / UNIT * UNIT)
    }

    /// Half the width of a river, in blocks.
    pub fn half_width(&self, flow: f32) -> f64 {
        ((0.5 + 0.002_4 * f64::from(flow)) * self.spec.river_width).min(self.widest()).max(1.1)
    }

    /// No river is more than twice this wide, and none swings more than twice this far from its valley's middle.
    pub fn widest(&self) -> f64 {
        self.spec.basin / 16.0
    }
}
