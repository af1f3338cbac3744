//! Writing a save to a world's folder: its database, the copies of its files, and its restore points.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use chrono::{DateTime, TimeDelta, Utc};

use super::{
    copies::{CopiesUpdate, KnownCopies},
    database::{Database, Kind, NewDatabase, Writer},
    error::{SaveError, StoreError, WorldAction},
    format_1::{self, OldWorld},
    head::Head,
    layout::{DATABASE_FILE, FORMAT_1_FILE, LOCK_FILE, PACKS_FOLDER, is_there, is_world},
    lock::LockedFile,
    restore_points::{Reason, RestorePoint, keep_head, retire_format_1, thin},
    stored_edits::{Records, StoredEdits},
    unfinished::{remove_abandoned, sync_folder},
    world_file::{Role, WorldFile},
};
use crate::recipe::Recipe;

/// A save makes a restore point first if the newest is older than this.
const POINT_PERIOD: TimeDelta = TimeDelta::hours(1);

/// Changes of one kind share a restore point while they come within this time of each other.
const TUNING_PAUSE: Duration = Duration::from_secs(300);

/// A world's folder, which this process alone may change.
pub struct Storage {
    state: State,
    stored: StoredEdits,
    /// As the database has it.
    head: Head,
    copies: KnownCopies,
    /// The last change to the land and its time, if nothing has been built since.
    tuning: Option<(Reason, Instant)>,
    /// When the newest restore point was made, or the last try at an hourly one failed.
    last_point: Option<DateTime<Utc>>,
    // It is let go after the database is closed.
    lock: Option<LockedFile>,
}

enum State {
    /// It is made at its first save.
    Unmade,
    /// It is migrated at its first save, with the recipe and the files that it was opened with.
    Format1 {
        old: Arc<OldWorld>,
        recipe: Box<Recipe>,
        files: Vec<WorldFile>,
    },
    Open(Database),
    /// Its database has been put in place, and could not be opened yet.
    Unopened,
    Closed,
}

/// What one save has to write.
pub struct Save<'a> {
    pub seed: &'a str,
    pub files: &'a [WorldFile],
    /// Writes the records that have changed.
    pub write: &'a mut dyn FnMut(&mut Writer) -> Result<(), StoreError>,
    /// Whether there are any.
    pub has_records: bool,
    /// Whether something was built.
    pub has_edits: bool,
    /// Whether the land was changed in the game. The records then also belong in the restore point of the earlier land.
    pub is_tuned: bool,
    /// How the land in some globe has changed, if it has.
    pub inner_change: Option<Reason>,
}

impl Storage {
    pub fn unmade(stored: StoredEdits) -> Self {
        Self {
            state: State::Unmade,
            stored,
            head: Head::default(),
            copies: KnownCopies::default(),
            tuning: None,
            last_point: None,
            lock: None,
        }
    }

    /// `files` are those that the world was opened with, without the packs of the command line.
    pub fn opened(
        stored: StoredEdits,
        lock: LockedFile,
        head: Head,
        recipe: &Recipe,
        files: Vec<WorldFile>,
    ) -> Result<Self, StoreError> {
        let folder = stored.folder();
        remove_abandoned(&folder);
        remove_abandoned(&folder.join(PACKS_FOLDER));
        let mut storage = Self::unmade(stored.clone());
        storage.head = head;
        storage.lock = Some(lock);
        if storage.head.outdated.is_none() {
            storage.copies.settled = Head::of("", &files).files;
        }
        storage.last_point = RestorePoint::all_of(&folder).first().map(|point| point.time);
        storage.state = match &stored.0.read().records {
            Some(Records::Format1(old)) => State::Format1 { old: old.clone(), recipe: recipe.clone().into(), files },
            _ => State::Open(Database::live(&folder.join(DATABASE_FILE))?),
        };
        Ok(storage)
    }

    /// Makes a save, whole or not at all. Says whether it made a restore point of an earlier land.
    pub fn save(&mut self, save: Save<'_>) -> Result<bool, SaveError> {
        let folder = self.stored.folder();
        match self.state {
            State::Unmade => self.make(&folder, save).map(|()| false),
            _ => self.update(&folder, save).map_err(|error| error.during(WorldAction::Save, &folder)),
        }
    }

