//! The dark screen that hides a land until it and the renderer's pipelines are built, and then fades away.

use bevy::prelude::*;

use super::render_plugin::LastFrameStats;
use crate::game::{
    app::GameSystems,
    input::{Focus, Panel},
    world::Streaming,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<LoadingFade>().add_systems(Update, fade_out.in_set(GameSystems::Scene));
}

/// The interface paints it.
#[derive(Resource, Default)]
pub struct LoadingFade {
    pub opacity: f32,
    /// Seconds since it covered the screen.
    waited: f32,
}

impl LoadingFade {
    /// Seconds after which a slow machine shows the land as far as it has got.
    const PATIENCE: f32 = 5.0;
    const FADE_SECONDS: f32 = 0.6;

    pub fn cover(&mut self) {
        *self = Self { opacity: 1.0, waited: 0.0 };
    }
}

fn fade_out(
    mut fade: ResMut<LoadingFade>,
    streaming: Res<Streaming>,
    stats: Option<Res<LastFrameStats>>,
    (focus, time): (Res<Focus>, Res<Time>),
) {
    // Nothing behind the title screen needs a pipeline all of a sudden.
    let is_compiling = !focus.is_open(Panel::TITLE) && stats.is_some_and(|stats| stats.is_compiling);
    let is_ready = streaming.streamer.is_covered() && streaming.streamer.is_near_ready() && !is_compiling;
    // In the frame in which it covers the screen, the streamer may still have the old land.
    if fade.opacity < 1.0 || (is_ready && fade.waited > 0.0) || fade.waited > LoadingFade::PATIENCE {
        fade.opacity = (fade.opacity - time.delta_secs() / LoadingFade::FADE_SECONDS).max(0.0);
    }
    fade.waited += time.delta_secs();
}
