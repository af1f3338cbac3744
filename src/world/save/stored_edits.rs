//! The edits of a saved world, read as they are needed.

use std::{path::PathBuf, sync::Arc};

use parking_lot::RwLock;

use super::{
    database::{Database, Kind, Owner},
    error::{Damage, StoreError, WorldAction},
    format_1::OldWorld,
};
use crate::{
    pack::Content,
    voxel::{BlockSet, ChunkKey},
    world::edits::{EditChunk, EditSource, ReadError},
};

/// A world's records, in whichever format it has.
pub enum Records {
    Format1(Arc<OldWorld>),
    Current(Database),
}

impl Records {
    /// One that every world has. It has no bytes if there is nothing to hold.
    pub fn get(&self, kind: Kind) -> Result<Vec<u8>, StoreError> {
        match self {
            Self::Format1(old) => old.record(kind),
            Self::Current(database) => database.required(kind),
        }
    }

    fn chunk(&self, owner: Owner, key: ChunkKey, blocks: &BlockSet) -> Result<Arc<EditChunk>, StoreError> {
        match self {
            Self::Format1(old) => old.chunk(key, blocks),
            Self::Current(database) => {
                Ok(database.chunk(owner, key, blocks)?.ok_or(StoreError::Damaged(Damage::MissingChunk))?.edits)
            }
        }
    }
}

/// The edits of one land. Its clones share the records, which change when the world is made, migrated, moved or closed.
#[derive(Clone)]
pub struct StoredEdits(pub Arc<RwLock<Source>>, pub Owner);

pub struct Source {
    pub folder: PathBuf,
    pub records: Option<Records>,
    /// What the saved names of blocks are looked up in.
    pub blocks: Arc<BlockSet>,
}

impl StoredEdits {
    pub fn new(folder: PathBuf, records: Option<Records>, content: &Content) -> Self {
        Self(Arc::new(RwLock::new(Source { folder, records, blocks: content.blocks().clone() })), Owner::TOP)
    }

    pub fn of(&self, owner: Owner) -> Self {
        Self(self.0.clone(), owner)
    }

    pub fn folder(&self) -> PathBuf {
        self.0.read().folder.clone()
    }

    pub fn set_blocks(&self, blocks: Arc<BlockSet>) {
        let mut source = self.0.write();
        source.blocks = blocks;
        if let Some(Records::Current(database)) = &source.records {
            database.forget_runs();
        }
    }

    /// Call it after each save.
    pub fn refresh(&self) {
        if let Some(Records::Current(database)) = &self.0.read().records {
            database.forget_runs();
        }
    }
}

impl EditSource for StoredEdits {
    fn load(&self, key: ChunkKey) -> Result<Arc<EditChunk>, ReadError> {
        let source = self.0.read();
        let chunk = source
            .records
            .as_ref()
            .ok_or(StoreError::Closed)
            .and_then(|records| records.chunk(self.1, key, &source.blocks));
        chunk.map_err(|error| ReadError::new(error.during(WorldAction::Read, &source.folder)))
    }
}
