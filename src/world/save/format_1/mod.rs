//! All that knows format 1, in which a world is a redb database. Such a file is only ever read.

mod shadowed;
mod texts;

use std::{
    cell::Cell,
    fs::File,
    io,
    panic::{self, AssertUnwindSafe},
    path::Path,
    sync::{Arc, Once},
};

use redb::{ReadTransaction, ReadableDatabase, ReadableTable, TableDefinition};

use self::shadowed::Shadowed;
pub use self::texts::{read_files, rewrite_files};
use super::{
    chunk_record::{BlockNames, add_block_names, decode_chunk_at, decode_roots, pack_key, unpack_key},
    database::{Kind, RecordKey, Writer, wrong_bit},
    error::{Damage, StoreError},
    head::Head,
    layout::FORMAT_1_FILE,
    lock::{Access, LockedFile},
};
use crate::{
    voxel::{Block, BlockSet, ChunkKey},
    world::edits::EditChunk,
};

const WORLD: TableDefinition<&str, &[u8]> = TableDefinition::new("world");
const EDITS: TableDefinition<u128, &[u8]> = TableDefinition::new("edits");
/// Decoded chunks are kept by the edits, so this is only for the inner pages.
const CACHE_BYTES: usize = 4 << 20;

/// The records that format 2 has too, with the same bytes.
const RECORDS: [(Kind, &str); 4] =
    [(Kind::Roots, "roots"), (Kind::Player, "player"), (Kind::Thumbnail, "thumbnail"), (Kind::Flow, "flow")];

pub struct OldWorld(redb::ReadOnlyDatabase);

/// Locks a world of format 1 as the program that wrote it does.
pub fn lock(folder: &Path, access: Access) -> Result<LockedFile, StoreError> {
    LockedFile::new(File::open(folder.join(FORMAT_1_FILE))?, access)
}

impl OldWorld {
    pub fn open(folder: &Path, access: Access) -> Result<Self, StoreError> {
        let file = Shadowed::new(lock(folder, access)?)?;
        let open = || redb::Database::builder().set_cache_size(CACHE_BYTES).open_read_only_with_backend(file.clone());
        guarded(|| match open() {
            // Its writer was killed. The recovery is made in memory, and only of a file that passes every check.
            Err(redb::DatabaseError::RepairAborted) => {
                redb::Database::builder()
                    .set_check_integrity_on_open(true)
                    .create_with_backend(file.clone())?
                    .close()?;
                Ok(Self(open()?))
            }
            opened => Ok(Self(opened?)),
        })
    }

    pub fn seed(&self) -> Result<String, StoreError> {
        let seed = self.named("seed", unseal)?.ok_or(StoreError::Damaged(Damage::MissingRecord("seed")))?;
        String::from_utf8(seed).map_err(|_| StoreError::Damaged(Damage::SeedIsNotText))
    }

    /// A record as format 2 has it: with no bytes, where format 1 has no record.
    pub fn record(&self, kind: Kind) -> Result<Vec<u8>, StoreError> {
        let name = RECORDS.iter().find(|(known, _)| *known == kind).map_or("", |(_, name)| name);
        match self.named(name, unseal)? {
            None if kind == Kind::Roots => Err(StoreError::Damaged(Damage::MissingRecord(kind.noun()))),
            bytes => Ok(bytes.unwrap_or_default()),
        }
    }

    pub fn chunk(&self, key: ChunkKey, blocks: &BlockSet) -> Result<Arc<EditChunk>, StoreError> {
        decode_chunk_at(
            key,
            &self.chunk_bytes(key, unseal)?.ok_or(StoreError::Damaged(Damage::MissingChunk))?,
            |name| blocks.kept(name),
        )
    }

    /// Reads every chunk, and gives the names of the blocks that are built.
    pub fn verify(&self) -> Result<BlockNames, StoreError> {
        let mut names = BlockNames::default();
        self.walk(|_, bytes| add_block_names(&bytes, &mut names))?;
        Ok(names)
    }

