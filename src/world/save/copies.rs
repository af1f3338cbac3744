//! Bringing the copies in a world's folder up to date with its files.
//!
//! They are written before the save, and renamed after it. In between, the head says which ones are outdated.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{
    error::StoreError,
    files::{copy_of, pack_shelves, read_copy},
    layout::is_there,
    replace_file::{Replacement, keep_copy},
    world_file::{FileEntry, Role, WorldFile, entry_of_pack},
};
use crate::pack::UncheckedPack;

/// What a process knows of the copies in a folder.
#[derive(Default)]
pub struct KnownCopies {
    /// The files that the folder has had. If such a copy differs now, someone is editing it, and it is left alone.
    pub settled: Vec<FileEntry>,
    /// The files that this process wrote from the lab or from a pack's original. Any other is kept before it is replaced.
    own: Vec<FileEntry>,
}

/// Dropping it leaves the copies as they were.
#[derive(Default)]
pub struct CopiesUpdate {
    /// The copies that are replaced or removed.
    pub outdated: Vec<FileEntry>,
    replacements: Vec<Replacement>,
    written: Vec<FileEntry>,
    /// The packs that are switched off, and where they go.
    moves: Vec<(PathBuf, PathBuf)>,
}

impl CopiesUpdate {
    pub fn prepare(folder: &Path, files: &[WorldFile], known: &KnownCopies) -> Result<Self, StoreError> {
        let mut update = Self::default();
        for file in files.iter().filter(|file| file.entry.role != Role::Pack) {
            let Some(path) = copy_of(folder, &file.entry) else { continue };
            if known.settled.contains(&file.entry) && is_there(&path) {
                continue;
            }
            let present = read_copy(folder, &file.entry).map(|copy| copy.entry);
            if present.as_ref() != Some(&file.entry) {
                update.replace(&path, present, file, known)?;
            }
        }
        update.prepare_packs(folder, files, known)?;
        Ok(update)
    }

    fn prepare_packs(&mut self, folder: &Path, files: &[WorldFile], known: &KnownCopies) -> Result<(), StoreError> {
        let [on, off] = pack_shelves(folder);
        let paths = on.paths();
        let mut wanted: Vec<_> = files.iter().filter(|file| file.entry.role == Role::Pack).collect();
        let settled = known.settled.iter().filter(|entry| entry.role == Role::Pack).count();
        let is_settled = settled == wanted.len() && wanted.iter().all(|file| known.settled.contains(&file.entry));
        if known.is_open() && is_settled && paths.len() >= settled {
            return Ok(());
        }
        let mut unwanted = Vec::new();
        for path in paths {
            let present = UncheckedPack::read(&path).ok().map(|pack| entry_of_pack(&pack));
            match wanted.iter().position(|file| Some(&file.entry) == present.as_ref()) {
                Some(index) => _ = wanted.remove(index),
                None => unwanted.push((path, present)),
            }
        }
        for file in wanted {
            let path = copy_of(folder, &file.entry).unwrap_or_default();
            let in_the_way = unwanted.extract_if(.., |(other, _)| *other == path).next();
            fs::create_dir_all(&on.0)?;
            self.replace(&path, in_the_way.and_then(|(_, present)| present), file, known)?;
        }
        // One that was put there by hand since the world was opened joins it when it is next opened.
        let is_newcomer = |present: &Option<FileEntry>| {
            known.is_open() && present.as_ref().is_none_or(|pack| !known.settled.contains(pack))
        };
        for (path, present) in unwanted.into_iter().filter(|(_, present)| !is_newcomer(present)) {
            fs::create_dir_all(&off.0)?;
            self.outdated.extend(present);
            self.moves.push((path.clone(), off.0.join(path.file_name().unwrap_or_default())));
        }
        Ok(())
    }

    fn replace(
        &mut self,
        path: &Path,
        present: Option<FileEntry>,
        file: &WorldFile,
        known: &KnownCopies,
    ) -> Result<(), StoreError> {
        if path.exists() && !present.as_ref().is_some_and(|present| known.own.contains(present)) {
            keep_copy(path)?;
        }
        self.replacements.push(Replacement::write(path, |copy| copy.write_all(&file.bytes()?))?);
        self.written.extend(present.is_some().then(|| file.entry.clone()));
        self.outdated.extend(present);
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.replacements.is_empty() && self.moves.is_empty()
    }

    /// Call it once `files` are in the database.
    pub fn apply(self, files: &[FileEntry], known: &mut KnownCopies) -> Result<(), StoreError> {
        known.own.retain(|entry| files.contains(entry));
        known.own.extend(self.written);
        self.replacements.into_iter().try_for_each(Replacement::put_in_place)?;
        for (from, to) in self.moves {
            if to.is_file() {
                keep_copy(&to)?;
            }
            crate::text::rename(from, to)?;
        }
        known.settled = files.into();
        Ok(())
    }
}

impl KnownCopies {
    /// Whether they are those of a world that was opened. Otherwise nothing is known, and every copy is looked at.
    fn is_open(&self) -> bool {
        !self.settled.is_empty()
    }
}

/// The files of a world as its folder has them now, where people may have edited them, and else as `stored`.
pub fn as_edited(folder: &Path, stored: Vec<WorldFile>) -> Vec<WorldFile> {
    let [on, _] = pack_shelves(folder);
    let packs = on.paths().into_iter().filter_map(|path| {
        let pack = UncheckedPack::read(&path).ok()?;
        Some(WorldFile::new(entry_of_pack(&pack), pack.to_zip().ok()?))
    });
    let mut files: Vec<_> = packs.collect();
    for file in stored {
        match file.entry.role {
            Role::Pack if files.iter().any(|own| own.entry.role == Role::Pack && own.entry.name == file.entry.name) => {
            }
            Role::Recipe | Role::Attachment => files.push(read_copy(folder, &file.entry).unwrap_or(file)),
            Role::Pack | Role::Translation => files.push(file),
        }
    }
    files
}
