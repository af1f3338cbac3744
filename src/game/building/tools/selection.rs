//! Selecting a box with two clicks, and the keys that act on it.

use bevy::prelude::*;

use super::{
    AdjustKeys, PANEL, Tool, ToolSystems, Tools,
    orders::{BoxOrder, Order},
    outline,
    pointer::Pointer,
    previews_show, using,
};
use crate::{
    game::{
        app::{GameSystems, Toasts},
        input::{Action, Controls, Focus},
        player::{Aim, Hotbar},
        view::CurrentScene,
    },
    voxel::{Block, Side, VoxelBox, VoxelPos},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            (select, stretch, act).chain().run_if(using(Tool::Select)).in_set(ToolSystems::Use),
            preview.run_if(previews_show).in_set(GameSystems::Decorate),
        ),
    );
}

/// How far away a first corner in the air is, in voxels.
const IN_THE_AIR: f64 = 6.0;

#[derive(Default)]
pub struct Selection {
    /// It keeps its level when the player changes size.
    pub region: Option<VoxelBox>,
    /// While the second corner follows the crosshair.
    first_corner: Option<VoxelPos>,
}

impl Selection {
    pub fn is_half_made(&self) -> bool {
        self.first_corner.is_some()
    }

    pub fn finish(&mut self) {
        self.first_corner = None;
    }
}

fn select(mut tools: ResMut<Tools>, pointer: Res<Pointer>, controls: Res<Controls>, focus: Res<Focus>) {
    let selection = &mut tools.selection;
    let level = pointer.level;
    if selection.region.is_some_and(|region| region.level != level) || focus.top().is_some() {
        selection.finish();
    }
    if let Some(first) = selection.first_corner {
        let distance = first.centre(level).0.distance(pointer.eye.0) / level.voxel_size();
        selection.region = Some(VoxelBox::new(level, first, pointer.on(distance)));
    }
    if !controls.pressed(Action::Break) {
        return;
    }
    if selection.first_corner.take().is_some() {
        debug!("selected {:?}", selection.region);
    } else {
        let corner = pointer.on(IN_THE_AIR);
        *selection = Selection { region: Some(VoxelBox::single(level, corner)), first_corner: Some(corner) };
        debug!("first corner at {}", corner.0);
    }
}

/// Moves the side of the box that lies the way the player looks.
fn stretch(
    mut tools: ResMut<Tools>,
    pointer: Res<Pointer>,
    (controls, time): (Res<Controls>, Res<Time>),
    mut keys: Local<AdjustKeys>,
) {
    let by = keys.distance(&controls, &time);
    let Some(region) = tools.selection.region.as_mut().filter(|_| by != 0) else { return };
    match heading(&pointer) {
        side if side.is_positive() => {
            let axis = side.axis();
            region.max.0[axis] = (region.max.0[axis] + by).max(region.min.0[axis]);
        }
        side => region.min.0[side.axis()] = (region.min.0[side.axis()] - by).min(region.max.0[side.axis()]),
    }
    tools.selection.finish();
}

/// The side that the player looks towards. Even a little above the horizon counts as up, since one mostly looks down
/// on a box.
pub fn heading(pointer: &Pointer) -> Side {
    let axis = if pointer.direction.y > 0.15 { 1 } else { pointer.direction.abs().max_position() };
    Side::along(axis, pointer.direction[axis] > 0.0)
}

fn act(
    (mut tools, mut toasts): (ResMut<Tools>, ResMut<Toasts>),
    (controls, hotbar, aim): (Res<Controls>, Single<&Hotbar>, Single<&Aim>),
    mut orders: MessageWriter<Order>,
) {
    let keys = [
        (Action::Place, Some(BoxOrder::Fill(hotbar.held()))),
        (Action::Erase, Some(BoxOrder::Fill(Block::AIR))),
        (Action::Vary, aim.0.as_ref().map(|target| BoxOrder::Replace([target.block, hotbar.held()]))),
        (Action::Hollow, Some(BoxOrder::Hollow)),
        (Action::Copy, Some(BoxOrder::Copy)),
    ];
    for (_, order) in keys.into_iter().filter(|&(action, _)| controls.pressed(action)) {
        tools.selection.finish();
        match (tools.selection.region, order) {
            (None, _) => toasts.say("First select a box: click two opposite corners"),
            (_, None) => toasts.say("Aim at a block of the kind to replace"),
            (Some(region), Some(order)) => _ = orders.write(Order::Box(region, order)),
        }
    }
}

fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>, pointer: Res<Pointer>, focus: Res<Focus>) {
    let Selection { region, first_corner } = tools.selection;
    if let Some(region) = region.filter(|_| tools.tool == Tool::Select || focus.is_open(PANEL)) {
        outline::draw_box(&mut scene, region, outline::AMBER);
    }
    if tools.tool == Tool::Select && first_corner.is_none() && focus.is_playing() {
        outline::draw_box(&mut scene, VoxelBox::single(pointer.level, pointer.on(IN_THE_AIR)), outline::WHITE);
        if let Some(region) = region {
            outline::draw_cross(&mut scene, region, heading(&pointer), outline::AMBER);
        }
    }
}
