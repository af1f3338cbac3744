//! Measuring land from above, for tests.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::DVec2;

use super::{Generator, centres, generator::Survey};
use crate::voxel::Level;

/// A square of columns, seen from above.
pub struct Sheet {
    pub level: Level,
    pub corner: [i64; 2],
    pub width: usize,
    pub land: Survey,
}

impl Sheet {
    pub fn around(generator: &Generator, middle: DVec2, level: i32, width: usize) -> Self {
        let level = Level::new(level).unwrap();
        let corner = ((middle / level.voxel_size()).floor().as_i64vec2() - width as i64 / 2).into();
        let [x, z] = centres(&[corner], width, level.voxel_size());
        Self { level, corner, width, land: generator.survey(level, &x, &z) }
    }

    /// The same places as [`Self::around`] has, each seen in as much detail as is quick.
    pub fn sampled(generator: &Generator, level: i32, width: usize) -> Self {
        let level = Level::new(level).unwrap();
        let corner = [width as i64 / -2; 2];
        let [x, z] = centres(&[corner], width, level.voxel_size());
        Self { level, corner, width, land: generator.survey(generator.survey_level(level.voxel_size()), &x, &z) }
    }

    pub fn place(&self, index: usize) -> DVec2 {
        let voxel = DVec2::new(
            (self.corner[0] + (index % self.width) as i64) as f64,
            (self.corner[1] + (index / self.width) as i64) as f64,
        );
        (voxel + 0.5) * self.level.voxel_size()
    }

    pub fn all(&self) -> std::ops::Range<usize> {
        0..self.width * self.width
    }

    pub fn is_wet(&self, index: usize) -> bool {
        self.land.water[index].is_finite()
    }

    /// Of the water, or else of the ground.
    pub fn surface(&self, index: usize) -> f64 {
        self.land.height[index].max(self.land.water[index])
    }

    pub fn is_at_border(&self, index: usize) -> bool {
        [index % self.width, index / self.width].iter().any(|&at| at == 0 || at == self.width - 1)
    }

    pub fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let width = self.width;
        let x = index % self.width;
        let z = index / self.width;
        let near = move |at: usize| at.saturating_sub(1)..(at + 2).min(width);
        near(z).flat_map(move |z| near(x).map(move |x| z * width + x)).filter(move |&other| other != index)
    }

    /// The wet columns from which no way through the water leads, without rising, to the sea or off the sheet.
    pub fn stranded_water(&self) -> usize {
        let is_end = |&index: &usize| self.is_wet(index) && (self.is_at_border(index) || self.land.water[index] == 0.0);
        let mut open: Vec<_> = self.all().filter(is_end).collect();
        let mut drains: Vec<_> = self.all().map(|index| is_end(&index)).collect();
        while let Some(index) = open.pop() {
            for other in self.neighbours(index).filter(|&other| self.land.water[other] >= self.land.water[index]) {
                open.extend((!std::mem::replace(&mut drains[other], true)).then_some(other));
            }
        }
        self.all().filter(|&index| self.is_wet(index) && !drains[index]).count()
    }

    /// The share of the land that lies in closed hollows, with all heights multiplied by `sign`. Each hollow is filled
    /// to its spill point by a priority flood (Barnes, Lehman and Mulla, 2014).
    pub fn in_pits(&self, sign: f64) -> f64 {
        let is_sea = |index: usize| self.land.height[index] < 0.0;
        let height = |index: usize| {
            (sign * if is_sea(index) { self.land.height[index] } else { self.surface(index) } * 1000.0) as i64
        };
        let land: Vec<_> = self.all().filter(|&index| !is_sea(index)).collect();
        let steps =
            land.iter().filter(|&index| index % self.width > 0).map(|&index| (height(index) - height(index - 1)).abs());
        let least_depth = steps.sum::<i64>() / land.len() as i64 / 4;
        let mut seen: Vec<_> = self.all().map(|index| is_sea(index) || self.is_at_border(index)).collect();
        let mut open: BinaryHeap<_> =
            self.all().filter(|&index| seen[index]).map(|index| Reverse((height(index), index))).collect();
        let mut in_pits = 0;
        while let Some(Reverse((level, index))) = open.pop() {
            in_pits += usize::from(level - height(index) > least_depth);
            for other in self.neighbours(index).filter(|&other| !std::mem::replace(&mut seen[other], true)) {
                open.push(Reverse((level.max(height(other)), other)));
            }
        }
        in_pits as f64 / land.len() as f64
    }
}
