//! Asking for a sound, from anywhere in the game.

use bevy::prelude::*;

use crate::{sound::Cue, voxel::WorldPos};

pub fn plugin(app: &mut App) {
    app.add_message::<PlaySound>();
}

#[derive(Message, Clone, Debug, PartialEq)]
pub struct PlaySound {
    pub cue: Cue,
    /// Where it is, and the blocks within which it has its full loudness. Without a place it is at the ear.
    pub from: Option<(WorldPos, f64)>,
}
