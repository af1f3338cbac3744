//! What to call the key or button of an action, on the keyboard or the pad that is in use.

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
    window::WindowFocused,
};

use super::{
    actions::{Action, Binding},
    bindings::Bindings,
    layout::{self, Layout},
    pad::{Pad, PadBindings, PadTuning},
};
use crate::game::app::GameSystems;

pub fn plugin(app: &mut App) {
    app.init_resource::<Prompts>().add_systems(Update, (learn_keys, rename).chain().in_set(GameSystems::Input));
}

pub fn window_plugin(app: &mut App) {
    // The layout may have been changed in another window.
    app.add_systems(Update, ask_for_layout.run_if(on_message::<WindowFocused>).before(GameSystems::Input));
}

#[derive(Resource, Default)]
pub struct Prompts {
    layout: Layout,
    /// By action.
    names: Vec<String>,
    /// Whether the names are a pad's.
    pub are_for_pad: bool,
}

impl Prompts {
    pub fn of(&self, action: Action) -> &str {
        self.names.get(action as usize).map_or("", String::as_str)
    }

    /// As the player's keyboard has it. A shortcut goes by its letter, wherever that is.
    pub fn of_binding(&self, binding: Binding) -> String {
        let Binding::Key(key) = binding else { return binding.to_string() };
        self.layout.sign(key).map_or_else(|| binding.to_string(), String::from)
    }
}

fn ask_for_layout(mut prompts: ResMut<Prompts>) {
    layout::ask_system().into_iter().for_each(|sign_of| prompts.layout.learn_all(sign_of));
}

fn learn_keys(mut prompts: ResMut<Prompts>, mut events: MessageReader<KeyboardInput>, keys: Res<ButtonInput<KeyCode>>) {
    use KeyCode::*;
    let is_down = |key| keys.pressed(key) || keys.just_released(key);
    let is_shifted = [ShiftLeft, ShiftRight, AltLeft, AltRight].into_iter().any(is_down);
    for event in events.read().filter(|event| event.state.is_pressed() && !is_shifted) {
        if let Key::Character(text) = &event.logical_key
            && let Ok(sign) = text.parse()
            && prompts.layout.sign(event.key_code).is_none()
        {
            prompts.layout.learn(event.key_code, sign);
        }
    }
}

fn rename(
    mut prompts: ResMut<Prompts>,
    (bindings, pad_bindings): (Res<Bindings>, Res<PadBindings>),
    (pad, tuning): (Res<Pad>, Res<PadTuning>),
) {
    let is_stale = prompts.is_changed() || bindings.is_changed() || pad_bindings.is_changed() || tuning.is_changed();
    if !is_stale && prompts.are_for_pad == pad.is_in_use {
        return;
    }
    let [walking, looking] = if tuning.swap_sticks { ["R stick", "L stick"] } else { ["L stick", "R stick"] };
    let on_pad = |action: Action| pad_bindings.get(action).map(|binding| binding.name(pad.has_shapes));
    let on_keys = |action| (!bindings.has_given_way(action)).then(|| prompts.of_binding(bindings.get(action)));
    let own = |action| if pad.is_in_use { on_pad(action) } else { on_keys(action) };
    let name = |&action: &Action| match own(action) {
        Some(name) => name,
        None if pad.is_in_use && action.walks() => walking.into(),
        None if pad.is_in_use && action == Action::Look => looking.into(),
        // It is in the list of all actions.
        None => own(Action::Actions).unwrap_or("Menu".into()) + "…",
    };
    let names = Action::ALL.iter().map(name).collect();
    (prompts.names, prompts.are_for_pad) = (names, pad.is_in_use);
}
