//! `orogen bench --draw`: times the drawing of a fixed flight, with no window.

use std::{collections::BTreeMap, sync::Arc};

use serde_json::{Value, json};

use super::{CommandError, values::size};
use crate::{
    render::{Effects, Follower, Quality, Renderer, Scene, probe},
    voxel::{Level, WorldPos, direction},
    world::Land,
};

/// The flight goes this many blocks from the spawn, while it climbs by the second and turns once round.
const LENGTH: f64 = 360.0;
const CLIMB: f64 = 120.0;
/// Frames before the first that is timed. They build the pipelines, and wake a card that was saving power.
const WARM_UP: u32 = 3;

#[derive(clap::Args)]
#[command(next_help_heading = "Drawing")]
pub struct DrawArgs {
    /// Time the drawing instead: this many frames of a fixed flight, with no window [default: 240]
    #[arg(long, value_name = "FRAMES", num_args = 0..=1, default_missing_value = "240",
        value_parser = clap::value_parser!(u32).range(1..=100_000), conflicts_with_all = ["rebuild", "fly"])]
    pub draw: Option<u32>,
    /// The size of a frame in pixels
    #[arg(long, value_name = "WxH", default_value = "1920x1080", value_parser = size, requires = "draw")]
    size: (u32, u32),
    /// The preset of effects
    #[arg(long, default_value = "high", ignore_case = true, requires = "draw")]
    quality: Quality,
}

/// Each frame waits until its view is built, and only then is timed.
pub fn figures(
    args: &DrawArgs,
    frames: u32,
    land: &Arc<Land>,
    start: &Scene,
) -> Result<Vec<(&'static str, Value)>, CommandError> {
    let mut renderer = Renderer::headless()?;
    renderer.time_passes();
    let target = renderer.new_target(args.size)?;
    let mut follower = Follower::new(land.clone(), &mut renderer);
    let mut times = Vec::new();
    let mut passes = BTreeMap::new();
    let mut triangles = 0;
    for (count, frame) in std::iter::repeat_n(0, WARM_UP as usize).chain(0..frames).enumerate() {
        let scene = on_the_way(land, start, args.quality, f64::from(frame) / f64::from(frames));
        follower.catch_up(&mut renderer, &scene)?;
        let time = renderer.time_frame(&scene, &target)?;
        if count >= WARM_UP as usize {
            times.push(time.as_secs_f64() * 1e3);
            triangles += renderer.stats().triangles;
            for (pass, ms) in renderer.pass_times()? {
                *passes.entry(pass).or_insert(0.0) += ms / f64::from(frames);
            }
        }
    }
    times.sort_by(f64::total_cmp);
    let rounded = |ms: f64| json!((ms * 1e3).round() / 1e3);
    let percentile = |percent: usize| rounded(times[(times.len() * percent).div_ceil(100) - 1]);
    let passes = passes.into_iter().map(|(pass, ms)| (<&str>::from(pass), rounded(ms)));
    Ok(vec![
        ("version", json!(env!("CARGO_PKG_VERSION"))),
        ("seed", json!(land.generator().seed())),
        ("adapter", json!(probe()?.description)),
        ("size", json!(format!("{}x{}", args.size.0, args.size.1))),
        ("quality", json!(format!("{:?}", args.quality).to_lowercase())),
        ("frames", json!(frames)),
        ("triangles", json!(triangles / frames as usize)),
        ("frame_ms_p50", percentile(50)),
        ("frame_ms_p99", percentile(99)),
        ("pass_ms", passes.collect()),
    ])
}

/// The scene at a share of the flight.
fn on_the_way(land: &Land, start: &Scene, quality: Quality, share: f64) -> Scene {
    let scale = start.finest.voxel_size();
    let place = start.eye.0 + direction(start.yaw, 0.0) * LENGTH * scale * share;
    let ground = land.generator().survey(start.finest.max(Level::BLOCK), &[place.x], &[place.z]).height[0];
    Scene {
        eye: WorldPos(place.with_y(place.y.max(ground + 1.6 * scale) + CLIMB * scale * share)),
        yaw: start.yaw + 360.0 * share,
        pitch: -15.0 * share,
        seconds: 4.0 * share,
        hour: start.hour + 0.04 * share,
        effects: Effects::preset(quality),
        ..start.clone()
    }
}
