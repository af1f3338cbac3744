//! Cellular noise (Worley, 1996): distances to one scattered point in each cell of a lattice.

use super::Mixer;

/// How much of its cell a point may lie in. At this spread the nearest two are among the cells next door, so the
/// noise has no jumps.
const SPREAD: f32 = 0.66;
const LANES: usize = 64;

/// What cellular noise gives at a point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CellMeasure {
    Nearest,
    SecondNearest,
    /// The difference between those two.
    Edge,
    /// One value for all points that share their nearest.
    Value,
}

/// Fills `out` with a measure, at the points whose coordinates are `axes`.
#[inline(always)]
pub fn cellular<const N: usize>(measure: CellMeasure, mixer: Mixer, axes: [&[f64]; N], out: &mut [f64]) {
    for (batch, out) in out.chunks_mut(LANES).enumerate() {
        let mut keys = [0; LANES];
        let mut within = [[0f32; LANES]; N];
        for lane in 0..out.len() {
            let mut cell = [0.0; N];
            for axis in 0..N {
                let at = axes[axis][batch * LANES + lane];
                cell[axis] = at.floor();
                within[axis][lane] = (at - cell[axis]) as f32;
            }
            keys[lane] = mixer.key(cell);
        }
        // Squared distances are kept as their bits, which sort the same way. A float minimum would become a masked
        // store, and those are slow.
        let mut first = [u32::MAX; LANES];
        let mut second = [u32::MAX; LANES];
        let mut owner = [0; LANES];
        let mut latest = [0; LANES];
        let lanes = out.len().next_multiple_of(8).min(LANES);
        for neighbour in 0..3i32.pow(N as u32) {
            let mut step = 0u32;
            let mut corner = [0f32; N];
            for (axis, corner) in corner.iter_mut().enumerate() {
                let offset = [neighbour % 3, neighbour / 3 % 3, neighbour / 9][axis] - 1;
                step = step.wrapping_add((offset as u32).wrapping_mul(Mixer::STEPS[axis]));
                *corner = offset as f32 + (1.0 - SPREAD) / 2.0;
            }
            for lane in 0..lanes {
                let bits = mixer.bits(keys[lane].wrapping_add(step));
                let mut squared = 0f32;
                for axis in 0..N {
                    let jitter = (bits >> (22 - 10 * axis) & 1023) as i32 as f32 * (SPREAD / 1023.0);
                    let gap = corner[axis] + jitter - within[axis][lane];
                    squared += gap * gap;
                }
                latest[lane] = squared.to_bits();
            }
            if measure == CellMeasure::Value {
                for lane in 0..lanes {
                    owner[lane] = if latest[lane] < first[lane] { step } else { owner[lane] };
                }
            }
            for lane in 0..lanes {
                second[lane] = second[lane].min(first[lane].max(latest[lane]));
                first[lane] = first[lane].min(latest[lane]);
            }
        }
        let distance = |squared: u32| f32::from_bits(squared).sqrt();
        for (lane, out) in out.iter_mut().enumerate() {
            *out = f64::from(match measure {
                CellMeasure::Nearest => distance(first[lane]),
                CellMeasure::SecondNearest => distance(second[lane]),
                CellMeasure::Edge => distance(second[lane]) - distance(first[lane]),
                _ => (mixer.bits(mixer.bits(keys[lane].wrapping_add(owner[lane]))) >> 16) as f32 / 32767.5 - 1.0,
            });
        }
    }
}
