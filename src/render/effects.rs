//! The costly effects, and the presets that choose among them.

use serde::{Deserialize, Serialize};

/// A preset of [`Effects`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum Quality {
    /// For software renderers.
    Low,
    /// For integrated graphics.
    Medium,
    /// For graphics cards.
    High,
}

/// A switch for each costly effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Effects {
    /// Sun shadows near the player.
    pub shadows: bool,
    /// With `shadows`: those of far forests and mountains too.
    pub far_shadows: bool,
    pub clouds: bool,
    /// Ripples, the light that they focus, and plants in the wind.
    pub waves: bool,
    /// Land and clouds mirrored in water.
    pub reflections: bool,
    /// Shafts of light around what stands before the sun.
    pub sunbeams: bool,
    /// Smooth texel edges, blended mipmaps, and the variation that hides repetition.
    pub texture_detail: bool,
    /// Gaps between leaves.
    pub airy_leaves: bool,
    /// Tufts and flowers out to the end of the finest ring, rather than close by.
    pub far_plants: bool,
    pub anti_aliasing: bool,
}

impl Effects {
    pub fn preset(quality: Quality) -> Self {
        let medium = quality != Quality::Low;
        let high = quality == Quality::High;
        Self {
            shadows: medium,
            far_shadows: high,
            clouds: medium,
            waves: medium,
            reflections: high,
            sunbeams: high,
            texture_detail: medium,
            airy_leaves: medium,
            far_plants: high,
            anti_aliasing: medium,
        }
    }

    /// Each switch with its name for players.
    pub fn switches(&mut self) -> [(&'static str, &mut bool); 10] {
        [
            ("Shadows", &mut self.shadows),
            ("Far shadows", &mut self.far_shadows),
            ("Clouds", &mut self.clouds),
            ("Waves and wind", &mut self.waves),
            ("Reflections", &mut self.reflections),
            ("Sunbeams", &mut self.sunbeams),
            ("Texture detail", &mut self.texture_detail),
            ("Airy leaves", &mut self.airy_leaves),
            ("Far plants", &mut self.far_plants),
            ("Anti-aliasing", &mut self.anti_aliasing),
        ]
    }
}

impl Default for Effects {
    fn default() -> Self {
        Self::preset(Quality::Medium)
    }
}
