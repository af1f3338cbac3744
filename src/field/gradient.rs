//! Branch-free Perlin, simplex and value noise, for loops that the compiler vectorises.
//!
//! Each function gives the same bits as its twin in `noise::core`, so the order of its operations is not free.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::Mixer;

const X: u32 = Mixer::STEPS[0];
const Y: u32 = Mixer::STEPS[1];
const Z: u32 = Mixer::STEPS[2];
const XY: u32 = X.wrapping_add(Y);
const XYZ: u32 = XY.wrapping_add(Z);

/// The `noise` crate's floor: whole numbers that are not positive go one lower.
#[inline(always)]
pub fn cell_of(value: f64) -> f64 {
    value.trunc() - pick(value <= 0.0, 1.0, 0.0)
}

#[inline(always)]
pub fn pick<T>(condition: bool, yes: T, no: T) -> T {
    std::hint::select_unpredictable(condition, yes, no)
}

#[inline(always)]
fn fade(t: f64) -> f64 {
    t * t * t * (t * (t * 6.0 - 15.0) + 10.0)
}

#[inline(always)]
fn blend(a: f64, b: f64, t: f64) -> f64 {
    b * t + a * (1.0 - t)
}

/// `value`, negated if bit `bit` of `hash` is set.
#[inline(always)]
fn signed(value: f64, hash: u64, bit: u32) -> f64 {
    f64::from_bits(value.to_bits() ^ (hash >> bit << 63))
}

/// A noise of `N` dimensions, in three stages that each run as a loop of their own. One long chain of arithmetic
/// would leave most of the CPU waiting, and the hashes fit twice as many to a vector as the coordinates.
pub trait Stages<const N: usize, const KEYS: usize> {
    /// The keys that the hashes of the corners derive from, and the point's offset from the first corner.
    fn locate(mixer: Mixer, point: [f64; N]) -> ([u32; KEYS], [f64; N]);
    /// The hashes of all the corners, packed.
    fn hash(mixer: Mixer, keys: [u32; KEYS]) -> u32;
    fn sum(hashes: u64, offset: [f64; N]) -> f64;

    /// The noise at the points whose coordinates are `axes`.
    #[inline(always)]
    fn fill(mixer: Mixer, axes: [&[f64]; N], out: &mut [f64]) {
        const BATCH: usize = 64;
        let mut keys = [[0; BATCH]; KEYS];
        let mut offsets = [[0.0; BATCH]; N];
        let mut hashes = [0; BATCH];
        for (batch, out) in out.chunks_mut(BATCH).enumerate() {
            let mut axes = axes;
            let count = out.len().min(BATCH);
            for axis in &mut axes {
                *axis = &axis[batch * BATCH..][..count];
            }
            for lane in 0..count {
                let (key, offset) = Self::locate(mixer, across(&axes, lane));
                (0..KEYS).for_each(|i| keys[i][lane] = key[i]);
                (0..N).for_each(|i| offsets[i][lane] = offset[i]);
            }
            for (vector, hashes) in hashes.as_chunks_mut::<16>().0[..count.div_ceil(16)].iter_mut().enumerate() {
                let keys: [&[u32]; KEYS] = std::array::from_fn(|i| &keys[i][vector * 16..][..16]);
                for (lane, hash) in hashes.iter_mut().enumerate() {
                    *hash = Self::hash(mixer, across(&keys, lane));
                }
            }
            for lane in 0..count {
                out[lane] = Self::sum(hashes[lane].into(), across(&offsets, lane));
            }
        }
    }
}

/// One lane of each of `rows`.
#[inline(always)]
fn across<T: Copy + Default, const N: usize>(rows: &[impl AsRef<[T]>; N], lane: usize) -> [T; N] {
    let mut values = [T::default(); N];
    for (value, row) in values.iter_mut().zip(rows) {
        *value = row.as_ref()[lane];
    }
    values
}

/// The hash of each key, `32 / N` bits apiece from the lowest.
#[inline(always)]
fn packed<const N: usize>(mixer: Mixer, key: u32, steps: [u32; N]) -> u32 {
    let mut hashes = 0;
    let width = 32 / N as u32;
    for (corner, step) in steps.into_iter().enumerate() {
        hashes |= (mixer.byte(key.wrapping_add(step)) & ((1 << width) - 1)) << (width * corner as u32);
    }
    hashes
}

pub struct Perlin;
pub struct Simplex;

#[inline(always)]
fn slope_2d(hash: u64, x: f64, y: f64) -> f64 {
    signed(x, hash, 0) + signed(y, hash, 1)
}

impl Stages<2, 1> for Perlin {
    #[inline(always)]
    fn locate(mixer: Mixer, [x, y]: [f64; 2]) -> ([u32; 1], [f64; 2]) {
        let cell = [cell_of(x), cell_of(y)];
        ([mixer.key(cell)], [x - cell[0], y - cell[1]])
    }

    #[inline(always)]
    fn hash(mixer: Mixer, [key]: [u32; 1]) -> u32 {
        packed(mixer, key, [0, Y, X, XY])
    }

