//! How far one dab of a terrain brush moves the ground in each column.

use glam::I64Vec3;
use serde::{Deserialize, Serialize};

use super::matter::GroundReader;
use crate::{
    voxel::{Level, VoxelBox, VoxelPos},
    world::building::serial,
};

/// Ground is looked for this many voxels above and below the centre, and the brush's width more.
const LEAST_REACH: i64 = 16;
/// Smoothing and flattening end at a goal, so they may go this many times as fast as raising.
const HASTE: f64 = 4.0;

/// What a terrain brush does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sculpt {
    Raise,
    Lower,
    /// Moves each column towards the mean of those around it.
    Smooth,
    /// Moves the ground's top voxel towards this height.
    Flatten(i64),
}

/// One dab of a terrain brush: a disc that is strongest in its middle, and fades to nothing at its rim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SculptBrush {
    pub sculpt: Sculpt,
    #[serde(with = "serial")]
    pub level: Level,
    /// A voxel at or near the ground's surface. Its height chooses between a cave's floor and the land above.
    #[serde(with = "serial")]
    pub centre: VoxelPos,
    /// Its width in voxels, up to [`Self::MAX_SIZE`].
    pub size: u16,
    /// How many voxels it raises or lowers its middle.
    pub strength: u8,
    /// Counts the dabs, to dither the rounding of heights. A column that is due a quarter of a voxel moves a whole one on every fourth dab.
    pub counter: u8,
}

/// A column of ground that moves.
#[derive(Clone, Copy, Debug)]
pub struct ColumnMove {
    /// Its top voxel, before the move.
    pub top: VoxelPos,
    /// Negative if it sinks.
    pub rise: i64,
}

impl SculptBrush {
    pub const MAX_SIZE: u16 = 64;
    /// The share of its radius that flattening makes level. Outside that, it leaves a bank.
    pub const LEVEL_SHARE: f64 = 0.6;

    /// In voxels, from the middle of the centre's column.
    pub fn radius(self) -> f64 {
        self.width() as f64 / 2.0
    }

    /// How far above and below its centre it finds the ground.
    pub fn reach(self) -> i64 {
        self.width() + LEAST_REACH
    }

    /// The box in which it looks for the ground.
    pub fn bounds(self) -> VoxelBox {
        let across = self.width() / 2 + self.blur_radius();
        let half = I64Vec3::new(across, self.reach(), across);
        VoxelBox::new(
            self.level,
            VoxelPos(self.centre.0.saturating_sub(half)),
            VoxelPos(self.centre.0.saturating_add(half)),
        )
    }

    /// The columns that it would move if nothing were in their way.
    pub(super) fn moves(self, ground: &mut GroundReader<'_>) -> Vec<ColumnMove> {
        let VoxelBox { min, max, .. } = self.bounds();
        let [min, max] = [min, max].map(|corner| VoxelPos(corner.0.with_y(self.centre.0.y)));
        let sheet = VoxelBox::new(self.level, min, max);
        let is_needed = |at| self.sculpt == Sculpt::Smooth || self.distance(at) < self.radius();
        let heights: Vec<_> = sheet.iter().map(|at| is_needed(at).then(|| ground.surface(at, self.reach()))?).collect();
        let height_at = |at: VoxelPos| heights[sheet.index_of(at)];
        let column_move = |at: VoxelPos| {
            let height = height_at(at)?;
            let rise = match self.sculpt {
                Sculpt::Raise => self.step(at, 1.0),
                Sculpt::Lower => -self.step(at, 1.0),
                Sculpt::Smooth => self.towards(at, self.gap_to_mean(at, height, height_at)),
                Sculpt::Flatten(goal) => self.towards(at, self.gap_to_level(at, height, goal)),
            };
            (rise != 0).then_some(ColumnMove { top: VoxelPos(at.0.with_y(height)), rise })
        };
        sheet.iter().filter(|&at| self.distance(at) < self.radius()).filter_map(column_move).collect()
    }

    fn width(self) -> i64 {
        self.size.clamp(1, Self::MAX_SIZE).into()
    }

    fn blur_radius(self) -> i64 {
        (self.width() / 6).clamp(1, 5)
    }

    fn distance(self, at: VoxelPos) -> f64 {
        (at.0 - self.centre.0).with_y(0).as_dvec3().length()
    }

    /// The whole voxels that a column moves in this dab. All columns round alike, so that the ground stays smooth.
    fn step(self, at: VoxelPos, haste: f64) -> i64 {
        let out = self.distance(at) / self.radius();
        let fade = 1.0 - out * out;
        // The van der Corput sequence: any run of dabs spreads evenly between 0 and 1.
        let rounding = (f64::from(self.counter.wrapping_add(1).reverse_bits()) + 0.5) / 256.0;
        (fade * fade * f64::from(self.strength) * haste + rounding) as i64
    }

    fn towards(self, at: VoxelPos, gap: i64) -> i64 {
        let step = self.step(at, HASTE);
        gap.clamp(-step, step)
    }

    /// Neighbours count in opposite pairs, so that an even slope stays as it is beside a column with no ground.
    fn gap_to_mean(self, at: VoxelPos, height: i64, height_at: impl Fn(VoxelPos) -> Option<i64>) -> i64 {
        let half = I64Vec3::new(1, 0, 1) * self.blur_radius();
        let pair_gap = |offset: VoxelPos| {
            Some(height_at(VoxelPos(at.0 + offset.0))? + height_at(VoxelPos(at.0 - offset.0))? - 2 * height)
        };
        let gaps = VoxelBox::new(self.level, VoxelPos(-half), VoxelPos(half)).iter().filter_map(pair_gap);
        let (sum, count) = gaps.fold((0, 0), |(sum, count), gap| (sum + gap, count + 2));
        (sum as f64 / f64::from(count)).round() as i64
    }

    /// Around the level middle, the ground may stay as far from the goal as a bank of 45° allows.
    fn gap_to_level(self, at: VoxelPos, height: i64, goal: i64) -> i64 {
        let bank = (self.distance(at) - self.radius() * Self::LEVEL_SHARE).max(0.0).round() as i64;
        height.clamp(goal.saturating_sub(bank), goal.saturating_add(bank)).saturating_sub(height)
    }
}
