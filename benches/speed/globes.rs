//! Globes, through the binary: the view at depth 100, a shelf of 100, and opening beside the number of changed lands.

use std::sync::OnceLock;

use serde_json::Value;

use crate::{
    race::{Goal, Race},
    saving::Worlds,
};

const DOOR: &str = "0,900,0";
/// Each view is built this often, and the fastest counts.
const VIEWS: usize = 3;

/// Makes a world with so many changed lands, one in another, and `terra` in the last. Gives the way there.
fn nested(worlds: &Worlds, recipe: &str, depth: usize) -> String {
    let mut way = format!("--world {recipe}{depth}");
    worlds.run(&format!("fill {way} --recipe {recipe} --from {DOOR} --to {DOOR} --block stone"));
    for step in 1..=depth {
        let globe = if step == depth { "globe".into() } else { format!("globe[recipe=hills,seed={step}]") };
        worlds.run(&format!("fill {way} --from {DOOR} --to {DOOR} --block {globe}"));
        way += &format!(" --inside {DOOR}");
    }
    way
}

/// Makes a world with ten rows of ten globes, three blocks from the spawn.
fn shelf(worlds: &Worlds) {
    let figures: Value = serde_json::from_slice(&worlds.run("bench --view 32 --json")).unwrap();
    let spawn = [0, 1, 2].map(|axis| figures["feet"][axis].as_i64().unwrap());
    let recipes = ["terra", "canyonlands", "archipelago", "fjords", "dunes", "karst", "islands"];
    for number in 0..100 {
        let at = format!("{},{},{}", spawn[0] + number % 10 - 5, spawn[1] + number / 10, spawn[2] - 3);
        let recipe = recipes[number as usize % recipes.len()];
        worlds.run(&format!("fill --world shelf --from {at} --to {at} --block globe[recipe={recipe},seed={number}]"));
    }
}

fn fastest(worlds: &Worlds, world: &str) -> impl Fn(&str) -> Option<f64> + use<> {
    let run = |_| serde_json::from_slice::<Value>(&worlds.run(&format!("bench {world} --json"))).unwrap();
    let runs: Vec<_> = (0..VIEWS).map(run).collect();
    move |key| runs.iter().filter_map(|run| run[key].as_f64()).reduce(f64::min)
}

pub fn run(race: &mut Race, worlds: &Worlds) {
    static WAYS: OnceLock<[String; 2]> = OnceLock::new();
    static FIGURES: OnceLock<[Option<f64>; 8]> = OnceLock::new();
    // In `terra` the first block costs far more than the opening.
    let ways = || WAYS.get_or_init(|| [10, 100].map(|depth| nested(worlds, "flat", depth)));
    let [few, many] = [10, 100].map(|depth| {
        let line = format!("census --world flat{depth} --from {DOOR} --to {DOOR}");
        race.time(&format!("globe/open {depth}"), &[()], |()| (ways(), worlds.run(&line)))
    });
    race.compare("open with 100 changed lands", many, "with 10", few, Goal::AtMost(1.5));
    if many.is_none() {
        return;
    }
    let [top, deep, top_memory, deep_memory, near, shelf_near, shelf_view, miniatures] = *FIGURES.get_or_init(|| {
        shelf(worlds);
        let way = nested(worlds, "terra", 100);
        let [top, deep, shelf] = ["--world terra100", &way, "--world shelf"].map(|world| fastest(worlds, world));
        let [view, near, memory] = ["seconds_to_horizon", "seconds_to_near", "peak_rss_bytes"];
        [
            top(view),
            deep(view),
            top(memory),
            deep(memory),
            top(near),
            shelf(near),
            shelf(view),
            shelf("seconds_to_miniatures"),
        ]
    });
    race.compare("the view at depth 100", deep, "at depth 0", top, Goal::AtMost(1.1));
    if let Some((deep, top)) = deep_memory.zip(top_memory) {
        race.note(format!("it takes {:.2}× the memory (at most 1.1)", deep / top));
    }
    race.compare("the ground beside 100 globes", shelf_near, "beside none", near, Goal::AtMost(1.1));
    let filled = shelf_view.zip(miniatures).map(|(view, miniatures)| view + miniatures);
    race.compare("the view and 100 miniatures", filled, "the view alone", top, Goal::AtMost(1.5));
}
