//! What an animal notices, and what it chooses to do.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{
    AnimalEvent,
    animal::{Activity, Animal, Watcher},
    motion::Obstacle,
    scouting::ChunkLight,
};
use crate::{
    sound::Material,
    species::Gait,
    voxel::{ChunkKey, Level, VoxelPos, WorldPos},
    world::{Land, VoxelReader},
};

/// Seconds from one look around to the next.
const GLANCE: f64 = 0.25;
/// Metres: from how far a plant draws an animal, how near it then comes, and how far it must be led to be kept.
const LURE: f64 = 11.0;
const HEEL: f64 = 2.2;
const LED_AWAY: f64 = 10.0;
/// A player whose metre is under this share of an animal's length is too small to frighten or lure it.
const HARMLESS: f64 = 0.3;
/// The mean seconds between two calls of one animal.
const CALLS_EVERY: f64 = 45.0;

/// One step of time, and all that an animal can know in it.
pub struct Moment<'a> {
    pub seconds: f64,
    pub clock: f64,
    pub hour: f64,
    pub watcher: &'a Watcher,
    pub land: &'a Land,
    pub voxels: &'a VoxelReader<'a>,
    pub lights: &'a dyn Fn(ChunkKey) -> Option<&'a ChunkLight>,
    pub may_keep: bool,
    /// How many more may be lifted out of the ground in this step, which can take new chunks.
    pub lifts: u8,
}

impl Animal {
    pub(super) fn live(&mut self, now: &mut Moment<'_>, events: &mut Vec<AnimalEvent>) {
        self.patience -= now.seconds;
        self.glance -= now.seconds;
        let looks_around = self.glance <= 0.0;
        if looks_around {
            self.glance += GLANCE;
            self.check_place(now);
            self.heed_watcher(now, events);
            let is_awake = self.activity != Activity::Sleep && self.presence > 0.0;
            if self.species.voice.is_some() && is_awake && self.dice.unit() < GLANCE / CALLS_EVERY {
                events.push(AnimalEvent::Called(self.species.clone(), self.middle()));
            }
        }
        if self.patience <= 0.0 {
            self.choose(now);
        }
        if !self.species.gait.is_on_foot() {
            self.glide(now.seconds, now.clock, now.voxels);
        } else if let Some(obstacle) = self.walk(now.seconds, self.heading(now.watcher), looks_around, now.voxels) {
            self.meet(obstacle);
        }
        self.ease_posture(now.seconds);
    }

    fn check_place(&mut self, now: &mut Moment<'_>) {
        if now.lifts > 0 && self.body.is_stuck(now.voxels) {
            now.lifts -= 1;
            self.is_leaving |= !VoxelReader::new(now.land).free(&mut self.body, 1.5) && !self.is_kept();
            self.home.0.y = self.home.0.y.max(self.body.feet().0.y);
        }
        let is_off_duty = !self.species.gait.is_on_foot() && !self.species.awake.at(now.hour);
        self.is_leaving |= !self.is_kept() && (is_off_duty || self.is_stranded(now.voxels));
        let light = (now.lights)(self.light_chunk()).map(|light| light.at(self.middle().voxel(Level::BLOCK)));
        if self.light.is_none() {
            self.posture.light = light.unwrap_or_default();
        }
        self.light = light.or(self.light);
        self.footing = self.find_footing(now).unwrap_or(self.footing);
    }

    /// To a player who has shrunk, the ground is smooth, and up to half a block from the blocks that a sheep stands on.
    fn find_footing(&self, now: &Moment<'_>) -> Option<f64> {
        let feet = self.body.feet();
        let own = self.body.level();
        let shown = (feet.0.distance(now.watcher.feet.0) / now.watcher.detail).log2().ceil() as i32;
        let level = Level::BLOCK.offset(shown.max(now.watcher.level.get()).clamp(own.get() - 4, own.get() + 3).min(0));
        if level == own || own > Level::BLOCK || !self.body.is_on_ground() {
            return Some(if level == own { 0.0 } else { self.footing });
        }
        let span = (own.voxel_size() / level.voxel_size()).ceil() as i64;
        let at = feet.voxel(level).0;
        for y in at.y - span..=at.y + span {
            if !now.voxels.known_block(level, VoxelPos(at.with_y(y)))?.is_solid() {
                return Some(if y == at.y - span { 0.0 } else { y as f64 * level.voxel_size() - feet.0.y });
            }
        }
        Some(0.0)
    }

    fn heed_watcher(&mut self, now: &Moment<'_>, events: &mut Vec<AnimalEvent>) {
        let watcher = now.watcher;
        let feet = self.body.feet();
        let is_noticed = !watcher.is_unseen && watcher.scale > self.blocks(self.species.length()) * HARMLESS;
        let away = feet.0 - watcher.feet.0;
        let metres = if is_noticed { away.length() * self.block_size } else { f64::INFINITY };
        let is_lured = watcher.holds_plant && self.species.grazes;
        if is_lured && metres < LURE {
            self.activity = Activity::Follow;
            self.patience = 1.0;
            let led = self.led_from.get_or_insert(feet).0.distance(feet.0) * self.block_size;
            if !self.is_kept() && led > LED_AWAY && now.may_keep {
                self.cell = None;
                events.push(AnimalEvent::Tamed(self.species.clone()));
            }
            if self.is_kept() {
                self.home = feet;
                self.water = None;
            }
            return;
        }
        if self.activity != Activity::Follow {
            self.led_from = None;
        }
        let is_quiet = watcher.is_crouching || self.activity == Activity::Sleep;
        let is_near = metres < self.species.shy * if is_quiet { 0.5 } else { 1.0 };
        if is_near && !is_lured && !self.is_kept() && !matches!(self.activity, Activity::Flee(_)) {
            let swerve = DVec2::from_angle(self.dice.between(-0.6, 0.6));
            self.activity = Activity::Flee(swerve.rotate(away.xz().try_normalize().unwrap_or(self.facing())));
            self.patience = self.dice.between(1.6, 3.2);
            if self.species.voice.is_some() && self.dice.unit() < 0.3 {
                events.push(AnimalEvent::Called(self.species.clone(), self.middle()));
            }
        }
    }

