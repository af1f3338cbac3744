//! The light that blocks give, and the colour that glass gives to light.

use glam::Vec3;
use serde::Deserialize;

use super::Block;
use crate::voxel::{VoxelPos, srgb_to_linear};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glow {
    /// From 1 to 15.
    pub light: u8,
    pub colour: LightColour,
}

/// A light as it is seen from afar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FarLamp {
    pub at: VoxelPos,
    pub glow: Glow,
    /// Whether something solid is over it, so that only some of its light gets out.
    pub is_covered: bool,
}

impl Block {
    /// The light that it gives. That of a shape comes from the lamps in its model.
    pub(crate) fn glow(self) -> Option<Glow> {
        match (self.shaped(), self.kind()) {
            (Some(shaped), _) => shaped.alone().glow(),
            (None, kind) => {
                (kind.light > 0).then(|| Glow { light: kind.light, colour: kind.light_colour.unwrap_or_default() })
            }
        }
    }

    /// The colour that it gives to the light that passes it, if it is stained glass.
    pub(crate) fn stain(self) -> Option<LightColour> {
        self.kind().light_colour.filter(|_| self.kind().draw == super::Draw::Translucent && self.kind().light == 0)
    }
}
