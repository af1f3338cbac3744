//! The costly effects, and the presets that choose among them.

use serde::{Deserialize, Serialize};

use crate::recipe::{choice, schemas};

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
choice!(Quality: Low, Medium, High);

schemas! {
    /// A switch for each costly effect. The defaults are the medium preset.
    #[derive(Copy, Eq, Hash)]
    Effects {
        /// Sun shadows near the player.
        shadows: bool = true => Switch,
        /// The shadows of far forests and mountains too.
        far_shadows: bool = false => Switch unless "without `shadows`" = |effects| !effects.shadows,
        /// Clouds, and their shadows on the land.
        clouds: bool = true => Switch,
        /// Clouds with finer edges, from four times as many rays.
        fine_clouds: bool = false => Switch unless "without `clouds`" = |effects| !effects.clouds,
        /// Ripples, the light that they focus, and plants in the wind.
        waves: bool = true => Switch,
        /// Land and clouds mirrored in water.
        reflections: bool = false => Switch,
        /// Shafts of light around what stands before the sun.
        sunbeams: bool = false => Switch,
        /// Smooth texel edges, blended mipmaps, and the variation that hides repetition.
        texture_detail: bool = true => Switch,
        /// Gaps between leaves.
        airy_leaves: bool = true => Switch,
        /// Tufts and flowers out to the end of the finest ring, rather than close by.
        far_plants: bool = false => Switch,
        /// Smooth edges and steady far land, by blending each frame into the last.
        anti_aliasing: bool = true => Switch,
        /// A glow around lamps, the sun and its glints.
        bloom: bool = true => Switch,
        /// Lamps of different colours, and the light behind stained glass.
        coloured_light: bool = true => Switch,
        /// The light of lamps on far land at night.
        far_lamps: bool = true => Switch,
        /// The colour that sunlit ground throws on what is near.
        bounce: bool = true => Switch,
        /// The sun and the sky on metal, ice and wet rock.
        gloss: bool = false => Switch,
        /// When you have shrunk, far things blur as under a lens.
        lens_blur: bool = false => Switch,
    }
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
            fine_clouds: high,
            bloom: medium,
            coloured_light: medium,
            far_lamps: medium,
            bounce: medium,
            gloss: high,
            lens_blur: high,
        }
    }

    /// Whether the scene is drawn in high dynamic range. Without these effects, each shader applies the tone curve itself.
    pub fn needs_hdr(self) -> bool {
        self.anti_aliasing || self.bloom || self.lens_blur
    }

    /// Each switch with its name for players.
    pub fn switches(&mut self) -> [(&'static str, &mut bool); 17] {
        [
            ("Shadows", &mut self.shadows),
            ("Far shadows", &mut self.far_shadows),
            ("Clouds", &mut self.clouds),
            ("Fine clouds", &mut self.fine_clouds),
            ("Waves and wind", &mut self.waves),
            ("Reflections", &mut self.reflections),
            ("Sunbeams", &mut self.sunbeams),
            ("Texture detail", &mut self.texture_detail),
            ("Airy leaves", &mut self.airy_leaves),
            ("Far plants", &mut self.far_plants),
            ("Anti-aliasing", &mut self.anti_aliasing),
            ("Bloom", &mut self.bloom),
            ("Coloured light", &mut self.coloured_light),
            ("Far lamps", &mut self.far_lamps),
            ("Bounced light", &mut self.bounce),
            ("Gloss", &mut self.gloss),
            ("Lens blur", &mut self.lens_blur),
        ]
    }
}
