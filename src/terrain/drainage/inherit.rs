//! What a tier starts from: the sea, and the courses and lakes of the tier above, which it may not move.

use glam::I64Vec2;

use super::{
    guide::GuideNode,
    node::{BOTTOMLESS, Course, Cover, LatticeNode, NO_WAY, UNIT, UNREACHED, blocks, units, water_level},
    rounds::Square,
    shaping::Shaping,
};
use crate::field::Seed;

/// With no sea within this many steps, the top tier drains into the lowest node of each district.
pub const INLAND: usize = 20;
/// The radius of a district, in steps.
const DISTRICT: usize = 8;
/// A node is water for good if it lies this share of the spacing under the surface. Finer tiers draw the shore.
const DEEP: f32 = 0.008;
/// From this tier on, rivers have ledges, which are as wide as its spacing.
const FIRST_LEDGE_TIER: u8 = 4;

/// A node before its tier has grown. Where the land never reaches, it stays like this.
#[derive(Clone, Copy, Default)]
pub struct Start {
    pub node: LatticeNode,
    /// The guide, lowered inside the bowl of a tarn.
    pub guide: f32,
    pub is_pinned: bool,
    /// Whether a lake or the sea of the tier above may spread over it.
    pub may_flood: bool,
}

impl Start {
    pub fn pin(&self) -> i32 {
        if self.is_pinned { self.node.level } else { UNREACHED }
    }

    #[inline(always)]
    fn with_ledge(mut self, shaping: &Shaping, tier: u8, parents: [&LatticeNode; 2]) -> Self {
        let is_river = |node: &&LatticeNode| node.course.exists() && shaping.is_wet(node.course.born);
        let beside = parents.into_iter().filter(is_river).map(|river| river.level).min();
        self.node.ledge = match beside {
            _ if self.is_pinned || tier < FIRST_LEDGE_TIER => BOTTOMLESS,
            Some(level) => level,
            None => parents[0].ledge.min(parents[1].ledge),
        };
        self
    }
}

fn is_deep(level: i32, guide: f32, spacing: f32) -> bool {
    guide < blocks(water_level(level)) - 1.0 - DEEP * spacing
}

/// The top tier. `noise` is a number from 0 to 1 for each node, which settles ties on flat ground.
pub fn from_guide(
    shaping: &Shaping,
    square: &mut Square,
    guides: &[GuideNode],
    noise: impl Fn(usize) -> f32,
) -> Vec<Start> {
    let spacing = shaping.spacing(0) as f32;
    let sea = |guide: &GuideNode| shaping.sea().filter(|&sea| is_deep(sea, guide.height, spacing));
    let mut inland: Vec<_> = guides.iter().map(|guide| u8::from(sea(guide).is_none())).collect();
    let mut districts = Square { ..*square };
    square.erode(&mut inland, INLAND);
    let ranks: Vec<_> = guides.iter().enumerate().map(|(index, guide)| guide.height + noise(index)).collect();
    let mut lowest = ranks.clone();
    districts.spread(&mut lowest, 0.0, DISTRICT);
    let start = |(index, guide): (usize, &GuideNode)| {
        let node = LatticeNode {
            level: units(guide.height),
            floor: BOTTOMLESS,
            ledge: BOTTOMLESS,
            ground: guide.height,
            shore: 3.0 * spacing,
            plain: -3.0 * spacing,
            tarn: -spacing,
            ..LatticeNode::default()
        };
        let mut start = Start { node, guide: guide.height, is_pinned: false, may_flood: false };
        if let Some(sea) = sea(guide) {
            start.node = LatticeNode { level: sea, cover: Cover::Deep, ..node };
            start.is_pinned = true;
        } else if inland[index] > 0 && ranks[index] == lowest[index] {
            start.node.level = water_level(node.level - UNIT).max(shaping.sea().unwrap_or(BOTTOMLESS));
            start.node.course = Course { flow: spacing * DISTRICT as f32, way: NO_WAY, born: 0, falls: false };
            start.is_pinned = true;
        }
        start
    };
    guides.iter().enumerate().map(start).collect()
}

/// The first node and the width of the square of the tier above that holds a square of this one.
pub fn parent_square(first: I64Vec2, width: usize) -> (I64Vec2, usize) {
    let low: I64Vec2 = first >> 1i64;
    let high: I64Vec2 = (first + width as i64) >> 1i64;
    (low, (high - low).max_element() as usize + 1)
}

