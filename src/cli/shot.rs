//! `orogen shot`: one finished frame, with no display.

use std::path::PathBuf;

use super::{
    CommandError,
    args::{ViewArgs, WorldArgs},
    footing::on_ground,
    output::warn,
    values::{hour, level},
};
use crate::{
    exchange::check_png_name,
    life::WeatherKind,
    physics::Body,
    render::{Effects, Quality, Renderer, Scene},
    stream::View,
    voxel::Level,
    world::{WorldSnapshot, check_destination},
};

const SIZE: (u32, u32) = (1280, 720);

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen shot --seed 7 --at 0,300,0 --look 90,-15 --time 17:30 --out dusk.png")]
pub struct Args {
    #[command(flatten)]
    world: WorldArgs,
    #[command(flatten)]
    view: ViewArgs,
    /// The finest level shown, from -12 to 12; the player has the size that goes with it
    #[arg(long, value_name = "L", default_value = "0", value_parser = level, allow_hyphen_values = true)]
    level: Level,
    /// The time of day
    #[arg(long, value_name = "HH:MM", default_value = "10:00", value_parser = hour)]
    time: f64,
    /// The moon's phase, from 0 for full, through 0.5 for new, to 1
    #[arg(long, value_name = "PHASE", default_value = "0", value_parser = phase)]
    moon: f64,
    /// The preset of effects
    #[arg(long, default_value = "high", ignore_case = true)]
    quality: Quality,
    /// The weather
    #[arg(long, default_value = "clear", ignore_case = true)]
    weather: WeatherKind,
    /// Show the animals that are about
    #[arg(long)]
    animals: bool,
    /// Switch the head-lamp on
    #[arg(long)]
    head_lamp: bool,
    /// Also print how long this frame takes at each quality, and what each effect adds
    #[arg(long)]
    costs: bool,
    /// With --costs, print the figures for each quality as JSON
    #[arg(long, requires = "costs")]
    json: bool,
    /// The picture to write
    #[arg(long, value_name = "F.png")]
    out: PathBuf,
}

fn phase(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|phase| (0.0..=1.0).contains(phase)).ok_or("give a number from 0 to 1, like 0.25")
}

pub fn run(args: Args) -> Result<(), CommandError> {
    check_png_name(&args.out)?;
    check_destination(&args.out)?;
    let WorldSnapshot { land, player, lands, way, .. } = args.world.snapshot()?;
    let mut renderer = Renderer::headless()?;
    let (feet, look) = match args.view.at {
        Some(feet) => (feet, (0.0, 0.0)),
        None => {
            let spawn = land.generator().spawn();
            let feet = if spawn.flying { spawn.feet } else { on_ground(&land, spawn.feet, spawn.yaw, args.level) };
            (feet, (spawn.yaw, spawn.pitch))
        }
    };
    let (yaw, pitch) = args.view.look.unwrap_or(look);
    let eye = Body::new(feet, args.level, land.generator().recipe().block_size).eye();
    let around = land.block(args.level, eye.voxel(args.level));
    if around.is_opaque() {
        let ground = super::footing::surface(&land, feet, args.level).0.y;
        let height = if ground > feet.0.y { format!(" to a height of {ground}") } else { String::new() };
        warn(&format!(
            "warning: the eye is inside {}, so the picture shows the land from within; raise --at{height}",
            around.name()
        ));
    }
    let mut scene = Scene {
        yaw,
        pitch,
        hour: args.time,
        moon: args.moon,
        head_lamp: args.head_lamp,
        effects: Effects::preset(args.quality),
        ..Scene::in_land(&land, eye, args.level, args.view.view.unwrap_or(View::DISTANCE))
    };
    let size = args.view.size.unwrap_or(SIZE);
    scene.set_weather(&land, args.weather);
    if args.animals {
        scene.add_animals(&land, player.map(|player| player.animals_in(way.land)).unwrap_or_default(), feet, size.1);
    }
    scene.settle(&land);
    scene.fill_globes(&land, &lands);
    if let Some(step) = way.steps.last() {
        scene.room = Some(renderer.room(lands.get(step.outer)?, step.globe, args.time, args.moon)?.into());
    }
    renderer.load(land.clone(), &scene)?;
    land.edits().fault().map_or(Ok(()), Err)?;
    renderer.picture(&scene, size)?.save(&args.out)?;
    if args.costs {
        super::frame_costs::print_costs(&mut renderer, &land, &scene, size, args.json)?;
    }
    Ok(())
}
