//! Which sides of a chunk can be seen from which others, for culling caves (Checchi, 2014).

#[cfg(any(test, doc))]
use crate::voxel::Side;
use crate::voxel::{AREA, Chunk, EDGE};

/// For each side of a chunk, the sides that a path through voxels that are not opaque leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Openings([u8; 6]);

impl Openings {
    pub const OPEN: Self = Self([0b11_1111; 6]);
    pub const SEALED: Self = Self([0; 6]);

    pub fn of(chunk: &Chunk) -> Self {
        match chunk.palette().iter().filter(|block| block.is_opaque()).count() {
            0 => return Self::OPEN,
            opaque if opaque == chunk.palette().len() => return Self::SEALED,
            _ => {}
        }
        let mut unvisited = chunk.opaque_rows().map(|row| !row);
        let mut openings = Self::SEALED;
        let mut pending = Vec::new();
        for row in 0..AREA {
            // A hollow that touches no side joins nothing.
            let border = if sides_of(row, 0) == 0 { 1 | 1 << (EDGE - 1) } else { u32::MAX };
            while unvisited[row] & border != 0 {
                let seed = 1 << (unvisited[row] & border).trailing_zeros();
                let sides = explore(&mut unvisited, row, seed, &mut pending);
                (0..6).filter(|side| sides >> side & 1 == 1).for_each(|side| openings.0[side] |= sides);
            }
        }
        openings
    }

    /// The sides that a path leads to from any of `entries`, as bits in the order of [`Side`]. A side leads to itself
    /// if it has any open voxel.
    pub fn exits(self, entries: u8) -> u8 {
        (0..6).fold(0, |exits, side| exits | (self.0[side] * (entries >> side & 1)))
    }

    #[cfg(test)]
    pub fn joins(self, a: Side, b: Side) -> bool {
        self.exits(1 << a as u8) >> b as u8 & 1 == 1
    }
}

/// The sides that some voxels of a row touch, as bits in the order of [`Side`].
fn sides_of(row: usize, bits: u32) -> u8 {
    let y = row / EDGE;
    let z = row % EDGE;
    let touches = [bits >> (EDGE - 1) == 1, bits & 1 == 1, y == EDGE - 1, y == 0, z == EDGE - 1, z == 0];
    touches.into_iter().rev().fold(0, |sides, touches| sides << 1 | u8::from(touches))
}

/// Visits the hollow that holds `seed`, and returns the sides that it touches.
fn explore(unvisited: &mut [u32; AREA], row: usize, seed: u32, pending: &mut Vec<(usize, u32)>) -> u8 {
    let mut sides = 0;
    pending.push((row, take_runs(&mut unvisited[row], seed)));
    while let Some((row, bits)) = pending.pop() {
        sides |= sides_of(row, bits);
        let y = row / EDGE;
        let z = row % EDGE;
        for (y, z) in [(y + 1, z), (y.wrapping_sub(1), z), (y, z + 1), (y, z.wrapping_sub(1))] {
            if y < EDGE && z < EDGE && unvisited[y * EDGE + z] & bits != 0 {
                pending.push((y * EDGE + z, take_runs(&mut unvisited[y * EDGE + z], bits)));
            }
        }
    }
    sides
}

/// Removes and returns the runs of set bits in `row` that `seeds` touch.
fn take_runs(row: &mut u32, seeds: u32) -> u32 {
    // Adding a seed carries through the rest of its run.
    let upwards = |row: u32, seeds: u32| (row.wrapping_add(seeds & row) ^ row | seeds) & row;
    let runs = upwards(*row, seeds) | upwards(row.reverse_bits(), seeds.reverse_bits()).reverse_bits();
    *row &= !runs;
    runs
}
