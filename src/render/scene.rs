//! Everything that a frame depends on, apart from the chunks.

use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::{Effects, Room};
use crate::{
    life::{AnimalBox, CloudLayer, Lowlands, Streak, Weather},
    stream::{LampMap, Miniature, View},
    voxel::{Block, Detail, Glow, Item, Level, LightColour, Textures, Turn, WorldPos, direction},
};

/// What to draw. The game writes it each frame.
#[derive(Clone, Debug)]
pub struct Scene {
    /// The pictures on the blocks.
    pub textures: Arc<Textures>,
    pub eye: WorldPos,
    /// Degrees; 0 faces −Z and 90 faces +X.
    pub yaw: f64,
    /// Degrees; positive is up.
    pub pitch: f64,
    /// Degrees, from the top of the frame to the bottom.
    pub fov: f64,
    /// Pixels that are drawn along an edge, for each one of the target's.
    pub render_scale: f64,
    /// The finest level on show.
    pub finest: Level,
    /// Blocks to a metre of the player.
    pub body_scale: f64,
    /// Blocks to where the haze hides everything.
    pub distance: f64,
    /// The voxels that each level reaches from the eye.
    pub detail: f64,
    pub sea_level: Option<f64>,
    /// The recipe's least light, 0 to 1.
    pub ambient: f32,
    /// The time of day, 0 to 24.
    pub hour: f64,
    /// A clock for waves, wind and clouds.
    pub seconds: f64,
    /// Sky light and lamp light at the eye, 0 to 1.
    pub eye_light: (f32, f32),
    /// The linear colour of that lamp light.
    pub eye_lamp: Vec3,
    /// How far the eye has got used to the dark, from 0 to 1. In time it reaches [`Self::darkness`].
    pub adaptation: f32,
    /// A factor on all light.
    pub brightness: f32,
    /// From full at 0, through new at ½, to full again.
    pub moon: f64,
    pub lamps: Option<Arc<LampMap>>,
    pub miniatures: Arc<[Miniature]>,
    /// What fills the sky, inside a globe.
    pub room: Option<Arc<Room>>,
    /// The light of what the player holds.
    pub hand_light: Option<Glow>,
    pub lowlands: Lowlands,
    /// Whether the clouds are left out while they lie between the eye and the land. Their shadows stay.
    pub sees_through_clouds: bool,
    pub underwater: bool,
    /// The linear colour of the liquid that the eye is in, if it glows as lava does.
    pub molten: Option<[f32; 3]>,
    /// Whether the eye is inside an opaque block, from where it sees through the land.
    pub in_rock: bool,
    /// The surface of the river or lake that the eye is in.
    pub waterway_level: Option<f64>,
    pub head_lamp: bool,
    pub weather: Weather,
    pub effects: Effects,
    pub animals: Vec<AnimalBox>,
    /// Boxes that only throw shadows.
    pub unseen: Vec<AnimalBox>,
    pub streaks: Vec<Streak>,
    pub lines: Vec<Line>,
    pub cubes: Vec<Cube>,
    pub models: Vec<LooseModel>,
    pub held: Option<Item>,
    /// The sRGB colours of the hand that holds it, and of its sleeve.
    pub arm: Option<[[u8; 3]; 2]>,
    /// How far the held block is through its swing, 0 to 1. It rests at both ends.
    pub swing: f32,
    pub inspect: Inspect,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            textures: Textures::built_in().clone(),
            eye: WorldPos::default(),
            yaw: 0.0,
            pitch: 0.0,
            fov: 70.0,
            render_scale: 1.0,
            finest: Level::BLOCK,
            body_scale: 1.0,
            distance: View::DISTANCE,
            detail: View::DETAIL,
            sea_level: None,
            ambient: 0.0,
            hour: 10.0,
            seconds: 0.0,
            eye_light: (1.0, 0.0),
            eye_lamp: LightColour::WARM.linear(),
            adaptation: 0.0,
            brightness: 1.0,
            moon: 0.0,
            lamps: None,
            miniatures: Arc::default(),
            room: None,
            hand_light: None,
            lowlands: Lowlands::default(),
            sees_through_clouds: false,
            underwater: false,
            molten: None,
            in_rock: false,
            waterway_level: None,
            head_lamp: false,
            weather: Weather::default(),
            effects: Effects::default(),
            animals: Vec::new(),
            unseen: Vec::new(),
            streaks: Vec::new(),
            lines: Vec::new(),
            cubes: Vec::new(),
            models: Vec::new(),
            held: None,
            arm: None,
            swing: 0.0,
            inspect: Inspect::default(),
        }
    }
}

