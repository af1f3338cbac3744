//! The light that blocks give, and the colour that glass gives to light.

use super::{Block, LightColour};
use crate::voxel::VoxelPos;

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
