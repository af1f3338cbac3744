//! Going back to a restore point, and repairing a damaged world. Each builds a new database, and swaps it in whole.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    copies::{CopiesUpdate, KnownCopies, as_edited},
    database::{Database, FinishedDatabase, Kind, NewDatabase, fold_log, log_of},
    error::{SaveError, StoreError, WorldAction},
    files::pack_shelves,
    format_1::{self, OldWorld},
    head::Head,
    land_record::check_lands,
    layout::{DATABASE_FILE, FORMAT_1_FILE, is_there},
    lock::{Access, LockedFile},
    mending::{Loss, mend, salvage},
    opening::{open_records, verify},
    restore_points::{RestorePoint, keep_damaged, keep_head, kept_head, thin},
    saved_world::WorldSnapshot,
    stored_edits::Records,
    unfinished::remove_abandoned,
    world_file::WorldFile,
};
use crate::{pack::Content, voxel::BlockSet};

/// What a restore or a repair has to tell the player.
#[derive(Debug, Default)]
pub struct Recovery {
    /// Whether the database was damaged.
    pub was_damaged: bool,
    /// Whether the recipe or a pack could not be used, and was put back as it was last saved.
    pub has_reset_files: bool,
    pub losses: Vec<Loss>,
    /// Where the damaged file is kept.
    pub kept: Option<PathBuf>,
}

impl Recovery {
    /// What a repair came to, in a sentence.
    pub fn summary(&self) -> &'static str {
        match (self.was_damaged || self.has_reset_files, self.losses.is_empty()) {
            (false, _) => "The world is whole, and needs no repair.",
            (true, true) => "The world is repaired, and nothing that was built is lost.",
            (true, false) => "The world is repaired, but some of what was done in it is lost.",
        }
    }

    /// Lines that say what was lost, with at most `most` places, and where the files that were replaced are.
    pub fn details(&self, most: usize) -> Vec<String> {
        let mut lines = Vec::new();
        if !self.losses.is_empty() {
            lines.push("These could not be read:".into());
            lines.extend(self.losses.iter().take(most).map(|loss| format!("  {loss}")));
        }
        if self.losses.len() > most {
            lines.push(format!("  and {} more", self.losses.len() - most));
        }
        if self.has_reset_files {
            lines.push(
                "Its recipe and packs are back as last saved. Those that differed are kept as .bak files.".into(),
            );
        }
        lines.extend(self.kept.iter().map(|kept| format!("The damaged file is kept as {}.", kept.display())));
        lines
    }
}

/// Makes a world what it was at a restore point. The world as it is now becomes the newest one, so this can be undone.
pub fn restore(folder: &Path, point: &RestorePoint) -> Result<Recovery, SaveError> {
    let attempt = || {
        let _lock = LockedFile::of_world(folder)?;
        remove_abandoned(folder);
        let mut recovery = Recovery::default();
        let restored = copy_of_point(folder, point, &mut recovery)?;
        let present = match sound_records(folder)? {
            Some((Records::Current(database), head)) => Some(copy_as_edited(folder, &database, &head)?.finish()?),
            _ => {
                recovery.was_damaged = true;
                recovery.kept = keep_damaged_file(folder)?;
                None
            }
        };
        swap_in(folder, restored, Swap { present, resets_copies: true, was_damaged: recovery.was_damaged })?;
        thin(folder);
        Ok(recovery)
    };
    attempt().map_err(|error: StoreError| error.during(WorldAction::Restore, folder))
}

/// Mends a world from what is whole and from its restore points. One that is sound is left as it is.
pub fn repair(folder: &Path) -> Result<Recovery, SaveError> {
    let explain = |error: StoreError| error.during(WorldAction::Repair, folder);
    let _lock = LockedFile::of_world(folder).map_err(explain)?;
    remove_abandoned(folder);
    let mut recovery = Recovery::default();
    if sound_records(folder).map_err(explain)?.is_none() {
        let (mended, losses) = mend_world(folder)?;
        recovery = Recovery { was_damaged: true, losses, ..recovery };
        recovery.kept = keep_damaged_file(folder).map_err(explain)?;
        swap_in(folder, mended, Swap { was_damaged: true, ..Swap::default() }).map_err(explain)?;
    }
    let path = folder.join(DATABASE_FILE);
    match WorldSnapshot::open(folder) {
        Err(SaveError::BrokenRecipe { .. } | SaveError::BrokenPack { .. }) if is_there(&path) => {}
        opened => return opened.map(|_| recovery),
    }
    let copy = Database::live(&path).and_then(|database| NewDatabase::copy_of(&database, folder));
    copy.and_then(|copy| swap_in(folder, copy, Swap { resets_copies: true, ..Swap::default() })).map_err(explain)?;
    WorldSnapshot::open(folder).map(|_| Recovery { has_reset_files: true, ..recovery })
}

/// The blocks of a world's packs, as far as those can be read. Mending sums up edits anew, which depends on their blocks.
fn blocks_of(folder: &Path) -> Arc<BlockSet> {
    let [on, _] = pack_shelves(folder);
    let content = Content::new(on.list().into_iter().flatten().collect());
    content.as_ref().unwrap_or(Content::built_in()).blocks().clone()
}

