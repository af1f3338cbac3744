//! Reading all that a world needs to be opened.

use std::{path::Path, sync::Arc};

use super::{
    SavedPlayer,
    chunk_record::{BlockNames, decode_roots},
    database::{Database, Kind},
    error::{Damage, SaveError, StoreError, WorldAction},
    files::{WorldFiles, read_files},
    flow_record::decode_flow,
    format_1::{self, OldWorld},
    head::Head,
    layout::{DATABASE_FILE, FORMAT_1_FILE, is_there},
    lock::Access,
    stored_edits::Records,
};
use crate::{
    pack::{Content, Pack},
    voxel::ChunkKey,
    world::edits::AwakeVoxels,
};

/// What to do if a pack of the command line would take the place of a world's own, and lacks a block that is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PackLoss {
    Refuse,
    Allow,
}

pub struct OpenedWorld {
    pub records: Records,
    pub head: Head,
    pub files: WorldFiles,
    pub roots: Vec<ChunkKey>,
    pub player: Option<SavedPlayer>,
}

/// Opens the database that a world has. For [`Access::Write`], its lock must be held.
pub fn open_records(folder: &Path, access: Access) -> Result<(Records, Head), StoreError> {
    let path = folder.join(DATABASE_FILE);
    if !is_there(&path) && is_there(&folder.join(FORMAT_1_FILE)) {
        let old = OldWorld::open(folder, access)?;
        let head = Head { seed: old.seed()?, ..Head::default() };
        return Ok((Records::Format1(Arc::new(old)), head));
    } else if !is_there(&path) {
        return Err(StoreError::Damaged(Damage::MissingDatabase));
    }
    let database = if access == Access::Write { Database::live(&path) } else { Database::snapshot(&path) }?;
    let head = Head::read(&database)?;
    Ok((Records::Current(database), head))
}

/// Reads every record, and gives the names of the blocks that are built.
pub fn verify(records: &Records, folder: &Path) -> Result<BlockNames, StoreError> {
    decode_roots(&records.get(Kind::Roots)?)?;
    SavedPlayer::decode(&records.get(Kind::Player)?)?;
    decode_flow(&records.get(Kind::Flow)?)?;
    records.get(Kind::Thumbnail)?;
    match records {
        Records::Format1(old) => old.verify(),
        Records::Current(database) => {
            let names = database.verify()?;
            database.prepare_to_write(&folder.join(DATABASE_FILE)).map(|()| names)
        }
    }
}

impl OpenedWorld {
    /// The `extra` packs join its own.
    pub fn read(folder: &Path, records: Records, head: Head, extra: &[Arc<Pack>]) -> Result<Self, SaveError> {
        let explain = |error: StoreError| error.during(WorldAction::Open, folder);
        let roots = records.get(Kind::Roots).and_then(|bytes| decode_roots(&bytes)).map_err(explain)?;
        let player = records.get(Kind::Player).and_then(|bytes| SavedPlayer::decode(&bytes)).map_err(explain)?;
        let files = match &records {
            Records::Format1(_) => format_1::read_files(folder, extra)?,
            Records::Current(database) => read_files(folder, database, &head, extra)?,
        };
        Ok(Self { records, head, files, roots, player })
    }

    pub fn awake(&self) -> Result<AwakeVoxels, StoreError> {
        decode_flow(&self.records.get(Kind::Flow)?)
    }

    /// Refuses extra packs that have taken the place of the world's own, if they leave any of these blocks undefined.
    pub fn check_replaced_packs(&self, folder: &Path, built: &BlockNames) -> Result<(), SaveError> {
        let WorldFiles { packs: own, content, .. } = &self.files;
        let is_replaced = |own: &&Arc<Pack>| content.pack(&own.name).is_some_and(|new| !new.is_same(own));
        let Some(replaced) = own.iter().find(is_replaced) else { return Ok(()) };
        let Ok(before) = Content::new(own.clone()) else { return Ok(()) };
        let is_lost = |name: &&String| before.blocks().is_defined(name) && !content.blocks().is_defined(name);
        let Some(block) = built.iter().filter(is_lost).min() else { return Ok(()) };
        let owner = own.iter().filter(is_replaced).find(|pack| block.starts_with(&format!("{}:", pack.name)));
        let pack = owner.unwrap_or(replaced).name.clone();
        Err(SaveError::PackLacksBlock { folder: folder.into(), pack, block: block.clone() })
    }
}
