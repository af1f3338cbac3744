//! Everything that a frame depends on, apart from the chunks.

use std::sync::Arc;

use glam::DVec3;

use super::Effects;
use crate::{
    life::{AnimalBox, Streak, Weather},
    stream::View,
    voxel::{Block, Detail, Item, Level, Textures, Turn, WorldPos, direction},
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
    pub streaks: Vec<Streak>,
    pub lines: Vec<Line>,
    pub cubes: Vec<Cube>,
    pub models: Vec<LooseModel>,
    pub held: Option<Item>,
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
            underwater: false,
            molten: None,
            in_rock: false,
            waterway_level: None,
            head_lamp: false,
            weather: Weather::default(),
            effects: Effects::default(),
            animals: Vec::new(),
            streaks: Vec::new(),
            lines: Vec::new(),
            cubes: Vec::new(),
            models: Vec::new(),
            held: None,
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
