//! The values that the lab shows as a colour on the land.

use super::readings::Readings;
use crate::{field::Curve, terrain::compiled::Overlay};

impl Readings<'_> {
    /// The overlay's value at each point, from 0 to 255, if the land is generated with one.
    pub fn overlay(&self, soils: &[u8]) -> Option<Vec<u8>> {
        let compiled = self.compiled;
        Some(match compiled.inspection.overlay.as_ref()? {
            Overlay::Rule(rule) => soils
                .iter()
                .map(|&soil| if usize::from(soil) == compiled.soils.first_rule + rule { 255 } else { 0 })
                .collect(),
            Overlay::Field { name, curve, shapes_height } => {
                let mask = Some((compiled.recipe.field_index(name)?, Curve::new(curve)));
                let strength = match compiled.drainage.as_ref().filter(|_| *shapes_height) {
                    Some(drainage) => {
                        let [x, z] = drainage.warp(self.points.x, self.points.z, self.voxel_size);
                        Readings::of_guide(compiled, &x, &z, self.voxel_size).strength(&mask)
                    }
                    None => self.strength(&mask),
                };
                strength.unwrap_or_else(|| self.filled(0.0)).into_iter().map(|value| (value * 255.0) as u8).collect()
            }
        })
    }
}
