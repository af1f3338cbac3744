//! What the player may set. The systems that use a setting read it every frame, so a change applies at once.

mod file;
mod problem;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::file::SettingsFile;
use crate::{
    audio::Volumes,
    game::{app::GameSystems, input::Bindings},
    render::{AdapterFacts, Effects, Quality},
    stream::View,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Settings>().add_plugins(file::plugin).add_systems(
        Update,
        (keep_in_range, share_bindings).run_if(resource_changed::<Settings>).in_set(GameSystems::Settings),
    );
}

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// How far the land is shown, in blocks.
    pub view: f64,
    /// How many of its own voxels each level reaches.
    pub detail: f64,
    /// The preset that `effects` started from.
    pub quality: Quality,
    pub effects: Effects,
    /// The vertical field of view, in degrees.
    pub fov: f64,
    /// 1 is the usual speed.
    pub mouse_speed: f64,
    pub invert_mouse: bool,
    /// The share of the window's width and height that the world is drawn at. The interface stays sharp.
    pub render_scale: f64,
    /// The most frames in a second, or 0 for no limit.
    pub frame_limit: f64,
    pub vsync: bool,
    pub full_screen: bool,
    pub interface_scale: f32,
    /// Metres a second.
    pub walking_speed: f64,
    /// Metres a second squared.
    pub gravity: f64,
    pub auto_step: bool,
    pub volumes: Volumes,
    pub music: bool,
    /// Whether lightning is seen. Its thunder is heard either way.
    pub flashes: bool,
    pub wild_animals: bool,
    /// Whether the card of keys shows at the start.
    pub key_card: bool,
    pub bindings: Bindings,
}

impl Default for Settings {
    fn default() -> Self {
        let tuning = crate::physics::Tuning::default();
        Self {
            view: View::DISTANCE,
            detail: View::DETAIL,
            quality: Quality::Medium,
            effects: Effects::preset(Quality::Medium),
            fov: 70.0,
            mouse_speed: 1.0,
            invert_mouse: false,
            render_scale: 1.0,
            frame_limit: 0.0,
            vsync: true,
            full_screen: false,
            interface_scale: 1.0,
            walking_speed: tuning.walking_speed,
            gravity: tuning.gravity,
            auto_step: tuning.auto_step,
            volumes: Volumes::default(),
            music: true,
            flashes: true,
            wild_animals: true,
            key_card: true,
            bindings: Bindings::default(),
        }
    }
}

impl Settings {
    pub const VIEW: [f64; 2] = [32.0, View::MAX_DISTANCE];
    pub const DETAIL: [f64; 2] = [48.0, 512.0];
    pub const FOV: [f64; 2] = [30.0, 110.0];
    pub const RENDER_SCALE: [f64; 2] = [0.25, 2.0];
    pub const FRAME_LIMIT: [f64; 2] = [10.0, 360.0];
    pub const MOUSE_SPEED: [f64; 2] = [0.1, 5.0];
    pub const INTERFACE_SCALE: [f64; 2] = [0.5, 2.5];
    pub const WALKING_SPEED: [f64; 2] = [0.5, 30.0];
    pub const GRAVITY: [f64; 2] = [1.0, 100.0];

    pub const VOLUME: [f64; 2] = [0.0, 1.0];

    /// The settings for a first start on this adapter.
    pub fn for_adapter(adapter: &AdapterFacts) -> Self {
        let usual = Self { quality: adapter.quality, effects: Effects::preset(adapter.quality), ..default() };
        // Without a GPU every quad costs, and narrow rings save far more of them than a short view does.
        if adapter.software { Self { view: 2048.0, detail: 64.0, ..usual } } else { usual }
    }

    /// These settings with each number brought into its range.
    pub fn in_range(&self) -> Self {
        let usual = Self::default();
        let fit =
            |value: f64, [low, high]: [f64; 2], usual| if value.is_nan() { usual } else { value.clamp(low, high) };
        Self {
            view: fit(self.view, Self::VIEW, usual.view),
            detail: fit(self.detail, Self::DETAIL, usual.detail),
            fov: fit(self.fov, Self::FOV, usual.fov),
            render_scale: fit(self.render_scale, Self::RENDER_SCALE, usual.render_scale),
            frame_limit: if self.frame_limit > 0.0 { fit(self.frame_limit, Self::FRAME_LIMIT, 0.0) } else { 0.0 },
            mouse_speed: fit(self.mouse_speed, Self::MOUSE_SPEED, usual.mouse_speed),
            interface_scale: fit(self.interface_scale.into(), Self::INTERFACE_SCALE, 1.0) as f32,
            walking_speed: fit(self.walking_speed, Self::WALKING_SPEED, usual.walking_speed),
            gravity: fit(self.gravity, Self::GRAVITY, usual.gravity),
            volumes: Volumes {
                master: fit(self.volumes.master, Self::VOLUME, usual.volumes.master),
                effects: fit(self.volumes.effects, Self::VOLUME, usual.volumes.effects),
                ambience: fit(self.volumes.ambience, Self::VOLUME, usual.volumes.ambience),
                music: fit(self.volumes.music, Self::VOLUME, usual.volumes.music),
            },
            ..self.clone()
        }
    }
}

fn keep_in_range(mut settings: ResMut<Settings>) {
    let in_range = settings.in_range();
    settings.set_if_neq(in_range);
}

fn share_bindings(settings: Res<Settings>, mut bindings: ResMut<Bindings>) {
    bindings.set_if_neq(settings.bindings.clone());
}
