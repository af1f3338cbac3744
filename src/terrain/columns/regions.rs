//! Biomes: cellular regions with ragged borders, each given a biome by its climate and by chance.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::readings::Readings;
use crate::{
    field::extremes,
    recipe::Biome,
    simd::simd,
    terrain::compiled::{CompiledRecipe, RegionMap, within},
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
    x: [f32; WINDOW],
    z: [f32; WINDOW],
    sites: [usize; WINDOW],
}

/// Points that follow each other and share a window.
struct PointRun {
    window: usize,
    points: Range<usize>,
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
        let (mut cells, mut site_of) = (Vec::new(), FxHashMap::default());
        let (mut windows, mut window_of) = (Vec::new(), FxHashMap::default());
        let (mut runs, mut places, mut start) = (Vec::new(), [vec![0.0; count + LANES], vec![0.0; count + LANES]], 0);
        while start < count {
            let corner = [(x[start] + 0.5).floor(), (z[start] + 0.5).floor()];
            let window = *window_of.entry([corner[0] as i64, corner[1] as i64]).or_insert_with_key(|&corner| {
                windows.push(self.window(corner, |cell| {
                    *site_of.entry(cell).or_insert_with(|| {
                        cells.push(cell);
                        cells.len() - 1
                    })
                }));
                windows.len() - 1
            });
            let inside = |at: f64, corner: f64| (at - corner >= -0.5) & (at - corner < 0.5);
            let rest = x[start + 1..].iter().zip(&z[start + 1..]);
            let end = start + 1 + rest.take_while(|&(&x, &z)| inside(x, corner[0]) & inside(z, corner[1])).count();
            for ((places, at), corner) in places.iter_mut().zip([&x, &z]).zip(corner) {
                places[start..end]
                    .iter_mut()
                    .zip(&at[start..end])
                    .for_each(|(place, at)| *place = (at - corner) as f32);
            }
            runs.push(PointRun { window, points: start..end });
            start = end;
        }
        blend.biome.resize(count + LANES, 0);
        weigh(&places, &runs, &windows, &self.choose(compiled, &cells), spec.blend as f32, &mut blend);
        blend.biome.truncate(count);
        blend.weights.iter_mut().for_each(|weights| weights.truncate(count));
        blend
    }

    /// Where a cell's site lies within it, and its roll for a biome.
    fn site(&self, [x, z]: [i64; 2]) -> ([f64; 2], f64) {
        let mut dice = self.seed.with(x).with(z).dice();
        ([dice.between(0.1, 0.9), dice.between(0.1, 0.9)], dice.unit())
    }

    fn window(&self, corner: [i64; 2], mut number: impl FnMut([i64; 2]) -> usize) -> SiteWindow {
        let mut window = SiteWindow { x: [0.0; WINDOW], z: [0.0; WINDOW], sites: [0; WINDOW] };
        for index in 0..WINDOW {
            let (dx, dz) = (index as i64 % 4 - 2, index as i64 / 4 - 2);
            let cell = [corner[0] + dx, corner[1] + dz];
            let ([x, z], _) = self.site(cell);
            (window.x[index], window.z[index]) = ((dx as f64 + x) as f32, (dz as f64 + z) as f32);
            window.sites[index] = number(cell);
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
        let choose = |site: usize| {
            let climate = [heat[site], moisture[site], altitude[site]];
            let suited = || live().filter(|(_, biome)| spans(biome).iter().zip(climate).all(|(s, at)| within(*s, at)));
            let mut roll = sites[site].1 * suited().map(|(_, biome)| biome.weight).sum::<f64>();
            let rolled = suited().find(|(_, biome)| {
                roll -= biome.weight;
                roll < 0.0
            });
            let nearest = || live().min_by(|a, b| misfit(a.1, climate).total_cmp(&misfit(b.1, climate)));
            rolled.or_else(nearest).map_or(0, |(index, _)| index)
        };
        (0..cells.len()).map(choose).collect()
    }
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
    /// A site's weight falls to 0 as it gets `width` further away than the nearest one.
    ///
    /// `places` and the lists of `blend` have `LANES` spare entries at their end.
    fn weigh(places: &[Vec<f32>; 2], runs: &[PointRun], windows: &[SiteWindow], biomes: &[u8], width: f32, blend: &mut Blend) {
        let (per_width, mut sites) = (1.0 / width, Vec::with_capacity(WINDOW));
        let (mut ranks, mut shares) = ([[0u32; LANES]; WINDOW], [[0f32; LANES]; WINDOW]);
        for PointRun { window, points } in runs {
            let window = &windows[*window];
            let mut near = window.near(extremes(&places[0][points.clone()]), extremes(&places[1][points.clone()]), width);
            sites.clear();
            while near != 0 {
                sites.push(near.trailing_zeros() as usize & 15);
                near &= near - 1;
            }
            for start in points.clone().step_by(LANES) {
                let (x, z) = (&places[0][start..][..LANES], &places[1][start..][..LANES]);
                // The site's number rides in the lowest bits, so that one integer minimum finds the nearest.
                let mut nearest = [u32::MAX; LANES];
                for (&site, ranks) in sites.iter().zip(&mut ranks) {
                    let (site_x, site_z) = (window.x[site], window.z[site]);
                    for lane in 0..LANES {
                        let (dx, dz) = (site_x - x[lane], site_z - z[lane]);
                        ranks[lane] = (dx * dx + dz * dz).sqrt().to_bits() & !15 | site as u32;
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
                for (&site, shares) in sites.iter().zip(&shares) {
                    let (biome, own) = (biomes[window.sites[site]], &mut blend.biome[start..][..LANES]);
                    for lane in 0..LANES {
                        own[lane] = if nearest[lane] & 15 == site as u32 { biome } else { own[lane] };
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
