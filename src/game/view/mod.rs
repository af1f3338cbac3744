//! What is drawn of the world: the scene, its small effects, the window, and the renderer's place in Bevy.

mod aim_outline;
mod camera;
mod eye_environment;
mod far_lamps;
mod first_preset;
mod loading_fade;
mod own_body;
mod particles;
mod render_plugin;
mod room;
mod scene;
mod screenshot;
mod signs;
mod window;

use bevy::prelude::*;

pub use self::{
    aim_outline::box_lines,
    camera::{FREE_SPEEDS, ViewCamera, ViewSide},
    first_preset::plugin as choose_first_preset,
    loading_fade::LoadingFade,
    particles::Burst,
    render_plugin::{LastFrameStats, Snapshots},
    room::{RoomInSky, RoomTask, draw_room},
    scene::CurrentScene,
    screenshot::Screenshots,
    window::{fit_to_screen, game_window},
};

pub fn plugin(app: &mut App) {
    app.add_plugins((
        scene::plugin,
        camera::plugin,
        own_body::plugin,
        aim_outline::plugin,
        eye_environment::plugin,
        far_lamps::plugin,
        loading_fade::plugin,
        particles::plugin,
        room::plugin,
        signs::plugin,
    ));
}

pub fn window_plugin(app: &mut App) {
    app.add_plugins((render_plugin::plugin, window::plugin, screenshot::plugin));
}
