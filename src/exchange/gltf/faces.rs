//! A model's surface as rectangles, merged across chunks.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{IVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::GlbError;
use crate::{
    mesh::{Mesher, Quad, Style},
    voxel::{Block, Level, Padded, Side, VoxelBox},
    world::{Model, PlacedModel, Progress},
};

/// About 1.3 GB of file, which is as much as other programs can be expected to open.
pub const MAX_FACES: usize = 1 << 23;
/// Past this, a 32-bit float cannot tell one voxel from the next.
const MAX_EDGE: i64 = 1 << 24;

/// What a mesh is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MeshKind {
    /// For looking at: all that the game draws, in as few rectangles as it can.
    #[default]
    Greedy,
    /// For printing: one closed skin around the solid blocks, with no T-junctions, water or plants.
    Watertight,
}

#[derive(Clone, Copy)]
pub struct Face {
    pub block: Block,
    facing: FaceDirection,
    /// Its lowest voxel.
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
        ring.map(|corner: u32| {
            let (across, up) = ((corner & 1) as f32, (corner >> 1) as f32);
            let (offset, uv) = match self.facing {
                FaceDirection::Diagonal { mirrored } => {
                    let along = (across - 0.5) * std::f32::consts::FRAC_1_SQRT_2;
                    (
                        Vec3::new(0.5 + along, up, 0.5 + if mirrored { -along } else { along }),
                        Vec2::new(across, 1.0 - up),
                    )
                }
                FaceDirection::Side(side) => {
                    let (mut offset, [width, height]) = (Vec3::ZERO, side.plane());
                    offset[side.axis()] = f32::from(side.is_positive());
                    (offset[width], offset[height]) = (across * self.size[0] as f32, up * self.size[1] as f32);
                    offset.y -= (self.drop >> (corner * 8) & 255) as f32 / 8.0;
                    // A picture's origin is its top left corner.
                    let right = if matches!(side, Side::East | Side::North) { -offset[width] } else { offset[width] };
                    (offset, Vec2::new(right, if side.axis() == 1 { offset.z } else { -offset.y }))
                }
            };
            (self.at.as_vec3() + offset, uv)
        })
    }

    fn of(quad: Quad, origin: IVec3) -> Self {
        let facing =
            quad.side().map_or(FaceDirection::Diagonal { mirrored: quad.shape >> 25 & 1 == 1 }, FaceDirection::Side);
        let at = origin + IVec3::from(quad.voxel().map(|at| at as i32));
        Self { block: quad.block(), facing, at, size: quad.size().map(|size| size as i32), drop: quad.drop }
    }
}

/// The faces of a model, counted from its lowest corner. Air surrounds it, so its cut sides are closed.
pub fn faces(model: &Model, kind: MeshKind, progress: Progress) -> Result<Vec<Face>, GlbError> {
    if model.size().max_element() > MAX_EDGE {
        return Err(GlbError::TooLong { limit: MAX_EDGE });
    }
    let model = PlacedModel::at_origin(model);
    let parts = model.parts();
    let done = AtomicUsize::new(0);
    let found = AtomicUsize::new(0);
    let mesh = |(mesher, padded): &mut (Mesher, Padded), part: &VoxelBox| {
        progress(done.fetch_add(1, Ordering::Relaxed) as f64 / parts.len() as f64);
        let key = part.min.chunk(part.level);
        let faces = match kind {
            MeshKind::Greedy => {
                padded.0.copy_from_slice(&model.read(key.voxels().grown(1)));
                let style = Style { level: Level::BLOCK, occlusion: false, caps: false, light: None };
                let quads = mesher.mesh(padded, style).quads;
                quads.into_iter().map(|quad| Face::of(quad, key.origin().0.as_ivec3())).collect()
            }
            MeshKind::Watertight => skin(model, *part),
        };
        if found.fetch_add(faces.len(), Ordering::Relaxed) + faces.len() > MAX_FACES {
            return Err(GlbError::TooManyFaces { limit: MAX_FACES });
        }
        Ok(faces)
    };
    let mut faces = parts.par_iter().map_init(Default::default, mesh).collect::<Result<Vec<Vec<_>>, _>>()?.concat();
    (0..2).for_each(|along| join(&mut faces, along));
    Ok(faces)
}

/// The faces between the solid blocks of `part` and all that is not solid. The game's mesher would also give those
/// behind glass and leaves, which would be walls inside the print.
fn skin(model: PlacedModel<'_>, part: VoxelBox) -> Vec<Face> {
    let around = part.grown(1);
    let blocks = model.read(around);
    let is_solid: Vec<_> = blocks.iter().map(|block| block.is_solid()).collect();
    let mut faces = Vec::new();
    for at in part.iter().filter(|&at| is_solid[around.index_of(at)]) {
        let block = blocks[around.index_of(at)];
        for side in Side::ALL.into_iter().filter(|&side| !is_solid[around.index_of(at.step(side))]) {
            faces.push(Face { block, facing: FaceDirection::Side(side), at: at.0.as_ivec3(), size: [1, 1], drop: 0 });
        }
    }
    (0..2).for_each(|along| join(&mut faces, along));
    faces.shrink_to_fit();
    faces
}

/// Joins like faces that share a whole edge, along their width (0) or their height (1).
fn join(faces: &mut Vec<Face>, along: usize) {
    let strip = |face: &Face| {
        let (side, across) = (face.side(), 1 - along);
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
