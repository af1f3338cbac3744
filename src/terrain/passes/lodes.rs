//! Ore veins and pockets: blocks that replace rock where a 3D field is high.

use super::{Column, Contents, Extent, Pass};
use crate::{
    recipe::Lode,
    simd::simd,
    terrain::{
        columns::{Grid, Scratch},
        compiled::{BiomeSet, CompiledRecipe, FieldId, all_named},
    },
    voxel::{Block, BlockError},
};

/// From afar, only lodes at least this many voxels across are worth their time.
const LEAST_WIDTH_FROM_AFAR: f64 = 32.0;

struct CompiledLode {
    spec: Lode,
    block: Block,
    replaces: Vec<Block>,
    field: FieldId,
    biomes: BiomeSet,
}

pub struct Lodes(Vec<CompiledLode>);

impl Lodes {
    pub fn new(compiled: &CompiledRecipe) -> Result<Self, BlockError> {
        let recipe = &compiled.recipe;
        let lode = |spec: &Lode| {
            Ok(CompiledLode {
                block: compiled.blocks.named(&spec.block)?,
                replaces: if spec.replaces.is_empty() {
                    vec![compiled.rock]
                } else {
                    all_named(&compiled.blocks, &spec.replaces)?
                },
                field: recipe.field_index(&spec.field).unwrap_or_default(),
                biomes: BiomeSet::of(recipe, &spec.biomes),
                spec: spec.clone(),
            })
        };
        recipe.lodes.iter().filter(|spec| spec.enabled).map(lode).collect::<Result<_, _>>().map(Self)
    }
}

impl Pass for Lodes {
    fn extent(&self, _: &CompiledRecipe, _: &Column, before: Extent) -> Extent {
        before
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        let Contents::All(block) = before else { return before };
        let is_host = self.0.iter().any(|lode| lode.replaces.contains(&block));
        before.unless(is_host && !column.is_open(grid) && !column.hides(grid))
    }

    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], scratch: &mut Scratch) {
        if !column.is_open(grid) && !column.hides(grid) {
            place(grid, &self.0, voxels, scratch);
        }
    }
}

fn place(grid: &Grid<'_>, lodes: &[CompiledLode], voxels: &mut [Block], scratch: &mut Scratch) {
    let Some([_, surface]) = grid.patch.surface_span(grid.compiled) else { return };
    scratch.original.clear();
    let mut covered = None;
    for lode in lodes {
        let noise = &grid.compiled.fields[lode.field];
        let (low, high) = lode.spec.height.unwrap_or((f64::MIN, f64::MAX));
        let layers = grid.between(1, low, (high + 1.0).min(surface));
        let is_faint = grid.skin.is_some() && noise.shape.frequency * grid.voxel_size * LEAST_WIDTH_FROM_AFAR > 1.0;
        if layers.is_empty() || is_faint || !grid.patch.biome.iter().any(|&biome| lode.biomes.has(biome)) {
            continue;
        }
        let highest = match covered.take() {
            Some((field, same, highest)) if (field, &same) == (lode.field, &layers) => highest,
            _ => grid.cover(&mut scratch.lattices[0], noise, &layers)[1],
        };
        covered = Some((lode.field, layers.clone(), highest));
        if highest > lode.spec.threshold as f32 {
            // Each lode looks at the land as it was before any, so that the last one wins.
            if scratch.original.is_empty() {
                scratch.original.extend_from_slice(voxels);
            }
            replace(grid, lode, layers, voxels, scratch);
        }
    }
}

simd! {
    fn replace<'a>(grid: &Grid<'a>, lode: &CompiledLode, layers: std::ops::Range<usize>, voxels: &mut [Block], scratch: &mut Scratch) {
        let Scratch { lattices: [lattice, ..], marks, original, .. } = scratch;
        let area = grid.area();
        let threshold = lode.spec.threshold as f32;
        let block = lode.block;
        marks.resize(area, false);
        for layer in layers.clone() {
            if lattice.layer_bounds(layer - layers.start)[1] <= threshold {
                continue;
            }
            let row = layer - layers.start;
            let original = &original[layer * area..][..area];
            let voxels = &mut voxels[layer * area..][..area];
            if let ([replaced], BiomeSet::ALL, false) = (&lode.replaces[..], lode.biomes, block == Block::AIR) {
                // The usual lode needs only one pass.
                let replaced = *replaced;
                for ((voxel, value), &was) in voxels.iter_mut().zip(lattice.layer(row)).zip(original) {
                    *voxel = std::hint::select_unpredictable((value > threshold) & (was == replaced), block, *voxel);
                }
                continue;
            }
            marks.fill(false);
            for &replaced in &lode.replaces {
                for ((mark, value), &voxel) in marks.iter_mut().zip(lattice.layer(row)).zip(original) {
                    *mark |= (value > threshold) & (voxel == replaced);
                }
            }
            if lode.biomes != BiomeSet::ALL {
                marks.iter_mut().zip(&grid.patch.biome).for_each(|(mark, &biome)| *mark &= lode.biomes.has(biome));
            }
            if block == Block::AIR {
                grid.carve(layer, 0, marks, voxels);
            } else {
                voxels.iter_mut().zip(&*marks).for_each(|(voxel, &mark)| *voxel = if mark { block } else { *voxel });
            }
        }
    }
}
