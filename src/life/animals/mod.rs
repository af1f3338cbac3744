//! The animals around a player.
//!
//! A frame generates no chunk for them, except to lift one out of the ground. They read only the chunks that the land
//! has at hand, and wait where it has none. A few times a second a [`ScoutJob`] goes to another thread, to find new
//! groups and to fetch the chunks and the light that were missed.

mod animal;
mod behaviour;
mod habitat;
mod motion;
mod pose;
mod scouting;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::{
    animal::{Animal, Watcher},
    pose::AnimalBox,
    scouting::{ScoutJob, ScoutReport},
};
use self::{
    behaviour::Moment,
    habitat::{CellKey, Habitat},
    scouting::ChunkLight,
};
use super::streak::Streak;
use crate::{
    field::Seed,
    species::Species,
    voxel::{ChunkKey, Level, WorldPos},
    world::{AnimalChange, Land, SavedAnimal, VoxelReader},
};

/// No new wild group appears once there are this many animals.
const MOST_WILD: usize = 400;
const MOST_KEPT: usize = 1024;
/// An animal goes this much further off than it came, so that pacing up and down does not make it blink.
const LINGER: f64 = 1.25;
/// No wild animal appears on foot within this many metres of a kept one, which may be in a pen.
const PEN: f64 = 24.0;
/// A longer frame is cut into steps of this many seconds, so that no animal runs past the edge of a cliff unseen.
const LONGEST_STEP: f64 = 0.1;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum KeepError {
    #[error("a world can keep {MOST_KEPT} animals; send some away first")]
    TooMany,
    #[error("there is no room for it there")]
    NoRoom,
    #[error("it needs water; set it down in some")]
    NeedsWater,
    #[error("it is too small to hold at this size; shrink first")]
    TooSmall,
}

/// What an animal did that the player should hear or be told of.
#[derive(Clone, Debug, PartialEq)]
pub enum AnimalEvent {
    Called(Arc<Species>, WorldPos),
    /// It has followed the player far enough to be kept.
    Tamed(Arc<Species>),
}

struct KnownLight {
    light: ChunkLight,
    /// Whether the land has stayed the same since the light was found.
    is_fresh: bool,
}

#[derive(Default)]
pub struct Animals {
    about: Vec<Animal>,
    /// The kept ones that are far off, too small to see, or of a pack that is not in use.
    away: Vec<SavedAnimal>,
    habitats: Arc<[Habitat]>,
    /// The cells nearby that have been looked at, whether they had a group or not.
    visited: FxHashSet<CellKey>,
    missed: FxHashSet<ChunkKey>,
    lights: FxHashMap<ChunkKey, KnownLight>,
    seconds: f64,
    /// Whether the land is still as it was when the last scouting job set out.
    is_job_light_fresh: bool,
    /// The count of changes to the habitats, by which a scouting job from before one is known.
    revision: u64,
}

impl Animals {
    pub fn new(kept: Vec<SavedAnimal>) -> Self {
        Self { away: kept, ..Self::default() }
    }

    /// The wild animals around a watcher whom they do not notice, after a few seconds. It is the same each time.
    pub fn posed(land: &Land, kept: Vec<SavedAnimal>, watcher: Watcher, hour: f64) -> Self {
        let mut animals = Self::new(kept);
        let watcher = Watcher { is_unseen: true, ..watcher };
        animals.follow(land, true);
        for _ in 0..16 {
            let report = animals.scout_job(land, &watcher, hour).run(land);
            animals.take(report, land);
            animals.step(0.25, land, &VoxelReader::new(land), &watcher, hour);
        }
        animals
    }

    /// Takes in a land with another recipe or other packs. With `wild` off, only kept animals are about.
    pub fn follow(&mut self, land: &Land, wild: bool) {
        let habitats = if wild { Habitat::all(land) } else { Vec::new() };
        let block_size = land.generator().recipe().block_size;
        let is_outdated = |animal: &Animal| {
            land.content().species().all(|known| *known != animal.species) || animal.block_size != block_size
        };
        self.send_off(is_outdated);
        if *self.habitats != *habitats {
            self.habitats = habitats.into();
            self.send_off(|animal| animal.cell.is_some());
        }
        // A cell that had no group may have one on the new ground.
        self.visited = self.about.iter().filter_map(|animal| animal.cell).collect();
        self.revision += 1;
        self.relight();
    }

