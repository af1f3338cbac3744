//! Ctrl+Z and Ctrl+Y, and what Esc backs out of before it opens the menu.

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
};

use super::{Tool, Tools, orders::Order};
use crate::game::{
    GameSystems,
    actions::{Action, Binding, Scope},
    controls::Controls,
    focus::{Focus, Panel},
    lab::Step,
    settings::Settings,
    workshop::Workshop,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (undo_and_redo, back_out).after(GameSystems::Input).before(GameSystems::Focus));
}

const COMMAND: [KeyCode; 4] = [KeyCode::ControlLeft, KeyCode::ControlRight, KeyCode::SuperLeft, KeyCode::SuperRight];
const SHIFT: [KeyCode; 2] = [KeyCode::ShiftLeft, KeyCode::ShiftRight];

/// Follows the keys in their order, since a whole shortcut can fall within one slow frame.
fn undo_and_redo(
    (mut events, keys): (MessageReader<KeyboardInput>, Res<ButtonInput<KeyCode>>),
    (focus, settings): (Res<Focus>, Res<Settings>),
    mut controls: ResMut<Controls>,
    (mut orders, mut steps): (MessageWriter<Order>, MessageWriter<Step>),
    mut modifiers: Local<(bool, bool)>,
) {
    let (mut command, mut shift) =
        std::mem::replace(&mut *modifiers, (keys.any_pressed(COMMAND), keys.any_pressed(SHIFT)));
    for event in events.read() {
        let (key, down) = (event.key_code, event.state.is_pressed());
        if COMMAND.contains(&key) || SHIFT.contains(&key) {
            *(if SHIFT.contains(&key) { &mut shift } else { &mut command }) = down;
            continue;
        }
        let is_bound = |action: &Action| settings.bindings.get(*action) == Binding::Key(key);
        // On an AZERTY keyboard, Ctrl and the letter Z run forward.
        if !down || !command || [Action::Forward, Action::Left, Action::Back, Action::Right].iter().any(is_bound) {
            continue;
        }
        let order = match (&event.logical_key, key) {
            (Key::Character(letter), _) if letter.eq_ignore_ascii_case("y") => Order::Redo,
            (Key::Character(letter), _) if letter.eq_ignore_ascii_case("z") => Order::Undo,
            (_, KeyCode::KeyY) => Order::Redo,
            (_, KeyCode::KeyZ) => Order::Undo,
            _ => continue,
        };
        Action::ALL.iter().filter(|action| is_bound(action)).for_each(|&action| controls.consume(action));
        let order = if shift { Order::Redo } else { order };
        match (focus.hears(Scope::Movement), focus.is_open(Panel::LAB)) {
            (true, true) => _ = steps.write(if matches!(order, Order::Undo) { Step::Back } else { Step::Forward }),
            (true, false) => _ = orders.write(order),
            (false, _) => {}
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
