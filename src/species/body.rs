//! A species' box model, and the small figure of it that a player holds.

use std::sync::Arc;

use glam::Vec3;
use serde::Deserialize;

use super::{MOST_BOXES, SpeciesFault};
use crate::voxel::{Block, DETAIL_EDGE, DETAIL_VOLUME, Detail, detail_index};

/// How a part moves about its pivot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Motion {
    #[default]
    Still,
    Head,
    Leg,
    Wing,
    Tail,
    /// It does not move, but glows on and off.
    Lamp,
}

/// A part as it is written: only the animal's right half is given.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PartSpec {
    moves: Motion,
    pivot: [f32; 3],
    swing: Option<f32>,
    phase: f32,
    boxes: Vec<([f32; 3], [f32; 3], String)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BodyBox {
    /// From the part's pivot.
    pub centre: Vec3,
    pub size: Vec3,
    /// sRGB, or nothing for the animal's coat.
    pub colour: Option<[u8; 3]>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub motion: Motion,
    pub pivot: Vec3,
    /// In radians.
    pub swing: f32,
    /// In strides.
    pub phase: f32,
    /// −1 for the mirror image on the left, else 1.
    pub side: f32,
    pub boxes: Vec<BodyBox>,
}

/// A whole model, in its own units. The feet are at the origin, y is up, and the nose points to −z.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rig {
    pub parts: Vec<Part>,
    pub coats: Vec<[u8; 3]>,
    pub low: Vec3,
    pub high: Vec3,
    /// The height of the highest leg's pivot.
    pub hip: f32,
}

impl Rig {
    pub(super) fn new(specs: &[PartSpec], coats: &[String]) -> Result<Self, SpeciesFault> {
        let colour = |text: &String| Block::parse_colour(text).ok_or_else(|| SpeciesFault::BadColour(text.clone()));
        let coats = coats.iter().map(colour).collect::<Result<_, _>>()?;
        let mut rig = Self { coats, low: Vec3::MAX, high: Vec3::MIN, ..Self::default() };
        let mirrored = |point: Vec3| point.with_x(-point.x);
        for spec in specs {
            let usual = if spec.moves == Motion::Head { 65.0 } else { 35.0 };
            let pivot = Vec3::from(spec.pivot);
            let swing = spec.swing.unwrap_or(usual);
            let numbers = spec.pivot.map(|along| ("pivot", along, 256.0));
            for (key, value, most) in numbers.into_iter().chain([("swing", swing, 180.0), ("phase", spec.phase, 1.0)]) {
                if !(-most..=most).contains(&f64::from(value)) {
                    return Err(SpeciesFault::OutOfRange { key, least: -most, most });
                }
            }
            let mut boxes = Vec::new();
            for (from, to, text) in &spec.boxes {
                let low = Vec3::from(*from);
                let high = Vec3::from(*to);
                if !(low.cmplt(high) & low.abs().max(high.abs()).cmple(Vec3::splat(256.0))).all() {
                    return Err(SpeciesFault::BadBox(format!("{from:?} to {to:?}")));
                }
                let colour = if text == "coat" && !rig.coats.is_empty() { None } else { Some(colour(text)?) };
                let own = BodyBox { centre: low.midpoint(high) - pivot, size: high - low, colour };
                boxes.push(own);
                boxes.extend((pivot.x == 0.0 && low.x >= 0.0).then(|| BodyBox { centre: mirrored(own.centre), ..own }));
                (rig.low, rig.high) = (rig.low.min(low).min(mirrored(high)), rig.high.max(high).max(mirrored(low)));
            }
            let part =
                Part { motion: spec.moves, pivot, swing: swing.to_radians(), phase: spec.phase, side: 1.0, boxes };
            if pivot.x != 0.0 {
                let boxes = part.boxes.iter().map(|&own| BodyBox { centre: mirrored(own.centre), ..own }).collect();
                rig.parts.push(Part { pivot: mirrored(pivot), side: -1.0, boxes, ..part });
            }
            rig.hip = rig.hip.max(if part.motion == Motion::Leg { pivot.y } else { 0.0 });
            rig.parts.push(part);
        }
        let count: usize = rig.parts.iter().map(|part| part.boxes.len()).sum();
        if (1..=MOST_BOXES).contains(&count) { Ok(rig) } else { Err(SpeciesFault::BoxCount) }
    }

    /// The animal in 16³ voxels, facing south, for its icon and for the hand.
    pub fn figure(&self) -> Arc<Detail> {
        let edge = DETAIL_EDGE as f32;
        let scale = edge / (self.high - self.low).max_element();
        let mut voxels = [Block::AIR; DETAIL_VOLUME];
        for (part, own) in self.parts.iter().flat_map(|part| part.boxes.iter().map(move |own| (part, own))) {
            let centre = (part.pivot + own.centre - self.low.midpoint(self.high)) * scale * Vec3::new(1.0, 1.0, -1.0);
            let [low, high] = [-0.5, 0.5].map(|half| (centre + own.size * scale * half + edge / 2.0).round());
            let low = low.clamp(Vec3::ZERO, Vec3::splat(edge - 1.0)).as_usizevec3();
            let high = high.min(Vec3::splat(edge)).as_usizevec3().max(low + 1);
            let colour = own.colour.or(self.coats.first().copied()).unwrap_or_default();
            let block = Block::coloured(colour).unwrap_or(Block::built_in("clay"));
            for (y, z) in (low.y..high.y).flat_map(|y| (low.z..high.z).map(move |z| (y, z))) {
                for x in low.x..high.x {
                    voxels[detail_index([x, y, z])] = block;
                }
            }
        }
        Detail::new(&voxels)
    }
}
