//! The ground that structures have made level.

use glam::DVec2;

use super::{readings::Readings, topography::Topography};
use crate::field::smoothstep;

/// Caves' mouths and overhangs fade out over this many blocks around a pad.
const CALM: f64 = 6.0;

/// A rectangle that something stands on. No cave opens there, and no overhang moves the ground.
#[derive(Clone, Copy)]
pub struct Pad {
    /// Its corners along x and z, in blocks.
    pub corners: [DVec2; 2],
    /// The height of its ground, unless it keeps the land's.
    pub height: Option<f64>,
    /// The distance in which it meets the land.
    pub apron: f64,
}

impl Pad {
    /// No ground changes further off than this.
    pub fn influence(apron: f64) -> f64 {
        apron.max(CALM) + 1.0
    }

    pub fn distance(&self, at: DVec2) -> f64 {
        (self.corners[0] - at).max(at - self.corners[1]).max(DVec2::ZERO).length()
    }
}

/// Levels the ground on the pads. Gives each point the share of its overhangs and cave mouths that is left.
pub fn level(pads: &[Pad], readings: &Readings<'_>, land: &mut Topography) -> Vec<f32> {
    let sea = readings.compiled.recipe.sea_level.unwrap_or(f64::MIN);
    let level = |index: usize| {
        let at = DVec2::new(readings.points.x[index], readings.points.z[index]);
        let own = land.height[index];
        let mut sum = own;
        let mut weights = 1.0;
        let mut nearest = f64::MAX;
        let mut under = (1.0, None);
        for pad in pads {
            let distance = pad.distance(at);
            nearest = nearest.min(distance);
            let Some(height) = pad.height else { continue };
            if distance <= under.0 {
                under = (distance, Some(height));
            } else if distance > 1.0 && distance < 1.0 + pad.apron {
                let weight = (1.0 + pad.apron - distance) / (distance - 1.0);
                sum += height * weight * weight;
                weights += weight * weight;
            }
        }
        // Banks hold the water in, so they stay.
        let dry = match &land.watershed {
            Some(watershed) => smoothstep(watershed.shore[index] - 1.5),
            None => f64::from(own >= sea),
        };
        land.height[index] = own + (under.1.unwrap_or(sum / weights) - own) * dry;
        smoothstep((nearest - 1.0) / CALM) as f32
    };
    (0..readings.points.x.len()).map(level).collect()
}
