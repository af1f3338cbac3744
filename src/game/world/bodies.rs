//! Entities that have a body, which falls, walks, swims and flies through the land.

use std::time::Duration;

use bevy::prelude::*;

use super::current::CurrentWorld;
use crate::{
    game::{
        app::GameSystems,
        input::{Focus, Panel, PanelKind, unpaused},
    },
    physics::{Body, Intent, Tuning},
    world::{Land, VoxelReader},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, move_bodies.run_if(unpaused).in_set(GameSystems::Physics));
}

/// Any entity with one is moved each frame, as its [`Steering`] asks.
#[derive(Component, Clone, Copy, Debug, Deref, DerefMut)]
#[require(Steering)]
pub struct PhysicsBody(pub Body);

/// What a body is trying to do, and how fast it can.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Steering {
    pub intent: Intent,
    pub tuning: Tuning,
}

impl PhysicsBody {
    /// Gets out of any solid voxels: to a place within `reach` metres, or else up. Says whether that worked.
    pub fn get_free(&mut self, land: &Land, reach: f64) -> bool {
        VoxelReader::new(land).free(self, reach)
    }
}

fn move_bodies(
    mut bodies: Query<(&mut PhysicsBody, &Steering)>,
    (world, focus): (Res<CurrentWorld>, Res<Focus>),
    time: Res<Time>,
) {
    let voxels = VoxelReader::with_patience(world.land(), (time.delta() / 4).max(Duration::from_millis(2)));
    // A swimmer who cannot steer would be carried off.
    let cannot_steer = focus.covered_by() == Some(PanelKind::Dialog) || focus.is_open(Panel::PHOTO);
    for (mut body, steering) in bodies.iter_mut().filter(|(body, _)| !(cannot_steer && body.is_swimming())) {
        body.advance(time.delta_secs_f64(), steering.intent, &steering.tuning, &voxels);
    }
}
