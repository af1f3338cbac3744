//! Keys and buttons: what they are bound to, and whether the game or a panel hears them.

mod actions;
mod bindings;
mod controls;
mod focus;
mod keystrokes;
mod panel_keys;
mod repeat;
mod wheel;

use bevy::prelude::*;

pub use self::{
    actions::{Action, Binding, Scope},
    bindings::{BindingError, Bindings},
    controls::{Controls, on},
    focus::{Focus, Panel, PanelKind, showing, unpaused},
    keystrokes::Keystrokes,
    repeat::Repeat,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Bindings>().add_plugins((controls::plugin, focus::plugin, panel_keys::plugin));
}
