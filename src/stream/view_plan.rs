//! What the eye wants to see, and how soon.

use glam::DVec3;

use crate::voxel::{ChunkKey, Level, WorldPos};

/// Where the eye is, and how much it should see.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub eye: WorldPos,
    /// A unit vector. What lies this way is built first.
    pub forward: DVec3,
    /// In blocks.
    pub distance: f64,
    /// How many of its own voxels from the eye each level reaches, at least.
    pub detail: f64,
    pub finest: Level,
}

impl View {
    pub const DISTANCE: f64 = 8192.0;
    pub const MAX_DISTANCE: f64 = 131_072.0;
    pub const DETAIL: f64 = 192.0;

    /// The default view from `eye`, facing north.
    pub fn from(eye: WorldPos) -> Self {
        Self { eye, forward: DVec3::NEG_Z, distance: Self::DISTANCE, detail: Self::DETAIL, finest: Level::BLOCK }
    }
}

/// The ground at one's feet, in voxels of the finest level.
const NEAR: f64 = 64.0;
/// The eye moves this many of the finest voxels before the plan is made again.
const STEP: f64 = 4.0;
/// A split node is joined only this much farther away than it was split, so that pacing about builds nothing.
const HYSTERESIS: f64 = 1.2;
/// Land is built this many blocks past the view, in a few huge chunks, so that fast flight never outruns it.
const PREFETCH: f64 = 4096.0;

/// Why a chunk is wanted, most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobReason {
    Edit,
    /// Nothing shows at the feet of one who has just arrived.
    Ground,
    /// Nothing shows there.
    Hole,
    /// An older land shows there.
    Outdated,
    /// Nothing shows there, and it may come into view.
    Prefetch,
    Detail,
}

impl JobReason {
    /// A job's place in the queue, lowest first. `rank` orders the jobs of one need, from 0 to 4,096.
    pub fn priority(self, rank: f64) -> u32 {
        (self as u32) << 24 | ((rank * 4096.0) as u32).min((1 << 24) - 1)
    }

    /// Whether two priorities have the same reason.
    pub fn is_shared(one: u32, other: u32) -> bool {
        one >> 24 == other >> 24
    }
}

/// What is new since the tree was last resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewChange {
    Nothing,
    /// Where the eye is, or which way it faces.
    Eye,
    Everything,
}

/// A view, held still until the eye has moved enough.
#[derive(Clone, Copy)]
pub struct ViewPlan {
    pub view: View,
    /// Nothing farther than this is kept.
    pub reach: f64,
    /// Where the eye last arrived from afar. It does not follow the eye, or a fast one would leave no time for the
    /// horizon.
    pub arrival: Option<WorldPos>,
    /// How far the eye has gone, from plan to plan, while nothing else changed.
    pub travelled: f64,
}

impl ViewPlan {
    /// `sight` is how far the land can be seen at all.
    pub fn new(mut view: View, sight: Option<f64>, arrival: Option<WorldPos>) -> Self {
        view.distance = view.distance.min(sight.unwrap_or(f64::INFINITY)).min(View::MAX_DISTANCE);
        let reach = view.distance * 1.5 + if sight.is_some() { NEAR } else { PREFETCH };
        Self { view, reach: reach + STEP * view.finest.voxel_size(), arrival, travelled: 0.0 }
    }

    /// How much `next` differs from this plan. It is given its `travelled`.
    pub fn compare(&self, next: &mut Self) -> ViewChange {
        let own = &self.view;
        let new = &next.view;
        let kept = |plan: &Self| (plan.view.distance, plan.view.detail, plan.view.finest, plan.reach, plan.arrival);
        let moved = own.eye.0.distance(new.eye.0);
        if kept(self) != kept(next) {
            ViewChange::Everything
        } else if moved < self.step() && own.forward.distance(new.forward) < 0.5 {
            ViewChange::Nothing
        } else {
            next.travelled = self.travelled + moved;
            ViewChange::Eye
        }
    }

    pub fn near(&self) -> f64 {
        NEAR * self.view.finest.voxel_size()
    }

    pub fn sees_within(&self) -> f64 {
        self.view.distance + self.step()
    }

    /// A node is split while it is nearer than this.
    pub fn splits_within(&self, key: ChunkKey, was_split: bool) -> f64 {
        // The land just past the view is split too, so that it is ready when it comes in.
        let limit = (self.view.detail * key.level.voxel_size() / 2.0).min(self.view.distance * 1.1) + self.step();
        if key.level > self.view.finest { limit * if was_split { HYSTERESIS } else { 1.0 } } else { f64::NEG_INFINITY }
    }

    /// The [`Self::travelled`] before which the plan cannot change its mind about a node at that distance.
    pub fn holds_until(&self, key: ChunkKey, distance: f64, is_split: bool) -> f64 {
        let limits =
            [self.splits_within(key, is_split), self.splits_roughly_within(key), self.reach, self.sees_within()];
        let margin = limits.into_iter().fold(f64::MAX, |margin, limit| margin.min((distance - limit).abs()));
        // A little is taken off for rounding.
        self.travelled + margin - self.step() / 64.0
    }

    /// Whether a node is split even in the rough tree that covers a hole or a new land first. That tree has about a
    /// twentieth of the chunks.
    pub fn splits_roughly(&self, key: ChunkKey) -> bool {
        key.distance(self.view.eye) < self.splits_roughly_within(key)
    }

    fn splits_roughly_within(&self, key: ChunkKey) -> f64 {
        if key.level > self.view.finest.offset(1) { key.width() / 2.0 } else { f64::NEG_INFINITY }
    }

    pub fn is_at_arrival(&self, key: ChunkKey) -> bool {
        self.arrival.is_some_and(|arrival| key.distance(arrival) < self.near())
    }

    /// How little the eye would gain from splitting a node: its distance over its size, more if it is out of sight.
    ///
    /// Beyond the first ring its height does not count. The chunks of a column are then built together, while its survey is cached.
    pub fn rank(&self, key: ChunkKey) -> f64 {
        let mut eye = self.view.eye;
        if key.level > self.view.finest.offset(1) {
            eye.0.y = key.corner().0.y + key.width() / 2.0;
        }
        let to_centre = (key.corner().0 - eye.0) / key.width() + 0.5;
        let ahead = to_centre.dot(self.view.forward) + 1.0 > to_centre.length() * 0.6;
        let coarse_first = f64::from(Level::MAX.get() - key.level.get()) / 256.0;
        key.distance(eye) / key.width() * if ahead { 1.0 } else { 1.6 } + coarse_first
    }

    fn step(&self) -> f64 {
        STEP * self.view.finest.voxel_size()
    }
}
