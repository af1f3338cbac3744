//! Filling a box with rock, sea and air, with soil on the rock.

use crate::{
    field::{Noise, extremes},
    simd::simd,
    terrain::{
        columns::{Grid, Scratch},
        compiled::Soil,
    },
    voxel::Block,
};

/// Floating land's field is multiplied by this to weigh it against the ground's depth in blocks.
const FLOATING_SCALE: f64 = 64.0;
/// Where 3D terms shape the land, its soil may lie this many voxels deeper than its thickness.
pub const PUSHED_MARGIN: f64 = 8.0;
/// With voxels this wide, overhangs reach so few layers that it pays to sample only those.
const BANDED_FROM: f64 = 4.0;

/// The soil of a box whose columns all have the same one.
pub fn only_soil<'a>(grid: &Grid<'a>) -> Option<&'a Soil> {
    let soils = &grid.patch.soil;
    soils
        .iter()
        .fold(true, |same, &soil| same & (soil == soils[0]))
        .then(|| &grid.compiled.soils.all[usize::from(soils[0])])
}

/// The highest layer of a single column that is not open space. The voxels under it may be left as they were.
pub fn top(grid: &Grid<'_>, voxels: &mut [Block], scratch: &mut Scratch) -> Option<usize> {
    fill_until(grid, voxels, scratch, FillUntil::Top);
    (0..grid.layers).rev().find(|&layer| voxels[layer] != grid.fluid(layer))
}

pub fn fill(grid: &Grid<'_>, voxels: &mut [Block], scratch: &mut Scratch) {
    fill_until(grid, voxels, scratch, FillUntil::Bottom);
}

/// How far down a box has to be filled. Filling goes from the top layer to the bottom one.
#[derive(Clone, Copy, PartialEq)]
enum FillUntil {
    /// The first layer that holds land.
    Top,
    Bottom,
}

fn fill_until(grid: &Grid<'_>, voxels: &mut [Block], scratch: &mut Scratch, until: FillUntil) {
    // The layer above the box is needed too, to tell how deep its top voxels are.
    let tall = Grid { layers: grid.layers + 1, ..*grid };
    let margin = grid.compiled.soils.deepest() + PUSHED_MARGIN * grid.voxel_size;
    let in_reach = |[low, high]: [f64; 2]| !tall.between(1, low - margin, high + margin).is_empty();
    if grid.patch.strength.iter().any(|term| !term.is_empty())
        && grid.patch.surface_span(grid.compiled).is_some_and(in_reach)
    {
        from_density(grid, voxels, scratch, until);
    } else {
        from_height(grid, voxels);
    }
}

/// The layers of a column whose blocks can depend on the values of overhangs, given its soil's depth in voxels.
#[inline(always)]
fn pushed_layers(grid: &Grid<'_>, column: usize, soil: f64) -> std::ops::Range<usize> {
    let height = grid.patch.height[column];
    let push = grid.patch.push(grid.compiled, column) * 1.001;
    // Soil lies deepest where the density falls fastest.
    let under = push + soil * (grid.voxel_size + 2.0 * push);
    if push > 0.0 { grid.between(1, height - under, height + push + grid.voxel_size) } else { 0..0 }
}

/// The block of a voxel `below` voxels under its column's top one, if it is not plain rock or open space.
#[inline(always)]
fn covering(grid: &Grid<'_>, column: usize, soil: u8, layer: usize, below: i64) -> Option<Block> {
    if let Some(&(leaves, thickness)) = grid.patch.canopy.get(column).filter(|canopy| canopy.0 != Block::AIR)
        && (-i64::from(thickness)..i64::from(thickness == 0)).contains(&below)
    {
        return Some(leaves);
    }
    let soil = &grid.compiled.soils.all[usize::from(soil)];
    if below < 0 { None } else { soil.block(below as f64 * grid.voxel_size, grid.centre(1, layer)) }
}

