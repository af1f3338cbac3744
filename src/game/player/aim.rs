//! The voxel under the crosshair.

use bevy::prelude::*;

use super::components::OfPlayer;
use crate::{
    game::{
        app::GameSystems,
        world::{CurrentWorld, PhysicsBody, Viewpoint, VoxelReader},
    },
    voxel::{Block, Hit, raycast},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, find_target.in_set(GameSystems::Aim));
}

/// In the player's metres.
const REACH: f64 = 8.0;

/// What the player is aiming at, if anything is in reach.
#[derive(Component, Default)]
pub struct Aim(pub Option<Target>);

#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// In voxels of the player's level.
    pub hit: Hit,
    pub block: Block,
    /// Whether it has finer edits inside it.
    pub carved: bool,
}

fn find_target(player: OfPlayer<(&PhysicsBody, &mut Aim)>, viewpoint: Res<Viewpoint>, world: Res<CurrentWorld>) {
    let (body, mut aim) = player.into_inner();
    let level = body.level();
    let voxels = VoxelReader::new(world.land());
    let reach = (REACH * body.scale()).max(2.0 * level.voxel_size());
    let hit = raycast(viewpoint.eye, viewpoint.forward, reach, level, |voxel| {
        let block = voxels.block(level, voxel);
        block != Block::AIR && !block.is_liquid()
    });
    aim.0 = hit.map(|hit| Target {
        hit,
        block: voxels.block(level, hit.voxel),
        carved: world.land().is_carved(level, hit.voxel),
    });
}
