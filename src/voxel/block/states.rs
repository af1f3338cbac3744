//! What follows from a block's shape and states: its material, and the block that it turns into.

use super::{Block, BlockShape, Definitions, detail::DETAIL_VOLUME, shapes::facing_name};
use crate::voxel::{LandId, Side, Turn, Usage};

/// The values of the state `axis`. The first is the default.
const AXES: [&str; 3] = ["y", "x", "z"];

impl Block {
    /// What a shaped block is made of. Any other block is its own material.
    pub(crate) fn material(self) -> Self {
        self.shaped().map_or(self, |shaped| shaped.material)
    }

    /// The block in a shape, in its default state, if it is a solid cube and the shape takes a material.
    pub(crate) fn in_shape(self, shape: &'static BlockShape) -> Option<Self> {
        let material = self.unplaced().material();
        let is_possible = self.is_solid() && !material.is_placeholder() && shape.takes_material();
        is_possible.then(|| material.shaped_as(shape, shape.default_values()).ok())?
    }

    /// The block with every state at its default, as it is before it is placed.
    pub(crate) fn unplaced(self) -> Self {
        match self.shaped() {
            Some(shaped) if shaped.land.is_some() => self,
            Some(shaped) => shaped.material.shaped_as(shaped.shape, shaped.shape.default_values()).unwrap_or(self),
            None => self.with("axis", "y"),
        }
    }

    pub(crate) fn state(self, state: &str) -> Option<&'static str> {
        match self.shaped() {
            Some(shaped) => shaped.state(state),
            None if state == "axis" && self.kind().lies => {
                Some(self.name().split_once("[axis=").map_or("y", |(_, rest)| rest.trim_end_matches(']')))
            }
            None => None,
        }
    }

    /// Each of its states, with the values that it can have.
    pub(crate) fn states(self) -> Vec<(&'static str, Vec<&'static str>)> {
        match self.shaped() {
            Some(shaped) => shaped.shape.states().collect(),
            None => self.state("axis").map(|_| ("axis", AXES.to_vec())).into_iter().collect(),
        }
    }

    /// The block with one state changed, or itself if it has no such state or value.
    pub(crate) fn with(self, state: &str, value: &str) -> Self {
        match self.shaped() {
            _ if self.state(state).is_none_or(|present| present == value) => None,
            Some(shaped) => {
                shaped.values_with(state, value).and_then(|values| shaped.material.shaped_as(shaped.shape, values).ok())
            }
            None => self.along_axis(value),
        }
        .unwrap_or(self)
    }

    /// A log and its two lying variants have ids in a row, in the order of [`AXES`].
    fn along_axis(self, axis: &str) -> Option<Self> {
        let place = |axis: &str| AXES.iter().position(|&known| known == axis).map(|place| place as u16);
        Some(Self(self.0 - place(self.state("axis")?)? + place(axis)?))
    }

    /// Whether it is a shape that has water of its own around it.
    pub(crate) fn is_waterlogged(self) -> bool {
        self.state("waterlogged") == Some("true")
    }

    /// What fills the space that its shape leaves, and all of its place once it is broken.
    pub(crate) fn surrounding(self) -> Self {
        if self.is_waterlogged() { Self::built_in("water") } else { Self::AIR }
    }

    /// The block without such water, if it is one of the built-in shapes.
    pub(crate) fn drained(self) -> Self {
        let is_built_in = |shape: &BlockShape| Definitions::built_in().reserves_shape(&shape.name);
        if self.shaped().is_some_and(|it| is_built_in(it.shape)) { self.with("waterlogged", "false") } else { self }
    }

    /// The land that it holds, if it is a globe.
    pub(crate) fn globe(self) -> Option<LandId> {
        self.shaped()?.land.as_ref().map(LandId)
    }

    pub(crate) fn usage(self) -> Option<Usage> {
        self.shaped()?.shape.usage
    }

    pub(crate) fn facing(self, side: Side) -> Self {
        self.with("facing", facing_name(side))
    }

    /// The block that it is in a building that has been turned or mirrored.
    pub(crate) fn turned(self, turn: Turn) -> Self {
        let swapped = |block: Self, state, [one, other]: [&str; 2]| match block.state(state) {
            Some(value) if value == one => block.with(state, other),
            Some(value) if value == other => block.with(state, one),
            _ => block,
        };
        let facing = self.shaped().and_then(|shaped| shaped.facing);
        let block = facing.map_or(self, |facing| self.facing(turn.side(facing)));
        let block = if turn.swaps_axes() { swapped(block, "axis", ["x", "z"]) } else { block };
        if turn.is_mirrored() { swapped(block, "hinge", ["left", "right"]) } else { block }
    }

    /// The cube that stands for it where no model can be shown: its material if it fills a quarter of its place, or air.
    pub(crate) fn simplified(self) -> Self {
        match self.shaped() {
            Some(shaped) if shaped.land.is_some() => shaped.material,
            Some(shaped) if usize::from(shaped.sample().filled) * 4 < DETAIL_VOLUME => Self::AIR,
            _ => self.material(),
        }
    }

    /// Whether a torch or a ladder can be fixed to it.
    pub(crate) fn can_hold(self) -> bool {
        self.is_solid() && self.shaped().is_none_or(|shaped| !shaped.shape.attached)
    }

    /// Whether it falls when what held it is removed. Sand in a shape does not.
    pub(crate) fn falls(self) -> bool {
        self.kind().falls && self.shaped().is_none()
    }
}
