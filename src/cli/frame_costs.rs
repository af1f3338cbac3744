//! `orogen shot --costs`: what a frame takes at each quality, and what each effect adds.

use serde_json::json;

use super::{CommandError, output::print};
use crate::{
    life::WeatherKind,
    render::{Effects, Quality, Renderer, Scene},
    world::Land,
};

/// The frames of a run: those from one step of the sun to the next, in which the far shadows are renewed once.
const FRAMES: u32 = 25;
/// The frames in a run of which only the fastest counts.
const FEW_FRAMES: u32 = 4;

#[derive(Default)]
struct Costs {
    mean_ms: f64,
    fastest_ms: f64,
    triangles: f64,
    draw_calls: f64,
}

/// Draws frames as a game does at 60 a second, while the day goes on. The pixels are not read back, which on a graphics
/// card can take as long as drawing them.
fn run(renderer: &mut Renderer, scene: &Scene, size: (u32, u32), frames: u32) -> Result<Costs, CommandError> {
    const HOURS_PER_SECOND: f64 = 24.0 / (40.0 * 60.0);
    let mut scene = scene.clone();
    let mut costs = Costs { fastest_ms: f64::INFINITY, ..Costs::default() };
    // This one builds the pipelines. Its sun is a step behind, so that the run begins with a renewal.
    renderer
        .picture(&Scene { hour: scene.hour - f64::from(FRAMES) * HOURS_PER_SECOND / 60.0, ..scene.clone() }, size)?;
    let target = renderer.new_target(size)?;
    for _ in 0..frames {
        scene.seconds += 1.0 / 60.0;
        scene.hour += HOURS_PER_SECOND / 60.0;
        let ms = renderer.time_frame(&scene, &target)?.as_secs_f64() * 1e3;
        let stats = renderer.stats();
        costs.fastest_ms = costs.fastest_ms.min(ms);
        costs.mean_ms += ms / f64::from(frames);
        costs.triangles += stats.triangles as f64 / f64::from(frames);
        costs.draw_calls += stats.draws as f64 / f64::from(frames);
    }
    Ok(costs)
}

pub fn print_costs(
    renderer: &mut Renderer,
    land: &Land,
    scene: &Scene,
    size: (u32, u32),
    as_json: bool,
) -> Result<(), CommandError> {
    let with = |effects| Scene { effects, ..scene.clone() };
    let mut figures = serde_json::Map::new();
    for quality in [Quality::Low, Quality::Medium, Quality::High] {
        let Costs { mean_ms, triangles, draw_calls, .. } =
            run(renderer, &with(Effects::preset(quality)), size, FRAMES)?;
        let name = format!("{quality:?}");
        let [triangles, draw_calls] = [triangles, draw_calls].map(|mean| mean.round() as u64);
        if !as_json {
            print(&format!("{name:<16}{mean_ms:>8.1} ms  {triangles} triangles, {draw_calls} draws"))?;
        }
        figures.insert(
            name.to_lowercase(),
            json!({ "frame_ms": mean_ms, "triangles": triangles, "draw_calls": draw_calls }),
        );
    }
    if as_json {
        return print(&serde_json::Value::Object(figures).to_string());
    }
    let mut print_added = |name: &str, with: &Scene, without: &Scene| {
        let added =
            run(renderer, with, size, FEW_FRAMES)?.fastest_ms - run(renderer, without, size, FEW_FRAMES)?.fastest_ms;
        print(&format!("{name:<16}{added:>+8.1} ms"))
    };
    let low = Effects::preset(Quality::Low);
    for index in 0..low.clone().switches().len() {
        let mut effects = low;
        let (name, switch) = &mut effects.switches()[index];
        let name = *name;
        **switch = true;
        // An effect that refines another is timed on top of it.
        let base = Effects { shadows: effects.far_shadows, clouds: effects.fine_clouds, ..low };
        effects.shadows |= base.shadows;
        effects.clouds |= base.clouds;
        print_added(name, &with(effects), &with(base))?;
    }
    let dry = Scene { weather: Default::default(), streaks: Vec::new(), ..with(Effects::preset(Quality::Medium)) };
    let mut wet = dry.clone();
    wet.set_weather(land, WeatherKind::Rain);
    print_added("Rain, at Medium", &wet, &dry)
}