    /// A world exists from the moment that its database gets its name. A failure before that leaves nothing behind.
    fn make(&mut self, folder: &Path, save: Save<'_>) -> Result<(), SaveError> {
        let explain = |error: StoreError| error.during(WorldAction::Make, folder);
        let had_folder = folder.exists();
        fs::create_dir_all(folder).map_err(|error| explain(error.into()))?;
        let lock = LockedFile::of_world(folder);
        if is_world(folder) {
            return Err(SaveError::MadeMeanwhile(folder.into()));
        }
        let lock = lock.map_err(explain)?;
        remove_abandoned(folder);
        let head = Head::of(save.seed, save.files);
        let mut attempt = || {
            let copies = CopiesUpdate::prepare(folder, save.files, &self.copies)?;
            let database = NewDatabase::empty(folder)?;
            database.write(|writer| {
                for kind in [Kind::Thumbnail, Kind::Roots, Kind::Player, Kind::Flow] {
                    writer.put(kind, &[])?;
                }
                head.write(writer, save.files)?;
                (save.write)(writer)
            })?;
            let database = database.finish()?;
            let point = database.duplicate()?;
            database.put_at(&folder.join(DATABASE_FILE))?;
            Ok((copies, point))
        };
        let (copies, point) = attempt().map_err(explain).inspect_err(|_| {
            _ = fs::remove_file(folder.join(LOCK_FILE));
            _ = fs::remove_dir(folder.join(PACKS_FOLDER));
            _ = (!had_folder).then(|| fs::remove_dir(folder));
        })?;
        sync_folder(folder.parent().unwrap_or(folder));
        self.head = head;
        self.lock = Some(lock);
        // What fails from here on is made up for by the next save.
        _ = copies.apply(&self.head.files, &mut self.copies);
        self.last_point = RestorePoint::add(folder, point, Reason::Made).ok().map(|point| point.time);
        _ = self.reopen(folder);
        Ok(())
    }

    fn update(&mut self, folder: &Path, save: Save<'_>) -> Result<bool, StoreError> {
        match self.state {
            State::Closed => return Err(StoreError::Closed),
            // An open file takes writes even after it is deleted.
            _ if !is_there(&folder.join(self.file_name())) => return Err(StoreError::Gone),
            State::Unopened => self.reopen(folder)?,
            _ => {}
        }
        if let State::Format1 { recipe, .. } = &self.state {
            format_1::rewrite_files(folder, recipe)?;
        }
        let copies = CopiesUpdate::prepare(folder, save.files, &self.copies)?;
        let outdated = (!copies.is_empty()).then(|| copies.outdated.clone());
        let head = Head { outdated, ..Head::of(save.seed, save.files) };
        let is_new_head = head != self.head;
        if !is_new_head && !save.has_records && copies.is_empty() {
            return Ok(false);
        }
        let has_kept_land = match &self.state {
            State::Format1 { .. } => self.migrate(folder, &head, save)?,
            _ => self.commit(folder, &head, save)?,
        };
        self.head = head;
        // The world is saved. What fails from here on is made up for by the next save.
        _ = self.finish(folder, copies, is_new_head);
        Ok(has_kept_land)
    }

    fn commit(&mut self, folder: &Path, head: &Head, save: Save<'_>) -> Result<bool, StoreError> {
        let State::Open(database) = &self.state else { return Err(StoreError::Closed) };
        let change = change_between(&self.head, head).or(save.inner_change);
        let goes_on = self.tuning.is_some_and(|(last, at)| Some(last) == change && at.elapsed() < TUNING_PAUSE);
        let keeps_land = change.is_some() && (!goes_on || save.has_edits);
        // A clock that was put back counts too.
        let is_due = self.last_point.is_none_or(|last| (Utc::now() - last).abs() > POINT_PERIOD);
        let mut point = None;
        if let Some(reason) = change.filter(|_| keeps_land).or(is_due.then_some(Reason::Hourly)) {
            let mut make = || -> Result<_, StoreError> {
                let copy = NewDatabase::copy_of(database, folder)?;
                if keeps_land && save.is_tuned {
                    copy.write(|writer| (save.write)(writer))?;
                }
                Ok(RestorePoint::add(folder, copy.finish()?, reason)?)
            };
            // A disk that has room for a save, but not for a copy of the world, must not keep what was built unsaved.
            point = if keeps_land { Some(make()?) } else { make().ok() };
        }
        let written = database.write(|writer| {
            if *head != self.head {
                head.write(writer, save.files)?;
            }
            (save.write)(writer)
        });
        self.stored.refresh();
        written.inspect_err(|_| point.iter().for_each(RestorePoint::remove))?;
        self.tuning = change.map(|change| (change, Instant::now())).or(self.tuning.filter(|_| !save.has_edits));
        if keeps_land || is_due {
            self.last_point = Some(Utc::now());
            thin(folder);
        }
        Ok(keeps_land)
    }