    /// Writes all of its records but the seed as format 2 has them.
    pub fn copy_to(&self, writer: &mut Writer) -> Result<(), StoreError> {
        for (kind, _) in RECORDS {
            writer.put(kind, &self.record(kind)?)?;
        }
        self.walk(|key, bytes| writer.put_chunk(key, Some(bytes)))
    }

    /// Visits each chunk of the tree. Those of one level come in the order of their keys in format 2.
    fn walk(&self, mut visit: impl FnMut(ChunkKey, Arc<[u8]>) -> Result<(), StoreError>) -> Result<(), StoreError> {
        let mut pending = decode_roots(&self.record(Kind::Roots)?)?;
        pending.sort_by_key(|&root| std::cmp::Reverse(RecordKey::from(root)));
        let mut last: Option<(Arc<[u8]>, Arc<EditChunk>)> = None;
        while let Some(key) = pending.pop() {
            let bytes = self.chunk_bytes(key, unseal)?.ok_or(StoreError::Damaged(Damage::MissingChunk))?;
            let (bytes, chunk) = match last.take().filter(|(same, chunk)| **same == *bytes && !chunk.has_children()) {
                Some(same) => same,
                None => (bytes.as_slice().into(), decode_chunk_at(key, &bytes, |_| Ok(Block::AIR))?),
            };
            pending.extend((0..8).rev().filter(|&octant| chunk.has_child(octant)).map(|octant| key.child(octant)));
            visit(key, bytes.clone())?;
            last = Some((bytes, chunk));
        }
        Ok(())
    }

    /// Writes, as format 2 has it, whatever can still be read of a damaged file.
    pub fn salvage(&self, writer: &mut Writer) -> Result<(), StoreError> {
        if let Ok(Some(seed)) = self.named("seed", unseal_mended) {
            writer
                .put(Kind::Head, &Head { seed: String::from_utf8_lossy(&seed).into(), ..Head::default() }.encode())?;
        }
        for (kind, name) in RECORDS {
            match self.named(name, unseal_mended) {
                Ok(None) if kind == Kind::Roots => {}
                Ok(bytes) => writer.put(kind, &bytes.unwrap_or_default())?,
                Err(_) => {}
            }
        }
        // A scan ends at a damaged page, so it is made from both ends. It finds rows that a wrong key hides from a search.
        for is_backwards in [false, true] {
            let scanned = self.read(|transaction| {
                let table = transaction.open_table(EDITS)?;
                let mut rows = table.iter()?;
                while let Some(row) = if is_backwards { rows.next_back() } else { rows.next() } {
                    let (key, sealed) = row?;
                    if let Some((key, bytes)) = mended_chunk(key.value(), sealed.value()) {
                        writer.put_chunk(key, Some(bytes.into()))?;
                    }
                }
                Ok(())
            });
            match scanned {
                Err(StoreError::Damaged(_)) => {}
                whole_or_failed => return whole_or_failed,
            }
        }
        // What lies between two damaged pages is sought by the tree.
        let mut pending = self.record(Kind::Roots).and_then(|roots| decode_roots(&roots)).unwrap_or_default();
        while let Some(key) = pending.pop() {
            let Ok(Some(bytes)) = self.chunk_bytes(key, unseal_mended) else { continue };
            let Ok(chunk) = decode_chunk_at(key, &bytes, |_| Ok(Block::AIR)) else { continue };
            pending.extend((0..8).filter(|&octant| chunk.has_child(octant)).map(|octant| key.child(octant)));
            writer.put_chunk(key, Some(bytes.into()))?;
        }
        Ok(())
    }

    fn named(&self, name: &str, unseal: Unseal) -> Result<Option<Vec<u8>>, StoreError> {
        self.read(|transaction| {
            let sealed = transaction.open_table(WORLD)?.get_owned(name)?;
            sealed.map(|sealed| unseal(name.as_bytes(), sealed.value())).transpose()
        })
    }

