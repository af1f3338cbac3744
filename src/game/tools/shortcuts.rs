//! The keys for undo and redo, and what Esc backs out of before it opens the menu.

use bevy::prelude::*;

use super::{Tool, Tools, orders::Order};
use crate::game::{
    GameSystems,
    actions::{Action, Scope},
    controls::Controls,
    focus::{Focus, Panel},
    lab::Step,
    workshop::Workshop,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (undo_and_redo, back_out).after(GameSystems::Input).before(GameSystems::Focus));
}

/// They are the recipe's while the lab is open.
fn undo_and_redo(
    (controls, focus): (Res<Controls>, Res<Focus>),
    (mut orders, mut steps): (MessageWriter<Order>, MessageWriter<Step>),
) {
    for action in controls.presses() {
        match (action, focus.is_open(Panel::LAB)) {
            (Action::Undo, true) => _ = steps.write(Step::Back),
            (Action::Redo, true) => _ = steps.write(Step::Forward),
            (Action::Undo, false) => _ = orders.write(Order::Undo),
            (Action::Redo, false) => _ = orders.write(Order::Redo),
            _ => {}
        }
    }
}

fn back_out(
    mut controls: ResMut<Controls>,
    mut workshop: ResMut<Workshop>,
    mut tools: ResMut<Tools>,
    focus: Res<Focus>,
) {
    if !controls.pressed(Action::Menu) || !focus.hears(Scope::Movement) {
        return;
    }
    if workshop.progress().is_some() {
        workshop.cancel();
    } else if focus.is_playing() && tools.selection.is_half_made() {
        tools.selection = default();
    } else if focus.is_playing() && tools.tool == Tool::Paste {
        tools.take_up(Tool::Hands);
    } else {
        return;
    }
    controls.consume(Action::Menu);
}
