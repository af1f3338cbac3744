//! Making a world meet the shares that its recipe asks for: the sea's, and each biome's.
//!
//! Both are measured on a fixed set of places spread over the whole world, so they depend only on recipe and seed.
//! Erosion would cost a tile for each place, so its effect on height and moisture is estimated.

use std::sync::OnceLock;

use glam::DVec2;

use super::{
    climate::{Climate, fit},
    ground_samples::GroundSamples,
    landforms::raise,
    readings::Readings,
};
use crate::terrain::compiled::{Claim, CompiledRecipe};

const PLACES: usize = 3072;
/// An endless world is sampled this many blocks each way from its origin.
const ENDLESS: f64 = 16_000_000.0;
/// Steps that spread points evenly over a square without a lattice (Roberts's R2 sequence).
const SPREAD: DVec2 = DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);
/// Biomes change with the land's height and change it in turn, so the sea is measured this many times.
const SEA_ROUNDS: usize = 4;
const SHARE_ROUNDS: usize = 96;
/// Erosion leaves about this share of the land's height.
const LEFT_BY_EROSION: f64 = 0.78;
/// Eroded land lies up to about this many spacings of the finest brooks' tier from water.
const FURTHEST_FROM_WATER: f64 = 2.6;

/// The climate of one place on dry land, and its biome.
#[derive(Clone, Copy)]
pub struct ClimateSample {
    pub heat: f64,
    pub moisture: f64,
    pub biome: u8,
}

/// The dry places among the sampled ones.
struct DryLand {
    x: Vec<f64>,
    z: Vec<f64>,
    altitude: Vec<f64>,
    climate: Climate,
}

impl CompiledRecipe {
    /// Places all over the world, or over the height map that it is made of.
    fn sampled_places(&self) -> (Vec<f64>, Vec<f64>) {
        let recipe = &self.recipe;
        let image =
            recipe.height.iter().filter(|layer| layer.enabled).find_map(|layer| recipe.area_of_image(&layer.field));
        let [mut low, mut high] = image.unwrap_or([DVec2::splat(-ENDLESS), DVec2::splat(ENDLESS)]);
        for (axis, span) in [recipe.bounds.x, recipe.bounds.z].into_iter().enumerate() {
            if let Some((first, last)) = span {
                low[axis] = first;
                high[axis] = last + 1.0;
            }
        }
        (0..PLACES).map(|index| <(f64, f64)>::from(low + (0.5 + SPREAD * index as f64).fract() * (high - low))).unzip()
    }

    /// The detail that places are sampled with: voxels of a few metres.
    fn sampled_voxel(&self) -> f64 {
        4.0 / self.recipe.block_size
    }

    /// The share of the world that lies under the sea.
    pub fn sea_share(&self) -> f64 {
        let sea = self.recipe.sea_level.filter(|_| self.recipe.ground.is_some()).unwrap_or(f64::NEG_INFINITY);
        let (x, z) = self.sampled_places();
        self.guide()(&x, &z, self.sampled_voxel()).height.iter().filter(|height| **height < sea).count() as f64
            / PLACES as f64
    }

    /// Lifts or sinks the ground until the sea has the share that its dial gives.
    pub fn meet_sea_dial(&mut self) {
        let (Some(share), Some(sea), Some(mut ground)) =
            (self.recipe.dials.sea, self.recipe.sea_level, self.recipe.ground)
        else {
            return;
        };
        // Neither moves the coast much, and each would have to be undone to know how far to move the ground.
        let mountains = std::mem::replace(&mut self.recipe.dials.mountains, 1.0);
        self.regions.claims = Vec::new().into();
        let (x, z) = self.sampled_places();
        for _ in 0..SEA_ROUNDS {
            let readings = Readings::of_guide(self, &x, &z, self.sampled_voxel());
            let mut heights = readings.relief(&readings.guide_blend());
            // Scattered islands take a part of whatever sea there is, so that much more of the land must sink.
            let mut raised = heights.clone();
            raise(&readings.scattered_touches(), &mut raised);
            self.landforms.forget_scattered();
            let [sunken, left] =
                [&heights, &raised].map(|all| all.iter().filter(|height| **height < sea).count().max(1) as f64);
            let rank = ((share * sunken / left * PLACES as f64) as usize).min(PLACES - 1);
            ground += sea - *heights.select_nth_unstable_by(rank, f64::total_cmp).1;
            self.recipe.ground = Some(ground);
        }
        self.recipe.dials.mountains = mountains;
        self.regions.claims = OnceLock::new();
    }

    fn dry_land(&self) -> DryLand {
        let recipe = &self.recipe;
        let (x, z) = self.sampled_places();
        let altitude = Readings::of_guide(self, &x, &z, self.sampled_voxel()).altitude();
        let sea = recipe.sea_level.unwrap_or(f64::NEG_INFINITY);
        let mut dry: Vec<_> = (0..PLACES).filter(|&index| altitude[index] >= sea).collect();
        if dry.len() < PLACES / 64 {
            dry = (0..PLACES).collect();
        }
        let [x, z, altitude] = [x, z, altitude].map(|all| dry.iter().map(|&index| all[index]).collect::<Vec<_>>());
        let base = recipe.sea_level.unwrap_or(0.0);
        let left = if recipe.is_eroded() { LEFT_BY_EROSION } else { 1.0 };
        let altitude: Vec<_> = altitude.into_iter().map(|height| base + (self.lifted(height) - base) * left).collect();
        let readings = Readings::of_guide(self, &x, &z, self.sampled_voxel());
        let mut ground = GroundSamples::new(altitude, None, None);
        // A layer that goes by slope would have to erode each place.
        for layer in self.late_layers.iter().filter(|layer| layer.spec.slope.is_none()) {
            readings.lay_late(std::slice::from_ref(layer), None, &mut ground);
        }
        let altitude = ground.height;
        let mut climate = readings.climate(&altitude);
        if recipe.regions.is_by_climate() {
            let spacing = recipe.erosion.basin / f64::from(1u32 << (recipe.erosion.brooks - 1).max(0));
            let shore = |index: usize| (index as f64 * SPREAD.x * SPREAD.y).fract() * FURTHEST_FROM_WATER * spacing;
            let shores: Vec<_> = (0..x.len()).map(shore).collect();
            readings.localise(&mut climate, (recipe.is_eroded() && recipe.erosion.brooks > 0).then_some(&shores));
        }
        DryLand { x, z, altitude, climate }
    }

