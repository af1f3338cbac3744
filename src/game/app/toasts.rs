//! Short messages to the player, which go away by themselves.

use bevy::prelude::*;

use super::schedule::GameSystems;

pub fn plugin(app: &mut App) {
    app.init_resource::<Toasts>().add_systems(Update, expire.in_set(GameSystems::Scene));
}

const MOST: usize = 4;

pub struct Toast {
    pub text: String,
    pub is_error: bool,
    pub seconds_left: f32,
}

/// The messages on screen, oldest first.
#[derive(Resource, Default)]
pub struct Toasts(pub Vec<Toast>);

impl Toasts {
    pub fn say(&mut self, text: impl Into<String>) {
        self.push(text.into(), false);
    }

    pub fn error(&mut self, text: impl Into<String>) {
        self.push(text.into(), true);
    }

    fn push(&mut self, text: String, is_error: bool) {
        debug!("said: {text}");
        self.0.retain(|toast| toast.text != text);
        self.0.drain(..self.0.len().saturating_sub(MOST - 1));
        let reading_time = 1.5 + text.len() as f32 / 20.0;
        self.0.push(Toast { text, is_error, seconds_left: reading_time * if is_error { 2.0 } else { 1.0 } });
    }
}

fn expire(mut toasts: ResMut<Toasts>, time: Res<Time>) {
    toasts.0.retain_mut(|toast| {
        toast.seconds_left -= time.delta_secs();
        toast.seconds_left > 0.0
    });
}
