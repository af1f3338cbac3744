//! Why a file cannot be imported.

use crate::{
    model::ModelTooScattered,
    text::FileReadError,
    voxel::{BlockError, Cancelled},
};

/// What is wrong with a file, wherever it came from.
#[derive(Debug, thiserror::Error)]
pub enum VoxError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Unreadable(#[from] FileReadError),
    #[error("it is not a MagicaVoxel file; choose a .vox file that MagicaVoxel opens")]
    Foreign,
    #[error("it is cut short; copy or save it again")]
    CutShort,
    #[error("it is of version {0}; save it as version 150 or 200")]
    Version(u32),
    #[error("its {} chunk at byte {offset} is damaged; save it again from the program that made it", name.escape_ascii())]
    DamagedChunk { name: [u8; 4], offset: usize },
    #[error("node {0} of its scene has a damaged place or rotation; save it again")]
    DamagedPose(u32),
    #[error("its scene lacks node {0}; save it again")]
    MissingNode(u32),
    #[error("its scene lacks model {0}; save it again")]
    MissingModel(u32),
    #[error("its scene contains itself, or has more than {limit} nodes; export a part")]
    TooManyNodes { limit: usize },
    #[error("its scene repeats models, or unpacks them, to more than the limit of {limit} voxels; hide some")]
    TooManyVoxels { limit: usize },
    #[error("its model at byte {offset} is more than {limit} voxels long; split it")]
    ModelTooLong { offset: usize, limit: u32 },
    #[error("{0}; export a part")]
    TooSpread(ModelTooScattered),
    #[error(transparent)]
    Colour(#[from] BlockError),
    #[error("it is empty: it has no voxels at all")]
    Empty,
    #[error("it has no voxels that show; check that its layers and objects are not hidden")]
    AllHidden,
    #[error("it has no voxels in the first frame of its scene, which is all that is imported; move them there")]
    EmptyFirstFrame,
}
