//! What a block sounds like.

use crate::voxel::{Block, Group};

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum Material {
    Grass,
    Soil,
    Sand,
    Gravel,
    Snow,
    Stone,
    Wood,
    Leaves,
    Metal,
    Glass,
    Cloth,
    Water,
}

impl Material {
    /// A shape sounds like what it is made of.
    pub fn of(block: Block) -> Self {
        let kind = block.material().kind();
        match (kind.name.as_str(), kind.group) {
            ("snow", _) => Self::Snow,
            ("gravel", _) => Self::Gravel,
            ("ice" | "glacier_ice" | "crystal" | "amethyst", _) => Self::Glass,
            ("thatch", _) | (_, Group::Plant) => Self::Leaves,
            (_, Group::Ground) if kind.tinted => Self::Grass,
            (_, Group::Ground) if kind.falls => Self::Sand,
            (_, Group::Ground) => Self::Soil,
            (_, Group::Tree) if !block.material().is_opaque() => Self::Leaves,
            (_, Group::Tree | Group::Wood) => Self::Wood,
            (_, Group::Metal) => Self::Metal,
            (_, Group::Glass | Group::Light) => Self::Glass,
            (_, Group::Cloth) => Self::Cloth,
            (_, Group::Liquid) => Self::Water,
            (_, Group::Rock | Group::Ore | Group::Masonry | Group::Other) => Self::Stone,
        }
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
