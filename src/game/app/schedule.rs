//! The order of a frame.

use bevy::{ecs::schedule::SingleThreadedExecutor, prelude::*};

pub fn plugin(app: &mut App) {
    use GameSystems::*;
    app.configure_sets(
        Update,
        (Settings, Input, Focus, World, Move, Physics, Resize, Aim, Tools, Hands, Edit, Stream, Scene, Decorate)
            .chain(),
    );
}

/// The steps of a frame, in the order in which they run in `Update`.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GameSystems {
    /// Brings changed settings into range, and hands them on.
    Settings,
    /// Fills `Controls` from the devices.
    Input,
    /// Opens and closes panels.
    Focus,
    /// Swaps the world, and lets its time pass.
    World,
    /// Turns the controls into what the player's body is to do.
    Move,
    /// Moves every body.
    Physics,
    /// Shrinks or grows the player, and fixes the `Viewpoint`.
    Resize,
    /// Finds the aimed voxel and the held block.
    Aim,
    /// Building tools, which may `consume` a button before the bare hands see it.
    Tools,
    /// Breaks, places and picks single blocks.
    Hands,
    /// Makes the edits that the tools and the hands have queued.
    Edit,
    /// Turns the streamer's updates into chunk entities, this frame's edits included.
    Stream,
    /// Describes the frame to the renderer. It empties the scene's lines and cubes.
    Scene,
    /// Adds lines and cubes to the scene.
    Decorate,
}

/// The layers of the interface, in the order in which they run in `EguiPrimaryContextPass`.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum InterfaceSystems {
    /// Panels at the window's edges, shown through `DockArea::dock`.
    Docks,
    /// Not run while the interface is hidden or a menu is open.
    Hud,
    Menus,
}

/// Runs every system on the main thread. They are all short, and handing one to another thread would have the frame
/// wait behind chunk jobs for a core.
pub fn keep_to_main_thread(app: &mut App) {
    for sub_app in app.sub_apps_mut().iter_mut() {
        if let Some(mut schedules) = sub_app.world_mut().get_resource_mut::<Schedules>() {
            for (_, schedule) in schedules.iter_mut() {
                _ = schedule.set_executor(SingleThreadedExecutor::new());
            }
        }
    }
}
