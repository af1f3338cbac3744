//! Finding features. Space is cut into cells, each with a seed from its own coordinates, so any chunk finds the same
//! features in them without help from its neighbours.

use std::ops::RangeInclusive;

use glam::DVec3;

use crate::{
    field::{Dice, Points, Seed},
    recipe::Shape,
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
        // Tries are rolled in batches with no branch, so that the CPU works on several of their hashes at once.
        const BATCH: usize = 32;
        let (spec, width) = (&self.spec, self.spec.cell_width());
        let mut rolled = [Candidate { at: DVec3::ZERO, size: 0.0, vigour: 0.0, dice: self.seed.dice() }; BATCH];
        let mut roll = |passed: &[(Seed, DVec3)]| {
            for (candidate, &(seed, cell)) in rolled.iter_mut().zip(passed) {
                let mut dice = seed.dice();
                let at = (cell + DVec3::new(dice.unit(), dice.unit(), dice.unit())) * width;
                *candidate = Candidate { at, size: dice.between(spec.size.0, spec.size.1), vigour: dice.unit(), dice };
            }
            rolled[..passed.len()].iter().copied().for_each(&mut found);
        };
        let (mut passed, mut count) = ([(self.seed, DVec3::ZERO); BATCH], 0);
        for (y, z) in ys.flat_map(|y| zs.clone().map(move |z| (y, z))) {
            let row = self.seed.with(y).with(z);
            for x in xs.clone().filter(|&x| is_wanted(x, z)) {
                let cell = row.with(x);
                for seed in (0..spec.count).map(|index| cell.with(index.into())) {
                    passed[count] = (seed, DVec3::new(x as f64, y as f64, z as f64));
                    count += usize::from(seed.unit() < spec.chance);
                    if count == BATCH {
                        roll(&passed[..std::mem::take(&mut count)]);
                    }
                }
            }
        }
        roll(&passed[..count]);
    }

    /// Drops the candidates that the feature's field rules out.
    pub fn thin(&self, compiled: &CompiledRecipe, candidates: &mut Vec<Candidate>) {
        let Some(field) = self.field.filter(|_| !candidates.is_empty()) else { return };
        let [x, y, z] = [0, 1, 2].map(|axis| candidates.iter().map(|one| one.at[axis]).collect::<Vec<_>>());
        let (y, mut values) = (if self.spec.shape == Shape::Ball { &y[..] } else { &[] }, vec![0.0; x.len()]);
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
