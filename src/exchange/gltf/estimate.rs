//! Telling from a few samples that a box has far too many faces, before the time is spent to copy it.

use glam::{DVec3, I64Vec3};
use rayon::prelude::*;

use super::{
    GlbError,
    faces::{MAX_FACES, MeshKind, faces},
};
use crate::{
    field::Seed,
    model::Model,
    voxel::{EDGE, VoxelBox, VoxelPos},
};

/// A box with fewer chunks is soon copied.
const LEAST_CHUNKS: f64 = 4096.0;
/// The box is cut into columns of this size, of which some are meshed.
const SAMPLE: I64Vec3 = I64Vec3::new(EDGE as i64, 16 * EDGE as i64, EDGE as i64);
/// How many have been meshed after each round.
const ROUNDS: [i64; 4] = [24, 48, 96, 192];
/// A box is refused only if its estimate lies this many standard errors over the limit.
const CERTAINTY: f64 = 4.0;

/// Fails if a box is all but sure to pass the limit. `copy` gives the blocks of a part of it.
pub fn refuse_hopeless(
    region: VoxelBox,
    kind: MeshKind,
    copy: &(dyn Fn(VoxelBox) -> Option<Model> + Sync),
) -> Result<(), GlbError> {
    if region.chunk_count() < LEAST_CHUNKS {
        return Ok(());
    }
    let columns = (region.size() + SAMPLE - 1) / SAMPLE;
    let count_in_sample = |index: i64| {
        let shares = DVec3::from([0, 1, 2].map(|axis| Seed::of("samples").with(index).with(axis).unit()));
        let corner = region.min.0 + (shares * columns.as_dvec3()).as_i64vec3() * SAMPLE;
        let last = (corner + SAMPLE - 1).min(region.max.0);
        copy(VoxelBox::new(region.level, VoxelPos(corner), VoxelPos(last)))
            .map_or(0.0, |model| inner_faces(&model, kind))
    };
    let allowed = MAX_FACES as f64 / columns.as_dvec3().element_product();
    let mut counts = Vec::new();
    for samples in ROUNDS {
        counts.par_extend((counts.len() as i64..samples).into_par_iter().map(count_in_sample));
        let mean = counts.iter().sum::<f64>() / samples as f64;
        let variance = counts.iter().map(|count| (count - mean).powi(2)).sum::<f64>() / (samples - 1) as f64;
        if mean <= allowed {
            break;
        } else if mean - CERTAINTY * (variance / samples as f64).sqrt() > allowed {
            return Err(GlbError::TooManyFaces { limit: MAX_FACES });
        }
    }
    Ok(())
}

/// The faces of a model but for those where it was cut out, which the whole box may lack.
fn inner_faces(model: &Model, kind: MeshKind) -> f64 {
    let size = model.size().as_vec3();
    let is_on_cut = |corners: [glam::Vec3; 4]| {
        (0..3).any(|axis| [0.0, size[axis]].iter().any(|&side| corners.iter().all(|corner| corner[axis] == side)))
    };
    let all = faces(model, kind, &|_| Ok(())).unwrap_or_default();
    all.iter().filter(|face| !is_on_cut(face.corners().map(|(place, _)| place))).count() as f64
}
