//! Finds the faces that no neighbour hides, and sorts them into planes.

use super::{
    liquid,
    masks::{Masks, ROW_STRIDES, Rows, row_index},
    merge::shape,
};
use crate::voxel::{AREA, Draw, EDGE, Padded, Side, ones};

/// The padded voxel that a face looks into. `AXIS` is that of `side`.
#[inline(always)]
pub fn in_front<const AXIS: usize>(voxel: [usize; 3], side: Side) -> [usize; 3] {
    let mut front = [voxel[0] + 1, voxel[1] + 1, voxel[2] + 1];
    front[AXIS] = voxel[AXIS] + 2 * usize::from(side.is_positive());
    front
}

/// The faces of one class that look one way.
pub struct Faces {
    /// For each plane, its faces' voxels as in `Quad::shape`. A little longer than a plane, so that the lists do not
    /// all start in the same cache set.
    voxels: [[u16; AREA + 32]; EDGE],
    counts: [u16; EDGE],
    /// A bit for each plane in which two faces share an edge.
    touching: u32,
}

impl Default for Faces {
    fn default() -> Self {
        Self { voxels: [[0; _]; _], counts: [0; _], touching: 0 }
    }
}

impl Faces {
    /// The faces at `depth`, row by row.
    #[inline(always)]
    pub fn plane(&self, depth: usize) -> &[u16] {
        &self.voxels[depth][..self.counts[depth].into()]
    }

    /// Whether any faces at `depth` could merge.
    #[inline(always)]
    pub fn any_touch(&self, depth: usize) -> bool {
        self.touching >> depth & 1 == 1
    }

    /// Drops the faces at `depth` whose voxel is `hidden`.
    pub fn drop_hidden(&mut self, depth: usize, hidden: impl Fn([usize; 3]) -> bool) {
        let mut kept = 0;
        for index in 0..usize::from(self.counts[depth]) {
            let voxel = self.voxels[depth][index];
            self.voxels[depth][kept] = voxel;
            kept += usize::from(!hidden([0, 5, 10].map(|shift| usize::from(voxel >> shift & 31))));
        }
        self.counts[depth] = kept as u16;
    }

    /// Finds the faces that look towards `side`, whose axis is `AXIS`.
    #[inline(always)]
    pub fn find<const AXIS: usize>(&mut self, voxels: &Padded, masks: &Masks, draw: Draw, side: Side) {
        self.counts = [0; _];
        self.touching = 0;
        let mut under = [0; EDGE];
        for y in ones(masks.layers(draw)) {
            let rows = shown::<AXIS>(voxels, masks, draw, side, y);
            self.touching |= touching::<AXIS>(&rows, &std::mem::replace(&mut under, rows), y);
            let mut occupied = 0;
            for (z, &row) in rows.iter().enumerate() {
                occupied |= u32::from(row != 0) << z;
            }
            for z in ones(occupied) {
                let mut row = rows[z];
                let start = shape([0, y, z], 0) as u16;
                if AXIS == 0 {
                    for x in ones(row) {
                        self.voxels[x][usize::from(self.counts[x]) % AREA] = start | x as u16;
                        self.counts[x] += 1;
                    }
                    continue;
                }
                // Writing eight at a time, past the end if need be, saves guessing where each row ends.
                let depth = if AXIS == 1 { y } else { z };
                let mut next = usize::from(self.counts[depth]);
                self.counts[depth] += row.count_ones() as u16;
                while row != 0 {
                    for voxel in &mut self.voxels[depth][next % AREA..][..8] {
                        *voxel = start | row.trailing_zeros() as u16;
                        row &= row.wrapping_sub(1);
                    }
                    next += 8;
                }
            }
        }
    }
}

/// A bit for each plane across `AXIS` in which a face of layer `y` shares an edge with another, there or `under` it.
#[inline(always)]
fn touching<const AXIS: usize>(rows: &[u32; EDGE], under: &[u32; EDGE], y: usize) -> u32 {
    let mut planes = 0;
    for z in 0..EDGE {
        let along_x = rows[z] & rows[z] >> 1;
        let along_y = rows[z] & under[z];
        let along_z = rows[z] & rows[(z + 1) % EDGE];
        planes |= match AXIS {
            0 => along_y | along_z,
            1 => u32::from(along_x | along_z != 0) << y,
            _ => u32::from(along_x | along_y != 0) << z,
        };
    }
    planes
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
    let hiders = if draw == Draw::Opaque { masks.hiders() } else { masks.rows(Draw::Opaque) };
    let opaque = layer::<AXIS>(hiders, y, Some(side));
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
    } else if draw == Draw::Liquid {
        for z in (0..EDGE).filter(|&z| own[z] & alike[z] != 0) {
            let start = Padded::index(1, y + 1, z + 1);
            let next = if side.is_positive() { start + Padded::STRIDES[AXIS] } else { start - Padded::STRIDES[AXIS] };
            let pairs = voxels.0[start..][..EDGE].iter().zip(&voxels.0[next..][..EDGE]);
            // Lava is seen through water. A sea is all one liquid, so this is rarely asked of each voxel.
            if pairs.clone().fold(false, |any, (own, _)| any | (own.is_liquid() & !own.is_water())) {
                let differ = pairs
                    .enumerate()
                    .fold(0, |row, (x, (a, b))| row | u32::from(!a.is_water() && !a.mixes_with(*b)) << x);
                shown[z] |= own[z] & alike[z] & differ;
            }
        }
        // Shallow water does not reach the ceiling over it.
        for z in (0..EDGE).filter(|_| side == Side::Up) {
            for x in ones(own[z] & opaque[z]) {
                shown[z] |= u32::from(liquid::is_shallow(voxels.0[Padded::index(x + 1, y + 1, z + 1)])) << x;
            }
        }
    }
    shown
}
