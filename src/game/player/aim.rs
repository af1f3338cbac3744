//! The voxel under the crosshair.

use bevy::prelude::*;

use super::{components::OfPlayer, hotbar::Hotbar};
use crate::{
    game::{
        app::GameSystems,
        world::{CurrentWorld, PhysicsBody, Viewpoint},
    },
    voxel::Level,
    world::{Aimed, Land, Precision},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (find_target, note_globes).chain().in_set(GameSystems::Aim));
}

/// In the player's metres.
const REACH: f64 = 8.0;

/// What the player is aiming at, if anything is in reach.
#[derive(Component, Default)]
pub struct Aim(pub Option<Aimed>);

impl Aim {
    /// What the hands of a body can reach from its viewpoint.
    pub fn find(land: &Land, body: &PhysicsBody, viewpoint: &Viewpoint, precision: Precision) -> Self {
        let reach = (REACH * body.scale()).max(2.0 * body.level().voxel_size());
        // To one who has shrunk, a globe is a place, and nothing to dig in.
        let is_of_globe = |hit: &Aimed| {
            hit.level < Level::BLOCK
                && land.block(Level::BLOCK, hit.voxel.centre(hit.level).voxel(Level::BLOCK)).globe().is_some()
        };
        Self(land.aim(viewpoint.eye, viewpoint.forward, reach, body.level(), precision).filter(|hit| !is_of_globe(hit)))
    }
}

fn find_target(player: OfPlayer<(&PhysicsBody, &mut Aim)>, viewpoint: Res<Viewpoint>, world: Res<CurrentWorld>) {
    let (body, mut aim) = player.into_inner();
    *aim = Aim::find(world.land(), body, &viewpoint, Precision::Outline);
}

/// The inventory lists each globe that has been in the hand or under the crosshair.
fn note_globes(player: OfPlayer<(&Aim, &mut Hotbar)>) {
    let (aim, mut hotbar) = player.into_inner();
    for land in aim.0.iter().map(|target| target.block).chain([hotbar.held()]).filter_map(|block| block.globe()) {
        if !hotbar.globes.contains(&land) {
            hotbar.globes.push(land);
        }
    }
}
