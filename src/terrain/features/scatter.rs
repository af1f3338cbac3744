//! Finding features. Space is cut into cells, each with a seed from its own coordinates, so any chunk finds the same
//! features in them without help from its neighbours.

use std::ops::RangeInclusive;

use glam::DVec3;

use crate::{
    field::{Dice, Points, Seed},
    recipe::Shape,
    simd::simd,
    terrain::{
        columns::Readings,
        compiled::{CompiledFeature, CompiledRecipe},
    },
};

/// A try that passed its chance.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub at: DVec3,
    pub size: f64,
    /// From 0 to 1: the lowest survive where a grove thins out.
    pub vigour: f64,
    pub dice: Dice,
}

const BATCH: usize = 32;

/// Tries that have passed their chance, to be rolled together.
#[derive(Default)]
struct Tries {
    count: usize,
    cells: [DVec3; BATCH],
    seeds: [u64; BATCH],
    /// For the place along x, y and z, the size, and the vigour.
    rolls: [[f64; BATCH]; 5],
}

simd! {
    /// Does what [`Dice::unit`] does, five times for each try.
    fn roll(tries: &mut Tries) {
        for rolls in &mut tries.rolls {
            for (roll, seed) in rolls.iter_mut().zip(&mut tries.seeds) {
                let next = Seed(*seed).with(0);
                *roll = next.unit();
                *seed = next.0;
            }
        }
    }
}

impl CompiledFeature {
    pub fn reach(&self) -> f64 {
        self.spec.shape.reach(self.spec.size.1)
    }

    /// The cells along one axis that hold everything that reaches from `low` to `high`.
    pub fn cells(&self, low: f64, high: f64) -> RangeInclusive<i64> {
        let cell = |at: f64| (at / self.spec.cell_width()).floor() as i64;
        cell(low - self.reach())..=cell(high + self.reach())
    }

    /// The successful tries of some cells, always in the same order.
    pub fn candidates(&self, cells: [RangeInclusive<i64>; 3], found: impl FnMut(Candidate)) {
        self.candidates_where(cells, |_, _| true, found);
    }

    /// Like [`Self::candidates`], from only those cells whose x and z are wanted.
    pub fn candidates_where(
        &self,
        [xs, ys, zs]: [RangeInclusive<i64>; 3],
        is_wanted: impl Fn(i64, i64) -> bool,
        mut found: impl FnMut(Candidate),
    ) {
        let spec = &self.spec;
        let width = self.spec.cell_width();
        let mut tries = Tries::default();
        let mut flush = |tries: &mut Tries| {
            roll(tries);
            for index in 0..std::mem::take(&mut tries.count) {
                let [x, y, z, size, vigour] = [0, 1, 2, 3, 4].map(|roll| tries.rolls[roll][index]);
                let at = (tries.cells[index] + DVec3::new(x, y, z)) * width;
                let size = spec.size.0 + (spec.size.1 - spec.size.0) * size;
                found(Candidate { at, size, vigour, dice: Seed(tries.seeds[index]).dice() });
            }
        };
        for (y, z) in ys.flat_map(|y| zs.clone().map(move |z| (y, z))) {
            let row = self.seed.with(y).with(z);
            for x in xs.clone().filter(|&x| is_wanted(x, z)) {
                let cell = row.with(x);
                for seed in (0..spec.count).map(|index| cell.with(index.into())) {
                    // A try that fails is overwritten. A branch on chance would be mispredicted.
                    (tries.seeds[tries.count], tries.cells[tries.count]) =
                        (seed.0, DVec3::new(x as f64, y as f64, z as f64));
                    tries.count += usize::from(seed.unit() < spec.chance);
                    if tries.count == BATCH {
                        flush(&mut tries);
                    }
                }
            }
        }
        if tries.count > 0 {
            flush(&mut tries);
        }
    }

    /// Drops the candidates that the feature's field rules out.
    pub fn thin(&self, compiled: &CompiledRecipe, candidates: &mut Vec<Candidate>) {
        let Some(field) = self.field.filter(|_| !candidates.is_empty()) else { return };
        let [x, y, z] = [0, 1, 2].map(|axis| candidates.iter().map(|one| one.at[axis]).collect::<Vec<_>>());
        let y = if self.is_balls() { &y[..] } else { &[] };
        let mut values = vec![0.0; x.len()];
        compiled.fields[field].sample(Points { x: &x, y, z: &z }, f64::MAX, &mut values);
        let mut values = values.into_iter();
        candidates.retain(|candidate| values.next().is_some_and(|value| candidate.vigour < self.thinning(value)));
    }

    /// Whether voxels of this size can show its form.
    pub fn is_visible(&self, voxel_size: f64) -> bool {
        match self.spec.shape {
            Shape::Plant => voxel_size <= 1.0,
            Shape::Ball | Shape::Boulder => self.spec.size.1 >= voxel_size * 0.75,
            Shape::Model => false,
            Shape::Pebble => self.spec.size.1 >= voxel_size * 1.25,
            shape if !shape.is_simple() && self.spec.size.1 < 2.0 => self.spec.size.1 >= voxel_size * 4.5,
            shape if !shape.is_simple() && shape.crown().is_none() && voxel_size > 1.0 => {
                self.spec.size.1 >= voxel_size * 6.0
            }
            _ => self.spec.size.1 >= voxel_size * if voxel_size > 2.0 { 5.0 } else { 2.0 },
        }
    }
}

/// The biome at each candidate, as `biomes` finds it with voxels of this size.
pub fn biomes_at<'a>(
    compiled: &CompiledRecipe,
    candidates: impl Iterator<Item = &'a Candidate>,
    voxel_size: f64,
    biomes: fn(&Readings<'_>) -> Vec<u8>,
) -> Vec<u8> {
    let (x, z): (Vec<_>, Vec<_>) = candidates.map(|candidate| (candidate.at.x, candidate.at.z)).unzip();
    if x.is_empty() { Vec::new() } else { biomes(&Readings::new(compiled, &x, &z, voxel_size)) }
}
