//! What a player can hold.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Block, BlockSet, Detail, Glow, Mix, MixPattern};

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Block(Block),
    /// A copy of a carved block, as it is placed by one who looks north.
    Carving(Arc<Detail>),
    /// An animal to set down: the name of its species, and a small figure of it.
    Animal(String, Arc<Detail>),
    /// A mix, and a sample of it.
    Mix(Mix, Arc<Detail>),
}

/// An item as files hold it. `Content::item` turns it back.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NamedItem {
    Block(String),
    /// The length and block of each run of its 16³ voxels.
    Carving(Vec<(u16, String)>),
    Animal(String),
    Mix(String, MixPattern),
}

impl From<&Item> for NamedItem {
    fn from(item: &Item) -> Self {
        match item {
            Item::Block(block) => Self::Block(block.name().into()),
            Item::Carving(model) => {
                Self::Carving(model.runs().into_iter().map(|(length, block)| (length, block.name().into())).collect())
            }
            Item::Animal(species, _) => Self::Animal(species.clone()),
            Item::Mix(mix, _) => Self::Mix(mix.to_string(), mix.pattern),
        }
    }
}

impl From<Mix> for Item {
    fn from(mix: Mix) -> Self {
        mix.single().map_or_else(|| Self::Mix(mix, mix.sample()), Self::Block)
    }
}

impl Item {
    /// What the tools build with.
    pub fn mix(&self) -> Mix {
        if let Self::Mix(mix, _) = self { *mix } else { self.block().into() }
    }

    /// The block, the carving's material, or the first block of the mix.
    pub fn block(&self) -> Block {
        match self {
            Self::Block(block) => *block,
            Self::Carving(model) | Self::Animal(_, model) => model.material,
            Self::Mix(mix, _) => mix.first(),
        }
    }

    /// Takes the blocks of another set that have its blocks' names.
    pub fn renew(&mut self, blocks: &BlockSet) {
        match self {
            Self::Block(block) => *block = blocks.counterpart(*block),
            Self::Carving(model) | Self::Animal(_, model) => *model = blocks.counterpart_of_carving(model),
            Self::Mix(mix, _) => *self = mix.map(|block| blocks.counterpart(block)).into(),
        }
    }

    /// The light that it gives.
    pub fn glow(&self) -> Option<Glow> {
        self.model().map_or_else(|| self.block().glow(), |model| model.glow())
    }

    /// What it looks like, unless it is a plain block or a mix that is not all solid.
    pub fn model(&self) -> Option<&Arc<Detail>> {
        match self {
            Self::Block(block) => Some(block.shaped()?.sample()),
            // A model has no room for plants or liquids.
            Self::Mix(mix, _) if mix.parts().any(|(block, _)| !block.is_solid()) => None,
            Self::Carving(model) | Self::Animal(_, model) | Self::Mix(_, model) => Some(model),
        }
    }
}