impl Scene {
    /// The direction that the eye looks in.
    pub fn forward(&self) -> DVec3 {
        direction(self.yaw, self.pitch)
    }

    /// How much darker it is at the eye than under the open sky, from 0 to 1.
    pub fn darkness(&self) -> f32 {
        let (sky, lamp) = self.eye_light;
        let carried = 0.6 * f32::from(self.head_lamp || self.hand_light.is_some());
        let is_laid_open = f32::from(self.inspect.opens_land());
        1.0 - [sky * sky, lamp, carried, 2.0 * self.ambient, is_laid_open].into_iter().fold(0.0, f32::max).min(1.0)
    }

    pub fn clouds(&self) -> CloudLayer {
        self.lowlands.clouds(self.hour, &self.weather)
    }

    /// Whether it is dark enough, or nearly, for [`Self::lamps`] to show.
    pub fn wants_lamps(&self) -> bool {
        self.effects.far_lamps && !(6.2..17.6).contains(&self.hour)
    }

    /// Whether the clouds themselves are drawn.
    pub(super) fn shows_clouds(&self) -> bool {
        let are_in_the_way = self.sees_through_clouds && self.eye.0.y > self.clouds().base;
        self.effects.clouds && !self.underwater && self.inspect.backdrop.is_none() && !are_in_the_way
    }

    /// The angle that a pixel spans in a frame of that height.
    pub fn pixel(&self, height: u32) -> f64 {
        2.0 * (self.fov.clamp(1.0, 170.0).to_radians() / 2.0).tan() / f64::from(height)
    }
}

/// A line two pixels wide, hidden by the land in front of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub from: WorldPos,
    pub to: WorldPos,
    /// Linear, with straight alpha.
    pub colour: [f32; 4],
}

/// A loose cube. One under half of the finest voxel is a chip, and shows only a patch of the block's pictures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cube {
    pub centre: WorldPos,
    /// Its width in blocks.
    pub size: f64,
    pub block: Block,
}

/// A loose shape or carving, which fills a cube as it does a voxel.
#[derive(Clone, Debug, PartialEq)]
pub struct LooseModel {
    pub centre: WorldPos,
    /// The cube's width in blocks.
    pub size: f64,
    pub model: Arc<Detail>,
    pub turn: Turn,
}

/// Ways to look into the land and its meshes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Inspect {
    /// Outlines every quad.
    pub wireframe: bool,
    pub chunk_borders: bool,
    pub colouring: Colouring,
    pub cut: Option<Cut>,
    /// Shows only ores and the faces that no sky light reaches.
    pub x_ray: bool,
    /// A flat linear colour in place of the sky, with no haze, so that any hole in the land stands out.
    pub backdrop: Option<[f32; 3]>,
}

impl Inspect {
    /// Whether the inside of the land is on show.
    pub(super) fn opens_land(&self) -> bool {
        self.x_ray || self.cut.is_some()
    }

    /// Whether the shaders have anything to mark or remove.
    pub(super) fn is_active(&self) -> bool {
        Self { backdrop: None, ..*self } != Self::default()
    }
}

/// What gives a face its colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Colouring {
    #[default]
    Blocks,
    Level,
    /// The tint of the chunk's shading, read as sRGB with 128 for full.
    Biome,
}

/// A plane through `point`. What is on the side that `normal` points to is not drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    pub point: WorldPos,
    pub normal: DVec3,
}
