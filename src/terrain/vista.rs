//! Finding a first view of eroded land that has water, trees and mountains in it.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::{Generator, columns::Readings, compiled::within};
use crate::recipe::{Recipe, Shape};

/// Looking this way, along x and z, a new player has the morning sun behind them.
pub const SUN_BEHIND: DVec2 = DVec2::new(-0.6, -0.8);
/// Each search looks at a square of this many points a side.
const SIDE: i32 = 48;
/// How many places have their views judged roughly, and how many of the best of those are judged again closely.
const JUDGED: [usize; 2] = [160, 16];
/// Each of those is also judged from this many basins further towards its view, which may be the water's edge.
const STROLL: [f64; 4] = [0.0, 0.015, 0.03, 0.06];
/// In basins: the height of the eyes, that of trees, and the least height above the eyes of a mountain.
const EYES: f64 = 0.002;
const TREES: f64 = 0.017;
const MOUNTAIN: f64 = 0.25;
/// A view that scores this much ends the search, and at most this many stretches of country are searched for one.
const GOOD_VIEW: f64 = 0.3;
const COUNTRIES: usize = 2;
/// The directions of a quarter turn, as rises for a run of 1. Trigonometry would differ between platforms.
const QUARTER: [f64; 4] = [-0.668, -0.199, 0.199, 0.668];
const DIRECTIONS: usize = 16;

/// A place to stand, and which way to look.
pub struct Lookout {
    pub at: DVec2,
    pub facing: DVec2,
    pub score: f64,
}

/// The ground at some points.
struct Sighting {
    at: DVec2,
    /// Of the ground or the water over it.
    height: f64,
    is_wet: bool,
    shore: f64,
    is_wooded: bool,
}

fn sight(generator: &Generator, places: impl Iterator<Item = DVec2>, voxel_size: f64) -> Vec<Sighting> {
    let compiled = &generator.compiled;
    let (x, z): (Vec<_>, Vec<_>) = places.map(<(f64, f64)>::from).unzip();
    let land = Readings::new(compiled, &x, &z, voxel_size).topography();
    let Some(watershed) = &land.watershed else { return Vec::new() };
    let sea = compiled.recipe.sea_level.unwrap_or(f64::NEG_INFINITY);
    let trees = || {
        let is_tree = |shape: Shape| shape.crown().is_some();
        compiled.features.iter().filter(move |tree| {
            is_tree(tree.spec.shape)
                && tree.spec.water.is_none()
                && tree.spec.chance * f64::from(tree.spec.count) >= 1.2
        })
    };
    let sighting = |index: usize| Sighting {
        at: DVec2::new(x[index], z[index]),
        height: land.height[index].max(watershed.water[index]).max(sea),
        is_wet: watershed.shore[index] == 0.0,
        shore: watershed.shore[index],
        is_wooded: trees().any(|tree| tree.biomes.has(land.blend.biome[index])),
    };
    (0..x.len()).map(sighting).collect()
}

fn square(middle: DVec2, spacing: f64) -> impl Iterator<Item = DVec2> {
    let offset = |index: i32| DVec2::new(f64::from(index % SIDE - SIDE / 2), f64::from(index / SIDE - SIDE / 2));
    (0..SIDE * SIDE).map(move |index| middle + offset(index) * spacing)
}

fn direction(index: usize) -> DVec2 {
    (0..index / 4 % 4).fold(DVec2::new(1.0, QUARTER[index % 4]).normalize(), |direction, _| direction.perp())
}

fn is_inside(recipe: &Recipe, at: DVec2) -> bool {
    within(recipe.bounds.x, at.x) && within(recipe.bounds.z, at.y)
}

