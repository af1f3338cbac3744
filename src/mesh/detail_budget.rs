//! How finely each model of a chunk is drawn, so that no chunk has more quads than it may.

use crate::voxel::{DETAIL_LEVELS, Detail, DetailFaces, DetailedVoxel, Shade};

/// The most quads that one chunk's models take: 4 MiB. That is eight for each voxel, so plain cubes always fit.
pub const DETAIL_QUADS: usize = 1 << 18;
/// More than any model has.
const NO_LIMIT: usize = 1 << 14;

/// A model as it is drawn.
#[derive(Clone, Copy)]
pub struct Drawn<'a> {
    pub model: &'a Detail,
    pub faces: &'a DetailFaces,
    /// Whether it is a coarser model than the real one, so that its hollows are not those that the light knows.
    pub is_coarse: bool,
}

/// Only the models with the most faces are simplified, and only as far as need be.
pub fn within_budget<'a>(details: impl Iterator<Item = &'a DetailedVoxel> + Clone) -> Vec<Drawn<'a>> {
    // The first guess makes no faces, so those that could never fit do not take memory either.
    let least = |most: usize| details.clone().map(|it| most.min(it.model.fewest_faces as usize)).sum::<usize>();
    let mut most = NO_LIMIT;
    while least(most) > DETAIL_QUADS {
        most /= 2;
    }
    loop {
        let drawn: Vec<_> = details.clone().map(|detail| finest(detail, most)).collect();
        if most == 0 || drawn.iter().map(|drawn| drawn.faces.count()).sum::<usize>() <= DETAIL_QUADS {
            return drawn;
        }
        most = most * 2 / 3;
    }
}

/// The finest form that has at most `most` faces, or else a cube.
#[inline]
fn finest(detail: &DetailedVoxel, most: usize) -> Drawn<'_> {
    let form = |levels: u32, shade| {
        let model = detail.model.bulkier(levels);
        let faces = (model.fewest_faces as usize <= most).then(|| model.faces(shade))?;
        (faces.count() <= most).then_some(Drawn { model, faces, is_coarse: levels > 0 })
    };
    let fine = detail.shaped.is_none().then(|| form(0, Shade::Fine)).flatten();
    fine.or_else(|| (0..DETAIL_LEVELS as u32).find_map(|levels| form(levels, Shade::Broad))).unwrap_or_else(|| {
        let model = detail.model.bulkier(DETAIL_LEVELS as u32);
        Drawn { model, faces: model.faces(Shade::Broad), is_coarse: true }
    })
}
