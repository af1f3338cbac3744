//! Keys, buttons and pads: what they are bound to, and whether the game or a panel hears them.

mod actions;
mod bindings;
mod controls;
mod focus;
mod keystrokes;
mod layout;
mod motion;
mod pad;
mod pad_actions;
mod panel_keys;
mod prompts;
mod repeat;
mod wheel;

use bevy::prelude::*;

pub use self::{
    actions::{Action, Binding, Scope},
    bindings::{BindingError, Bindings},
    controls::{Controls, on},
    focus::{Focus, Panel, PanelKind, showing, unpaused},
    keystrokes::Keystrokes,
    motion::PointerMotion,
    pad::{Pad, PadBinding, PadBindings, PadButton, PadSystems, PadTuning},
    prompts::Prompts,
    repeat::Repeat,
};

#[cfg(test)]
pub use self::pad::{PadAxis, PadEvent};

pub fn plugin(app: &mut App) {
    app.init_resource::<Bindings>().add_plugins((
        controls::plugin,
        focus::plugin,
        panel_keys::plugin,
        pad::plugin,
        pad_actions::plugin,
        prompts::plugin,
    ));
}

pub fn window_plugin(app: &mut App) {
    app.add_plugins((pad::window_plugin, prompts::window_plugin));
}
