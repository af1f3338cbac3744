//! The player's own worlds: a folder of them, each known by its folder's name.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, SystemTime},
};

use unicode_normalization::UnicodeNormalization;

use super::{
    database::{Kind, log_index_of, log_of},
    error::{SaveError, StoreError, WorldAction},
    format_1,
    layout::{DATABASE_FILE, FORMAT_1_FILE, LOCK_FILE, is_there, is_world},
    lock::{Access, LockedFile},
    names::{LONGEST_NAME, NameError, check_name, folded},
    opening::open_records,
    unfinished::sync_folder,
};
use crate::pack::PackShelf;

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("this account has no home folder; set OROGEN_HOME to a folder for worlds and settings")]
pub struct NoHome;

/// `OROGEN_HOME` if that is set, or else Orogen's folder in the platform's `usual` one.
pub fn home(usual: Option<PathBuf>) -> Result<PathBuf, NoHome> {
    let chosen = std::env::var_os("OROGEN_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
    let home = chosen.or_else(|| Some(usual?.join("orogen")));
    home.ok_or(NoHome)
}

/// The player's packs, beside their worlds.
pub fn pack_shelf() -> Result<PackShelf, NoHome> {
    Ok(PackShelf(home(dirs::data_dir())?.join("packs")))
}

/// Names work on every platform, and ignore letter case on all of them, so that worlds can be copied between them.
#[derive(Clone, Debug)]
pub struct Library(PathBuf);

/// A world as the list shows it.
#[derive(Clone, Debug)]
pub struct Listing {
    pub name: String,
    pub saved: SystemTime,
    pub bytes: u64,
    pub seed: String,
    /// A PNG file, or no bytes.
    pub thumbnail: Vec<u8>,
    /// Why it cannot be opened.
    pub problem: Option<Arc<StoreError>>,
}

impl Listing {
    pub fn is_damaged(&self) -> bool {
        matches!(self.problem.as_deref(), Some(StoreError::Damaged(_)))
    }
}

impl Library {
    pub fn of_player() -> Result<Self, NoHome> {
        Ok(Self::at(home(dirs::data_dir())?.join("worlds")))
    }

    pub fn at(folder: PathBuf) -> Self {
        Self(folder)
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    /// The worlds that were deleted from this library.
    pub fn deleted(&self) -> Self {
        Self(self.0.join(".deleted"))
    }

    /// The worlds that are played without a name, or were when their game stopped.
    pub fn drafts(&self) -> Self {
        Self(self.0.join(".drafts"))
    }

    /// The names of its worlds, in no order.
    pub fn names(&self) -> Vec<String> {
        self.entries().filter(|name| !name.starts_with('.') && is_world(&self.0.join(name))).collect()
    }

    fn entries(&self) -> impl Iterator<Item = String> {
        fs::read_dir(&self.0).into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok())
    }

    /// The folder that the world of this name has, or would have.
    pub fn folder_of(&self, name: &str) -> Result<PathBuf, SaveError> {
        let alike: Vec<_> = self.entries().filter(|other| folded(other) == folded(name)).collect();
        match alike.iter().find(|other| *other == name).or(alike.first()) {
            Some(found) => Ok(self.0.join(found)),
            None => {
                let name: String = name.nfc().collect();
                Ok(check_name(&name).map(|()| self.0.join(name))?)
            }
        }
    }

    /// The folder for a new world of this name, or the reason why it cannot have the name.
    pub fn folder_for_new(&self, name: &str) -> Result<PathBuf, SaveError> {
        check_name(&name.nfc().collect::<String>())?;
        let folder = self.folder_of(name)?;
        if folder.exists() { Err(NameError::Taken(name.into()).into()) } else { Ok(folder) }
    }

    /// `wanted`, with a number after it if it is taken.
    pub fn free_name(&self, wanted: &str) -> String {
        let taken: Vec<_> = self.entries().map(|name| folded(&name)).collect();
        let stem: String = wanted.chars().take(LONGEST_NAME - 6).collect();
        let numbered = (2..=u32::MAX).map(|number| format!("{} {number}", stem.trim_end()));
        let mut names = std::iter::once(stem.trim_end().to_owned()).chain(numbered);
        names.find(|name| !taken.contains(&folded(name))).unwrap_or_default()
    }

    /// Every world, the latest saved first. It changes none of them.
    pub fn list(&self) -> Vec<Listing> {
        let mut all: Vec<_> = self.names().into_iter().map(|name| self.describe(name)).collect();
        all.sort_by(|a, b| b.saved.cmp(&a.saved).then_with(|| a.name.cmp(&b.name)));
        all
    }

    fn describe(&self, name: String) -> Listing {
        let folder = self.0.join(&name);
        let database = folder.join(DATABASE_FILE);
        let files = [log_of(&database), database, folder.join(FORMAT_1_FILE)];
        let files: Vec<_> = files.iter().filter_map(|path| fs::metadata(path).ok()).filter(|it| it.len() > 0).collect();
        let saved = files.iter().filter_map(|file| file.modified().ok()).max().unwrap_or(SystemTime::UNIX_EPOCH);
        let bytes = files.iter().map(fs::Metadata::len).sum();
        let read = open_records(&folder, Access::Read)
            .and_then(|(records, head)| Ok((head.seed, records.get(Kind::Thumbnail)?)));
        let ((seed, thumbnail), problem) = match read {
            Ok(records) => (records, None),
            Err(error) => (Default::default(), Some(Arc::new(error))),
        };
        Listing { name, saved, bytes, seed, thumbnail, problem }
    }

    pub fn rename(&self, name: &str, new_name: &str) -> Result<(), SaveError> {
        let from = self.folder_of(name)?;
        check_name(new_name)?;
        // Some file systems ignore a change of letter case alone. That goes by way of a name that would still be listed.
        let steps = match self.folder_of(new_name)? == from {
            true => vec![self.0.join(self.free_name(&format!("{name} 2"))), self.0.join(new_name)],
            false => vec![self.folder_for_new(new_name)?],
        };
        let step = |from: PathBuf, to: PathBuf| crate::text::rename(from, &to).map(|()| to);
        let renamed =
            ensure_closed(&from).and_then(|()| Ok(steps.into_iter().try_fold(from.clone(), step).map(drop)?));
        renamed.map_err(|error| error.during(WorldAction::Rename, &from))
    }

    /// Copies a world, and gives the copy's name.
    pub fn duplicate(&self, name: &str) -> Result<String, SaveError> {
        let from = self.folder_of(name)?;
        let copy_name = self.free_name(&format!("{name} copy"));
        let to = self.folder_for_new(&copy_name)?;
        let copy = || {
            let _no_writer = lock(&from)?;
            let staging = self.hidden_folder()?;
            let copy = staging.path().join("copy");
            copy_folder(&from, &copy)?;
            crate::text::rename(&copy, &to)?;
            sync_folder(&self.0);
            Ok(copy_name)
        };
        copy().map_err(|error: StoreError| error.during(WorldAction::Copy, &from))
    }

    /// Moves a world among the [deleted](Self::deleted) ones. One there that has its name gets another.
    pub fn delete(&self, name: &str) -> Result<(), SaveError> {
        let deleted = self.deleted();
        if deleted.folder_of(name)?.exists() && self.folder_of(name)?.exists() {
            deleted.rename(name, &deleted.free_name(name))?;
        }
        self.move_world(name, &deleted, WorldAction::Delete).map(drop)
    }

    /// Brings a deleted world back, and gives the name that it has now.
    pub fn bring_back(&self, name: &str) -> Result<String, SaveError> {
        self.deleted().move_world(name, self, WorldAction::BringBack)
    }

    /// Makes a draft one of its worlds, and gives the name that it has now.
    pub fn keep_draft(&self, name: &str) -> Result<String, SaveError> {
        self.drafts().move_world(name, self, WorldAction::BringBack)
    }

    fn move_world(&self, name: &str, to: &Self, action: WorldAction) -> Result<String, SaveError> {
        let from = self.folder_of(name)?;
        let own_name = from.file_name().unwrap_or_default().to_string_lossy();
        let new_name =
            if to.folder_of(name).is_ok_and(|it| it.exists()) { to.free_name(name) } else { own_name.into() };
        let moved = ensure_closed(&from).and_then(|()| {
            fs::create_dir_all(&to.0)?;
            Ok(crate::text::rename(&from, to.0.join(&new_name))?)
        });
        moved.map(|()| new_name).map_err(|error| error.during(action, &from))
    }

    /// Deletes a world for good. It needs no room on the disk.
    pub fn erase(&self, name: &str) -> Result<(), SaveError> {
        let folder = self.folder_of(name)?;
        let erase = || {
            ensure_closed(&folder)?;
            // It is hidden first, so that no half of a world is ever listed.
            let hidden = self.0.join(".erasing");
            _ = fs::remove_dir_all(&hidden);
            let is_hidden = crate::text::rename(&folder, &hidden).is_ok();
            Ok(fs::remove_dir_all(if is_hidden { &hidden } else { &folder })?)
        };
        erase().map_err(|error: StoreError| error.during(WorldAction::Delete, &folder))
    }

    /// Whether a process has that world open to change it.
    pub fn is_open(&self, name: &str) -> bool {
        matches!(ensure_closed(&self.0.join(name)), Err(StoreError::Busy))
    }

    fn hidden_folder(&self) -> io::Result<tempfile::TempDir> {
        tempfile::Builder::new().prefix(".orogen-").tempdir_in(&self.0)
    }
}

/// Keeps writers of either format out of a world, without making a file in it.
fn lock(folder: &Path) -> Result<[Option<LockedFile>; 2], StoreError> {
    let present = is_there(&folder.join(LOCK_FILE)).then(|| LockedFile::of_world(folder));
    let old = is_there(&folder.join(FORMAT_1_FILE)).then(|| format_1::lock(folder, Access::Read));
    Ok([present.transpose()?, old.transpose()?])
}

/// The lock is let go at once, because Windows will not move a folder that has an open file.
fn ensure_closed(folder: &Path) -> Result<(), StoreError> {
    lock(folder).map(drop)
}

/// Links to folders are not followed.
fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()))?;
        } else if entry.path().is_file() && !is_of_the_moment(&entry.path()) {
            let mut file = File::create_new(to.join(entry.file_name()))?;
            io::copy(&mut File::open(entry.path())?, &mut file)?;
            // A little older, so that the original is still the world to continue.
            file.set_modified(entry.metadata()?.modified()? - Duration::from_secs(2))?;
            file.sync_all()?;
        }
    }
    sync_folder(to);
    Ok(())
}

/// Whether a file only serves the processes that have a world open.
fn is_of_the_moment(file: &Path) -> bool {
    file.ends_with(LOCK_FILE) || *file == log_index_of(&file.with_file_name(DATABASE_FILE))
}
