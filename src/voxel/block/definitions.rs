//! The entries of a `blocks.ron` and a `shapes.ron`.

use std::sync::LazyLock;

use super::{kind::BlockType, shapes::BlockShape};

/// The blocks and shapes of a pack, under the names that they are to have.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Definitions {
    pub blocks: Vec<BlockType>,
    pub shapes: Vec<BlockShape>,
}

impl Definitions {
    /// Whether no pack may give a shape this name. A pack's own chair or table takes the place of ours.
    pub fn reserves_shape(&self, name: &str) -> bool {
        self.shapes.iter().any(|shape| shape.name == name && !shape.furniture)
    }

    /// The definitions in `assets`, which every pack can count on.
    pub fn built_in() -> &'static Self {
        static BUILT_IN: LazyLock<Definitions> = LazyLock::new(|| Definitions {
            blocks: ron::from_str(include_str!("../../../assets/blocks.ron")).expect("blocks.ron is valid"),
            shapes: (ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME))
                .from_str(include_str!("../../../assets/shapes.ron"))
                .expect("shapes.ron is valid"),
        });
        &BUILT_IN
    }
}
