//! Walking, jumping, crouching, climbing, swimming and flying, on a fixed time step.

use glam::{DVec2, DVec3, I64Vec3, Vec3Swizzles};

use super::{Body, Matter, Solidity, sweep::Aabb};

/// After a longer stall the rest of the time is dropped, or catching up would stall the next frame too.
const LONGEST_FRAME: f64 = 0.5;

const JUMP_GRACE: f64 = 0.08;
const FASTEST_FALL: f64 = 80.0;
const AUTO_STEP: f64 = 1.05;
/// A body that walks into an edge slips round it, if they overlap by less than this share of its width. That clears an open door.
const SLIP: f64 = 1.0 / 3.0;
const SWIM_UP: f64 = 3.5;
const SINK: f64 = 0.8;
/// On a ladder: going up, and sliding down.
const CLIMB: f64 = 2.6;
const SLIDE: f64 = 3.0;

// A grip is how fast a value nears its goal: what is left of the way shrinks by e^-grip each second.
const GROUND_GRIP: f64 = 22.0;
const AIR_GRIP: f64 = 5.0;
const WATER_GRIP: f64 = 6.0;
const FLYING_GRIP: f64 = 9.0;
const EYE_GRIP: f64 = 14.0;

/// What a body is asked to do.
#[derive(Clone, Copy, Debug, Default)]
pub struct Intent {
    /// Where to go, along x and z. Longer than 1 counts as 1.
    pub heading: DVec2,
    /// Jump, or swim or fly up.
    pub up: bool,
    /// Crouch, or dive or fly down.
    pub down: bool,
    pub run: bool,
}

/// The settings of movement, in metres and seconds.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub walking_speed: f64,
    pub flying_speed: f64,
    pub gravity: f64,
    pub jump_height: f64,
    /// Whether the body walks up steps of a whole metre.
    pub auto_step: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { walking_speed: 5.0, flying_speed: 16.0, gravity: 28.0, jump_height: 1.25, auto_step: false }
    }
}

impl Body {
    /// Lets `seconds` pass. While a voxel that matters is not known, the body waits where it is.
    pub fn advance(&mut self, seconds: f64, intent: Intent, tuning: &Tuning, voxels: &impl Solidity) {
        self.unspent += if seconds > 0.0 { seconds.min(LONGEST_FRAME) } else { 0.0 };
        self.jump_waiting |= intent.up;
        while self.unspent >= self.tick {
            let mut next = *self;
            if next.step(Intent { up: intent.up || self.jump_waiting, ..intent }, tuning, voxels).is_none() {
                self.unspent = 0.0;
                self.eye_motion = DVec3::ZERO;
                return;
            }
            let rise = (next.eye_height() - self.eye_height()) * self.scale();
            next.eye_motion = (next.feet - self.feet).as_dvec3() * self.unit() + DVec3::Y * rise;
            *self = Self { unspent: self.unspent - self.tick, jump_waiting: false, ..next };
        }
    }

    /// Goes by `metres`, with no weight and no inertia, sliding along what it meets. Says whether it went the whole way,
    /// unless a voxel on the way is not known.
    pub fn glide(&mut self, metres: DVec3, voxels: &impl Solidity) -> Option<bool> {
        self.eye_lag = 0.0;
        self.eye_motion = DVec3::ZERO;
        [1, 0, 2]
            .into_iter()
            .try_fold(true, |whole, axis| Some(self.shift(axis, self.units(metres[axis]), voxels)? && whole))
    }

    /// The share of the way to its goal that a value with this grip goes in one step.
    fn share(&self, grip: f64) -> f64 {
        1.0 - (-grip * self.tick).exp()
    }

