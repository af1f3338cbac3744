//! Spreads sky light and lamp light by dilating rows of bits.
//!
//! The voxels with light `k − 1` or more are those with `k` or more and their open neighbours, so each level costs
//! one pass over the layers that are still changing, however many voxels it reaches.

use std::ops::Range;

use super::masks::{FULL, Rows};
use crate::{
    simd::simd,
    voxel::{AREA, Chunk, EDGE, Glow, LightColour, PADDED},
};

pub const BRIGHTEST: u8 = 15;
/// How far outside a chunk light can start and still reach its padding.
pub const MARGIN: usize = BRIGHTEST as usize;
/// The edge of the flooded cube, which just fits a `u64`.
pub const SPAN: usize = EDGE + 2 * MARGIN;
/// Rows from one layer to the next. The two spare ones stay closed, so that a pass is one flat loop.
pub const STRIDE: usize = 64;
/// Where the padded chunk lies in the cube.
pub const INNER: Range<usize> = MARGIN - 1..MARGIN - 1 + PADDED;

pub type BitCube = [u64; SPAN * STRIDE];
/// The four bits of each padded voxel's light, from the lowest.
pub type Planes = [Rows; 4];

/// A place in the cube that gives light.
#[derive(Clone, Copy)]
pub struct Lamp {
    at: [u8; 3],
    light: u8,
    pub colour: LightColour,
}

/// Where a voxel of one of the 27 chunks is in the cube. Before the cube's start, it wraps round.
pub fn in_cube(chunk: usize, index: usize) -> [usize; 3] {
    let along = [(chunk % 3, index % EDGE), (chunk / 9, index / AREA), (chunk / 3 % 3, index / EDGE % EDGE)];
    along.map(|(chunk, voxel)| (chunk * EDGE + voxel).wrapping_sub(EDGE - MARGIN))
}

/// The lamps in the cube around the middle chunk, brightest first.
pub fn lamps(chunks: &[&Chunk; 27]) -> Vec<Lamp> {
    let mut lamps = Vec::new();
    for (place, chunk) in chunks.iter().enumerate() {
        for &(index, Glow { light, colour }) in chunk.lamps() {
            let at = in_cube(place, index.into());
            let gap = |&at: &usize| INNER.start.saturating_sub(at) + at.saturating_sub(INNER.end - 1);
            if at.iter().all(|&at| at < SPAN) && at.iter().map(gap).sum::<usize>() < usize::from(light) {
                lamps.push(Lamp { at: at.map(|at| at as u8), light: light.min(BRIGHTEST), colour });
            }
        }
    }
    lamps.sort_unstable_by_key(|lamp| std::cmp::Reverse(lamp.light));
    lamps
}

/// Ways for light that are not whole voxels.
pub trait Detours {
    /// Takes the direct sky, which `lit` has in the open voxels.
    fn start_in_sky(&mut self, lit: &BitCube, sky_from: &[i32; SPAN * SPAN]);

    fn start_at_lamps(&mut self);

    /// Goes one step, to `light`, from the voxels that are brighter. Lists the open voxels that it comes out into.
    fn step(&mut self, lit: &BitCube, light: u8, reached: &mut Vec<[u8; 3]>);
}

/// Adds light to a voxel of the cube that has none yet, if it is in the padded chunk.
#[inline(always)]
pub fn record_voxel(planes: &mut Planes, at: [usize; 3], light: u8) {
    if at.iter().all(|at| INNER.contains(at)) {
        let [x, y, z] = at.map(|at| at - INNER.start);
        for (bit, plane) in planes.iter_mut().enumerate() {
            plane[y * PADDED + z] |= u64::from(light >> bit & 1) << x;
        }
    }
}

/// The voxels around a chunk that light can pass through.
pub struct Space(Box<BitCube>);

impl Space {
    pub fn around(chunks: &[&Chunk; 27]) -> Self {
        let mut open = bytemuck::zeroed_box();
        read_open(chunks, &mut open);
        Self(open)
    }

    /// The open voxels of the padded chunk.
    pub fn inner(&self, rows: &mut Rows) {
        for (y, rows) in INNER.zip(rows.as_chunks_mut::<PADDED>().0) {
            rows.iter_mut().zip(&layer(&self.0, y)[INNER]).for_each(|(row, wide)| *row = wide >> INNER.start & FULL);
        }
    }

    pub fn is_open(&self, [x, y, z]: [usize; 3]) -> bool {
        self.0[y * STRIDE + z] >> x & 1 == 1
    }

    pub fn close(&mut self, [x, y, z]: [usize; 3]) {
        self.0[y * STRIDE + z] &= !(1 << x);
    }

    /// Sky light, given the lowest height with direct sky in each column.
    pub fn sky(&self, sky_from: &[i32; SPAN * SPAN], detours: &mut dyn Detours) -> Box<Planes> {
        let mut lit = bytemuck::zeroed_box();
        let [lowest, highest] = direct_sky(&self.0, sky_from, &mut lit);
        // Light only has to spread into the layers that direct sky does not fill.
        detours.start_in_sky(&lit, sky_from);
        spread(&self.0, lit, &[], (2 << highest) - (1 << lowest), detours)
    }

    /// Lamp light. `lamps` are brightest first.
    pub fn lamps(&self, lamps: &[Lamp], detours: &mut dyn Detours) -> Box<Planes> {
        detours.start_at_lamps();
        spread(&self.0, bytemuck::zeroed_box(), lamps, 0, detours)
    }
}

