//! A world's database: records of bytes under keys, in one SQLite file.

mod connection;
mod key;
mod new_database;
mod row;
mod writer;

use std::{
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    ops::Range,
    path::Path,
    sync::Arc,
};

use parking_lot::Mutex;
use rusqlite::{Connection, OptionalExtension, params};
use rustc_hash::FxHashMap;

pub use self::{
    connection::{fold_log, log_index_of, log_of},
    key::{Kind, Owner, RecordKey},
    new_database::{FinishedDatabase, NewDatabase},
    row::{Row, find_rows, wrong_bit},
    writer::Writer,
};
use super::{
    FORMAT,
    chunk_record::{BlockNames, add_block_names, decode_chunk, decode_chunk_at, decode_roots},
    error::{Damage, StoreError},
};
use crate::{
    voxel::{Block, BlockSet, ChunkKey, Level},
    world::edits::EditChunk,
};

pub struct Database {
    state: Mutex<State>,
    #[cfg(test)]
    pub room: writer::Room,
}

struct State {
    connection: Connection,
    /// For each level, the run of equal chunks that was read last. They share one in memory, and need no more reads.
    runs: Vec<Run>,
}

struct Run {
    owner: Owner,
    key: ChunkKey,
    places: Range<u128>,
    /// Names stand for other blocks after the packs change.
    chunk: StoredChunk,
}

#[derive(Clone)]
pub struct StoredChunk {
    pub bytes: Arc<[u8]>,
    pub edits: Arc<EditChunk>,
}

/// A record, and the places that have it.
struct Record {
    places: Range<u128>,
    serial: u64,
    bytes: Vec<u8>,
}

fn damaged(what: Damage) -> StoreError {
    StoreError::Damaged(what)
}

impl Database {
    /// Opens a world as it is now, beside any writer. No byte of it changes.
    pub fn snapshot(path: &Path) -> Result<Self, StoreError> {
        Self::checked(connection::to_read(path)?)
    }

    /// Opens a file that never changes, such as a restore point.
    pub fn archived(path: &Path) -> Result<Self, StoreError> {
        Self::checked(connection::to_read_alone(path)?)
    }

    /// Opens a world whose lock is held. It sees each save that is made through another connection.
    pub fn live(path: &Path) -> Result<Self, StoreError> {
        Self::checked(connection::to_write(path)?)
    }

    fn over(connection: Connection) -> Self {
        Self {
            state: Mutex::new(State { connection, runs: Vec::new() }),
            #[cfg(test)]
            room: Default::default(),
        }
    }

    fn checked(connection: Connection) -> Result<Self, StoreError> {
        let database = Self::over(connection);
        match database.required(Kind::Format)?.try_into().map(u32::from_le_bytes) {
            Ok(FORMAT) => Ok(database),
            Ok(newer) if newer > FORMAT => Err(StoreError::Newer(newer)),
            _ => Err(damaged(Damage::NoFormat)),
        }
    }

    pub fn get(&self, key: impl Into<RecordKey>) -> Result<Option<Vec<u8>>, StoreError> {
        Ok(find(&self.state.lock().connection, key.into())?.map(|record| record.bytes))
    }

    pub fn required(&self, kind: Kind) -> Result<Vec<u8>, StoreError> {
        self.required_of(kind, Owner::TOP)
    }

    pub fn required_of(&self, kind: Kind, owner: Owner) -> Result<Vec<u8>, StoreError> {
        self.get(RecordKey::of(kind, owner))?.ok_or(damaged(Damage::MissingRecord(kind.noun())))
    }

    /// To read with another set of blocks than before, call [`Self::forget_runs`] first.
    pub fn chunk(&self, owner: Owner, key: ChunkKey, blocks: &BlockSet) -> Result<Option<StoredChunk>, StoreError> {
        let record_key = RecordKey::of(key, owner);
        let state = self.state.lock();
        let is_known = |run: &&Run| run.owner == owner && run.places.contains(&record_key.place);
        if let Some(run) = state.runs.iter().find(is_known) {
            return Ok(Some(run.chunk.clone()));
        }
        let Some(Record { places, bytes, .. }) = find(&state.connection, record_key)? else { return Ok(None) };
        // Other threads may read while a chunk that is not shared is decoded.
        let state = (places.end - places.start > 1).then_some(state);
        let chunk = StoredChunk { edits: decode_chunk_at(key, &bytes, |name| blocks.kept(name))?, bytes: bytes.into() };
        if let Some(mut state) = state {
            state.runs.retain(|run| run.key.level != key.level);
            state.runs.push(Run { owner, key, places, chunk: chunk.clone() });
        }
        Ok(Some(chunk))
    }

