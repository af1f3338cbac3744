//! Adding Bevy's plugins and the game's to an app, with or without a window, and running it.

use std::{
    panic::{self, AssertUnwindSafe},
    time::Duration,
};

use bevy::{log::LogPlugin, prelude::*, render::RenderPlugin, winit::WinitPlugin};

use super::{error::GameError, log_file::log_layer, lost_device, options::Launch, shutdown};
use crate::game::{
    app::{self, Toasts, keep_to_main_thread},
    building,
    input::{self, Focus, Panel},
    interface,
    lab::{self, Lab},
    life::{self, Fauna},
    player::{self, Hotbar, KnownPlaces, spawn_player},
    session::{self, OpenWorld, WorldLoading},
    settings::{self, Settings},
    view::{self, game_window},
    world::{self, TimeOfDay},
};

/// An app that is connected to the display and has nothing else yet.
pub fn with_display() -> Result<App, GameError> {
    let mut app = App::new();
    // Bevy panics if there is no display, and winit can connect only once, so there is no way to check beforehand.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let connected = panic::catch_unwind(AssertUnwindSafe(|| _ = app.add_plugins(WinitPlugin::default())));
    panic::set_hook(usual_hook);
    connected.map(|()| app).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map_or("", String::as_str);
        if cause.contains("Library") || cause.contains("could not be loaded") {
            GameError::MissingLibrary { cause: cause.into() }
        } else {
            GameError::NoDisplay
        }
    })
}

pub fn add_window_and_game(app: &mut App, launch: &Launch, settings: Settings) {
    add_game(app, launch, settings);

    // There is no pipelined rendering: it would show input and edits a frame later.
    app.add_plugins((
        LogPlugin { level: bevy::log::Level::WARN, filter: LOG_FILTER.into(), custom_layer: log_layer, ..default() },
        TransformPlugin,
        // The close button leaves through `session/leaving.rs`, which can stay if the world cannot be saved.
        WindowPlugin { primary_window: Some(game_window(launch.size)), close_when_requested: false, ..default() },
        bevy::a11y::AccessibilityPlugin,
        AssetPlugin::default(),
        RenderPlugin { render_creation: lost_device::new_device(), ..default() },
        ImagePlugin::default(),
        bevy::mesh::MeshPlugin,
        bevy::camera::CameraPlugin,
        bevy::core_pipeline::CorePipelinePlugin,
        shutdown::plugin,
    ));
    app.add_plugins((interface::window_plugin, view::window_plugin, lab::window_plugin, building::window_plugin));
    app.add_plugins((input::window_plugin, life::window_plugin, lost_device::plugin));
    if launch.size.is_none() {
        app.add_plugins(view::fit_to_screen);
    }
}

/// These warn of things that a player can do nothing about, or that the game says in its own words.
const LOG_FILTER: &str = "wgpu=error,naga=error,winit=error,bevy_render=error,bevy_winit=error";

/// Adds all of the game that needs no window.
pub fn add_game(app: &mut App, launch: &Launch, settings: Settings) {
    app.add_plugins((
        // The cores belong to the streamer's pool. Each of Bevy's gets its minimum of one thread.
        TaskPoolPlugin { task_pool_options: TaskPoolOptions::with_num_threads(1) },
        bevy::diagnostic::FrameCountPlugin,
        bevy::time::TimePlugin,
        bevy::input::InputPlugin,
    ));
    let current = launch.join();
    let simulation = current.simulation().clone();
    let start = simulation.snapshot();
    let player = start.player(current.player());
    app.insert_resource(Time::<Virtual>::from_max_delta(Duration::from_millis(500)))
        .insert_resource(settings.in_range())
        .insert_resource(TimeOfDay(start.clock))
        .insert_resource(KnownPlaces((*player.places).clone()))
        .insert_resource(Fauna::of(&current))
        .insert_resource(current)
        .add_plugins((app::plugin, input::plugin, settings::plugin, world::plugin, player::plugin))
        .add_plugins((view::plugin, building::plugin, life::plugin, session::plugin, lab::plugin));
    let world = app.world_mut();
    world.resource_mut::<WorldLoading>().extra_packs.clone_from(&launch.extra_packs);
    spawn_player(world, player.pose.into(), Hotbar((*player.inventory).clone()));
    world.resource_mut::<OpenWorld>().way = player.way.clone();
    if let Err(error) = world.resource_mut::<OpenWorld>().begin(&simulation) {
        world.resource_mut::<Toasts>().error(format!("This world will not be saved: {error}"));
    }
    if let Some(file) = &launch.recipe_file {
        world.resource_mut::<Lab>().set_file(file);
    }
    if launch.title {
        world.resource_mut::<Focus>().open(Panel::TITLE);
    }
}

pub fn run(mut app: App) -> Result<(), GameError> {
    keep_to_main_thread(&mut app);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(GameError::EngineStopped),
    }
}
