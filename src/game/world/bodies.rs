//! Entities that have a body, which falls, walks, swims and flies through the land.

use std::time::Duration;

use bevy::prelude::*;

use super::{current::CurrentWorld, globes::NearGlobes};
use crate::{
    game::{
        app::GameSystems,
        input::{Focus, Panel, PanelKind, unpaused},
    },
    physics::{Body, Intent, Tuning},
    voxel::Level,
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
    (world, focus, globes): (Res<CurrentWorld>, Res<Focus>, Res<NearGlobes>),
    time: Res<Time>,
) {
    let voxels = VoxelReader::with_patience(world.land(), (time.delta() / 4).max(Duration::from_millis(2)));
    let is_small = bodies.iter().any(|(body, _)| body.level() < Level::BLOCK);
    let grounds = if is_small { globes.grounds() } else { Vec::new() };
    let voxels = voxels.with_miniatures(&grounds);
    // A swimmer who cannot steer would be carried off.
    let cannot_steer = focus.covered_by() == Some(PanelKind::Dialog) || focus.is_open(Panel::PHOTO);
    for (mut body, steering) in bodies.iter_mut().filter(|(body, _)| !(cannot_steer && body.is_swimming())) {
        // A miniature's ground may come after the body does.
        if !grounds.is_empty() {
            body.lift(None, &voxels);
        }
        body.advance(time.delta_secs_f64(), steering.intent, &steering.tuning, &voxels);
    }
}
