//! The greatest rivers and lakes, for maps whose pixels are too wide for the land to show them.

use std::{ops::RangeInclusive, sync::Arc};

use glam::{DVec2, I64Vec2};

use super::{
    lattice::{TileId, Tiled, WAYS, locate, place},
    node::{Cover, LatticeNode, blocks, water_level},
    shaping::Shaping,
    tier::NodeTile,
};

/// The widths of such pixels, in basins. Under wider ones the longest river would be a speck.
pub const PIXEL_BASINS: RangeInclusive<f64> = 0.5..=4.0;
/// A river shows from where it drains this many strips of land, each a basin long and a pixel wide.
const LEAST_STRIPS: f64 = 50.0;

/// The surface of the water in each of a square of pixels, x fastest; −∞ where there is no great river or lake.
///
/// A river marks the pixel under each node and midway to the next. Those are at most a pixel apart, so it is unbroken.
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
    let first = south_west.min(north_east).floor().as_i64vec2() - 1;
    let last = south_west.max(north_east).ceil().as_i64vec2() + 1;
    let mut water = vec![f64::NEG_INFINITY; width * width];
    let mut mark = |node: DVec2, level: f64| {
        let pixel = (place(node, spacing) / pixel_size).floor().as_i64vec2() - corner;
        if pixel.min_element() >= 0 && pixel.max_element() < width as i64 {
            let own = &mut water[pixel.y as usize * width + pixel.x as usize];
            *own = own.max(level);
        }
    };
    let least_flow = (LEAST_STRIPS * spacing * pixel_size).sqrt();
    for key in NodeTile::keys_between(0, first, last) {
        let tile = tile(key);
        let origin = NodeTile::first_node(key);
        let row_length = NodeTile::edge(0) as usize + NodeTile::OVERLAP;
        let watery = |(_, node): &(usize, &LatticeNode)| node.course.exists() || node.cover != Cover::Land;
        for (index, node) in tile.nodes.iter().enumerate().filter(watery) {
            let at = (origin + I64Vec2::new((index % row_length) as i64, (index / row_length) as i64)).as_dvec2();
            let level = f64::from(blocks(water_level(node.level)));
            if shaping.is_wet(0) && f64::from(node.course.flow) >= least_flow {
                let step = WAYS.get(usize::from(node.course.way)).map_or(I64Vec2::ZERO, |&way| way.into()).as_dvec2();
                mark(at, level);
                mark(at + step / 2.0, level);
            }
            let is_lake = node.cover != Cover::Land && shaping.sea().is_none_or(|sea| water_level(node.level) > sea);
            let from_middle = ((place(at, spacing) / pixel_size).fract_gl() - 0.5).abs().max_element() * pixel_size;
            if is_lake && from_middle <= spacing / 2.0 {
                mark(at, level);
            }
        }
    }
    water
}
