//! A model's surface as rectangles, merged across chunks.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::{
    GlbError,
    details::Surroundings,
    face::{Face, join},
};
use crate::{
    mesh::{Mesher, Style},
    model::{Model, PlacedModel},
    voxel::{DETAIL_EDGE, Level, Padded, Progress, Side, VoxelBox},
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

/// The faces of a model, counted from its lowest corner. Air surrounds it, so its cut sides are closed.
pub fn faces(model: &Model, kind: MeshKind, progress: Progress) -> Result<Vec<Face>, GlbError> {
    let has_details = model.has_details();
    let limit = if has_details { MAX_EDGE / DETAIL_EDGE as i64 } else { MAX_EDGE };
    if model.size().max_element() > limit {
        return Err(GlbError::TooLong { limit });
    }
    let model = PlacedModel::at_origin(model);
    let parts = model.parts();
    let done = AtomicUsize::new(0);
    let found = AtomicUsize::new(0);
    let mesh = |(mesher, padded): &mut (Mesher, Padded), part: &VoxelBox| {
        progress(done.fetch_add(1, Ordering::Relaxed) as f64 / parts.len() as f64)?;
        let key = part.min.chunk(part.level);
        let region = if kind == MeshKind::Greedy { key.voxels() } else { *part };
        let around = Surroundings::read(model, region, has_details);
        let mut faces: Vec<_> = match kind {
            MeshKind::Greedy => {
                padded.0.copy_from_slice(&around.cubes);
                let style = Style { level: Level::BLOCK, occlusion: false, caps: false, light: None };
                let quads = mesher.mesh(padded, style).quads;
                quads.into_iter().map(|quad| Face::of(quad, key.origin().0.as_ivec3())).collect()
            }
            MeshKind::Watertight => skin(&around, *part),
        };
        if has_details {
            for face in &mut faces {
                *face = face.refined();
            }
            faces.extend(if kind == MeshKind::Greedy { around.model_faces() } else { around.model_skin() });
        }
        if found.fetch_add(faces.len(), Ordering::Relaxed) + faces.len() > MAX_FACES {
            return Err(GlbError::TooManyFaces { limit: MAX_FACES });
        }
        Ok(faces)
    };
    let mut faces = parts.par_iter().map_init(Default::default, mesh).collect::<Result<Vec<Vec<_>>, _>>()?.concat();
    for along in 0..2 {
        join(&mut faces, along);
    }
    Ok(faces)
}

/// The faces between the solid blocks of `part` and all that is not solid. The game's mesher would also give those
/// behind glass and leaves, which would be walls inside the print.
fn skin(surroundings: &Surroundings, part: VoxelBox) -> Vec<Face> {
    let around = part.grown(1);
    let blocks = &surroundings.cubes;
    let is_solid: Vec<_> = blocks.iter().map(|block| block.is_solid()).collect();
    let mut faces = Vec::new();
    for at in part.iter().filter(|&at| is_solid[around.index_of(at)]) {
        let block = blocks[around.index_of(at)];
        let is_open = |at| !is_solid[around.index_of(at)] && !surroundings.has_model(at);
        for side in Side::ALL.into_iter().filter(|&side| is_open(at.step(side))) {
            faces.push(Face::new(block, side, 1, at.0.as_ivec3(), [1, 1]));
        }
    }
    for along in 0..2 {
        join(&mut faces, along);
    }
    faces.shrink_to_fit();
    faces
}
