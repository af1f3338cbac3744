//! What the player's entity is made of.

use bevy::{math::DVec3, prelude::*};

use crate::{
    game::{input::Controls, settings::Settings, world::PhysicsBody},
    simulation::Pose,
    voxel::direction,
};

const DEGREES_PER_COUNT: f64 = 0.1;

/// Marks the one entity that the controls steer and the camera follows.
#[derive(Component, Default)]
pub struct Player;

/// A system parameter for some of the player's components.
pub type OfPlayer<'w, 's, Components> = Single<'w, 's, Components, With<Player>>;

/// Which way an entity looks.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct Facing {
    /// Degrees: 0 faces −Z and 90 faces +X.
    pub yaw: f64,
    /// Degrees above the horizon.
    pub pitch: f64,
}

impl Facing {
    /// Brings the yaw within one turn, and stops the pitch at straight up and straight down.
    pub fn new(yaw: f64, pitch: f64) -> Self {
        Self { yaw: yaw.rem_euclid(360.0), pitch: pitch.clamp(-90.0, 90.0) }
    }

    /// After this frame's mouse and stick, of whose turn it takes a `share`.
    pub fn turned(self, controls: &Controls, share: f64, settings: &Settings) -> Self {
        let mouse = controls.look.as_dvec2() * DEGREES_PER_COUNT * settings.mouse_speed;
        let turn =
            (mouse.with_y(if settings.invert_mouse { -mouse.y } else { mouse.y }) + controls.turn.as_dvec2()) * share;
        Self::new(self.yaw + turn.x, self.pitch - turn.y)
    }

    pub fn forward(self) -> DVec3 {
        direction(self.yaw, self.pitch)
    }
}

/// Metres a second.
#[derive(Component, Clone, Copy, Debug)]
pub struct FlyingSpeed(pub f64);

/// Whether the lamp is on.
#[derive(Component, Clone, Copy, Debug)]
pub struct HeadLamp(pub bool);

/// The components that say where and how the player is, as one value: to put on the entity, or to hand to another thread.
#[derive(Bundle, Clone, Debug)]
pub struct PlayerState {
    /// Its level is that of the voxels that the player walks on and edits.
    pub body: PhysicsBody,
    pub facing: Facing,
    pub flying_speed: FlyingSpeed,
    pub head_lamp: HeadLamp,
}

/// The query that [`PlayerState::of`] copies.
pub type PlayerComponents<'a> = (&'a PhysicsBody, &'a Facing, &'a FlyingSpeed, &'a HeadLamp);

impl PlayerState {
    pub fn of((&body, &facing, &flying_speed, &head_lamp): PlayerComponents<'_>) -> Self {
        Self { body, facing, flying_speed, head_lamp }
    }

    pub fn pose(&self) -> Pose {
        let Facing { yaw, pitch } = self.facing;
        Pose { body: self.body.0, yaw, pitch, flying_speed: self.flying_speed.0, head_lamp: self.head_lamp.0 }
    }
}

impl From<Pose> for PlayerState {
    fn from(pose: Pose) -> Self {
        Self {
            body: PhysicsBody(pose.body),
            facing: Facing::new(pose.yaw, pose.pitch),
            flying_speed: FlyingSpeed(pose.flying_speed),
            head_lamp: HeadLamp(pose.head_lamp),
        }
    }
}
