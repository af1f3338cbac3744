//! Where the cave biomes are, their lakes, and the search for a cave under a column.

use super::{carve_all, holds_any};
use crate::{
    field::{Points, extremes},
    simd::simd,
    terrain::{
        columns::{Grid, Patch, Scratch, centres},
        compiled::{CompiledCaveBiome, CompiledFeature, CompiledRecipe},
    },
    voxel::Block,
};

/// In blocks: the depth of a lake, and how far the rock that holds it goes under its surface.
const LAKE_DEPTH: f64 = 4.0;
const BASIN_DEPTH: f64 = 9.0;
/// A bank rises from a lake's bed over this much of the biome's field, or this many blocks of its depth.
const BANK: [f64; 2] = [0.1, 8.0];
/// A cave is sought this many blocks down.
const SOUGHT: usize = 96;

/// A cave biome, and by how much its field passes its threshold in each column of a grid.
pub struct Zone<'a> {
    pub index: usize,
    pub biome: &'a CompiledCaveBiome,
    pub excess: Vec<f64>,
}

impl Zone<'_> {
    pub fn holds(&self, grid: &Grid<'_>, column: usize, y: f64) -> bool {
        let depth = grid.patch.height[column] - y;
        let (least, most) = self.biome.spec.depth;
        self.excess[column] > 0.0 && least <= depth && depth <= most
    }
}

/// The cave biomes that may change `grid`.
pub fn zones<'a>(grid: &Grid<'a>) -> Vec<Zone<'a>> {
    let [low, high] = grid.patch.height_span();
    let [bottom, top] = grid.span();
    let is_near = |(_, it): &(usize, &CompiledCaveBiome)| {
        bottom <= high - it.spec.depth.0 + 1.0 && top >= low - it.spec.depth.1 - BASIN_DEPTH - 2.0
    };
    let places = std::cell::LazyCell::new(|| centres(&[[grid.origin[0], grid.origin[2]]], grid.width, grid.voxel_size));
    let mut sampled = None;
    let mut values = vec![0.0; grid.area()];
    let zone = |(index, biome): (usize, &'a CompiledCaveBiome)| {
        let Some(field) = biome.field else { return Some(Zone { index, biome, excess: vec![1.0; grid.area()] }) };
        if sampled.replace(field) != Some(field) {
            grid.compiled.fields[field].sample(Points { x: &places[0], y: &[], z: &places[1] }, f64::MAX, &mut values);
        }
        let excess = || values.iter().map(|value| value - biome.spec.threshold).collect();
        (extremes(&values)[1] > biome.spec.threshold).then(|| Zone { index, biome, excess: excess() })
    };
    grid.compiled.cave_biomes.iter().enumerate().filter(is_near).filter_map(zone).collect()
}

/// The voxels of `grid` as if there were only rock, its caves and their lakes.
pub fn hollows(grid: &Grid<'_>, zones: &[Zone<'_>], scratch: &mut Scratch) -> Vec<Block> {
    // The recipe's own rock may be air.
    let rock = grid.compiled.bedrock;
    let mut voxels = vec![rock; grid.area() * grid.layers];
    carve_all(grid, &mut voxels, scratch);
    zones.iter().for_each(|zone| add_lakes(grid, zone, &mut voxels, rock));
    voxels
}

