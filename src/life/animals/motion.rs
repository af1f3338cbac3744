//! How animals get about: on foot with the player's physics, or through air and water.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::animal::{Activity, Animal};
use crate::{
    field::Seed,
    physics::{Intent, Matter, Sixteenths, Solidity, Tuning},
    species::Gait,
    voxel::{VoxelBox, VoxelPos, WorldPos},
    world::VoxelReader,
};

/// Radians a second.
const TURNING: f64 = 6.0;
/// It goes down no further than it can climb back, in its own metres.
const DEEPEST_DROP: f64 = 1.3;
/// Seconds of pushing after which a wall is given up.
const PERSISTENCE: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Cliff,
    Water,
    Wall,
}

/// The land to an animal, which climbs no ladder and so gets out of no pen by one.
struct NoLadders<'a>(&'a VoxelReader<'a>);

impl Solidity for NoLadders<'_> {
    fn matter(&self, voxels: VoxelBox) -> Option<Matter> {
        self.0.matter(voxels)
    }

    fn meets_model(&self, part: Sixteenths) -> bool {
        self.0.meets_model(part)
    }
}

impl Animal {
    /// Goes the way of `heading` at its speed, unless something stops it. One that stands still is left out of the
    /// physics, but for when it `looks_around`.
    pub(super) fn walk(
        &mut self,
        seconds: f64,
        heading: Option<(DVec2, f64)>,
        looks_around: bool,
        voxels: &VoxelReader<'_>,
    ) -> Option<Obstacle> {
        let is_at_rest = heading.is_none() && self.body.is_on_ground() && self.body.velocity.length_squared() < 1e-6;
        if is_at_rest && !looks_around {
            return None;
        }
        let (way, speed) = heading.unwrap_or((self.facing(), 0.0));
        self.turn_to(way, seconds);
        let facing = self.facing();
        let speed = speed / Self::metre(&self.species);
        let mut stride = facing * facing.dot(way).max(0.0).powi(2);
        let nose = self.blocks(f64::from(-self.species.rig.low.z) * self.species.unit * 0.8);
        let is_wary = heading.is_some() && !self.body.is_swimming();
        let mut obstacle =
            is_wary.then(|| self.hazard(way * (nose + speed * 0.08 * self.body.scale()), voxels)).flatten();
        if obstacle.is_some() {
            stride = DVec2::ZERO;
        }

        let before = self.body;
        let was_safe = !self.body.is_swimming() && self.hazard(DVec2::ZERO, voxels).is_none();
        let intent = Intent { heading: stride, up: self.body.is_swimming(), ..Intent::default() };
        let tuning = Tuning { walking_speed: speed, auto_step: true, ..Tuning::default() };
        self.body.advance(if is_at_rest { 1.0 / 30.0 } else { seconds }, intent, &tuning, &NoLadders(voxels));
        // It may have slid or turned over an edge that was not ahead of it.
        if let Some(hazard) = was_safe.then(|| self.hazard(DVec2::ZERO, voxels)).flatten() {
            self.body = before;
            self.body.velocity *= DVec3::Y;
            obstacle = Some(hazard);
        }
        let gets_on = self.body.velocity.xz().length() >= 0.3 * speed * stride.length();
        self.blocked = if gets_on { 0.0 } else { self.blocked + seconds };
        if self.blocked > PERSISTENCE {
            self.blocked = 0.0;
            return Some(Obstacle::Wall);
        }
        // It turns to face what has stopped it before it gives up, as it must to drink.
        obstacle.filter(|_| facing.dot(way) > 0.9)
    }

    /// What is wrong with the ground some blocks from its feet.
    fn hazard(&self, offset: DVec2, voxels: &VoxelReader<'_>) -> Option<Obstacle> {
        let level = self.body.level();
        let metre = self.body.scale();
        let at = |rise: f64| WorldPos(self.body.feet().0 + DVec3::new(offset.x, rise * metre, offset.y)).voxel(level).0;
        let top = at(0.3);
        for y in (at(-DEEPEST_DROP).y..=top.y).rev() {
            match voxels.known_block(level, VoxelPos(top.with_y(y))) {
                Some(block) if block.is_solid() => return None,
                Some(block) if block.is_water() => return Some(Obstacle::Water),
                Some(block) if !block.is_liquid() => {}
                _ => break,
            }
        }
        Some(Obstacle::Cliff)
    }

