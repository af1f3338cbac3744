//! Which input reaches egui, and in which frame.

use bevy::prelude::*;
use bevy_egui::{
    EguiContext, EguiInput, EguiPreUpdateSet,
    egui::{self, Event, Key},
};

use crate::game::{
    input::{Binding, Focus, Pad, PanelKind},
    settings::Settings,
};

pub fn plugin(app: &mut App) {
    let systems = (drop_unwanted, prolong_taps_on_sliders).chain();
    app.add_systems(PreUpdate, systems.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass));
}

/// A grabbed cursor must not click what it happens to be over, nor the keys that move the player work a side panel.
fn drop_unwanted(
    mut input: Single<&mut EguiInput>,
    (focus, settings, pad): (Res<Focus>, Res<Settings>, Res<Pad>),
    mut were_up: Local<bool>,
) {
    let keys_move = !pad.is_in_use && !focus.typing && focus.covered_by() <= Some(PanelKind::Side);
    let is_bound = |key| settings.bindings.actions(Binding::Key(key)).next().is_some();
    let is_for_the_game = |key| match key {
        Key::Tab | Key::Space => true,
        Key::ArrowUp => is_bound(KeyCode::ArrowUp),
        Key::ArrowDown => is_bound(KeyCode::ArrowDown),
        Key::ArrowLeft => is_bound(KeyCode::ArrowLeft),
        Key::ArrowRight => is_bound(KeyCode::ArrowRight),
        _ => false,
    };
    input.events.retain(|event| match event {
        Event::Key { key, pressed: true, .. } => !(keys_move && is_for_the_game(*key)),
        Event::PointerButton { pressed: true, .. } | Event::PointerMoved(_) | Event::MouseWheel { .. } => {
            !focus.grabs_cursor()
        }
        // bevy_egui sends this in every frame, and after any event egui asks for the next frame at once.
        Event::ModifiersChanged(held) => !(std::mem::replace(&mut *were_up, held.is_none()) && held.is_none()),
        _ => true,
    });
}

/// A slider knows only drags, and egui sees none in a press and a release that share a frame. So what follows a press on
/// one waits for the next frame.
fn prolong_taps_on_sliders(egui: Single<(&mut EguiContext, &mut EguiInput)>, mut waiting: Local<Vec<Event>>) {
    let (mut context, mut input) = egui.into_inner();
    input.events.splice(..0, waiting.drain(..));
    let is_on_a_slider = |event: &Event| {
        let &Event::PointerButton { pos, pressed: true, .. } = event else { return false };
        context.get_mut().viewport(|viewport| {
            let mut widgets = viewport.prev_pass.widgets.layers().flat_map(|(_, widgets)| widgets);
            widgets.any(|widget| widget.sense == egui::Sense::drag() && widget.interact_rect.contains(pos))
        })
    };
    if let Some(press) = input.events.iter().position(is_on_a_slider) {
        *waiting = input.events.split_off(press + 1);
    }
}
