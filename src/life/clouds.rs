//! The layer that the clouds lie in. Nothing falls from above it, and the sun shines there.

use super::Weather;
use crate::{field::ramp, recipe::Recipe};

/// In metres: the height of the layer's base over the lowlands and its depth, by day and at dawn. A shower is deeper.
const BY_DAY: [f64; 2] = [560.0, 620.0];
const AT_DAWN: [f64; 2] = [340.0, 300.0];
const SHOWER_DEPTH: f64 = 600.0;
/// In a world of small blocks the layer is at most this many times as high, in blocks, so that it stays in sight.
const MOST_SCALE: f64 = 6.0;

/// What a world's clouds stand over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lowlands {
    height: f64,
    scale: f64,
}

impl Default for Lowlands {
    fn default() -> Self {
        Self { height: 0.0, scale: 1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CloudLayer {
    /// In blocks.
    pub base: f64,
    pub depth: f64,
    /// At 0 clouds cover about half the sky, and at 0.4 all of it.
    pub cover: f32,
}

impl Lowlands {
    pub fn of(recipe: &Recipe) -> Self {
        let height = recipe.sea_height().into_iter().chain(recipe.ground).reduce(f64::max).unwrap_or(0.0);
        Self { height, scale: recipe.block_size.recip().clamp(1.0, MOST_SCALE) }
    }

    /// Around dawn, and in fog, the clouds sink and close into a sea that summits stand out of.
    pub fn clouds(self, hour: f64, weather: &Weather) -> CloudLayer {
        let dawn = (0.8 * ramp(3.5, 5.5, hour) * (1.0 - ramp(7.0, 9.0, hour))).max(weather.fog.into());
        let [base, depth] = [0, 1].map(|part| BY_DAY[part] + (AT_DAWN[part] - BY_DAY[part]) * dawn);
        CloudLayer {
            base: self.height + base * self.scale,
            depth: depth + SHOWER_DEPTH * ramp(0.75, 1.0, weather.cloud.into()),
            cover: -0.11 + (0.56 * weather.cloud * weather.cloud).max(0.36 * dawn as f32),
        }
    }
}

impl CloudLayer {
    /// 1 under the layer, and 0 above it.
    pub fn shelter_at(self, height: f64) -> f32 {
        1.0 - ramp(self.base + 0.3 * self.depth, self.base + 0.85 * self.depth, height) as f32
    }
}
