//! Starting the game in a window, and saying why if that fails.

use std::panic::{self, AssertUnwindSafe};

use bevy::prelude::*;

use super::{
    assembly::{add_window_and_game, run, with_display},
    error::GameError,
    log_file::{note, start_log},
    options::Launch,
};
use crate::{
    game::{
        app::Toasts,
        input::{Focus, Panel},
        session::{Drafts, OpenWorld},
        settings::{Settings, SettingsFile},
        view::{LoadingFade, choose_first_preset},
    },
    render::{AdapterFacts, probe},
    simulation::SaveReport,
    text::printable,
    world::Library,
};

/// Opens the window, and returns when the game is over and its world is saved.
pub fn play(launch: Launch) -> Result<(), GameError> {
    start_log();
    play_logged(launch).inspect_err(|error| note(format_args!("error: {error}")))
}

fn play_logged(launch: Launch) -> Result<(), GameError> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    super::driver_memory::give_back_on_a_timer();
    let mut app = with_display()?;
    let adapter = probe()?;
    note(format_args!("Graphics: {}", adapter.description));
    // This makes a new world, now that the game is sure to start.
    launch.world.as_ref().map_or(Ok(()), |world| world.save()).map_err(GameError::FirstSave)?;
    let usual = Settings::for_adapter(&adapter);
    let mut report = SaveReport::default();
    let (settings, problems) = load_settings(&mut app, &usual, launch.view);
    let ended = report_panics(|| {
        let is_automatic = (settings.effects, settings.detail) == (usual.effects, usual.detail);
        add_window_and_game(&mut app, &launch, settings.clone());
        for missing in launch.world.iter().flat_map(|world| &world.warnings().missing) {
            app.world_mut().resource_mut::<Toasts>().error(missing.to_string());
        }
        drop(launch);
        report = app.world().resource::<OpenWorld>().report().clone();
        if adapter.software && is_automatic {
            tell_of_software_renderer(&mut app, &adapter, settings.view);
        }
        // A software renderer has the lowest preset anyway.
        if !adapter.software && app.world().get_resource::<SettingsFile>().is_some_and(SettingsFile::is_missing) {
            app.add_plugins(choose_first_preset);
        }
        keep_drafts(&mut app);
        for problem in problems {
            eprintln!("warning: {}", printable(&problem, &['\n']));
            app.world_mut().resource_mut::<Toasts>().error(problem);
        }
        run(app)
    });
    report.failure().map_or(ended, |failure| Err(GameError::LastSave(failure)))
}

/// The title screen offers the drafts that earlier games left. A game that starts in a world says that there are some.
fn keep_drafts(app: &mut App) {
    let Ok(drafts) = Library::of_player().map(|library| library.drafts()) else { return };
    let is_at_title = app.world().resource::<Focus>().is_open(Panel::TITLE);
    if !is_at_title && drafts.names().iter().any(|name| !drafts.is_open(name)) {
        say_once_in_a_world(app, "An earlier game left a world unsaved. The title screen offers it");
    }
    app.insert_resource(Drafts(Some(drafts)));
}

/// Gives the settings to start with, and what was wrong with their file.
fn load_settings(app: &mut App, usual: &Settings, view: Option<f64>) -> (Settings, Vec<String>) {
    match SettingsFile::usual_path() {
        Ok(path) => {
            let (file, settings, problems) = SettingsFile::load(path, usual.clone(), view);
            app.insert_resource(file);
            (settings, problems)
        }
        Err(problem) => (Settings { view: view.unwrap_or(usual.view), ..usual.clone() }, vec![problem.to_string()]),
    }
}

fn report_panics(game: impl FnOnce() -> Result<(), GameError>) -> Result<(), GameError> {
    panic::catch_unwind(AssertUnwindSafe(game)).unwrap_or(Err(GameError::Panicked))
}

fn tell_of_software_renderer(app: &mut App, adapter: &AdapterFacts, view: f64) {
    eprintln!(
        "No GPU was found, so Orogen is using the software renderer {}. To stay playable it chose low quality, \
         less detail and a view of {view} blocks.",
        adapter.name
    );
    say_once_in_a_world(app, "No GPU found: using a software renderer, at low settings");
}

/// Holds a toast back until a world is on show. At the start, it would expire behind the title or the loading screen.
pub fn say_once_in_a_world(app: &mut App, text: &'static str) {
    let say = move |mut toasts: ResMut<Toasts>, focus: Res<Focus>, fade: Res<LoadingFade>, mut is_said: Local<bool>| {
        if !*is_said && !focus.is_open(Panel::TITLE) && fade.opacity == 0.0 {
            toasts.say(text);
            *is_said = true;
        }
    };
    app.add_systems(PostUpdate, say);
}
