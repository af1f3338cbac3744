//! A world's database: a few named records, and a record for each chunk of edits.

use std::{path::Path, sync::Arc};

use parking_lot::{Mutex, RwLock};
use rayon::prelude::*;
use redb::{Database, ReadTransaction, ReadableDatabase, ReadableTable, StorageBackend, TableDefinition};
use rustc_hash::FxHashMap;

use super::{
    FORMAT,
    disk::{Access, Direct, LockedFile, Shadowed},
    error::{Damage, StoreError, guarded},
    record::{decode_chunk, encode_chunk, pack_key, seal, unpack_key, unseal},
};
use crate::{
    voxel::{Block, ChunkKey, Level},
    world::edits::{EditChunk, EditSlot, identity},
};

pub const WORLD: TableDefinition<&str, &[u8]> = TableDefinition::new("world");
pub const EDITS: TableDefinition<u128, &[u8]> = TableDefinition::new("edits");

/// Decoded chunks are kept by the edits, so this is only for the inner pages and for a save in progress.
const CACHE_BYTES: usize = 16 << 20;
/// Fewer chunks than this are encoded without the thread pool, which may be busy with a long job.
const CHUNKS_FOR_THE_POOL: usize = 256;

/// A record of the `world` table. Those that a later version adds are left alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RecordName {
    Format,
    Seed,
    Roots,
    Player,
    Thumbnail,
    /// It is there only while something moves: writing no bytes removes it.
    Flow,
}

impl RecordName {
    fn key(self) -> &'static str {
        ["format", "seed", "roots", "player", "thumbnail", "flow"][self as usize]
    }
}

pub struct Store {
    /// Nothing once it is closed.
    connection: RwLock<Option<Connection>>,
    /// Held throughout a commit, and the recovery from a failed one.
    health: Mutex<Health>,
}

enum Health {
    Unknown,
    Sound,
    Damaged(Damage),
}

struct Connection {
    file: Arc<LockedFile>,
    /// Nothing if it could not be reopened.
    database: Option<Database>,
    /// Whether the database's writes reach the file.
    is_direct: bool,
}

impl Connection {
    fn reopen(&mut self, direct: bool) -> Result<(), StoreError> {
        self.close();
        let file = self.file.clone();
        self.database = Some(if direct { open(Direct(file), false) } else { open(Shadowed::new(file)?, false) }?);
        self.is_direct = direct;
        Ok(())
    }

    /// Closing only tidies the file: every commit is complete without it.
    fn close(&mut self) {
        let (database, is_direct) = (self.database.take(), std::mem::take(&mut self.is_direct));
        _ = guarded(move || match database {
            Some(database) if is_direct => Ok(database.close()?),
            // redb closes with a commit, unless the thread is unwinding. This file may not have been verified, and
            // on a damaged one that commit can panic twice, which aborts.
            _dropped_while_unwinding => std::panic::resume_unwind(Box::new(())),
        });
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.close();
    }
}

fn open(backend: impl StorageBackend, check: bool) -> Result<Database, StoreError> {
    let mut builder = Database::builder();
    guarded(|| {
        Ok(builder.set_cache_size(CACHE_BYTES).set_check_integrity_on_open(check).create_with_backend(backend)?)
    })
}

impl Store {
    /// Locks the file and checks its format. It is not written to before the first commit.
    pub fn open(path: &Path, access: Access) -> Result<Self, StoreError> {
        let file = LockedFile::open(path, access)?;
        if file.len()? == 0 {
            return Err(StoreError::Damaged(Damage::EmptyFile));
        }
        let store = Self::over(file, false)?;
        let format = store.required(RecordName::Format)?.try_into().map(u32::from_le_bytes);
        match format {
            Ok(1..=FORMAT) => Ok(store),
            Ok(newer @ 1..) => Err(StoreError::Newer(newer)),
            _ => Err(StoreError::Damaged(Damage::NoFormat)),
        }
    }

    /// Starts an empty world in a file, in the place of whatever that held.
    pub fn create(file: LockedFile) -> Result<Self, StoreError> {
        file.set_len(0)?;
        let store = Self::over(file, true)?;
        store.commit(&[(RecordName::Format, FORMAT.to_le_bytes().into()), (RecordName::Roots, Vec::new())], &[])?;
        Ok(store)
    }