    #[inline(always)]
    fn sum(hashes: u64, [x, y]: [f64; 2]) -> f64 {
        let u = fade(x);
        let v = fade(y);
        let near = blend(slope_2d(hashes, x, y), slope_2d(hashes >> 8, x, y - 1.0), v);
        let far = blend(slope_2d(hashes >> 16, x - 1.0, y), slope_2d(hashes >> 24, x - 1.0, y - 1.0), v);
        (blend(near, far, u) * (2.0 / SQRT_2)).clamp(-1.0, 1.0)
    }
}

/// Bits 0 and 1 of `gradient` are the signs of its two axes; bit 2 makes the second z, and bit 3 the first y.
#[inline(always)]
fn slope_3d(gradient: u64, x: f64, y: f64, z: f64) -> f64 {
    signed(pick(gradient & 8 == 0, x, y), gradient, 0) + signed(pick(gradient & 4 == 0, y, z), gradient, 1)
}

#[inline(always)]
fn perlin_face(gradients: u64, [x, y, z]: [f64; 3], v: f64, w: f64) -> f64 {
    let low = blend(slope_3d(gradients, x, y, z), slope_3d(gradients >> 4, x, y, z - 1.0), w);
    let high = blend(slope_3d(gradients >> 8, x, y - 1.0, z), slope_3d(gradients >> 12, x, y - 1.0, z - 1.0), w);
    blend(low, high, v)
}

impl Stages<3, 1> for Perlin {
    #[inline(always)]
    fn locate(mixer: Mixer, [x, y, z]: [f64; 3]) -> ([u32; 1], [f64; 3]) {
        let cell = [cell_of(x), cell_of(y), cell_of(z)];
        ([mixer.key(cell)], [x - cell[0], y - cell[1], z - cell[2]])
    }

    #[inline(always)]
    fn hash(mixer: Mixer, [key]: [u32; 1]) -> u32 {
        const LOWEST: u32 = 0x1111_1111;
        let entries = packed(mixer, key, [0, Z, Y, Y.wrapping_add(Z), X, X.wrapping_add(Z), XY, XYZ]);
        let [a, b, c, d] = [entries & LOWEST, entries >> 1 & LOWEST, entries >> 2 & LOWEST, entries >> 3 & LOWEST];
        // Entries 12 to 15 of the table of gradients repeat entries 0, 1, 9 and 11.
        let repeat = c & d;
        let early = c & d & !b;
        (a | repeat & b) | (b & (a | !repeat)) << 1 | ((c | d) & !early) << 2 | (d & !early) << 3
    }

    #[inline(always)]
    fn sum(gradients: u64, [x, y, z]: [f64; 3]) -> f64 {
        let v = fade(y);
        let w = fade(z);
        let near = perlin_face(gradients, [x, y, z], v, w);
        let far = perlin_face(gradients >> 16, [x - 1.0, y, z], v, w);
        (blend(near, far, fade(x)) * 1.154_700_538_379_251_5).clamp(-1.0, 1.0)
    }
}

#[inline(always)]
fn surflet(distance_squared: f64, slope: f64) -> f64 {
    let t = 1.0 - distance_squared * 2.0;
    let t2 = t * t;
    pick(t > 0.0, (2.0 * t2 + t2 * t2) * slope, 0.0)
}

#[inline(always)]
pub fn simplex_slope_2d(hash: u64, x: f64, y: f64) -> f64 {
    let diagonal = signed(x * FRAC_1_SQRT_2, hash, 0) + signed(y * FRAC_1_SQRT_2, hash, 1);
    let straight = signed(pick(hash & 2 == 0, x, y), hash, 0);
    pick(hash & 4 == 0, straight, diagonal) + 0.0
}

#[inline(always)]
fn corner_2d(hash: u64, x: f64, y: f64) -> f64 {
    surflet(x * x + y * y, simplex_slope_2d(hash, x, y))
}

#[inline(always)]
fn unskew_2d() -> f64 {
    (1.0 - 1.0 / 3f64.sqrt()) / 2.0
}

impl Stages<2, 2> for Simplex {
    #[inline(always)]
    fn locate(mixer: Mixer, [x, y]: [f64; 2]) -> ([u32; 2], [f64; 2]) {
        let lean = (x + y) * ((3f64.sqrt() - 1.0) / 2.0);
        let cell = [cell_of(x + lean), cell_of(y + lean)];
        let back = (cell[0] + cell[1]) * unskew_2d();
        let x = x - (cell[0] - back);
        let y = y - (cell[1] - back);
        ([mixer.key(cell), pick(x > y, X, Y)], [x, y])
    }

    #[inline(always)]
    fn hash(mixer: Mixer, [key, middle]: [u32; 2]) -> u32 {
        packed(mixer, key, [0, middle, XY])
    }

    #[inline(always)]
    fn sum(hashes: u64, [x, y]: [f64; 2]) -> f64 {
        let i = pick(x > y, 1.0, 0.0);
        let j = pick(x > y, 0.0, 1.0);
        let unskew = unskew_2d();
        corner_2d(hashes, x, y)
            + corner_2d(hashes >> 10, x - i + unskew, y - j + unskew)
            + corner_2d(hashes >> 20, x - 1.0 + 2.0 * unskew, y - 1.0 + 2.0 * unskew)
    }
}

