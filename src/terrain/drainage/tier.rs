//! Growing one tile of one tier.

use std::sync::Arc;

use glam::I64Vec2;

use super::{
    channels::Reaches,
    guide::{GuideNode, GuideTile, Shelter},
    inherit::{self, INLAND, Start},
    lattice::{ROW, TileId, Tiled},
    node::{
        BOTTOMLESS, Course, Cover, LatticeNode, NEVER_FLOODED, NO_WAY, STILL_BAND, UNIT, UNREACHED, blocks, units,
        water_level,
    },
    reach,
    rounds::{EDGE_LENGTH, Limits, Square},
    shaping::Shaping,
};
use crate::{
    field::{Seed, smoothstep},
    simd::simd,
};

/// A node that drains this many cells has a course. The gathering lasts at least this many rounds less one, so that
/// the node below a course always has one too.
const COURSE_CELLS: u16 = 6;
/// No land but a lake's is flatter than this, and no flood plain steeper than the second.
const LEAST_SLOPE: f32 = 0.001;
const PLAIN_SLOPE: f32 = 0.012;
/// Dry land stands this many blocks above the water that runs through it.
const FREEBOARD: f32 = 1.0;
const DEEPEST_LAKE: f32 = 48.0;
/// The tiers on which a course may gather its drop into a waterfall, and the least drop that is worth it, in units.
const FALLING_TIERS: std::ops::RangeInclusive<u8> = 2..=4;
const LEAST_FALL: i32 = 4 * UNIT;

/// From this tier on, the land rises above the tier before by at most this share of one steepest step. So a ridge is
/// where it was from further off, and about as high.
const FIRST_CAPPED_TIER: u8 = 2;
const HEADROOM: f32 = 0.3;
/// Factors on the ridges of the coarsest tiers, fitted so that `terra`'s mountains keep their mean height.
const RIDGE_SHARES: [f32; 2] = [2.0, 0.65];

/// Erosion drains the hollows of high land, so some nodes of these tiers are scooped out for mountain lakes. This is
/// their chance where all hollows hold lakes.
const TARN_TIERS: std::ops::RangeInclusive<u8> = 1..=2;
const TARN_CHANCE: f64 = 0.07;

/// The rounds of a first growing and gathering, which guess the area that each node drains, and of the second.
struct Rounds {
    grow: [usize; 2],
    gather: [usize; 2],
}

/// The top tier has only the sea to grow from.
const TOP_ROUNDS: Rounds = Rounds { grow: [24, 28], gather: [12, 28] };
/// With these a margin is at most 30 nodes, so that a tile rests on at most two by two of the tier above.
const ROUNDS: Rounds = Rounds { grow: [4, 8], gather: [3, 5] };
/// Two for the flood plains, and one after each growing to find the ways.
const OTHER_ROUNDS: usize = 4;

pub struct NodeTile {
    pub nodes: Vec<LatticeNode>,
    /// Every stretch of river that can touch the tile.
    pub reaches: Reaches,
}

impl Tiled for NodeTile {
    type Item = LatticeNode;
    /// So that it holds whole triangles.
    const OVERLAP: usize = 1;

    /// The top tier's margin is wide, and is shared by more nodes.
    fn edge(tier: u8) -> i64 {
        if tier == 0 { 128 } else { 64 }
    }

    fn items(&self) -> &[LatticeNode] {
        &self.nodes
    }
}

/// A tile and its margin, while it is worked on.
struct Growth<'a> {
    shaping: &'a Shaping,
    tier: u8,
    spacing: f32,
    square: Square,
    guides: Vec<GuideNode>,
    /// Random bits for each node.
    seeds: Vec<Seed>,
    starts: Vec<Start>,
}

/// What a tile is grown from, for itself and its margin.
pub struct TileInputs {
    margin: usize,
    first: I64Vec2,
    width: usize,
    guides: Vec<GuideNode>,
    /// Nothing on the top tier.
    parents: Option<Vec<LatticeNode>>,
}

fn rounds(tier: u8) -> &'static Rounds {
    if tier == 0 { &TOP_ROUNDS } else { &ROUNDS }
}

