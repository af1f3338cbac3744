//! The player's own worlds: a folder of them, each known by its folder's name.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, SystemTime},
};

use super::{
    DATABASE_FILE, SavedWorld,
    disk::{Access, LockedFile},
    error::{SaveError, StoreError, WorldAction},
    names::{LONGEST_NAME, NameError, check_name},
    replace_file::sync_folder,
    store::{RecordName, Store},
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
    /// A PNG file.
    pub thumbnail: Option<Vec<u8>>,
    /// Why it cannot be opened.
    pub problem: Option<Arc<StoreError>>,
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

    /// The names of its worlds, in no order.
    pub fn names(&self) -> Vec<String> {
        self.entries().filter(|name| !name.starts_with('.') && SavedWorld::exists(&self.0.join(name))).collect()
    }

    fn entries(&self) -> impl Iterator<Item = String> {
        fs::read_dir(&self.0).into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok())
    }

    /// The folder that the world of this name has, or would have.
    pub fn folder_of(&self, name: &str) -> Result<PathBuf, SaveError> {
        let alike: Vec<_> = self.entries().filter(|other| other.to_lowercase() == name.to_lowercase()).collect();
        match alike.iter().find(|other| *other == name).or(alike.first()) {
            Some(found) => Ok(self.0.join(found)),
            None => Ok(check_name(name).map(|()| self.0.join(name))?),
        }
    }

    /// The folder for a new world of this name, or the reason why it cannot have the name.
    pub fn folder_for_new(&self, name: &str) -> Result<PathBuf, SaveError> {
        check_name(name)?;
        let folder = self.folder_of(name)?;
        if folder.exists() { Err(NameError::Taken(name.into()).into()) } else { Ok(folder) }
    }

    /// `wanted`, with a number after it if it is taken.
    pub fn free_name(&self, wanted: &str) -> String {
        let taken: Vec<_> = self.entries().map(|name| name.to_lowercase()).collect();
        let stem: String = wanted.chars().take(LONGEST_NAME - 6).collect();
        let numbered = (2..=u32::MAX).map(|number| format!("{} {number}", stem.trim_end()));
        let mut names = std::iter::once(stem.trim_end().to_owned()).chain(numbered);
        names.find(|name| !taken.contains(&name.to_lowercase())).unwrap_or_default()
    }

    /// Every world, the latest saved first. It changes none of them.
    pub fn list(&self) -> Vec<Listing> {
        let mut all: Vec<_> = self.names().into_iter().map(|name| self.describe(name)).collect();
        all.sort_by(|a, b| b.saved.cmp(&a.saved).then_with(|| a.name.cmp(&b.name)));
        all
    }

    fn describe(&self, name: String) -> Listing {
        let path = self.0.join(&name).join(DATABASE_FILE);
        let facts = fs::metadata(&path).and_then(|file| Ok((file.modified()?, file.len())));
        let (saved, bytes) = facts.unwrap_or((SystemTime::UNIX_EPOCH, 0));
        let read = Store::open(&path, Access::Read)
            .and_then(|store| Ok((store.required(RecordName::Seed)?, store.entry(RecordName::Thumbnail)?)));
        let ((seed, thumbnail), problem) = match read {
            Ok(records) => (records, None),
            Err(error) => (Default::default(), Some(Arc::new(error))),
        };
        Listing { name, saved, bytes, seed: String::from_utf8_lossy(&seed).into(), thumbnail, problem }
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
        let (from, copy_name) = (self.folder_of(name)?, self.free_name(&format!("{name} copy")));
        let to = self.folder_for_new(&copy_name)?;
        let copy = || {
            let _no_writer = LockedFile::open(&from.join(DATABASE_FILE), Access::Read)?;
            let staging = self.hidden_folder()?;
            let copy = staging.path().join("copy");
            copy_folder(&from, &copy)?;
            crate::text::rename(&copy, &to)?;
            sync_folder(&self.0);
            Ok(copy_name)
        };
        copy().map_err(|error: StoreError| error.during(WorldAction::Copy, &from))
    }

    pub fn delete(&self, name: &str) -> Result<(), SaveError> {
        let folder = self.folder_of(name)?;
        let delete = || {
            ensure_closed(&folder)?;
            // It is moved first, so that no half of a world is ever listed.
            let bin = self.hidden_folder()?;
            crate::text::rename(&folder, bin.path().join("deleted"))?;
            Ok(bin.close()?)
        };
        // On a full disk there is no room even for a folder, and that is just when worlds are deleted.
        let deleted = delete().or_else(|error| match error {
            StoreError::Io(error) if error.kind() == io::ErrorKind::StorageFull => Ok(fs::remove_dir_all(&folder)?),
            other => Err(other),
        });
        deleted.map_err(|error: StoreError| error.during(WorldAction::Delete, &folder))
    }

    fn hidden_folder(&self) -> io::Result<tempfile::TempDir> {
        tempfile::Builder::new().prefix(".orogen-").tempdir_in(&self.0)
    }
}

/// The lock is let go at once, because Windows will not move a folder that has an open file.
fn ensure_closed(folder: &Path) -> Result<(), StoreError> {
    LockedFile::open(&folder.join(DATABASE_FILE), Access::Write).map(drop)
}

/// Links to folders are not followed.
fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()))?;
        } else if entry.path().is_file() {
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
