//! Finds the faces that no neighbour hides, and sorts them into planes.

use super::{
    liquid,
    masks::{Masks, ROW_STRIDES, Rows, ones, row_index},
};
use crate::voxel::{AREA, Draw, EDGE, Padded, Side};

/// A face's place in its plane. The gap between the two coordinates keeps the end of a row from touching the start
/// of the next.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Place(pub u16);

impl Place {
    #[inline(always)]
    pub fn new(u: usize, v: usize) -> Self {
        Self((v << 6 | u) as u16)
    }

    /// Its voxel, in the plane at `depth` along `AXIS`.
    #[inline(always)]
    pub fn voxel<const AXIS: usize>(self, depth: usize) -> [usize; 3] {
        let (u, v, depth) = (usize::from(self.0 & 31), usize::from(self.0 >> 6 & 31), depth & 31);
        [[depth, v, u], [u, depth, v], [u, v, depth]][AXIS]
    }
}

/// The faces of one class that look one way.
pub struct Faces {
    /// A little longer than a plane, so that the lists do not all start in the same cache set.
    places: [[Place; AREA + 32]; EDGE],
    counts: [usize; EDGE],
}

impl Default for Faces {
    fn default() -> Self {
        Self { places: [[Place(0); _]; _], counts: [0; _] }
    }
}

impl Faces {
    /// The faces at `depth`, row by row.
    #[inline(always)]
    pub fn plane(&self, depth: usize) -> &[Place] {
        &self.places[depth][..self.counts[depth]]
    }

    /// Finds the faces that look towards `side`, whose axis is `AXIS`.
    #[inline(always)]
    pub fn find<const AXIS: usize>(&mut self, voxels: &Padded, masks: &Masks, draw: Draw, side: Side) {
        self.counts = [0; _];
        for y in ones(masks.layers(draw)) {
            let rows = shown::<AXIS>(voxels, masks, draw, side, y);
            let mut occupied = 0;
            for (z, &row) in rows.iter().enumerate() {
                occupied |= u32::from(row != 0) << z;
            }
            for z in ones(occupied) {
                for x in ones(rows[z]) {
                    let [depth, u, v] = [[x, z, y], [y, x, z], [z, x, y]][AXIS];
                    self.places[depth][self.counts[depth] % AREA] = Place::new(u, v);
                    self.counts[depth] += 1;
                }
            }
        }
    }
}

/// The chunk's own part of a layer of rows, or the voxels one step from it towards `side`.
#[inline(always)]
fn layer<const AXIS: usize>(rows: &Rows, y: usize, towards: Option<Side>) -> [u32; EDGE] {
    let start = row_index(y + 1, 1);
    let (start, shift) = match towards {
        None => (start, 1),
        Some(side) if side.is_positive() => (start + ROW_STRIDES[AXIS], 1 + usize::from(AXIS == 0)),
        Some(_) => (start - ROW_STRIDES[AXIS], 1 - usize::from(AXIS == 0)),
    };
    let mut layer = [0; EDGE];
    for (own, row) in layer.iter_mut().zip(&rows[start..][..EDGE]) {
        *own = (row >> shift) as u32;
    }
    layer
}

/// The faces of one layer. A face is hidden by an opaque neighbour, and by one of its own class.
#[inline(always)]
fn shown<const AXIS: usize>(voxels: &Padded, masks: &Masks, draw: Draw, side: Side, y: usize) -> [u32; EDGE] {
    let own = layer::<AXIS>(masks.rows(draw), y, None);
    let opaque = layer::<AXIS>(masks.rows(Draw::Opaque), y, Some(side));
    let alike = if draw == Draw::Opaque { opaque } else { layer::<AXIS>(masks.rows(draw), y, Some(side)) };
    let mut shown = [0; EDGE];
    for z in 0..EDGE {
        shown[z] = own[z] & !(opaque[z] | alike[z]);
    }
    if draw == Draw::Translucent {
        // Ice behind glass is still seen.
        for z in (0..EDGE).filter(|&z| own[z] & alike[z] != 0) {
            let start = Padded::index(1, y + 1, z + 1);
            let next = if side.is_positive() { start + Padded::STRIDES[AXIS] } else { start - Padded::STRIDES[AXIS] };
            let pairs = voxels.0[start..][..EDGE].iter().zip(&voxels.0[next..][..EDGE]);
            shown[z] |= own[z] & alike[z] & pairs.enumerate().fold(0, |row, (x, (a, b))| row | u32::from(a != b) << x);
        }
    } else if draw == Draw::Liquid && side == Side::Up {
        // Shallow water does not reach the ceiling over it.
        for z in 0..EDGE {
            for x in ones(own[z] & opaque[z]) {
                shown[z] |= u32::from(liquid::is_shallow(voxels.0[Padded::index(x + 1, y + 1, z + 1)])) << x;
            }
        }
    }
    shown
}
