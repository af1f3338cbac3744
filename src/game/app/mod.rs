//! What every other part builds on: the order of a frame, background tasks, and messages to the player.

mod background_task;
mod file_watch;
mod hud_visibility;
mod schedule;
mod sounds;
mod toasts;

use bevy::prelude::*;

pub use self::{
    background_task::{BackgroundTask, TaskError},
    file_watch::FileWatch,
    hud_visibility::HudVisibility,
    schedule::{GameSystems, InterfaceSystems, keep_to_main_thread},
    sounds::PlaySound,
    toasts::Toasts,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<HudVisibility>();
    app.add_plugins((schedule::plugin, sounds::plugin, toasts::plugin));
}