    /// Has the light found again, after the land has changed.
    pub fn relight(&mut self) {
        for known in self.lights.values_mut() {
            known.is_fresh = false;
        }
        self.is_job_light_fresh = false;
    }

    pub fn iter(&self) -> impl Iterator<Item = &Animal> {
        self.about.iter()
    }

    pub fn kept(&self) -> Vec<SavedAnimal> {
        self.about.iter().filter_map(Animal::to_saved).chain(self.away.iter().cloned()).collect()
    }

    pub fn kept_count(&self) -> usize {
        self.away.len() + self.about.iter().filter(|animal| animal.is_kept()).count()
    }

    fn has_room_to_keep(&self) -> bool {
        self.kept_count() < MOST_KEPT
    }

    fn send_off(&mut self, goes: impl Fn(&Animal) -> bool) {
        self.away.extend(self.about.extract_if(.., |animal| goes(animal)).filter_map(|animal| animal.to_saved()));
    }

    /// Lets go of what is far off, brings back the kept animals that are near, and says what to look for.
    pub fn scout_job(&mut self, land: &Land, watcher: &Watcher, hour: f64) -> ScoutJob {
        let block_size = land.generator().recipe().block_size;
        self.send_off(|animal| {
            let is_near = watcher.is_near(&animal.species, animal.body.feet(), block_size, LINGER);
            !is_near || (animal.is_leaving && animal.presence == 0.0)
        });
        for saved in std::mem::take(&mut self.away) {
            let species = land.content().species().find(|species| species.name == saved.species);
            match species.filter(|species| watcher.is_near(species, WorldPos(saved.feet.into()), block_size, 1.0)) {
                Some(species) => self.about.push(Animal::from_saved(species.clone(), &saved, block_size)),
                None => self.away.push(saved),
            }
        }

        let cells =
            |slack| self.habitats.iter().enumerate().flat_map(move |(index, it)| it.cells(index, watcher, hour, slack));
        let occupied = self.about.iter().filter_map(|animal| animal.cell);
        let stays: FxHashSet<_> = cells(LINGER).chain(occupied).collect();
        self.visited.retain(|cell| stays.contains(cell));
        let cells = cells(1.0).filter(|cell| !self.visited.contains(cell)).collect();

        let lit: FxHashSet<_> = self.about.iter().map(Animal::light_chunk).collect();
        self.lights.retain(|key, _| lit.contains(key));
        self.is_job_light_fresh = true;
        ScoutJob {
            revision: self.revision,
            habitats: self.habitats.clone(),
            watcher: *watcher,
            cells,
            chunks: self.missed.drain().collect(),
            lights: lit.into_iter().filter(|key| self.lights.get(key).is_none_or(|known| !known.is_fresh)).collect(),
        }
    }

    pub fn take(&mut self, report: ScoutReport, land: &Land) {
        if report.revision != self.revision {
            return;
        }
        self.lights.extend(
            report
                .lights
                .into_iter()
                .map(|(key, light)| (key, KnownLight { light, is_fresh: self.is_job_light_fresh })),
        );
        let pen = PEN / land.generator().recipe().block_size;
        for (cell, group) in report.groups {
            let is_in_a_pen = |wild: &Animal| {
                let mut kept = self.about.iter().filter(|animal| animal.cell.is_none());
                let is_near = |kept: &Animal| kept.body.feet().0.distance(wild.body.feet().0) < pen;
                wild.species.gait.is_on_foot() && wild.body.level() >= Level::BLOCK && kept.any(is_near)
            };
            if self.visited.insert(cell) && self.about.len() < MOST_WILD && !group.iter().any(is_in_a_pen) {
                self.about.extend(group);
            }
        }
    }

