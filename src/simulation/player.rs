//! What a world knows of one player.

use std::{collections::BTreeMap, sync::Arc};

use glam::DVec2;

use super::inventory::Inventory;
use crate::{
    physics::{Body, Tuning},
    terrain::Generator,
    voxel::{LandId, Level, WorldPos},
    world::{SavedPlace, Way},
};

#[derive(Clone)]
pub struct Player {
    pub way: Way,
    pub pose: Pose,
    pub inventory: Arc<Inventory>,
    /// Those of the land that they are in.
    pub places: Arc<Places>,
    pub(super) other_places: Arc<BTreeMap<LandId, Arc<Places>>>,
}

impl Player {
    /// A player who has never been in this world.
    pub fn new(pose: Pose) -> Self {
        let (places, other_places) = Default::default();
        Self { way: Way::default(), pose, inventory: Arc::default(), places, other_places }
    }

    /// Where a click on a globe sets them down, if they have been in that land.
    pub fn place_in(&self, land: LandId) -> Option<(WorldPos, f64)> {
        let (feet, yaw) = self.other_places.get(&land)?.left_at?;
        Some((WorldPos(feet.into()), yaw)).filter(|(feet, yaw)| feet.0.is_finite() && yaw.is_finite())
    }

    /// Moves them to any land, whose places they then have.
    pub fn go(&mut self, way: Way, pose: Pose) {
        let others = Arc::make_mut(&mut self.other_places);
        if *self.places != Places::default() {
            others.insert(self.way.land, self.places.clone());
        }
        self.places = others.remove(&way.land).unwrap_or_default();
        (self.way, self.pose) = (way, pose);
    }
}

/// Where a player is, and how they move and look.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    /// Its level is that of the voxels that the player walks on and edits.
    pub body: Body,
    /// Degrees: 0 faces −Z and 90 faces +X.
    pub yaw: f64,
    /// Degrees above the horizon.
    pub pitch: f64,
    /// Metres a second.
    pub flying_speed: f64,
    pub head_lamp: bool,
}

impl Pose {
    /// Where a new player begins.
    pub fn spawned(generator: &Generator) -> Self {
        let spawn = generator.spawn();
        let mut pose = Self { yaw: spawn.yaw, pitch: spawn.pitch, ..Self::at(spawn.feet, Level::BLOCK, generator) };
        pose.body.flying = spawn.flying;
        pose
    }

    pub fn at(feet: WorldPos, level: Level, generator: &Generator) -> Self {
        Self {
            body: Body::new(feet, level, generator.recipe().block_size),
            yaw: 0.0,
            pitch: 0.0,
            flying_speed: Tuning::default().flying_speed,
            head_lamp: false,
        }
    }
}

/// The marks on a player's map.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Places {
    pub waypoints: Vec<SavedPlace>,
    pub discovered: Vec<SavedPlace>,
    /// The feet and the yaw with which they last left an inner land that has something built.
    pub left_at: Option<([f64; 3], f64)>,
}

impl Places {
    /// Does nothing if that block has a waypoint. Without a name it gets the first free number.
    pub fn add_waypoint(&mut self, name: Option<&str>, at: DVec2) {
        let at = at.floor().as_i64vec2().into();
        if self.waypoints.iter().any(|it| it.at == at) {
            return;
        }
        let mut numbered = (1..=usize::MAX).map(|number| format!("Waypoint {number}"));
        let free = || numbered.find(|name| self.waypoints.iter().all(|it| it.name != *name)).unwrap_or_default();
        let name = name.map_or_else(free, String::from);
        self.waypoints.push(SavedPlace { name, at });
    }
}
