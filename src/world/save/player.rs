//! What a world remembers of its player and its clock.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::error::{Damage, StoreError};
use crate::{voxel::LandId, world::building::SavedAnimal};

/// It is stored as RON. The names of the fields are part of the format; a new one needs a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedPlayer {
    /// In blocks.
    pub feet: (f64, f64, f64),
    pub level: i32,
    pub yaw: f64,
    pub pitch: f64,
    pub flying: bool,
    pub no_clip: bool,
    pub flying_speed: f64,
    pub head_lamp: bool,
    /// The names of the blocks.
    pub hotbar: Vec<String>,
    pub selected: usize,
    pub hour: f64,
    pub clock_running: bool,
    pub day_minutes: f64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub carvings: Vec<SavedCarving>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub waypoints: Vec<SavedPlace>,
    /// The structures that the player has come near.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub discovered: Vec<SavedPlace>,
    /// The animals that the player has placed or led away.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub animals: Vec<SavedAnimal>,
    /// The slots of the hotbar that hold an animal, and its species.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub held_animals: Vec<(usize, String)>,
    /// The slots that hold a mix, its text and its pattern.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mixes: Vec<(usize, String, crate::voxel::MixPattern)>,
    /// The kind of weather that was chosen. Without one it changes by itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weather: Option<String>,
    /// How long the weather has run.
    #[serde(default)]
    pub weather_seconds: f64,
    /// Each globe that the player has gone into, the outermost first: its block, and its name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub way: Vec<([i64; 3], String)>,
    /// The names of the globes that the player has held or looked at.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub globes: Vec<String>,
    /// By the names of globes. `waypoints`, `discovered` and `animals` above are those of the outermost land.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub inside: BTreeMap<String, SavedNotes>,
}

/// What a player has marked and kept in an inner land.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedNotes {
    pub waypoints: Vec<SavedPlace>,
    pub discovered: Vec<SavedPlace>,
    pub animals: Vec<SavedAnimal>,
    /// The feet and the yaw with which it was left.
    pub left_at: Option<([f64; 3], f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedPlace {
    pub name: String,
    /// Its block along x and z.
    pub at: (i64, i64),
}

/// A carved block that is kept in the inventory, or is in the hotbar. There `hotbar` has its material.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedCarving {
    /// What it is kept under, if it is.
    pub name: Option<String>,
    /// The slot that it is in, if it is.
    pub slot: Option<usize>,
    /// The length and block of each run of its 16³ voxels: x fastest, then z, then y.
    pub runs: Vec<(u16, String)>,
}

impl SavedPlayer {
    pub fn animals_in(mut self, land: LandId) -> Vec<SavedAnimal> {
        let inside = self.inside.remove(&land.name().to_string()).unwrap_or_default();
        if land == LandId::TOP { self.animals } else { inside.animals }
    }

    /// How many things it has that are worth a save at once.
    pub(super) fn counts(&self) -> [usize; 4] {
        let inside = self.inside.values().map(|notes| notes.animals.len() + notes.waypoints.len()).sum();
        [self.animals.len(), self.waypoints.len(), self.way.len(), inside]
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        ron::to_string(self).expect("numbers and text can be written as RON").into()
    }

    /// A world that has not been played has no bytes for it. A player with a number that is not finite is forgotten, so that the world itself still opens.
    pub(super) fn decode(bytes: &[u8]) -> Result<Option<Self>, StoreError> {
        if bytes.is_empty() {
            return Ok(None);
        }
        let player: Self = ron::de::from_bytes(bytes).map_err(|_| StoreError::Damaged(Damage::MalformedPlayer))?;
        let Self { feet: (x, y, z), yaw, pitch, flying_speed, hour, day_minutes, .. } = player;
        Ok([x, y, z, yaw, pitch, flying_speed, hour, day_minutes].into_iter().all(f64::is_finite).then_some(player))
    }
}