    fn over(file: LockedFile, is_new: bool) -> Result<Self, StoreError> {
        let mut connection = Connection { file: Arc::new(file), database: None, is_direct: false };
        connection.reopen(is_new)?;
        Ok(Self {
            connection: RwLock::new(Some(connection)),
            health: Mutex::new(if is_new { Health::Sound } else { Health::Unknown }),
        })
    }

    /// Lets go of the file, however many still hold the store.
    pub fn close(&self) {
        let _turn = self.health.lock();
        *self.connection.write() = None;
    }

    /// Gives back the file's unused pages, which are most of a small world's. Reads wait for it.
    pub fn compact(&self) -> Result<(), StoreError> {
        let _turn = self.health.lock();
        let mut connection = self.connection.write();
        let database =
            connection.as_mut().filter(|connection| connection.is_direct).and_then(|it| it.database.as_mut());
        guarded(|| Ok(database.map(|database| database.compact(redb::CompactionMode::Balanced)).transpose()?)).map(drop)
    }

    pub fn entry(&self, entry: RecordName) -> Result<Option<Vec<u8>>, StoreError> {
        self.read(|transaction| {
            let sealed = transaction.open_table(WORLD)?.get_owned(entry.key())?;
            sealed.map(|sealed| Ok(unseal(entry.key().as_bytes(), sealed.value())?.to_vec())).transpose()
        })
    }

    pub fn required(&self, entry: RecordName) -> Result<Vec<u8>, StoreError> {
        self.entry(entry)?.ok_or(StoreError::Damaged(Damage::MissingRecord(entry.key())))
    }

    /// The chunks of [`Level::MAX`] that hold edits. Each chunk names its children, so a lost record is always noticed.
    pub fn roots(&self) -> Result<Vec<ChunkKey>, StoreError> {
        let root =
            |key: &[u8]| unpack_key(u128::from_le_bytes(key.try_into().ok()?)).filter(|it| it.level == Level::MAX);
        let roots: Option<_> = self.required(RecordName::Roots)?.chunks(size_of::<u128>()).map(root).collect();
        roots.ok_or(StoreError::Damaged(Damage::MalformedRoots))
    }

    pub fn chunk(&self, key: ChunkKey) -> Result<EditChunk, StoreError> {
        let packed = pack_key(key);
        let chunk = self.read(|transaction| {
            let sealed = transaction.open_table(EDITS)?.get_owned(packed)?;
            let sealed = sealed.ok_or(StoreError::Damaged(Damage::MissingChunk))?;
            decode_chunk(unseal(&packed.to_le_bytes(), sealed.value())?, Block::kept)
        })?;
        if key.level == Level::MIN && (0..8).any(|octant| chunk.has_child(octant)) {
            return Err(StoreError::Damaged(Damage::TooFine));
        }
        Ok(chunk)
    }

    fn read<T>(&self, read: impl Fn(&ReadTransaction) -> Result<T, StoreError>) -> Result<T, StoreError> {
        let attempt = || self.with_database(|database| read(&database.begin_read()?));
        attempt().or_else(|_| {
            // After one failed write or read, redb fails them all until it is reopened.
            let _turn = self.health.lock();
            attempt().or_else(|_| self.reopen(false).and_then(|()| attempt()))
        })
    }

    /// Writes entries and chunks, all or none, and returns when they are on the disk.
    pub fn commit(&self, entries: &[(RecordName, Vec<u8>)], chunks: &[(ChunkKey, EditSlot)]) -> Result<(), StoreError> {
        let mut health = self.health.lock();
        let connection =
            self.connection.read().as_ref().map(|connection| (connection.file.clone(), connection.is_direct));
        let (file, is_direct) = connection.ok_or(StoreError::Closed)?;
        if let Health::Unknown = *health {
            // Writing to a damaged file could overwrite what can still be rescued, so all of it is read first.
            *health = match open(Shadowed::new(file)?, true).and_then(|database| guarded(|| Ok(database.close()?))) {
                Ok(()) => Health::Sound,
                Err(StoreError::Damaged(what)) => Health::Damaged(what),
                Err(other) => return Err(other),
            };
        }
        if let Health::Damaged(what) = *health {
            return Err(StoreError::Damaged(what));
        }
        let encoded = encode_distinct(chunks);
        let opened = if is_direct { Ok(()) } else { self.reopen(true) };
        let written = opened.and_then(|()| self.with_database(|database| write(database, entries, chunks, &encoded)));
        // Reads must go on while the disk is full. If this fails too, the next read tries again.
        written.inspect_err(|_| _ = self.reopen(false))
    }

