//! An animal that the player keeps, as a save and the history hold it.

use serde::{Deserialize, Serialize};

/// The names of the fields are part of the save format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedAnimal {
    pub species: String,
    /// It decides its coat and its size.
    pub seed: u64,
    /// In blocks.
    pub feet: (f64, f64, f64),
    /// The place that it keeps near.
    pub home: (f64, f64, f64),
    /// Degrees, as the player's.
    pub yaw: f64,
}

/// What the player has done with an animal.
#[derive(Clone, Debug, PartialEq)]
pub enum AnimalChange {
    SetDown(SavedAnimal),
    SentAway(SavedAnimal),
}

impl AnimalChange {
    pub fn inverse(self) -> Self {
        match self {
            Self::SetDown(animal) => Self::SentAway(animal),
            Self::SentAway(animal) => Self::SetDown(animal),
        }
    }
}
