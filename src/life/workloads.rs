//! Animals and sound at their busiest, for the benchmarks.

use std::sync::Arc;

use glam::DVec3;
use kira::backend::Renderer;

use super::{AnimalBox, Animals, Watcher};
use crate::{
    audio::{Heard, Mix, Mixer, OUTPUT_RATE, Play},
    field::Seed,
    sound::{Ambience, Cue, Material},
    terrain::Generator,
    voxel::WorldPos,
    world::{Land, SavedAnimal},
};

/// Animals of six kinds, all within 30 blocks of a player on the ground.
pub struct Pasture {
    land: Land,
    animals: Animals,
    watcher: Watcher,
    boxes: Vec<AnimalBox>,
}

impl Pasture {
    /// They have had some seconds to land and to set about things.
    pub fn new(generator: Generator, count: u64) -> Self {
        let feet = generator.spawn().feet;
        let kinds = ["sheep", "cattle", "deer", "rabbit", "swallow", "butterfly"];
        let content = generator.content().clone();
        let animal = |number: u64| {
            let mut dice = Seed(number).dice();
            let at = (feet.0 + DVec3::new(dice.between(-16.0, 16.0), 3.0, dice.between(-16.0, 16.0))).into();
            let species = content.species_named(kinds[number as usize % kinds.len()]).map(|it| it.name.clone());
            SavedAnimal { species: species.unwrap_or_default(), seed: number, feet: at, home: at, yaw: 0.0 }
        };
        let land = Land::new(Arc::new(generator), Arc::default());
        let watcher = Watcher { feet, scale: 1.0, detail: 192.0, ..Watcher::default() };
        let mut animals = Animals::new((0..count).map(animal).collect());
        for _ in 0..40 {
            let report = animals.scout_job(&land, &watcher, 12.0).run(&land);
            animals.take(report, &land);
            animals.advance(0.25, &land, &watcher, 12.0);
        }
        Self { land, animals, watcher, boxes: Vec::new() }
    }

    /// The main thread's work in the 15 frames from one scouting job to the next. It gives the number of boxes in the last.
    pub fn quarter_second(&mut self) -> usize {
        let Self { land, animals, watcher, boxes } = self;
        let scout_job = animals.scout_job(land, watcher, 12.0);
        if !scout_job.is_empty() {
            animals.take(scout_job.run(land), land);
        }
        for _ in 0..15 {
            animals.advance(1.0 / 60.0, land, watcher, 12.0);
            boxes.clear();
            animals.draw(WorldPos(watcher.feet.0 + DVec3::Y * 1.6), 1.3e-3, boxes, &mut Vec::new());
            std::hint::black_box(animals.kept());
        }
        boxes.len()
    }
}

/// Running through a wood by a waterfall in the rain, with an echo and music.
pub struct Din(Mixer, Renderer, Mix);

impl Default for Din {
    fn default() -> Self {
        let (mixer, renderer) = Mixer::new(Seed(0));
        let mut mix = Mix { echo: 0.5, ..Mix::default() };
        for ambience in [Ambience::Wind, Ambience::Leaves, Ambience::River, Ambience::Waterfall, Ambience::Rain] {
            mix.ambience[ambience as usize] = Heard { gain: 0.5, pan: 0.3 };
        }
        let mut din = Self(mixer, renderer, mix);
        din.0.pass(40.0);
        din
    }
}

impl Din {
    /// Synthesises and mixes one second.
    pub fn second(&mut self) -> f32 {
        let mut samples = [0.0; OUTPUT_RATE as usize / 20 * 2];
        for twentieth in 0..20 {
            self.0.set(&self.2);
            self.0.pass(0.05);
            if twentieth % 5 == 0 {
                self.0.play(&Play { cue: Cue::Step(Material::Grass), heard: Heard::CLOSE });
            }
            self.1.on_start_processing();
            self.1.process(&mut samples, 2);
        }
        samples[0]
    }
}
