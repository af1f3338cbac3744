//! The colour of a light.

use glam::Vec3;
use serde::Deserialize;

use super::Block;
use crate::voxel::srgb_to_linear;

/// A colour in sRGB, whose brightest channel is full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct LightColour([u8; 3]);

impl LightColour {
    /// That of a torch.
    pub const WARM: Self = Self([255, 213, 160]);

    pub fn linear(self) -> Vec3 {
        self.0.map(srgb_to_linear).into()
    }
}

impl Default for LightColour {
    fn default() -> Self {
        Self::WARM
    }
}

impl TryFrom<String> for LightColour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let colour = Block::parse_colour(text.trim()).filter(|colour| *colour != [0; 3]);
        let fault =
            || format!("`{text:.40}` is no colour of light; write # and six hex digits, like #40e0ff, and not black");
        let colour = colour.ok_or_else(fault)?.map(u32::from);
        let brightest = colour.into_iter().fold(1, u32::max);
        Ok(Self(colour.map(|channel| (channel * 255 / brightest) as u8)))
    }
}
