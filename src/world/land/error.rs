//! Why a change cannot be prepared, or a box cannot be copied.

use crate::{
    voxel::{Cancelled, Level, WORLD_REACH},
    world::edits::ReadError,
};

#[derive(Clone, Debug, thiserror::Error)]
pub enum EditError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(
        "that lies outside the world; at level {}, coordinates run from -{} to {}",
        .level.get(),
        reach(*.level),
        reach(*.level) - 1.0
    )]
    OutsideWorld { level: Level },
    #[error(
        "the box touches {chunks} chunks of 32×32×32 voxels and the limit is {limit}; use a smaller box or a coarser level"
    )]
    TooManyChunks { chunks: f64, limit: f64 },
    #[error("the box has {voxels} voxels and the limit is {limit}; use a smaller one")]
    TooManyVoxels { voxels: f64, limit: f64 },
    /// A change might be laid over edits that nobody has seen.
    #[error("this world cannot be changed, because some of its edits could not be read: {0}")]
    Unchangeable(ReadError),
    /// A copy would lack some edits.
    #[error(transparent)]
    Unreadable(ReadError),
    #[error("the box holds too much to take at once; take it in parts")]
    TooMuchToCopy,
    #[error("the signs and chests of one chunk of 32×32×32 voxels can hold 8 MiB in all; spread them out")]
    TooMuchData,
    #[error("the recipe has no tree or structure called `{0}`")]
    NothingToPlant(String),
    #[error("the box holds nothing but air")]
    NothingToCopy,
    #[error("nothing is finer than the voxels of this size, so they cannot be carved; grow first")]
    TooFineToCarve,
}

fn reach(level: Level) -> f64 {
    WORLD_REACH / level.voxel_size()
}
