//! Where water runs on a finite grid of heights.
//!
//! The grid is searched from its edges and its sea, lowest cell first, as in Ehlschlaeger's least-cost method (1989).
//! A hollow is so entered over its lowest rim, and its water leaves that way. No height is changed.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::DVec2;

const AROUND: [[isize; 2]; 8] = [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

pub struct FlowGrid {
    /// Columns and rows.
    pub size: [usize; 2],
    /// A cell's width and length, in blocks.
    pub cell: DVec2,
    pub heights: Vec<f32>,
    /// The cell that each drains to. One that drains out of the grid or into the sea has itself.
    pub below: Vec<u32>,
    /// How many cells drain through each, itself included.
    pub drained: Vec<u32>,
    /// Every cell, each before the one below it.
    pub from_the_top: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unseen,
    Waiting,
    Done,
}

/// An integer in the order of the heights.
fn rank(height: f32) -> i32 {
    let bits = height.to_bits() as i32;
    bits ^ (bits >> 31 & i32::MAX)
}

impl FlowGrid {
    pub fn new(size: [usize; 2], cell: DVec2, heights: Vec<f32>, sea: f32) -> Self {
        let count = heights.len();
        let below = (0..count as u32).collect();
        let mut grid = Self { size, cell, heights, below, drained: vec![1; count], from_the_top: Vec::new() };
        grid.find_ways(sea);
        for &cell in &grid.from_the_top {
            let below = grid.below[cell as usize];
            if below != cell {
                grid.drained[below as usize] += grid.drained[cell as usize];
            }
        }
        grid
    }

    /// The cells beside one, each with its distance.
    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = (usize, f32)> + use<> {
        let [columns, rows] = self.size;
        let lengths = [self.cell.x as f32, self.cell.y as f32, self.cell.length() as f32];
        AROUND.into_iter().filter_map(move |[across, along]| {
            let column = (cell % columns).checked_add_signed(across).filter(|column| *column < columns)?;
            let row = (cell / columns).checked_add_signed(along).filter(|row| *row < rows)?;
            Some((row * columns + column, lengths[across.unsigned_abs() + 2 * along.unsigned_abs() - 1]))
        })
    }

    fn find_ways(&mut self, sea: f32) {
        let [columns, rows] = self.size;
        let is_edge =
            |cell: usize| [0, columns - 1].contains(&(cell % columns)) || [0, rows - 1].contains(&(cell / columns));
        let mut visits = vec![Visit::Unseen; self.heights.len()];
        let mut waiting = BinaryHeap::new();
        // Of equal cells the first to be met goes first, so water crosses a flat by the shortest way.
        let mut met = 0u32;
        for cell in (0..visits.len()).filter(|&cell| is_edge(cell) || self.heights[cell] < sea) {
            visits[cell] = Visit::Waiting;
            waiting.push(Reverse((rank(self.heights[cell]), met, cell as u32)));
        }
        while let Some(Reverse((_, _, cell))) = waiting.pop() {
            let own = self.heights[cell as usize];
            let mut steepest = 0.0;
            for (other, distance) in self.neighbours(cell as usize) {
                let slope = (own - self.heights[other]) / distance;
                if visits[other] == Visit::Unseen {
                    met += 1;
                    visits[other] = Visit::Waiting;
                    self.below[other] = cell;
                    waiting.push(Reverse((rank(self.heights[other]), met, other as u32)));
                } else if visits[other] == Visit::Done && slope > steepest && own >= sea {
                    steepest = slope;
                    self.below[cell as usize] = other as u32;
                }
            }
            visits[cell as usize] = Visit::Done;
            self.from_the_top.push(cell);
        }
        self.from_the_top.reverse();
    }
}
