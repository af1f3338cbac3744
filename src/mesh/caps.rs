//! Caps: the hidden faces on a chunk's border, which close the seam to a neighbour of another level.
//!
//! Only a sliver of them is ever seen, next to the surface. That part keeps its blocks and light; the rest is one
//! block in as few rectangles as possible.

use super::{
    Light, Quad,
    masks::{Rows, row_index},
    merge::{merge, rectangle, shape},
};
use crate::voxel::{Block, EDGE, PADDED, Padded, Side, ones};

/// One layer of a padded chunk across `AXIS`: for each of the 34 heights of a face, the chunk's own 32 bits.
#[inline(always)]
fn slice<const AXIS: usize>(rows: &Rows, depth: usize) -> [u32; PADDED] {
    let mut slice = [0; PADDED];
    for (v, bits) in slice.iter_mut().enumerate() {
        match AXIS {
            0 => {
                for (z, row) in rows[row_index(v, 1)..][..EDGE].iter().enumerate() {
                    *bits |= ((row >> depth) as u32 & 1) << z;
                }
            }
            1 => *bits = (rows[row_index(depth, v)] >> 1) as u32,
            _ => *bits = (rows[row_index(v, depth)] >> 1) as u32,
        }
    }
    slice
}

/// Adds the caps of `side`, whose axis is `AXIS`.
#[inline(always)]
pub fn add<const AXIS: usize>(
    voxels: &Padded,
    [opaque, hiders]: [&Rows; 2],
    light: Option<&Light>,
    side: Side,
    quads: &mut Vec<Quad>,
) {
    let (depth, beyond) = if side.is_positive() { (EDGE - 1, PADDED - 1) } else { (0, 0) };
    let own = slice::<AXIS>(opaque, depth + 1);
    let outside = slice::<AXIS>(hiders, beyond);
    let block = |[x, y, z]: [usize; 3]| voxels.0[Padded::index(x + 1, y + 1, z + 1)];
    let voxel = |u: usize, v: usize| [[depth, v, u], [u, depth, v], [u, v, depth]][AXIS];
    let mut buried = [0; EDGE];
    let start = quads.len();
    for v in 0..EDGE {
        let hidden = own[v + 1] & outside[v + 1];
        let covered = if AXIS == 1 { u32::MAX } else { own[v + 2] & own[(v + 3).min(PADDED - 1)] };
        buried[v] = hidden & covered;
        for u in ones(hidden & !covered) {
            let [x, y, z] = voxel(u, v);
            let open = y + 1 + (own[v + 2] >> u & 1) as usize;
            let light = light.map_or(Quad::DAYLIGHT, |light| light.flat([x as i32, open as i32, z as i32]));
            quads.push(Quad {
                shape: shape([x, y, z], side as usize),
                surface: block([x, y, z]).id() as u32,
                light,
                drop: 0,
            });
        }
    }
    let shallow = merge::<AXIS>(&mut quads[start..]).len();
    quads.truncate(start + shallow);

    // A top cap shows where the land only just reaches into the chunk above, so it takes the block at that rim.
    let rim = (0..EDGE).filter(|_| side == Side::Up).flat_map(|v| {
        let row = outside[v + 1];
        let inland = outside[v] & outside[v + 2] & (row << 1 | 1) & (row >> 1 | 1 << 31);
        ones(buried[v] & !inland).map(move |u| block([u, EDGE, v]))
    });
    let sample = (0..EDGE).filter(|&v| buried[v] != 0).map(|v| {
        let start = v * 13 % EDGE;
        let u = (buried[v].rotate_right(start as u32).trailing_zeros() as usize + start) % EDGE;
        block(voxel(u, v))
    });
    let Some(common) = majority(rim).or_else(|| majority(sample)) else { return };
    let light = light.map_or(Quad::DAYLIGHT, Light::prevailing);
    for v in 0..EDGE {
        while buried[v] != 0 {
            let u = buried[v].trailing_zeros();
            let width = (buried[v] >> u).trailing_ones();
            let run = u32::MAX >> (32 - width) << u;
            let height = buried[v..].iter().take_while(|&&row| row & run == run).count();
            buried[v..v + height].iter_mut().for_each(|row| *row &= !run);
            let shape = rectangle(voxel(u as usize, v), side, [width as usize, height]);
            quads.push(Quad { shape, surface: common.id() as u32, light, drop: 0 });
        }
    }
}

/// The block that more than half of them are, or else one of them (Boyer and Moore, 1981).
fn majority(blocks: impl Iterator<Item = Block>) -> Option<Block> {
    let vote = |(leader, lead), block| match lead {
        0 => (Some(block), 1),
        _ if leader == Some(block) => (leader, lead + 1),
        _ => (leader, lead - 1),
    };
    blocks.fold((None, 0), vote).0
}
