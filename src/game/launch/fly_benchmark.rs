//! `bench --fly`: the game itself, flown along a fixed path and timed.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use bevy::{math::DVec3, prelude::*, time::TimeUpdateStrategy};
use parking_lot::Mutex;

use super::{
    assembly::{add_game, add_window_and_game, run, with_display},
    error::GameError,
    options::Launch,
};
use crate::{
    game::{
        app::GameSystems,
        player::OfPlayer,
        settings::Settings,
        world::{CurrentWorld, PhysicsBody, Streaming},
    },
    render::probe,
    voxel::{Level, WorldPos},
    world::Land,
};

const FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// Blocks a second.
const SPEED: f64 = 100.0;
/// The path keeps this many blocks above the ground: near enough for every level to be needed.
const CLEARANCE: f64 = 24.0;

pub struct FlightReport {
    pub frames: usize,
    pub frames_with_holes: usize,
    /// The game's own work in a frame, without the renderer's.
    pub main_thread_ms_p50: f64,
    pub main_thread_ms_p99: f64,
}

#[derive(Default)]
struct Log {
    milliseconds: Vec<f64>,
    holes: usize,
}

#[derive(Resource)]
struct Flight {
    /// The feet in each frame still to fly, last first.
    path: Vec<WorldPos>,
    /// The flight begins when the first view is complete.
    begun: bool,
    frame_began: Instant,
    next_frame: Instant,
    log: Arc<Mutex<Log>>,
}

/// Flies for `seconds` with a view of `view` blocks. It draws only on a GPU, and says so when it does not.
pub fn fly(land: Arc<Land>, view: f64, seconds: f64) -> Result<FlightReport, GameError> {
    let path = path(&land, (seconds / FRAME.as_secs_f64()).round().max(1.0) as usize);
    let launch = Launch { at: path.last().copied(), look: Some((90.0, -10.0)), fly: true, ..Launch::new(land) };
    let settings = Settings { view, vsync: false, ..default() };
    let windowed = match probe() {
        Ok(adapter) if adapter.software => Err(format!("{} is a software renderer", adapter.name)),
        Ok(_) => with_display().map_err(|_| "there is no display".into()),
        Err(_) => Err("there is no graphics adapter".into()),
    };
    let mut app = match windowed {
        Ok(mut app) => {
            add_window_and_game(&mut app, &launch, settings);
            app
        }
        Err(reason) => {
            eprintln!("Flying without drawing, because {reason}.");
            let mut app = App::new();
            add_game(app.add_plugins(bevy::app::ScheduleRunnerPlugin::default()), &launch, settings);
            app
        }
    };
    let log = Arc::<Mutex<Log>>::default();
    let now = Instant::now();
    app.insert_resource(Flight { path, begun: false, frame_began: now, next_frame: now, log: log.clone() })
        .insert_resource(TimeUpdateStrategy::ManualDuration(FRAME))
        .add_systems(First, begin_frame.before(bevy::time::TimeSystems))
        .add_systems(Update, steer.in_set(GameSystems::World))
        .add_systems(Last, end_frame);
    run(app)?;

    let Log { mut milliseconds, holes } = std::mem::take(&mut *log.lock());
    milliseconds.sort_by(f64::total_cmp);
    let last = milliseconds.len().checked_sub(1).ok_or(GameError::ClosedBeforeFlight)?;
    Ok(FlightReport {
        frames: milliseconds.len(),
        frames_with_holes: holes,
        main_thread_ms_p50: milliseconds[last / 2],
        main_thread_ms_p99: milliseconds[(last * 99).div_ceil(100)],
    })
}

/// A gently weaving line eastward from the spawn, over the hills. It is laid out beforehand so as not to be timed.
fn path(land: &Land, frames: usize) -> Vec<WorldPos> {
    let generator = land.generator();
    let mut at = generator.spawn().feet;
    let stride = SPEED * FRAME.as_secs_f64();
    let mut path: Vec<_> = (0..frames)
        .map(|frame| {
            let bearing = (frame as f64 / 400.0).sin() * 0.6;
            let top = generator.heights(at.voxel(Level::BLOCK).chunk(Level::BLOCK)).top;
            let climb = if top.is_finite() { ((top + CLEARANCE - at.0.y) / 30.0).clamp(-1.0, 1.0) } else { 0.0 };
            at.0 += DVec3::new(bearing.cos(), climb, bearing.sin()).normalize() * stride;
            at
        })
        .collect();
    path.reverse();
    path
}

fn begin_frame(mut flight: ResMut<Flight>) {
    std::thread::sleep(flight.next_frame.saturating_duration_since(Instant::now()));
    flight.frame_began = Instant::now();
    flight.next_frame = (flight.next_frame + FRAME).max(flight.frame_began);
}

fn steer(
    mut flight: ResMut<Flight>,
    mut body: OfPlayer<&mut PhysicsBody>,
    world: Res<CurrentWorld>,
    streaming: Res<Streaming>,
) {
    flight.begun |= streaming.view.is_some() && streaming.streamer.is_settled();
    body.no_clip = true;
    if flight.begun
        && let Some(feet) = flight.path.pop()
    {
        body.0 = body.moved_to(feet, Level::BLOCK, world.land().generator().recipe().block_size);
        // The body stays on the path; a speed only keeps the game from taking the flight for idleness.
        body.velocity = DVec3::X;
    }
}

fn end_frame(flight: Res<Flight>, streaming: Res<Streaming>, mut exit: MessageWriter<AppExit>) {
    if flight.begun {
        let mut log = flight.log.lock();
        log.milliseconds.push(flight.frame_began.elapsed().as_secs_f64() * 1e3);
        log.holes += usize::from(streaming.streamer.has_holes());
    }
    if flight.path.is_empty() {
        exit.write(AppExit::Success);
    }
}
