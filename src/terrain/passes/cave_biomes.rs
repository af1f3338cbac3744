//! The pass that gives caves their rock, their lakes and their floors.

use super::{Column, Contents, Extent, Pass};
use crate::{
    simd::simd,
    terrain::{
        columns::{Grid, Scratch},
        compiled::{CompiledCaveBiome, CompiledRecipe},
        ground::{Zone, add_lakes, holds_any, hollows, zones},
    },
    voxel::Block,
};

pub struct CaveBiomes;

/// Coarser voxels show too little of caves to be worth it.
fn applies(grid: &Grid<'_>, column: &Column) -> bool {
    let Some([_, high]) = column.surface.filter(|_| grid.compiled.recipe.ground.is_some()) else { return false };
    let reaches = |biome: &CompiledCaveBiome| grid.span()[0] <= high - biome.spec.depth.0 + 1.0;
    grid.voxel_size <= 2.0
        && grid.skin.is_none()
        && !column.is_open(grid)
        && grid.compiled.cave_biomes.iter().any(reaches)
}

impl Pass for CaveBiomes {
    fn extent(&self, _: &CompiledRecipe, _: &Column, before: Extent) -> Extent {
        before
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        before.unless(applies(grid, column))
    }

    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], scratch: &mut Scratch) {
        if !applies(grid, column) {
            return;
        }
        let zones = zones(grid);
        let rock = grid.compiled.rock;
        let area = grid.area();
        zones.iter().for_each(|zone| add_lakes(grid, zone, voxels, rock));
        let has_floors = zones.iter().any(|zone| zone.biome.floor != Block::AIR);
        // Most chunks hold no cave, and then only one that starts just over them can give them a floor.
        let is_sealed = grid.voxel_size == 1.0 && !holds_any(voxels, &[Block::AIR]);
        let skipped = if is_sealed { grid.layers - 1 } else { 0 };
        let [x, y, z] = grid.origin;
        let lift = (1.0 / grid.voxel_size).ceil() as i64 + skipped as i64;
        let raised = Grid { origin: [x, y + lift, z], layers: grid.layers - skipped, ..*grid };
        let above_all = if has_floors { hollows(&raised, &zones, scratch) } else { Vec::new() };
        for zone in zones.iter().rev() {
            let biome = zone.biome;
            let spans = layers_of(grid, zone);
            for (layer, voxels) in voxels.chunks_exact_mut(area).enumerate() {
                let above = layer.checked_sub(skipped).filter(|_| biome.floor != Block::AIR);
                line(
                    voxels,
                    layer as u16,
                    &spans,
                    [rock, biome.rock, biome.floor],
                    above.map(|it| &above_all[it * area..][..area]),
                );
            }
        }
    }
}

simd! {
    /// For each column, the first layer that lies in a zone, and the one after the last.
    fn layers_of<'a>(grid: &Grid<'a>, zone: &Zone<'a>) -> [Vec<u16>; 2] {
        let (least, most) = zone.biome.spec.depth;
        let layer = |y: f64| y / grid.voxel_size - 0.5 - grid.origin[1] as f64;
        let first = grid.patch.height.iter().map(|height| layer(height - most).ceil() as u16);
        let end = |(height, &excess): (&f64, &f64)| if excess > 0.0 { (layer(height - least).floor() + 1.0) as u16 } else { 0 };
        [first.collect(), grid.patch.height.iter().zip(&zone.excess).map(end).collect()]
    }

    /// `blocks` are the world's rock, the biome's, and its floor. `above` has the voxels one block higher.
    fn line(voxels: &mut [Block], layer: u16, spans: &[Vec<u16>; 2], blocks: [Block; 3], above: Option<&[Block]>) {
        let is_inside = spans[0].iter().zip(&spans[1]).map(|(&first, &end)| (first <= layer) & (layer < end));
        let cells = voxels.iter_mut().zip(is_inside);
        let put = |voxel: &mut Block, is_inside: bool, block| *voxel = if is_inside & (*voxel == blocks[0]) { block } else { *voxel };
        match above {
            None => cells.for_each(|(voxel, is_inside)| put(voxel, is_inside, blocks[1])),
            Some(above) => cells.zip(above).for_each(|((voxel, is_inside), &above)| {
                put(voxel, is_inside, if above == Block::AIR { blocks[2] } else { blocks[1] });
            }),
        }
    }
}