    /// Writes the world in the present format, with the save in it. It is migrated once that database has its name.
    fn migrate(&mut self, folder: &Path, head: &Head, save: Save<'_>) -> Result<bool, StoreError> {
        let State::Format1 { old, files, .. } = &self.state else { return Err(StoreError::Closed) };
        let before = Head::of(&self.head.seed, files);
        let database = NewDatabase::empty(folder)?;
        database.write(|writer| before.write(writer, files).and_then(|()| old.copy_to(writer)))?;
        let point = NewDatabase::copy_of(&database, folder)?.finish()?;
        database.write(|writer| head.write(writer, save.files).and_then(|()| (save.write)(writer)))?;
        let database = database.finish()?;
        let point = RestorePoint::add(folder, point, Reason::Migration)?;
        database.put_at(&folder.join(DATABASE_FILE)).inspect_err(|_| point.remove())?;
        self.last_point = Some(point.time);
        _ = self.reopen(folder);
        Ok(change_between(&before, head).is_some())
    }

    /// Brings the rest of the folder up to date with the database.
    fn finish(&mut self, folder: &Path, copies: CopiesUpdate, is_new_head: bool) -> Result<(), StoreError> {
        let settled = Head { outdated: None, ..self.head.clone() };
        if is_new_head {
            keep_head(folder, &settled);
        }
        if is_there(&folder.join(FORMAT_1_FILE)) {
            _ = retire_format_1(folder);
            thin(folder);
        }
        copies.apply(&self.head.files, &mut self.copies)?;
        if let (State::Open(database), true) = (&self.state, self.head != settled) {
            database.write(|writer| writer.put(Kind::Head, &settled.encode()))?;
            self.head = settled;
        }
        Ok(())
    }

    fn file_name(&self) -> &'static str {
        if matches!(self.state, State::Format1 { .. }) { FORMAT_1_FILE } else { DATABASE_FILE }
    }

    fn reopen(&mut self, folder: &Path) -> Result<(), StoreError> {
        let mut source = self.stored.0.write();
        source.records = None;
        self.state = State::Unopened;
        let path = folder.join(DATABASE_FILE);
        source.records = Some(Records::Current(Database::live(&path)?));
        self.state = State::Open(Database::live(&path)?);
        Ok(())
    }

    /// Whether the chunks that were saved can be read back.
    pub fn is_readable(&self) -> bool {
        matches!(self.state, State::Open(_))
    }

    /// Gives the world another folder, which must not exist.
    pub fn move_to(&mut self, to: PathBuf) -> Result<(), StoreError> {
        let stored = self.stored.clone();
        // Readers wait, since Windows will not move a folder that has an open file.
        let mut source = stored.0.write();
        if matches!(self.state, State::Unmade) {
            source.folder = to;
            return Ok(());
        }
        source.records = None;
        self.state = State::Unopened;
        self.lock = None;
        let moved =
            fs::create_dir_all(to.parent().unwrap_or(&to)).and_then(|()| crate::text::rename(&source.folder, &to));
        if moved.is_ok() {
            source.folder = to;
        }
        let path = source.folder.join(DATABASE_FILE);
        self.lock = Some(LockedFile::of_world(&source.folder)?);
        source.records = Some(Records::Current(Database::live(&path)?));
        self.state = State::Open(Database::live(&path)?);
        Ok(moved?)
    }

    /// Lets others change the world. Edits that were not read yet cannot be read any more.
    pub fn close(&mut self) {
        self.stored.0.write().records = None;
        self.state = State::Closed;
        self.lock = None;
    }

    #[cfg(test)]
    pub fn leave_room(&self, room: Option<usize>) {
        let State::Open(database) = &self.state else { panic!("the world is not open") };
        *database.room.lock() = room;
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        self.close();
    }
}

/// The greatest way in which the land or the blocks of two heads differ.
fn change_between(before: &Head, after: &Head) -> Option<Reason> {
    let differs = |role| !before.with_role(role).eq(after.with_role(role));
    if before.seed != after.seed {
        Some(Reason::Seed)
    } else if differs(Role::Recipe) || differs(Role::Attachment) {
        Some(Reason::Recipe)
    } else {
        differs(Role::Pack).then_some(Reason::Packs)
    }
}
