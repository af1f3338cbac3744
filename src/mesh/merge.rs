//! Greedy merging of one plane's faces: into runs along the width, then runs into rectangles.
//!
//! Whether two faces of real land merge is close to a coin toss, so both passes select instead of branching.

use std::hint::select_unpredictable;

use super::{Quad, faces::Place};
use crate::voxel::{AREA, EDGE, Side};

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

/// Room for the quads of one plane.
pub struct Merger([Quad; AREA]);

impl Default for Merger {
    fn default() -> Self {
        Self([Quad::default(); _])
    }
}

impl Merger {
    /// Merges the faces at `places`, which come row by row. `face` gives the 1×1 quad of a voxel.
    #[inline(always)]
    pub fn merge<const AXIS: usize>(
        &mut self,
        places: &[Place],
        depth: usize,
        mut face: impl FnMut([usize; 3]) -> Quad,
    ) -> &[Quad] {
        let (mut runs, mut run, mut next) = (0, Quad::default(), u32::MAX);
        for &place in places {
            let mut quad = face(place.voxel::<AXIS>(depth));
            let joins = (u32::from(place.0) ^ next) | difference(quad, run) | change_along_width(quad) == 0;
            quad.shape = select_unpredictable(joins, run.shape + WIDER, quad.shape);
            runs += usize::from(!joins);
            self.0[(runs - 1) % AREA] = quad;
            (run, next) = (quad, u32::from(place.0) + 1);
        }
        let count = self.stack::<AXIS>(runs);
        &self.0[..count]
    }

    /// Adds each run to the rectangle that ends under it, if that is as wide and looks the same. Works in place.
    #[inline(always)]
    fn stack<const AXIS: usize>(&mut self, runs: usize) -> usize {
        let [u_shift, v_shift] = Side::ALL[AXIS * 2].plane().map(|axis| 5 * axis);
        // For each start of a run: the shape that would continue the last rectangle there, and that rectangle.
        let mut open = [(u32::MAX, 0u32); EDGE];
        let mut count = 0;
        for index in 0..runs {
            let mut run = self.0[index % AREA];
            let open = &mut open[(run.shape >> u_shift) as usize % EDGE];
            let under = self.0[open.1 as usize % AREA];
            let joins = (run.shape ^ open.0) | difference(run, under) | change_along_height(run) == 0;
            *open = (run.shape + (1 << v_shift), select_unpredictable(joins, open.1, count));
            run.shape = select_unpredictable(joins, under.shape + HIGHER, run.shape);
            self.0[open.1 as usize % AREA] = run;
            count += u32::from(!joins);
        }
        count as usize
    }
}
