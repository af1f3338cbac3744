//! The shapes that a feature can have, and how much room each takes.

use serde::{Deserialize, Serialize};

use super::schema::choice;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Ball,
    Boulder,
    Broadleaf,
    Conifer,
    Umbrella,
    Cactus,
    Plant,
    Model,
    Oak,
    Birch,
    Poplar,
    Willow,
    Pine,
    Spruce,
    Palm,
    Acacia,
    Kapok,
    DeadTree,
    FallenLog,
    Mushroom,
    Spike,
    Crystal,
    Blades,
    Clover,
    Leaf,
    Shell,
    Pebble,
    Moss,
    Thread,
    Flake,
    Pollen,
    Diatom,
    Arch,
}
choice!(Shape: Ball, Boulder, Broadleaf, Conifer, Umbrella, Cactus, Plant, Model, Oak, Birch, Poplar, Willow, Pine, Spruce,
    Palm, Acacia, Kapok, DeadTree, FallenLog, Mushroom, Spike, Crystal, Blades, Clover, Leaf, Shell, Pebble, Moss, Thread,
    Flake, Pollen, Diatom, Arch);

impl Shape {
    /// How far a feature of this size reaches sideways from its centre, in blocks. A model has a size of its own.
    pub fn reach(self, size: f64) -> f64 {
        size * match self {
            Self::Plant => return 0.5,
            Self::Model => return 0.0,
            Self::Boulder | Self::Arch => 1.4,
            Self::Ball | Self::Pebble | Self::Thread => 1.0,
            Self::Umbrella | Self::Acacia | Self::Clover | Self::Crystal | Self::Willow => 0.8,
            Self::Oak | Self::Palm | Self::Mushroom | Self::Blades => 0.7,
            Self::Broadleaf | Self::Kapok | Self::FallenLog | Self::Leaf | Self::Shell | Self::Flake => 0.6,
            Self::Pollen | Self::Diatom => 0.6,
            Self::Cactus | Self::DeadTree | Self::Pine | Self::Moss | Self::Spike => 0.5,
            Self::Birch | Self::Spruce => 0.4,
            Self::Conifer | Self::Poplar => 0.3,
        }
    }

    /// The radius of a tree's crown against its height, as it counts in a forest that is seen from afar.
    pub fn crown(self) -> Option<f64> {
        match self {
            Self::Broadleaf | Self::Oak | Self::Willow | Self::Kapok => Some(0.42),
            Self::Conifer | Self::Spruce | Self::Pine => Some(0.24),
            Self::Umbrella | Self::Acacia => Some(0.5),
            Self::Birch | Self::Palm => Some(0.3),
            Self::Poplar => Some(0.15),
            _ => None,
        }
    }

    /// Whether it is a tree with branches.
    pub fn branches(self) -> bool {
        use Shape::*;
        matches!(self, Oak | Birch | Poplar | Willow | Pine | Spruce | Palm | Acacia | Kapok | DeadTree)
    }

    /// Whether it is made of a few blobs and limbs, and stands at the centre of a voxel.
    pub fn is_simple(self) -> bool {
        use Shape::*;
        matches!(self, Ball | Boulder | Broadleaf | Conifer | Umbrella | Cactus | Plant)
    }

    /// Whether its `trunk` shows.
    pub fn has_trunk(self) -> bool {
        let is_of_one_block =
            matches!(self, Self::FallenLog | Self::Spike | Self::Crystal | Self::Blades | Self::Pebble | Self::Thread);
        self.crown().is_some()
            || !(self.is_simple() || is_of_one_block || matches!(self, Self::Model | Self::Flake | Self::Arch))
    }
}
