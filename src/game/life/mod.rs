//! Weather, animals and sound in the game.

mod animals;
mod audio;
mod handling;
mod surroundings;
mod weather;

use bevy::prelude::*;

pub use self::{animals::Fauna, audio::Listening, handling::AimedAnimal};

pub fn plugin(app: &mut App) {
    app.add_plugins((surroundings::plugin, weather::plugin, animals::plugin, handling::plugin, audio::plugin));
}

pub fn window_plugin(app: &mut App) {
    app.add_plugins(audio::window_plugin);
}