    /// The climate and the biome of places all over the dry land.
    pub fn climate_samples(&self) -> Vec<ClimateSample> {
        let DryLand { x, z, altitude, climate } = self.dry_land();
        let readings = Readings::of_guide(self, &x, &z, self.sampled_voxel());
        let is_by_climate = self.recipe.regions.is_by_climate();
        let blend = if is_by_climate { readings.blend_by_climate(&climate, &altitude) } else { readings.guide_blend() };
        let sample =
            |(index, biome)| ClimateSample { heat: climate.heat[index], moisture: climate.moisture[index], biome };
        blend.biome.into_iter().enumerate().map(sample).collect()
    }

    /// One for each biome if any has a share, and otherwise none.
    pub fn claims(&self) -> &[Claim] {
        self.regions.claims.get_or_init(|| {
            let has_shares = self.recipe.biomes.iter().any(|biome| biome.enabled && biome.share.is_some());
            if has_shares { self.find_claims() } else { Vec::new() }
        })
    }

    /// Each round, every biome's bias moves half way to the one that would win it just its share against the others.
    fn find_claims(&self) -> Vec<Claim> {
        let biomes = &self.recipe.biomes;
        let DryLand { altitude, climate, .. } = self.dry_land();
        let count = altitude.len();
        let live: Vec<_> = self.regions.live.iter().map(|&index| usize::from(index)).collect();
        let middle = |span: Option<(f64, f64)>| {
            span.map_or(0.0, |(low, high)| low.clamp(-1.2, 0.8).midpoint(high.clamp(-1.2, 0.8)))
        };
        let mut claims: Vec<_> = biomes
            .iter()
            .map(|it| Claim { bias: 0.0, home: DVec2::new(middle(it.heat), middle(it.moisture)) })
            .collect();
        if live.len() < 2 {
            return claims;
        }
        let mut fits = vec![vec![0.0; count]; live.len()];
        for (&index, fits) in live.iter().zip(&mut fits) {
            fit(&biomes[index], [&climate.heat, &climate.moisture, &altitude], fits);
        }
        let mut biases = vec![0.0; live.len()];
        let natural: Vec<_> = leaders(&fits, &biases).into_iter().map(|leader| leader.biome).collect();
        let wanted = self.wanted_shares(&live, &natural);
        for (&index, fits) in live.iter().zip(&mut fits) {
            for (place, fit) in fits.iter_mut().enumerate() {
                *fit += claims[index].adjustment(climate.heat[place], climate.moisture[place]);
            }
        }
        for _ in 0..SHARE_ROUNDS {
            let leaders = leaders(&fits, &biases);
            for (own, (bias, fits)) in biases.iter_mut().zip(&fits).enumerate() {
                let rival = |leader: &Leader| if leader.biome == own { leader.second } else { leader.best };
                let mut needed: Vec<_> = leaders.iter().zip(fits).map(|(leader, fit)| rival(leader) - fit).collect();
                let rank = ((wanted[own] * count as f64).round() as usize).min(count - 1);
                let (won, first_lost, _) = needed.select_nth_unstable_by(rank, f64::total_cmp);
                let last_won = won.iter().copied().reduce(f64::max).unwrap_or(bias.min(*first_lost - 0.02));
                *bias = bias.midpoint(last_won.midpoint(*first_lost));
            }
        }
        for (&index, bias) in live.iter().zip(biases) {
            claims[index].bias = bias;
        }
        claims
    }

    /// The share of each `live` biome: its own, or else its part of the rest. `natural` has each place's biome without any.
    fn wanted_shares(&self, live: &[usize], natural: &[usize]) -> Vec<f64> {
        let share = |own: usize| self.recipe.biomes[live[own]].share;
        let claimed: f64 = (0..live.len()).filter_map(share).sum();
        let unclaimed = natural.iter().filter(|&&own| share(own).is_none()).count();
        let part = |own: usize| natural.iter().filter(|&&it| it == own).count() as f64 / unclaimed.max(1) as f64;
        let scale = if (0..live.len()).all(|own| share(own).is_some()) { 1.0 / claimed } else { 1.0 };
        (0..live.len()).map(|own| share(own).unwrap_or_else(|| part(own) * (1.0 - claimed)) * scale).collect()
    }
}

/// The biome that suits a place best, how well, and how well the next does.
#[derive(Clone, Copy)]
struct Leader {
    biome: usize,
    best: f64,
    second: f64,
}

fn leaders(fits: &[Vec<f64>], biases: &[f64]) -> Vec<Leader> {
    let mut leaders = vec![Leader { biome: 0, best: f64::MIN, second: f64::MIN }; fits[0].len()];
    for (biome, (fits, bias)) in fits.iter().zip(biases).enumerate() {
        for (leader, fit) in leaders.iter_mut().zip(fits) {
            let own = fit + bias;
            if own > leader.best {
                *leader = Leader { biome, best: own, second: leader.best };
            } else {
                leader.second = leader.second.max(own);
            }
        }
    }
    leaders
}
