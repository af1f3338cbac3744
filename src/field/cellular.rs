//! Cellular noise (Worley, 1996): distances to one scattered point in each cell of a lattice.

use super::{Kind, Mixer};

/// How much of its cell a point may lie in. At this spread the nearest two are among the cells next door, so the
/// noise has no jumps.
const SPREAD: f32 = 0.66;
const LANES: usize = 16;

/// Fills `out` with the measure that `kind` names, at the points whose coordinates are `axes`.
#[inline(always)]
pub fn cellular<const N: usize>(kind: Kind, mixer: Mixer, axes: [&[f64]; N], out: &mut [f64]) {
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
        let (mut first, mut second, mut owner) = ([f32::MAX; LANES], [f32::MAX; LANES], [0; LANES]);
        for neighbour in 0..3i32.pow(N as u32) {
            let (mut step, mut corner) = (0u32, [0f32; N]);
            for (axis, corner) in corner.iter_mut().enumerate() {
                let offset = [neighbour % 3, neighbour / 3 % 3, neighbour / 9][axis] - 1;
                step = step.wrapping_add((offset as u32).wrapping_mul(Mixer::STEPS[axis]));
                *corner = offset as f32 + (1.0 - SPREAD) / 2.0;
            }
            for lane in 0..LANES {
                let bits = mixer.bits(keys[lane].wrapping_add(step));
                let mut squared = 0.0;
                for axis in 0..N {
                    let jitter = (bits >> (22 - 10 * axis) & 1023) as i32 as f32 * (SPREAD / 1023.0);
                    let gap = corner[axis] + jitter - within[axis][lane];
                    squared += gap * gap;
                }
                let closer = squared < first[lane];
                let loser = if closer { first[lane] } else { squared };
                second[lane] = if loser < second[lane] { loser } else { second[lane] };
                owner[lane] = if closer { bits } else { owner[lane] };
                first[lane] = if closer { squared } else { first[lane] };
            }
        }
        for (lane, out) in out.iter_mut().enumerate() {
            *out = f64::from(match kind {
                Kind::CellularF1 => first[lane].sqrt(),
                Kind::CellularF2 => second[lane].sqrt(),
                Kind::CellularEdge => second[lane].sqrt() - first[lane].sqrt(),
                _ => (mixer.bits(owner[lane]) >> 16) as f32 / 32767.5 - 1.0,
            });
        }
    }
}
