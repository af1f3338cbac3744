//! Blocks that are not cubes: the shapes of `assets/shapes.ron`, in any solid material.

mod names;
mod shaped;
#[cfg(test)]
mod tests;

use std::{collections::BTreeMap, sync::LazyLock};

pub use names::{BlockName, ShapeError};
use serde::Deserialize;
pub use shaped::{Shaped, facing_name};

/// One entry of `assets/shapes.ron`, whose head explains the keys.
#[derive(Debug, Default, Deserialize)]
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
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ShapePart {
    when: String,
    block: String,
    per_join: bool,
    boxes: Vec<[u8; 6]>,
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
    /// In the order of their file.
    pub fn all() -> &'static [Self] {
        static SHAPES: LazyLock<Vec<BlockShape>> = LazyLock::new(|| {
            ron::from_str(include_str!("../../../../assets/shapes.ron")).expect("shapes.ron is valid")
        });
        &SHAPES
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().iter().find(|shape| shape.name == name)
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
