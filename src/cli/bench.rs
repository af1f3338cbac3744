//! `orogen bench`: times the game's own pipeline, from a cold start.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use serde_json::{Value, json};

use super::{
    CommandError,
    args::{ThreadArgs, WorldArgs},
    footing::on_ground,
    output::print,
    values::{flight_time, level, view},
};
use crate::{
    exchange::{Map, MapArea, MapLayer},
    physics::Body,
    recipe::Recipe,
    stream::{Streamer, View},
    terrain::Generator,
    voxel::{Level, direction},
    world::Land,
};

/// How often the streamer is updated while its workers are busy. It is also the precision of the times.
const TICK: Duration = Duration::from_millis(4);

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen bench --view 8192 --rebuild --fly 60 --json")]
pub struct Args {
    #[command(flatten)]
    world: WorldArgs,
    #[command(flatten)]
    threads: ThreadArgs,
    /// How far to see, from 32 to 131072 blocks
    #[arg(long, value_name = "BLOCKS", default_value_t = View::DISTANCE, value_parser = view)]
    view: f64,
    /// The finest level in the view, from -12 to 12
    #[arg(long, value_name = "L", default_value = "0", value_parser = level, allow_hyphen_values = true)]
    level: Level,
    /// Then change a height parameter, and time the rebuilding of the view and a 512 x 512 map
    #[arg(long)]
    rebuild: bool,
    /// Then fly the game along a fixed path at 100 blocks a second, and time its frames
    #[arg(long, value_name = "SECONDS", value_parser = flight_time)]
    fly: Option<f64>,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    #[cfg(feature = "game")]
    #[command(flatten)]
    drawing: super::draw_bench::DrawArgs,
}

type Figures = Vec<(&'static str, Value)>;

pub fn run(args: Args) -> Result<(), CommandError> {
    #[cfg(not(feature = "game"))]
    if args.fly.is_some() {
        return Err(CommandError::NoGameToFly);
    }
    let crate::world::WorldSnapshot { land: opened, lands, .. } = args.world.snapshot()?;
    let recipe = opened.generator().recipe().clone();
    let spawn = opened.generator().spawn();
    let feet = if spawn.flying { spawn.feet } else { on_ground(&opened, spawn.feet, spawn.yaw, args.level) };
    let view = View {
        finest: args.level,
        forward: direction(spawn.yaw, 0.0),
        distance: args.view,
        ..View::from(Body::new(feet, args.level, recipe.block_size).eye())
    };
    #[cfg(feature = "game")]
    if let Some(frames) = args.drawing.draw {
        use crate::render::Scene;
        let start = Scene { yaw: spawn.yaw, ..Scene::in_land(&opened, view.eye, args.level, args.view) };
        return print_figures(super::draw_bench::figures(&args.drawing, frames, &opened, &start)?, args.json);
    }
    // Finding the spawn has warmed the generator's caches, so they are emptied, and each timing gets a new one.
    opened.generator().forget();
    let cold_land = |recipe: &Recipe| {
        let generator = Generator::with_content(recipe, opened.generator().seed(), opened.content())?;
        Ok::<_, CommandError>(Arc::new(Land::new(Arc::new(generator), opened.edits().clone())))
    };

    let start = Instant::now();
    let mut streamer = Streamer::new(cold_land(&recipe)?, args.threads.count());
    let [near, all] = time(&mut streamer, &view, start, Streamer::is_near_ready)?;
    let stats = streamer.stats();
    let mut figures: Figures = vec![
        ("seconds_to_near", json!(near)),
        ("seconds_to_horizon", json!(all)),
        ("chunks", json!(stats.chunks)),
        ("quads", json!(stats.quads)),
        ("gpu_bytes", json!(stats.gpu_bytes)),
        ("feet", json!(feet.voxel(Level::BLOCK).coordinates())),
    ];
    let start = Instant::now();
    let globes =
        args.threads.pool()?.install(|| crate::stream::Miniatures::finished(streamer.land(), &lands, &view)).len();
    if globes > 0 {
        figures.extend([("globes", json!(globes)), ("seconds_to_miniatures", json!(start.elapsed().as_secs_f64()))]);
    }
    if args.rebuild {
        let start = Instant::now();
        streamer.set_land(cold_land(&raised(recipe))?);
        let [coarse, all] = time(&mut streamer, &view, start, Streamer::is_covered)?;
        figures.extend([("seconds_to_rebuild_coarse", json!(coarse)), ("seconds_to_rebuild", json!(all))]);
        figures.push((
            "seconds_to_map",
            json!(time_map(&*cold_land(opened.generator().recipe())?, &view, &args.threads.pool()?)),
        ));
    }
    drop(streamer);
    #[cfg(feature = "game")]
    if let Some(seconds) = args.fly {
        let flight = crate::game::fly(cold_land(opened.generator().recipe())?, args.view, seconds)?;
        figures.extend([
            ("main_thread_ms_p50", json!(flight.main_thread_ms_p50)),
            ("main_thread_ms_p99", json!(flight.main_thread_ms_p99)),
            ("frames", json!(flight.frames)),
            ("frames_with_holes", json!(flight.frames_with_holes)),
        ]);
    }
    figures.push(("peak_rss_bytes", json!(peak_rss())));
    print_figures(figures, args.json)
}

fn print_figures(figures: Figures, as_json: bool) -> Result<(), CommandError> {
    if as_json {
        return print(&figures.into_iter().collect::<Value>().to_string());
    }
    let line = |name: &str, value: &dyn std::fmt::Display| print(&format!("{:<27}{value}", name.replace('_', " ")));
    figures.iter().try_for_each(|(name, value)| match value {
        Value::String(text) => line(name, text),
        Value::Object(parts) => parts.iter().try_for_each(|(part, value)| line(&format!("{name} {part}"), value)),
        number => line(name, number),
    })
}

/// Streams until all is built. Returns the seconds from `start` until `milestone` first held, and until the end.
fn time(
    streamer: &mut Streamer,
    view: &View,
    start: Instant,
    milestone: fn(&Streamer) -> bool,
) -> Result<[f64; 2], CommandError> {
    let mut reached = None;
    loop {
        streamer.update(view);
        let seconds = start.elapsed().as_micros() as f64 / 1e6;
        reached = reached.or_else(|| milestone(streamer).then_some(seconds));
        match streamer.stats().failed_jobs {
            0 if streamer.is_settled() => return Ok([reached.unwrap_or(seconds), seconds]),
            0 => streamer.wait(TICK),
            _ => return Err(CommandError::ChunkFailed),
        }
    }
}

/// The seconds that a 512 × 512 colour map of the blocks around the eye takes.
fn time_map(land: &Land, view: &View, pool: &rayon::ThreadPool) -> f64 {
    let area = MapArea::around([view.eye.0.x, view.eye.0.z], (512, 512), Level::BLOCK);
    let start = Instant::now();
    pool.install(|| Map::draw(land, area, MapLayer::Colour, &|| ()));
    start.elapsed().as_micros() as f64 / 1e6
}

/// The recipe after a nudge of its first height slider.
fn raised(mut recipe: Recipe) -> Recipe {
    match (recipe.height.first_mut(), &mut recipe.ground) {
        (Some(layer), _) => layer.amplitude *= 0.9,
        (None, Some(ground)) => *ground -= ground.signum(),
        (None, None) => {}
    }
    recipe
}

/// Linux keeps the peak. Elsewhere the present size stands in for it: little is given back while the bench runs.
fn peak_rss() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
    peak.map(|kib: usize| kib * 1024).or_else(|| Some(memory_stats::memory_stats()?.physical_mem)).unwrap_or(0)
}
