//! Putting the engine together, starting it, and saying why if that fails.

use std::{
    panic::{self, AssertUnwindSafe},
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use bevy::{
    ecs::schedule::SingleThreadedExecutor,
    log::LogPlugin,
    prelude::*,
    render::{RenderPlugin, settings::WgpuSettings},
    winit::WinitPlugin,
};

use super::{
    curtain::Curtain,
    focus::{Focus, Panel},
    player::Player,
    render::{self, AdapterFacts},
    saving::{OpenWorld, Visit},
    settings::{Settings, SettingsFile},
    toasts::Toasts,
    window,
    world::CurrentWorld,
};
use crate::{
    voxel::{Level, WorldPos},
    world::{Land, SaveReport, SavedWorld},
};

/// How a game starts. What is left out comes from the world and the settings.
pub struct Launch {
    pub land: Arc<Land>,
    /// The saved world whose land that is.
    pub world: Option<Arc<SavedWorld>>,
    /// The file that its recipe was read from, for the lab to follow and to save to.
    pub recipe_file: Option<PathBuf>,
    /// Whether to begin at the title screen, which soon brings a land of its own.
    pub title: bool,
    /// Where the feet are.
    pub at: Option<WorldPos>,
    /// Yaw and pitch, in degrees.
    pub look: Option<(f64, f64)>,
    pub fly: bool,
    /// The view distance, in blocks.
    pub view: Option<f64>,
    /// The window's size, in logical pixels.
    pub size: Option<(u32, u32)>,
}

impl Launch {
    pub fn new(land: Arc<Land>) -> Self {
        Self {
            land,
            world: None,
            recipe_file: None,
            title: false,
            at: None,
            look: None,
            fly: false,
            view: None,
            size: None,
        }
    }

    fn visit(&self) -> Visit {
        let generator = self.land.generator();
        let at = self.at.or(self.title.then(WorldPos::default));
        let placed = at.map(|at| Player::at(at, Level::BLOCK, generator));
        let mut visit = match (self.world.as_deref().and_then(Visit::resumed), placed) {
            (Some(visit), Some(player)) => Visit { player, ..visit },
            (Some(visit), None) => visit,
            (None, placed) => Visit::first(placed.unwrap_or_else(|| Player::spawned(generator))),
        };
        if let Some((yaw, pitch)) = self.look {
            visit.player.face(yaw, pitch);
        }
        let body = &mut visit.player.body;
        (body.flying, body.no_clip) = (body.flying || self.fly || self.title, body.no_clip || self.title);
        visit
    }
}

/// Opens the window, and returns when the game is over and its world is saved.
pub fn play(launch: Launch) -> Result<(), String> {
    let mut app = with_display()?;
    let adapter = render::probe()?;
    // This makes a new world, now that the game is sure to start.
    launch.world.as_ref().map_or(Ok(()), |world| world.save())?;
    let (usual, mut report) = (Settings::for_adapter(&adapter), SaveReport::default());
    let (settings, problems) = load_settings(&mut app, &usual, launch.view);
    let ended = report_panics(|| {
        let is_automatic = (settings.effects, settings.detail) == (usual.effects, usual.detail);
        add_window_and_game(&mut app, &launch, settings.clone());
        drop(launch);
        report = app.world().resource::<OpenWorld>().report().clone();
        if adapter.software && is_automatic {
            tell_of_software_renderer(&mut app, &adapter, settings.view);
        }
        for problem in problems {
            eprintln!("warning: {problem}");
            app.world_mut().resource_mut::<Toasts>().error(problem);
        }
        run(app)
    });
    report.failure().map_or(ended, |failure| Err(format!("{failure}. The world is as it was at its last save")))
}

/// Gives the settings to start with, and what was wrong with their file.
fn load_settings(app: &mut App, usual: &Settings, view: Option<f64>) -> (Settings, Vec<String>) {
    match SettingsFile::usual_path() {
        Ok(path) => {
            let (file, settings, problems) = SettingsFile::load(path, usual.clone(), view);
            app.insert_resource(file);
            (settings, problems)
        }
        Err(problem) => (Settings { view: view.unwrap_or(usual.view), ..usual.clone() }, vec![problem]),
    }
}

/// An app that is connected to the display and has nothing else yet.
pub(super) fn with_display() -> Result<App, String> {
    let mut app = App::new();
    // Bevy panics if there is no display, and winit allows no trial connection beforehand.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let connected = panic::catch_unwind(AssertUnwindSafe(|| _ = app.add_plugins(WinitPlugin::default())));
    panic::set_hook(usual_hook);
    connected.map(|()| app).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map_or("", String::as_str);
        if cause.contains("Library") || cause.contains("could not be loaded") {
            format!("cannot open a window, because a system library is missing; `scripts/play` installs it ({cause})")
        } else {
            "cannot open a window: there is no display. Start Orogen from a desktop session, or set DISPLAY or \
             WAYLAND_DISPLAY to one that is running. `orogen shot` and `orogen map` draw pictures without a display"
                .into()
        }
    })
}

