//! From nodes to points: the height of the ground, and the water over it.

use std::{hint::select_unpredictable, ops::Range, sync::Arc};

use glam::DVec2;

use super::{
    channels::{Channels, RUN, Scale, add_reach},
    lattice::{TileId, Tiled, locate},
    node::{Cover, blocks, water_level},
    reach::APRON,
    shaping::Shaping,
    tier::NodeTile,
};
use crate::{
    field::{Points, area_of, overlap, smoothstep},
    simd::simd,
};

/// The least depth of a river, in blocks: enough for a block of water.
pub const SHALLOWEST: f64 = 0.6;
/// The distance to water where none is known, in blocks.
pub const FAR_FROM_WATER: f64 = 100_000.0;
/// Where a lake's nodes weigh less than this, the ground is its rim.
const RIM: f64 = 0.25;
/// How far the facets between nodes bulge towards the nodes' own slopes.
const ROUNDING: f32 = 0.5;

/// The eroded land at a set of points. Lengths are in blocks.
pub struct Watershed {
    pub height: Vec<f64>,
    /// The surface of the river or lake over each point; −∞ where there is none. The sea is not included.
    pub water: Vec<f64>,
    /// The distance to a river, a lake or the sea; 0 under them.
    pub shore: Vec<f64>,
    /// That distance as the nodes have it. It has no step where a river's own edge stops counting.
    pub rough_shore: Vec<f64>,
    /// From −1 on a crest to 1 in a hollow.
    pub hollow: Vec<f64>,
    /// In blocks a second, along the x and z of the lattices.
    pub current: Vec<[f32; 2]>,
    /// From 0 for calm water to 1 under a fall.
    pub foam: Vec<f32>,
    /// Nearer to the shore than this, the ground holds water and must not be moved.
    pub keep_within: f64,
}

/// What a point takes from the three nodes around it.
#[derive(Clone, Copy, Default)]
struct Blended {
    ground: f64,
    guide: f64,
    hollow: f64,
    shore: f64,
    plain: f64,
    /// The weight of the nodes that lie in a lake or the sea, and its level.
    lake: f64,
    lake_level: f64,
}

/// `at` is in nodes from the tile's first.
#[inline(always)]
fn blend(tile: &NodeTile, edge: usize, at: DVec2) -> Blended {
    let cell = at.as_ivec2().min(glam::IVec2::splat(edge as i32 - 1));
    let [u, v] = (at - cell.as_dvec2()).as_vec2().into();
    let first = cell.y as usize * (edge + 1) + cell.x as usize;
    let is_far = u + v > 1.0;
    let [own, along_i, along_j] = select_unpredictable(is_far, [u + v - 1.0, 1.0 - v, 1.0 - u], [1.0 - u - v, u, v]);
    let corners = [(usize::from(is_far), usize::from(is_far), own), (1, 0, along_i), (0, 1, along_j)];
    let mut sum = Blended::default();
    for (i, j, weight) in corners {
        let node = &tile.nodes[first + j * (edge + 1) + i];
        // Phong tessellation (Boubekeur and Alexa, 2008).
        let bulge = ROUNDING * (node.rise[0] * (u - i as f32) + node.rise[1] * (v - j as f32));
        let weight = f64::from(weight);
        sum.ground += weight * (f64::from(node.ground) + f64::from(bulge));
        sum.guide += weight * f64::from(node.guide);
        sum.hollow += weight * f64::from(node.hollow);
        sum.shore += weight * f64::from(node.shore);
        sum.plain += weight * f64::from(node.plain);
        if node.cover != Cover::Land {
            sum.lake += weight;
            sum.lake_level = blocks(water_level(node.level)).into();
        }
    }
    sum
}

