//! The keys that open and close panels, and the clicks that give the input back to the game.

use bevy::prelude::*;

use super::{
    actions::Action,
    controls::Controls,
    focus::{Focus, Panel, PanelKind},
    pad::Pad,
};
use crate::game::app::GameSystems;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (follow_clicks, open_panels).chain().in_set(GameSystems::Focus));
}

fn follow_clicks(
    mut focus: ResMut<Focus>,
    buttons: Res<ButtonInput<MouseButton>>,
    controls: Res<Controls>,
    pad: Res<Pad>,
) {
    focus.away &= !(focus.window_focused && pad.is_touched());
    let clicked = buttons.any_just_pressed([MouseButton::Left, MouseButton::Right, MouseButton::Middle]);
    if clicked || controls.pressed(Action::Forward) {
        focus.window_focused = true;
        focus.away = false;
    }
    let began = controls.pressed(Action::Look) && !focus.pointer_on_panel;
    focus.looking =
        (focus.looking || began) && controls.held(Action::Look) && focus.covered_by() == Some(PanelKind::Side);
}

fn open_panels(mut focus: ResMut<Focus>, controls: Res<Controls>) {
    if controls.pressed(Action::Menu) {
        match focus.top() {
            Some(Panel::TITLE) => {}
            Some(panel) => focus.close(panel),
            None => focus.open(Panel::PAUSE),
        }
    }
    if controls.pressed(Action::Inventory) && focus.top() == Some(Panel::CHEST) {
        return focus.close(Panel::CHEST);
    }
    for (action, panel) in [
        (Action::Lab, Panel::LAB),
        (Action::Inventory, Panel::INVENTORY),
        (Action::Map, Panel::MAP),
        (Action::Photo, Panel::PHOTO),
        (Action::Actions, Panel::ACTIONS),
        (Action::Way, Panel::WAY),
    ] {
        if controls.pressed(action) && focus.top() == Some(panel) {
            focus.close(panel);
        } else if controls.pressed(action) && focus.covered_by() <= Some(PanelKind::Side) {
            focus.open(panel);
        }
    }
}
