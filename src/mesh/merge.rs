//! Greedy merging of one plane's faces: into runs along the width, then runs into rectangles.
//!
//! Whether two faces of real land merge is close to a coin toss, so both passes select instead of branching.

use std::hint::select_unpredictable;

use super::Quad;
use crate::voxel::{EDGE, Side};

const WIDER: u32 = 1 << 15;
const HIGHER: u32 = 1 << 20;

/// `Quad::shape` for one face. `direction` is a [`Side`], or 6 or 7 for a plant.
#[inline(always)]
pub fn shape([x, y, z]: [usize; 3], direction: usize) -> u32 {
    (x | y << 5 | z << 10 | direction << 25) as u32
}

/// `Quad::shape` for a rectangle of faces.
#[inline(always)]
pub fn rectangle(voxel: [usize; 3], side: Side, [width, height]: [usize; 2]) -> u32 {
    shape(voxel, side as usize) + (width as u32 - 1) * WIDER + (height as u32 - 1) * HIGHER
}

/// Zero if two quads look the same.
#[inline(always)]
fn difference(a: Quad, b: Quad) -> u32 {
    (a.surface ^ b.surface) | (a.light ^ b.light) | (a.drop ^ b.drop)
}

/// Zero if nothing changes along the quad's width, so that stretching it does not stretch a gradient.
#[inline(always)]
fn change_along_width(quad: Quad) -> u32 {
    (quad.surface ^ quad.surface >> 2) & 0x33_0000
        | ((quad.light ^ quad.light >> 8) | (quad.drop ^ quad.drop >> 8)) & 0xff_00ff
}

#[inline(always)]
fn change_along_height(quad: Quad) -> u32 {
    (quad.surface ^ quad.surface >> 4) & 0xf_0000
        | ((quad.light ^ quad.light >> 16) | (quad.drop ^ quad.drop >> 16)) & 0xffff
}

/// Merges the 1×1 quads of a plane across `AXIS`, which come row by row. Returns the rectangles, written over them.
#[inline(always)]
pub fn merge<const AXIS: usize>(faces: &mut [Quad]) -> &[Quad] {
    let runs = join_along_width::<AXIS>(faces);
    let rectangles = join_along_height::<AXIS>(&mut faces[..runs]);
    &faces[..rectangles]
}

#[inline(always)]
fn join_along_width<const AXIS: usize>(faces: &mut [Quad]) -> usize {
    let step = 1 << (5 * Side::ALL[AXIS * 2].plane()[0]);
    let mut count = 0;
    let mut run = Quad::default();
    let mut next = u32::MAX;
    for index in 0..faces.len() {
        let mut face = faces[index];
        let joins = (face.shape ^ next) | difference(face, run) | change_along_width(face) == 0;
        // At the end of a row this wraps to the start of the same row, where no face can follow.
        next = face.shape & !(31 * step) | (face.shape + step) & (31 * step);
        face.shape = select_unpredictable(joins, run.shape + WIDER, face.shape);
        count += usize::from(!joins);
        (faces[count - 1], run) = (face, face);
    }
    count
}

/// Adds each run to the rectangle that ends under it, if that is as wide and looks the same.
#[inline(always)]
fn join_along_height<const AXIS: usize>(runs: &mut [Quad]) -> usize {
    let [u, v] = Side::ALL[AXIS * 2].plane();
    // For each start of a run: the shape that would continue the last rectangle there, and that rectangle.
    let mut open = [(u32::MAX, 0u32); EDGE];
    let mut count = 0;
    for index in 0..runs.len() {
        let mut run = runs[index];
        let open = &mut open[(run.shape >> (5 * u)) as usize % EDGE];
        let under = runs[open.1 as usize];
        let joins = (run.shape ^ open.0) | difference(run, under) | change_along_height(run) == 0;
        *open = (run.shape + (1 << (5 * v)), select_unpredictable(joins, open.1, count));
        run.shape = select_unpredictable(joins, under.shape + HIGHER, run.shape);
        runs[open.1 as usize] = run;
        count += u32::from(!joins);
    }
    count as usize
}
