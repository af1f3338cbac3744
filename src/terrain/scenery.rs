//! Choosing the part of a land that is best to look at from above.

use glam::DVec2;

use super::{Generator, compiled::within};
use crate::voxel::{Level, ShownPart};

/// The land is surveyed at points this many blocks apart, and this many each way.
const SPACING: f64 = 1024.0;
const STEPS: i32 = 16;
/// Mountains count up to this height. A coast or a lake is as good as this many blocks more of it, and each block of
/// distance takes this many away.
const HIGHEST: f64 = 900.0;
const WATER: f64 = 220.0;
const REMOTENESS: f64 = 0.012;

impl Generator {
    /// Around the recipe's start, if it has one. Eroded land differs much from place to place, and so is searched for
    /// mountains by water.
    pub(crate) fn best_part(&self) -> ShownPart {
        let recipe = self.recipe();
        let [x, z] = [recipe.bounds.x, recipe.bounds.z].map(|span| span.map_or(0.0, |(low, high)| low.midpoint(high)));
        let middle =
            recipe.area_of_image(&recipe.streams.field).map_or(DVec2::new(x, z), |[low, high]| low.midpoint(high));
        if recipe.start.enabled {
            return ShownPart::around(DVec2::new(recipe.start.at.0, recipe.start.at.2));
        } else if !recipe.is_eroded() {
            return ShownPart::around(middle);
        }
        let square = |reach: i32| (-reach..=reach).flat_map(move |z| (-reach..=reach).map(move |x| (x, z)));
        let place = |(x, z): (i32, i32)| middle + DVec2::new(x.into(), z.into()) * SPACING;
        let (x, z): (Vec<_>, Vec<_>) = square(STEPS).map(|point| <(f64, f64)>::from(place(point))).unzip();
        let ground = self.survey(Level::BLOCK.offset((SPACING as u32).ilog2() as i32), &x, &z).height;
        let sea = recipe.sea_height().unwrap_or(f64::NEG_INFINITY);
        let merit = |&(x, z): &(i32, i32)| {
            let index = |(east, south): (i32, i32)| ((z + south + STEPS) * (2 * STEPS + 1) + x + east + STEPS) as usize;
            let heights: Vec<_> = square(1).map(|step| ground[index(step)].max(sea)).collect();
            let wet = heights.iter().filter(|&&height| height == sea).count();
            let rise =
                heights.iter().fold(f64::MIN, |a, &b| a.max(b)) - heights.iter().fold(f64::MAX, |a, &b| a.min(b));
            let water = match wet {
                0 => 0.0,
                1..=4 => WATER,
                _ => WATER * (5.0 - wet as f64),
            };
            rise.min(HIGHEST) + water - REMOTENESS * place((x, z)).distance(middle)
        };
        let is_inside =
            |&point: &(i32, i32)| within(recipe.bounds.x, place(point).x) && within(recipe.bounds.z, place(point).y);
        let best = square(STEPS - 1).filter(is_inside).max_by(|a, b| merit(a).total_cmp(&merit(b)));
        ShownPart::around(best.map_or(middle, place))
    }
}