    /// Call it after each save that another connection has made.
    pub fn forget_runs(&self) {
        self.state.lock().runs.clear();
    }

    /// Whether it has a record of this chunk, or of any inside it.
    pub fn has_any_in(&self, owner: Owner, chunk: ChunkKey) -> Result<bool, StoreError> {
        let state = self.state.lock();
        for places in RecordKey::places_inside(chunk) {
            let last = RecordKey::of(Kind::Chunk, owner).at(places.end - 1);
            if with_last_row(&state.connection, last, |row| row.key.place + u128::from(row.span) > places.start)?
                == Some(true)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Calls `visit` with each record's key, span and bytes, in order.
    pub fn for_each(
        &self,
        visit: impl FnMut(RecordKey, u64, &[u8]) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        self.for_each_where("", visit)
    }

    /// Like [`Self::for_each`], for the records of one kind.
    pub fn for_each_of(
        &self,
        kind: Kind,
        visit: impl FnMut(RecordKey, u64, &[u8]) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        self.for_each_where(&format!("WHERE key BETWEEN x'{:02x}' AND x'{:02x}'", kind as u8, kind as u8 + 1), visit)
    }

    fn for_each_where(
        &self,
        condition: &str,
        mut visit: impl FnMut(RecordKey, u64, &[u8]) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        let state = self.state.lock();
        let mut statement =
            state.connection.prepare(&format!("SELECT key, value FROM records {condition} ORDER BY key"))?;
        let mut rows = statement.query([])?;
        let mut pieces = Pieces::default();
        while let Some(stored) = rows.next()? {
            let row = whole_row(stored)?;
            if let Some(bytes) = pieces.add(row)? {
                visit(row.key, row.span, &bytes)?;
            }
        }
        if pieces.next == 0 { Ok(()) } else { Err(damaged(Damage::MissingPiece)) }
    }

    /// Reads all of it, since writing to a damaged file could overwrite what can still be rescued. Gives the names of the
    /// blocks that are built.
    pub fn verify(&self) -> Result<BlockNames, StoreError> {
        let state = self.state.lock();
        let text = |query| state.connection.query_row(query, [], |row| row.get::<_, String>(0));
        let schema = text("SELECT sql FROM sqlite_schema WHERE name = 'records'")?;
        if schema != connection::SCHEMA || text("PRAGMA quick_check(1)")? != "ok" {
            return Err(damaged(Damage::FailedChecks));
        }
        drop(state);
        let mut names = BlockNames::default();
        self.for_each(|key, _, bytes| if key.is(Kind::Chunk) { add_block_names(bytes, &mut names) } else { Ok(()) })?;
        Ok(names)
    }

    /// A checksum of its files and its edits.
    pub fn checksum_of_work(&self) -> Result<u64, StoreError> {
        let mut checksum = DefaultHasher::new();
        self.for_each(|key, span, bytes| {
            if [Kind::Chunk, Kind::File, Kind::Land].into_iter().any(|kind| key.is(kind)) {
                (key.of_piece(0), span, bytes).hash(&mut checksum);
            }
            Ok(())
        })?;
        Ok(checksum.finish())
    }

    /// Makes sure that every chunk that the tree names is there. A file can be sound without them only if another
    /// program has changed it.
    pub fn check_tree(&self, owner: Owner) -> Result<(), StoreError> {
        let mut pending = decode_roots(&self.required_of(Kind::Roots, owner)?)?;
        let state = self.state.lock();
        // For each level, the places of the record that was read last, and the octants in which it has children.
        let mut last = FxHashMap::<Level, (Range<u128>, Vec<usize>)>::default();
        while let Some(key) = pending.pop() {
            let (places, octants) = last.entry(key.level).or_default();
            if !places.contains(&RecordKey::from(key).place) {
                let record =
                    find(&state.connection, RecordKey::of(key, owner))?.ok_or(damaged(Damage::MissingChunk))?;
                let chunk = decode_chunk(&record.bytes, |_| Ok(Block::AIR))?;
                *places = record.places;
                *octants = (0..8).filter(|&octant| chunk.has_child(octant)).collect();
            }
            if key.level == Level::MIN && !octants.is_empty() {
                return Err(damaged(Damage::TooFine));
            }
            pending.extend(octants.iter().map(|&octant| key.child(octant)));
        }
        Ok(())
    }

    /// Makes sure that it can be written, and that others can read it meanwhile.
    pub fn prepare_to_write(&self, path: &Path) -> Result<(), StoreError> {
        let connection = &self.state.lock().connection;
        // SQLite takes a file with a wrong bit in its header for a newer one, which it only reads.
        if connection.is_readonly(rusqlite::MAIN_DB)? && !fs::metadata(path)?.permissions().readonly() {
            return Err(damaged(Damage::FailedChecks));
        }
        Ok(connection.execute_batch("PRAGMA journal_mode = WAL")?)
    }

    /// Makes one save, whole or not at all, and returns when it is on the disk.
    pub fn write<T, E: From<StoreError>>(&self, work: impl FnOnce(&mut Writer) -> Result<T, E>) -> Result<T, E> {
        let mut state = self.state.lock();
        state.runs.clear();
        let mut writer = Writer::begin(&mut state.connection)?;
        #[cfg(test)]
        writer.room.clone_from(&self.room);
        let outcome = work(&mut writer)?;
        writer.commit()?;
        Ok(outcome)
    }
}

/// A row of a query for `key, value`, if it is as it was written.
fn whole_row<'a>(stored: &'a rusqlite::Row<'_>) -> Result<Row<'a>, StoreError> {
    let blob = |column| stored.get_ref(column).ok()?.as_blob().ok();
    let is_in_place = |row: &Row| blob(0) == Some(&row.key.of_piece(row.piece));
    blob(1).and_then(Row::decode).filter(is_in_place).ok_or(damaged(Damage::BadChecksum))
}

/// Looks at the last row of `key`, or else the last before it that has its kind and its owner.
fn with_last_row<T>(
    connection: &Connection,
    key: RecordKey,
    look: impl FnOnce(Row<'_>) -> T,
) -> Result<Option<T>, StoreError> {
    let mut statement = connection
        .prepare_cached("SELECT key, value FROM records WHERE key BETWEEN ? AND ? ORDER BY key DESC LIMIT 1")?;
    let bounds = params![&key.at(0).of_piece(0)[..], &key.of_piece(u32::MAX)[..]];
    statement.query_row(bounds, |stored| Ok(whole_row(stored).map(look))).optional()?.transpose()
}

fn find(connection: &Connection, key: RecordKey) -> Result<Option<Record>, StoreError> {
    let last = with_last_row(connection, key, |row| {
        let places = row.key.place..row.key.place + u128::from(row.span);
        places.contains(&key.place).then(|| (Record { places, serial: row.serial, bytes: row.data.into() }, row.pieces))
    })?;
    let Some((record, pieces)) = last.flatten() else { return Ok(None) };
    if pieces == 1 {
        return Ok(Some(record));
    }
    let mut statement =
        connection.prepare_cached("SELECT key, value FROM records WHERE key BETWEEN ? AND ? ORDER BY key")?;
    let mut rows = statement.query(params![&key.of_piece(0)[..], &key.of_piece(u32::MAX)[..]])?;
    let mut pieces = Pieces::default();
    while let Some(stored) = rows.next()? {
        if let Some(bytes) = pieces.add(whole_row(stored)?)? {
            return Ok(Some(Record { bytes, ..record }));
        }
    }
    Err(damaged(Damage::MissingPiece))
}

/// Joins the rows of a record, which come in order.
#[derive(Default)]
pub struct Pieces {
    next: u32,
    /// The key and the serial number of the record that is being joined.
    of: Option<(RecordKey, u64)>,
    bytes: Vec<u8>,
}

impl Pieces {
    /// Gives the record's bytes after its last piece.
    pub fn add(&mut self, row: Row<'_>) -> Result<Option<Vec<u8>>, StoreError> {
        let record = (row.key, row.serial);
        if row.piece != self.next || *self.of.get_or_insert(record) != record {
            return Err(damaged(Damage::MissingPiece));
        }
        self.next += 1;
        self.bytes.extend(row.data);
        Ok((self.next == row.pieces).then(|| std::mem::take(self).bytes))
    }
}
