//! Biomes: cellular regions with ragged borders, each given a biome by its climate and by chance.

use rustc_hash::FxHashMap;

use super::readings::Readings;
use crate::{
    recipe::Biome,
    simd::simd,
    terrain::compiled::{CompiledRecipe, RegionMap},
    voxel::ones,
};

/// A point is compared with the sites of the 4 × 4 cells around it, which hold every site that can blend there.
const WINDOW: usize = 16;
/// From a window's corner to each of its cells, along x and z.
static STEPS: [[i64; WINDOW]; 2] = [
    [-2, -1, 0, 1, -2, -1, 0, 1, -2, -1, 0, 1, -2, -1, 0, 1],
    [-2, -2, -2, -2, -1, -1, -1, -1, 0, 0, 0, 0, 1, 1, 1, 1],
];

/// The biomes at a set of points.
pub struct Blend {
    /// The biome of each point's own region.
    pub biome: Vec<u8>,
    /// For each biome, its share of each point; empty if it has none of any.
    pub weights: Vec<Vec<f64>>,
}

/// The sites around one corner between cells, in cell widths from that corner.
struct SiteWindow {
    corner: [f64; 2],
    x: [f32; WINDOW],
    z: [f32; WINDOW],
    /// Each site's index in [`Shares::cells`], once it has had a share of a point.
    numbers: [Option<u32>; WINDOW],
}

/// How some points are shared among the sites near them.
#[derive(Default)]
struct Shares {
    /// Only those whose sites have a share. Far off each point has a window of its own, and choosing a site's biome
    /// costs as much as a point's height.
    cells: Vec<[i64; 2]>,
    /// The nearest to each point, as an index into `cells`.
    nearest: Vec<u32>,
    /// A point, an index into `cells`, and its share.
    parts: Vec<(u32, u32, f64)>,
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
        let shares = share_out(self, &x, &z, spec.blend as f32);
        let biomes = self.choose(compiled, &shares.cells);
        blend.biome.iter_mut().zip(shares.nearest).for_each(|(biome, cell)| *biome = biomes[cell as usize]);
        for (point, cell, share) in shares.parts {
            let weights = &mut blend.weights[usize::from(biomes[cell as usize])];
            if weights.is_empty() {
                *weights = readings.filled(0.0);
            }
            weights[point as usize] += share;
        }
        blend
    }

    /// Where a cell's site lies within it, and its roll for a biome.
    #[inline(always)]
    fn site(&self, [x, z]: [i64; 2]) -> ([f64; 2], f64) {
        let mut dice = self.seed.with(x).with(z).dice();
        ([dice.between(0.1, 0.9), dice.between(0.1, 0.9)], dice.unit())
    }

    #[inline(always)]
    fn window(&self, corner: [f64; 2]) -> SiteWindow {
        let mut window = SiteWindow { corner, x: [0.0; WINDOW], z: [0.0; WINDOW], numbers: [None; WINDOW] };
        // The loop is vectorised only if the optimiser does not unroll it first.
        let (corner, [across, along], count) =
            (corner.map(|at| at as i64), &STEPS, std::hint::black_box(WINDOW).min(WINDOW));
        for index in 0..count {
            let ([x, z], _) = self.site([corner[0] + across[index], corner[1] + along[index]]);
            (window.x[index], window.z[index]) = ((across[index] as f64 + x) as f32, (along[index] as f64 + z) as f32);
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

pub fn spans(biome: &Biome) -> [Option<(f64, f64)>; 3] {
    [biome.heat, biome.moisture, biome.altitude]
}

/// How far a climate is from suiting a biome. A hundred blocks of altitude count as 1.
fn misfit(biome: &Biome, climate: [f64; 3]) -> f64 {
    let gap = |span: Option<(f64, f64)>, at: f64| span.map_or(0.0, |(low, high)| (low - at).max(at - high).max(0.0));
    let [heat, moisture, altitude] = spans(biome);
    gap(heat, climate[0]) + gap(moisture, climate[1]) + gap(altitude, climate[2]) / 100.0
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

    /// `x` and `z` are in cell widths. A site's share falls to 0 as it gets `width` further away than the nearest one.
    fn share_out(map: &RegionMap, x: &[f64], z: &[f64], width: f32) -> Shares {
        let (mut shares, mut numbers, per_width) = (Shares::default(), FxHashMap::default(), 1.0 / width);
        shares.nearest.reserve(x.len());
        shares.parts.reserve(2 * x.len());
        let mut window = map.window([0.0; 2]);
        for (point, (&x, &z)) in (0..).zip(x.iter().zip(z)) {
            let corner = [(x + 0.5).floor(), (z + 0.5).floor()];
            if corner != window.corner {
                window = map.window(corner);
            }
            // The site's index rides in the lowest bits, so that one integer minimum finds the nearest.
            let (x, z, mut ranks) = ((x - corner[0]) as f32, (z - corner[1]) as f32, [0; WINDOW]);
            for (index, rank) in ranks.iter_mut().enumerate() {
                let (dx, dz) = (window.x[index] - x, window.z[index] - z);
                *rank = (dx * dx + dz * dz).sqrt().to_bits() & !15 | index as u32;
            }
            let nearest = ranks.iter().fold(u32::MAX, |least, &rank| least.min(rank));
            let edge = f32::from_bits(nearest) + width;
            let near = (0..WINDOW).fold(0u32, |near, index| near | u32::from(ranks[index] < edge.to_bits()) << index);
            let mut number = |index: usize| {
                *window.numbers[index].get_or_insert_with(|| {
                    let cell = [0, 1].map(|axis| corner[axis] as i64 + STEPS[axis][index]);
                    *numbers.entry(cell).or_insert_with(|| {
                        shares.cells.push(cell);
                        shares.cells.len() as u32 - 1
                    })
                })
            };
            let own = number(nearest as usize % WINDOW);
            shares.nearest.push(own);
            if near.is_power_of_two() {
                shares.parts.push((point, own, 1.0));
                continue;
            }
            let (first, mut total) = (shares.parts.len(), 0.0);
            for index in ones(near).map(|index| index % WINDOW) {
                let nearness = (edge - f32::from_bits(ranks[index])) * per_width;
                shares.parts.push((point, number(index), (nearness * nearness).into()));
                total += nearness * nearness;
            }
            shares.parts[first..].iter_mut().for_each(|part| part.2 /= f64::from(total));
        }
        shares
    }
}
