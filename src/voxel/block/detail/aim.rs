//! Where a ray meets a model.

use glam::{DVec3, USizeVec3};

use super::{DETAIL_EDGE, Detail, DetailBox};
use crate::voxel::{Block, Side};

/// Distances and places are in the model's voxels, from its lowest corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DetailHit {
    pub voxel: [usize; 3],
    /// The face through which the ray came in.
    pub side: Side,
    pub distance: f64,
}

impl DetailBox {
    /// Where a ray with a unit direction enters the box. One that starts inside has entered it at a distance below 0.
    pub fn entry(self, from: DVec3, direction: DVec3) -> Option<DetailHit> {
        let [min, max] = [self.min, self.max].map(|corner| DVec3::from(corner.map(f64::from)));
        let mut enters = DVec3::NEG_INFINITY;
        let mut leaves = DVec3::INFINITY;
        for axis in 0..3 {
            if direction[axis] != 0.0 {
                let [a, b] = [min, max].map(|wall| (wall[axis] - from[axis]) / direction[axis]);
                (enters[axis], leaves[axis]) = (a.min(b), a.max(b));
            } else if !(min[axis]..max[axis]).contains(&from[axis]) {
                return None;
            }
        }
        let axis = enters.max_position();
        let distance = enters.max_element();
        (distance.max(0.0) < leaves.min_element() && min.cmplt(max).all()).then(|| DetailHit {
            voxel: (from + direction * distance.max(0.0)).floor().clamp(min, max - 1.0).as_usizevec3().to_array(),
            side: Side::along(axis, direction[axis] < 0.0),
            distance,
        })
    }
}

impl Detail {
    /// The first block along a ray with a unit direction. The one that it starts in does not stop it.
    pub fn first_block(&self, from: DVec3, direction: DVec3) -> Option<DetailHit> {
        let mut hit = self.bounds.entry(from, direction)?;
        let ahead = DVec3::select(direction.cmpgt(DVec3::ZERO), DVec3::ONE, DVec3::ZERO);
        while hit.distance < 0.0 || self.get(hit.voxel) == Block::AIR {
            let to_walls = (USizeVec3::from(hit.voxel).as_dvec3() + ahead - from) / direction;
            let to_walls = DVec3::select(direction.cmpeq(DVec3::ZERO), DVec3::INFINITY, to_walls);
            let axis = to_walls.min_position();
            hit.voxel[axis] = hit.voxel[axis].wrapping_add_signed(if direction[axis] > 0.0 { 1 } else { -1 });
            hit.side = Side::along(axis, direction[axis] < 0.0);
            hit.distance = to_walls[axis].max(0.0);
            if hit.voxel[axis] >= DETAIL_EDGE {
                return None;
            }
        }
        Some(hit)
    }
}