/// The best of some points `spacing` apart, well away from each other: low woods, or a shore, at the foot of high land.
fn countries(generator: &Generator, middle: DVec2, spacing: f64) -> Vec<DVec2> {
    let recipe = generator.recipe();
    let basin = recipe.erosion.basin;
    let reach = (2.5 * basin / spacing) as i32;
    let country = sight(generator, square(middle, spacing), basin / 2.0);
    let grandeur = |index: usize| {
        let column = index as i32 % SIDE;
        let row = index as i32 / SIDE;
        let around = (-reach..=reach).flat_map(|j| (-reach..=reach).map(move |i| (column + i, row + j)));
        let around = around.filter(|&(i, j)| (0..SIDE).contains(&i) && (0..SIDE).contains(&j));
        let highest = around.map(|(i, j)| country[(j * SIDE + i) as usize].height).fold(f64::MIN, f64::max);
        let own = &country[index];
        let above_sea = own.height - recipe.sea_height().unwrap_or(0.0);
        let relief = ((highest - own.height).min(0.75 * basin) - 0.4 * above_sea) / basin;
        let is_by_water = [1, SIDE as usize]
            .iter()
            .flat_map(|&step| [index.wrapping_sub(step), index + step])
            .any(|other| country.get(other).is_some_and(|other| other.is_wet));
        relief * (1.0 + 0.3 * f64::from(own.is_wooded) + 0.3 * f64::from(is_by_water))
            - own.at.distance(middle) / basin * 0.004
    };
    let land = (0..country.len()).filter(|&index| !country[index].is_wet && is_inside(recipe, country[index].at));
    let mut ranked: Vec<_> = land.map(|index| (grandeur(index), country[index].at)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut best: Vec<DVec2> = Vec::new();
    for (_, at) in ranked {
        if best.len() < COUNTRIES && best.iter().all(|other| other.distance(at) > 4.0 * basin) {
            best.push(at);
        }
    }
    best
}

/// Places to start near `middle`, best first.
pub fn vistas(generator: &Generator, middle: DVec2) -> Vec<Lookout> {
    let search = || {
        let lookouts = search(generator, middle);
        // Most of the tiles are of country that was passed over.
        generator.forget();
        lookouts
    };
    // Threads of its own give their memory back when they end. Those of a lasting pool would keep it.
    rayon::ThreadPoolBuilder::new().build().map_or_else(|_| search(), |pool| pool.install(search))
}

fn search(generator: &Generator, middle: DVec2) -> Vec<Lookout> {
    let basin = generator.recipe().erosion.basin;
    let centres = [basin, 2.0 * basin].into_iter().flat_map(|spacing| countries(generator, middle, spacing));
    let mut lookouts = Vec::new();
    for centre in centres.chain([middle]) {
        lookouts.extend(lookouts_around(generator, centre));
        if lookouts.iter().any(|lookout| lookout.score > GOOD_VIEW) {
            break;
        }
    }
    lookouts.sort_by(|a, b| b.score.total_cmp(&a.score));
    lookouts
}

fn lookouts_around(generator: &Generator, centre: DVec2) -> Vec<Lookout> {
    let recipe = generator.recipe();
    let basin = recipe.erosion.basin;
    // Places by the water there, spread over all of it.
    let mut banks = sight(generator, square(centre, basin / 14.0), basin / 64.0);
    banks.retain(|bank| is_inside(recipe, bank.at) && !bank.is_wet && bank.shore < basin / 12.0);
    let stride = banks.len().div_ceil(JUDGED[0]).max(1);
    let best_first = |places: &mut dyn Iterator<Item = DVec2>, voxel_size: f64| {
        let places: Vec<_> = places.collect();
        let mut lookouts: Vec<_> = places.into_par_iter().filter_map(|at| judge(generator, at, voxel_size)).collect();
        lookouts.sort_by(|a, b| b.score.total_cmp(&a.score));
        lookouts
    };
    let rough = best_first(&mut banks.iter().step_by(stride).map(|bank| bank.at), basin / 64.0);
    let ahead = |lookout: &Lookout| STROLL.map(|distance| lookout.at + lookout.facing * distance * basin);
    let mut closer = rough.iter().take(JUDGED[1]).flat_map(ahead).filter(|&at| is_inside(recipe, at));
    best_first(&mut closer, basin / 256.0)
}

/// The best way to look from a place, if that is dry. The land near it is seen with voxels of that size.
fn judge(generator: &Generator, at: DVec2, voxel_size: f64) -> Option<Lookout> {
    let place = sight(generator, [at].into_iter(), voxel_size).pop().filter(|place| !place.is_wet)?;
    const STEPS: usize = 12;
    let basin = generator.recipe().erosion.basin;
    let rays = |first: f64, growth: f64, voxel_size: f64| {
        let distances = move || std::iter::successors(Some(first * basin), move |last| Some(last * growth)).take(STEPS);
        let places =
            (0..DIRECTIONS).flat_map(|index| distances().map(move |distance| place.at + direction(index) * distance));
        sight(generator, places, voxel_size)
    };
    let near = rays(0.01, 1.36, voxel_size);
    let far = rays(0.4, 1.27, basin / 16.0);
    let eye = place.height + EYES * basin;
    // Along each ray: how much water and woodland shows, and how high the mountains stand in the view.
    let seen = |index: usize| {
        let mut horizon = f64::MIN;
        let mut water = 0.0;
        let mut woods = 0.0;
        let mut mountains = 0.0;
        let mut was_wet = true;
        for sighting in near[index * STEPS..][..STEPS].iter().chain(&far[index * STEPS..][..STEPS]) {
            let distance = sighting.at.distance(place.at);
            let angle = (sighting.height - eye) / distance;
            // Trees hide what lies behind them.
            let has_trees = sighting.is_wooded && !sighting.is_wet;
            let top = angle + if has_trees { TREES * basin / distance } else { 0.0 };
            if top > horizon {
                // Narrow water hides behind its bank, and far off a river is surveyed much wider than it would look.
                let share = if !was_wet {
                    0.1
                } else if distance > 0.3 * basin {
                    0.3
                } else {
                    1.0
                };
                water += share * f64::from(sighting.is_wet);
                woods += f64::from(has_trees);
                if sighting.height > eye + MOUNTAIN * basin {
                    mountains += top.min(0.4) - horizon.clamp(0.0, 0.4);
                }
                horizon = top;
            }
            was_wet = sighting.is_wet;
        }
        DVec3::new(water, woods, mountains)
    };
    let seen: [_; DIRECTIONS] = std::array::from_fn(seen);
    let view = |index: usize| {
        let sum = [DIRECTIONS - 1, 0, 0, 1].map(|turn| seen[(index + turn) % DIRECTIONS]).into_iter().sum::<DVec3>();
        let facing = direction(index);
        let has = |seen: f64, enough: f64| 0.02 + (seen / enough).min(1.0);
        let score = has(sum.x, 9.0) * has(sum.y, 5.0).sqrt() * has(sum.z, 0.8) * (1.0 + 0.25 * facing.dot(SUN_BEHIND));
        let beside = [DIRECTIONS - 2, DIRECTIONS - 1, 0, 1, 2].map(|turn| &near[(index + turn) % DIRECTIONS * STEPS]);
        // A start is better on gentle ground than under a wall or on a brink.
        let wall = beside
            .iter()
            .map(|ground| (ground.height - place.height).abs() / ground.at.distance(place.at))
            .fold(0.0, f64::max);
        Lookout { at: place.at, facing, score: score / (1.0 + 3.0 * (wall - 0.2).max(0.0)) }
    };
    (0..DIRECTIONS).map(view).max_by(|a, b| a.score.total_cmp(&b.score))
}