impl TileInputs {
    pub fn gather(
        shaping: &Shaping,
        key: TileId,
        guides: &dyn Fn(TileId) -> Arc<GuideTile>,
        parents: &dyn Fn(TileId) -> Arc<NodeTile>,
    ) -> Self {
        let tier = key.tier;
        // The rivers that a tier inherits are known wherever its pins are. Its own are known only inside its margin.
        let margin = usize::from(tier == 0) * INLAND
            + rounds(tier).grow.iter().chain(&rounds(tier).gather).sum::<usize>()
            + OTHER_ROUNDS
            + if shaping.is_wet(tier) { reach::margin(shaping, tier) } else { 2 };
        let first = NodeTile::first_node(key) - margin as i64;
        let width = NodeTile::edge(tier) as usize + NodeTile::OVERLAP + 2 * margin;
        let gather_guides = || GuideTile::gather(tier, first, width, guides);
        // Every other thread starts with the guides, rather than wait for a parent that its neighbour is growing.
        let early_guides = rayon::current_thread_index().is_some_and(|thread| thread % 2 == 1).then(gather_guides);
        let parents = tier.checked_sub(1).map(|above| {
            let (first, width) = inherit::parent_square(first, width);
            NodeTile::gather(above, first, width, parents)
        });
        Self { margin, first, width, guides: early_guides.unwrap_or_else(gather_guides), parents }
    }
}

impl NodeTile {
    pub fn new(shaping: &Shaping, key: TileId, inputs: TileInputs) -> Self {
        let TileInputs { margin, first, width, guides, parents } = inputs;
        let tier = key.tier;
        let river_margin = reach::margin(shaping, tier);
        let mut square = Square { width, spoilt: 0 };
        let seeds = node_seeds(shaping.seed.with(tier.into()), first, width);
        let starts = match parents {
            Some(parents) => inherit::from_parents(shaping, tier, first, width, &guides, &seeds, &parents),
            None => inherit::from_guide(shaping, &mut square, &guides, |index| seeds[index].unit() as f32),
        };
        let mut growth = Growth { shaping, tier, spacing: shaping.spacing(tier) as f32, square, guides, seeds, starts };
        growth.widen_plains();
        let (levels, ways, cells) = growth.grow(rounds(tier));
        growth.add_courses(&levels, &ways, &cells);
        let nearby = margin + 1 - river_margin..width - (margin + 1 - river_margin);
        let sources = nearby
            .clone()
            .flat_map(|j| nearby.clone().map(move |i| (j * width + i, first + I64Vec2::new(i as i64, j as i64))));
        let reaches = reach::reaches(shaping, tier, &growth.square, &growth.starts, &growth.seeds, sources);
        let nodes = growth.finish(&levels, margin);
        Self { nodes, reaches: Reaches::new(reaches) }
    }
}

simd! {
    fn node_seeds(seed: Seed, first: I64Vec2, width: usize) -> Vec<Seed> {
        let mut seeds = vec![seed; width * width];
        for (j, row) in (first.y..).zip(seeds.chunks_exact_mut(width)) {
            let of_row = seed.with(j);
            for (i, seed) in row.iter_mut().enumerate() {
                *seed = of_row.with(first.x + i as i64);
            }
        }
        seeds
    }

    fn edge_lengths(seeds: &[Seed], way: usize) -> Vec<i32> {
        let mut lengths = vec![0; seeds.len()];
        for (length, seed) in lengths.iter_mut().zip(seeds) {
            *length = EDGE_LENGTH / 2 + ((seed.0 >> (8 * way)) as i32 & 255) * (EDGE_LENGTH + 1) / 256;
        }
        lengths
    }

    /// Slopes as [`Limits`] holds them.
    fn in_units(slopes: &[f32], per_length: f32, least: i32) -> Vec<i32> {
        const STEEPEST: f32 = (1 << 22) as f32;
        let mut all = vec![0; slopes.len()];
        for (units, slope) in all.iter_mut().zip(slopes) {
            // Adding 2^23 leaves the integer in the low bits. A cast would not vectorise.
            let shifted = (slope * per_length).max(0.0).trunc().min(STEEPEST) + 2.0 * STEEPEST;
            *units = (shifted.to_bits() as i32 & 0x7f_ffff).max(least);
        }
        all
    }

    /// Limits each node's slope by the area that drains through it.
    fn flatten_streams(slopes: &mut [f32], guides: &[GuideNode], cells: &[u16], cell_width: f32) {
        for ((slope, guide), &cells) in slopes.iter_mut().zip(guides).zip(cells) {
            *slope = slope.min(guide.concavity / (cell_width * f32::from(cells).sqrt()));
        }
    }
}

