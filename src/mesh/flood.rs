//! Spreads sky light and lamp light by dilating rows of bits.
//!
//! The voxels with light `k − 1` or more are those with `k` or more and their open neighbours, so each level costs
//! one pass over the rows, however many voxels it reaches.

use std::ops::Range;

use super::masks::{FULL, LAYER, Rows};
use crate::{
    simd::simd,
    voxel::{AREA, Chunk, EDGE, PADDED},
};

pub const BRIGHTEST: u8 = 15;
/// How far outside a chunk light can start and still reach its padding.
const MARGIN: usize = BRIGHTEST as usize;
/// The edge of the flooded cube, which just fits a `u64`.
pub const SPAN: usize = EDGE + 2 * MARGIN;
/// Rows from one layer to the next. The two spare ones stay closed, so that a pass is one flat loop.
const STRIDE: usize = 64;
/// Where the padded chunk lies in the cube.
const INNER: Range<usize> = MARGIN - 1..MARGIN - 1 + PADDED;

type Cube = [u64; SPAN * STRIDE];
/// The four bits of each padded voxel's light, from the lowest.
pub type Planes = [Rows; 4];

/// A place in the cube that gives light.
pub struct Lamp {
    row: u16,
    x: u8,
    light: u8,
}

/// The lamps in the cube around the middle chunk, brightest first.
pub fn lamps(chunks: &[&Chunk; 27]) -> Vec<Lamp> {
    let mut lamps = Vec::new();
    for (place, chunk) in chunks.iter().enumerate() {
        for &(index, light) in chunk.lamps() {
            let index = usize::from(index);
            let along = [(place % 3, index % EDGE), (place / 9, index / AREA), (place / 3 % 3, index / EDGE % EDGE)];
            let at = along.map(|(chunk, voxel)| (chunk * EDGE + voxel).wrapping_sub(EDGE - MARGIN));
            let gap = |&at: &usize| INNER.start.saturating_sub(at) + at.saturating_sub(INNER.end - 1);
            if at.iter().all(|&at| at < SPAN) && at.iter().map(gap).sum::<usize>() < usize::from(light) {
                lamps.push(Lamp { row: (at[1] * STRIDE + at[2]) as u16, x: at[0] as u8, light: light.min(BRIGHTEST) });
            }
        }
    }
    lamps.sort_unstable_by_key(|lamp| std::cmp::Reverse(lamp.light));
    lamps
}

/// The voxels around a chunk that light can pass through.
pub struct Space(Box<Cube>);

impl Space {
    pub fn around(chunks: &[&Chunk; 27]) -> Self {
        let mut open = bytemuck::zeroed_box();
        read_open(chunks, &mut open);
        Self(open)
    }

    /// The open voxels of the padded chunk.
    pub fn inner(&self, rows: &mut Rows) {
        rows.fill(0);
        toggle_inner(&self.0, rows);
    }

    /// Sky light, given the lowest height with direct sky in each column.
    pub fn sky(&self, sky_from: &[i32; SPAN * SPAN]) -> Box<Planes> {
        let mut lit = bytemuck::zeroed_box();
        let [lowest, highest] = direct_sky(&self.0, sky_from, &mut lit);
        // Light only has to spread into the layers that direct sky does not fill.
        spread(&self.0, lit, &[], lowest..highest, highest)
    }

    /// Lamp light. `lamps` are brightest first.
    pub fn lamps(&self, lamps: &[Lamp]) -> Box<Planes> {
        let layers = lamps.iter().map(|lamp| usize::from(lamp.row) / STRIDE);
        let (lowest, highest) = (layers.clone().min().unwrap_or(0), layers.max().unwrap_or(0));
        spread(&self.0, bytemuck::zeroed_box(), lamps, lowest..highest + 1, SPAN)
    }
}

/// Flips the bits of `rows` that are set in the padded chunk's part of `cube`.
#[inline(always)]
fn toggle_inner(cube: &Cube, rows: &mut Rows) {
    for (y, layer) in INNER.zip(rows.as_chunks_mut::<PADDED>().0) {
        for (row, wide) in layer.iter_mut().zip(&cube[y * STRIDE..][INNER]) {
            *row ^= wide >> INNER.start & FULL;
        }
    }
}