    fn step(&mut self, mut intent: Intent, tuning: &Tuning, voxels: &impl Solidity) -> Option<()> {
        intent.heading = if intent.heading.is_finite() { intent.heading.clamp_length_max(1.0) } else { DVec2::ZERO };
        self.eye_lag -= self.eye_lag * self.share(EYE_GRIP);
        self.swimming = !self.flying && voxels.matter(self.waist().voxels())? == Matter::Liquid;
        self.set_crouching(intent.down && !self.flying && !self.swimming, voxels)?;
        if self.flying { self.fly(intent, tuning, voxels) } else { self.walk(intent, tuning, voxels) }
    }

    fn waist(&self) -> Aabb {
        let min = self.feet + I64Vec3::Y * self.units(self.size.wading_depth());
        Aabb { level: self.level, min, max: min + 1 }
    }

    fn soles(&self) -> Aabb {
        let whole = self.aabb();
        Aabb { max: whole.max.with_y(whole.min.y + 1), ..whole }
    }

    fn set_crouching(&mut self, crouching: bool, voxels: &impl Solidity) -> Option<()> {
        let changed = Self { crouching, ..*self };
        if crouching != self.crouching && (crouching || self.is_ghost() || changed.aabb().is_free(voxels)?) {
            *self = changed;
            self.eye_lag += if crouching { -self.size.crouch() } else { self.size.crouch() };
        }
        Some(())
    }

    fn fly(&mut self, intent: Intent, tuning: &Tuning, voxels: &impl Solidity) -> Option<()> {
        let climb = f64::from(intent.up) - f64::from(intent.down);
        let speed = tuning.flying_speed * if intent.run { 3.0 } else { 1.0 };
        let goal = DVec3::new(intent.heading.x, climb, intent.heading.y) * speed;
        self.velocity += (goal - self.velocity) * self.share(FLYING_GRIP);
        if goal == DVec3::ZERO && self.velocity.length() < 0.01 {
            self.velocity = DVec3::ZERO;
        }
        self.on_ground = false;
        self.jump_grace = 0.0;
        for axis in [1, 0, 2] {
            if !self.shift(axis, self.units(self.velocity[axis] * self.tick), voxels)? {
                self.velocity[axis] = 0.0;
            }
        }
        Some(())
    }

    fn walk(&mut self, intent: Intent, tuning: &Tuning, voxels: &impl Solidity) -> Option<()> {
        let (pace, grip) = match (self.swimming, self.on_ground) {
            (true, _) => (0.6, WATER_GRIP),
            (_, true) => (1.0, GROUND_GRIP),
            _ => (1.0, AIR_GRIP),
        };
        let gait = match (self.crouching, intent.run) {
            (true, _) => 0.3,
            (_, true) => 1.6,
            _ => 1.0,
        };
        let current = if self.swimming { voxels.current(self.feet()) } else { DVec2::ZERO };
        let level =
            self.velocity.xz().lerp(intent.heading * tuning.walking_speed * pace * gait + current, self.share(grip));
        (self.velocity.x, self.velocity.z) = level.into();

        let jump_speed = (2.0 * tuning.gravity * tuning.jump_height).sqrt();
        self.jump_grace = if self.on_ground { JUMP_GRACE } else { self.jump_grace - self.tick };
        if intent.up && self.jump_grace > 0.0 && !self.swimming {
            self.velocity.y = jump_speed;
            self.jump_grace = 0.0;
        }
        let before = self.velocity.y;
        self.velocity.y = if self.swimming {
            let goal = SWIM_UP * (f64::from(intent.up) - f64::from(intent.down)) - if intent.up { 0.0 } else { SINK };
            before + (goal - before) * self.share(WATER_GRIP)
        } else {
            (before - tuning.gravity * self.tick).max(-FASTEST_FALL)
        };
        let is_on_ladder = !self.swimming && voxels.is_climbable(self.soles().voxels());
        if is_on_ladder {
            // Crouching holds on.
            self.velocity.y = self.velocity.y.max(if self.crouching { 0.0 } else { -SLIDE });
        }
        let before = if is_on_ladder { self.velocity.y } else { before };
        // The mean of the two speeds gives the exact parabola.
        let rise = self.units((before + self.velocity.y) / 2.0 * self.tick);
        let stopped = !self.shift(1, rise, voxels)?;
        self.on_ground = stopped && rise < 0;
        if stopped {
            self.velocity.y = 0.0;
        }

        let step_height = self.size.low_step().max(if tuning.auto_step { AUTO_STEP } else { 0.0 });
        let mut blocked = false;
        for axis in [0, 2] {
            if !self.stride(axis, step_height, voxels)? && (is_on_ladder || !self.slip(axis, intent.heading, voxels)?) {
                (self.velocity[axis], blocked) = (0.0, true);
            }
        }
        if is_on_ladder && (intent.up || (blocked && intent.heading != DVec2::ZERO)) {
            self.velocity.y = self.velocity.y.max(CLIMB);
        }
        if blocked && self.swimming && intent.up {
            self.climb_out(jump_speed, voxels)?;
        }
        Some(())
    }