impl Growth<'_> {
    /// Gives each gentle river its flood plain.
    fn widen_plains(&mut self) {
        let mut outside: Vec<_> = self.starts.iter().map(|start| -start.node.plain).collect();
        for index in self.square.round() {
            let node = &self.starts[index].node;
            if node.course.exists() && node.course.way != NO_WAY {
                let next = &self.starts[self.square.step(index, node.course.way.into())].node;
                let slope = blocks(node.level - next.level) / self.spacing;
                let gentle = smoothstep(f64::from(1.2 - slope / 0.05)) as f32;
                let width = node.course.flow * (0.004 + 0.03 * gentle) * self.shaping.spec.plains as f32;
                outside[index] = outside[index].min(-width);
            }
        }
        self.square.spread(&mut outside, self.spacing, 1);
        self.starts.iter_mut().zip(outside).for_each(|(start, outside)| start.node.plain = -outside);
    }

    /// The level above which water stands over a node as a lake. A mountain lake is scooped out to any depth.
    #[inline(always)]
    fn sill(&self, index: usize) -> i32 {
        let start = &self.starts[index];
        if start.may_flood || self.shaping.sea_level.is_some_and(|sea| start.guide < sea as f32) {
            units(start.guide)
        } else if self.is_tarn(index) {
            BOTTOMLESS
        } else if !self.guides[index].holds_lakes {
            NEVER_FLOODED
        } else {
            units(start.guide + 2.0 + self.spacing * 0.004)
        }
    }

    fn is_tarn(&self, index: usize) -> bool {
        let start = &self.starts[index];
        TARN_TIERS.contains(&self.tier)
            && self.shaping.is_wet(self.tier)
            && !start.is_pinned
            && self.guides[index].shelter == Shelter::None
            && f64::from(start.guide) > self.shaping.base + self.shaping.spec.basin / 8.0
            && self.seeds[index].with(3).unit() < TARN_CHANCE * self.shaping.spec.lakes
    }

    /// Each node's level, its way, and the cells that drain through it.
    ///
    /// The land is grown twice. The second time, a node's slope is limited by the area that it drained the first time.
    /// Large streams are then flat and small ones steep, which is what makes valleys concave.
    fn grow(&mut self, rounds: &Rounds) -> (Vec<i32>, Vec<u8>, Vec<u16>) {
        let count = self.starts.len();
        let per_length = self.spacing * (UNIT / EDGE_LENGTH) as f32;
        let least = ((LEAST_SLOPE * per_length) as i32).max(1);
        let lengths = std::array::from_fn(|way| edge_lengths(&self.seeds, way));
        let pinned: Vec<_> = self.starts.iter().map(Start::pin).collect();
        let sill: Vec<_> = (0..count).map(|index| self.sill(index)).collect();
        let wanted = |index: usize| {
            let start = &self.starts[index];
            let highest = start.node.ground + HEADROOM * self.guides[index].steepest * self.spacing;
            let guide = if self.tier < FIRST_CAPPED_TIER { start.guide } else { start.guide.min(highest) };
            if sill[index] == BOTTOMLESS { BOTTOMLESS } else { units(guide).max(start.node.floor) }
        };
        let wanted: Vec<_> = (0..count).map(wanted).collect();
        let ledge: Vec<_> = self.starts.iter().map(|start| start.node.ledge).collect();
        let mut slopes: Vec<_> = (self.guides.iter().zip(&self.starts))
            .map(|(guide, start)| PLAIN_SLOPE + guide.steepest * (-start.node.plain / self.spacing).clamp(0.0, 1.0))
            .collect();
        let steepest = in_units(&slopes, per_length, least);
        let limits = Limits {
            pinned: &pinned,
            wanted: &wanted,
            sill: &sill,
            ledge: &ledge,
            lengths: &lengths,
            least,
            steepest: &steepest,
        };
        let levels = self.square.grow(&limits, rounds.grow[0]);
        let ways = self.square.ways(&limits, &levels);
        let cells = self.square.gather(&ways, &vec![1; count], rounds.gather[0]);

        flatten_streams(&mut slopes, &self.guides, &cells, self.cell_width());
        let steepest = in_units(&slopes, per_length, least);
        let limits = Limits { steepest: &steepest, ..limits };
        let levels = self.square.grow(&limits, rounds.grow[1]);
        let ways = self.square.ways(&limits, &levels);
        // A new lake counts for enough to start a river, which is its outlet.
        let is_new_lake = |index: usize| {
            levels[index] > sill[index] && self.shaping.is_wet(self.tier) && !self.starts[index].may_flood
        };
        let rain = |index: usize| u16::from(self.guides[index].shelter != Shelter::FromRain);
        let weights: Vec<_> =
            (0..count).map(|index| if is_new_lake(index) { COURSE_CELLS } else { rain(index) }).collect();
        let cells = self.square.gather(&ways, &weights, rounds.gather[1]);
        (levels, ways, cells)
    }

    /// The square root of the area that belongs to one node.
    fn cell_width(&self) -> f32 {
        self.spacing * (ROW as f32).sqrt()
    }

    fn add_courses(&mut self, levels: &[i32], ways: &[u8], cells: &[u16]) {
        let cell_width = self.cell_width();
        for (index, start) in self.starts.iter_mut().enumerate().filter(|(index, _)| levels[*index] != UNREACHED) {
            start.node.level = levels[index];
            if ways[index] != NO_WAY && cells[index] >= COURSE_CELLS {
                let flow = cell_width * f32::from(cells[index]).sqrt();
                start.node.course = Course { flow, way: ways[index], born: self.tier, falls: false };
            }
        }
    }

    /// The nodes of the tile itself, with their ground.
    fn finish(mut self, levels: &[i32], margin: usize) -> Vec<LatticeNode> {
        let width = self.square.width;
        let square_within = |margin: usize| {
            (margin..width - margin).flat_map(move |j| (margin..width - margin).map(move |i| j * width + i))
        };
        self.square.round();
        let mut shore = vec![f32::MAX; levels.len()];
        for index in square_within(margin - 1) {
            let node = self.settled(index, levels);
            let is_river = node.course.exists() && self.shaping.is_wet(node.course.born);
            shore[index] = if is_river || node.cover != Cover::Land { 0.0 } else { node.shore };
            self.starts[index].node = node;
        }
        self.square.spread(&mut shore, self.spacing, 1);
        assert!(self.square.spoilt <= margin, "the margin is too narrow for the rounds");
        let finished = |index: usize| {
            let node = self.starts[index].node;
            let around: [_; 6] = std::array::from_fn(|way| self.starts[self.square.step(index, way)].node.ground);
            let [along_i, along_j, across] = [0, 1, 2].map(|way| around[way] - around[way + 3]);
            let bend = (around.iter().sum::<f32>() / 6.0 - node.ground) / self.spacing;
            LatticeNode {
                rise: [(2.0 * along_i + along_j - across) / 6.0, (along_i + 2.0 * along_j + across) / 6.0],
                hollow: (0.75 * node.hollow + 1.6 * bend).clamp(-1.0, 1.0),
                shore: shore[index],
                ..node
            }
        };
        let mut nodes = Vec::with_capacity((width - 2 * margin).pow(2));
        square_within(margin).for_each(|index| nodes.push(finished(index)));
        nodes
    }

    /// A node with its cover and the height of its ground.
    fn settled(&self, index: usize, levels: &[i32]) -> LatticeNode {
        let guide = &self.guides[index];
        let mut node = LatticeNode { guide: guide.height, ..self.starts[index].node };
        if levels[index] == UNREACHED {
            return node;
        }
        let water = water_level(node.level);
        let is_still = node.level - water < STILL_BAND && water > self.sill(index);
        if node.cover != Cover::Deep {
            // A node that has a lower neighbour is the lake's rim.
            let is_held = || (0..6).all(|way| levels[self.square.step(index, way)] >= water);
            node.cover = if is_still && is_held() { Cover::Shallows } else { Cover::Land };
        }
        let mut bed = self.starts[index].guide;
        if node.cover == Cover::Shallows && self.sill(index) == BOTTOMLESS {
            node.tarn = self.spacing * (0.3 + 0.5 * self.seeds[index].with(4).unit() as f32);
            node.tarn_level = blocks(water);
            bed = inherit::tarn_bed(&node);
        } else if TARN_TIERS.contains(&self.tier) {
            node.tarn = node.tarn.max(-0.35 * self.spacing);
        }
        let level = blocks(node.level);
        let above_sea = self.shaping.sea().map_or(f32::MAX, |sea| level - blocks(sea));
        node.ground = match node.cover {
            Cover::Shallows | Cover::Deep => {
                let bed = if node.cover == Cover::Deep { bed.min(level - 1.0) } else { bed };
                if above_sea < 1.0 { bed } else { bed.max(level - DEEPEST_LAKE) }
            }
            Cover::Land if node.course.exists() => level + FREEBOARD.min(above_sea),
            Cover::Land => level + FREEBOARD.min(above_sea) + self.ridge_to_come(guide, &node),
        };
        if node.course.exists() && node.course.way != NO_WAY && FALLING_TIERS.contains(&self.tier) {
            let drop = node.level - levels[self.square.step(index, node.course.way.into())];
            let chance = if self.shaping.is_wet(node.course.born) { self.shaping.spec.falls / 4.0 } else { 0.0 };
            node.course.falls |= drop > LEAST_FALL && self.seeds[index].unit() < chance;
        }
        node
    }

    /// The height that finer tiers will add at a node, on average, as they raise steeper ridges between this tier's
    /// rivers. Distant land is drawn from a coarse tier alone, and gets this added so that mountains keep their height.
    fn ridge_to_come(&self, guide: &GuideNode, node: &LatticeNode) -> f32 {
        let gain = guide.concavity * ((guide.steepest * self.spacing / guide.concavity).max(1.0).sqrt() - 1.0);
        (gain * RIDGE_SHARES.get(usize::from(self.tier)).unwrap_or(&1.0)).min(node.guide - blocks(node.level)).max(0.0)
    }
}