    fn chunk_bytes(&self, key: ChunkKey, unseal: Unseal) -> Result<Option<Vec<u8>>, StoreError> {
        let packed = pack_key(key);
        self.read(|transaction| {
            let sealed = transaction.open_table(EDITS)?.get_owned(packed)?;
            sealed.map(|sealed| unseal(&packed.to_le_bytes(), sealed.value())).transpose()
        })
    }

    fn read<T>(&self, read: impl FnOnce(&ReadTransaction) -> Result<T, StoreError>) -> Result<T, StoreError> {
        guarded(|| read(&self.0.begin_read()?))
    }
}

/// Takes the value out of a record, given its key.
type Unseal = fn(&[u8], &[u8]) -> Result<Vec<u8>, StoreError>;

/// A record is a CRC-32 of its key and its value, and then the value. This gives the bits in which that CRC is wrong, and
/// the bytes that it covers.
fn check(key: &[u8], sealed: &[u8]) -> Option<(u32, Vec<u8>)> {
    let (sum, value) = sealed.split_first_chunk()?;
    let covered = [key, value].concat();
    Some((u32::from_le_bytes(*sum) ^ crc32fast::hash(&covered), covered))
}

fn unseal(key: &[u8], sealed: &[u8]) -> Result<Vec<u8>, StoreError> {
    let whole = check(key, sealed).filter(|(syndrome, _)| *syndrome == 0);
    whole.map(|(_, covered)| covered[key.len()..].into()).ok_or(StoreError::Damaged(Damage::BadChecksum))
}

/// The key and the value of a record, with any single wrong bit put right.
fn mended(key: &[u8], sealed: &[u8]) -> Option<Vec<u8>> {
    let (syndrome, mut covered) = check(key, sealed)?;
    if syndrome.count_ones() > 1 {
        let bit = wrong_bit(syndrome, covered.len())?;
        covered[bit / 8] ^= 1 << (bit % 8);
    }
    Some(covered)
}

fn unseal_mended(key: &[u8], sealed: &[u8]) -> Result<Vec<u8>, StoreError> {
    let value = mended(key, sealed).and_then(|covered| Some(covered.strip_prefix(key)?.into()));
    value.ok_or(StoreError::Damaged(Damage::BadChecksum))
}

fn mended_chunk(key: u128, sealed: &[u8]) -> Option<(ChunkKey, Vec<u8>)> {
    let covered = mended(&key.to_le_bytes(), sealed)?;
    let (key, bytes) = covered.split_first_chunk()?;
    Some((unpack_key(u128::from_le_bytes(*key))?, bytes.into()))
}

macro_rules! from_redb {
    ($($error:ident),+) => {$(
        impl From<redb::$error> for StoreError {
            fn from(error: redb::$error) -> Self {
                match redb::Error::from(error) {
                    redb::Error::Io(error) => match error.kind() {
                        io::ErrorKind::UnexpectedEof => Self::Damaged(Damage::CutShort),
                        io::ErrorKind::InvalidData => Self::Damaged(Damage::NotADatabase),
                        _ => Self::Io(error),
                    },
                    redb::Error::TableDoesNotExist(_) => Self::Damaged(Damage::NoWorld),
                    _ => Self::Damaged(Damage::FailedChecks),
                }
            }
        }
    )+};
}

from_redb!(DatabaseError, StorageError, TableError, TransactionError);

/// Runs code that calls redb, which trusts its file and may panic if that is damaged. Such a panic is not printed.
fn guarded<T>(work: impl FnOnce() -> Result<T, StoreError>) -> Result<T, StoreError> {
    thread_local!(static GUARDED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    // The hook cannot be changed during a panic, which is when a world is saved on the way out.
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                if !GUARDED.get() {
                    usual(panic);
                }
            }));
        });
    }
    let outer = GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    outcome.unwrap_or_else(|_| Err(StoreError::Damaged(Damage::BadPage)))
}