/// Any other tier, given the nodes of [`parent_square`].
pub fn from_parents(
    shaping: &Shaping,
    tier: u8,
    first: I64Vec2,
    width: usize,
    guides: &[GuideNode],
    seeds: &[Seed],
    parents: &[LatticeNode],
) -> Vec<Start> {
    let (corner, parent_width) = parent_square(first, width);
    let parent = |node: I64Vec2| {
        &parents[((node.y >> 1) - corner.y) as usize * parent_width + ((node.x >> 1) - corner.x) as usize]
    };
    let spacing = shaping.spacing(tier) as f32;
    let mut starts = Vec::with_capacity(guides.len());
    for (row, guides) in guides.chunks_exact(width).enumerate() {
        for (column, guide) in guides.iter().enumerate() {
            // A node lies on a parent, or midway between two, of which the second is in the way `along` from the first.
            let node = first + I64Vec2::new(column as i64, row as i64);
            let (step, along) = match (node.x & 1, node.y & 1) {
                (0, 0) => (I64Vec2::ZERO, None),
                (1, 0) => (I64Vec2::X, Some(0)),
                (0, _) => (I64Vec2::Y, Some(1)),
                _ => (I64Vec2::new(-1, 1), Some(2)),
            };
            let [a, b] = [parent(node - step), parent(node + step)];
            starts.push(between(a, b, along, guide.height, seeds[starts.len()], spacing).with_ledge(
                shaping,
                tier,
                [a, b],
            ));
        }
    }
    starts
}

#[inline(always)]
fn between(a: &LatticeNode, b: &LatticeNode, along: Option<u8>, guide: f32, seed: Seed, spacing: f32) -> Start {
    let mean = |a: f32, b: f32| (a + b) / 2.0;
    let holds_water = |node: &LatticeNode| node.course.exists() || node.cover != Cover::Land;
    let mut node = LatticeNode {
        level: a.level.midpoint(b.level),
        floor: match (holds_water(a), holds_water(b)) {
            (true, true) => a.level.min(b.level),
            (true, false) => a.level,
            (false, true) => b.level,
            (false, false) => a.floor.min(b.floor),
        },
        ground: mean(a.ground, b.ground) + (guide - mean(a.guide, b.guide)) / 2.0,
        hollow: mean(a.hollow, b.hollow),
        // Between two rivers there is land.
        shore: mean(a.shore, b.shore).max(spacing),
        plain: mean(a.plain, b.plain),
        tarn: mean(a.tarn, b.tarn),
        tarn_level: if a.tarn > b.tarn { a.tarn_level } else { b.tarn_level },
        ..LatticeNode::default()
    };
    if along.is_some() && a.tarn.max(b.tarn) > 0.0 {
        // Midpoint displacement gives the lake its bays.
        node.tarn += (seed.with(2).unit() as f32 - 0.5) * 0.7 * spacing;
    }
    let guide = if node.tarn > 0.0 { guide.min(tarn_bed(&node)) } else { guide };
    let runs = |node: &LatticeNode, way: u8| node.course.exists() && node.course.way == way;
    let upstream = match along {
        Some(way) if runs(a, way) => Some((a, b)),
        Some(way) if runs(b, way + 3) => Some((b, a)),
        _ => None,
    };
    if let Some((up, down)) = upstream {
        node.level = level_between(up, down, guide);
        node.course = Course { falls: false, ..up.course };
    } else if along.is_none() {
        node.course = a.course;
    }
    let deep_level = match (a.cover, b.cover) {
        (Cover::Land, Cover::Land) => None,
        (Cover::Deep, Cover::Deep) if water_level(a.level) == water_level(b.level) => Some(node.level),
        (Cover::Deep, Cover::Land) => Some(a.level).filter(|&level| is_deep(level, guide, spacing)),
        (Cover::Land, Cover::Deep) => Some(b.level).filter(|&level| is_deep(level, guide, spacing)),
        (Cover::Land, _) | (_, Cover::Land) => None,
        _ => Some(a.level.min(b.level)).filter(|&level| is_deep(level, guide, spacing)),
    };
    if let Some(level) = deep_level {
        node.cover = Cover::Deep;
        node.level = level;
    }
    let is_pinned = node.course.exists() || deep_level.is_some();
    Start { node, guide, is_pinned, may_flood: node.tarn > 0.0 || a.cover != Cover::Land || b.cover != Cover::Land }
}

pub fn tarn_bed(node: &LatticeNode) -> f32 {
    node.tarn_level - 1.0 - 0.16 * node.tarn
}

/// The level of a course midway along an edge. It is never above the mean, which would perch it on a dyke.
fn level_between(up: &LatticeNode, down: &LatticeNode, guide: f32) -> i32 {
    let drop = up.level - down.level;
    if down.cover != Cover::Land && units(guide) < down.level {
        down.level
    } else if up.course.falls {
        down.level + drop / 16
    } else {
        units(guide).min(down.level + drop / 2).max(down.level + drop / 3)
    }
}
