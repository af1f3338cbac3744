//! One shape in one material and state, and its model among any neighbours.

use std::sync::{Arc, OnceLock};

use glam::I64Vec3;

use super::{BlockShape, ShapePart, Usage, globe};
use crate::voxel::{Block, DETAIL_EDGE, DETAIL_VOLUME, Detail, DetailBox, Side, Turn, detail_index, globe::LandName};

/// The values of the state `corner`, which follows from the neighbours.
pub const CORNERS: [&str; 5] = ["none", "outer_left", "outer_right", "inner_left", "inner_right"];

/// The value of the state `facing` for a side.
pub fn facing_name(side: Side) -> &'static str {
    ["east", "west", "up", "down", "south", "north"][side as usize]
}

pub struct Shaped {
    pub shape: &'static BlockShape,
    pub material: Block,
    values: Vec<u8>,
    pub facing: Option<Side>,
    is_flipped: bool,
    /// What it holds, if it is a globe.
    pub(in crate::voxel) land: Option<LandName>,
    /// By its corner, or by a bit for each of [`Side::LEVEL`] that it joins.
    models: [OnceLock<Arc<Detail>>; 16],
}

impl Shaped {
    pub(in crate::voxel) fn new(shape: &'static BlockShape, material: Block, values: Vec<u8>) -> Self {
        let mut shaped =
            Self { shape, material, values, facing: None, is_flipped: false, land: None, models: Default::default() };
        shaped.facing = Side::ALL.into_iter().find(|&side| shaped.state("facing") == Some(facing_name(side)));
        shaped.is_flipped = !shape.flipped.is_empty() && shaped.holds(&shape.flipped, 0);
        shaped
    }

    pub(in crate::voxel) fn globe(land: LandName) -> Self {
        Self { land: Some(land), ..Self::new(&globe::GLOBE, Block::globe_glass(), Vec::new()) }
    }