    /// Goes along a level axis, up and down low steps. Says whether it went the whole way.
    fn stride(&mut self, axis: usize, step_height: f64, voxels: &impl Solidity) -> Option<bool> {
        let start = *self;
        let distance = self.units(self.velocity[axis] * self.tick);
        let mut arrived = self.shift(axis, distance, voxels)?;
        if distance == 0 || !self.on_ground {
            return Some(arrived);
        }
        // Waiting for the eye to catch up keeps the body from racing up a cliff of tiny steps.
        if !arrived && self.eye_lag < step_height * 0.6 {
            let mut over = start;
            over.shift(1, self.units(step_height), voxels)?;
            let cleared = over.shift(axis, distance, voxels)?;
            over.shift(1, start.feet.y - over.feet.y, voxels)?;
            if over.feet[axis] != self.feet[axis] {
                *self = over;
                arrived = cleared;
            }
        }
        let mut lower = *self;
        if !lower.shift(1, -self.units(self.size.low_step()), voxels)? {
            *self = lower;
        } else if self.crouching {
            *self = start;
            return Some(false);
        }
        self.eye_lag += self.metres(self.feet.y - start.feet.y);
        Some(arrived)
    }

    /// Steps aside from an edge that only just stops it, if it is heading along that level axis. Says whether it did.
    fn slip(&mut self, axis: usize, heading: DVec2, voxels: &impl Solidity) -> Option<bool> {
        let across = 2 - axis;
        let along = heading[axis / 2];
        let aside = heading[across / 2];
        let stride = self.units(self.velocity[axis] * self.tick);
        if !self.on_ground || self.crouching || along * self.velocity[axis] <= 0.0 || aside.abs() > along.abs() / 2.0 {
            return Some(false);
        }
        let room = ((self.aabb().max.x - self.aabb().min.x) as f64 * SLIP) as i64;
        for way in [-1, 1] {
            let mut trial = *self;
            trial.shift(across, way * room, voxels)?;
            let is_held_up = !{ trial }.shift(1, -1, voxels)?;
            if is_held_up && trial.shift(axis, stride, voxels)? {
                self.shift(across, way * room.min(stride.abs()), voxels)?;
                return Some(true);
            }
        }
        Some(false)
    }

    /// Leaps at a bank, if the head is out of the water.
    fn climb_out(&mut self, jump_speed: f64, voxels: &impl Solidity) -> Option<()> {
        let above = self.waist().moved(I64Vec3::Y * self.units(self.size.wading_depth() / 2.0));
        if voxels.matter(above.voxels())? == Matter::Air {
            self.velocity.y = jump_speed;
        }
        Some(())
    }

    /// Moves along an axis until something stops it. Says whether it went the whole way.
    fn shift(&mut self, axis: usize, distance: i64, voxels: &impl Solidity) -> Option<bool> {
        let limit = self.limit();
        let at = self.feet[axis];
        let inside = at.saturating_add(distance).clamp(-limit, limit) - at;
        let gone = if self.is_ghost() { inside } else { self.aabb().sweep(axis, inside, voxels)? };
        self.feet[axis] += gone;
        Some(gone == distance)
    }
}
