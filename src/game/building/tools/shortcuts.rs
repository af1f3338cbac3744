//! The keys for undo and redo, and what Esc backs out of before it opens the menu.

use bevy::prelude::*;

use super::{Tool, Tools, orders::Order};
use crate::game::{
    app::GameSystems,
    building::edit_queue::EditQueue,
    input::{Action, Controls, Focus, Panel, Scope},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (undo_and_redo, back_out).after(GameSystems::Input).before(GameSystems::Focus));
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
    } else if focus.is_playing() && tools.tool == Tool::Paste {
        tools.take_up(Tool::Hands);
    } else {
        return;
    }
    controls.consume(Action::Menu);
}
