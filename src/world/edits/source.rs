//! Where the edits of a saved world come from.

use std::{error::Error, sync::Arc};

use super::EditChunk;
use crate::voxel::ChunkKey;

/// Gives saved edits, a chunk at a time.
pub trait EditSource: Send + Sync {
    /// Reads a chunk. It is asked only for a root, or for a chunk whose parent says that it exists.
    fn load(&self, key: ChunkKey) -> Result<Arc<EditChunk>, ReadError>;
}

/// Why an [`EditSource`] could not give a chunk: the source's own error, shared by all who miss that chunk.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct ReadError(Arc<dyn Error + Send + Sync>);

impl ReadError {
    pub fn new(cause: impl Error + Send + Sync + 'static) -> Self {
        Self(Arc::new(cause))
    }
}
