//! Every recipe that passes its checks gives a view.

use std::sync::mpsc;

use rayon::prelude::*;

use super::*;
use crate::{
    recipe::{Reading, random::random_recipe},
    stream::light_of,
};

/// Far more than any view here needs, even on a busy machine. It is there to turn a hang into a failure.
const TIME_CAP: Duration = Duration::from_secs(300);

/// Spawns, lights and meshes a small view, and returns how many quads it has.
fn quads_at_spawn(recipe: Recipe, name: &str) -> usize {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let land = land_from(&recipe, Arc::default());
        let eye = land.generator().spawn().feet;
        light_of(&land, eye.voxel(Level::BLOCK).chunk(Level::BLOCK));
        let rig = StreamerRig::settled(land, View { distance: 32.0, detail: 16.0, ..View::from(eye) });
        sender.send(rig.streamer.stats().quads)
    });
    receiver.recv_timeout(TIME_CAP).unwrap_or_else(|error| panic!("{name} gave no view: {error}"))
}

#[test]
fn a_world_with_columns_that_nothing_covers_gives_a_view() {
    for text in ["(bounds: (x: (-40, 40)))", "(bounds: (x: (3, 9), z: (3, 9)))", "(rock: \"glass\")"] {
        assert!(quads_at_spawn(Reading::of_text(text, "test").unwrap().recipe, text) > 0, "{text}");
    }
}

/// `OROGEN_FUZZ=N` makes it run N times as long.
#[test]
fn every_fuzzed_recipe_that_passes_its_checks_spawns_lights_and_meshes_a_view() {
    let factor = std::env::var("OROGEN_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    let has_faces = |&seed: &u64| quads_at_spawn(random_recipe(&mut Rng::with_seed(seed)), &format!("seed {seed}")) > 0;
    // A pool of its own, since the generator's must not be kept waiting.
    let pool = rayon::ThreadPoolBuilder::new().build().unwrap();
    let with_faces = pool.install(|| (0..32 * factor).par_bridge().filter(has_faces).count());
    assert!(with_faces >= 10, "{with_faces}");
}