pub(super) fn add_window_and_game(app: &mut App, launch: &Launch, settings: Settings) {
    add_game(app, launch, settings);
    // The usual hint takes GPU memory 128 MiB or more at a time, and all our quads are a fifth of that.
    let frugal = WgpuSettings { memory_hints: wgpu::MemoryHints::MemoryUsage, ..default() };
    // There is no pipelined rendering: it would show input and edits a frame later.
    app.add_plugins((
        LogPlugin { level: bevy::log::Level::WARN, filter: LOG_FILTER.into(), ..default() },
        TransformPlugin,
        // The close button leaves through `travel`, which can stay if the world cannot be saved.
        WindowPlugin { primary_window: Some(window::describe(launch.size)), close_when_requested: false, ..default() },
        bevy::a11y::AccessibilityPlugin,
        AssetPlugin::default(),
        RenderPlugin { render_creation: frugal.into(), ..default() },
        ImagePlugin::default(),
        bevy::mesh::MeshPlugin,
        bevy::camera::CameraPlugin,
        bevy::core_pipeline::CorePipelinePlugin,
        exit_on_signal,
        super::presentation,
    ));
}

/// These warn of things that a player can do nothing about, or that the game says in its own words.
const LOG_FILTER: &str = "wgpu=error,naga=error,winit=error,bevy_render=error,bevy_winit=error";

/// Adds all of the game that needs no window.
pub(super) fn add_game(app: &mut App, launch: &Launch, settings: Settings) {
    app.add_plugins((
        // The cores belong to the streamer's pool. Each of Bevy's gets its minimum of one thread.
        TaskPoolPlugin { task_pool_options: TaskPoolOptions::with_num_threads(1) },
        bevy::diagnostic::FrameCountPlugin,
        bevy::time::TimePlugin,
        bevy::input::InputPlugin,
    ));
    let Visit { player, hotbar, day } = launch.visit();
    app.insert_resource(Time::<Virtual>::from_max_delta(Duration::from_millis(500)))
        .insert_resource(settings.in_range())
        .insert_resource(player)
        .insert_resource(hotbar)
        .insert_resource(day)
        .insert_resource(CurrentWorld::new(launch.land.clone()))
        .add_plugins(super::rules);
    let world = app.world_mut();
    if let Some(Err(error)) = launch.world.clone().map(|saved| world.resource_mut::<OpenWorld>().begin(saved)) {
        world.resource_mut::<Toasts>().error(format!("This world will not be saved: {error}"));
    }
    if let Some(file) = &launch.recipe_file {
        world.resource_mut::<super::lab::Lab>().set_file(file);
    }
    if launch.title {
        world.resource_mut::<Focus>().open(Panel::TITLE);
    }
}

/// Runs every system on the main thread. They are all short, and handing one to another thread would have the frame
/// wait behind chunk jobs for a core.
pub(super) fn keep_to_main_thread(app: &mut App) {
    for sub_app in app.sub_apps_mut().iter_mut() {
        if let Some(mut schedules) = sub_app.world_mut().get_resource_mut::<Schedules>() {
            schedules.iter_mut().for_each(|(_, schedule)| _ = schedule.set_executor(SingleThreadedExecutor::new()));
        }
    }
}

pub(super) fn run(mut app: App) -> Result<(), String> {
    keep_to_main_thread(&mut app);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => {
            Err("the game stopped after the error above. If it is about graphics, update the graphics driver".into())
        }
    }
}

fn report_panics(game: impl FnOnce() -> Result<(), String>) -> Result<(), String> {
    panic::catch_unwind(AssertUnwindSafe(game)).unwrap_or_else(|_| {
        Err("the game stopped after the fault above. Unless that names a missing library or driver, it is a bug in \
             Orogen: please report it, with that text"
            .into())
    })
}

fn tell_of_software_renderer(app: &mut App, adapter: &AdapterFacts, view: f64) {
    eprintln!(
        "No GPU was found, so Orogen is using the software renderer {}. To stay playable it chose low quality, \
         less detail and a view of {view} blocks.",
        adapter.name
    );
    say_once_in_a_world(app, "No GPU found: using a software renderer, at low settings");
}

/// Said at the start, a toast would run out behind the title screen's loading, or the world's.
pub(super) fn say_once_in_a_world(app: &mut App, text: &'static str) {
    let say = move |mut toasts: ResMut<Toasts>, focus: Res<Focus>, curtain: Res<Curtain>, mut is_said: Local<bool>| {
        if !*is_said && !focus.is_open(Panel::TITLE) && curtain.opacity == 0.0 {
            toasts.say(text);
            *is_said = true;
        }
    };
    app.add_systems(PostUpdate, say);
}

/// Makes Ctrl-C and SIGTERM leave through `AppExit`, like every other way out. A second one does not wait.
fn exit_on_signal(app: &mut App) {
    static SIGNALLED: AtomicBool = AtomicBool::new(false);
    let handled = ctrlc::set_handler(|| {
        if SIGNALLED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    });
    if let Err(error) = handled {
        warn!("Ctrl-C will stop the game abruptly: {error}");
    }
    app.add_systems(First, |mut exit: MessageWriter<AppExit>| {
        if SIGNALLED.load(Ordering::Relaxed) {
            exit.write(AppExit::Success);
        }
    });
}
