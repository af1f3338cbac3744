//! One animal, and the player as animals know them.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::{
    field::{Dice, Seed},
    physics::{Body, BodySize},
    species::{Gait, Species},
    voxel::{ChunkKey, Level, WorldPos},
    world::{SavedAnimal, VoxelReader},
};

/// An animal is about for a player whose metre is at most this many times its length.
const SMALLEST_SEEN: f64 = 12.0;
/// A body on foot is at least this large, in its own metres, so that none slips under or through a fence.
const LEAST_SIZE: (f64, f64) = (0.45, 0.8);

/// A habitat's index, and a cell of its grid.
pub type CellKey = (usize, [i64; 3]);

#[derive(Clone, Copy, Debug, Default)]
pub struct Watcher {
    pub feet: WorldPos,
    /// Blocks to one of their metres.
    pub scale: f64,
    /// The finest level on show, and how many of its voxels each level reaches.
    pub level: Level,
    pub detail: f64,
    pub is_crouching: bool,
    pub holds_plant: bool,
    /// Whether no animal takes notice of them.
    pub is_unseen: bool,
}

impl Watcher {
    pub(super) fn can_see(&self, species: &Species, block_size: f64) -> bool {
        self.scale * block_size <= species.length() * SMALLEST_SEEN
    }

    /// Whether an animal at a place is about, within `slack` times its reach.
    pub(super) fn is_near(&self, species: &Species, at: WorldPos, block_size: f64, slack: f64) -> bool {
        self.can_see(species, block_size) && self.feet.0.distance(at.0) * block_size < species.reach * slack
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activity {
    Stand,
    Wander(WorldPos),
    Graze,
    Drink,
    Sleep,
    /// Along x and z.
    Flee(DVec2),
    Follow,
}

#[derive(Clone, Debug)]
pub struct Animal {
    pub species: Arc<Species>,
    pub body: Body,
    pub activity: Activity,
    /// The cell that a wild one is from. A kept one has none.
    pub(super) cell: Option<CellKey>,
    pub(super) seed: Seed,
    /// What it shares with the rest of its flock.
    pub(super) flock: Seed,
    pub(super) dice: Dice,
    pub(super) block_size: f64,
    pub(super) home: WorldPos,
    /// Some water near its home.
    pub(super) water: Option<WorldPos>,
    /// Radians: 0 faces −Z and a quarter turn faces +X.
    pub(super) yaw: f64,
    /// Seconds until it chooses something else to do, and until it next looks around.
    pub(super) patience: f64,
    pub(super) glance: f64,
    /// Seconds for which it has not got on.
    pub(super) blocked: f64,
    /// Where it began to follow the player.
    pub(super) led_from: Option<WorldPos>,
    /// Its own metres by which a flier keeps over its way, to clear what it has met.
    pub(super) climb: f64,
    pub(super) is_leaving: bool,
    /// It grows from 0 to 1 as it appears.
    pub(super) presence: f32,
    pub(super) posture: Posture,
    /// Sky and lamp light, once they are known.
    pub(super) light: Option<[f32; 2]>,
    /// Blocks from the ground that it stands on to the ground as it is drawn there, which may be of another level.
    pub(super) footing: f64,
}

/// How an animal is drawn. Each value eases towards what it is doing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Posture {
    /// Strides or wing beats so far, modulo 1.
    pub stride: f32,
    /// 0 at rest, 1 at a walk, and more at a run.
    pub pace: f32,
    pub stoop: f32,
    pub lying: f32,
    /// Radians, nose up.
    pub pitch: f32,
    pub light: [f32; 2],
    pub footing: f64,
}

impl Animal {
    /// A kept animal, at home where it is.
    pub fn new(species: Arc<Species>, seed: Seed, feet: WorldPos, block_size: f64) -> Self {
        let level = Self::level(&species, block_size);
        let metre = Self::metre(&species);
        let size = (species.rig.high - species.rig.low).as_dvec3() * species.unit / metre;
        let size = match species.gait.is_on_foot() {
            true => BodySize::new((size.x.min(size.z) * 0.9).max(LEAST_SIZE.0), (size.y * 0.8).max(LEAST_SIZE.1)),
            false => BodySize::new(size.x.max(size.z) * 0.7, size.y),
        };
        let mut dice = seed.dice();
        Self {
            body: Body::sized(size, feet, level, level.voxel_size() * block_size / metre).with_long_steps(),
            activity: Activity::Stand,
            cell: None,
            seed,
            flock: seed,
            block_size,
            home: feet,
            water: None,
            yaw: dice.between(0.0, std::f64::consts::TAU),
            patience: dice.between(0.3, 2.0),
            glance: dice.between(0.0, 0.25),
            blocked: 0.0,
            led_from: None,
            climb: 0.0,
            is_leaving: false,
            presence: 0.0,
            posture: Posture { stride: dice.unit() as f32, ..Posture::default() },
            light: None,
            footing: 0.0,
            dice,
            species,
        }
    }