pub fn sample(
    shaping: &Shaping,
    tier: u8,
    places: Points<'_>,
    voxel_size: f64,
    rough: Option<&[f64]>,
    tile: &dyn Fn(TileId) -> Arc<NodeTile>,
) -> Watershed {
    let spacing = shaping.spacing(tier);
    let scale = Scale { voxel_size, apron: APRON * spacing };
    let count = places.x.len();
    let mut land = Watershed { height: vec![0.0; count], ..Watershed::dry(count, scale.apron) };
    let at: Vec<_> = places.x.iter().zip(places.z).map(|(&x, &z)| locate(DVec2::new(x, z), spacing)).collect();
    // Each row of a column of chunks may cross the same border between tiles, so the runs are put together by tile.
    let mut runs = runs_within_tiles(tier, &at);
    runs.sort_by_key(|run| NodeTile::first_node(run.tile).to_array());
    let mut nearby = Vec::new();
    for runs in runs.chunk_by(|a, b| a.tile == b.tile) {
        let tile = tile(runs[0].tile);
        let corner = NodeTile::first_node(runs[0].tile).as_dvec2();
        let areas: Vec<_> = runs.iter().map(|run| area_of(places.part(run.points.clone()))).collect();
        let all = areas.iter().fold(areas[0], |[low, high], area| [low.min(area[0]), high.max(area[1])]);
        nearby.clear();
        nearby.extend(tile.reaches.near(all, scale).map(|reach| (scale.shaped_by(reach), *reach)));
        for (Run { points, .. }, area) in runs.iter().zip(areas) {
            let blended = blend_run(&tile, NodeTile::edge(tier) as usize, corner, &at[points.clone()]);
            let mut near = nearby.iter().filter(|(shaped, _)| overlap(*shaped, area)).peekable();
            if near.peek().is_none() {
                settle_run(&mut land, shaping, points.clone(), &blended, &Channels::NONE, rough, voxel_size);
                continue;
            }
            let sea = shaping.sea_level.map_or(f64::NEG_INFINITY, f64::ceil);
            let still = blended.map(|point| if point.lake > 0.0 { point.lake_level.max(sea) } else { sea });
            let [x, z] =
                [places.x, places.z].map(|all| std::array::from_fn(|i| all[(points.start + i).min(points.end - 1)]));
            let mut channels = Channels::NONE;
            near.for_each(|(_, reach)| add_reach(&mut channels, reach, scale, &x, &z, &still));
            settle_run(&mut land, shaping, points.clone(), &blended, &channels, rough, voxel_size);
        }
    }
    land
}

/// At most [`RUN`] points that follow each other within one tile.
struct Run {
    tile: TileId,
    points: Range<usize>,
}

fn runs_within_tiles(tier: u8, at: &[DVec2]) -> Vec<Run> {
    let mut runs = Vec::new();
    let mut start = 0;
    while start < at.len() {
        let tile = NodeTile::key_of(tier, at[start].floor().as_i64vec2());
        let first = NodeTile::first_node(tile);
        let low = first.as_dvec2();
        let high = (first + NodeTile::edge(tier)).as_dvec2();
        let rest = at[start + 1..].iter().take(RUN - 1 - start % RUN);
        let end = start + 1 + rest.take_while(|at| at.cmpge(low).all() && at.cmplt(high).all()).count();
        runs.push(Run { tile, points: start..end });
        start = end;
    }
    runs
}

simd! {
    fn blend_run(tile: &NodeTile, edge: usize, corner: DVec2, at: &[DVec2]) -> [Blended; RUN] {
        let mut blended = [Blended::default(); RUN];
        for (blended, &at) in blended.iter_mut().zip(at) {
            *blended = blend(tile, edge, at - corner);
        }
        blended
    }

    fn settle_run(
        land: &mut Watershed,
        shaping: &Shaping,
        run: Range<usize>,
        blended: &[Blended; RUN],
        channels: &Channels,
        rough: Option<&[f64]>,
        voxel_size: f64,
    ) {
        land.settle(shaping, run, blended, channels, rough, voxel_size);
    }
}

impl Watershed {
    /// Land with no water anywhere near, and no heights yet.
    pub fn dry(count: usize, keep_within: f64) -> Self {
        Self {
            height: Vec::new(),
            water: vec![f64::NEG_INFINITY; count],
            shore: vec![FAR_FROM_WATER; count],
            rough_shore: vec![FAR_FROM_WATER; count],
            hollow: vec![0.0; count],
            current: vec![[0.0; 2]; count],
            foam: vec![0.0; count],
            keep_within,
        }
    }