/// The records of a world, or nothing if they are damaged.
fn sound_records(folder: &Path) -> Result<Option<(Records, Head)>, StoreError> {
    let sound = open_records(folder, Access::Write).and_then(|(records, head)| {
        verify(&records, folder)?;
        if let Records::Current(database) = &records {
            check_lands(database)?;
        }
        Ok((records, head))
    });
    match sound {
        Err(StoreError::Damaged(_)) => Ok(None),
        sound => sound.map(Some),
    }
}

fn mend_world(folder: &Path) -> Result<(NewDatabase, Vec<Loss>), SaveError> {
    let explain = |error: StoreError| error.during(WorldAction::Repair, folder);
    let path = folder.join(DATABASE_FILE);
    let is_format_1 = !is_there(&path) && is_there(&folder.join(FORMAT_1_FILE));
    let whole = NewDatabase::empty(folder).map_err(explain)?;
    let salvaged = whole.write(|writer| match is_format_1.then(|| OldWorld::open(folder, Access::Write)) {
        None => fold_log(&path).and_then(|()| salvage(&[&path, &log_of(&path)], writer)),
        Some(Err(StoreError::Damaged(_))) => Ok(()),
        Some(old) => old?.salvage(writer),
    });
    salvaged.map_err(explain)?;
    let mended =
        mend(&whole, kept_head(folder), &RestorePoint::all_of(folder), &blocks_of(folder), folder).map_err(explain)?;
    let (mended, losses) = mended.ok_or(SaveError::BeyondRepair(folder.into()))?;
    if is_format_1 {
        let read = format_1::read_files(folder, &[])?;
        let files = WorldFile::all_of(&read.recipe, &read.packs);
        let head = Head::of(&Head::read(&mended).map_err(explain)?.seed, &files);
        format_1::rewrite_files(folder, &read.recipe.recipe).map_err(explain)?;
        mended.write(|writer| head.write(writer, &files)).map_err(explain)?;
    }
    Ok((mended, losses))
}

fn keep_damaged_file(folder: &Path) -> Result<Option<PathBuf>, StoreError> {
    let file = [DATABASE_FILE, FORMAT_1_FILE].map(|name| folder.join(name)).into_iter().find(|path| path.is_file());
    Ok(file.map(|file| keep_damaged(folder, &file)).transpose()?)
}

/// A restore point as a new database. If it is damaged itself, it is mended from the others.
fn copy_of_point(folder: &Path, point: &RestorePoint, recovery: &mut Recovery) -> Result<NewDatabase, StoreError> {
    let sound = Database::archived(point.path()).and_then(|database| database.verify().map(|_| database));
    match sound.and_then(|database| check_lands(&database).and(NewDatabase::copy_of(&database, folder))) {
        Err(StoreError::Damaged(_)) => {}
        copy => return copy,
    }
    let whole = NewDatabase::empty(folder)?;
    whole.write(|writer| salvage(&[point.path()], writer))?;
    let older: Vec<_> = RestorePoint::all_of(folder).into_iter().skip_while(|other| other != point).skip(1).collect();
    let (mended, losses) =
        mend(&whole, None, &older, &blocks_of(folder), folder)?.ok_or(StoreError::PointBeyondRepair)?;
    recovery.losses = losses;
    Ok(mended)
}

/// A copy of a world's database that also has what was done to the files in its folder since its last save.
fn copy_as_edited(folder: &Path, database: &Database, head: &Head) -> Result<NewDatabase, StoreError> {
    let copy = NewDatabase::copy_of(database, folder)?;
    if head.outdated.is_none() {
        let files = as_edited(folder, WorldFile::all_in(database, &head.files)?);
        copy.write(|writer| Head::of(&head.seed, &files).write(writer, &files))?;
    }
    Ok(copy)
}

#[derive(Default)]
struct Swap {
    /// The world as it is, to become a restore point.
    present: Option<FinishedDatabase>,
    /// Whether the copies in the folder become those that the new database has.
    resets_copies: bool,
    was_damaged: bool,
}

/// Makes a new database the world's.
fn swap_in(folder: &Path, database: NewDatabase, swap: Swap) -> Result<(), StoreError> {
    let path = folder.join(DATABASE_FILE);
    let mut head = Head::read(&database)?;
    let mut known = KnownCopies::default();
    let mut update = CopiesUpdate::default();
    if swap.resets_copies {
        update = CopiesUpdate::prepare(folder, &WorldFile::all_in(&database, &head.files)?, &known)?;
        head.outdated = (!update.is_empty()).then(|| update.outdated.clone());
        database.write(|writer| writer.put(Kind::Head, &head.encode()))?;
    }
    let database = database.finish()?;
    fold_log(&path)?;
    // A log that stays could not be moved into its database, and has saves that nothing else has.
    if !swap.was_damaged && is_there(&log_of(&path)) {
        return Err(std::io::Error::from(std::io::ErrorKind::StorageFull).into());
    }
    let had_format_1 = !is_there(&path) && is_there(&folder.join(FORMAT_1_FILE));
    match swap.present {
        Some(present) => RestorePoint::add_while_replacing(folder, present, database)?,
        None => database.put_at(&path)?,
    }
    // The world is the new one now. What fails from here on is made up for by the next save.
    if had_format_1 {
        _ = std::fs::remove_file(folder.join(FORMAT_1_FILE));
    }
    let settled = Head { outdated: None, ..head.clone() };
    keep_head(folder, &settled);
    if !update.is_empty() && update.apply(&head.files, &mut known).is_ok() {
        _ = Database::live(&path)
            .and_then(|database| database.write(|writer| writer.put(Kind::Head, &settled.encode())));
    }
    Ok(())
}
