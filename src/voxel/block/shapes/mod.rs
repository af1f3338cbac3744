//! Blocks that are not cubes: the shapes of `assets/shapes.ron`, in any solid material.

mod globe;
mod names;
mod shaped;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use names::{BlockName, ShapeError};
use serde::Deserialize;
pub use shaped::{Shaped, facing_name};

use super::{Block, detail::DetailBox};

/// One entry of `assets/shapes.ron`, whose head explains the keys.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BlockShape {
    pub name: String,
    material: String,
    states: BTreeMap<String, Vec<String>>,
    flipped: String,
    mirrored: String,
    parts: Vec<ShapePart>,
    joins: Vec<String>,
    corners: bool,
    pub faces: Faces,
    pub attached: bool,
    pub tall: bool,
    pub climbable: bool,
    pub passable: bool,
    pub furniture: bool,
    pub usage: Option<Usage>,
}

/// What a click on a shape does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Usage {
    Sit,
    Sleep,
    Store,
    Write,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ShapePart {
    when: String,
    /// The name of a block or a colour. If it is empty, the part is of the shape's material.
    block: String,
    #[serde(skip)]
    listed: Option<Block>,
    per_join: bool,
    boxes: Vec<[u8; 6]>,
}

impl ShapePart {
    fn boxes(&self) -> impl Iterator<Item = DetailBox> {
        self.boxes.iter().map(|&[a, b, c, x, y, z]| DetailBox { min: [a, b, c], max: [x, y, z] })
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ShapeFault {
    #[error("it can have up to 4 states of 1 to 16 values, each a word of up to 16 small letters, digits or _")]
    States,
    #[error("it needs from 1 to 1,024 boxes in its `parts`")]
    BoxCount,
    #[error("the box {0:?} must go from a lower corner to a higher one, between 0 and 16")]
    Box([u8; 6]),
    #[error("`{0}` is none of its states and values; write it like open=true, with no spaces")]
    Condition(String),
}

/// Which way a shape faces when it is placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Faces {
    /// The way that the player looks.
    #[default]
    Look,
    /// Away from the face that was clicked.
    Outwards,
}

impl BlockShape {
    /// A copy in which each part that names a listed block holds that block, so that building it needs no names.
    pub(super) fn with_blocks_of_parts(&self, listed: impl Fn(&str) -> Option<Block>) -> Self {
        let mut shape = self.clone();
        shape.parts.iter_mut().for_each(|part| part.listed = listed(&part.block));
        shape
    }

    /// For each of its states, the index of the default value.
    pub(super) fn default_values(&self) -> Vec<u8> {
        vec![0; self.states.len()]
    }

    /// Every key that names a block.
    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let of_parts = self.parts.iter_mut().map(|part| &mut part.block);
        [&mut self.material].into_iter().chain(of_parts).filter(|name| !name.is_empty())
    }

    /// Finds the first thing that is wrong with its boxes and states.
    pub fn check(&self) -> Result<(), ShapeFault> {
        let is_word = |word: &String| {
            !word.is_empty()
                && word.len() <= 16
                && word.bytes().all(|it| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'_'))
        };
        let is_sound = |(state, values): (&String, &Vec<String>)| {
            is_word(state) && (1..=16).contains(&values.len()) && values.iter().all(is_word)
        };
        if self.states.len() > 4 || !self.states.iter().all(is_sound) {
            return Err(ShapeFault::States);
        }
        let mut boxes = self.parts.iter().flat_map(|part| &part.boxes);
        if !(1..=1024).contains(&boxes.clone().count()) {
            return Err(ShapeFault::BoxCount);
        }
        if let Some(&corners) = boxes.find(|it| (0..3).any(|axis| it[axis] >= it[axis + 3] || it[axis + 3] > 16)) {
            return Err(ShapeFault::Box(corners));
        }
        let lists = self.parts.iter().map(|part| &part.when).chain([&self.flipped, &self.mirrored]);
        let can_hold = |condition: &&str| {
            condition.split_once('=').is_some_and(|(state, value)| match state.trim_end_matches('!') {
                "corner" if self.corners => shaped::CORNERS.contains(&value),
                state => self.states.get(state).is_some_and(|values| values.iter().any(|known| known == value)),
            })
        };
        let mut conditions = lists.filter(|list| !list.is_empty()).flat_map(|list| list.split(','));
        conditions.find(|it| !can_hold(it)).map_or(Ok(()), |it| Err(ShapeFault::Condition(it.into())))
    }

    /// Whether any solid block can take this shape. The others, like the torch, are blocks of their own.
    pub fn takes_material(&self) -> bool {
        self.material.is_empty()
    }

    pub fn states(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        self.states.iter().map(|(state, values)| (state.as_str(), values.iter().map(String::as_str).collect()))
    }

    /// Whether it makes corners with its like, as stairs do.
    pub fn makes_corners(&self) -> bool {
        self.corners
    }
}
