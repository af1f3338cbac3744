//! The game: Bevy plugins that move data between the ECS and the engine-free core.
//!
//! `rules` is all that runs without a window, and `presentation` is the rest. A new part of the game is a file with a
//! `plugin` function, a line in one of the two, and systems in the sets below.

mod actions;
mod aim;
mod app;
mod backdrop;
mod chunks;
mod clock;
mod controls;
mod curtain;
mod errand;
mod flight;
mod focus;
mod hands;
mod hotbar;
mod interface;
mod lab;
mod particles;
mod player;
pub mod render;
mod saving;
mod scale;
mod scene;
mod screenshot;
mod senses;
mod settings;
mod surroundings;
#[cfg(test)]
mod tests;
mod toasts;
mod tools;
mod travel;
mod window;
mod workshop;
mod world;

pub use app::{Launch, play};
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
pub use flight::fly;

/// The steps of a frame, in the order in which they run in `Update`.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum GameSystems {
    /// Fills `Controls` from the devices.
    Input,
    /// Opens and closes panels.
    Focus,
    /// Swaps the world, and lets its time pass.
    World,
    Move,
    /// Shrinks or grows the player, and fixes the `Viewpoint`.
    Resize,
    /// Finds the aimed voxel and the held block.
    Aim,
    /// Building tools, which may `consume` a button before the bare hands see it.
    Tools,
    /// Bare hands.
    Edit,
    /// The workshop makes the changes that the tools and the hands have asked for.
    Work,
    /// Turns the streamer's updates into chunk entities, this frame's edits included.
    Stream,
    /// Describes the frame to the renderer. It empties the `Scene`'s lines and cubes.
    Scene,
    /// Adds lines and cubes to the `Scene`.
    Decorate,
}

/// The layers of the interface, in the order in which they run in `EguiPrimaryContextPass`.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum InterfaceSystems {
    /// Panels at the window's edges, shown through `Stage::dock`.
    Docks,
    /// Not run while the interface is hidden or a menu is open.
    Hud,
    Menus,
}

/// Needs a `CurrentWorld` and a `Player`.
fn rules(app: &mut App) {
    use GameSystems::*;
    app.configure_sets(
        Update,
        (Input, Focus, World, Move, Resize, Aim, Tools, Edit, Work, Stream, Scene, Decorate).chain(),
    );
    app.add_plugins((settings::plugin, actions::plugin, controls::plugin, focus::plugin, toasts::plugin));
    app.add_plugins((world::plugin, clock::plugin, player::plugin, scale::plugin, chunks::plugin));
    app.add_plugins((saving::plugin, travel::plugin, backdrop::plugin, curtain::plugin));
    app.add_plugins((hotbar::plugin, aim::plugin, hands::plugin, particles::plugin, scene::plugin, senses::plugin));
    app.add_plugins(lab::plugin);
    app.add_plugins((workshop::plugin, tools::plugin));
}

fn presentation(app: &mut App) {
    use InterfaceSystems::*;
    app.configure_sets(EguiPrimaryContextPass, (Docks, Hud, Menus).chain());
    app.add_plugins((interface::plugin, render::plugin, window::plugin, screenshot::plugin));
    app.add_plugins(lab::panel_plugin);
    app.add_plugins(tools::interface);
}