    fn turn_to(&mut self, way: DVec2, seconds: f64) {
        let turn = (way.x.atan2(-way.y) - self.yaw + PI).rem_euclid(TAU) - PI;
        self.yaw = (self.yaw + turn.clamp(-TURNING * seconds, TURNING * seconds)).rem_euclid(TAU);
    }

    /// Flies or swims after a point that wanders about its home. A flock shares that point, and each of its members has
    /// a wandering place around it, so they wheel together at no cost for each pair.
    pub(super) fn glide(&mut self, seconds: f64, clock: f64, voxels: &VoxelReader<'_>) {
        if self.is_stranded(voxels) {
            return self.body.advance(seconds, Intent::default(), &Tuning::default(), &NoLadders(voxels));
        }
        let species = &*self.species;
        let metre = Self::metre(&self.species);
        let (flock, spread) = match species.gait {
            Gait::Flutter => (self.seed, species.roam * 0.2),
            _ => (self.flock, species.length() * 3.5),
        };
        let laps = clock * species.speed / species.roam.max(species.length());
        let offset = wander(flock, laps * 0.8) * DVec3::new(1.0, 0.15, 1.0) * species.roam
            + wander(self.seed.with(1), laps * if species.gait == Gait::Flutter { 7.0 } else { 1.1 })
                * spread
                * DVec3::new(1.0, 0.6, 1.0);
        let to_goal = (self.home.0 - self.body.feet().0) * self.block_size + offset + DVec3::Y * self.climb;
        let wanted = match self.activity {
            Activity::Flee(way) => {
                DVec3::new(way.x, if species.gait == Gait::Swim { -0.2 } else { 0.4 }, way.y) * species.run
            }
            _ => (to_goal * 1.5).clamp_length(species.speed * 0.5, species.speed * 1.2),
        };
        let grip = if species.gait == Gait::Fly { 1.6 } else { 4.0 };
        let mut velocity = self.body.velocity.lerp(wanted / metre, (grip * seconds).min(1.0));
        if !velocity.is_finite() {
            velocity = DVec3::ZERO;
        }
        let went = match species.gait {
            Gait::Swim => self.swim(&mut velocity, seconds, voxels),
            _ => self.fly(&mut velocity, seconds, voxels),
        };
        self.body.velocity = if went.is_some() { velocity } else { DVec3::ZERO };
        if velocity.xz().length_squared() > 1e-4 {
            self.turn_to(velocity.xz(), seconds);
        }
    }

    fn fly(&mut self, velocity: &mut DVec3, seconds: f64, voxels: &VoxelReader<'_>) -> Option<()> {
        let level = self.body.level();
        if voxels.known_block(level, self.body.feet().voxel(level))?.is_liquid() {
            velocity.y = velocity.y.abs().max(1.0);
        }
        let rise = self.species.speed * seconds;
        let is_clear = self.body.glide(*velocity * seconds, voxels)?;
        self.climb = (self.climb + if is_clear { -0.1 * rise } else { 2.0 * rise }).clamp(0.0, self.species.roam);
        Some(())
    }

    /// Goes along each axis only as far as there is water over its back.
    fn swim(&mut self, velocity: &mut DVec3, seconds: f64, voxels: &VoxelReader<'_>) -> Option<()> {
        let level = self.body.level();
        let metre = self.body.scale();
        let back = self.middle().0 + DVec3::Y * self.body.size().height() * metre;
        let is_wet = |at: DVec3| Some(voxels.known_block(level, WorldPos(at).voxel(level))?.is_liquid());
        if !is_wet(back)? {
            *velocity = DVec3::NEG_Y * 0.5;
        } else if !is_wet(back + *velocity * seconds * metre)? {
            for (axis, along) in DVec3::AXES.into_iter().enumerate() {
                velocity[axis] *= f64::from(is_wet(back + along * *velocity * seconds * metre)?);
            }
            *velocity *= f64::from(is_wet(back + *velocity * seconds * metre)?);
        }
        self.body.glide(*velocity * seconds, voxels).map(drop)
    }
}

/// A point in a cube from −1 to 1 that moves smoothly and never quite repeats: a Lissajous curve.
fn wander(seed: Seed, turns: f64) -> DVec3 {
    let mut dice = seed.dice();
    let phase = dice.between(0.0, TAU);
    let angles = DVec3::new(dice.between(0.8, 1.0), dice.between(0.5, 1.5), dice.between(0.55, 0.75)) * turns + phase;
    DVec3::new(angles.x.sin(), angles.y.sin(), angles.z.cos())
}
