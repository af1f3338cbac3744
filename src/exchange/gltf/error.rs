//! Why a model cannot become a `.glb` file.

use crate::voxel::Cancelled;

#[derive(Debug, thiserror::Error)]
pub enum GlbError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("glTF cannot hold a box more than {limit} voxels long; use a shorter one")]
    TooLong { limit: i64 },
    #[error("the mesh has more than {limit} faces; use a smaller box or a coarser level")]
    TooManyFaces { limit: usize },
    #[error("the box holds only water and plants, which a watertight mesh leaves out; choose one with solid blocks")]
    NothingSolid,
    #[error("a smooth surface is from 2 to {limit} voxels along x and z; use another box, or a coarser level")]
    SmoothSize { limit: i64 },
    #[error("no ground lies above the box's floor; choose a box that holds the surface, in a recipe that has `ground`")]
    NoSurface,
    #[error("cannot encode a texture: {0}")]
    Texture(#[from] std::io::Error),
}
