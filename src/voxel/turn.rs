//! Quarter turns about the upright axis, with or without a mirror.

use glam::I64Vec3;

use super::Side;

/// A mirror from east to west, if there is one, and then quarter turns, clockwise as seen from above.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Turn {
    quarters: u8,
    mirrored: bool,
}

impl Turn {
    pub fn new(quarters: u8, mirrored: bool) -> Self {
        Self { quarters: quarters % 4, mirrored }
    }

    /// The turn that takes north to `side`. Up and down need none.
    pub fn towards(side: Side) -> Self {
        Self::new([1, 3, 0, 0, 2, 0][side as usize], false)
    }

    /// This turn, and then a quarter more.
    pub fn next(self) -> Self {
        Self::new(self.quarters + 1, self.mirrored)
    }

    /// This turn, and then a mirror that swaps the two ends of a level axis.
    pub fn mirrored_along(self, axis: usize) -> Self {
        Self::new(if axis == 0 { 4 } else { 6 } - self.quarters, !self.mirrored)
    }

    /// The turn that undoes it.
    pub fn back(self) -> Self {
        if self.mirrored { self } else { Self::new(4 - self.quarters, false) }
    }

    pub fn quarters(self) -> u8 {
        self.quarters
    }

    pub fn degrees(self) -> u32 {
        u32::from(self.quarters) * 90
    }

    pub fn is_mirrored(self) -> bool {
        self.mirrored
    }

    /// Whether x and z change places.
    pub fn swaps_axes(self) -> bool {
        self.quarters % 2 == 1
    }

    /// The size of a box after the turn.
    pub fn size(self, size: I64Vec3) -> I64Vec3 {
        if self.swaps_axes() { I64Vec3::new(size.z, size.y, size.x) } else { size }
    }

    /// Where a voxel of a box of `size` is after the turn. Both places count from the box's lowest corner.
    pub fn place(self, at: I64Vec3, size: I64Vec3) -> I64Vec3 {
        let at = if self.mirrored { at.with_x(size.x - 1 - at.x) } else { at };
        let back = size - 1 - at;
        let (x, z) = [(at.x, at.z), (back.z, at.x), (back.x, back.z), (at.z, back.x)][usize::from(self.quarters)];
        I64Vec3::new(x, at.y, z)
    }

    /// Where a face looks after the turn.
    pub fn side(self, side: Side) -> Side {
        let normal = self.place(side.normal(), I64Vec3::ONE);
        Side::ALL.into_iter().find(|side| side.normal() == normal).unwrap_or(side)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_turn_is_undone_by_its_way_back_and_mirrors_in_the_worlds_axes() {
        let at = I64Vec3::new(1, 2, 0);
        let size = I64Vec3::new(5, 3, 7);
        for turn in (0..8).map(|number| Turn::new(number, number >= 4)) {
            let placed = turn.place(at, size);
            let turned_size = turn.size(size);
            assert_eq!(turn.back().place(placed, turned_size), at);
            for axis in [0, 2] {
                let mut flipped = placed;
                flipped[axis] = turned_size[axis] - 1 - placed[axis];
                assert_eq!(turn.mirrored_along(axis).place(at, size), flipped);
            }
        }
        assert!(Side::LEVEL.into_iter().all(|side| Turn::towards(side).side(Side::North) == side));
    }
}
