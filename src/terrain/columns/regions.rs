//! Biomes: cellular regions with ragged borders, each given a biome by its climate and by chance.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::readings::Readings;
use crate::{
    recipe::Biome,
    simd::simd,
    terrain::compiled::{CompiledRecipe, RegionMap},
};

/// A point is compared with the sites of the 4 × 4 cells around it, which hold every site that can blend there.
const WINDOW: usize = 16;
/// Points are weighed this many at a time.
const LANES: usize = 16;

/// The biomes at a set of points.
pub struct Blend {
    /// The biome of each point's own region.
    pub biome: Vec<u8>,
    /// For each biome, its share of each point; empty if it has none of any.
    pub weights: Vec<Vec<f64>>,
}

/// The sites around one corner between cells, in cell widths from that corner.
struct SiteWindow {
    corner: [i64; 2],
    x: [f32; WINDOW],
    z: [f32; WINDOW],
}

/// A site that may have a share of some points.
struct NearSite {
    /// Its index in their window, and where it lies there.
    index: u32,
    at: [f32; 2],
    /// An index into [`Layout::cells`].
    cell: usize,
}

/// Points that follow each other and share a window.
struct PointRun {
    points: Range<usize>,
    sites: Range<usize>,
}

/// Which sites each point must be compared with.
#[derive(Default)]
struct Layout {
    /// Where each point is in its window, with [`LANES`] spare entries at the end.
    places: [Vec<f32>; 2],
    runs: Vec<PointRun>,
    sites: Vec<NearSite>,
    cells: Vec<[i64; 2]>,
}

impl RegionMap {
    pub fn blend(&self, readings: &Readings<'_>) -> Blend {
        let (compiled, count) = (readings.compiled, readings.points.x.len());
        let mut blend = Blend { biome: vec![0; count], weights: vec![Vec::new(); compiled.biomes.len()] };
        if let [] | [_] = self.live[..] {
            if let Some(&only) = self.live.first() {
                blend.biome.fill(only);
                blend.weights[usize::from(only)] = readings.filled(1.0);
            }
            return blend;
        }
        let spec = &compiled.recipe.regions;
        let (mut x, mut z) = (readings.filled(0.0), readings.filled(0.0));
        self.ragged.sample_pair(readings.points, readings.finest, [&mut x, &mut z]);
        for (pushes, places) in [(&mut x, readings.points.x), (&mut z, readings.points.z)] {
            pushes.iter_mut().zip(places).for_each(|(push, place)| *push = place / spec.size + *push * spec.ragged);
        }
        let layout = lay_out(self, &x, &z, spec.blend as f32);
        blend.biome.resize(count + LANES, 0);
        weigh(&layout, &self.choose(compiled, &layout.cells), spec.blend as f32, &mut blend);
        blend.biome.truncate(count);
        blend.weights.iter_mut().for_each(|weights| weights.truncate(count));
        blend
    }

    /// Where a cell's site lies within it, and its roll for a biome.
    #[inline(always)]
    fn site(&self, [x, z]: [i64; 2]) -> ([f64; 2], f64) {
        let mut dice = self.seed.with(x).with(z).dice();
        ([dice.between(0.1, 0.9), dice.between(0.1, 0.9)], dice.unit())
    }

    #[inline(always)]
    fn window(&self, corner: [i64; 2]) -> SiteWindow {
        let mut window = SiteWindow { corner, x: [0.0; WINDOW], z: [0.0; WINDOW] };
        for index in 0..WINDOW {
            let ([dx, dz], ([x, z], _)) = (step_to(index), self.site(window.cell(index)));
            (window.x[index], window.z[index]) = ((dx as f64 + x) as f32, (dz as f64 + z) as f32);
        }
        window
    }

    /// The biome of each cell. It is decided at level 0, so every level agrees.
    fn choose(&self, compiled: &CompiledRecipe, cells: &[[i64; 2]]) -> Vec<u8> {
        let recipe = &compiled.recipe;
        let sites: Vec<_> = cells.iter().map(|&cell| self.site(cell)).collect();
        let [x, z] = [0, 1].map(|axis| -> Vec<f64> {
            let place = |(cell, site): (&[i64; 2], &([f64; 2], f64))| cell[axis] as f64 + site.0[axis];
            cells.iter().zip(&sites).map(|pair| place(pair) * recipe.regions.size).collect()
        });
        let readings = Readings::new(compiled, &x, &z, 1.0);
        let climate =
            |name: &str| recipe.field_index(name).map_or(readings.filled(0.0), |f| readings.field(f).to_vec());
        let (heat, moisture) = (climate(&recipe.regions.heat), climate(&recipe.regions.moisture));
        let by_altitude = recipe.biomes.iter().any(|biome| biome.altitude.is_some());
        let altitude = if by_altitude { readings.altitude() } else { readings.filled(0.0) };
        let live = || self.live.iter().map(|&index| (index, &recipe.biomes[usize::from(index)]));
        let rolls = sites.iter().map(|site| site.1).collect();
        let rolled = roll_biomes(&self.live, &recipe.biomes, [&heat, &moisture, &altitude], rolls);
        let choose = |(site, rolled): (usize, i64)| {
            let misfits =
                live().map(|(index, biome)| (index, misfit(biome, [heat[site], moisture[site], altitude[site]])));
            u8::try_from(rolled).unwrap_or_else(|_| misfits.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |it| it.0))
        };
        rolled.into_iter().enumerate().map(choose).collect()
    }
}

