//! One save to a world's database.

use std::{ops::Range, sync::Arc};

use rayon::prelude::*;
use rusqlite::{Connection, Transaction, TransactionBehavior, params};
use rustc_hash::FxHashMap;

use super::{
    find,
    key::{Kind, Owner, RecordKey},
    row::{PIECE_BYTES, Row},
    with_last_row,
};
use crate::{
    voxel::ChunkKey,
    world::{
        edits::{EditSlot, identity},
        save::{FORMAT, chunk_record::encode_chunk, error::StoreError},
    },
};

/// Fewer chunks than this are encoded without the thread pool, which may be busy with a long job.
const CHUNKS_FOR_THE_POOL: usize = 256;

/// How many more records may be written before the disk counts as full.
#[cfg(test)]
pub type Room = Arc<parking_lot::Mutex<Option<usize>>>;

/// Dropping it writes nothing.
pub struct Writer<'a> {
    transaction: Transaction<'a>,
    serial: u64,
    /// The land whose chunks are being written.
    owner: Owner,
    /// For each level, the run of equal chunks that may still grow.
    open_runs: FxHashMap<i32, OpenRun>,
    #[cfg(test)]
    pub(super) room: Room,
}

/// The places of a record, and its last piece.
type StoredRun = (Range<u128>, Vec<u8>);

struct OpenRun {
    places: Range<u128>,
    bytes: Option<Arc<[u8]>>,
}

impl<'a> Writer<'a> {
    pub(super) fn begin(connection: &'a mut Connection) -> Result<Self, StoreError> {
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let serial = find(&transaction, Kind::Format.into())?.map_or(0, |last| last.serial.wrapping_add(1));
        Ok(Self {
            transaction,
            serial,
            owner: Owner::TOP,
            open_runs: FxHashMap::default(),
            #[cfg(test)]
            room: Room::default(),
        })
    }

    pub(super) fn commit(mut self) -> Result<(), StoreError> {
        self.close_runs()?;
        self.put(Kind::Format, &FORMAT.to_le_bytes())?;
        Ok(self.transaction.commit()?)
    }

    pub fn has(&self, key: RecordKey) -> Result<bool, StoreError> {
        Ok(with_last_row(&self.transaction, key, |row| row.key == key)? == Some(true))
    }

    pub fn get(&self, key: impl Into<RecordKey>) -> Result<Option<Vec<u8>>, StoreError> {
        Ok(find(&self.transaction, key.into())?.map(|record| record.bytes))
    }

    pub fn put(&self, key: impl Into<RecordKey>, bytes: &[u8]) -> Result<(), StoreError> {
        self.put_run(key.into(), 1, Some(bytes))
    }

    pub fn remove(&self, key: RecordKey) -> Result<(), StoreError> {
        self.put_run(key, 1, None)
    }

    /// From now on, chunks are written to this land.
    pub fn turn_to(&mut self, owner: Owner) -> Result<(), StoreError> {
        self.close_runs()?;
        self.owner = owner;
        Ok(())
    }

    /// Writes changed chunks, and removes those that are gone.
    pub fn put_chunks(&mut self, chunks: &[(ChunkKey, EditSlot)]) -> Result<(), StoreError> {
        let encoded = encode_distinct(chunks);
        let mut sorted: Vec<_> = chunks.iter().collect();
        sorted.sort_by_cached_key(|(key, _)| RecordKey::from(*key).place);
        sorted.into_iter().try_for_each(|(key, slot)| self.put_chunk(*key, encoded.get(&identity(slot)).cloned()))
    }

    /// Equal chunks become one row if they come in the order of their keys, though other levels may come between.
    pub fn put_chunk(&mut self, key: ChunkKey, bytes: Option<Arc<[u8]>>) -> Result<(), StoreError> {
        let place = RecordKey::from(key).place;
        let is_small = bytes.as_ref().is_none_or(|bytes| bytes.len() <= PIECE_BYTES);
        match self.open_runs.get_mut(&key.level.get()) {
            Some(run) if is_small && run.places.end == place && run.bytes == bytes => run.places.end += 1,
            _ => {
                if let Some(ended) = self.open_runs.insert(key.level.get(), OpenRun { places: place..place + 1, bytes })
                {
                    self.close_run(ended)?;
                }
            }
        }
        Ok(())
    }

