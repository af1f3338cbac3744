//! Branch-free OpenSimplex2 noise, with the same bits as `noise::core::super_simplex`.
//!
//! It is simplex noise whose lattice points reach further, so each point sums four of them, or in space eight.

use super::{
    Mixer,
    gradient::{cell_of, pick, simplex_slope_2d, simplex_slope_3d},
};

const SKEW: f64 = 0.366_025_403_784_439;
const UNSKEW: f64 = -0.211_324_865_405_187;
/// The greatest sums that the lattice points can give.
const GREATEST_2D: f64 = 0.054_282_952_886_616_23;
const GREATEST_3D: f64 = 0.086_766_400_165_536_9;

/// What a lattice point adds, where `room` is the square of its reach less that of the distance to it.
#[inline(always)]
fn faded(room: f64, slope: f64) -> f64 {
    let squared = room * room;
    pick(room > 0.0, squared * squared * slope, 0.0)
}

/// One of the two lattice points that a point in a cell may or may not reach, on the side of the first axis: its steps
/// from the cell along both axes, and what they take from the point's offset.
#[inline(always)]
fn side_point(is_in_far_half: bool, leans_out: bool) -> [f64; 4] {
    const LONG: f64 = 0.788_675_134_594_813;
    let choose = |far_out: f64, far_in: f64, near_out: f64| {
        pick(is_in_far_half, pick(leans_out, far_out, far_in), pick(leans_out, near_out, -near_out))
    };
    [
        choose(2.0, 0.0, 1.0),
        pick(is_in_far_half, 1.0, 0.0),
        choose(-1.366_025_403_784_439, -UNSKEW, -LONG),
        choose(-0.366_025_403_784_439_04, -LONG, -UNSKEW),
    ]
}

#[inline(always)]
pub fn open_simplex_2d(mixer: Mixer, x: f64, y: f64) -> f64 {
    const DIAGONAL: f64 = -0.577_350_269_189_626;
    let lean = (x + y) * SKEW;
    let cell = [cell_of(x + lean), cell_of(y + lean)];
    let u = x + lean - cell[0];
    let v = y + lean - cell[1];
    let half = (u + v).floor();
    let back = (u + v) * UNSKEW;
    let [i, j, along, across] = side_point(half >= 1.0, u - v * 0.5 + 1.0 - half * 0.5 >= 1.0);
    let third = [i, j, along, across];
    let [j, i, along, across] = side_point(half >= 1.0, v - u * 0.5 + 1.0 - half * 0.5 >= 1.0);
    let mut sum = 0.0;
    for [i, j, dx, dy] in [[0.0; 4], [1.0, 1.0, DIAGONAL, DIAGONAL], third, [i, j, across, along]] {
        let x = u + back + dx;
        let y = v + back + dy;
        let hash = mixer.byte(mixer.key([cell[0] + i, cell[1] + j]));
        sum += faded(2.0 / 3.0 - (x * x + y * y), simplex_slope_2d(hash.into(), x, y));
    }
    sum * (1.0 / GREATEST_2D)
}

/// Adds to `sum` what the four nearest points of a cubic lattice give.
#[inline(always)]
fn add_cubic_lattice(mut sum: f64, mixer: Mixer, [x, y, z]: [f64; 3]) -> f64 {
    let cell = [cell_of(x), cell_of(y), cell_of(z)];
    let x = x - cell[0];
    let y = y - cell[1];
    let z = z - cell[2];
    // Of each pair of opposite corners, the nearer: 1 for the one that is further along two or three axes.
    let bit = |is_set| pick(is_set, 1.0, 0.0);
    let all = bit(x + y + z >= 1.5);
    let not_x = bit(-x + y + z >= 0.5);
    let not_y = bit(x - y + z >= 0.5);
    let not_z = bit(x + y - z >= 0.5);
    for [i, j, k] in [[all; 3], [1.0 - not_x, not_x, not_x], [not_y, 1.0 - not_y, not_y], [not_z, not_z, 1.0 - not_z]] {
        let x = x - i;
        let y = y - j;
        let z = z - k;
        let hash = mixer.byte(mixer.key([cell[0] + i, cell[1] + j, cell[2] + k]));
        sum += faded(0.75 - (x * x + y * y + z * z), simplex_slope_3d(hash.into(), x, y, z));
    }
    sum
}

/// Its lattice is two cubic ones, the second at the middles of the cubes of the first.
#[inline(always)]
pub fn open_simplex_3d(mixer: Mixer, x: f64, y: f64, z: f64) -> f64 {
    let turn = (x + y + z) * (-2.0 / 3.0);
    let [x, y, z] = [-(x + turn), -(y + turn), -(z + turn)];
    let first = add_cubic_lattice(0.0, mixer, [x, y, z]);
    add_cubic_lattice(first, mixer, [x + 512.5, y + 512.5, z + 512.5]) * (1.0 / GREATEST_3D)
}
