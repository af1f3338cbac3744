//! Biomes: cellular regions with ragged borders, each given a biome by its climate and by chance.

use super::readings::Readings;
use crate::{
    recipe::Biome,
    simd::simd,
    terrain::compiled::{CompiledRecipe, RegionMap, within},
    voxel::ones,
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

impl Blend {
    /// Gives a biome this share of a point, at the cost of all the others.
    pub fn give(&mut self, index: usize, biome: u8, share: f64) {
        for weights in self.weights.iter_mut().filter(|weights| !weights.is_empty()) {
            weights[index] *= 1.0 - share;
        }
        let own = &mut self.weights[usize::from(biome)];
        own.resize(self.biome.len(), 0.0);
        own[index] += share;
        if share > 0.5 {
            self.biome[index] = biome;
        }
    }
}

/// For each of [`LANES`] points: the nearest corner between cells, and the sites around it, in cell widths from there.
#[derive(Default)]
struct SiteWindows {
    corners: [[i64; LANES]; 2],
    x: [[f32; LANES]; WINDOW],
    z: [[f32; LANES]; WINDOW],
}

impl SiteWindows {
    /// From a corner to the cell of one of its sites.
    #[inline(always)]
    fn step(site: usize) -> [i64; 2] {
        [(site % 4) as i64 - 2, (site / 4) as i64 - 2]
    }

    #[inline(always)]
    fn move_to(&mut self, map: &RegionMap, corners: [[i64; LANES]; 2]) {
        self.corners = corners;
        for (site, (xs, zs)) in self.x.iter_mut().zip(&mut self.z).enumerate() {
            let [dx, dz] = Self::step(site);
            for lane in 0..LANES {
                let ([x, z], _) = map.site([corners[0][lane] + dx, corners[1][lane] + dz]);
                (xs[lane], zs[lane]) = ((dx as f64 + x) as f32, (dz as f64 + z) as f32);
            }
        }
    }
}

/// How some points are shared among the sites near them.
#[derive(Default)]
struct Shares {
    /// Only those whose sites have a share. Far off each point has a window of its own, and choosing a site's biome
    /// costs as much as a point's height.
    cells: Vec<[i64; 2]>,
    parts: Vec<Part>,
    /// The shares that one site of their windows has of some points.
    rows: Vec<[f64; LANES]>,
    /// Indices into `cells`, by the lowest bits of the cell. One that is pushed out is only listed again.
    recent: Vec<u32>,
}

/// What one cell has of the points from `start` on.
struct Part {
    start: usize,
    /// Indices into [`Shares::cells`] and [`Shares::rows`].
    cell: u32,
    row: u32,
    /// A bit for each point that it has a share of, and for each that it is nearest to.
    shared: u32,
    owned: u32,
}

impl Shares {
    const RECENT: [i64; 2] = [128, 8];

    /// The index in `cells` of a site of one point's window.
    #[inline(always)]
    fn number(&mut self, windows: &SiteWindows, lane: usize, site: usize) -> u32 {
        let [dx, dz] = SiteWindows::step(site);
        let [across, along] = Self::RECENT;
        let cell = [windows.corners[0][lane] + dx, windows.corners[1][lane] + dz];
        let recent = &mut self.recent[(cell[1].rem_euclid(along) * across + cell[0].rem_euclid(across)) as usize];
        if self.cells.get(*recent as usize) != Some(&cell) {
            *recent = self.cells.len() as u32;
            self.cells.push(cell);
        }
        *recent
    }
}

impl RegionMap {
    pub fn blend(&self, readings: &Readings<'_>) -> Blend {
        let compiled = readings.compiled;
        let count = readings.points.x.len();
        let mut blend = Blend { biome: vec![0; count], weights: vec![Vec::new(); compiled.biomes.len()] };
        if let [] | [_] = self.live[..] {
            if let Some(&only) = self.live.first() {
                blend.biome.fill(only);
                blend.weights[usize::from(only)] = readings.filled(1.0);
            }
            return blend;
        }
        let spec = &compiled.recipe.regions;
        let mut x = readings.filled(0.0);
        let mut z = readings.filled(0.0);
        self.ragged.sample_pair(readings.points, readings.finest, [&mut x, &mut z]);
        for (pushes, places) in [(&mut x, readings.points.x), (&mut z, readings.points.z)] {
            pushes.iter_mut().zip(places).for_each(|(push, place)| *push = place / spec.size + *push * spec.ragged);
        }
        let shares = share_out(self, &x, &z, spec.blend as f32);
        let biomes = self.choose(compiled, &shares.cells);
        for Part { start, cell, row, shared, owned } in shares.parts {
            let biome = biomes[cell as usize];
            let row = &shares.rows[row as usize];
            let weights = &mut blend.weights[usize::from(biome)];
            weights.resize(count, 0.0);
            if shared == (1 << LANES) - 1 {
                weights[start..][..LANES].iter_mut().zip(row).for_each(|(weight, share)| *weight += share);
            } else {
                ones(shared).for_each(|lane| weights[start + lane] += row[lane]);
            }
            ones(owned).for_each(|lane| blend.biome[start + lane] = biome);
        }
        blend
    }

    /// Where a cell's site lies within it, and its roll for a biome.
    #[inline(always)]
    fn site(&self, [x, z]: [i64; 2]) -> ([f64; 2], f64) {
        let mut dice = self.seed.with(x).with(z).dice();
        ([dice.between(0.1, 0.9), dice.between(0.1, 0.9)], dice.unit())
    }

    /// The biome of each cell. It is decided at level 0, so every level agrees.
    fn choose(&self, compiled: &CompiledRecipe, cells: &[[i64; 2]]) -> Vec<u8> {
        let recipe = &compiled.recipe;
        let sites: Vec<_> = cells.iter().map(|&cell| self.site(cell)).collect();
        let [x, z] = [0, 1].map(|axis| -> Vec<f64> {
            let place = |(cell, site): (&[i64; 2], &([f64; 2], f64))| cell[axis] as f64 + site.0[axis];
            cells.iter().zip(&sites).map(|pair| place(pair) * recipe.regions.size).collect()
        });
        let readings = Readings::of_guide(compiled, &x, &z, 1.0);
        let [heat, moisture] = readings.climate_at_sea_level();
        let by_altitude = recipe.biomes.iter().any(|biome| biome.altitude.is_some());
        let altitude = if by_altitude { readings.altitude() } else { readings.filled(0.0) };
        // A biome with a share takes its cells first, whatever their weather and height, but for the sea's. The others divide the rest as usual.
        let (claiming, others): (Vec<u8>, Vec<u8>) =
            self.live.iter().partition(|&&index| recipe.biomes[usize::from(index)].share.is_some());
        let others = if others.is_empty() { &claiming } else { &others };
        let claimed = |site: usize| {
            let mut roll = self.seed.salted("shares").with(cells[site][0]).with(cells[site][1]).unit();
            claiming.iter().copied().find(|&index| {
                let biome = &recipe.biomes[usize::from(index)];
                let share = biome.share.unwrap_or(0.0);
                roll -= share;
                let is_dry = recipe.sea_level.is_none_or(|sea| altitude[site] >= sea);
                (-share..0.0).contains(&roll) && (is_dry || within(biome.altitude, altitude[site]))
            })
        };
        let live = || others.iter().map(|&index| (index, &recipe.biomes[usize::from(index)]));
        let rolls = sites.iter().map(|site| site.1).collect();
        let rolled = roll_biomes(others, &recipe.biomes, [&heat, &moisture, &altitude], rolls);
        let choose = |(site, rolled): (usize, i64)| {
            if let Some(biome) = (!claiming.is_empty()).then(|| claimed(site)).flatten() {
                return biome;
            }
            let misfits =
                live().map(|(index, biome)| (index, misfit(biome, [heat[site], moisture[site], altitude[site]])));
            u8::try_from(rolled).unwrap_or_else(|_| misfits.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |it| it.0))
        };
        rolled.into_iter().enumerate().map(choose).collect()
    }
}

