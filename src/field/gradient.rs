//! Branch-free Perlin, simplex and value noise, for loops that the compiler vectorises.
//!
//! Each function gives the same bits as its twin in `noise::core`, so the order of its operations is not free.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::Mixer;

const X: u32 = Mixer::STEPS[0];
const Y: u32 = Mixer::STEPS[1];
const Z: u32 = Mixer::STEPS[2];

/// The `noise` crate's floor: whole numbers that are not positive go one lower.
#[inline(always)]
fn cell_of(value: f64) -> f64 {
    value.trunc() - pick(value <= 0.0, 1.0, 0.0)
}

#[inline(always)]
fn pick<T>(condition: bool, yes: T, no: T) -> T {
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

#[inline(always)]
fn hash_at(mixer: Mixer, key: u32, step: u32) -> u64 {
    mixer.byte(key.wrapping_add(step)).into()
}

#[inline(always)]
fn slope_2d(hash: u64, x: f64, y: f64) -> f64 {
    signed(x, hash, 0) + signed(y, hash, 1)
}

#[inline(always)]
pub fn perlin_2d(mixer: Mixer, x: f64, y: f64) -> f64 {
    let cell = [cell_of(x), cell_of(y)];
    let (key, x, y) = (mixer.key(cell), x - cell[0], y - cell[1]);
    let (u, v) = (fade(x), fade(y));
    let near = blend(slope_2d(hash_at(mixer, key, 0), x, y), slope_2d(hash_at(mixer, key, Y), x, y - 1.0), v);
    let (key, x) = (key.wrapping_add(X), x - 1.0);
    let far = blend(slope_2d(hash_at(mixer, key, 0), x, y), slope_2d(hash_at(mixer, key, Y), x, y - 1.0), v);
    (blend(near, far, u) * (2.0 / SQRT_2)).clamp(-1.0, 1.0)
}

#[inline(always)]
fn slope_3d(hash: u64, x: f64, y: f64, z: f64) -> f64 {
    // Entries 12 to 15 of the table of gradients repeat entries 0, 1, 9 and 11.
    let entry = 0xb910_ba98_7654_3210_u64 >> ((hash & 15) * 4);
    signed(pick(entry & 8 == 0, x, y), entry, 0) + signed(pick(entry & 12 == 0, y, z), entry, 1)
}

#[inline(always)]
fn perlin_edge(mixer: Mixer, key: u32, [x, y, z]: [f64; 3], w: f64) -> f64 {
    blend(slope_3d(hash_at(mixer, key, 0), x, y, z), slope_3d(hash_at(mixer, key, Z), x, y, z - 1.0), w)
}

#[inline(always)]
fn perlin_face(mixer: Mixer, key: u32, [x, y, z]: [f64; 3], v: f64, w: f64) -> f64 {
    blend(perlin_edge(mixer, key, [x, y, z], w), perlin_edge(mixer, key.wrapping_add(Y), [x, y - 1.0, z], w), v)
}

#[inline(always)]
pub fn perlin_3d(mixer: Mixer, x: f64, y: f64, z: f64) -> f64 {
    let cell = [cell_of(x), cell_of(y), cell_of(z)];
    let (key, x, y, z) = (mixer.key(cell), x - cell[0], y - cell[1], z - cell[2]);
    let (v, w) = (fade(y), fade(z));
    let near = perlin_face(mixer, key, [x, y, z], v, w);
    let far = perlin_face(mixer, key.wrapping_add(X), [x - 1.0, y, z], v, w);
    (blend(near, far, fade(x)) * 1.154_700_538_379_251_5).clamp(-1.0, 1.0)
}

#[inline(always)]
fn surflet(distance_squared: f64, slope: f64) -> f64 {
    let t = 1.0 - distance_squared * 2.0;
    let t2 = t * t;
    pick(t > 0.0, (2.0 * t2 + t2 * t2) * slope, 0.0)
}

#[inline(always)]
fn corner_2d(hash: u64, x: f64, y: f64) -> f64 {
    let diagonal = signed(x * FRAC_1_SQRT_2, hash, 0) + signed(y * FRAC_1_SQRT_2, hash, 1);
    let straight = signed(pick(hash & 2 == 0, x, y), hash, 0);
    surflet(x * x + y * y, pick(hash & 4 == 0, straight, diagonal) + 0.0)
}

#[inline(always)]
pub fn simplex_2d(mixer: Mixer, x: f64, y: f64) -> f64 {
    let (skew, unskew) = ((3f64.sqrt() - 1.0) / 2.0, (1.0 - 1.0 / 3f64.sqrt()) / 2.0);
    let lean = (x + y) * skew;
    let cell = [cell_of(x + lean), cell_of(y + lean)];
    let back = (cell[0] + cell[1]) * unskew;
    let (key, x, y) = (mixer.key(cell), x - (cell[0] - back), y - (cell[1] - back));
    let wide = x > y;
    let (i, j) = (pick(wide, 1.0, 0.0), pick(wide, 0.0, 1.0));
    corner_2d(hash_at(mixer, key, 0), x, y)
        + corner_2d(hash_at(mixer, key, pick(wide, X, Y)), x - i + unskew, y - j + unskew)
        + corner_2d(hash_at(mixer, key, X.wrapping_add(Y)), x - 1.0 + 2.0 * unskew, y - 1.0 + 2.0 * unskew)
}

#[inline(always)]
fn corner_3d(hash: u64, x: f64, y: f64, z: f64) -> f64 {
    // The 32 gradients come in fours: the xy, xz and yz planes twice over, then the eight corners of a cube.
    let four = 1u64 << (hash >> 2 & 7);
    let (cube, xy, yz) = (four & 0b1100_0000 != 0, four & 0b1100_1001 != 0, four & 0b0010_0100 != 0);
    let length = pick(cube, 0.577_350_269_189_625_8, FRAC_1_SQRT_2);
    let two = signed(pick(yz, y, x) * length, hash, 0) + signed(pick(xy, y, z) * length, hash, 1);
    surflet(x * x + y * y + z * z, two + pick(cube, signed(z * length, hash, 2), 0.0))
}

#[inline(always)]
fn stepped_corner(mixer: Mixer, key: u32, [i, j, k]: [bool; 3], [x, y, z]: [f64; 3], back: f64) -> f64 {
    let step = pick(i, X, 0).wrapping_add(pick(j, Y, 0)).wrapping_add(pick(k, Z, 0));
    let (x, y, z) = (x - pick(i, 1.0, 0.0), y - pick(j, 1.0, 0.0), z - pick(k, 1.0, 0.0));
    corner_3d(hash_at(mixer, key, step), x + back, y + back, z + back)
}

#[inline(always)]
pub fn simplex_3d(mixer: Mixer, x: f64, y: f64, z: f64) -> f64 {
    let (skew, unskew) = (1.0 / 3.0, 0.5 / 3.0);
    let lean = (x + y + z) * skew;
    let cell = [cell_of(x + lean), cell_of(y + lean), cell_of(z + lean)];
    let back = (cell[0] + cell[1] + cell[2]) * unskew;
    let (key, x, y, z) = (mixer.key(cell), x - (cell[0] - back), y - (cell[1] - back), z - (cell[2] - back));
    let (xy, yz, xz) = (x >= y, y >= z, x >= z);
    corner_3d(hash_at(mixer, key, 0), x, y, z)
        + stepped_corner(mixer, key, [xy & xz, !xy & yz, !xz & !yz], [x, y, z], unskew)
        + stepped_corner(mixer, key, [xy | xz, !xy | yz, !xz | !yz], [x, y, z], 2.0 * unskew)
        + stepped_corner(mixer, key, [true; 3], [x, y, z], 3.0 * unskew)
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
    let (key, u, v) = (mixer.key(cell), fade(x - cell[0]), fade(y - cell[1]));
    blend(value_face(mixer, key, u, v), value_face(mixer, key.wrapping_add(Z), u, v), fade(z - cell[2])) * 2.0 - 1.0
}
