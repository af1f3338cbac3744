//! The handles by which the sides of the selected box are dragged.

use glam::DVec3;

use super::{outline, pointer::Pointer};
use crate::{
    game::view::box_lines,
    render::Scene,
    voxel::{Side, VoxelBox, WorldPos},
};

/// A handle is taken within this many radians of the crosshair, and is drawn half as wide.
const REACH: f64 = 0.035;
/// A side is dragged at most this many voxels at a time.
const FURTHEST: f64 = 512.0;

/// In the middle of its side, and a little outside, so that a box of one voxel has room for six.
fn place(region: VoxelBox, side: Side) -> DVec3 {
    let [low, high] = region.corners().map(|corner| corner.0);
    low.midpoint(high) + side.normal().as_dvec3() * ((high - low) / 2.0 + 0.4 * region.level.voxel_size())
}

/// The side whose handle is under the crosshair. One that points along the line of sight could not be steered.
pub fn aimed_handle(region: VoxelBox, pointer: &Pointer) -> Option<Side> {
    let can_be_steered = |side: &Side| pointer.direction[side.axis()].abs() < 0.985;
    let gap = |side| ((place(region, side) - pointer.eye.0).angle_between(pointer.direction), side);
    let gaps = Side::ALL.into_iter().filter(can_be_steered).map(gap).filter(|gap| gap.0 < REACH);
    gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map(|gap| gap.1)
}

/// A side that is being dragged, and the box as it was when it was taken.
#[derive(Clone, Copy)]
pub struct Drag {
    pub side: Side,
    from: VoxelBox,
    /// Where the crosshair was then, in voxels along the side's axis.
    start: f64,
}

impl Drag {
    pub fn begin(from: VoxelBox, side: Side, pointer: &Pointer) -> Self {
        let drag = Self { side, from, start: 0.0 };
        Self { start: drag.along(pointer), ..drag }
    }

    /// The place on the handle's axis that the line of sight comes nearest to.
    fn along(self, pointer: &Pointer) -> f64 {
        pointer.nearest_along(place(self.from, self.side), self.side.normal().as_dvec3())
    }

    pub fn region(self, pointer: &Pointer) -> VoxelBox {
        stretched(self.from, self.side, (self.along(pointer) - self.start).clamp(-FURTHEST, FURTHEST).round() as i64)
    }
}

/// A box with one side moved outwards. It stays at least one voxel thick.
pub fn stretched(mut region: VoxelBox, side: Side, by: i64) -> VoxelBox {
    let axis = side.axis();
    match side.is_positive() {
        true => region.max.0[axis] = (region.max.0[axis] + by).max(region.min.0[axis]),
        false => region.min.0[axis] = (region.min.0[axis] - by).min(region.max.0[axis]),
    }
    region
}

pub fn draw_handles(scene: &mut Scene, region: VoxelBox, lit: Option<Side>) {
    for side in Side::ALL {
        let centre = place(region, side);
        let (colour, share) = if lit == Some(side) { (outline::WHITE, 0.55) } else { (outline::BLUE, 0.3) };
        let half = centre.distance(scene.eye.0) * REACH * share;
        for line in box_lines([WorldPos(centre); 2], half, colour) {
            outline::draw_segment(scene, colour, [line.from.0, line.to.0]);
        }
    }
}