    fn reopen(&self, direct: bool) -> Result<(), StoreError> {
        self.connection.write().as_mut().ok_or(StoreError::Closed)?.reopen(direct)
    }

    fn with_database<T>(&self, work: impl FnOnce(&Database) -> Result<T, StoreError>) -> Result<T, StoreError> {
        let connection = self.connection.read();
        let database =
            connection.as_ref().and_then(|connection| connection.database.as_ref()).ok_or(StoreError::Closed)?;
        guarded(|| work(database))
    }

    /// Makes the next read go to the file, and not to redb's cache.
    #[cfg(test)]
    pub fn forget_pages(&self) {
        self.connection.write().as_mut().unwrap().close();
    }

    /// Lets this many more writes and syncs succeed, or all of them.
    #[cfg(test)]
    pub fn leave_room(&self, room: Option<usize>) {
        *self.connection.read().as_ref().unwrap().file.room.lock() = room;
    }
}

/// The bytes of each chunk by its identity. Most chunks of a filled box are the very same one.
fn encode_distinct(chunks: &[(ChunkKey, EditSlot)]) -> FxHashMap<usize, Vec<u8>> {
    let distinct: FxHashMap<_, _> =
        chunks.iter().filter_map(|(_, slot)| Some((identity(slot), slot.as_deref()?))).collect();
    let encode = |(identity, chunk)| (identity, encode_chunk(chunk));
    if distinct.len() < CHUNKS_FOR_THE_POOL {
        distinct.into_iter().map(encode).collect()
    } else {
        distinct.into_par_iter().map(encode).collect()
    }
}

fn write(
    database: &Database,
    entries: &[(RecordName, Vec<u8>)],
    chunks: &[(ChunkKey, EditSlot)],
    encoded: &FxHashMap<usize, Vec<u8>>,
) -> Result<(), StoreError> {
    let mut transaction = database.begin_write()?;
    // Two-phase commit, and no walk over the whole file after a crash.
    transaction.set_quick_repair(true);
    {
        let (mut world, mut edits) = (transaction.open_table(WORLD)?, transaction.open_table(EDITS)?);
        let mut sorted: Vec<_> = chunks.iter().map(|(key, slot)| (pack_key(*key), key.level, identity(slot))).collect();
        sorted.sort_unstable();
        let mut roots_changed = false;
        for (key, level, identity) in sorted {
            let came_or_went = match encoded.get(&identity) {
                Some(bytes) => edits.insert(key, &seal(&key.to_le_bytes(), bytes)[..])?.is_none(),
                None => edits.remove(key)?.is_some(),
            };
            roots_changed |= came_or_went && level == Level::MAX;
        }
        let mut put = |entry: RecordName, value: &[u8]| {
            world.insert(entry.key(), &seal(entry.key().as_bytes(), value)[..]).map(drop)
        };
        if roots_changed {
            let lowest = pack_key(ChunkKey::new(Level::MAX, 0, 0, 0)) & 0xff << 120;
            let roots = edits.range(lowest..)?.map(|row| row.map(|(key, _)| key.value().to_le_bytes()));
            put(RecordName::Roots, roots.collect::<Result<Vec<_>, _>>()?.as_flattened())?;
        }
        entries.iter().try_for_each(|(entry, value)| put(*entry, value))?;
        if entries.iter().any(|(entry, value)| *entry == RecordName::Flow && value.is_empty()) {
            world.remove(RecordName::Flow.key())?;
        }
    }
    Ok(transaction.commit()?)
}
