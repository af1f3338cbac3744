//! The greatest rivers and lakes, for maps whose pixels are too wide for the land to show them.

use std::{ops::RangeInclusive, sync::Arc};

use glam::{DVec2, I64Vec2};

use super::{
    lattice::{TileId, Tiled, locate, place},
    node::{Cover, LatticeNode, blocks, water_level},
    shaping::Shaping,
    tier::NodeTile,
};

/// The widths of such pixels, in basins. Under wider ones the longest river would be a speck.
pub const PIXEL_BASINS: RangeInclusive<f64> = 1.0..=4.0;
/// A river shows from where it drains a square of this many pixels a side.
const LEAST_FLOW: f64 = 4.0;

/// The surface of the water in each of a square of pixels, x fastest; −∞ where there is no great river or lake.
///
/// A river marks the pixel under each of its nodes. Those are at most a pixel apart, so it is unbroken.
pub fn great_waters(
    shaping: &Shaping,
    corner: I64Vec2,
    width: usize,
    pixel_size: f64,
    tile: &dyn Fn(TileId) -> Arc<NodeTile>,
) -> Vec<f64> {
    let spacing = shaping.spacing(0);
    let [low, high] = [corner, corner + width as i64].map(|at| at.as_dvec2() * pixel_size);
    // The lattice is sheared, so these two corners bound the square on it.
    let [south_west, north_east] = [low.with_y(high.y), high.with_y(low.y)].map(|at| locate(at, spacing));
    let first = south_west.min(north_east).floor().as_i64vec2();
    let last = south_west.max(north_east).ceil().as_i64vec2();
    let mut water = vec![f64::NEG_INFINITY; width * width];
    for key in NodeTile::keys_between(0, first, last) {
        let (tile, origin) = (tile(key), NodeTile::first_node(key));
        let row_length = NodeTile::edge(0) as usize + NodeTile::OVERLAP;
        for (index, node) in tile.nodes.iter().enumerate() {
            let at = origin + I64Vec2::new((index % row_length) as i64, (index / row_length) as i64);
            let at = place(at.as_dvec2(), spacing) / pixel_size;
            let pixel = at.floor().as_i64vec2() - corner;
            let is_inside = pixel.min_element() >= 0 && pixel.max_element() < width as i64;
            if is_inside && shows(shaping, node, at, pixel_size) {
                let level = &mut water[pixel.y as usize * width + pixel.x as usize];
                *level = level.max(blocks(water_level(node.level)).into());
            }
        }
    }
    water
}

/// `at` is the node's place, in pixels.
fn shows(shaping: &Shaping, node: &LatticeNode, at: DVec2, pixel_size: f64) -> bool {
    let is_river = shaping.is_wet(0) && f64::from(node.course.flow) >= LEAST_FLOW * pixel_size;
    let is_lake = node.cover != Cover::Land && shaping.sea().is_none_or(|sea| water_level(node.level) > sea);
    let from_middle = (at.fract_gl() - 0.5).abs().max_element() * pixel_size;
    is_river || (is_lake && from_middle <= shaping.spacing(0) / 2.0)
}