/// How far a climate is from suiting a biome. A hundred blocks of altitude count as 1.
fn misfit(biome: &Biome, climate: [f64; 3]) -> f64 {
    let gap = |span: Option<(f64, f64)>, at: f64| span.map_or(0.0, |(low, high)| (low - at).max(at - high).max(0.0));
    let [heat, moisture, altitude] = biome.spans();
    gap(heat, climate[0]) + gap(moisture, climate[1]) + gap(altitude, climate[2]) / 100.0
}

simd! {
    /// Picks by weight among the `live` biomes that suit each climate, with a roll from 0 to 1. It is −1 where none does.
    fn roll_biomes(live: &[u8], biomes: &[Biome], climates: [&[f64]; 3], rolls: Vec<f64>) -> Vec<i64> {
        let mut rolls = rolls;
        let count = climates[0].len();
        let mut weights = vec![0.0; count * live.len()];
        let mut totals = vec![0.0; count];
        for (&index, weights) in live.iter().zip(weights.chunks_exact_mut(count.max(1))) {
            let biome = &biomes[usize::from(index)];
            weights.fill(biome.weight);
            for (span, values) in biome.spans().into_iter().zip(climates) {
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
        let recent = vec![0; Shares::RECENT.iter().product::<i64>() as usize];
        let per_width = 1.0 / width;
        let mut shares = Shares { recent, ..Shares::default() };
        let mut windows = SiteWindows::default();
        for start in (0..x.len()).step_by(LANES) {
            let count = (x.len() - start).min(LANES);
            let mut corners = [[0; LANES]; 2];
            let mut places = [[0.0; LANES]; 2];
            for (axis, all) in [x, z].into_iter().enumerate() {
                let mut own = [all[start]; LANES];
                own[..count].copy_from_slice(&all[start..][..count]);
                for lane in 0..LANES {
                    let corner = (own[lane] + 0.5).floor();
                    (corners[axis][lane], places[axis][lane]) = (corner as i64, (own[lane] - corner) as f32);
                }
            }
            if start == 0 || corners != windows.corners {
                windows.move_to(map, corners);
            }
            // The site's number rides in the lowest bits, so that one integer minimum finds the nearest.
            let mut ranks = [[0u32; LANES]; WINDOW];
            let mut nearest = [u32::MAX; LANES];
            for (site, ranks) in ranks.iter_mut().enumerate() {
                for lane in 0..LANES {
                    let dx = windows.x[site][lane] - places[0][lane];
                    let dz = windows.z[site][lane] - places[1][lane];
                    ranks[lane] = (dx * dx + dz * dz).sqrt().to_bits() & !15 | site as u32;
                    nearest[lane] = nearest[lane].min(ranks[lane]);
                }
            }
            let edges = nearest.map(|rank| f32::from_bits(rank) + width);
            let mut totals = [0f32; LANES];
            let mut near = [0; WINDOW];
            for (ranks, near) in ranks.iter().zip(&mut near) {
                *near = lanes_where(|lane| ranks[lane] < edges[lane].to_bits()) & !(u32::MAX << count);
            }
            let sites = lanes_where(|site| near[site] != 0);
            let first_row = shares.rows.len();
            let is_one_window = corners == corners.map(|along| [along[0]; LANES]);
            for site in ones(sites).map(|site| site % WINDOW) {
                let ranks = &ranks[site];
                let row = shares.rows.len() as u32;
                let mut weights = [0.0; LANES];
                for lane in 0..LANES {
                    let nearness = (edges[lane] - f32::from_bits(ranks[lane])) * per_width;
                    let weight = if ranks[lane] < edges[lane].to_bits() { nearness * nearness } else { 0.0 };
                    (weights[lane], totals[lane]) = (weight.into(), totals[lane] + weight);
                }
                shares.rows.push(weights);
                let owned = lanes_where(|lane| ranks[lane] == nearest[lane]);
                for lane in ones(near[site]).take(if is_one_window { 1 } else { LANES }) {
                    let cell = shares.number(&windows, lane % LANES, site);
                    let shared = if is_one_window { near[site] } else { 1 << lane };
                    shares.parts.push(Part { start, cell, row, shared, owned: owned & shared });
                }
            }
            for row in &mut shares.rows[first_row..] {
                row.iter_mut().zip(totals).for_each(|(share, total)| *share /= f64::from(total));
            }
        }
        shares
    }
}

#[inline(always)]
fn lanes_where(holds: impl Fn(usize) -> bool) -> u32 {
    (0..LANES).fold(0, |lanes, lane| lanes | u32::from(holds(lane)) << lane)
}
