//! The box of voxels that the passes work on.

use std::{cell::RefCell, ops::Range};

use super::patch::Patch;
use crate::{
    field::{Lattice, Noise},
    terrain::compiled::CompiledRecipe,
    voxel::Block,
};

/// Where a box of voxels is, and the columns that it stands in.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    pub compiled: &'a CompiledRecipe,
    pub patch: &'a Patch,
    pub voxel_size: f64,
    /// Its lowest voxel.
    pub origin: [i64; 3],
    /// Voxels along x and along z.
    pub width: usize,
    pub layers: usize,
    /// If set, what lies deeper under the ground than this many blocks is left as plain rock.
    pub skin: Option<f64>,
}

/// Buffers that a thread keeps from chunk to chunk.
#[derive(Default)]
pub struct Scratch {
    pub lattices: [Lattice; 8],
    pub bands: Vec<Range<usize>>,
    pub densities: [Vec<f64>; 2],
    pub marks: Vec<bool>,
    pub original: Vec<Block>,
}

impl Scratch {
    /// Lends the thread's buffers. Work that asks again from inside gets a set of its own.
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local! {
            #[expect(clippy::vec_box, reason = "a set is 4 KiB, and would be copied four times for each probe")]
            static SPARE: RefCell<Vec<Box<Scratch>>> = RefCell::default();
        }
        let mut scratch = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        let result = work(&mut scratch);
        SPARE.with_borrow_mut(|spare| spare.push(scratch));
        result
    }
}

impl Grid<'_> {
    #[inline(always)]
    pub fn area(&self) -> usize {
        self.width * self.width
    }

    /// The coordinate, in blocks, of the centres of the voxels with that index along an axis.
    #[inline(always)]
    pub fn centre(&self, axis: usize, index: usize) -> f64 {
        ((self.origin[axis] + index as i64) as f64 + 0.5) * self.voxel_size
    }

    /// The indices along an axis of the voxels whose centres lie from `low` to `high`.
    #[inline(always)]
    pub fn between(&self, axis: usize, low: f64, high: f64) -> Range<usize> {
        let count = if axis == 1 { self.layers } else { self.width } as f64;
        // The size is a power of two, so this loses nothing. Casts round here, as `floor` is a call on the plainest CPUs.
        let index = |at: f64| (at * (1.0 / self.voxel_size) - 0.5 - self.origin[axis] as f64).clamp(-1.0, count);
        let low = index(low);
        let high = index(high);
        let start = (low as i32 + i32::from(f64::from(low as i32) < low)).max(0);
        let end = (high as i32 + i32::from(high >= 0.0)).min(count as i32);
        start as usize..end.max(start) as usize
    }

    /// The heights of the centres of its lowest and highest voxels.
    pub fn span(&self) -> [f64; 2] {
        [self.centre(1, 0), self.centre(1, self.layers - 1)]
    }

    /// Samples a field for some layers, and returns bounds on it.
    pub fn cover(&self, lattice: &mut Lattice, noise: &Noise, layers: &Range<usize>) -> [f32; 2] {
        let [x, y, z] = self.origin;
        lattice.cover(noise, [x, y + layers.start as i64, z], [self.width, layers.len(), self.width], self.voxel_size)
    }

    /// Like [`Self::cover`], for a band of layers in each column. See [`Lattice::cover_bands`].
    pub fn cover_bands(&self, lattice: &mut Lattice, noise: &Noise, bands: &[Range<usize>]) -> [f32; 2] {
        lattice.cover_bands(noise, self.origin, [self.width, self.layers, self.width], self.voxel_size, bands)
    }

    #[inline(always)]
    fn is_under_sea(&self, layer: usize) -> bool {
        self.origin[1] + layer as i64 <= self.compiled.sea_top(self.voxel_size)
    }

    /// What fills open space in a layer.
    #[inline(always)]
    pub fn fluid(&self, layer: usize) -> Block {
        if self.is_under_sea(layer) { self.compiled.sea } else { Block::AIR }
    }

    /// What fills a hollow in a layer, and the [`Patch::wet`] of the columns if some must stay closed there.
    #[inline(always)]
    pub fn hollow(&self, layer: usize) -> (Block, &[f32]) {
        match self.is_under_sea(layer) {
            true if self.compiled.recipe.flooded_caves => (self.compiled.sea, &[]),
            true => (Block::AIR, &self.patch.wet),
            false if self.compiled.has_fresh_water => (Block::AIR, &self.patch.wet),
            false => (Block::AIR, &[]),
        }
    }

    /// Hollows out the marked voxels of one layer, from the column `first` on, except where that would let water meet air.
    #[inline(always)]
    pub fn carve(&self, layer: usize, first: usize, marks: &mut [bool], voxels: &mut [Block]) {
        let (fill, wet) = self.hollow(layer);
        let y = self.centre(1, layer) as f32;
        let sea = self.compiled.sea;
        marks.iter_mut().zip(wet.get(first..).unwrap_or_default()).for_each(|(mark, &wet)| *mark &= y < wet);
        let open = if self.is_under_sea(layer) { sea } else { Block::AIR };
        for (voxel, &mark) in voxels.iter_mut().zip(&*marks) {
            *voxel = if mark & (*voxel != open) { fill } else { *voxel };
        }
    }
}
