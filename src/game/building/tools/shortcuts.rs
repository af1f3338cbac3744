//! The keys for undo, redo and cut, and what Esc backs out of before it opens the menu.

use bevy::prelude::*;

use super::{
    PANEL, Tool, Tools,
    orders::{BoxOrder, Order},
};
use crate::game::{
    app::{GameSystems, Toasts},
    building::edit_queue::EditQueue,
    input::{Action, Controls, Focus, Panel, Scope, on},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (undo_and_redo, cut.run_if(on(Action::Cut)), back_out).after(GameSystems::Input).before(GameSystems::Focus),
    );
}

/// While the lab is open, these keys are its own.
fn undo_and_redo(controls: Res<Controls>, focus: Res<Focus>, mut orders: MessageWriter<Order>) {
    for action in controls.presses().iter().filter(|_| !focus.is_open(Panel::LAB)) {
        match action {
            Action::Undo => _ = orders.write(Order::Undo),
            Action::Redo => _ = orders.write(Order::Redo),
            _ => {}
        }
    }
}

/// Only a box that is on show is cut.
fn cut(tools: Res<Tools>, focus: Res<Focus>, mut orders: MessageWriter<Order>, mut toasts: ResMut<Toasts>) {
    match tools.selection.region.filter(|_| tools.tool == Tool::Select || focus.is_open(PANEL)) {
        _ if focus.top().is_some_and(|panel| panel != PANEL) => {}
        Some(region) => _ = orders.write(Order::Box(region, BoxOrder::Cut)),
        None => toasts.say("First select a box to cut"),
    }
}

fn back_out(mut controls: ResMut<Controls>, mut queue: ResMut<EditQueue>, mut tools: ResMut<Tools>, focus: Res<Focus>) {
    if !controls.pressed(Action::Menu) || !focus.hears(Scope::Movement) {
        return;
    }
    if queue.progress().is_some() {
        queue.cancel();
    } else if focus.is_playing() && tools.selection.is_half_made() {
        tools.selection = default();
    } else if focus.is_playing() && tools.brush.line.is_some() {
        tools.brush.line = None;
    } else if focus.is_playing() && tools.tool == Tool::Path && !tools.path.course.points.is_empty() {
        tools.path.course.points.clear();
    } else if focus.is_playing() && tools.tool == Tool::Paste {
        tools.take_up(Tool::Hands);
    } else {
        return;
    }
    controls.consume(Action::Menu);
}
