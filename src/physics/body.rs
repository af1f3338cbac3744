//! The body's place, size and state.

use glam::{DVec3, I64Vec3};

use super::{
    size::BodySize,
    sweep::{Aabb, VOXEL},
};
use crate::voxel::{Detail, Level, VoxelBox, VoxelPos, WORLD_REACH, WorldPos};

/// Seconds in one step of the simulation, and in one of a body that nobody steers or looks out of.
const STEP: f64 = 1.0 / 120.0;
const LONG_STEP: f64 = 1.0 / 30.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Body {
    pub flying: bool,
    /// Whether it flies through solid voxels.
    pub no_clip: bool,
    /// Metres a second.
    pub velocity: DVec3,
    /// Seconds in one of its steps.
    pub(super) tick: f64,
    pub(super) size: BodySize,
    pub(super) level: Level,
    pub(super) voxels_per_metre: f64,
    /// The middle of the soles, in fractions of a voxel.
    pub(super) feet: I64Vec3,
    pub(super) crouching: bool,
    pub(super) on_ground: bool,
    pub(super) swimming: bool,
    /// Metres by which the eye is still below its place, after a step or a crouch moved that at once.
    pub(super) eye_lag: f64,
    /// Seconds for which a jump is still allowed, so that one pressed just past an edge counts.
    pub(super) jump_grace: f64,
    /// Whether a jump was asked for in a frame too short to hold a step.
    pub(super) jump_waiting: bool,
    /// Seconds that have passed but are not simulated yet.
    pub(super) unspent: f64,
    /// How far the eye moved in the last step, in blocks.
    pub(super) eye_motion: DVec3,
}

impl Body {
    /// A body of human size. See [`Self::sized`].
    pub fn new(feet: WorldPos, level: Level, block_size: f64) -> Self {
        Self::sized(BodySize::HUMAN, feet, level, block_size)
    }

    /// A standing body among voxels of `level`, in a world whose blocks are `block_size` metres wide.
    pub fn sized(size: BodySize, feet: WorldPos, level: Level, block_size: f64) -> Self {
        let mut body = Self {
            flying: false,
            no_clip: false,
            velocity: DVec3::ZERO,
            tick: STEP,
            size,
            level,
            voxels_per_metre: block_size.recip(),
            feet: I64Vec3::ZERO,
            crouching: false,
            on_ground: false,
            swimming: false,
            eye_lag: 0.0,
            jump_grace: 0.0,
            jump_waiting: false,
            unspent: 0.0,
            eye_motion: DVec3::ZERO,
        };
        let feet = feet.0.clamp(DVec3::splat(-WORLD_REACH), DVec3::splat(WORLD_REACH));
        body.feet = (feet / body.unit()).round().as_i64vec3();
        body.keep_in_world();
        body
    }

    /// This body at rest at another place or scale, still flying if it was. It may need [`Self::free`].
    pub fn moved_to(&self, feet: WorldPos, level: Level, block_size: f64) -> Self {
        Self {
            flying: self.flying,
            no_clip: self.no_clip,
            tick: self.tick,
            ..Self::sized(self.size, feet, level, block_size)
        }
    }

    /// This body with a quarter as many steps to the second. It still passes through nothing.
    pub fn with_long_steps(self) -> Self {
        Self { tick: LONG_STEP, ..self }
    }

    pub fn size(&self) -> BodySize {
        self.size
    }

    pub fn level(&self) -> Level {
        self.level
    }

    /// Blocks to one of the body's metres.
    pub fn scale(&self) -> f64 {
        self.level.voxel_size() * self.voxels_per_metre
    }

    pub fn feet(&self) -> WorldPos {
        WorldPos(self.feet.as_dvec3() * self.unit())
    }

    /// The eye as it should be drawn now: between the last two steps, and gliding over stairs.
    pub fn eye(&self) -> WorldPos {
        let behind = self.eye_motion * (1.0 - self.unspent / self.tick);
        WorldPos(self.feet().0 + (DVec3::Y * self.eye_height() * self.scale() - behind))
    }

    /// The feet as they should be drawn now, which glide as the eye does.
    pub fn drawn_feet(&self) -> WorldPos {
        WorldPos(self.eye().0 - DVec3::Y * (self.size.eye_height() - self.stoop()) * self.scale())
    }

    pub fn is_on_ground(&self) -> bool {
        self.on_ground
    }

    pub fn is_swimming(&self) -> bool {
        self.swimming
    }

    pub fn is_crouching(&self) -> bool {
        self.crouching
    }

    /// Whether it passes through everything.
    pub fn is_ghost(&self) -> bool {
        self.flying && self.no_clip
    }

    /// Its lowest and highest corners.
    pub fn corners(&self) -> [WorldPos; 2] {
        [self.aabb().min, self.aabb().max].map(|corner| WorldPos(corner.as_dvec3() * self.unit()))
    }

    /// Whether a solid block in these voxels, of any level, would be inside it.
    pub fn overlaps(&self, voxels: VoxelBox) -> bool {
        !self.is_ghost() && self.aabb().voxels().overlap(voxels.at_level(self.level)).is_some()
    }

    /// Whether a model at a voxel of its own level would be inside it.
    pub fn overlaps_model(&self, at: VoxelPos, model: &Detail, is_tall: bool) -> bool {
        !self.is_ghost() && self.aabb().sixteenths().meets(at, model, is_tall)
    }

    pub(super) fn aabb(&self) -> Aabb {
        let half = self.units(self.size.width() / 2.0).max(1);
        let height = self.units(self.size.height() - self.stoop()).max(1);
        let min = I64Vec3::new(-half, 0, -half);
        let max = I64Vec3::new(half, height, half);
        Aabb { level: self.level, min, max }.moved(self.feet)
    }

    /// Metres as fractions of a voxel.
    pub(super) fn units(&self, metres: f64) -> i64 {
        (metres * self.voxels_per_metre * VOXEL as f64).round() as i64
    }

    pub(super) fn metres(&self, units: i64) -> f64 {
        units as f64 / (self.voxels_per_metre * VOXEL as f64)
    }

    /// The blocks in one fraction of a voxel.
    pub(super) fn unit(&self) -> f64 {
        self.level.voxel_size() / VOXEL as f64
    }

    pub(super) fn eye_height(&self) -> f64 {
        self.size.eye_height() - self.stoop() - self.eye_lag
    }

    /// How far the feet may be from the origin, along any axis, with the whole body in the world.
    pub(super) fn limit(&self) -> i64 {
        ((WORLD_REACH / self.unit()) as i64 - self.units(self.size.height().max(self.size.width() / 2.0))).max(0)
    }

    pub(super) fn keep_in_world(&mut self) {
        self.feet = self.feet.clamp(I64Vec3::splat(-self.limit()), I64Vec3::splat(self.limit()));
    }

    fn stoop(&self) -> f64 {
        if self.crouching { self.size.crouch() } else { 0.0 }
    }
}