simd! {
    fn from_height<'a>(grid: &Grid<'a>, voxels: &mut [Block]) {
        let area = grid.area();
        let patch = grid.patch;
        let per_block = 1.0 / grid.voxel_size;
        // The layer of each column's top voxel: the highest whose centre is under the ground.
        let top = |height: f64| (height * per_block - 0.5).ceil() - 1.0 - grid.origin[1] as f64;
        let tops: Vec<i16> = patch.height.iter().map(|&height| top(height).clamp(-1.0, 127.0) as i16).collect();
        // Very fine voxels seldom reach under the topsoil.
        let deepest = patch.height_span()[1] - grid.centre(1, 0) + grid.voxel_size;
        let topsoil = only_soil(grid).filter(|_| patch.canopy.is_empty()).and_then(|soil| soil.only_block(0.0, deepest)).flatten();
        for (layer, voxels) in voxels.chunks_exact_mut(area).enumerate() {
            let rock = topsoil.unwrap_or(grid.compiled.rock);
            let fluid = grid.fluid(layer);
            for (voxel, &top) in voxels.iter_mut().zip(&tops) {
                *voxel = if layer as i16 <= top { rock } else { fluid };
            }
        }
        if topsoil.is_some() || top(patch.height_span()[0]) - grid.compiled.soils.deepest() * per_block >= grid.layers as f64 {
            return;
        }
        for (column, (&height, &soil)) in patch.height.iter().zip(&patch.soil).enumerate() {
            let top = top(height) as i64;
            let depth = ((grid.compiled.soils.all[usize::from(soil)].depth * per_block).ceil() as i64).max(1);
            let canopy = patch.canopy.get(column).map_or(0, |canopy| i64::from(canopy.1));
            for layer in (top + 1 - depth).max(0)..(top + canopy + 1).min(grid.layers as i64) {
                if let Some(block) = covering(grid, column, soil, layer as usize, top - layer) {
                    voxels[layer as usize * area + column] = block;
                }
            }
        }
    }

    fn from_density<'a>(grid: &Grid<'a>, voxels: &mut [Block], scratch: &mut Scratch, until: FillUntil) {
        let area = grid.area();
        let patch = grid.patch;
        let compiled = grid.compiled;
        let Scratch { lattices, bands, densities: [here, above], marks, .. } = scratch;
        // A canopy may stand on land that lies under the box.
        let under = patch.canopy.iter().map(|canopy| usize::from(canopy.1)).max().unwrap_or(0);
        let [x, y, z] = grid.origin;
        let tall = Grid { origin: [x, y - under as i64, z], layers: under + grid.layers + 1, ..*grid };
        let soil_depths: Vec<_> = compiled.soils.all.iter().map(|soil| (soil.depth / grid.voxel_size).ceil().max(1.0)).collect();
        let is_banded = grid.voxel_size >= BANDED_FROM && compiled.density.iter().all(|term| !term.floats());
        if is_banded {
            bands.clear();
            bands.extend((0..area).map(|column| pushed_layers(&tall, column, soil_depths[usize::from(patch.soil[column])])));
        }
        let mut terms = Vec::new();
        let mut highest = patch.height_span()[1];
        for ((term, strength), lattice) in compiled.density.iter().zip(&patch.strength).zip(lattices) {
            let layers = if term.floats() { tall.between(1, term.spec.height.0, term.spec.height.1) } else { 0..tall.layers };
            if !strength.is_empty() && !layers.is_empty() {
                let noise = &compiled.fields[term.field];
                let [low, high] = if is_banded { tall.cover_bands(lattice, noise, bands) } else { tall.cover(lattice, noise, &layers) };
                let push = (f64::from(low) * term.spec.amplitude).max(f64::from(high) * term.spec.amplitude).max(0.0);
                highest += if term.floats() { f64::INFINITY } else { push * extremes(strength)[1] };
                terms.push((term, strength, lattice, layers));
            }
        }
        // Overhangs move the ground, and then floating land joins it.
        terms.sort_by_key(|term| term.0.floats());
        let floats = terms.iter().any(|term| term.0.floats());
        let depth = |column: usize| match floats {
            true => soil_depths[usize::from(patch.soil[column])].max(soil_depths[usize::from(patch.biome[column])]),
            false => soil_depths[usize::from(patch.soil[column])],
        };
        let depths: Vec<f64> = (0..area).map(depth).collect();
        marks.resize(area, false);
        // From this layer up there is no land.
        let open = tall.between(1, f64::MIN, highest + grid.voxel_size).end.min(tall.layers - 1);
        for (layer, voxels) in voxels.chunks_exact_mut(area).enumerate().skip(open.saturating_sub(under)) {
            voxels.fill(grid.fluid(layer));
        }
        for layer in (0..=open).rev() {
            std::mem::swap(here, above);
            let y = tall.centre(1, layer);
            here.clear();
            here.extend(patch.height.iter().map(|height| height - y));
            for (term, strength, lattice, layers) in terms.iter_mut().filter(|term| term.3.contains(&layer)) {
                let cells = here.iter_mut().zip(lattice.layer(layer - layers.start).zip(strength.iter()));
                if term.floats() {
                    let (low, high) = term.spec.height;
                    let threshold = term.curve.at((y - low) / (high - low).max(1e-9) * 2.0 - 1.0);
                    for (density, (value, &strength)) in cells {
                        let excess = f64::from(value) - threshold - f64::from(1.0 - strength) * 2.0 * Noise::PEAK;
                        let own = if strength > 0.0 { excess * FLOATING_SCALE } else { *density };
                        *density = if own > *density { own } else { *density };
                    }
                } else {
                    let amplitude = term.spec.amplitude;
                    cells.for_each(|(density, (value, strength))| *density += f64::from(value * strength) * amplitude);
                }
            }
            if layer == open {
                continue;
            }
            for (column, &(leaves, thickness)) in patch.canopy.iter().enumerate() {
                if thickness > 0 && here[column] > 0.0 && above[column] <= 0.0 {
                    let end = (layer + 1 + usize::from(thickness)).saturating_sub(under).min(grid.layers);
                    for layer in (layer + 1).saturating_sub(under)..end {
                        let voxel = &mut voxels[layer * area + column];
                        *voxel = if *voxel == Block::AIR { leaves } else { *voxel };
                    }
                }
            }
            let Some(layer) = layer.checked_sub(under) else { continue };
            // A voxel's depth is its density over how fast that falls upwards. This needs nothing from the chunk
            // above, at any level, and leaves the undersides of overhangs bare.
            let voxels = &mut voxels[layer * area..][..area];
            let rock = compiled.rock;
            let fluid = grid.fluid(layer);
            let here = &here[..area];
            let above = &above[..area];
            let depths = &depths[..area];
            let marks = &mut marks[..area];
            for column in 0..area {
                let fall = here[column] - above[column];
                voxels[column] = if here[column] > 0.0 { rock } else { fluid };
                marks[column] = (fall > 0.0) & (here[column] > 0.0) & (here[column] <= depths[column] * fall);
            }
            for (run, marks) in marks.chunks(32).enumerate().filter(|run| run.1.iter().fold(false, |any, mark| any | mark)) {
                for column in (run * 32..).zip(marks).filter(|(_, mark)| **mark).map(|(column, _)| column) {
                    let below = (here[column] / (here[column] - above[column])).ceil() as i64 - 1;
                    // Surface rules speak of the ground, so land that floats over it keeps its biome's soil.
                    let aloft = floats && y > patch.height[column] + patch.push(compiled, column) + 4.0 * grid.voxel_size;
                    let soil = if aloft { patch.biome[column] } else { patch.soil[column] };
                    if let Some(block) = covering(grid, column, soil, layer, below) {
                        voxels[column] = block;
                    }
                }
            }
            if until == FillUntil::Top && voxels[0] != fluid {
                return;
            }
        }
    }
}
