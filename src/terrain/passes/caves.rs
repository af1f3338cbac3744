//! Caverns where a 3D field is high, and tunnels where two are both near 0.

use super::{Column, Contents, Extent, Pass};
use crate::{
    field::{extremes, finest_frequency},
    recipe::CaveKind,
    simd::simd,
    terrain::{
        columns::{Grid, NO_GROUND, Scratch},
        compiled::{CompiledCave, CompiledRecipe},
    },
    voxel::Block,
};

pub struct Caves;

impl Pass for Caves {
    fn extent(&self, _: &CompiledRecipe, _: &Column, before: Extent) -> Extent {
        before
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        let is_open = before == Contents::All(grid.fluid(0)) && column.is_open(grid);
        let highest = column.surface.map_or(f64::MAX, |[_, high]| high);
        let reaches = |(cave, opening): (&CompiledCave, &Vec<f32>)| {
            !opening.is_empty()
                || grid.compiled.recipe.ground.is_none()
                || grid.span()[0] <= highest - cave.spec.depth.0
        };
        before
            .unless(grid.compiled.caves.iter().zip(&grid.patch.opening).any(reaches) && !is_open && !column.hides(grid))
    }

    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], scratch: &mut Scratch) {
        if !column.hides(grid) {
            carve_all(grid, voxels, scratch);
        }
    }
}

pub fn carve_all(grid: &Grid<'_>, voxels: &mut [Block], scratch: &mut Scratch) {
    for (cave, opening) in grid.compiled.caves.iter().zip(&grid.patch.opening) {
        let shape = &cave.noises[0].shape;
        if shape.frequency <= finest_frequency(grid.voxel_size) && shape.octaves > 0 {
            carve(grid, cave, opening, voxels, scratch);
        }
    }
}

simd! {
    fn carve<'a>(grid: &Grid<'a>, cave: &CompiledCave, opening: &[f32], voxels: &mut [Block], scratch: &mut Scratch) {
        let Scratch { lattices: [first, second, ..], values: [a, b], densities: [ceilings, _], marks, .. } = scratch;
        let (spec, patch, area) = (&cave.spec, grid.patch, grid.area());
        if (grid.skin.is_some() || spec.depth.0 == spec.depth.1 && spec.kind == CaveKind::Cavern) && opening.is_empty() {
            return;
        }
        // Caves narrow over this many blocks towards their limits, so that they have no flat ceilings.
        let taper = 0.08 / cave.noises[0].shape.frequency;
        let deepest = grid.skin.map_or(spec.depth.1, |skin| spec.depth.1.min(skin + taper));
        ceilings.clear();
        ceilings.extend(patch.height.iter().map(|height| height - spec.depth.0));
        for (column, (ceiling, &open)) in ceilings.iter_mut().zip(opening).enumerate().filter(|c| *c.1.1 > 0.0) {
            *ceiling += f64::from(open) * (spec.depth.0 + taper + patch.push(grid.compiled, column) / 2.0);
        }
        if grid.skin.is_some() {
            // Decided column by column, so that chunks agree whatever else they hold.
            ceilings.iter_mut().zip(opening).filter(|(_, open)| **open == 0.0).for_each(|(ceiling, _)| *ceiling = NO_GROUND);
        }
        let layers = grid.between(1, extremes(&patch.height)[0] - deepest, extremes(ceilings)[1]);
        if layers.is_empty() {
            return;
        }
        let (threshold, radius) = (spec.threshold as f32, spec.thickness as f32);
        let near_zero = |[low, high]: [f32; 2]| low < radius && high > -radius;
        let occurs = match spec.kind {
            CaveKind::Cavern => grid.cover(first, &cave.noises[0], &layers)[1] > threshold,
            CaveKind::Tunnel => {
                near_zero(grid.cover(first, &cave.noises[0], &layers)) && near_zero(grid.cover(second, &cave.noises[1], &layers))
            }
        };
        if !occurs {
            return;
        }
        marks.resize(area, false);
        for layer in layers.clone() {
            let row = layer - layers.start;
            let occurs = match spec.kind {
                CaveKind::Cavern => first.layer_bounds(row)[1] > threshold,
                CaveKind::Tunnel => near_zero(first.layer_bounds(row)) && near_zero(second.layer_bounds(row)),
            };
            if !occurs {
                continue;
            }
            first.layer(row, a);
            if spec.kind == CaveKind::Tunnel {
                second.layer(row, b);
            }
            let (y, per_taper) = (grid.centre(1, layer), 1.0 / taper);
            let room = |(ceiling, height): (&f64, &f64)| {
                let (over, under) = (ceiling - y, y - (height - deepest));
                let room = (if over < under { over } else { under } * per_taper) as f32;
                if room < 1.0 { room } else { 1.0 }
            };
            let cells = marks.iter_mut().zip(ceilings.iter().zip(&patch.height).map(room)).zip(&*a);
            match spec.kind {
                CaveKind::Cavern => {
                    cells.for_each(|((mark, room), a)| *mark = (room > 0.0) & (a - threshold > (1.0 - room) * 0.5));
                }
                CaveKind::Tunnel => {
                    cells.zip(&*b).for_each(|(((mark, room), a), b)| *mark = a * a + b * b < radius * radius * room);
                }
            }
            grid.carve(layer, marks, &mut voxels[layer * area..][..area]);
        }
    }
}
