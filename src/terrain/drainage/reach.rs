//! Stretches of river, each from one node to the next.

use glam::{DVec2, I64Vec2};

use super::{
    inherit::Start,
    lattice::{ROW, WAYS, place},
    node::{Cover, LatticeNode, NO_WAY, blocks, water_level},
    rounds::Square,
    shaping::Shaping,
};
use crate::field::{Dice, Seed};

/// A reach shapes the land this many spacings beyond its banks.
pub const APRON: f64 = 1.25;
/// A drop of this many blocks may be one step with a pool under it, where less is always a run of rapids.
const LEAST_STEP: f64 = 2.5;
/// In blocks a second: a little slower than a player swims.
const FASTEST: f64 = 2.6;
/// A meander is this many small pushes, which together bend further than one could without folding.
const MEANDER_PUSHES: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub from: DVec2,
    /// Of length 1, or 0 for the pond at the bottom of a basin with no outlet.
    pub direction: DVec2,
    pub length: f64,
    /// The water's height at the start, before it is rounded down to whole blocks, and how far it drops.
    pub level: f64,
    pub drop: f64,
    /// The drop begins this far along, and is spread over the inverse of `sharpness`.
    pub brink: f64,
    pub sharpness: f64,
    pub half_width: f64,
    pub depth: f64,
    /// In blocks a second.
    pub speed: f64,
    /// The widest voxels that show it.
    pub shown_up_to: f64,
}

impl Reach {
    /// The corners of the box that holds its ends.
    pub fn bounds(&self) -> [DVec2; 2] {
        let to = self.from + self.direction * self.length;
        [self.from.min(to), self.from.max(to)]
    }

    /// The top of the water at some distance from the start.
    #[inline(always)]
    pub fn level_at(&self, along: f64) -> f64 {
        (self.level - self.drop * ((along - self.brink) * self.sharpness).clamp(0.0, 1.0)).floor()
    }
}

/// The nodes outside a tile that both ends of every reach that touches it lie within.
pub fn margin(shaping: &Shaping, tier: u8) -> usize {
    let spacing = shaping.spacing(tier);
    let widest_voxel = if tier == 0 { spacing } else { spacing / 2.0 };
    let touches_within = 2.0 * shaping.widest() + shaping.widest().max(widest_voxel).max(1.1) + APRON * spacing;
    (touches_within / (ROW * spacing)).ceil() as usize + 2
}

/// The reaches that start at some nodes, each given by its index in the square and its place on the lattice.
pub fn reaches(
    shaping: &Shaping,
    tier: u8,
    square: &Square,
    starts: &[Start],
    seeds: &[Seed],
    sources: impl Iterator<Item = (usize, I64Vec2)>,
) -> Vec<Reach> {
    let spacing = shaping.spacing(tier);
    let mut ends: Vec<(&LatticeNode, DVec2)> = Vec::new();
    let mut chances = Vec::new();
    for (index, at) in sources {
        let node = &starts[index].node;
        if !node.course.exists() || !shaping.is_wet(node.course.born) {
            continue;
        }
        let (next, next_at) = match node.course.way {
            NO_WAY => (node, at),
            way => (&starts[square.step(index, way.into())].node, at + I64Vec2::from(WAYS[usize::from(way)])),
        };
        // A river runs on through a lake, so that its inlet and its outlet meet the water however they are swung.
        if node.cover == Cover::Land || shaping.sea().is_none_or(|sea| water_level(node.level) > sea) {
            ends.extend([(node, at), (next, next_at)].map(|(node, at)| (node, place(at.as_dvec2(), spacing))));
            chances.push(seeds[index].with(1).dice());
        }
    }
    let places = meander(shaping, &ends);
    let reach = |(index, mut dice): (usize, Dice)| {
        let [node, next] = [ends[2 * index].0, ends[2 * index + 1].0];
        let places = &places[2 * index..];
        let course = node.course;
        let length = places[0].distance(places[1]);
        let drop = f64::from(blocks(node.level) - blocks(next.level));
        let is_step = drop > LEAST_STEP && (course.falls || dice.unit() < shaping.spec.falls);
        let is_pond = course.way == NO_WAY;
        let half_width = if is_pond { shaping.widest() } else { shaping.half_width(course.flow) };
        Reach {
            from: places[0],
            direction: (places[1] - places[0]).normalize_or_zero(),
            length,
            level: blocks(node.level).into(),
            drop,
            brink: if is_step { length * dice.between(0.25, 0.6) } else { 0.0 },
            sharpness: if is_step { 1e3 } else { 1.0 / length.max(1e-3) },
            half_width,
            depth: (0.3 + half_width.sqrt()) * shaping.spec.river_depth,
            speed: (0.7 + 5.0 * (drop / spacing).sqrt()).min(FASTEST),
            // A whole river has one tier of birth, so it shows or goes whole. The greatest go from their heads down.
            shown_up_to: if course.born == 0 {
                f64::from(course.flow) / 30.0
            } else {
                shaping.spacing(course.born) / 24.0
            },
        }
    };
    chances.into_iter().enumerate().map(reach).collect()
}

/// Swings nodes across the flood plains that they lie in.
fn meander(shaping: &Shaping, nodes: &[(&LatticeNode, DVec2)]) -> Vec<DVec2> {
    let mut places = [0, 1].map(|axis| nodes.iter().map(|node| node.1[axis]).collect::<Vec<_>>());
    for warp in shaping.meanders.iter().filter(|warp| warp.blocks > 0.0) {
        let full = 2.0 * warp.blocks * MEANDER_PUSHES as f64 / 3.0;
        for _ in 0..MEANDER_PUSHES {
            warp.push(&mut places, f64::MAX, |index| (f64::from(nodes[index].0.plain) / full - 0.1).clamp(0.0, 1.0));
        }
    }
    let swung = |(index, &(_, from)): (usize, &(&LatticeNode, DVec2))| {
        from + (DVec2::new(places[0][index], places[1][index]) - from).clamp_length_max(2.0 * shaping.widest())
    };
    nodes.iter().enumerate().map(swung).collect()
}