    pub fn state(&self, state: &str) -> Option<&'static str> {
        let ((_, all), &value) = self.shape.states.iter().zip(&self.values).find(|((name, _), _)| *name == state)?;
        Some(&all[usize::from(value)])
    }

    /// The values of its states with one changed, if it has that state and value.
    pub(in crate::voxel) fn values_with(&self, state: &str, value: &str) -> Option<Vec<u8>> {
        let (place, (_, all)) = self.shape.states.iter().enumerate().find(|(_, (name, _))| *name == state)?;
        let mut values = self.values.clone();
        values[place] = all.iter().position(|known| known == value)? as u8;
        Some(values)
    }

    /// Two slabs are the block that they are made of.
    pub(in crate::voxel) fn is_double_slab(&self) -> bool {
        self.shape.name == "slab" && self.state("type") == Some("double")
    }

    /// Where the block is that it falls off without.
    pub fn support(&self) -> Option<Side> {
        let hangs = self.state("hanging") == Some("true");
        self.shape.attached.then(|| self.facing.map_or(if hangs { Side::Up } else { Side::Down }, Side::opposite))
    }

    /// Where the other half of a door or a bed is, and the state and value that make that half.
    pub fn other_half(&self) -> Option<(Side, [&'static str; 2])> {
        match (self.state("half"), self.state("part").filter(|_| self.shape.usage == Some(Usage::Sleep))) {
            (Some("lower"), _) => Some((Side::Up, ["half", "upper"])),
            (Some("upper"), _) => Some((Side::Down, ["half", "lower"])),
            (_, Some("foot")) => Some((self.facing?, ["part", "head"])),
            (_, Some("head")) => Some((self.facing?.opposite(), ["part", "foot"])),
            _ => None,
        }
    }

    /// The first of its boxes, as it is written for north: a sign's board, a chair's seat or a bed's mattress.
    pub fn main_box(&self) -> DetailBox {
        let parts = self.shape.parts.iter().filter(|part| self.holds(&part.when, 0));
        parts.flat_map(ShapePart::boxes).next().unwrap_or(DetailBox::WHOLE)
    }

    /// Its model with nothing beside it.
    pub fn alone(&self) -> &Arc<Detail> {
        self.variant(0)
    }

    /// Its model as it is shown in the hand and in lists: a fence or a pane is part of a row.
    pub fn sample(&self) -> &Arc<Detail> {
        self.variant(if self.shape.joins.is_empty() && self.land.is_none() { 0 } else { 0b11 })
    }

    /// Its model, given the blocks on its four level sides.
    #[inline]
    pub fn model(&self, beside: impl Fn(Side) -> Block) -> &Arc<Detail> {
        self.variant(match self.facing {
            Some(facing) if self.shape.corners => self.corner(facing, beside),
            _ if self.shape.joins.is_empty() => 0,
            _ => (0..4).map(|way| usize::from(self.joins(Side::LEVEL[way], beside(Side::LEVEL[way]))) << way).sum(),
        })
    }

    fn joins(&self, side: Side, neighbour: Block) -> bool {
        match neighbour.shaped() {
            // A gate is joined at its posts.
            Some(other) => {
                self.shape.joins.contains(&other.shape.name) && other.facing.is_none_or(|it| it.axis() != side.axis())
            }
            None => neighbour.is_solid() && neighbour.draw() != crate::voxel::Draw::CutOut,
        }
    }

    /// Its place in [`CORNERS`]. Stairs that run across its top end cut it back, and those across its foot fill it out,
    /// unless that would break a straight row.
    fn corner(&self, facing: Side, beside: impl Fn(Side) -> Block) -> usize {
        let like = |side: Side| {
            let other = beside(side).shaped()?;
            other.facing.filter(|_| std::ptr::eq(other.shape, self.shape) && other.is_flipped == self.is_flipped)
        };
        let across = |side: Side| like(side).filter(|theirs| theirs.axis() != facing.axis());
        let to_the_right = |theirs: Side| usize::from(Turn::new(1, false).side(facing) == theirs);
        let outer = across(facing).filter(|theirs| like(theirs.opposite()) != Some(facing));
        let inner = || across(facing.opposite()).filter(|&theirs| like(theirs) != Some(facing));
        outer.map(|theirs| 1 + to_the_right(theirs)).or_else(|| Some(3 + to_the_right(inner()?))).unwrap_or(0)
    }

    /// Whether all of a list like `open=true,facing!=up` is so.
    fn holds(&self, conditions: &str, variant: usize) -> bool {
        conditions.split(',').filter_map(|condition| condition.split_once('=')).all(|(state, value)| {
            let wanted = !state.ends_with('!');
            let state = state.trim_end_matches('!');
            let present = if state == "corner" { CORNERS.get(variant).copied() } else { self.state(state) };
            (present == Some(value)) == wanted
        })
    }

    #[inline]
    fn variant(&self, variant: usize) -> &Arc<Detail> {
        self.models[variant].get_or_init(|| self.build(variant))
    }

    fn build(&self, variant: usize) -> Arc<Detail> {
        if let Some(land) = &self.land {
            return if variant == 0 { globe::case() } else { globe::toy(land) };
        }
        let is_mirrored = !self.shape.mirrored.is_empty() && self.holds(&self.shape.mirrored, variant);
        let own = Turn::new(self.facing.map_or(0, |facing| Turn::towards(facing).quarters()), is_mirrored);
        let joined = (0..4).filter(|way| variant >> way & 1 == 1).map(|way| Turn::towards(Side::LEVEL[way]));
        let mut voxels = [Block::AIR; DETAIL_VOLUME];
        for part in self.shape.parts.iter().filter(|part| self.holds(&part.when, variant)) {
            let colour = || Block::coloured(Block::parse_colour(&part.block)?).ok();
            let block = part.listed.or_else(colour).unwrap_or(self.material);
            let turns = if part.per_join { joined.clone().collect() } else { vec![own] };
            for [x, y, z] in part.boxes().flat_map(DetailBox::places) {
                let y = if self.is_flipped { DETAIL_EDGE - 1 - y } else { y };
                for turn in &turns {
                    let at = turn.place(I64Vec3::new(x as i64, y as i64, z as i64), I64Vec3::splat(DETAIL_EDGE as i64));
                    voxels[detail_index(at.as_usizevec3().to_array())] = block;
                }
            }
        }
        Detail::new(&voxels)
    }
}
