//! Rivers and lakes for maps of whole continents.

use super::Generator;
use crate::voxel::{ChunkKey, EDGE, Level};

impl Generator {
    /// Whether [`Self::great_waters`] has any at a level.
    pub(crate) fn has_great_waters(&self, level: Level) -> bool {
        self.compiled.drainage.as_ref().is_some_and(|drainage| drainage.has_overview(level.voxel_size()))
    }

    /// The surface of the rivers and lakes that the voxels under `key` are too wide to hold, x fastest, and −∞ between
    /// them. It takes far longer than the voxels do, since it drains all the land under them.
    pub(crate) fn great_waters(&self, key: ChunkKey) -> Option<Vec<f64>> {
        let drainage = self.compiled.drainage.as_ref().filter(|_| self.has_great_waters(key.level))?;
        let corner = key.origin().0;
        Some(drainage.overview([corner.x, corner.z].into(), EDGE, key.level.voxel_size(), &self.compiled.guide()))
    }
}
