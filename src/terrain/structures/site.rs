//! Choosing where in its cell a structure stands.

use glam::I64Vec2;

use super::sampler::{GroundSample, GroundSampler};
use crate::{
    field::{Dice, Points, Seed},
    recipe::Place,
    terrain::compiled::{CompiledFeature, CompiledPiece, within},
    voxel::Turn,
};

/// Tries are surveyed this many at a time.
const BATCH: usize = 8;
/// The true summit is sought within this many blocks of the rough one.
pub const SUMMIT_DRIFT: i64 = 24;

#[derive(Clone, Copy)]
pub struct Site {
    /// The first and last block of the square that it keeps for itself.
    pub corners: [I64Vec2; 2],
    /// The height of the first piece's ground line.
    pub ground: f64,
    pub biome: u8,
    /// An index into the feature's pieces.
    pub first: usize,
    pub turn: Turn,
    pub seed: Seed,
}

impl Site {
    pub fn middle(&self) -> I64Vec2 {
        self.corners[0] + (self.corners[1] - self.corners[0]) / 2
    }

    pub fn meets(&self, corners: [I64Vec2; 2]) -> bool {
        meet(self.corners, corners)
    }

    pub fn moved(self, by: I64Vec2) -> Self {
        Self { corners: self.corners.map(|corner| corner + by), ..self }
    }
}

pub fn meet(one: [I64Vec2; 2], other: [I64Vec2; 2]) -> bool {
    one[0].cmple(other[1]).all() && one[1].cmpge(other[0]).all()
}

impl CompiledFeature {
    pub fn cells_between(&self, corners: [I64Vec2; 2]) -> impl Iterator<Item = I64Vec2> + use<> {
        let [low, high] = corners.map(|at| at.div_euclid(I64Vec2::splat(self.spec.cell_width() as i64)));
        (low.y..=high.y).flat_map(move |z| (low.x..=high.x).map(move |x| I64Vec2::new(x, z)))
    }

    /// Whether a site in a cell could lie between two corners. It reads no land.
    pub(super) fn may_reach(&self, cell: I64Vec2, corners: [I64Vec2; 2]) -> bool {
        self.tries(cell).any(|(own, _)| self.spec.summit || meet(own, corners))
    }

    /// Each try's square, and its seed.
    fn tries(&self, cell: I64Vec2) -> impl Iterator<Item = ([I64Vec2; 2], Seed)> {
        let seed = self.seed.with(cell.y).with(cell.x);
        let width = self.spec.cell_width() as i64;
        let count = if seed.unit() < self.spec.chance { self.spec.count } else { 0 };
        (0..count).map(move |index| {
            let seed = seed.with(index.into());
            let offset = |axis: i64| (seed.with(axis).unit() * (width - self.site_width + 1) as f64) as i64;
            let corner = cell * width + I64Vec2::new(offset(1), offset(2));
            ([corner, corner + self.site_width - 1], seed)
        })
    }

    /// One of the pieces of a pool that pass `is_left`, by weight.
    pub(super) fn draw(
        &self,
        pool: &str,
        dice: &mut Dice,
        is_left: impl Fn(usize, &CompiledPiece) -> bool,
    ) -> Option<usize> {
        let pieces = || self.pieces().iter().enumerate().filter(|&(index, it)| it.pool == pool && is_left(index, it));
        let mut left = dice.unit() * pieces().map(|(_, piece)| piece.weight).sum::<f64>();
        let is_reached = |(_, piece): &(usize, &CompiledPiece)| {
            left -= piece.weight;
            left < 0.0
        };
        pieces().find(is_reached).map(|(index, _)| index)
    }
}