    /// Removes a chunk and all the finer ones inside it.
    pub fn remove_inside(&mut self, chunk: ChunkKey) -> Result<(), StoreError> {
        self.close_runs()?;
        RecordKey::places_inside(chunk).try_for_each(|places| self.close_run(OpenRun { places, bytes: None }))
    }

    fn close_runs(&mut self) -> Result<(), StoreError> {
        let mut runs: Vec<_> = self.open_runs.drain().map(|(_, run)| run).collect();
        runs.sort_unstable_by_key(|run| run.places.start);
        runs.into_iter().try_for_each(|run| self.close_run(run))
    }

    fn close_run(&self, OpenRun { places, bytes }: OpenRun) -> Result<(), StoreError> {
        self.put_run(
            RecordKey::of(Kind::Chunk, self.owner).at(places.start),
            places.end - places.start,
            bytes.as_deref(),
        )
    }

    /// Gives `span` keys in a row one record, or none. Of a run that reaches past either end, that part stays.
    pub fn put_run(&self, first: RecordKey, span: u128, bytes: Option<&[u8]>) -> Result<(), StoreError> {
        #[cfg(test)]
        if let Some(room) = &mut *self.room.lock() {
            *room = room.checked_sub(1).ok_or(std::io::Error::from(std::io::ErrorKind::StorageFull))?;
        }
        let places = first.place..first.place + span;
        let last = first.at(places.end - 1);
        if let Some((at_end, data)) = self.run_reaching(last, places.start)? {
            let at_start = match at_end.start <= places.start {
                true => Some((at_end.clone(), data.clone())),
                false => self.run_reaching(first, places.start)?,
            };
            let mut delete = self.transaction.prepare_cached("DELETE FROM records WHERE key BETWEEN ? AND ?")?;
            delete.execute(params![&first.of_piece(0)[..], &last.of_piece(u32::MAX)[..]])?;
            if let Some((run, data)) = at_start.filter(|(run, _)| run.start < places.start) {
                self.insert(first.at(run.start), places.start - run.start, &data)?;
            }
            if at_end.end > places.end {
                self.insert(first.at(places.end), at_end.end - places.end, &data)?;
            }
        }
        bytes.map_or(Ok(()), |bytes| self.insert(first, span, bytes))
    }

    /// The last record that starts at `key` or before it, if it reaches `place`.
    fn run_reaching(&self, key: RecordKey, place: u128) -> Result<Option<StoredRun>, StoreError> {
        let run = with_last_row(&self.transaction, key, |row| {
            let places = row.key.place..row.key.place + u128::from(row.span);
            (places.end > place).then(|| (places, row.data.to_vec()))
        });
        Ok(run?.flatten())
    }

    fn insert(&self, key: RecordKey, span: u128, bytes: &[u8]) -> Result<(), StoreError> {
        let mut insert = self.transaction.prepare_cached("INSERT OR REPLACE INTO records VALUES (?, ?)")?;
        let pieces = bytes.len().div_ceil(PIECE_BYTES).max(1) as u32;
        let mut parts = bytes.chunks(PIECE_BYTES);
        for piece in 0..pieces {
            let data = parts.next().unwrap_or_default();
            let row = Row { key, piece, pieces, span: span as u64, serial: self.serial, data };
            insert.execute(params![&key.of_piece(piece)[..], row.encode()])?;
        }
        Ok(())
    }
}

/// The bytes of each chunk by its identity. Most chunks of a filled box are the very same one.
fn encode_distinct(chunks: &[(ChunkKey, EditSlot)]) -> FxHashMap<usize, Arc<[u8]>> {
    let distinct: FxHashMap<_, _> =
        chunks.iter().filter_map(|(_, slot)| Some((identity(slot), slot.as_deref()?))).collect();
    let encode = |(identity, chunk)| (identity, encode_chunk(chunk).into());
    if distinct.len() < CHUNKS_FOR_THE_POOL {
        distinct.into_iter().map(encode).collect()
    } else {
        distinct.into_par_iter().map(encode).collect()
    }
}