    /// Real metres to one of a species' own. A tiny animal moves among tiny voxels as a large one does among blocks.
    pub(super) fn metre(species: &Species) -> f64 {
        Some(species.unit * 32.0).filter(|&metre| metre < 0.2).unwrap_or(1.0)
    }

    /// The level whose voxels a species walks on: blocks, unless they are far from its own metre.
    pub(super) fn level(species: &Species, block_size: f64) -> Level {
        let level = (Self::metre(species) / block_size).log2().round() as i32;
        if Self::metre(species) == 1.0 && level <= 2 { Level::BLOCK } else { Level::BLOCK.offset(level) }
    }

    pub fn from_saved(species: Arc<Species>, saved: &SavedAnimal, block_size: f64) -> Self {
        let animal = Self::new(species, Seed(saved.seed), WorldPos(saved.feet.into()), block_size);
        let home = Some(DVec3::from(saved.home)).filter(|home| home.is_finite()).map_or(animal.home, WorldPos);
        Self { home, yaw: Some(saved.yaw.to_radians()).filter(|yaw| yaw.is_finite()).unwrap_or_default(), ..animal }
    }

    pub(super) fn to_saved(&self) -> Option<SavedAnimal> {
        self.is_kept().then(|| self.as_saved())
    }

    pub(super) fn as_saved(&self) -> SavedAnimal {
        SavedAnimal {
            species: self.species.name.clone(),
            seed: self.seed.0,
            feet: self.body.feet().0.into(),
            home: self.home.0.into(),
            yaw: self.yaw.to_degrees(),
        }
    }

    pub fn is_kept(&self) -> bool {
        self.cell.is_none()
    }

    /// Real metres as blocks.
    pub(super) fn blocks(&self, metres: f64) -> f64 {
        metres / self.block_size
    }

    pub(super) fn facing(&self) -> DVec2 {
        let (sine, cosine) = self.yaw.sin_cos();
        DVec2::new(sine, -cosine)
    }

    pub(super) fn face(&mut self, place: WorldPos) {
        let towards = (place.0 - self.body.feet().0).xz();
        self.yaw = towards.x.atan2(-towards.y);
    }

    pub(super) fn middle(&self) -> WorldPos {
        WorldPos(self.body.feet().0 + DVec3::Y * self.body.size().height() * self.body.scale() / 2.0)
    }

    pub(super) fn light_chunk(&self) -> ChunkKey {
        self.middle().voxel(Level::BLOCK).chunk(Level::BLOCK)
    }

    /// Whether it is a fish out of water.
    pub(super) fn is_stranded(&self, voxels: &VoxelReader<'_>) -> bool {
        let level = self.body.level();
        self.species.gait == Gait::Swim
            && voxels.known_block(level, self.middle().voxel(level)).is_some_and(|it| !it.is_liquid())
    }

    /// How far along a ray from outside it the box around its model is.
    pub(super) fn hit(&self, from: WorldPos, direction: DVec3) -> Option<f64> {
        let rig = &self.species.rig;
        let unit = self.blocks(self.species.unit);
        let turned = glam::DMat3::from_rotation_y(self.yaw);
        let start = turned * (from.0 - self.body.feet().0);
        let along = turned * direction;
        let [a, b] = [rig.low, rig.high].map(|corner| (corner.as_dvec3() * unit - start) / along);
        let enters = a.min(b).max_element();
        let leaves = a.max(b).min_element();
        (self.presence > 0.0 && enters > 0.0 && enters <= leaves).then_some(enters)
    }
}