pub fn choose(sampler: &GroundSampler<'_>, feature: &CompiledFeature, cell: I64Vec2) -> Option<Site> {
    let site = |(corners, seed): ([I64Vec2; 2], Seed)| {
        let mut dice = seed.dice();
        let first = feature.draw("", &mut dice, |_, _| true)?;
        Some(Site { corners, ground: 0.0, biome: 0, first, turn: Turn::new((dice.unit() * 4.0) as u8, false), seed })
    };
    let bounds = &sampler.compiled.recipe.bounds;
    let is_inside =
        |site: &Site| site.corners.iter().all(|at| within(bounds.x, at.x as f64) && within(bounds.z, at.y as f64));
    let mut sites: Vec<_> = feature.tries(cell).filter_map(site).collect();
    if feature.spec.summit && !sites.is_empty() {
        let heights = sampler.heights(&sites.iter().map(Site::middle).collect::<Vec<_>>());
        let highest = (0..sites.len()).max_by(|&a, &b| heights[a].total_cmp(&heights[b]))?;
        let longest = (feature.spec.cell_width() as i64 / 8).min(256);
        sites = climb(sampler, feature, cell, sites[highest], longest).into_iter().collect();
    }
    sites.retain(is_inside);
    sites.chunks(BATCH).find_map(|sites| {
        let samples = sampler.sample(&sites.iter().map(Site::middle).collect::<Vec<_>>());
        sites.iter().zip(samples).find_map(|(&site, sample)| settle(sampler, feature, site, sample?))
    })
}

/// Moves a site uphill, in ever shorter steps. Nothing, if the summit lies outside its cell.
pub fn climb(
    sampler: &GroundSampler<'_>,
    feature: &CompiledFeature,
    cell: I64Vec2,
    mut site: Site,
    mut step: i64,
) -> Option<Site> {
    const MOST_STEPS: usize = 40;
    let ways = [(0, 0), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)].map(I64Vec2::from);
    for _ in 0..MOST_STEPS {
        if (step as f64) < (sampler.voxel_size / 2.0).max(2.0) {
            break;
        }
        let heights = sampler.heights(&ways.map(|way| site.middle() + way * step));
        match (0..ways.len()).rev().max_by(|&a, &b| heights[a].total_cmp(&heights[b]))? {
            0 => step /= 2,
            way => site = site.moved(ways[way] * step),
        }
    }
    feature.cells_between(site.corners).all(|own| own == cell).then_some(site)
}

/// The site with its height and biome, if what lies there suits the feature.
fn settle(sampler: &GroundSampler<'_>, feature: &CompiledFeature, site: Site, at: GroundSample) -> Option<Site> {
    let spec = &feature.spec;
    let model = &feature.pieces()[site.first].blueprint;
    let mut dice = site.seed.salted("place").dice();
    let above = (model.size.y - model.ground) as f64;
    if !feature.biomes.has(at.biome)
        || !(spec.place.is_in_cave() || feature.stands_on(at.block) && feature.suits(at.lie))
    {
        return None;
    }
    let below = at.ground - dice.between(spec.depth.0, spec.depth.1.min(spec.depth.0 + 4096.0));
    let cave = || sampler.cave(feature, site.middle(), below as i64, above as i64);
    let ground = match spec.place {
        Place::Ground => (at.water == 0.0).then_some(at.ground)?,
        // A mast may stand out of the water.
        Place::Underwater => (at.water >= (above - f64::from(spec.sink)).max(2.0) / 3.0).then_some(at.ground)?,
        Place::Buried => (below - above).floor(),
        Place::CaveFloor => cave()?[0] as f64,
        Place::CaveRoof => cave()?[1] as f64 - above,
    };
    let is_in_grove = feature.field.is_none_or(|field| {
        let place = site.middle().as_dvec2();
        let mut value = [0.0];
        sampler.compiled.fields[field].sample(Points { x: &[place.x], y: &[], z: &[place.y] }, f64::MAX, &mut value);
        dice.unit() < feature.thinning(value[0])
    });
    (is_in_grove && within(spec.height, ground)).then_some(Site { ground, biome: at.biome, ..site })
}