    pub fn advance(&mut self, seconds: f64, land: &Land, watcher: &Watcher, hour: f64) -> Vec<AnimalEvent> {
        let voxels = VoxelReader::of_ready_chunks(land);
        let events = self.step(seconds, land, &voxels, watcher, hour);
        self.missed.extend(voxels.into_missed());
        events
    }

    fn step(
        &mut self,
        seconds: f64,
        land: &Land,
        voxels: &VoxelReader<'_>,
        watcher: &Watcher,
        hour: f64,
    ) -> Vec<AnimalEvent> {
        let steps = (seconds / LONGEST_STEP).ceil().clamp(1.0, 5.0);
        let seconds = (seconds / steps).min(LONGEST_STEP);
        let may_keep = self.has_room_to_keep();
        let lights = |key: ChunkKey| self.lights.get(&key).map(|known| &known.light);
        let mut events = Vec::new();
        for _ in 0..steps as u8 {
            self.seconds += seconds;
            let mut moment = Moment {
                seconds,
                clock: self.seconds,
                hour,
                watcher,
                land,
                voxels,
                lights: &lights,
                may_keep,
                lifts: 2,
            };
            for animal in &mut self.about {
                animal.live(&mut moment, &mut events);
            }
        }
        events
    }

    /// Adds the boxes of all that an eye can make out, and the halos of those that glow. A pixel spans `pixel` radians.
    pub fn draw(&self, eye: WorldPos, pixel: f64, boxes: &mut Vec<AnimalBox>, halos: &mut Vec<Streak>) {
        for animal in &self.about {
            animal.pose(eye, pixel, self.seconds, boxes, halos);
        }
    }

    /// Sets down an animal to keep, facing the watcher.
    pub fn set_down(
        &mut self,
        species: Arc<Species>,
        at: WorldPos,
        land: &Land,
        watcher: &Watcher,
    ) -> Result<SavedAnimal, KeepError> {
        let block_size = land.generator().recipe().block_size;
        if !self.has_room_to_keep() {
            return Err(KeepError::TooMany);
        } else if !watcher.is_near(&species, watcher.feet, block_size, 1.0) {
            return Err(KeepError::TooSmall);
        }
        let seed = Seed(at.0.x.to_bits() ^ self.seconds.to_bits()).with(self.about.len() as i64);
        let mut animal = Animal::new(species, seed, at, block_size);
        let voxels = VoxelReader::new(land);
        if !animal.body.free(1.5, &voxels) {
            return Err(KeepError::NoRoom);
        } else if animal.is_stranded(&voxels) {
            return Err(KeepError::NeedsWater);
        }
        animal.face(watcher.feet);
        Ok(self.about.push_mut(animal).as_saved())
    }

    /// The first animal along a ray, within `reach` blocks: its index in [`Self::iter`].
    pub fn aimed(&self, eye: WorldPos, direction: DVec3, reach: f64) -> Option<usize> {
        let hits =
            self.about.iter().enumerate().filter_map(|(index, animal)| Some((index, animal.hit(eye, direction)?)));
        hits.filter(|&(_, distance)| distance < reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }

    /// Takes a kept animal out of the world.
    pub fn send_away(&mut self, index: usize) -> Option<SavedAnimal> {
        self.about.get(index)?.is_kept().then(|| self.about.remove(index).as_saved())
    }

    /// Does again, or undoes, what the player did with an animal. One that comes back appears at the next scouting job.
    pub fn replay(&mut self, change: AnimalChange) {
        match change {
            AnimalChange::SetDown(animal) => self.away.push(animal),
            AnimalChange::SentAway(gone) => {
                let is_gone = |saved: &SavedAnimal| saved.seed == gone.seed && saved.species == gone.species;
                self.about.retain(|animal| !animal.to_saved().is_some_and(|saved| is_gone(&saved)));
                self.away.retain(|saved| !is_gone(saved));
            }
        }
    }
}
