//! Repeating an action while its button is held.

use bevy::prelude::*;

use super::{actions::Action, controls::Controls};

/// Seconds that a button is held before it repeats, and then between repeats.
const FIRST_REPEAT: f64 = 0.35;
const NEXT_REPEAT: f64 = 0.18;

/// Turns a held button into a series of strokes.
#[derive(Default)]
pub struct Repeat {
    wait: f64,
}

impl Repeat {
    pub fn fires(&mut self, action: Action, controls: &Controls, time: &Time) -> bool {
        // A slow frame must not make one click count twice.
        self.wait -= time.delta_secs_f64().min(NEXT_REPEAT / 2.0);
        let fires = controls.pressed(action) || (controls.held(action) && self.wait <= 0.0);
        if fires {
            self.wait = if controls.pressed(action) { FIRST_REPEAT } else { NEXT_REPEAT };
        }
        fires
    }
}