    fn choose(&mut self, now: &Moment<'_>) {
        let luck = self.dice.unit();
        let level = self.body.level();
        let under = WorldPos(self.body.feet().0 - DVec3::Y * 0.1 * level.voxel_size()).voxel(level);
        let can_graze = self.species.grazes && Material::of(now.voxels.block(level, under)) == Material::Grass;
        let is_restless = self.species.gait == Gait::Crawl;
        let (activity, least, most) = match self.water {
            _ if !self.species.gait.is_on_foot() => (Activity::Stand, 5.0, 9.0),
            _ if !self.species.awake.at(now.hour) && !self.body.is_swimming() => (Activity::Sleep, 10.0, 30.0),
            Some(water) if luck < 0.08 => (Activity::Wander(water), 25.0, 26.0),
            _ if luck < if is_restless { 0.85 } else { 0.38 } || self.body.is_swimming() => {
                let way = DVec2::from_angle(self.dice.between(0.0, TAU)) * self.dice.unit().sqrt();
                let offset = DVec3::new(way.x, 0.0, way.y) * self.blocks(self.species.roam);
                (Activity::Wander(WorldPos(self.home.0 + offset)), 3.0, 8.0)
            }
            _ if can_graze && luck < 0.8 => (Activity::Graze, 4.0, 11.0),
            _ if is_restless => (Activity::Stand, 0.3, 1.2),
            _ => (Activity::Stand, 1.5, 5.0),
        };
        (self.activity, self.patience, self.blocked) = (activity, self.dice.between(least, most), 0.0);
    }

    /// Where it is going along x and z, and at how many metres a second.
    fn heading(&self, watcher: &Watcher) -> Option<(DVec2, f64)> {
        let towards = |place: WorldPos, near: f64, speed: f64| {
            let way = (place.0 - self.body.feet().0).xz();
            (way.length() > self.blocks(near)).then(|| (way.normalize(), speed))
        };
        match self.activity {
            Activity::Wander(goal) => towards(goal, self.species.length() * 0.4, self.species.speed),
            Activity::Flee(way) => Some((way, self.species.run)),
            // Each keeps its own distance, so that a herd does not stand in one spot.
            Activity::Follow => towards(watcher.feet, HEEL * (1.0 + self.seed.unit()), self.species.run.min(4.5)),
            _ => None,
        }
    }

    fn meet(&mut self, obstacle: Obstacle) {
        match self.activity {
            Activity::Flee(way) => {
                let side = if self.seed.0 & 1 == 0 { 1.0 } else { -1.0 };
                self.activity = Activity::Flee(DVec2::from_angle(side * self.dice.between(0.8, 1.6)).rotate(way));
            }
            Activity::Follow => {}
            _ if obstacle == Obstacle::Water && self.species.grazes => {
                (self.activity, self.patience) = (Activity::Drink, self.dice.between(4.0, 8.0));
            }
            _ => (self.activity, self.patience) = (Activity::Stand, self.dice.between(0.2, 1.0)),
        }
    }

    fn ease_posture(&mut self, seconds: f64) {
        let species = &self.species;
        let posture = &mut self.posture;
        let ease = |value: &mut f32, goal: f32, rate: f32| *value += (goal - *value) * (rate * seconds as f32).min(1.0);
        let speed = self.body.velocity.xz().length() * Self::metre(species);
        let beats = match species.gait {
            // A stride is a few legs long, and longer at a run.
            Gait::Walk | Gait::Crawl | Gait::Hop => {
                let legs = if species.gait == Gait::Hop { 9.0 } else { 2.2 };
                speed
                    / (f64::from(species.rig.hip.max(1.0))
                        * species.unit
                        * legs
                        * (speed / species.speed).max(1.0).sqrt())
            }
            Gait::Swim => 1.2 + speed / species.speed,
            Gait::Fly | Gait::Flutter => (3.2 / species.length().sqrt()).min(9.0),
        };
        posture.stride = (posture.stride + (beats * seconds) as f32).fract();
        ease(&mut posture.pace, ((speed / species.speed).sqrt() as f32).min(1.5), 9.0);
        ease(&mut posture.stoop, matches!(self.activity, Activity::Graze | Activity::Drink).into(), 4.0);
        ease(&mut posture.lying, (self.activity == Activity::Sleep).into(), 2.5);
        let climbs = self.body.velocity.y.atan2(self.body.velocity.xz().length() + 0.5) as f32;
        ease(&mut posture.pitch, if species.gait.is_on_foot() { 0.0 } else { climbs * 0.7 }, 5.0);
        for (own, light) in posture.light.iter_mut().zip(self.light.unwrap_or_default()) {
            ease(own, light, 5.0);
        }
        posture.footing += (self.footing - posture.footing) * (8.0 * seconds).min(1.0);
        let growth = if self.is_leaving { -1.5 } else { 2.5 * f32::from(self.light.is_some()) };
        self.presence = (self.presence + growth * seconds as f32).clamp(0.0, 1.0);
    }
}
