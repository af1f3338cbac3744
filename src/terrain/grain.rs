//! The crystals and cells inside blocks: a cellular pattern that depends only on the place.
//!
//! Grain is applied after the edits too, which gives it to placed blocks. It starts below level −4, so no block's
//! 16³ model has any.

use glam::{DVec3, I64Vec3, Vec3};

use super::compiled::all_named;
use crate::{
    field::Seed,
    recipe::{self, Recipe},
    voxel::{Block, BlockError, BlockSet, ChunkKey, VOLUME},
};

/// A cell's centre lies within this share of its width of the lattice's, so its eight nearest decide any voxel.
const JITTER: f64 = 0.33;

struct CompiledGrain {
    inside: Vec<Block>,
    cells: Vec<Block>,
    wall: Block,
    thickness: f32,
    /// A cell's size along each axis, in blocks.
    size: DVec3,
    seed: Seed,
}

pub struct Grains(Vec<CompiledGrain>);

impl Grains {
    pub fn new(recipe: &Recipe, blocks: &BlockSet, seed: Seed) -> Result<Self, BlockError> {
        let grain = |spec: &recipe::Grain| {
            let lying = |block: Block| ["y", "x", "z"].map(|axis| block.with("axis", axis));
            let mut inside: Vec<_> = all_named(blocks, &spec.inside)?.into_iter().flat_map(lying).collect();
            inside.dedup();
            inside.retain(|&block| block != Block::AIR);
            Ok(CompiledGrain {
                inside,
                cells: all_named(blocks, &spec.cells)?.into_iter().map(Block::material).collect(),
                wall: blocks.named(&spec.wall)?.material(),
                thickness: spec.thickness as f32,
                size: DVec3::new(1.0, spec.stretch, 1.0) * spec.size,
                seed: seed.salted("grain"),
            })
        };
        recipe.grains.iter().filter(|spec| spec.enabled).map(grain).collect::<Result<_, _>>().map(Self)
    }

    /// Gives a chunk's voxels, padded or not, their grain. If they are all one block, that is `uniform`, and `out` need
    /// not have been written. The same holds for what it returns.
    pub fn apply(&self, key: ChunkKey, mut uniform: Option<Block>, out: &mut [Block]) -> Option<Block> {
        // Only meshes are made from padded chunks, and one that is all of one block has no face to show it on.
        if uniform.is_some() && out.len() != VOLUME {
            return uniform;
        }
        for grain in self.0.iter().filter(|grain| grain.size.x >= 2.0 * key.level.voxel_size()) {
            let is_there = |&host: &Block| match uniform {
                Some(block) => block == host,
                None => out.iter().fold(false, |any, &voxel| any | (voxel == host)),
            };
            if grain.inside.iter().any(is_there) {
                uniform.take().into_iter().for_each(|block| out.fill(block));
                grain.apply(key, out);
            }
        }
        uniform
    }
}

impl CompiledGrain {
    fn apply(&self, key: ChunkKey, out: &mut [Block]) {
        let region = key.voxels().grown((out.len() != VOLUME).into());
        let width = region.size().x as usize;
        let scale = key.level.voxel_size() / self.size;
        // For each voxel along each axis: the lattice point before it, and how far past that it lies.
        let places = [0, 1, 2].map(|axis| {
            let place = |index: usize| ((region.min.0[axis] + index as i64) as f64 + 0.5) * scale[axis];
            (0..width).map(place).map(|at| (at.floor() as i64, (at - at.floor()) as f32)).collect::<Vec<_>>()
        });
        let first = I64Vec3::from(places.each_ref().map(|along| along[0].0));
        let counts = I64Vec3::from(places.each_ref().map(|along| along[width - 1].0)) - first + 2;
        let centre = |index: i64| {
            let at = first + I64Vec3::new(index % counts.x, index / counts.x / counts.z, index / counts.x % counts.z);
            let bits = self.seed.with(at.x).with(at.y).with(at.z).0;
            let shift = |byte: u32| ((bits >> (8 * byte) & 255) as f32 / 127.5 - 1.0) * JITTER as f32;
            (
                Vec3::new(shift(0), shift(1), shift(2)),
                self.cells.get((bits >> 32) as usize % self.cells.len().max(1)).copied(),
            )
        };
        let centres: Vec<_> = (0..counts.element_product()).map(centre).collect();
        for (row, voxels) in out.chunks_exact_mut(width).enumerate() {
            let (y, up) = places[1][row / width];
            let (z, south) = places[2][row % width];
            // The eight centres around a voxel: where each is along x, its squared distance from the row, and its block.
            let mut cell = i64::MIN;
            let mut xs = [0.0f32; 8];
            let mut aside = [0.0f32; 8];
            let mut fills = [None; 8];
            for (voxel, &(x, east)) in voxels.iter_mut().zip(&places[0]).filter(|it| self.inside.contains(it.0)) {
                for corner in (0..8).filter(|_| cell != x) {
                    let step = I64Vec3::new(corner & 1, corner >> 1 & 1, corner >> 2);
                    let at = I64Vec3::new(x, y, z) - first + step;
                    let (shift, fill) = centres[((at.y * counts.z + at.z) * counts.x + at.x) as usize];
                    let centre = step.as_vec3() + shift;
                    let corner = corner as usize;
                    let dy = centre.y - up;
                    let dz = centre.z - south;
                    (xs[corner], aside[corner], fills[corner]) = (centre.x, dy * dy + dz * dz, fill);
                }
                cell = x;
                // The low bits carry each corner's number through the search for the least.
                let ranks: [u32; 8] =
                    std::array::from_fn(|i| ((xs[i] - east) * (xs[i] - east) + aside[i]).to_bits() & !7 | i as u32);
                let nearest = ranks.into_iter().fold(u32::MAX, u32::min);
                let second = ranks
                    .into_iter()
                    .map(|rank| if rank == nearest { u32::MAX } else { rank })
                    .fold(u32::MAX, u32::min);
                let is_wall = f32::from_bits(second) - f32::from_bits(nearest) < self.thickness;
                *voxel = if is_wall { self.wall } else { fills[nearest as usize & 7].unwrap_or(*voxel) };
            }
        }
    }
}
