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
    pub const MAX_DISTANCE: f64 = 65536.0;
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
pub enum Need {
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

impl Need {
    /// A job's place in the queue, lowest first. `rank` orders the jobs of one need, from 0 to 4,096.
    pub fn priority(self, rank: f64) -> u32 {
        (self as u32) << 24 | ((rank * 4096.0) as u32).min((1 << 24) - 1)
    }
}

/// A view, held still until the eye has moved enough.
#[derive(Clone, Copy)]
pub struct Plan {
    pub view: View,
    /// Nothing farther than this is kept.
    pub reach: f64,
    /// Where the eye last arrived from afar. It does not follow the eye, or a fast one would leave no time for the
    /// horizon.
    pub arrival: Option<WorldPos>,
}

impl Plan {
    /// `sight` is how far the land can be seen at all.
    pub fn new(mut view: View, sight: Option<f64>, arrival: Option<WorldPos>) -> Self {
        view.distance = view.distance.min(sight.unwrap_or(f64::INFINITY)).min(View::MAX_DISTANCE);
        let reach = view.distance * 1.5 + if sight.is_some() { NEAR } else { PREFETCH };
        Self { view, reach: reach + STEP * view.finest.voxel_size(), arrival }
    }

    /// Whether `other` asks for so nearly the same that this plan will do.
    pub fn serves(&self, other: &Self) -> bool {
        let (own, new) = (&self.view, &other.view);
        (own.distance, own.detail, own.finest, self.arrival) == (new.distance, new.detail, new.finest, other.arrival)
            && own.eye.0.distance(new.eye.0) < self.step()
            && own.forward.distance(new.forward) < 0.5
    }

    pub fn near(&self) -> f64 {
        NEAR * self.view.finest.voxel_size()
    }

    pub fn sees(&self, distance: f64) -> bool {
        distance <= self.view.distance + self.step()
    }

    pub fn splits(&self, key: ChunkKey, distance: f64, was_split: bool) -> bool {
        // The land just past the view is split too, so that it is ready when it comes in.
        let limit = (self.view.detail * key.level.voxel_size() / 2.0).min(self.view.distance * 1.1) + self.step();
        key.level > self.view.finest && distance < limit * if was_split { HYSTERESIS } else { 1.0 }
    }

    /// Whether a node is split even in the rough tree that covers a hole or a new land first. That tree has about a
    /// twentieth of the chunks.
    pub fn splits_roughly(&self, key: ChunkKey) -> bool {
        key.level > self.view.finest.offset(1) && key.distance(self.view.eye) < key.width() / 2.0
    }

    pub fn is_at_arrival(&self, key: ChunkKey) -> bool {
        self.arrival.is_some_and(|arrival| key.distance(arrival) < self.near())
    }

    /// How little the eye would gain from splitting a node: its distance over its size, more if it is out of sight.
    pub fn rank(&self, key: ChunkKey) -> f64 {
        let to_centre = (key.corner().0 - self.view.eye.0) / key.width() + 0.5;
        let ahead = to_centre.dot(self.view.forward) + 1.0 > to_centre.length() * 0.6;
        let coarse_first = f64::from(Level::MAX.get() - key.level.get()) / 256.0;
        key.distance(self.view.eye) / key.width() * if ahead { 1.0 } else { 1.6 } + coarse_first
    }

    fn step(&self) -> f64 {
        STEP * self.view.finest.voxel_size()
    }
}
