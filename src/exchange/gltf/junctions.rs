//! Removes T-junctions: the places where a corner of one rectangle lies on the edge of another.
//!
//! Each edge gets a point at every corner that lies on it, so the faces that meet along a line divide it alike.

use glam::{IVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::face::Face;

/// The corners of all the faces of a mesh, which must lie on whole units.
pub struct Junctions {
    /// For each axis, the sorted [`line_key`]s of the corners, so that those on one line along it are neighbours.
    by_axis: [Vec<[i32; 3]>; 3],
}

/// A face with more points on its edges than its four corners.
pub struct SplitFace {
    pub face: Face,
    /// Places and texture coordinates, anticlockwise from its first corner.
    pub points: Vec<(Vec3, Vec2)>,
    /// The index of the corner that is opposite the first.
    opposite: u32,
}

/// A point's coordinates, with the one along `axis` last.
fn line_key(point: IVec3, axis: usize) -> [i32; 3] {
    [point[(axis + 1) % 3], point[(axis + 2) % 3], point[axis]]
}

fn in_units(face: &Face, place: Vec3) -> IVec3 {
    (place * face.units as f32).as_ivec3()
}

impl Junctions {
    pub fn of(faces: &[Face]) -> Self {
        let sorted = |axis| {
            let corners = faces.iter().flat_map(|face| face.corners().map(|(place, _)| in_units(face, place)));
            let mut keys: Vec<_> = corners.map(|place| line_key(place, axis)).collect();
            keys.par_sort_unstable();
            keys.dedup();
            keys.shrink_to_fit();
            keys
        };
        Self { by_axis: [0, 1, 2].map(sorted) }
    }

    /// The face with the corners of others added to its edges, or nothing if none lies on them.
    pub fn split(&self, face: Face) -> Option<SplitFace> {
        let corners = face.corners();
        let mut split = SplitFace { face, points: Vec::new(), opposite: 0 };
        for (index, &(from, from_uv)) in corners.iter().enumerate() {
            if index == 2 {
                split.opposite = split.points.len() as u32;
            }
            let (to, to_uv) = corners[(index + 1) % 4];
            let axis = (to - from).abs().max_position();
            let length = (to - from)[axis];
            let point = |key: &[i32; 3]| {
                let mut place = from;
                place[axis] = key[2] as f32 / face.units as f32;
                (place, from_uv + (to_uv - from_uv) / length * (place[axis] - from[axis]))
            };
            let between =
                self.between(in_units(&face, from.min(to)), in_units(&face, from.max(to)), axis).iter().map(point);
            split.points.push((from, from_uv));
            if length > 0.0 {
                split.points.extend(between);
            } else {
                split.points.extend(between.rev());
            }
        }
        (split.points.len() > corners.len()).then_some(split)
    }

    /// The corners that lie strictly between two others on a line along `axis`, from low to high.
    fn between(&self, low: IVec3, high: IVec3, axis: usize) -> &[[i32; 3]] {
        let keys = &self.by_axis[axis];
        let start = keys.partition_point(|key| *key <= line_key(low, axis));
        let end = keys.partition_point(|key| *key < line_key(high, axis));
        &keys[start..end]
    }
}

impl SplitFace {
    /// Two triangles fewer than it has points, as indices of those.
    ///
    /// The first corner and the opposite one cut the outline into two halves. Each half is a fan around a point of the
    /// other half, which is in line with neither of its sides, so no triangle is flat.
    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        let last = self.points.len() as u32 - 1;
        let before_opposite = self.opposite - 1;
        let first_half = (0..before_opposite).map(move |point| [point, point + 1, last]);
        first_half.chain((self.opposite..last).map(move |point| [before_opposite, point, point + 1]))
    }
}
