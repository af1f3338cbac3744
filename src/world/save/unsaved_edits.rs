//! What one save takes from the edits of one land.

use std::sync::Arc;

use super::{
    chunk_record::encode_roots,
    database::{Kind, RecordKey, Writer},
    error::StoreError,
    flow_record::encode_flow,
    stored_edits::StoredEdits,
};
use crate::{
    voxel::ChunkKey,
    world::edits::{EditSlot, Edits},
};

pub struct UnsavedEdits {
    edits: Arc<Edits>,
    stored: StoredEdits,
    chunks: Vec<(ChunkKey, EditSlot)>,
    pruned: Vec<ChunkKey>,
    records: Vec<(Kind, Vec<u8>)>,
    /// The record of what is moving.
    pub flow: Vec<u8>,
}

impl UnsavedEdits {
    /// `saved_flow` is what the database has. Without it, the land is new there.
    pub fn take(edits: &Arc<Edits>, stored: StoredEdits, saved_flow: Option<&[u8]>) -> Self {
        let (chunks, roots, awake) = {
            let awake = edits.awake();
            let (chunks, roots) = edits.take_dirty();
            (chunks, roots, awake.clone())
        };
        let flow = encode_flow(&awake);
        let roots = roots.or(saved_flow.is_none().then(Vec::new));
        let records = [
            (saved_flow != Some(&flow)).then(|| (Kind::Flow, flow.clone())),
            roots.map(|roots| (Kind::Roots, encode_roots(&roots))),
        ];
        let records = records.into_iter().flatten().collect();
        Self { edits: edits.clone(), stored, chunks, pruned: edits.take_pruned(), records, flow }
    }

    pub fn has_chunks(&self) -> bool {
        !self.chunks.is_empty()
    }

    pub fn has_records(&self) -> bool {
        self.has_chunks() || !self.records.is_empty()
    }

    pub fn write(&self, writer: &mut Writer) -> Result<(), StoreError> {
        let owner = self.stored.1;
        writer.turn_to(owner)?;
        self.pruned.iter().try_for_each(|&key| writer.remove_inside(key))?;
        self.records.iter().try_for_each(|(kind, bytes)| writer.put(RecordKey::of(*kind, owner), bytes))?;
        writer.put_chunks(&self.chunks)
    }

    /// Call it if the save has failed.
    pub fn give_back(&self) {
        self.edits.mark_dirty(self.keys());
    }

    /// Lets the chunks leave memory, once they can be read back.
    pub fn release(&self) {
        if self.has_chunks() {
            self.edits.release(self.keys(), || Box::new(self.stored.clone()));
        }
    }

    fn keys(&self) -> impl Iterator<Item = ChunkKey> {
        self.chunks.iter().map(|(key, _)| *key)
    }
}
