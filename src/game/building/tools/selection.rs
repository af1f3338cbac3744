//! Selecting a box with two clicks, and the keys that act on it.

use bevy::prelude::*;

use super::{
    AdjustKeys, PANEL, Tool, ToolSystems, Tools,
    handles::{Drag, aimed_handle, draw_handles, stretched},
    orders::{BoxOrder, Order},
    outline,
    pointer::Pointer,
    previews_show, using,
};
use crate::{
    game::{
        app::{GameSystems, Toasts},
        input::{Action, Controls, Focus},
        player::Aim,
        view::CurrentScene,
        world::CurrentWorld,
    },
    voxel::{Block, Side, VoxelBox, VoxelPos},
    world::connected_box,
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            (select, stretch, select_connected, act).chain().run_if(using(Tool::Select)).in_set(ToolSystems::Use),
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
    drag: Option<Drag>,
    /// Whether the panel has asked for what is connected to the aimed block.
    pub wants_connected: bool,
}

impl Selection {
    pub fn is_half_made(&self) -> bool {
        self.first_corner.is_some()
    }

    pub fn finish(&mut self) {
        (self.first_corner, self.drag) = (None, None);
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
    selection.drag.take_if(|_| !controls.held(Action::Break));
    selection.region = selection.drag.map(|drag| drag.region(&pointer)).or(selection.region);
    if !controls.pressed(Action::Break) {
        return;
    }
    if selection.first_corner.take().is_some() {
        debug!("selected {:?}", selection.region);
    } else if let Some((region, side)) = selection.region.and_then(|it| Some((it, aimed_handle(it, &pointer)?))) {
        selection.drag = Some(Drag::begin(region, side, &pointer));
    } else {
        let corner = pointer.on(IN_THE_AIR);
        *selection =
            Selection { region: Some(VoxelBox::single(level, corner)), first_corner: Some(corner), ..default() };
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
    *region = stretched(*region, heading(&pointer), by);
    tools.selection.finish();
}

/// The side that the player looks towards. Even a little above the horizon counts as up, since one mostly looks down
/// on a box.
pub fn heading(pointer: &Pointer) -> Side {
    let axis = if pointer.direction.y > 0.15 { 1 } else { pointer.direction.abs().max_position() };
    Side::along(axis, pointer.direction[axis] > 0.0)
}

fn select_connected(
    (mut tools, mut toasts): (ResMut<Tools>, ResMut<Toasts>),
    (controls, aim, world): (Res<Controls>, Single<&Aim>, Res<CurrentWorld>),
) {
    if !(std::mem::take(&mut tools.selection.wants_connected) || controls.pressed(Action::Connected)) {
        return;
    }
    match aim.0.as_ref().map(|target| connected_box(world.land(), target.level, target.voxel)) {
        None => toasts.say("Aim at a building or a tree"),
        Some(None) => toasts.say("That goes on too far; click two corners instead"),
        Some(region) => tools.selection = Selection { region, ..default() },
    }
}

fn act(
    (mut tools, mut toasts): (ResMut<Tools>, ResMut<Toasts>),
    (controls, pointer, aim): (Res<Controls>, Res<Pointer>, Single<&Aim>),
    mut orders: MessageWriter<Order>,
) {
    let distance = if controls.held(Action::Run) { 8 } else { 1 };
    let keys = [
        (Action::Place, Some(BoxOrder::Fill(tools.material()))),
        (Action::Erase, Some(BoxOrder::Fill(Block::AIR.into()))),
        (Action::Vary, aim.0.as_ref().map(|target| BoxOrder::Replace(target.block, tools.material()))),
        (Action::Walls, Some(BoxOrder::Walls(tools.material()))),
        (Action::Move, Some(BoxOrder::Move(heading(&pointer), distance))),
        (Action::Stack, Some(BoxOrder::Stack(heading(&pointer), 1))),
        (Action::Hollow, Some(BoxOrder::Hollow)),
        (Action::Copy, Some(BoxOrder::Copy)),
    ];
    for (action, order) in keys.into_iter().filter(|&(action, _)| controls.pressed(action)) {
        // Many people take the right button for the second corner.
        let is_second_corner = action == Action::Place && tools.selection.is_half_made();
        tools.selection.finish();
        if is_second_corner {
            continue;
        }
        match (tools.selection.region, order) {
            (None, _) => toasts.say("First select a box: click two opposite corners"),
            (_, None) => toasts.say("Aim at a block of the kind to replace"),
            (Some(region), Some(order)) => _ = orders.write(Order::Box(region, order)),
        }
    }
}

fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>, pointer: Res<Pointer>, focus: Res<Focus>) {
    let Selection { region, first_corner, drag, .. } = tools.selection;
    if let Some(region) = region.filter(|_| tools.tool == Tool::Select || focus.is_open(PANEL)) {
        outline::draw_box(&mut scene, region, outline::AMBER);
    }
    if tools.tool == Tool::Select && first_corner.is_none() && focus.is_playing() {
        let lit = drag.map(|drag| drag.side).or(region.and_then(|region| aimed_handle(region, &pointer)));
        if lit.is_none() {
            outline::draw_box(&mut scene, VoxelBox::single(pointer.level, pointer.on(IN_THE_AIR)), outline::WHITE);
        }
        if let Some(region) = region {
            outline::draw_cross(&mut scene, region, lit.unwrap_or(heading(&pointer)), outline::AMBER);
            draw_handles(&mut scene, region, lit);
        }
    }
}