/// From a window's corner to the cell of one of its sites.
#[inline(always)]
fn step_to(index: usize) -> [i64; 2] {
    [(index % 4) as i64 - 2, (index / 4) as i64 - 2]
}

pub fn spans(biome: &Biome) -> [Option<(f64, f64)>; 3] {
    [biome.heat, biome.moisture, biome.altitude]
}

/// How far a climate is from suiting a biome. A hundred blocks of altitude count as 1.
fn misfit(biome: &Biome, climate: [f64; 3]) -> f64 {
    let gap = |span: Option<(f64, f64)>, at: f64| span.map_or(0.0, |(low, high)| (low - at).max(at - high).max(0.0));
    let [heat, moisture, altitude] = spans(biome);
    gap(heat, climate[0]) + gap(moisture, climate[1]) + gap(altitude, climate[2]) / 100.0
}

impl SiteWindow {
    #[inline(always)]
    fn cell(&self, index: usize) -> [i64; 2] {
        let [dx, dz] = step_to(index);
        [self.corner[0] + dx, self.corner[1] + dz]
    }

    /// A bit for each site that may be less than `width` further than the nearest, from somewhere in a box.
    #[inline(always)]
    fn near(&self, [west, east]: [f64; 2], [north, south]: [f64; 2], width: f32) -> u32 {
        let (middle_x, middle_z) = (((west + east) / 2.0) as f32, ((north + south) / 2.0) as f32);
        let mut distances = [0u32; WINDOW];
        for (site, distance) in distances.iter_mut().enumerate() {
            let (dx, dz) = (self.x[site] - middle_x, self.z[site] - middle_z);
            *distance = (dx * dx + dz * dz).sqrt().to_bits();
        }
        // Away from the middle one site comes nearer, and another recedes, by at most half the diagonal each.
        let diagonal = ((east - west) * (east - west) + (south - north) * (south - north)).sqrt() as f32;
        let limit = f32::from_bits(distances.iter().fold(u32::MAX, |a, &b| a.min(b))) + diagonal + width + 1e-3;
        let mut near = 0;
        for (site, &distance) in distances.iter().enumerate() {
            near |= u32::from(distance <= limit.to_bits()) << site;
        }
        near
    }
}

