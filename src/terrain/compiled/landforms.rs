//! Where landforms are: the one that was placed, or one in each square of the world.

use std::sync::{Arc, OnceLock};

use glam::{DVec2, I64Vec2};

use super::fields::Mover;
use crate::{
    field::{Area, Fractal, Kernels, Line, Noise, NoiseShape, Points, Seed},
    recipe::{Landform, Recipe},
    voxel::Cache,
};

const CACHED_SQUARES: usize = 256;
/// A scattered landform is at least this share of its recipe's size.
const SMALLEST: f64 = 0.55;
/// A path is cut into at most about this many pieces.
const MOST_PIECES: f64 = 256.0;
/// Past this many squares under a set of points, only those that hold a point are looked at.
const FEW_SQUARES: i64 = 16;

pub struct CompiledLandforms {
    pub all: Vec<CompiledLandform>,
    /// Both are read at places counted in a landform's radii.
    pub outline: Noise,
    pub ridges: Noise,
}

pub struct CompiledLandform {
    pub spec: Landform,
    pub biome: Option<u8>,
    seed: Seed,
    sites: Sites,
}

enum Sites {
    Placed(Arc<Site>),
    Scattered(Cache<I64Vec2, Site>),
}

/// One landform in the world.
pub struct Site {
    /// Its point or path, in the space that erosion works in.
    pub line: Line,
    pub radius: f64,
    pub height: f64,
    /// Where it reads the noises, so that no two are alike.
    pub pattern: DVec2,
    /// The height of the land around each point of its line, before erosion.
    pub bases: OnceLock<Vec<f64>>,
    /// The level of its water at each point of its line.
    pub levels: OnceLock<Vec<f64>>,
    /// The height of the land around it and of its top, as erosion has left them.
    pub worn: OnceLock<[f64; 2]>,
}

impl CompiledLandforms {
    pub fn new(recipe: &Recipe, seed: Seed, kernels: Kernels, mover: Mover<'_>) -> Self {
        let seed = seed.salted("landforms");
        let compile = |(index, spec): (usize, &Landform)| {
            // A placed one keeps its shape while it is dragged, or another is removed. Scattered ones must differ.
            let same = |it: &&Landform| it.is_scattered() && it.label() == spec.label() && it.salt == spec.salt;
            let twins = if spec.is_scattered() { recipe.landforms[..index].iter().filter(same).count() } else { 0 };
            let seed = seed.salted(spec.label()).salted(&spec.salt).with(twins as i64);
            let sites = if spec.is_scattered() {
                Sites::Scattered(Cache::new(CACHED_SQUARES))
            } else {
                let points = flowing(spec.places().iter().copied().map(DVec2::from).collect(), spec.radius);
                Sites::Placed(Arc::new(Site::new(spec, mover(points), 1.0, seed)))
            };
            CompiledLandform {
                spec: spec.clone(),
                biome: recipe.biome_index(&spec.biome).map(|it| it as u8),
                seed,
                sites,
            }
        };
        let ridged = NoiseShape { fractal: Fractal::Ridged, persistence: 0.42, ..NoiseShape::plain(1.5, 4, kernels) };
        let live = recipe.landforms.iter().enumerate().filter(|(_, it)| it.enabled && recipe.ground.is_some());
        Self {
            all: live.map(compile).collect(),
            outline: Noise::new(NoiseShape::plain(1.3, 5, kernels), seed.salted("outline")),
            ridges: Noise::new(ridged, seed.salted("ridges")),
        }
    }

    /// Call when the land under them has moved.
    pub fn forget_scattered(&self) {
        for landform in &self.all {
            if let Sites::Scattered(cache) = &landform.sites {
                cache.forget(|_| true);
            }
        }
    }
}

impl Site {
    fn new(spec: &Landform, points: Vec<DVec2>, scale: f64, seed: Seed) -> Self {
        Self {
            line: Line::new(points),
            radius: spec.radius * scale,
            height: spec.height * scale,
            pattern: DVec2::new(seed.with(1).unit(), seed.with(2).unit()) * 4096.0,
            bases: OnceLock::new(),
            levels: OnceLock::new(),
            worn: OnceLock::new(),
        }
    }
}

impl CompiledLandform {
    pub fn placed(&self) -> Option<&Arc<Site>> {
        if let Sites::Placed(site) = &self.sites { Some(site) } else { None }
    }

    /// The sites that may reach some points. A scattered one lies wholly inside its square.
    pub fn sites_near(&self, points: Points<'_>, area: Area) -> Vec<Arc<Site>> {
        if let Some(site) = self.placed() {
            return site.line.is_near(self.spec.reach(), area).then(|| site.clone()).into_iter().collect();
        }
        let [low, high] = area.map(|corner| self.square_of(corner));
        let squares = if (high - low + 1).as_dvec2().element_product() <= FEW_SQUARES as f64 {
            (low.y..=high.y).flat_map(|z| (low.x..=high.x).map(move |x| I64Vec2::new(x, z))).collect()
        } else {
            let mut squares: Vec<_> = points.places().map(|(_, place)| self.square_of(place)).collect();
            squares.sort_unstable_by_key(I64Vec2::to_array);
            squares.dedup();
            squares
        };
        squares.into_iter().filter_map(|square| self.site_in(square)).collect()
    }

    pub fn square_of(&self, place: DVec2) -> I64Vec2 {
        (place / self.spec.scatter).floor().as_i64vec2()
    }

    /// The site in one square of a scattered landform, before `among` is asked.
    pub fn site_in(&self, square: I64Vec2) -> Option<Arc<Site>> {
        let Sites::Scattered(cache) = &self.sites else { return None };
        let spec = &self.spec;
        let seed = self.seed.with(square.x).with(square.y);
        let make = || {
            let mut dice = seed.with(3).dice();
            let scale = dice.between(SMALLEST, 1.0);
            let margin = spec.reach() * scale;
            let corner = square.as_dvec2() * spec.scatter + margin;
            let room = DVec2::splat((spec.scatter - 2.0 * margin).max(0.0));
            let mut anywhere = || DVec2::new(dice.unit(), dice.unit()) * room;
            let mut points = vec![anywhere()];
            if spec.kind.follows_a_path() {
                // It runs towards the far side of its square, by way of two bends.
                let end = (points[0] + room / 2.0 + anywhere() / 4.0) % room;
                let bends = [1.0, 2.0].map(|third| points[0].lerp(end, third / 3.0).lerp(anywhere(), 0.22));
                points.extend(bends.into_iter().chain([end]));
            }
            let points = points.into_iter().map(|point| corner + point).collect();
            Site::new(spec, flowing(points, spec.radius), scale, seed)
        };
        (seed.unit() < spec.chance).then(|| cache.get(square, make))
    }
}

/// A path with its corners rounded, in pieces short enough to follow the land.
fn flowing(mut points: Vec<DVec2>, radius: f64) -> Vec<DVec2> {
    let [first, .., last] = points[..] else { return points };
    for _ in 0..2 {
        // Chaikin's method: each corner is cut a quarter of the way along both its sides.
        let cuts = points.windows(2).flat_map(|ends| [0.25, 0.75].map(|share| ends[0].lerp(ends[1], share)));
        points = std::iter::once(first).chain(cuts).chain([last]).collect();
    }
    let length: f64 = points.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    let longest = radius.max(48.0).max(length / MOST_PIECES);
    let pieces = points.windows(2).flat_map(|ends| {
        let count = (ends[0].distance(ends[1]) / longest).ceil();
        (0..count as u32).map(move |piece| ends[0].lerp(ends[1], f64::from(piece) / count))
    });
    pieces.chain([last]).collect()
}
