//! What a save takes from the inner lands.

use std::{collections::BTreeSet, sync::Arc};

use super::{Design, Lands};
use crate::{
    recipe::Reading,
    voxel::LandId,
    world::save::{
        chunk_record::BlockNames,
        database::{Kind, Owner, RecordKey, Writer},
        error::StoreError,
        land_record::LandHead,
        restore_points::Reason,
        stored_edits::{Records, StoredEdits},
        unsaved_edits::UnsavedEdits,
        world_file::{FileEntry, WorldFile},
    },
};

#[derive(Default)]
pub struct UnsavedLands {
    lands: Vec<UnsavedLand>,
    /// The files that no land has any more.
    dropped: Vec<FileEntry>,
    /// How a land that the database has is changed by the save.
    pub change: Option<Reason>,
}

struct UnsavedLand {
    id: LandId,
    owner: Owner,
    edits: UnsavedEdits,
    /// Unless the database has them.
    design: Option<(Arc<Design>, LandHead, Vec<WorldFile>)>,
}

impl UnsavedLands {
    pub fn edits(&self) -> impl Iterator<Item = &UnsavedEdits> {
        self.lands.iter().map(|land| &land.edits)
    }

    pub fn is_empty(&self) -> bool {
        self.lands.is_empty()
    }

    pub fn owner_of(&self, id: LandId) -> Owner {
        self.lands.iter().find(|land| land.id == id).map_or(Owner::TOP, |land| land.owner)
    }

    pub fn write(&self, writer: &mut Writer) -> Result<(), StoreError> {
        self.dropped.iter().try_for_each(|entry| writer.remove(entry.key_among_lands()))?;
        for UnsavedLand { owner, edits, design, .. } in &self.lands {
            if let Some((_, head, files)) = design {
                for file in files {
                    if !writer.has(file.entry.key_among_lands())? {
                        writer.put(file.entry.key_among_lands(), &file.bytes()?)?;
                    }
                }
                writer.put(RecordKey::of(Kind::Land, *owner), &head.encode())?;
            }
            edits.write(writer)?;
        }
        Ok(())
    }
}

impl Lands {
    /// Keeps the inner lands in a world's database, and learns of those that it has. `built` are the names of its blocks.
    pub(in crate::world::save) fn keep_in(&self, stored: &StoredEdits, built: &BlockNames) -> Result<(), StoreError> {
        let heads = match &stored.0.read().records {
            Some(Records::Current(database)) => LandHead::all_in(database)?,
            _ => Default::default(),
        };
        let mut inner = self.inner.lock();
        inner.saved = heads.into_iter().map(|(owner, head)| (head.globe.clone(), (owner, head))).collect();
        inner.placed = built.iter().filter_map(|name| LandId::of_globe(name)).collect();
        inner.stored = Some(stored.clone());
        Ok(())
    }

    /// What has changed, and the land `also` even if it has not. Only one save may be under way.
    pub(in crate::world::save) fn take_unsaved(&self, also: LandId) -> UnsavedLands {
        let (open, mut saved, stored) = {
            let inner = self.inner.lock();
            let open = inner.open.iter().filter(|(id, land)| **id == also || inner.is_unsaved(**id, land));
            let open: Vec<_> = open.map(|(id, land)| (*id, land.clone())).collect();
            let Some(stored) = inner.stored.clone().filter(|_| !open.is_empty()) else { return Default::default() };
            (open, inner.saved.clone(), stored)
        };
        let mut unsaved = UnsavedLands::default();
        let mut owners: BTreeSet<_> = saved.values().map(|(owner, _)| *owner).collect();
        for (id, land) in open {
            let globe = id.name().to_string();
            let before = saved.get(&globe).cloned();
            let free = || Owner::candidates(&globe).find(|&owner| owners.insert(owner));
            let Some(owner) = before.as_ref().map(|(owner, _)| *owner).or_else(free) else { continue };
            let edits = UnsavedEdits::take(&land.edits, stored.of(owner), before.as_ref().map(|_| &land.flow[..]));
            let design = (land.is_redesigned || before.is_none()).then(|| {
                let Design { recipe, seed } = Design::clone(&land.design);
                let files = WorldFile::all_of(&Reading { text: recipe.to_ron(), recipe, warnings: Vec::new() }, &[]);
                let entries = files.iter().map(|file| file.entry.clone()).collect();
                (land.design, LandHead { globe: globe.clone(), seed, files: entries }, files)
            });
            if let Some((_, head, _)) = &design {
                if let Some((_, old)) = before.filter(|(_, old)| old != head) {
                    unsaved.change = Some(if old.seed == head.seed { Reason::Recipe } else { Reason::Seed });
                    unsaved.dropped.extend(old.files);
                }
                saved.insert(globe, (owner, head.clone()));
            }
            unsaved.lands.push(UnsavedLand { id, owner, edits, design });
        }
        unsaved.dropped.retain(|entry| saved.values().all(|(_, head)| !head.files.contains(entry)));
        unsaved
    }

    /// Call it once they are on the disk.
    pub(in crate::world::save) fn mark_saved(&self, unsaved: &UnsavedLands) {
        let inner = &mut *self.inner.lock();
        for UnsavedLand { id, owner, edits, design } in &unsaved.lands {
            inner.saved.extend(design.iter().map(|(_, head, _)| (head.globe.clone(), (*owner, head.clone()))));
            if let Some(open) = inner.open.get_mut(id) {
                open.is_redesigned &= design.as_ref().is_none_or(|(saved, ..)| !Arc::ptr_eq(saved, &open.design));
                open.flow.clone_from(&edits.flow);
            }
        }
    }
}