simd! {
    fn read_open(chunks: &[&Chunk; 27], open: &mut Cube) {
        const FIRST: usize = EDGE - MARGIN;
        let opaque = chunks.map(Chunk::opaque_rows);
        for (y, layer) in open.as_chunks_mut::<STRIDE>().0.iter_mut().enumerate() {
            let (chunk_y, start) = ((y + FIRST) / EDGE, (y + FIRST) % EDGE * EDGE);
            let mut rows = [0; 3 * EDGE];
            for (chunk_z, rows) in rows.as_chunks_mut::<EDGE>().0.iter_mut().enumerate() {
                let three = &opaque[(chunk_y * 3 + chunk_z) * 3..][..3];
                let (west, middle, east) = (&three[0][start..][..EDGE], &three[1][start..][..EDGE], &three[2][start..][..EDGE]);
                for z in 0..EDGE {
                    let closed = u64::from(west[z]) >> FIRST | u64::from(middle[z]) << MARGIN | u64::from(east[z]) << (MARGIN + EDGE);
                    rows[z] = !closed & ((1 << SPAN) - 1);
                }
            }
            layer[..SPAN].copy_from_slice(&rows[FIRST..][..SPAN]);
        }
    }

    /// Marks the open voxels under direct sky. Returns the layers where it starts in the first and the last column.
    fn direct_sky(open: &Cube, sky_from: &[i32; SPAN * SPAN], lit: &mut Cube) -> [usize; 2] {
        let mut layers = [0u8; SPAN * SPAN];
        let (mut lowest, mut highest) = (u8::MAX, 0);
        for (layer, from) in layers.iter_mut().zip(sky_from) {
            *layer = ((*from).clamp(-(MARGIN as i32), (SPAN - MARGIN) as i32) + MARGIN as i32) as u8;
            (lowest, highest) = (lowest.min(*layer), highest.max(*layer));
        }
        // Going along z, no two steps in a row wait for the same word.
        for x in 0..SPAN {
            for z in 0..SPAN {
                if let Some(row) = lit.get_mut(usize::from(layers[z * SPAN + x]) * STRIDE + z) {
                    *row |= 1 << x;
                }
            }
        }
        let mut columns = [0; STRIDE];
        for (lit, open) in lit.as_chunks_mut::<STRIDE>().0.iter_mut().zip(open.as_chunks::<STRIDE>().0) {
            for z in 0..STRIDE {
                columns[z] |= lit[z];
                lit[z] = columns[z] & open[z];
            }
        }
        [lowest.into(), highest.into()]
    }

    /// Floods from `lit`, which is at full light, and from `lamps`. The light starts in the layers `sources` and
    /// changes nothing from layer `ceiling` up.
    fn spread(open: &Cube, lit: Box<Cube>, lamps: &[Lamp], sources: Range<usize>, ceiling: usize) -> Box<Planes> {
        let mut planes: Box<Planes> = bytemuck::zeroed_box();
        let (mut lit, mut next) = (lit, bytemuck::zeroed_box::<Cube>());
        next.copy_from_slice(&*lit);
        let mut lamps = lamps.iter().peekable();
        let mut growing = lamps.peek().is_none();
        for step in 0..MARGIN {
            let light = BRIGHTEST - step as u8;
            // Each step, one more layer at either end is too far out to matter.
            let layers = sources.start.saturating_sub(step).max(step)..(sources.end + step).min(ceiling).min(SPAN - step);
            if step > 0 && growing && !layers.is_empty() {
                growing = dilate(open, &lit, &mut next, layers.start * STRIDE..layers.end * STRIDE);
                std::mem::swap(&mut lit, &mut next);
            }
            while let Some(lamp) = lamps.next_if(|lamp| lamp.light == light) {
                lit[usize::from(lamp.row)] |= 1 << lamp.x;
                growing = true;
            }
            // Counting in Gray code flips one bit a step, so a level touches one plane instead of four.
            toggle_inner(&lit, &mut planes[light.trailing_zeros() as usize]);
        }
        for bit in (0..3).rev() {
            for row in 0..LAYER {
                planes[bit][row] ^= planes[bit + 1][row];
            }
        }
        planes
    }
}

/// Grows `lit` into its open neighbours, and says whether that added any.
#[inline(always)]
fn dilate(open: &Cube, lit: &Cube, next: &mut Cube, rows: Range<usize>) -> bool {
    let (start, count) = (rows.start, rows.len());
    let (here, open, next) = (&lit[start..][..count], &open[start..][..count], &mut next[start..][..count]);
    let (north, south) = (&lit[start - 1..][..count], &lit[start + 1..][..count]);
    let (below, above) = (&lit[start - STRIDE..][..count], &lit[start + STRIDE..][..count]);
    let mut added = 0;
    for i in 0..count {
        next[i] = here[i] | (here[i] << 1 | here[i] >> 1 | north[i] | south[i] | below[i] | above[i]) & open[i];
        added |= next[i] ^ here[i];
    }
    added != 0
}
