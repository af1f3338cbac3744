//! The curtain that hides a land until it is there.

use bevy::prelude::*;

use super::{GameSystems, chunks::Streaming};

pub fn plugin(app: &mut App) {
    app.init_resource::<Curtain>().add_systems(Update, raise_curtain.in_set(GameSystems::Scene));
}

/// It hides the land while that is being built, and then fades.
#[derive(Resource, Default)]
pub struct Curtain {
    pub opacity: f32,
    /// Seconds since it was lowered.
    waited: f32,
}

impl Curtain {
    /// Seconds after which a slow machine shows the land as far as it has got.
    const PATIENCE: f32 = 5.0;
    const FADE_SECONDS: f32 = 0.6;

    pub fn lower(&mut self) {
        *self = Self { opacity: 1.0, waited: 0.0 };
    }
}

fn raise_curtain(mut curtain: ResMut<Curtain>, streaming: Res<Streaming>, time: Res<Time>) {
    let is_ready = streaming.streamer.is_covered() && streaming.streamer.is_near_ready();
    // In the frame in which it is lowered, the streamer may still have the old land.
    if curtain.opacity < 1.0 || (is_ready && curtain.waited > 0.0) || curtain.waited > Curtain::PATIENCE {
        curtain.opacity = (curtain.opacity - time.delta_secs() / Curtain::FADE_SECONDS).max(0.0);
    }
    curtain.waited += time.delta_secs();
}
