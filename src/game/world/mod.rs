//! The world that is being played: its land, its chunk entities, its clock, and the bodies that move in it.

mod bodies;
mod chunks;
mod clock;
mod current;
mod globes;
mod viewpoint;

use bevy::prelude::*;

pub use self::{
    bodies::{PhysicsBody, Steering},
    chunks::{ChunkView, HiddenView, Streaming},
    clock::TimeOfDay,
    current::{ContentChanged, ContentWatch, Cross, CurrentWorld, Edited, WorldSwapped, follow_simulation},
    globes::NearGlobes,
    viewpoint::Viewpoint,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Viewpoint>();
    app.add_plugins((current::plugin, clock::plugin, bodies::plugin, chunks::plugin, globes::plugin));
}
