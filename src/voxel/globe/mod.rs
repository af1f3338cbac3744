//! Globes: blocks that hold a land. A globe's name says which, so it is saved, copied and undone as any block is.

mod name;
mod window;

pub use name::{GlobeError, LandName, globe_keys};
pub use window::{GlobeWindow, ShownPart};

use super::{Block, BlockError, BlockSet};

/// One of a world's lands. All globes with one name are doors to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LandId(pub(super) &'static LandName);

impl LandId {
    /// The land that every world has, and in which players begin.
    pub const TOP: Self = Self(&LandName::Top);

    pub fn of(name: &LandName) -> Result<Self, BlockError> {
        let block = BlockSet::built_in().named(&name.to_string())?;
        Ok(block.globe().unwrap_or(Self::TOP))
    }

    /// The land of a globe's saved name.
    pub fn of_globe(name: &str) -> Option<Self> {
        Self::of(&LandName::parse(name)?.ok()?).ok()
    }

    pub fn name(self) -> &'static LandName {
        self.0
    }

    pub fn globe(self) -> Result<Block, BlockError> {
        BlockSet::built_in().kept(&self.0.to_string())
    }
}

impl Default for LandId {
    fn default() -> Self {
        Self::TOP
    }
}
