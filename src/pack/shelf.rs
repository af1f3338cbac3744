//! A folder of packs: finding them, listing them, and starting a new one.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use include_dir::{Dir, include_dir};
use unicode_normalization::UnicodeNormalization;

use super::{Pack, PackError, is_pack_name, name_from};
use crate::{text::is_windows_device, voxel::hint};

static STARTER: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/starter-pack");

pub struct PackShelf(pub PathBuf);

/// Both lists, where a pack of `more` takes the place of one with its name.
pub fn joined(mut packs: Vec<Arc<Pack>>, more: impl IntoIterator<Item = Arc<Pack>>) -> Vec<Arc<Pack>> {
    for pack in more {
        packs.retain(|other| other.name != pack.name);
        packs.push(pack);
    }
    packs
}

/// The packs, each once. Two that differ cannot have one name.
pub fn distinct(packs: Vec<Arc<Pack>>) -> Result<Vec<Arc<Pack>>, PackError> {
    for pack in &packs {
        if let Some(other) = packs.iter().find(|other| other.name == pack.name && !other.is_same(pack)) {
            let paths = [pack.path.clone(), other.path.clone()];
            return Err(PackError::SameName { name: pack.name.clone(), paths });
        }
    }
    Ok(joined(Vec::new(), packs))
}

impl PackShelf {
    /// Its folders and zips, in order of name.
    pub fn paths(&self) -> Vec<PathBuf> {
        let is_pack = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            !name.starts_with('.') && name != "__macosx" && (path.is_dir() || name.ends_with(".zip"))
        };
        let mut paths: Vec<_> =
            fs::read_dir(&self.0).into_iter().flatten().flatten().map(|it| it.path()).filter(is_pack).collect();
        paths.sort();
        paths
    }

    pub fn list(&self) -> Vec<Result<Arc<Pack>, PackError>> {
        self.paths().iter().map(|path| Pack::open(path)).collect()
    }

    /// The pack whose folder or zip has that name, or else the one that names itself so.
    pub fn find(&self, name: &str) -> Result<Arc<Pack>, PackError> {
        let paths = self.paths();
        let wanted = name_from(name);
        let names_of = |path: &Path| {
            [path.file_stem(), path.file_name()].map(|it| name_from(&it.unwrap_or_default().to_string_lossy()))
        };
        if let Some(path) = paths.iter().find(|path| names_of(path).contains(&wanted)) {
            return Pack::open(path);
        }
        let all: Vec<_> = self.list().into_iter().flatten().collect();
        all.iter().find(|pack| pack.name == wanted).cloned().ok_or_else(|| {
            let hint = hint(name, all.iter().map(|pack| pack.name.as_str())).trim_end_matches('?').to_owned();
            PackError::Unknown { name: name.into(), folder: self.0.clone(), hint }
        })
    }

    /// Writes a commented pack to start from, and gives its folder.
    pub fn start(&self, name: &str) -> Result<PathBuf, PackError> {
        let name: String = name.to_lowercase().nfc().collect();
        let path = self.0.join(&name);
        if !is_pack_name(&name) {
            return Err(PackError::BadName(name));
        } else if is_windows_device(&name) {
            return Err(PackError::WindowsDevice(name));
        } else if path.symlink_metadata().is_ok() {
            return Err(PackError::Exists(path));
        }
        let write = || {
            fs::create_dir_all(&self.0)?;
            let staging = tempfile::Builder::new().prefix(".orogen-").tempdir_in(&self.0)?;
            let folder = staging.path().join(&name);
            ["textures", "models", "recipes"].into_iter().try_for_each(|part| fs::create_dir_all(folder.join(part)))?;
            for file in STARTER.files().chain(STARTER.dirs().flat_map(Dir::files)) {
                match file.contents_utf8() {
                    Some(text) => fs::write(folder.join(file.path()), text.replace("PACK", &name))?,
                    None => fs::write(folder.join(file.path()), file.contents())?,
                }
            }
            crate::text::rename(folder, &path)
        };
        write().map(|()| path.clone()).map_err(|cause| PackError::Write { path, cause })
    }
}