simd! {
    /// Each lake lies in a basin of rock, which rises above its surface all around, so none spills into the cave beyond.
    pub fn add_lakes<'a>(grid: &Grid<'a>, zone: &Zone<'a>, voxels: &mut [Block], rock: Block) {
        let lake = zone.biome.lake;
        let apart = f64::from(zone.biome.spec.lakes_apart);
        let mut known = None;
        let mut basin = [Vec::new(), Vec::new()];
        for (layer, voxels) in voxels.chunks_exact_mut(grid.area()).enumerate().filter(|_| lake != Block::AIR) {
            let y = grid.centre(1, layer);
            let level = ((y - 1.0) / apart).ceil() * apart;
            if level - y > BASIN_DEPTH || !holds_any(voxels, &[Block::AIR]) {
                continue;
            }
            if known.replace(level) != Some(level) {
                basin = lake_basin(grid, zone, level);
            }
            for ((voxel, &bed), &surface) in voxels.iter_mut().zip(&basin[0]).zip(&basin[1]) {
                let filled = if y - level < bed { rock } else if y - level < surface { lake } else { Block::AIR };
                *voxel = if *voxel == Block::AIR { filled } else { *voxel };
            }
        }
    }

    /// For each column, the tops of a lake's rock and of its water, counted from its level; −∞ where it has none.
    fn lake_basin<'a>(grid: &Grid<'a>, zone: &Zone<'a>, level: f64) -> [Vec<f64>; 2] {
        let (least, most) = zone.biome.spec.depth;
        // A bank is several blocks wide, however fast the field changes.
        let finest = zone.biome.field.map_or(0.0, |field| grid.compiled.fields[field].top_frequency());
        let bank = BANK[0].max(8.0 * finest * grid.voxel_size.max(1.0));
        let mut beds = vec![0.0; grid.area()];
        let mut surfaces = vec![0.0; grid.area()];
        let mut steps = vec![0; grid.area()];
        steps.iter_mut().zip(&grid.patch.lie).for_each(|(step, lie)| *step = lie.step);
        let columns = grid.patch.height.iter().zip(&zone.excess).zip(steps);
        for ((bed, surface), ((height, excess), step)) in beds.iter_mut().zip(&mut surfaces).zip(columns) {
            let depth = height - level;
            // The outer edge of the bank is at 0, the shore at 1, and the full depth at 2.
            let margin = (depth - least).min(most - depth) / BANK[1];
            let inside = (excess / bank).min(margin);
            // Under a cliff, the next column may be outside the biome altogether.
            let is_held = margin - f64::from(step) / BANK[1] > 0.6;
            let inside = if is_held { inside } else { inside.min(1.0) };
            let top = (inside * 16.0 - BASIN_DEPTH).min(0.6).min(((1.2 - inside) * LAKE_DEPTH).max(-LAKE_DEPTH));
            *bed = if inside <= 0.0 { f64::NEG_INFINITY } else { top };
            *surface = if inside > 1.0 { 0.0 } else { f64::NEG_INFINITY };
        }
        [beds, surfaces]
    }
}

/// Whether a feature may be in a cave at this height of a column.
pub fn is_at_home(feature: &CompiledFeature, grid: &Grid<'_>, zones: &[Zone<'_>], column: usize, y: f64) -> bool {
    let depth = grid.patch.height[column] - y;
    let (least, most) = feature.spec.depth;
    let here = || zones.iter().rev().find(|zone| zone.holds(grid, column, y));
    (least..=most).contains(&depth)
        && feature.cave_biomes.as_ref().is_none_or(|homes| here().is_some_and(|zone| homes.contains(&zone.index)))
}

/// The lowest open block and the lowest solid one above it, in the first cave from `[x, y, z]` down that is `room` blocks
/// tall, has a dry floor, and passes `suits` at that floor's height.
pub fn first_cave(
    compiled: &CompiledRecipe,
    (patch, column): (&Patch, usize),
    [x, y, z]: [i64; 3],
    room: i64,
    suits: impl Fn(&Grid<'_>, &[Zone<'_>], f64) -> bool,
) -> Option<[i64; 2]> {
    let patch = patch.single(column);
    let bottom = y - SOUGHT as i64;
    let layers = SOUGHT + room as usize + 32;
    let grid = Grid { compiled, patch: &patch, voxel_size: 1.0, origin: [x, bottom, z], width: 1, layers, skin: None };
    let zones = zones(&grid);
    let voxels = Scratch::with(|scratch| hollows(&grid, &zones, scratch));
    let floors = (1..=SOUGHT).rev().filter(|&layer| voxels[layer] == Block::AIR && voxels[layer - 1].is_opaque());
    floors.filter(|&layer| suits(&grid, &zones, grid.centre(1, layer))).find_map(|layer| {
        let open = voxels[layer..].iter().position(|&voxel| voxel != Block::AIR)? as i64;
        (open >= room).then_some([bottom + layer as i64, bottom + layer as i64 + open])
    })
}

/// Like [`first_cave`], for a cave that suits a feature.
pub fn cave_for(
    compiled: &CompiledRecipe,
    feature: &CompiledFeature,
    patch: &Patch,
    column: usize,
    from: [i64; 3],
    room: i64,
) -> Option<[i64; 2]> {
    first_cave(compiled, (patch, column), from, room, |grid, zones, y| is_at_home(feature, grid, zones, 0, y))
}
