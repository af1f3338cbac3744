//! Putting the player somewhere, and keeping them out of the ground.

use std::sync::Arc;

use bevy::prelude::*;

use super::components::OfPlayer;
use crate::{
    game::{
        app::Toasts,
        world::{CurrentWorld, Edited, PhysicsBody, WorldSwapped},
    },
    physics::Body,
    recipe::Recipe,
    voxel::{Level, VoxelPos, WorldPos},
    world::{Land, VoxelReader},
};

/// A player caught in the ground goes at most this many metres sideways or down; failing that, up to the surface.
const NUDGE: f64 = 2.0;
/// A flying player whom new land covers rises this many metres over the highest of it nearby.
const CLEARANCE: f64 = 24.0;
/// Cover is looked for through this many voxels overhead.
const OVERHEAD: usize = 1024;

/// Puts the player's feet at a place, or at the nearest free one. Where the recipe has no ground, they start to fly.
#[derive(Message, Clone, Copy, Debug)]
pub struct Teleport(pub WorldPos);

/// Keeps the player out of the ground when either of them has changed.
pub fn keep_out_of_ground(
    mut body: OfPlayer<&mut PhysicsBody>,
    world: Res<CurrentWorld>,
    mut teleports: MessageReader<Teleport>,
    (mut swaps, mut edits): (MessageReader<WorldSwapped>, MessageReader<Edited>),
    mut toasts: ResMut<Toasts>,
    mut was_solid: Local<bool>,
) {
    let teleport = teleports.read().last().map(|teleport| teleport.0).filter(|feet| feet.0.is_finite());
    let swapped = swaps.read().count() > 0;
    let edited = edits.read().count() > 0;
    let Recipe { block_size, ground, bounds, .. } = world.land().generator().recipe();
    let is_outside = |span: Option<(f64, f64)>, at: f64| span.is_some_and(|(low, high)| at < low || at >= high + 1.0);
    body.flying |= teleport
        .is_some_and(|feet| ground.is_none() || is_outside(bounds.x, feet.0.x) || is_outside(bounds.z, feet.0.z));
    let resized = body.moved_to(teleport.unwrap_or(body.feet()), body.level(), *block_size);
    if teleport.is_some() || resized.scale() != body.scale() {
        body.0 = resized;
    }
    let turned_solid = !body.is_ghost() && !*was_solid;
    if (teleport.is_some() || swapped || edited || turned_solid) && !body.get_free(world.land(), NUDGE) {
        body.flying = true;
        body.no_clip = true;
        toasts.say("There is no room here, so you fly through walls");
    }
    *was_solid = !body.is_ghost();
}

/// Keeps the player safe when the same world gets another generator.
pub fn follow_new_land(
    mut body: OfPlayer<&mut PhysicsBody>,
    world: Res<CurrentWorld>,
    mut swaps: MessageReader<WorldSwapped>,
    mut last_land: Local<Option<Arc<Land>>>,
) {
    let is_same_world = WorldSwapped::greatest(&mut swaps).is_some_and(|swap| swap != WorldSwapped::Whole);
    let Some(old) = last_land.replace(world.land().clone()).filter(|_| is_same_world) else { return };
    let has_ground = |land: &Land| land.generator().recipe().ground.is_some();
    // With the ground gone, the player would fall for ever.
    body.flying |= has_ground(&old) && !has_ground(world.land());
    stay_aloft(&mut body, &old, world.land());
}

/// Lifts a flying player clear of the ground and the trees, if the `new` land buries them or takes the sky that
/// they had in the `old`. One who flies in a cave or a house stays there.
fn stay_aloft(body: &mut Body, old: &Land, new: &Land) {
    if !body.flying {
        return;
    }
    // Voxels of about a metre, so that a chunk is wider than a tree.
    let level = Level::BLOCK.offset(body.scale().log2().max(0.0) as i32);
    let feet = body.feet();
    let column = feet.voxel(level).chunk(level);
    let is_covered = |land: &Land| {
        let top = land.generator().heights(column).top / level.voxel_size();
        let at = feet.voxel(level).0;
        (at.y..=top as i64).take(OVERHEAD).any(|y| land.block(level, VoxelPos(at.with_y(y))).is_solid())
    };
    let mut trial = *body;
    if is_covered(new) && (!is_covered(old) || !trial.free(NUDGE, &VoxelReader::new(new))) {
        let around = (0..9).map(|index| column.moved([index % 3 - 1, 0, index / 3 - 1].into()));
        let top = around.map(|column| new.generator().heights(column).top).fold(feet.0.y, f64::max);
        if top.is_finite() {
            let aloft = WorldPos(feet.0.with_y(top + CLEARANCE * body.scale()));
            *body = body.moved_to(aloft, body.level(), old.generator().recipe().block_size);
        }
    }
}