simd! {
    fn read_open(chunks: &[&Chunk; 27], open: &mut BitCube) {
        const FIRST: usize = EDGE - MARGIN;
        let opaque = chunks.map(Chunk::opaque_rows);
        for (y, layer) in open.as_chunks_mut::<STRIDE>().0.iter_mut().enumerate() {
            let chunk_y = (y + FIRST) / EDGE;
            let start = (y + FIRST) % EDGE * EDGE;
            let mut rows = [0; 3 * EDGE];
            for (chunk_z, rows) in rows.as_chunks_mut::<EDGE>().0.iter_mut().enumerate() {
                let three = &opaque[(chunk_y * 3 + chunk_z) * 3..][..3];
                let west = &three[0][start..][..EDGE];
                let middle = &three[1][start..][..EDGE];
                let east = &three[2][start..][..EDGE];
                for z in 0..EDGE {
                    let closed = u64::from(west[z]) >> FIRST | u64::from(middle[z]) << MARGIN | u64::from(east[z]) << (MARGIN + EDGE);
                    rows[z] = !closed & ((1 << SPAN) - 1);
                }
            }
            layer[..SPAN].copy_from_slice(&rows[FIRST..][..SPAN]);
        }
    }

    /// Marks the open voxels under direct sky. Returns the lowest and the highest layer at which the sky starts.
    fn direct_sky(open: &BitCube, sky_from: &[i32; SPAN * SPAN], lit: &mut BitCube) -> [usize; 2] {
        let mut layers = [0u8; SPAN * SPAN];
        let mut lowest = u8::MAX;
        let mut highest = 0;
        for (layer, from) in layers.iter_mut().zip(sky_from) {
            *layer = ((*from).clamp(-(MARGIN as i32), (SPAN - MARGIN) as i32) + MARGIN as i32) as u8;
            lowest = lowest.min(*layer);
            highest = highest.max(*layer);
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

    /// Floods from `lit`, which is at full light, and from `lamps`. `changed` has a bit for each layer that light may
    /// spread from at first.
    fn spread(open: &BitCube, lit: Box<BitCube>, lamps: &[Lamp], changed: u64, detours: &mut dyn Detours) -> Box<Planes> {
        let mut planes: Box<Planes> = bytemuck::zeroed_box();
        let mut lit = lit;
        let mut changed = changed;
        let mut lamps = lamps.iter().peekable();
        INNER.for_each(|y| record(&mut planes, y, layer(&lit, y), BRIGHTEST));
        // What the last step added to each layer waits here until the layer above has read the old one.
        let mut added = [0; STRIDE];
        let mut waiting = [0; STRIDE];
        let mut reached = Vec::new();
        for step in 0..MARGIN {
            let light = BRIGHTEST - step as u8;
            detours.step(&lit, light, &mut reached);
            if step > 0 {
                // Each step, one more layer at either end is too far out to matter.
                let mut layers = (changed | changed << 1 | changed >> 1) & ((1 << (SPAN - step)) - (1 << step));
                let mut held = None;
                changed = 0;
                while layers != 0 {
                    let y = layers.trailing_zeros() as usize;
                    let grew = dilate(open, &lit, y, &mut added);
                    held.take().into_iter().for_each(|below| add(&mut lit, below, &waiting));
                    if grew {
                        record(&mut planes, y, &added, light);
                        waiting = added;
                        held = Some(y);
                        changed |= 1 << y;
                    }
                    layers &= layers - 1;
                }
                held.into_iter().for_each(|last| add(&mut lit, last, &waiting));
            }
            while let Some(lamp) = lamps.next_if(|lamp| lamp.light == light) {
                reached.push(lamp.at);
            }
            for [x, y, z] in reached.drain(..).map(|at| at.map(usize::from)) {
                if lit[y * STRIDE + z] >> x & 1 == 0 {
                    record_voxel(&mut planes, [x, y, z], light);
                    lit[y * STRIDE + z] |= 1 << x;
                }
                changed |= 1 << y;
            }
        }
        planes
    }
}

#[inline(always)]
fn layer(cube: &BitCube, y: usize) -> &[u64; STRIDE] {
    &cube.as_chunks().0[y]
}

#[inline(always)]
fn add(lit: &mut BitCube, y: usize, added: &[u64; STRIDE]) {
    lit.as_chunks_mut::<STRIDE>().0[y].iter_mut().zip(added).for_each(|(row, added)| *row |= added);
}

/// Gives `light` to those of a layer's `voxels` that are in the padded chunk.
#[inline(always)]
fn record(planes: &mut Planes, y: usize, voxels: &[u64; STRIDE], light: u8) {
    for (_, plane) in planes.iter_mut().enumerate().filter(|(bit, _)| INNER.contains(&y) && light >> bit & 1 == 1) {
        for (row, wide) in plane.as_chunks_mut::<PADDED>().0[y - INNER.start].iter_mut().zip(&voxels[INNER]) {
            *row |= wide >> INNER.start & FULL;
        }
    }
}

/// Finds the open, unlit voxels of a layer that touch lit ones, and says whether there are any.
#[inline(always)]
fn dilate(open: &BitCube, lit: &BitCube, y: usize, added: &mut [u64; STRIDE]) -> bool {
    let here = layer(lit, y);
    let open = layer(open, y);
    let below = layer(lit, y - 1);
    let above = layer(lit, y + 1);
    let north = &lit[y * STRIDE - 1..][..STRIDE];
    let south = &lit[y * STRIDE + 1..][..STRIDE];
    let mut any = 0;
    for z in 0..STRIDE {
        added[z] = (here[z] << 1 | here[z] >> 1 | north[z] | south[z] | below[z] | above[z]) & open[z] & !here[z];
        any |= added[z];
    }
    any != 0
}
