//! What the tools build with: the held block or mix, which faces as it would if it were set down by hand.

use bevy::prelude::*;

use super::{ToolSystems, Tools};
use crate::{
    game::{
        input::{Action, Controls},
        player::{Aim, Hotbar},
        world::Viewpoint,
    },
    voxel::Block,
    world::Placing,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, follow_hand.after(ToolSystems::Point).before(ToolSystems::Use));
}

/// A block that was picked keeps its states for as long as it stays in hand.
fn follow_hand(
    mut tools: ResMut<Tools>,
    (hotbar, aim): (Single<&Hotbar>, Single<&Aim>),
    (controls, viewpoint): (Res<Controls>, Res<Viewpoint>),
    mut picked: Local<Option<Block>>,
) {
    let held = hotbar.item().mix();
    picked.take_if(|block| held.single() != Some(block.unplaced()));
    tools.material = Some(picked.map_or_else(|| held.map(|it| Placing::on_floor(it, viewpoint.forward)), Into::into));
    if controls.pressed(Action::Pick) {
        *picked = aim.0.as_ref().map(|target| target.block.drained());
    }
}
