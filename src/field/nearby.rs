//! 2D Perlin noise for points that lie close together, as those of one chunk do in all but the finest octaves.
//!
//! They share a few cells, so the corners are hashed once for all of them. The bits are those of [`Perlin`].

use super::{
    Mixer,
    gradient::{Perlin, Stages, cell_of, pick},
};

/// The two cells or fewer along each axis that hold a box.
pub struct Nearby {
    /// The lowest corner of the first cell.
    corner: [f64; 2],
    /// Where the second cell begins along each axis.
    borders: [f64; 2],
    /// The hashes of each cell's corners, x slowest.
    hashes: [u64; 4],
    pub is_one_cell: bool,
}

impl Nearby {
    /// Nothing, if the box from `low` to `high` touches more cells than that.
    #[inline(always)]
    pub fn around(mixer: Mixer, low: [f64; 2], high: [f64; 2]) -> Option<Self> {
        let corner = [cell_of(low[0]), cell_of(low[1])];
        // Whole numbers that are not positive belong to the cell below them.
        let border = |next: f64| if next > 0.0 { next } else { next.next_up() };
        let borders = [border(corner[0] + 1.0), border(corner[1] + 1.0)];
        if !(high[0] < corner[0] + 2.0 && high[1] < corner[1] + 2.0) {
            return None;
        }
        let is_one_cell = high[0] < borders[0] && high[1] < borders[1];
        let key = mixer.key(corner);
        let [x, y, _] = Mixer::STEPS;
        let mut hashes = [0; 4];
        for (hash, step) in hashes.iter_mut().zip([0, y, x, x.wrapping_add(y)]) {
            *hash = <Perlin as Stages<2, 1>>::hash(mixer, [key.wrapping_add(step)]).into();
        }
        Some(Self { corner, borders, hashes, is_one_cell })
    }

    /// The noise at a point of the first cell.
    #[inline(always)]
    pub fn in_first(&self, [x, y]: [f64; 2]) -> f64 {
        Perlin::sum(self.hashes[0], [x - self.corner[0], y - self.corner[1]])
    }

    /// The noise at any point of the box.
    #[inline(always)]
    pub fn at(&self, [x, y]: [f64; 2]) -> f64 {
        let &Self { corner: [left, top], hashes: [a, b, c, d], .. } = self;
        let borders = self.borders;
        let is_right = x >= borders[0];
        let is_lower = y >= borders[1];
        let hashes = pick(is_right, pick(is_lower, d, c), pick(is_lower, b, a));
        Perlin::sum(hashes, [x - pick(is_right, left + 1.0, left), y - pick(is_lower, top + 1.0, top)])
    }
}