    /// A distance to water that heights may follow: it has no steps, and is 0 wherever the ground holds water in.
    pub fn clearance(&self, index: usize) -> f64 {
        self.rough_shore[index] * smoothstep(2.0 * self.shore[index] / self.keep_within - 1.0)
    }

    /// Notes a lake or the sea at this distance from a point.
    pub fn add_shore(&mut self, index: usize, distance: f64) {
        self.shore[index] = self.shore[index].min(distance);
        self.rough_shore[index] = self.rough_shore[index].min(distance);
    }

    /// Takes the river or lake away from a point.
    pub fn drain(&mut self, index: usize) {
        self.water[index] = f64::NEG_INFINITY;
        self.shore[index] = self.shore[index].max(self.keep_within);
        self.current[index] = [0.0; 2];
        self.foam[index] = 0.0;
    }

    /// Puts the ground, the lakes and the rivers of one run together.
    #[inline(always)]
    fn settle(
        &mut self,
        shaping: &Shaping,
        run: Range<usize>,
        blended: &[Blended; RUN],
        channels: &Channels,
        rough: Option<&[f64]>,
        voxel_size: f64,
    ) {
        let sea = shaping.sea_level.unwrap_or(f64::NEG_INFINITY);
        let calm_width = shaping.spec.basin / 48.0;
        let swing = 2.0 * shaping.widest();
        for (i, index) in run.enumerate() {
            let point = &blended[i];
            let mut shore = point.shore.min(channels.shore[i]);
            let mut height = point.ground;
            if let Some(rough) = rough {
                let share = smoothstep(shore / calm_width) * (1.0 - 0.75 * smoothstep(1.0 + point.plain / calm_width));
                height += (rough[index] - point.guide) * share;
            }
            height = height.min(channels.ceiling[i]);
            let lake =
                if point.lake > 0.0 && point.lake_level > sea.ceil() { point.lake_level } else { f64::NEG_INFINITY };
            height = height.max(lake + 0.05 - (point.lake - RIM).max(0.0) * 80.0);
            let still = lake.max(sea);
            let mut water = f64::NEG_INFINITY;
            if channels.level[i].is_finite() {
                water = channels.level[i];
                let bed = channels.pool[i] - channels.depth[i].max(SHALLOWEST)
                    + if water > sea.ceil() { 0.0 } else { sea - sea.ceil() };
                // A river slows as the lake that it runs into deepens.
                let drowned = if water <= still.ceil() { (water - height).max(0.0) } else { 0.0 };
                self.current[index] = (channels.current_at(i) / (1.0 + drowned)).as_vec2().into();
                self.foam[index] =
                    ((channels.bank[i] - channels.pool[i]) / (3.0 * voxel_size.max(1.0))).clamp(0.0, 1.0) as f32;
                height = if drowned > 0.0 { bed.min(height) } else { bed };
            } else {
                height = height.max(channels.bank[i]);
                water = if height < lake { lake } else { water };
            }
            if height < water.max(sea) {
                shore = 0.0;
            } else {
                // Nodes are too far apart to place the edge of still water, but the ground's height above it does.
                if point.lake > 0.0 || point.shore < self.keep_within {
                    shore = channels.shore[i]
                        .min(((height - still) * 4.0).min(self.keep_within).max(point.shore - self.keep_within / 2.0));
                }
                shore = shore.max(voxel_size / 2.0);
            }
            self.height[index] = height;
            let holds_a_voxel = height <= water - voxel_size.min(1.0) / 2.0;
            self.water[index] = if water > sea.ceil() && holds_a_voxel { water } else { f64::NEG_INFINITY };
            self.shore[index] = shore;
            // A river swings away from its nodes, as far as its flood plain is wide.
            self.rough_shore[index] = (point.shore - (point.shore + point.plain).clamp(0.0, swing)).max(0.0);
            self.hollow[index] = point.hollow;
        }
    }
}