#[inline(always)]
pub fn simplex_slope_3d(hash: u64, x: f64, y: f64, z: f64) -> f64 {
    // The hash picks one of eight groups of four gradients, and `four` has that group's bit. Groups 0 and 3 lie in the
    // xy plane, 1 and 4 in xz, and 2 and 5 in yz; 6 and 7 point to the corners of a cube. Masks stand in for a table.
    let four = 1u64 << (hash >> 2 & 7);
    let cube = four & 0b1100_0000 != 0;
    let xy = four & 0b1100_1001 != 0;
    let yz = four & 0b0010_0100 != 0;
    let length = pick(cube, 0.577_350_269_189_625_8, FRAC_1_SQRT_2);
    let two = signed(pick(yz, y, x) * length, hash, 0) + signed(pick(xy, y, z) * length, hash, 1);
    two + pick(cube, signed(z * length, hash, 2), 0.0)
}

#[inline(always)]
fn corner_3d(hash: u64, x: f64, y: f64, z: f64) -> f64 {
    surflet(x * x + y * y + z * z, simplex_slope_3d(hash, x, y, z))
}

const UNSKEW_3D: f64 = 0.5 / 3.0;

/// The axes along which the second and third corners of a point's simplex lie from its first.
#[inline(always)]
fn middle_corners([x, y, z]: [f64; 3]) -> [[bool; 3]; 2] {
    let xy = x >= y;
    let yz = y >= z;
    let xz = x >= z;
    [[xy & xz, !xy & yz, !xz & !yz], [xy | xz, !xy | yz, !xz | !yz]]
}

#[inline(always)]
fn key_step([i, j, k]: [bool; 3]) -> u32 {
    pick(i, X, 0).wrapping_add(pick(j, Y, 0)).wrapping_add(pick(k, Z, 0))
}

#[inline(always)]
fn stepped_corner(hash: u64, [i, j, k]: [bool; 3], [x, y, z]: [f64; 3], back: f64) -> f64 {
    let x = x - pick(i, 1.0, 0.0);
    let y = y - pick(j, 1.0, 0.0);
    let z = z - pick(k, 1.0, 0.0);
    corner_3d(hash, x + back, y + back, z + back)
}

impl Stages<3, 3> for Simplex {
    #[inline(always)]
    fn locate(mixer: Mixer, [x, y, z]: [f64; 3]) -> ([u32; 3], [f64; 3]) {
        let lean = (x + y + z) * (1.0 / 3.0);
        let cell = [cell_of(x + lean), cell_of(y + lean), cell_of(z + lean)];
        let back = (cell[0] + cell[1] + cell[2]) * UNSKEW_3D;
        let offset = [x - (cell[0] - back), y - (cell[1] - back), z - (cell[2] - back)];
        let [second, third] = middle_corners(offset);
        ([mixer.key(cell), key_step(second), key_step(third)], offset)
    }

    #[inline(always)]
    fn hash(mixer: Mixer, [key, second, third]: [u32; 3]) -> u32 {
        packed(mixer, key, [0, second, third, XYZ])
    }

    #[inline(always)]
    fn sum(hashes: u64, offset: [f64; 3]) -> f64 {
        let [second, third] = middle_corners(offset);
        corner_3d(hashes, offset[0], offset[1], offset[2])
            + stepped_corner(hashes >> 8, second, offset, UNSKEW_3D)
            + stepped_corner(hashes >> 16, third, offset, 2.0 * UNSKEW_3D)
            + stepped_corner(hashes >> 24, [true; 3], offset, 3.0 * UNSKEW_3D)
    }
}

#[inline(always)]
fn value_edge(mixer: Mixer, key: u32, u: f64) -> f64 {
    blend(f64::from(mixer.byte(key)) / 255.0, f64::from(mixer.byte(key.wrapping_add(X))) / 255.0, u)
}

#[inline(always)]
fn value_face(mixer: Mixer, key: u32, u: f64, v: f64) -> f64 {
    blend(value_edge(mixer, key, u), value_edge(mixer, key.wrapping_add(Y), u), v)
}

#[inline(always)]
pub fn value_2d(mixer: Mixer, x: f64, y: f64) -> f64 {
    let cell = [cell_of(x), cell_of(y)];
    value_face(mixer, mixer.key(cell), fade(x - cell[0]), fade(y - cell[1])) * 2.0 - 1.0
}

#[inline(always)]
pub fn value_3d(mixer: Mixer, x: f64, y: f64, z: f64) -> f64 {
    let cell = [cell_of(x), cell_of(y), cell_of(z)];
    let key = mixer.key(cell);
    let u = fade(x - cell[0]);
    let v = fade(y - cell[1]);
    blend(value_face(mixer, key, u, v), value_face(mixer, key.wrapping_add(Z), u, v), fade(z - cell[2])) * 2.0 - 1.0
}