simd! {
    /// Picks by weight among the `live` biomes that suit each climate, with a roll from 0 to 1. It is −1 where none does.
    fn roll_biomes(live: &[u8], biomes: &[Biome], climates: [&[f64]; 3], rolls: Vec<f64>) -> Vec<i64> {
        let (mut rolls, count) = (rolls, climates[0].len());
        let (mut weights, mut totals) = (vec![0.0; count * live.len()], vec![0.0; count]);
        for (&index, weights) in live.iter().zip(weights.chunks_exact_mut(count.max(1))) {
            let biome = &biomes[usize::from(index)];
            weights.fill(biome.weight);
            for (span, values) in spans(biome).into_iter().zip(climates) {
                let Some((low, high)) = span else { continue };
                for (weight, &value) in weights.iter_mut().zip(values) {
                    *weight = if (low <= value) & (value <= high) { *weight } else { 0.0 };
                }
            }
            totals.iter_mut().zip(&*weights).for_each(|(total, weight)| *total += weight);
        }
        rolls.iter_mut().zip(totals).for_each(|(roll, total)| *roll *= total);
        let mut chosen = vec![-1; count];
        for (&index, weights) in live.iter().zip(weights.chunks_exact(count.max(1))) {
            for ((chosen, roll), weight) in chosen.iter_mut().zip(&mut rolls).zip(weights) {
                *roll -= weight;
                *chosen = if (*chosen < 0) & (*roll < 0.0) { index.into() } else { *chosen };
            }
        }
        chosen
    }

    /// `x` and `z` are in cell widths. Only the sites that can matter are listed, since far off each point has a window
    /// of its own, and choosing a site's biome costs as much as a point's height.
    fn lay_out(map: &RegionMap, x: &[f64], z: &[f64], width: f32) -> Layout {
        let mut layout = Layout { places: [(); 2].map(|()| vec![0.0; x.len() + LANES]), ..Layout::default() };
        let (mut numbers, mut window, mut start) = (FxHashMap::default(), map.window([0; 2]), 0);
        while start < x.len() {
            let corner = [(x[start] + 0.5).floor(), (z[start] + 0.5).floor()];
            if window.corner != corner.map(|at| at as i64) {
                window = map.window(corner.map(|at| at as i64));
            }
            let (mut end, mut low, mut high) = (start, [f32::MAX; 2], [f32::MIN; 2]);
            while end < x.len() {
                let place = [x[end] - corner[0], z[end] - corner[1]];
                if end > start && !place.iter().all(|at| (-0.5..0.5).contains(at)) {
                    break;
                }
                for axis in 0..2 {
                    let at = place[axis] as f32;
                    layout.places[axis][end] = at;
                    low[axis] = if at < low[axis] { at } else { low[axis] };
                    high[axis] = if at > high[axis] { at } else { high[axis] };
                }
                end += 1;
            }
            let [across, along] = [0, 1].map(|axis| [low[axis], high[axis]].map(f64::from));
            let (mut near, first) = (window.near(across, along, width), layout.sites.len());
            while near != 0 {
                let index = near.trailing_zeros() as usize % WINDOW;
                let cell = *numbers.entry(window.cell(index)).or_insert_with_key(|&cell| {
                    layout.cells.push(cell);
                    layout.cells.len() - 1
                });
                layout.sites.push(NearSite { index: index as u32, at: [window.x[index], window.z[index]], cell });
                near &= near - 1;
            }
            layout.runs.push(PointRun { points: start..end, sites: first..layout.sites.len() });
            start = end;
        }
        layout
    }

    /// A site's weight falls to 0 as it gets `width` further away than the nearest one.
    ///
    /// The lists of `blend` have [`LANES`] spare entries at their end.
    fn weigh(layout: &Layout, biomes: &[u8], width: f32, blend: &mut Blend) {
        let (per_width, places) = (1.0 / width, &layout.places);
        let (mut ranks, mut shares) = ([[0u32; LANES]; WINDOW], [[0f32; LANES]; WINDOW]);
        for PointRun { points, sites } in &layout.runs {
            let sites = &layout.sites[sites.clone()];
            for start in points.clone().step_by(LANES) {
                let (x, z) = (&places[0][start..][..LANES], &places[1][start..][..LANES]);
                // The site's number rides in the lowest bits, so that one integer minimum finds the nearest.
                let mut nearest = [u32::MAX; LANES];
                for (site, ranks) in sites.iter().zip(&mut ranks) {
                    for lane in 0..LANES {
                        let (dx, dz) = (site.at[0] - x[lane], site.at[1] - z[lane]);
                        ranks[lane] = (dx * dx + dz * dz).sqrt().to_bits() & !15 | site.index;
                        nearest[lane] = nearest[lane].min(ranks[lane]);
                    }
                }
                let (mut totals, left) = ([0f32; LANES], (points.end - start).min(LANES) as u32);
                for (ranks, shares) in ranks.iter().zip(&mut shares).take(sites.len()) {
                    for lane in 0..LANES {
                        let edge = f32::from_bits(nearest[lane]) + width;
                        let nearness = (edge - f32::from_bits(ranks[lane])) * per_width;
                        let counts = (ranks[lane] < edge.to_bits()) & ((lane as u32) < left);
                        shares[lane] = if counts { nearness * nearness } else { 0.0 };
                        totals[lane] += shares[lane];
                    }
                }
                for (site, shares) in sites.iter().zip(&shares) {
                    let (biome, own) = (biomes[site.cell], &mut blend.biome[start..][..LANES]);
                    for lane in 0..LANES {
                        own[lane] = if nearest[lane] & 15 == site.index { biome } else { own[lane] };
                    }
                    if shares.iter().fold(0, |any, share| any | share.to_bits()) != 0 {
                        let weights = &mut blend.weights[usize::from(biome)];
                        weights.resize(places[0].len(), 0.0);
                        add_shares(&mut weights[start..][..LANES], shares, &totals);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add_shares(weights: &mut [f64], shares: &[f32; LANES], totals: &[f32; LANES]) {
    for lane in 0..LANES {
        let total = if shares[lane] > 0.0 { totals[lane] } else { 1.0 };
        weights[lane] += f64::from(shares[lane]) / f64::from(total);
    }
}
