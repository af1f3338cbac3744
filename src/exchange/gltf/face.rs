//! One rectangle of a mesh, and the joining of rectangles into larger ones.

use glam::{IVec3, Vec2, Vec3};
use rayon::prelude::*;

use crate::{
    mesh::Quad,
    voxel::{Block, DETAIL_EDGE, Side},
};

#[derive(Clone, Copy)]
pub struct Face {
    pub block: Block,
    facing: FaceDirection,
    /// How many of its units make a voxel: 16 if the model has shapes or carving, or else 1.
    pub units: i32,
    /// Its lowest voxel, in units.
    at: IVec3,
    /// Along the axes of [`Side::plane`].
    size: [i32; 2],
    /// As in [`Quad::drop`].
    drop: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FaceDirection {
    Side(Side),
    /// One of a plant's two crossed pictures.
    Diagonal {
        mirrored: bool,
    },
}

impl Face {
    /// The side whose texture it has.
    pub fn side(&self) -> Side {
        match self.facing {
            FaceDirection::Side(side) => side,
            FaceDirection::Diagonal { .. } => Side::Up,
        }
    }

    pub fn normal(&self) -> Vec3 {
        match self.facing {
            FaceDirection::Side(side) => side.normal().as_vec3(),
            FaceDirection::Diagonal { mirrored } => Vec3::new(if mirrored { 1.0 } else { -1.0 }, 0.0, 1.0).normalize(),
        }
    }

    /// The place and texture coordinates of each corner, anticlockwise as seen from the front.
    pub fn corners(&self) -> [(Vec3, Vec2); 4] {
        let ring = if matches!(self.facing, FaceDirection::Side(Side::East | Side::Up | Side::North)) {
            [0, 2, 3, 1]
        } else {
            [0, 1, 3, 2]
        };
        let units = self.units as f32;
        ring.map(|corner: u32| {
            let across = (corner & 1) as f32;
            let up = (corner >> 1) as f32;
            let (offset, uv) = match self.facing {
                FaceDirection::Diagonal { mirrored } => {
                    let along = (across - 0.5) * std::f32::consts::FRAC_1_SQRT_2;
                    (
                        Vec3::new(0.5 + along, up, 0.5 + if mirrored { -along } else { along }) * units,
                        Vec2::new(across, 1.0 - up),
                    )
                }
                FaceDirection::Side(side) => {
                    let mut offset = Vec3::ZERO;
                    let [width, height] = side.plane();
                    offset[side.axis()] = f32::from(side.is_positive());
                    (offset[width], offset[height]) = (across * self.size[0] as f32, up * self.size[1] as f32);
                    offset.y -= (self.drop >> (corner * 8) & 255) as f32 / 8.0 * units;
                    // A picture's origin is its top left corner.
                    let within = ((self.at % self.units).as_vec3() + offset) / units;
                    let right = if matches!(side, Side::East | Side::North) { -within[width] } else { within[width] };
                    (offset, Vec2::new(right, if side.axis() == 1 { within.z } else { -within.y }))
                }
            };
            ((self.at.as_vec3() + offset) / units, uv)
        })
    }

    pub fn of(quad: Quad, origin: IVec3) -> Self {
        let facing =
            quad.side().map_or(FaceDirection::Diagonal { mirrored: quad.shape >> 25 & 1 == 1 }, FaceDirection::Side);
        let at = origin + IVec3::from(quad.voxel().map(|at| at as i32));
        Self { block: quad.block(), facing, units: 1, at, size: quad.size().map(|size| size as i32), drop: quad.drop }
    }

    /// A rectangle on the voxel, or with 16 `units` the sixteenth, that is `at`.
    pub fn new(block: Block, side: Side, units: i32, at: IVec3, size: [i32; 2]) -> Self {
        Self { block, facing: FaceDirection::Side(side), units, at, size, drop: 0 }
    }

    /// The same face in sixteenths.
    pub fn refined(mut self) -> Self {
        let factor = DETAIL_EDGE as i32 / self.units;
        self.at *= factor;
        if let FaceDirection::Side(side) = self.facing
            && side.is_positive()
        {
            self.at[side.axis()] += factor - 1;
        }
        Self { units: DETAIL_EDGE as i32, size: self.size.map(|size| size * factor), ..self }
    }
}

/// Joins like faces that share a whole edge, along their width (0) or their height (1).
pub fn join(faces: &mut Vec<Face>, along: usize) {
    let strip = |face: &Face| {
        let side = face.side();
        let across = 1 - along;
        (side as u8, face.at[side.axis()], face.at[side.plane()[across]], face.size[across])
    };
    let start = |face: &Face| face.at[face.side().plane()[along]];
    faces.par_sort_by_key(|face| (strip(face), start(face)));
    faces.dedup_by(|next, last| {
        let is_flat = matches!(last.facing, FaceDirection::Side(_)) && last.drop | next.drop == 0;
        let is_alike = (last.block, last.facing, strip(last)) == (next.block, next.facing, strip(next));
        let joins = is_flat && is_alike && start(last) + last.size[along] == start(next);
        last.size[along] += if joins { next.size[along] } else { 0 };
        joins
    });
}
